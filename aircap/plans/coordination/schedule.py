"""A schedule in steps of five minutes: its series, its turnarounds, and its flights in each window of a limit."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product
from math import ceil
from typing import NamedTuple

import numpy as np

from aircap.arrays import Flags, Integers
from aircap.capacity.spacing.streams import ARRIVAL
from aircap.delay.queues.declaration import Limit
from aircap.names.slots import STEP_MINUTES
from aircap.plans.allocation.flights import Flight

STEP_SECONDS = 60 * STEP_MINUTES
COUNTED = ("arrivals", "departures", "total")
NO_LIMIT = 2**40


class Turnarounds(NamedTuple):
    """For each pair of series that an aircraft joins on some day."""

    arrival: Integers  # the series
    departure: Integers
    spare_steps: Integers  # by which the two may come closer, on the tightest day

    def are_broken_by(self, shifts: Integers) -> Flags:
        return np.asarray(shifts[self.arrival] - shifts[self.departure] > self.spare_steps)


class RollingLimit(NamedTuple):
    """All the limits on one length of window and one kind of flight. A window is cut short by the schedule's end."""

    minutes: int
    counted: str  # arrivals, departures or total
    most: Integers  # for the window that starts on each step: the lowest that holds there, or NO_LIMIT
    stated_by: Integers  # the index of that limit

    @property
    def width(self) -> int:
        return self.minutes // STEP_MINUTES


