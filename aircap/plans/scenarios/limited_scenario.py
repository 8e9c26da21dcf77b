"""A scenario that has `limits`, resolved: its schedule, and the capacity that its waits are on, if it has any."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from aircap.capacity.quoting.bases import IN_WORDS
from aircap.delay.queues.declaration import Declaration, Limit
from aircap.delay.stored_declarations import declaration_of
from aircap.errors import AircapError, located
from aircap.home.settings import Settings
from aircap.names.plurals import counted
from aircap.names.slots import SLOT_STEPS
from aircap.plans.allocation.flights import Flight
from aircap.plans.allocation.problem import Problem
from aircap.plans.coordination.schedule import STEP_SECONDS, Schedule
from aircap.plans.scenarios.clock import Clock
from aircap.plans.scenarios.demand_sources import demand_of
from aircap.plans.scenarios.keys import DECLARED, Role, ScenarioKeys
from aircap.plans.scenarios.plain_scenario import scenario_of
from aircap.plans.scenarios.timing import Freshness, freshness
from aircap.sql import Query

MAX_PRIORITIES = 50  # each takes a solve of its own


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
    place, wanted = demand_of(keys, folder, settings, query, is_season=True)
    if not (wanted.flights and wanted.clock and wanted.is_schedule):
        raise AircapError(
            "limits need a flight list that is a schedule, and this demand is not one; "
            'give demand = "flights.csv", or flights'
        )
    with located("limits"):
        declaration = _declaration(place.airport, query) if keys.limits == DECLARED else None
    limits = declaration.limits if declaration else [Limit(**vars(limit)) for limit in keys.limits]
    times = [f"{wanted.clock.at(step * STEP_SECONDS):%R}" for step in range(len(wanted.rows) * SLOT_STEPS)]
    schedule = Schedule(wanted.flights, times, list(limits), keys.turnaround_minutes)
    if not schedule.rolling_limits:
        raise AircapError(f"no limit holds in the scenario's hours, which start at {times[0]}; change from and until")
    if len(schedule.priorities) > MAX_PRIORITIES:
        raise AircapError(
            f"the flights have {len(schedule.priorities):,} different priorities, over the limit of {MAX_PRIORITIES}; "
            "put them in fewer classes"
        )
    notes = [*([_source_of(declaration)] if declaration else []), *_own_clock(wanted.flights, wanted.clock)]
    on_limits = _fuller_days(schedule, declaration) if declaration else _idle_limits(schedule)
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
        schedule=schedule,
        problem=problem,
        warnings=(*on_limits, *warnings),
        notes=tuple(notes),
        left_out=wanted.left_out,
        freshness=marks,
    )


def _declaration(airport: str | None, query: Query) -> Declaration:
    if airport is None:
        raise AircapError(f'"{DECLARED}" needs an airport; name one with airport')
    return declaration_of(query, airport)


def _source_of(declaration: Declaration) -> str:
    return (
        f"the limits are {declaration.airport}'s declaration for a mean wait of {declaration.limit_minutes:g} minutes, "
        f"which rests on its capacity {IN_WORDS[declaration.basis]}"
    )


def _own_clock(flights: Sequence[Flight], clock: Clock) -> Iterator[str]:
    if any(flight.written.time() != clock.at(flight.scheduled).time() for flight in (flights[0], flights[-1])):
        yield "a series' days and times are on the schedule's own clock, and the limits' hours are on the airport's"


def _fuller_days(schedule: Schedule, declaration: Declaration) -> Iterator[str]:
    """The hours' limits have room for more than the day's figure, and no retiming makes a day lighter."""
    day_of_step = np.cumsum([time == "00:00" for time in schedule.times_of_day])
    by_day = np.bincount(day_of_step[schedule.steps])
    if days := int(np.count_nonzero(by_day > declaration.movements)):
        yield (
            f"on {counted(days, 'day')} the schedule has more than the {declaration.movements:,} movements that are "
            f"declared, and up to {by_day.max():,}, so even within the limits its mean wait may pass "
            f"{declaration.limit_minutes:g} minutes; take flights out"
        )


def _idle_limits(schedule: Schedule) -> Iterator[str]:
    times = set(schedule.times_of_day)
    for number, limit in enumerate(schedule.limits, 1):
        if not any(map(limit.holds_at, times)):
            hours = f"from {limit.from_time} to {limit.until_time}"
            yield f"limits item {number} has no effect, since the scenario has no time {hours}; change it, or remove it"
