"""From a scenario's extension keys to its model. Each part is resolved as a plain scenario of its own."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from math import fsum
from typing import Any, Protocol

from aircap.errors import AircapError, located, suggestion
from aircap.names import conditions
from aircap.names.limits import SHARES_TOLERANCE
from aircap.plans.allocation.directions import Direction, Traffic
from aircap.plans.allocation.problem import Problem
from aircap.plans.extensions.configurations import Choice
from aircap.plans.extensions.fixes import Fix, Fixes
from aircap.plans.extensions.networks import Airspace, Link, Network
from aircap.plans.extensions.outcomes import Outcome, Outcomes
from aircap.plans.scenarios.demand import grown
from aircap.plans.scenarios.extension_keys import ExtensionKeys, PartKeys
from aircap.plans.scenarios.keys import Role, ScenarioKeys, by_slot
from aircap.plans.scenarios.network_clock import NetworkClock
from aircap.plans.scenarios.scenario import Extension, Scenario

MOST_SLOTS = 192


class Resolver(Protocol):
    """Resolves one part's keys as a plain scenario."""

    def __call__(
        self, given: Mapping[str, Any], overriding: Collection[str] = (), usable: bool | list[bool] = True
    ) -> Scenario: ...


def extend(given: Mapping[str, Any], extension: ExtensionKeys, resolve: Resolver) -> Scenario:
    """`given` are the scenario's plain keys."""
    models: list[Scenario] = []

    def resolve_part(
        given: Mapping[str, Any], overriding: Collection[str] = (), usable: bool | list[bool] = True
    ) -> Scenario:
        models.append(scenario := resolve(given, overriding, usable))
        _require_combinable(scenario, extension.kind)
        if (count := len(scenario.problem.slots)) != len(models[0].problem.slots):
            raise AircapError(f"it has {count} slots, and the first has {len(models[0].problem.slots)}")
        return scenario

    model = _BUILDERS[extension.kind](given, extension, resolve_part)
    _require_each_used(given, extension)
    warnings = tuple(dict.fromkeys(warning for scenario in models for warning in scenario.warnings))
    airport = None if extension.airports else models[0].airport
    notes = (f"{part.airport}: {note}" if extension.airports else note for part in models for note in part.notes)
    stalest = min(models, key=lambda part: (not part.freshness.forecast_issued, str(part.freshness.forecast_issued)))
    return replace(
        models[0],
        airport=airport,
        warnings=warnings,
        notes=tuple(dict.fromkeys(notes)),
        freshness=stalest.freshness._replace(
            current_until=min(filter(None, (part.freshness.current_until for part in models)), default=None)
        ),
        forecast=(),
        at_worst=None,
        worst_case=None,
        extension=model,
    )


def _require_combinable(scenario: Scenario, kind: str) -> None:
    keys = scenario.keys
    clashes = {
        "a power other than 1": keys.power != 1,
        "a list of flights": bool(scenario.flights),
        "alternatives": keys.alternatives,
        'engine = "dynamic"': keys.engine == "dynamic",
        f"over {MOST_SLOTS} slots": len(scenario.problem.slots) > MOST_SLOTS,
    }
    for name, clash in clashes.items():
        if clash:
            raise AircapError(f"{kind} and {name} do not combine; leave one out")


def _distinct(kind: str, names: Iterable[str]) -> list[str]:
    listed = list(names)
    if repeated := next((name for name in listed if listed.count(name) > 1), None):
        raise AircapError(f'{kind}: two entries are named "{repeated}"; rename one')
    return listed


def _require_each_used(given: Mapping[str, Any], extension: ExtensionKeys) -> None:
    """The scenario's own keys are defaults for its parts."""
    parts = (*extension.configurations, *extension.outcomes)
    replaced = [*({*_stated_in(part), *_dropped_by(part, given)} for part in parts), *map(set, extension.airports)]
    for key in given if replaced else ():
        if given[key] is not None and all(key in of_part for of_part in replaced):
            raise AircapError(f"{key} has no effect, since every entry in {extension.kind} replaces it; remove it")