@dataclass(frozen=True)
class Schedule:
    """A series moves whole, so `shifts` have a number of steps for each series."""

    flights: Sequence[Flight]
    times_of_day: Sequence[str]  # of each step, as "07:05" on the airport's clock
    limits: Sequence[Limit]
    turnaround_minutes: int

    @property
    def length(self) -> int:
        """In steps."""
        return len(self.times_of_day)

    @cached_property
    def steps(self) -> Integers:
        """Each flight's, as it is scheduled."""
        return np.array([flight.scheduled // STEP_SECONDS for flight in self.flights])

    @cached_property
    def series(self) -> list[list[int]]:
        """The indexes of each one's flights, in order of time."""
        by_series = defaultdict(list)
        for index in self.steps.argsort(kind="stable").tolist():
            by_series[self.flights[index].series].append(index)
        return list(by_series.values())

    @cached_property
    def series_of(self) -> Integers:
        """Each flight's."""
        series_of = np.zeros(len(self.flights), int)
        series_of[np.concatenate(self.series)] = np.repeat(range(len(self.series)), list(map(len, self.series)))
        return series_of

    @cached_property
    def first_and_last_steps(self) -> Integers:
        """A row of each, with a column for each series."""
        return np.asarray(self.steps[[[flights[end] for flights in self.series] for end in (0, -1)]])

    @cached_property
    def patterns(self) -> Integers:
        """For each series, a number that it shares with those of its direction whose flights lie as far apart."""
        numbers = dict[tuple[str, bytes], int]()
        traits = ((self.flights[each[0]].direction, np.diff(self.steps[each]).tobytes()) for each in self.series)
        return np.array([numbers.setdefault(trait, len(numbers)) for trait in traits])

    @cached_property
    def is_exempt(self) -> Flags:
        """Each series is if any of its flights is."""
        return np.asarray(np.bincount(self.series_of, [flight.exempt for flight in self.flights]) > 0)

    @cached_property
    def priorities(self) -> list[int | None]:
        """Those that occur, the first first."""
        return sorted({flight.priority for flight in self.flights}, key=lambda each: (each is None, each))

    @cached_property
    def flights_by_priority(self) -> Integers:
        """A row for each series, and a column for each of the `priorities`."""
        columns = {priority: column for column, priority in enumerate(self.priorities)}
        flights = np.zeros((len(self.series), len(columns)), int)
        np.add.at(flights, (self.series_of, np.array([columns[flight.priority] for flight in self.flights])), 1)
        return flights

    @cached_property
    def paired_flights(self) -> list[tuple[int, int]]:
        """A departure is paired with its aircraft's movement just before it, if that is an arrival."""
        flights, by_aircraft = self.flights, defaultdict(list)
        with_aircraft = (index for index, flight in enumerate(flights) if flight.registration)
        for index in sorted(with_aircraft, key=lambda i: (flights[i].scheduled, flights[i].direction != ARRIVAL)):
            by_aircraft[flights[index].registration].append(index)
        return [
            (before, after)
            for movements in by_aircraft.values()
            for before, after in pairwise(movements)
            if flights[before].direction == ARRIVAL != flights[after].direction
        ]

    @cached_property
    def turnarounds(self) -> Turnarounds:
        """One that is scheduled too short has nothing to spare."""
        pairs = np.array(self.paired_flights, int).reshape(-1, 2)
        spare = (np.diff(self.steps[pairs]).ravel() - ceil(self.turnaround_minutes / STEP_MINUTES)).clip(0)
        tightest_first = spare.argsort(kind="stable")
        joined, first = np.unique(self.series_of[pairs[tightest_first]], axis=0, return_index=True)
        return Turnarounds(joined[:, 0], joined[:, 1], spare[tightest_first][first])

    @cached_property
    def is_counted(self) -> dict[str, Flags]:
        """For arrivals, departures and the total, whether each flight counts."""
        lands = np.array([flight.direction == ARRIVAL for flight in self.flights])
        return dict(zip(COUNTED, (lands, ~lands, np.ones_like(lands)), strict=True))

    @cached_property
    def rolling_limits(self) -> list[RollingLimit]:
        (times, time_of_step), rolling = np.unique(self.times_of_day, return_inverse=True), []
        for minutes, counted in product(dict.fromkeys(limit.minutes for limit in self.limits), COUNTED):
            most, stated_by = np.full(self.length, NO_LIMIT), np.zeros(self.length, int)
            for index, limit in enumerate(self.limits):
                if limit.minutes == minutes and (number := getattr(limit, counted)) is not None:
                    holds = np.array(list(map(limit.holds_at, times)))[time_of_step]
                    is_lowest = holds & (number < most)
                    most[is_lowest], stated_by[is_lowest] = number, index
            if (most < NO_LIMIT).any():
                rolling.append(RollingLimit(minutes, counted, most, stated_by))
        return rolling

    def rolling_demand(self, limit: RollingLimit, shifts: Integers) -> Integers:
        """The flights in each window, by its first step."""
        return self.flights_within_reach(limit, shifts, shifts)

    def flights_within_reach(self, limit: RollingLimit, earliest: Integers, latest: Integers) -> Integers:
        """For each window, the flights that some shift between those would bring into it."""
        is_counted, starts = self.is_counted[limit.counted], np.arange(self.length)

        def before(boundaries: Integers, shifts: Integers) -> Integers:
            steps = (self.steps + shifts[self.series_of])[is_counted]
            return np.append(0, np.bincount(steps, minlength=self.length).cumsum()).take(boundaries, mode="clip")

        return before(starts + limit.width, earliest) - before(starts, latest)

    def excess(self, shifts: Integers) -> int:
        """The flights over the limits, added up over all windows."""
        return sum(
            int((self.rolling_demand(limit, shifts) - limit.most).clip(0).sum()) for limit in self.rolling_limits
        )

    @cached_property
    def has_too_many_flights(self) -> bool:
        """Whether windows that lie end to end over the whole schedule cannot hold them, wherever they are moved."""
        return any(
            limit.most[:: limit.width].sum() < self.is_counted[limit.counted].sum() for limit in self.rolling_limits
        )

    def steps_moved(self, shifts: Integers) -> tuple[int, ...]:
        """By the flights of each priority. So the lesser of two is the better."""
        return tuple((abs(shifts) @ self.flights_by_priority).tolist())
