"""A scenario that has limits, coordinated."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from typing import Any, Literal, NamedTuple

import numpy as np

from aircap.capacity.spacing.streams import ARRIVAL, DEPARTURE
from aircap.delay.queues.declaration import Limit
from aircap.errors import AircapError
from aircap.plans.allocation.deadlines import Deadline
from aircap.plans.allocation.directions import Traffic
from aircap.plans.allocation.expected_delay import calibration_in, punctuality_in, schedule_wait
from aircap.plans.allocation.flights import SLOT_SECONDS
from aircap.plans.allocation.problem import Problem
from aircap.plans.coordination.schedule import HOUR_STEPS, STEP_MINUTES, STEP_SECONDS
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


class LimitWindow(NamedTuple):
    """One stretch of time under one of a limit's numbers, and its flights before and after retiming."""

    minutes: int
    counted: str  # arrivals, departures or total
    most_flights: int
    step: int  # its first, from 0
    start_time: str
    end_time: str
    scheduled: int
    proposed: int


def breaches(windows: Iterable[LimitWindow], flights: Literal["scheduled", "proposed"]) -> list[LimitWindow]:
    """For each limit and each hour, the fullest window that starts in that hour, if it is over. They come by time."""
    by_hour = groupby(windows, lambda window: (window.minutes, window.counted, window.step // HOUR_STEPS))
    fullest = (max(of_hour, key=lambda window: getattr(window, flights)) for _, of_hour in by_hour)
    return sorted((each for each in fullest if getattr(each, flights) > each.most_flights), key=lambda each: each.step)


@dataclass(frozen=True)
class Coordination:
    """The least retiming of a schedule that meets its limits.

    If none does, `limits_met` is false, and `flights` has the nearest retiming that was found. No flight is dropped.
    """

    limits_met: bool
    optimal: bool  # the limits are met, and it is proved that no retiming moves fewer minutes
    least_max_shift_minutes: int | None  # with which limits that are not met could be
    no_shift_will_do: bool  # if this is false and there is no such least shift, the search for it ran out of time
    expected_wait_before_minutes: float | None
    expected_wait_after_minutes: float | None
    warnings: tuple[str, ...]
    _shifts: Sequence[int] = field(repr=False)  # in steps
    _scenario: LimitedScenario = field(repr=False, compare=False)

    @property
    def limits(self) -> Sequence[Limit]:
        return self._scenario.schedule.limits

    @property
    def minutes_moved(self) -> int:
        return STEP_MINUTES * sum(map(abs, self._shifts))

    @property
    def flights_moved(self) -> int:
        return sum(map(bool, self._shifts))

    @cached_property
    def flights(self) -> tuple[CoordinatedFlight, ...]:
        label = self._scenario.clock.label
        return tuple(
            CoordinatedFlight(
                flight.identifier,
                flight.direction,
                scheduled=label(flight.scheduled, "seconds"),
                proposed=label(flight.scheduled + shift * STEP_SECONDS, "seconds"),
                shift_minutes=shift * STEP_MINUTES,
                registration=flight.registration,
                exempt=flight.exempt,
            )
            for flight, shift in zip(self._scenario.schedule.flights, self._shifts, strict=True)
        )

    @cached_property
    def windows(self) -> tuple[LimitWindow, ...]:
        """Every one, limit by limit."""
        schedule, clock = self._scenario.schedule, self._scenario.clock
        times = [clock.label(step * STEP_SECONDS) for step in range(schedule.length + 1)]
        return tuple(
            LimitWindow(
                limit.minutes, limit.counted, limit.most, step, times[step], times[step + limit.width], *flights
            )
            for limit in schedule.rolling_limits
            for step, flights in enumerate(
                np.transpose([schedule.rolling_demand(limit, schedule.steps + by) for by in (0, self._shifts)]).tolist()
            )
        )

    def to_dict(self) -> dict[str, Any]:
        """What `aircap coordinate --format json` prints."""
        scenario = self._scenario
        return {
            "scenario": scenario.name,
            "airport": scenario.airport,
            "limits": [limit._asdict() for limit in self.limits],
            "max_shift_minutes": scenario.keys.max_shift_minutes,
            "turnaround_minutes": scenario.keys.turnaround_minutes,
            "turnarounds": len(scenario.schedule.turnarounds),
            "limits_met": self.limits_met,
            "optimal": self.optimal,
            "minutes_moved": self.minutes_moved,
            "flights_moved": self.flights_moved,
            "least_max_shift_minutes": self.least_max_shift_minutes,
            "no_shift_will_do": self.no_shift_will_do,
            "expected_wait_before_minutes": self.expected_wait_before_minutes,
            "expected_wait_after_minutes": self.expected_wait_after_minutes,
            "on_lower_bound": bool(scenario.problem and scenario.problem.is_on_lower_bound),
            "punctuality": scenario.problem and punctuality_in(scenario.problem),
            "arrivals_calibrated": scenario.problem and calibration_in(scenario.problem)["arrivals_calibrated"],
            "breaches_before": [window._asdict() for window in breaches(self.windows, "scheduled")],
            "breaches_after": [window._asdict() for window in breaches(self.windows, "proposed")],
            "flights": [flight._asdict() for flight in self.flights],
            "warnings": list(self.warnings),
            "notes": list(scenario.notes),
            "left_out": dict(scenario.left_out),
        }


def coordinate(scenario: LimitedScenario) -> Coordination:
    """Where the limits cannot be met, the nearest retiming and the least shift share the time that is left."""
    from aircap.plans.coordination.retiming import least_retiming, least_shift  # imports PuLP and HiGHS

    schedule, most_shift = scenario.schedule, scenario.keys.max_shift_minutes // STEP_MINUTES
    deadline = Deadline.after(scenario.keys.time_limit_seconds)
    steps, is_proved = least_retiming(schedule, most_shift, deadline)
    limits_met, enough, is_known = steps is not None, None, False
    if not (limits_met or is_proved):
        raise AircapError(
            "the search reached its limit before it found a retiming, or that there is none; raise time_limit_seconds "
            "or shorten the scenario"
        )
    if not limits_met:
        steps = least_retiming(schedule, most_shift, deadline.share(1 / 2), may_exceed=True).steps
        enough, is_known = least_shift(schedule, most_shift, deadline)
    shifts = [0] * len(schedule.flights) if steps is None else (steps - schedule.steps).tolist()
    before = after = None
    if scenario.problem:
        before = schedule_wait(scenario.problem)
        after = schedule_wait(_retimed(scenario, scenario.problem, shifts)) if any(shifts) else before
    return Coordination(
        limits_met=limits_met,
        optimal=limits_met and is_proved,
        least_max_shift_minutes=enough and enough * STEP_MINUTES,
        no_shift_will_do=is_known and enough is None,
        expected_wait_before_minutes=before,
        expected_wait_after_minutes=after,
        warnings=scenario.warnings,
        _shifts=shifts,
        _scenario=scenario,
    )


def _retimed(scenario: LimitedScenario, problem: Problem, shifts: Sequence[int]) -> Problem:
    flights = Counter(
        ((flight.scheduled + shift * STEP_SECONDS) // SLOT_SECONDS, flight.direction)
        for flight, shift in zip(scenario.schedule.flights, shifts, strict=True)
    )
    slots = [
        replace(slot, demand=Traffic(flights[index, ARRIVAL], flights[index, DEPARTURE]))
        for index, slot in enumerate(problem.slots)
    ]
    return replace(problem, slots=slots)
