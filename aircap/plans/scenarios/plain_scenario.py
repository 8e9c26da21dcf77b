"""A plain scenario is one with no extension keys: one airport's demand and capacity, slot by slot."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import compress
from pathlib import Path
from typing import Any, NamedTuple

from aircap.capacity.quoting.capacity import AirportCapacities
from aircap.capacity.stored_capacities import CurveChoice
from aircap.delay.queues.expected import DemandKind
from aircap.delay.queues.punctuality import Punctuality
from aircap.delay.stored_fits import punctuality_of
from aircap.errors import AircapError
from aircap.home.settings import Settings
from aircap.names.groups import ALL, UNKNOWN, Conditions
from aircap.names.methods import SPACING
from aircap.names.slots import SLOT_MINUTES
from aircap.plans.allocation.directions import Traffic
from aircap.plans.allocation.hours import EVEN_SPLIT
from aircap.plans.allocation.problem import CLOSED, Condition, Problem, Slot
from aircap.plans.scenarios.demand import Demand
from aircap.plans.scenarios.demand_sources import Place, demand_of
from aircap.plans.scenarios.estimated_curves import AirfieldCurves, AirportCurves
from aircap.plans.scenarios.forecast_conditions import ForecastConditions, asks_for_a_forecast
from aircap.plans.scenarios.keys import ScenarioKeys, by_slot
from aircap.plans.scenarios.scenario import Scenario
from aircap.plans.scenarios.timing import freshness
from aircap.sql import Query


class _SlotConditions(NamedTuple):
    conditions: list[Condition]
    warnings: list[str]
    forecast: ForecastConditions | None = None
    worst_conditions: list[Condition] | None = None
    wanted: Sequence[Conditions] = ()
    notes: Sequence[str] = ()
    arrival_share: float | None = None


def plain_scenario(
    name: str,
    folder: Path,
    settings: Settings,
    query: Query,
    given: Mapping[str, Any],
    overriding: Collection[str] = (),
    usable: bool | list[bool] = True,
) -> Scenario:
    """The keys named in `overriding` beat the forecast's columns, as others do not.

    A slot that is not `usable` is closed, and needs no curve.
    """
    keys = ScenarioKeys.of(dict(given))
    place, wanted = demand_of(keys, folder, settings, query)
    wanted = replace(wanted, rows=[{**row, **dict.fromkeys(overriding)} for row in wanted.rows])
    if keys.limits is not None:
        wanted.warnings.append("this plan is of the schedule as it stands; `aircap coordinate` fits it to its limits")
    return scenario_of(name, keys, place, wanted, settings, query, usable)


def scenario_of(
    name: str,
    keys: ScenarioKeys,
    place: Place,
    wanted: Demand,
    settings: Settings,
    query: Query,
    usable: bool | list[bool] = True,
) -> Scenario:
    """The demand, with its capacity."""
    usable = by_slot("usable", usable, len(wanted.rows))
    capacity = _capacity(keys, place, wanted, usable, settings, query)
    forecast = capacity.forecast
    kind: DemandKind = _punctuality(keys, place.airport, query) if wanted.is_schedule else "forecast"
    queues = Traffic(keys.initial_arrival_queue, keys.initial_departure_queue)

    def problem_under(conditions: Sequence[Condition]) -> Problem:
        return Problem(_slots(keys, wanted, conditions), queues, keys.power, kind)

    issued = forecast.latest.issued if forecast and forecast.latest else None
    marks = freshness(keys, place.now, wanted.clock, len(wanted.rows), issued)
    of_forecast = forecast.warnings(is_old=bool(marks.forecast_is_old)) if forecast else ()
    return Scenario(
        name=name,
        keys=keys,
        airport=place.airport,
        problem=problem_under(capacity.conditions),
        clock=wanted.clock,
        flights=wanted.flights,
        warnings=(*of_forecast, *wanted.warnings, *capacity.warnings),
        timezone=place.timezone,
        notes=(*(forecast.notes() if forecast else ()), *wanted.notes, *capacity.notes),
        left_out=wanted.left_out,
        freshness=marks,
        forecast=forecast.by_slot if forecast else (),
        at_worst=problem_under(capacity.worst_conditions) if capacity.worst_conditions else None,
        worst_case=forecast.worst_case if forecast else None,
        conditions=capacity.wanted,
        arrival_share=capacity.arrival_share or EVEN_SPLIT,
    )


def _slots(keys: ScenarioKeys, wanted: Demand, conditions: Sequence[Condition]) -> list[Slot]:
    if keys.kept_share or keys.erlang_k:
        conditions = [_with_stated_service(condition, keys) for condition in conditions]
    alphas, gammas = _by_slot(keys, "alpha", wanted), _by_slot(keys, "gamma", wanted)
    limits = zip(_by_slot(keys, "max_arrivals", wanted), _by_slot(keys, "max_departures", wanted), strict=True)
    if keys.objective == "terminal":
        gammas = [0] * (len(gammas) - 1) + [1]
    return [
        Slot(
            demand=Traffic(row["arrivals"], row["departures"]),
            condition=condition,
            alpha=alpha,
            gamma=gamma,
            max_arrivals=max_arrivals,
            max_departures=max_departures,
            exempt=Traffic(row.get("exempt_arrivals", 0), row.get("exempt_departures", 0)),
        )
        for row, condition, alpha, gamma, (max_arrivals, max_departures) in zip(
            wanted.rows, conditions, alphas, gammas, limits, strict=True
        )
    ]


def _punctuality(keys: ScenarioKeys, airport: str | None, query: Query) -> Punctuality:
    """A scenario with its own curves needs no home, and so has no history."""
    return punctuality_of(query, airport) if airport and not (keys.curve or keys.curves) else Punctuality.of({}, {})


def _capacity(
    keys: ScenarioKeys, place: Place, wanted: Demand, usable: Sequence[bool], settings: Settings, query: Query
) -> _SlotConditions:
    longer = {int(minutes) // SLOT_MINUTES: curve for minutes, curve in keys.sustained_curves.items()}
    if keys.curve or keys.curves:
        inline = _by_slot(keys, "curve" if keys.curve else "curves", wanted)
        distinct = {curve: Condition({1: curve, **longer}) for curve in inline}
        return _SlotConditions(
            [distinct[curve] if can else CLOSED for curve, can in zip(inline, usable, strict=True)], []
        )
    if keys.sustained_curves and (place.airport or keys.airfield):
        raise AircapError("sustained_curves go with an inline curve; an airport's estimated ones are used as they are")
    if keys.airfield is not None:
        return _airfield_capacity(keys, keys.airfield, place, wanted, usable, query)
    return _estimated_capacity(keys, place, wanted, usable, settings, query)


def _airfield_capacity(
    keys: ScenarioKeys, name: str, place: Place, wanted: Demand, usable: Sequence[bool], query: Query
) -> _SlotConditions:
    curves = AirfieldCurves(query, name, sustained=keys.sustained is not False)
    stated = by_slot("weather", keys.weather, len(wanted.rows))
    asked = [
        (ALL, (default or ALL) if row.get("weather") in (None, UNKNOWN) else row["weather"])
        for row, default in zip(wanted.rows, stated, strict=True)
    ]
    warnings, forecast = [curves.warning], None
    if any(row.get("configuration") not in (None, UNKNOWN, ALL) for row in wanted.rows):
        warnings.append("an airfield has one configuration, so the demand's is not used")
    if curves.has_one_curve:
        for_two = 'give it approaches = "both" for two'
        if set(stated) - {None, ALL}:
            raise AircapError(f"weather has no effect, since {name} has one curve; remove it, or {for_two}")
        if any(weather != ALL for _, weather in asked):
            warnings.append(f"{name} has one curve, so the demand's weather is not used; {for_two}")
        asked = [(ALL, ALL)] * len(asked)
    elif any(map(asks_for_a_forecast, asked)):
        if place.airport is None:
            raise AircapError("a forecast is for an airport; name one with airport")
        forecast = _forecast(keys, place.airport, place, wanted, asked, curves.capacities, query)
    groups = forecast.groups if forecast else [(ALL, ALL if weather == UNKNOWN else weather) for _, weather in asked]
    if not curves.has_one_curve and (ALL, ALL) in groups:
        warnings.append(f"where no weather is given, {name} is planned on instrument approaches")
    conditions, worst_conditions = _on(curves.condition, (groups, forecast.worst_groups if forecast else []), usable)
    return _SlotConditions(conditions, warnings, forecast, worst_conditions, groups)


def _on(
    condition_of: Callable[[Conditions], Condition], cases: Iterable[Sequence[Conditions]], usable: Sequence[bool]
) -> Iterator[list[Condition]]:
    """For each case, each slot's."""
    of_group = cache(condition_of)
    return (
        [of_group(group) if can else CLOSED for group, can in zip(groups, usable, strict=False)] for groups in cases
    )


