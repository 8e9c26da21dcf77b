"""A scenario that has `limits`, resolved: its schedule, and the capacity that its waits are on, if it has any."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from aircap.capacity.quoting.bases import IN_WORDS
from aircap.delay.queues.declaration import Limit
from aircap.delay.stored_declarations import declaration_of
from aircap.errors import AircapError, located
from aircap.home.settings import Settings
from aircap.names.slots import SLOT_MINUTES
from aircap.plans.allocation.problem import Problem
from aircap.plans.coordination.schedule import STEP_MINUTES, Schedule
from aircap.plans.scenarios.clock import Clock
from aircap.plans.scenarios.demand_sources import demand_of
from aircap.plans.scenarios.keys import DECLARED, Role, ScenarioKeys
from aircap.plans.scenarios.plain_scenario import scenario_of
from aircap.plans.scenarios.timing import Freshness, freshness
from aircap.sql import Query


@dataclass(frozen=True)
class LimitedScenario:
    name: str
    keys: ScenarioKeys
    airport: str | None
    clock: Clock
    schedule: Schedule
    problem: Problem | None
    warnings: tuple[str, ...]
    notes: tuple[str, ...]  # where its limits and its flights come from
    left_out: Mapping[str, int]
    freshness: Freshness


def limited_scenario(
    name: str, folder: Path, settings: Settings, query: Query, given: Mapping[str, Any]
) -> LimitedScenario:
    """Retiming needs no capacity, so a scenario whose curves cannot be found lacks only its waits."""
    keys = ScenarioKeys.of(dict(given))
    if keys.limits is None:
        raise AircapError(
            f'there are no limits; add limits = [{{ minutes = 60, total = 56 }}], or limits = "{DECLARED}"'
        )
    if idle := [key for key in ScenarioKeys.keys_that(Role.PLANS_ONLY) if given.get(key) is not None]:
        raise AircapError(f"{idle[0]} is for a plan, and has no effect on fitting a schedule to limits; remove it")
    place, wanted = demand_of(keys, folder, settings, query)
    if not (wanted.flights and wanted.clock and wanted.is_schedule):
        raise AircapError(
            "limits need a flight list that is a schedule, and this demand is not one; "
            'give demand = "flights.csv", or flights'
        )
    with located("limits"):
        limits, notes = _limits(keys, place.airport, query)
    length = len(wanted.rows) * SLOT_MINUTES // STEP_MINUTES
    try:
        scenario = scenario_of(name, keys, place, wanted, settings, query)
    except AircapError as error:
        problem, marks = None, freshness(keys, place.now, wanted.clock, len(wanted.rows), None)
        notes, warnings = [*notes, *wanted.notes], [*wanted.warnings, f"the wait is not known: {error}"]
    else:
        problem, marks = scenario.problem, scenario.freshness
        notes, warnings = [*notes, *scenario.notes], list(scenario.warnings)
    return LimitedScenario(
        name=name,
        keys=keys,
        airport=place.airport,
        clock=wanted.clock,
        schedule=Schedule(wanted.flights, length, limits, keys.turnaround_minutes),
        problem=problem,
        warnings=tuple(warnings),
        notes=tuple(notes),
        left_out=wanted.left_out,
        freshness=marks,
    )


def _limits(keys: ScenarioKeys, airport: str | None, query: Query) -> tuple[list[Limit], list[str]]:
    """With their notes."""
    if isinstance(keys.limits, list):
        return [Limit(**vars(limit)) for limit in keys.limits], []
    if airport is None:
        raise AircapError(f'"{DECLARED}" needs an airport; name one with airport')
    declaration = declaration_of(query, airport)
    note = (
        f"the limits are {airport}'s declaration for a mean wait of {declaration.limit_minutes:g} minutes, which rests "
        f"on its capacity {IN_WORDS[declaration.basis]}"
    )
    return list(declaration.limits), [note]
