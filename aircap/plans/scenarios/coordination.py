"""A scenario that has limits, coordinated."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import timedelta
from functools import cache, cached_property
from itertools import groupby
from typing import Any, Literal, NamedTuple

import numpy as np

from aircap.arrays import Integers
from aircap.delay.queues.declaration import Limit
from aircap.errors import AircapError
from aircap.names.airlines import airline_of
from aircap.names.slots import HOUR_STEPS, SLOT_STEPS, STEP_MINUTES
from aircap.plans.allocation.deadlines import Deadline
from aircap.plans.allocation.directions import Traffic
from aircap.plans.allocation.expected_delay import calibration_in, punctuality_in, schedule_wait
from aircap.plans.allocation.problem import Problem
from aircap.plans.coordination.reasons import in_the_way
from aircap.plans.coordination.schedule import NO_LIMIT, STEP_SECONDS, RollingLimit
from aircap.plans.scenarios.clock import NO_DATE, Clock
from aircap.plans.scenarios.limited_scenario import LimitedScenario


class CoordinatedFlight(NamedTuple):
    """Times are local, in ISO 8601, with as much of date and offset as is known."""

    flight: str
    direction: str
    scheduled: str
    proposed: str
    shift_minutes: int  # negative for earlier
    registration: str | None
    exempt: bool
    priority: int | None


class CoordinatedSeries(NamedTuple):
    """Days and times are on the schedule's own clock. A schedule with no dates has no days."""

    airline: str | None  # the code that the flight's name begins with
    flight: str
    direction: str
    days: str | None  # of the week, as "1030500" for Monday, Wednesday and Friday
    first_day: str | None
    last_day: str | None
    flights: int
    requested: str  # as "08:05"
    offered: str
    shift_minutes: int
    priority: int | None  # the first that any of its flights has
    exempt: bool
    in_the_way: str | None


class LimitWindow(NamedTuple):
    """One stretch of time under the lowest limit that holds in it, and its flights before and after retiming."""

    minutes: int
    counted: str  # arrivals, departures or total
    most_flights: int
    step: int  # its first, from 0
    start_time: str
    end_time: str
    scheduled: int
    proposed: int