def _stated_in(entry: PartKeys) -> dict[str, Any]:
    return {key: value for key, value in vars(entry).items() if value is not None and key in ScenarioKeys.model_fields}


def _dropped_by(entry: PartKeys, given: Mapping[str, Any]) -> list[str]:
    """Beside an inline curve, the airport only chooses the rows of a demand file."""
    if not (entry.curve or entry.curves):
        return []
    return [*ScenarioKeys.keys_that(Role.CHOOSES_CURVE), *([] if "demand" in given else ["airport"])]


def _with_capacity(given: Mapping[str, Any], entry: PartKeys) -> dict[str, Any]:
    dropped = _dropped_by(entry, given)
    return {key: value for key, value in given.items() if key not in dropped} | _stated_in(entry)


def _choice(given: Mapping[str, Any], extension: ExtensionKeys, resolve_part: Resolver) -> Choice:
    if clash := next((key for key in ("curve", "curves", "configuration") if key in given), None):
        raise AircapError(f"configurations and {clash} do not combine; give each configuration its own")
    names = _distinct("configurations", (conditions.configuration(entry.name) for entry in extension.configurations))
    candidates, usable = {}, []
    for number, (name, entry) in enumerate(zip(names, extension.configurations, strict=True), 1):
        with located(f"configurations item {number}"):
            estimated = {} if entry.curve or entry.curves else {"configuration": name}
            problem = resolve_part(_with_capacity(given, entry) | estimated, estimated, entry.usable).problem
        candidates[name] = [replace(slot.condition, name=name) for slot in problem.slots]
        usable.append(by_slot("usable", entry.usable, len(problem.slots)))
    for index, available in enumerate(zip(*usable, strict=True)):
        if not any(available):
            raise AircapError(
                f"no configuration is usable in slot {index + 1}; add one with curve = [[0, 0]] if it is closed"
            )
    initial = extension.initial_configuration and conditions.configuration(extension.initial_configuration)
    if initial is not None and initial not in names:
        raise AircapError(
            f'initial_configuration "{initial}" is not among configurations; {suggestion(initial, names)}'
        )
    return Choice(problem, candidates, extension.change_loss, extension.min_slots_between_changes, initial)


def _outcomes(given: Mapping[str, Any], extension: ExtensionKeys, resolve_part: Resolver) -> Outcomes:
    _distinct("outcomes", (entry.name for entry in extension.outcomes))
    total = fsum(entry.probability for entry in extension.outcomes)
    if abs(total - 1) > SHARES_TOLERANCE:
        raise AircapError(f"outcomes: the probabilities add up to {total:g}; make them add up to 1")
    if len({entry.known_in_slot is None for entry in extension.outcomes}) > 1:
        raise AircapError("outcomes: only some have known_in_slot; give it for every outcome, or for none")
    outcomes = []
    for number, entry in enumerate(extension.outcomes, 1):
        with located(f"outcomes item {number}"):
            stated = tuple(key for key in ("weather", "configuration") if getattr(entry, key))
            problem = resolve_part(_with_capacity(given, entry), stated).problem
        outcomes.append(Outcome(entry.name, entry.probability / total, problem, entry.known_in_slot))
    return Outcomes(outcomes, extension.air_cost, extension.lead_slots)


def _fixes(given: Mapping[str, Any], extension: ExtensionKeys, resolve_part: Resolver) -> Fixes:
    _distinct("fixes", (entry.name for entry in extension.fixes))
    count, totals = len(extension.fixes[0].demand), {}
    for number, entry in enumerate(extension.fixes, 1):
        with located(f"fixes item {number}"):
            if len(entry.demand) != count:
                raise AircapError(f"demand has {len(entry.demand)} values, and the first fix has {count}")
    for direction in Direction if "demand" not in given else ():  # a direction that is left out is its fixes' sum
        by_fix = [entry.demand for entry in extension.fixes if entry.direction == direction.word]
        totals[f"{direction.word}s"] = [sum(flights) for flights in zip([0] * count, *by_fix, strict=True)]
    directions = [Direction.named(entry.direction) for entry in extension.fixes]
    with located("fixes"):
        keys = totals | dict(given)
        problem, demands = _grown(
            resolve_part, keys, resolve_part(keys), directions, [entry.demand for entry in extension.fixes]
        )
        fixes = [
            Fix(entry.name, direction, demand, by_slot(f"the limit of {entry.name}", entry.limit, count))
            for entry, direction, demand in zip(extension.fixes, directions, demands, strict=True)
        ]
    return Fixes(problem, fixes)