def _forecast(
    keys: ScenarioKeys,
    airport: str,
    place: Place,
    wanted: Demand,
    asked: Sequence[Conditions],
    capacities: AirportCapacities,
    query: Query,
) -> ForecastConditions:
    if not (wanted.clock and wanted.clock.dated):
        raise AircapError('a forecast is for a day; give start one, as in start = "tomorrow 05:00"')
    as_of, demand = (
        place.now if keys.as_of else None,
        [Traffic(row["arrivals"], row["departures"]) for row in wanted.rows],
    )
    return ForecastConditions(query, airport, wanted.clock, as_of, asked, capacities, demand)


def _estimated_capacity(
    keys: ScenarioKeys, place: Place, wanted: Demand, usable: Sequence[bool], settings: Settings, query: Query
) -> _SlotConditions:
    if (airport := place.airport) is None:
        raise AircapError("no capacity is given; set curve, curves, airport or airfield (or add an airport column)")
    planning, choice = CurveChoice(*settings.curves.planning), None
    if keys.method or keys.percentile:
        percentile = None if keys.method == SPACING else keys.percentile or planning.percentile
        choice = CurveChoice(keys.method or planning.method, percentile)
    corrected = keys.corrected and choice in (None, planning)
    if keys.corrected and not corrected and "corrected" in keys.model_fields_set:
        raise AircapError(
            f"corrected needs the capacity to quote, and this is the {choice} curve; remove one of the keys"
        )
    curves = AirportCurves(query, airport, choice, corrected, sustained=keys.sustained is not False)
    named = zip(_by_slot(keys, "configuration", wanted), _by_slot(keys, "weather", wanted), strict=True)
    asked: list[Conditions] = [(configuration or ALL, weather or ALL) for configuration, weather in named]
    forecast = None
    if any(map(asks_for_a_forecast, asked)):
        forecast = _forecast(keys, airport, place, wanted, asked, curves.capacities, query)
    groups = forecast.groups if forecast else asked
    conditions, worst_conditions = _on(curves.condition, (groups, forecast.worst_groups if forecast else []), usable)
    used = dict.fromkeys(compress(groups, usable))
    return _SlotConditions(
        conditions=conditions,
        warnings=list(dict.fromkeys(curves.warnings(used))),
        forecast=forecast,
        worst_conditions=worst_conditions,
        wanted=forecast.wanted if forecast else asked,
        notes=list(curves.notes(used)),
        arrival_share=curves.arrival_share,
    )


def _with_stated_service(condition: Condition, keys: ScenarioKeys) -> Condition:
    service = replace(condition.service_or_assumed, erlang_k=keys.erlang_k or condition.service_or_assumed.erlang_k)
    if share := keys.kept_share:
        service = replace(
            service, arrival_share=share, departure_share=share, is_calibrated=False, is_calibrated_for_arrivals=False
        )
    return replace(condition, service=service)


def _by_slot(keys: ScenarioKeys, name: str, wanted: Demand) -> list[Any]:
    """The forecast's own value where it has one, else the key's."""
    values = []
    for row, default in zip(wanted.rows, by_slot(name, getattr(keys, name), len(wanted.rows)), strict=True):
        if row.get(name) == UNKNOWN and default is None:
            raise AircapError(f"{row['place']}: {name} is missing; give one, or ALL, or set {name} as a default")
        values.append(default if row.get(name) in (None, UNKNOWN) else row[name])
    return values