def breaches(windows: Iterable[LimitWindow], flights: Literal["scheduled", "proposed"]) -> list[LimitWindow]:
    """For each limit and each hour, the window that starts in that hour and is furthest over. They come by time."""

    def excess(window: LimitWindow) -> int:
        return int(getattr(window, flights) - window.most_flights)

    over = (window for window in windows if excess(window) > 0)
    by_hour = groupby(over, lambda window: (window.minutes, window.counted, window.step // HOUR_STEPS))
    return sorted((max(of_hour, key=excess) for _, of_hour in by_hour), key=lambda window: window.step)


@dataclass(frozen=True)
class Coordination:
    """The least retiming of a schedule's series that meets its limits.

    If none does, `limits_met` is false, and `flights` has the nearest retiming that was found. No flight is dropped.
    """

    limits_met: bool
    gap: float | None  # the share by which the minutes may be too many, for the first priority that is not proved
    least_max_shift_minutes: int | None  # with which limits that are not met could be
    no_shift_will_do: bool  # if this is false and there is no such least shift, the search for it did not end
    expected_wait_before_minutes: float | None
    expected_wait_after_minutes: float | None
    warnings: tuple[str, ...]
    _steps_of_each_series: tuple[int, ...] = field(repr=False)
    _scenario: LimitedScenario = field(repr=False, compare=False)

    @cached_property
    def _shifts(self) -> Integers:
        return np.array(self._steps_of_each_series)

    @property
    def optimal(self) -> bool:
        """The limits are met, and it is proved that no retiming is better."""
        return self.gap == 0

    @property
    def limits(self) -> Sequence[Limit]:
        return self._scenario.schedule.limits

    @property
    def minutes_moved(self) -> int:
        return STEP_MINUTES * sum(self._scenario.schedule.steps_moved(self._shifts))

    @property
    def flights_moved(self) -> int:
        return int(np.count_nonzero(self._shifts[self._scenario.schedule.series_of]))

    @property
    def series_moved(self) -> int:
        return int(np.count_nonzero(self._shifts))

    @cached_property
    def flights(self) -> tuple[CoordinatedFlight, ...]:
        schedule, label = self._scenario.schedule, cache(self._scenario.clock.label)
        return tuple(
            CoordinatedFlight(
                flight.identifier,
                flight.direction,
                scheduled=label(flight.scheduled, "seconds"),
                proposed=label(flight.scheduled + shift * STEP_SECONDS, "seconds"),
                shift_minutes=shift * STEP_MINUTES,
                registration=flight.registration,
                exempt=flight.exempt,
                priority=flight.priority,
            )
            for flight, shift in zip(schedule.flights, self._shifts[schedule.series_of].tolist(), strict=True)
        )

    @cached_property
    def series(self) -> tuple[CoordinatedSeries, ...]:
        """Every one, moved or not, in the order of their first flights."""
        schedule, rows = self._scenario.schedule, []
        reasons = in_the_way(schedule, self._shifts)
        for index, (indexes, shift) in enumerate(zip(schedule.series, self._shifts.tolist(), strict=True)):
            flights = [schedule.flights[each] for each in indexes]
            first, days = flights[0], [flight.written.date() for flight in flights]
            weekdays, is_dated = {day.isoweekday() for day in days}, days[0] != NO_DATE
            rows.append(
                CoordinatedSeries(
                    airline=airline_of(first.identifier),
                    flight=first.identifier,
                    direction=first.direction,
                    days="".join(str(day) if day in weekdays else "0" for day in range(1, 8)) if is_dated else None,
                    first_day=days[0].isoformat() if is_dated else None,
                    last_day=days[-1].isoformat() if is_dated else None,
                    flights=len(flights),
                    requested=f"{first.written:%R}",
                    offered=f"{first.written + timedelta(minutes=shift * STEP_MINUTES):%R}",
                    shift_minutes=shift * STEP_MINUTES,
                    priority=min((flight.priority for flight in flights if flight.priority), default=None),
                    exempt=bool(schedule.is_exempt[index]),
                    in_the_way=reasons.get(index),
                )
            )
        return tuple(rows)

    @property
    def offered_times(self) -> Iterator[str]:
        """Each flight's proposed time on the schedule's own clock, so that its series can be told again."""
        for flight, coordinated in zip(self._scenario.schedule.flights, self.flights, strict=True):
            is_local = flight.written.tzinfo is None or flight.written.date() == NO_DATE
            shift_seconds = 60 * coordinated.shift_minutes
            yield coordinated.proposed if is_local else Clock(flight.written).label(shift_seconds, "seconds")

    @cached_property
    def windows(self) -> tuple[LimitWindow, ...]:
        """Every one, limit by limit."""
        schedule, clock = self._scenario.schedule, self._scenario.clock
        times, windows = [clock.label(step * STEP_SECONDS) for step in range(schedule.length + 1)], []
        for limit in schedule.rolling_limits:
            steps = _windows_that_count(limit)
            demand = (schedule.rolling_demand(limit, shifts)[steps] for shifts in (0 * self._shifts, self._shifts))
            ends = (steps + limit.width).clip(max=schedule.length)
            for most, step, end, *flights in np.transpose([limit.most[steps], steps, ends, *demand]).tolist():
                windows.append(LimitWindow(limit.minutes, limit.counted, most, step, times[step], times[end], *flights))
        return tuple(windows)

    @property
    def summary(self) -> dict[str, Any]:
        """`to_dict()` without its lists of windows, series and flights."""
        scenario, schedule = self._scenario, self._scenario.schedule
        by_priority = zip(schedule.priorities, schedule.steps_moved(self._shifts), strict=True)
        return {
            "scenario": scenario.name,
            "airport": scenario.airport,
            "start_time": scenario.clock.label(0),
            "end_time": scenario.clock.label(schedule.length * STEP_SECONDS),
            "limits": [limit.to_dict() for limit in self.limits],
            "max_shift_minutes": scenario.keys.max_shift_minutes,
            "turnaround_minutes": scenario.keys.turnaround_minutes,
            "turnarounds": len(schedule.paired_flights),
            "limits_met": self.limits_met,
            "optimal": self.optimal,
            "gap": self.gap,
            "minutes_moved": self.minutes_moved,
            "flights_moved": self.flights_moved,
            "series_moved": self.series_moved,
            "by_priority": [{"priority": each, "minutes_moved": STEP_MINUTES * steps} for each, steps in by_priority],
            "least_max_shift_minutes": self.least_max_shift_minutes,
            "no_shift_will_do": self.no_shift_will_do,
            "expected_wait_before_minutes": self.expected_wait_before_minutes,
            "expected_wait_after_minutes": self.expected_wait_after_minutes,
            "on_lower_bound": bool(scenario.problem and scenario.problem.is_on_lower_bound),
            "punctuality": scenario.problem and punctuality_in(scenario.problem),
            "arrivals_calibrated": scenario.problem and calibration_in(scenario.problem)["arrivals_calibrated"],
            "warnings": list(self.warnings),
            "notes": list(scenario.notes),
            "left_out": dict(scenario.left_out),
        }

    def to_dict(self) -> dict[str, Any]:
        """What `aircap coordinate --format json` prints."""
        return self.summary | {
            "breaches_before": [window._asdict() for window in breaches(self.windows, "scheduled")],
            "breaches_after": [window._asdict() for window in breaches(self.windows, "proposed")],
            "series": [series._asdict() for series in self.series],
            "flights": [flight._asdict() for flight in self.flights],
        }


def _windows_that_count(limit: RollingLimit) -> Integers:
    """Their first steps. One that the end cuts short lies within the last whole one, so it needs a lower limit."""
    last_whole = max(len(limit.most) - limit.width, 0)
    is_cut_short = np.arange(len(limit.most)) > last_whole
    return np.flatnonzero(limit.most < np.where(is_cut_short, limit.most[last_whole], NO_LIMIT))


def coordinate(
    scenario: LimitedScenario, tell: Callable[[str], None] = lambda _: None, *, answers_at_ctrl_c: bool = False
) -> Coordination:
    """Where the limits cannot be met, the nearest retiming and the least shift share the time that is left.

    Several times a second, `tell` is given a sentence on how the search stands.
    """
    from aircap.plans.coordination import retiming  # imports polars and HiGHS

    schedule, most_shift = scenario.schedule, scenario.keys.max_shift_minutes // STEP_MINUTES
    deadline = Deadline.after(scenario.keys.time_limit_seconds)

    def tell_how_it_stands() -> None:
        if search.has_none:
            tell("The limits cannot be met. Looking for the nearest retiming, and for a shift that would do")
        elif (best := search.best) is None:
            tell("No retiming has been found yet")
        else:
            minutes = STEP_MINUTES * sum(schedule.steps_moved(best))
            tell(f"The best retiming so far moves {minutes:,} minutes, with a gap of {search.gap_of(best):.1%}")

    search = retiming.RetimingSearch(schedule, most_shift, tell_how_it_stands)
    nearest, enough, is_known = np.zeros(len(schedule.series), int), None, False
    with suppress(*[KeyboardInterrupt] * answers_at_ctrl_c):
        search.for_the_least(deadline)
        if search.has_none:
            nearest = retiming.nearest_retiming(schedule, most_shift, deadline.share(1 / 2), tell_how_it_stands)
            enough, is_known = retiming.least_shift(schedule, most_shift, deadline, tell_how_it_stands)
    best = search.best
    if best is None and not search.has_none:
        if not deadline.has_passed:
            raise AircapError("the search was stopped before it found a retiming, or that there is none")
        raise AircapError(
            "the search reached its limit before it found a retiming, or that there is none; raise time_limit_seconds "
            "or shorten the scenario"
        )
    gap, shifts = (None, nearest) if best is None else (search.gap_of(best), best)
    before = after = None
    if scenario.problem:
        before = schedule_wait(scenario.problem)
        after = schedule_wait(_retimed(scenario, scenario.problem, shifts)) if shifts.any() else before
    return Coordination(
        limits_met=best is not None,
        gap=gap,
        least_max_shift_minutes=enough and enough * STEP_MINUTES,
        no_shift_will_do=is_known and enough is None,
        expected_wait_before_minutes=before,
        expected_wait_after_minutes=after,
        warnings=scenario.warnings,
        _steps_of_each_series=tuple(shifts.tolist()),
        _scenario=scenario,
    )


def _retimed(scenario: LimitedScenario, problem: Problem, shifts: Integers) -> Problem:
    schedule = scenario.schedule
    in_slots = (schedule.steps + shifts[schedule.series_of]) // SLOT_STEPS
    each_way = (
        np.bincount(in_slots[schedule.is_counted[way]], minlength=len(problem.slots))
        for way in ("arrivals", "departures")
    )
    demand = map(Traffic._make, np.transpose(list(each_way)).tolist())
    return replace(
        problem, slots=[replace(slot, demand=each) for slot, each in zip(problem.slots, demand, strict=True)]
    )