def _network(given: Mapping[str, Any], extension: ExtensionKeys, resolve_part: Resolver) -> Network:
    names = _distinct(
        "airports", (str(entry.get("name") or entry.get("airport") or "") for entry in extension.airports)
    )
    mentioned = [name for link in extension.links for name in (link.origin, link.destination)]
    for name in mentioned + [name for airspace in extension.airspaces for name in airspace.airports]:
        if name not in names:
            raise AircapError(f'"{name}" is not among airports; {suggestion(name, names)}')
    _distinct("links", (f"{link.origin} to {link.destination}" for link in extension.links))
    airports, links, clock = {}, [], NetworkClock()
    for number, (name, entry) in enumerate(zip(names, extension.airports, strict=True), 1):
        with located(f"airports item {number}"):
            if not name:
                raise AircapError("give it a name, or an airport")
            if clash := next((key for key in ScenarioKeys.keys_that(Role.WHOLE_SCENARIO) if key in entry), None):
                raise AircapError(f"{clash} is for the whole scenario; move it to the top")
            leaving = [link for link in extension.links if link.origin == name]
            keys = dict(given) | {key: value for key, value in entry.items() if key != "name"} | clock.shared_keys()
            clock.join(scenario := resolve_part(keys))
            airports[name], demands = _grown(
                resolve_part, keys, scenario, [Direction.DEPARTURE] * len(leaving), [link.flights for link in leaving]
            )
        links += [
            Link(name, k.destination, flights, k.flying_slots) for k, flights in zip(leaving, demands, strict=True)
        ]
    count = len(airports[names[0]].slots)
    airspaces = [
        Airspace(
            list(dict.fromkeys(airspace.airports)),
            [Direction.named(airspace.direction)] if airspace.direction else list(Direction),
            by_slot("an airspace's limit", airspace.limit, count),
        )
        for airspace in extension.airspaces
    ]
    return Network(airports, links, airspaces)


def _grown(
    resolve_part: Resolver,
    keys: Mapping[str, Any],
    scenario: Scenario,
    directions: Sequence[Direction],
    streams: Sequence[Sequence[int]],
) -> tuple[Problem, list[list[int]]]:
    """The problem and its streams after growth. Each stream and the rest grow alone, so that they still add up."""
    growth = scenario.keys.growth
    problem = (scenario if growth == 1 else resolve_part({**keys, "growth": 1})).problem
    larger = [
        grown(by_slot("a list of flights by slot", list(stream), len(problem.slots)), growth) for stream in streams
    ]
    totals = []
    for direction in Direction:
        of_direction = [number for number, its_direction in enumerate(directions) if its_direction == direction]
        rest = [
            slot.demand[direction] - sum(streams[n][i] for n in of_direction) for i, slot in enumerate(problem.slots)
        ]
        if short := [index + 1 for index, flights in enumerate(rest) if flights < 0]:
            raise AircapError(f"in slot {short[0]} its parts have more {direction.word}s than the airport has")
        totals.append(
            [flights + sum(larger[n][i] for n in of_direction) for i, flights in enumerate(grown(rest, growth))]
        )
    slots = [replace(slot, demand=Traffic(u, v)) for slot, u, v in zip(problem.slots, *totals, strict=True)]
    return replace(problem, slots=slots), larger


_BUILDERS: dict[str, Callable[[Mapping[str, Any], ExtensionKeys, Resolver], Extension]] = {
    "configurations": _choice,
    "outcomes": _outcomes,
    "airports": _network,
    "fixes": _fixes,
}
