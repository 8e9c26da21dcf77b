"""A declaration: the most flights that may be scheduled, if a schedule that is filled to that keeps to a mean wait.

One number, the total in an hour, sets all six limits. So a longer wait never lowers any of them.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from math import ceil
from typing import Any, NamedTuple

import numpy as np

from aircap.arrays import Floats, Integers
from aircap.delay.queues.expected import SLOTS_A_DAY, SimulatedDays, quietest_slot
from aircap.delay.queues.punctuality import EARLIEST_SLOTS, LATEST_SLOTS, Punctuality
from aircap.delay.queues.service import ERLANG_K, Edges, Service, service_rates
from aircap.names.caveats import Caveats
from aircap.names.limits import MOST_LIMIT_MINUTES
from aircap.names.slots import SLOT_MINUTES

QUARTER_HOUR_PERCENT = 30  # of an hour's limit. It is a choice: an even spread, 25, would leave airlines no room
OPERATING_SHARE = 0.25  # of the usual day's busiest hour. The operating day runs from the first such hour to the last
SIMULATED_DAYS, HARDEST_DAYS = 120, 30
STEEPEST_RISE = 1.5  # in the wait plus a minute, between two totals that are simulated


class Limit(NamedTuple):
    """The most flights that may be scheduled in any window of so many minutes. None is no limit."""

    minutes: int
    arrivals: int | None = None
    departures: int | None = None
    total: int | None = None


class Level(NamedTuple):
    """The limits for an hour, and the mean wait of a schedule that is filled to them."""

    arrivals: int
    departures: int
    total: int
    mean_wait_minutes: float

    @property
    def limits(self) -> tuple[Limit, Limit]:
        """
        >>> Level(27, 30, 54, mean_wait_minutes=4.8).limits[1]
        Limit(minutes=15, arrivals=9, departures=9, total=17)
        """
        hourly = self.arrivals, self.departures, self.total
        return Limit(60, *hourly), Limit(SLOT_MINUTES, *map(_in_a_quarter_hour, hourly))


def level_at(levels: Sequence[Level], limit_minutes: float) -> Level:
    """The highest that keeps to the limit."""
    return max((level for level in levels if level.mean_wait_minutes <= limit_minutes), key=lambda level: level.total)


class OperatingDay(NamedTuple):
    first_hour: int
    hours: int

    @classmethod
    def of(cls, usual_demand: Floats) -> "OperatingDay":
        quietest = quietest_slot(usual_demand) // 4
        by_hour = np.roll(usual_demand.reshape(24, -1).sum(axis=1), -quietest)
        busy = np.flatnonzero(by_hour >= OPERATING_SHARE * by_hour.max())
        return cls(int(quietest + busy[0]) % 24, int(busy[-1] - busy[0]) + 1)

    def slots(self, before: int = 0, after: int = 0) -> Integers:
        """Counted from midnight, with some more on either side."""
        return np.asarray((4 * self.first_hour + np.arange(-before, 4 * self.hours + after)) % SLOTS_A_DAY)

    def __str__(self) -> str:
        last_hour = (self.first_hour + self.hours - 1) % 24 + 1
        return "all day and night" if self.hours == 24 else f"from {self.first_hour:02}:00 to {last_hour:02}:00"


@dataclass(frozen=True)
class Declaration:
    """The most flights that an airport could let be scheduled, for a limit on the mean wait for the runway."""

    airport: str
    limit_minutes: float
    basis: str  # of the capacity to quote, for most of the operating day
    punctuality: str  # measured or assumed
    calibrated: bool  # whether the departures' rate is fitted to the airport's taxi times
    arrivals_calibrated: bool  # whether theirs is fitted to its terminal times
    usual_busiest_hour: int  # the median day's, in movements: scheduled if the schedule is known, and else flown
    most_scheduled_an_hour: int | None  # on any day; None if the schedule is not known
    operating_day: OperatingDay
    caveats: Caveats
    levels: tuple[Level, ...] = field(repr=False)

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(map(str, self.caveats))

    @property
    def limits(self) -> tuple[Limit, Limit]:
        """For 60 minutes, and for 15."""
        return level_at(self.levels, self.limit_minutes).limits

    @property
    def mean_wait_minutes(self) -> float:
        """Of a schedule that is filled to the limits all through the operating day."""
        return level_at(self.levels, self.limit_minutes).mean_wait_minutes

    def to_dict(self) -> dict[str, Any]:
        """What `aircap declare --format json` prints."""
        return {
            "airport": self.airport,
            "limits": [limit._asdict() for limit in self.limits],
            "mean_wait_minutes": self.mean_wait_minutes,
            "limit_minutes": self.limit_minutes,
            "basis": self.basis,
            "operating_from": self.operating_day.first_hour,
            "operating_hours": self.operating_day.hours,
            "punctuality": self.punctuality,
            "calibrated": self.calibrated,
            "arrivals_calibrated": self.arrivals_calibrated,
            "usual_busiest_hour": self.usual_busiest_hour,
            "most_scheduled_an_hour": self.most_scheduled_an_hour,
            "warnings": list(self.warnings),
        }


def filled_schedule(total: int, hours: int) -> Floats:
    """Each slot's arrivals and departures. Every hour has the `total`, as bunched as the limits allow, and the two
    directions take turns, since whatever lands must leave.

    >>> filled_schedule(53, hours=2).astype(int).T.tolist()
    [[8, 8, 8, 2, 8, 8, 8, 3], [8, 8, 8, 3, 8, 8, 8, 2]]
    """
    in_an_hour = np.diff(np.minimum(_in_a_quarter_hour(total) * np.arange(5), total))
    so_far = np.append(0, np.tile(in_an_hour, hours).cumsum())
    return np.diff([so_far // 2, so_far - so_far // 2]).T.astype(float)


def levels_of(services: Sequence[Service], codes: Integers, day: OperatingDay, punctuality: Punctuality) -> list[Level]:
    """For every total from none, until the wait passes any limit that may be set.

    `codes` has the index of the service in each past day's (row) slots from midnight (column). Each service must have
    room for both directions.
    """
    early = -EARLIEST_SLOTS  # empty slots before the first, for its early flights
    loads = _load(Edges.of(services), 0.5)
    sample, weights = _sample_of_days(loads[codes[:, day.slots()]].mean(axis=1))
    edges = Edges.of(services, codes[sample][:, day.slots(early, LATEST_SLOTS + 1)])

    @cache
    def wait_at(total: int) -> float:
        if not total:
            return 0
        schedule = np.vstack([np.zeros((early, 2)), filled_schedule(total, day.hours)])
        wanted = np.vstack([punctuality.mean_demand(schedule), [0, 0]])
        rates = service_rates(wanted, edges, np.full(wanted.shape, np.inf), np.zeros(wanted.shape, bool))
        days = SimulatedDays.simulated(schedule, rates, ERLANG_K, len(sample), kind=punctuality)
        return replace(days, chance=weights).waits.mean or 0

    in_use = Edges.of([services[code] for code in np.unique(codes[:, day.slots()])])
    most = ceil(4 / _load(in_use, 0.5).min())
    while wait_at(most) <= MOST_LIMIT_MINUTES:
        most = ceil(1.1 * most)
    waits, (of_arrivals, of_departures) = _waits_up_to(most, wait_at), _most_percents(in_use)
    return [
        Level(_part(total, of_arrivals), _part(total, of_departures), total, wait)
        for total, wait in enumerate(waits)
        if not total or waits[total - 1] <= MOST_LIMIT_MINUTES
    ]


def _sample_of_days(loads: Floats) -> tuple[Integers, Floats]:
    """The days to simulate, and how many each stands for. Most of the waiting is on the days with the least capacity,
    so all of those are taken, and the others evenly by their loads. A short history is repeated instead.

    >>> sample, weights = _sample_of_days(np.arange(300.0))
    >>> len(sample), sample[[0, 1, -1]].tolist(), weights[[0, -1]].tolist()
    (120, [1, 4, 299], [3.0, 1.0])
    """
    if len(loads) <= SIMULATED_DAYS:
        sample = np.tile(np.arange(len(loads)), ceil(SIMULATED_DAYS / len(loads)))
        return sample, np.ones(len(sample))
    others, hardest = np.split(loads.argsort(kind="stable"), [-HARDEST_DAYS])
    count = SIMULATED_DAYS - HARDEST_DAYS
    weight = len(others) / count
    evenly = others[((np.arange(count) + 0.5) * weight).astype(int)]
    return np.append(evenly, hardest), np.repeat([weight, 1], [count, HARDEST_DAYS])


def _waits_up_to(most: int, wait_at: Callable[[int], float]) -> list[float]:
    """For each total. Only some are simulated, and between those the wait plus a minute grows by a steady factor."""

    def simulated_between(low: int, high: int) -> list[int]:
        is_steep = 1 + wait_at(high) > STEEPEST_RISE * (1 + wait_at(low))
        if high - low == 1 or not is_steep or wait_at(low) > MOST_LIMIT_MINUTES:
            return []
        middle = (low + high) // 2
        return [*simulated_between(low, middle), middle, *simulated_between(middle, high)]

    totals = [0, *simulated_between(0, most), most]
    waits = np.expm1(np.interp(range(most + 1), totals, np.log1p([wait_at(total) for total in totals])))
    return [round(float(wait), 2) for wait in np.maximum.accumulate(waits)]


def _most_percents(edges: Edges) -> tuple[int, int]:
    """Of an hour's total, the most that arrivals, or departures, may be while no curve is loaded more than by half of
    each. With 30 arrivals and 45 departures on runways of their own:

    >>> from aircap import CapacityCurve
    >>> _most_percents(Edges.of([Service(CapacityCurve([(30, 45)]), 60, 1, 1)]))
    (50, 75)
    """
    balanced = _load(edges, 0.5)
    fitting = [percent for percent in range(101) if (_load(edges, percent / 100) <= balanced * (1 + 1e-9)).all()]
    return max(fitting), 100 - min(fitting)


def _load(edges: Edges, arrival_share: float) -> Floats:
    """On each curve, the share of a slot that one flight of that mix takes up."""
    return np.asarray((edges.load[..., 0] @ [arrival_share, 1 - arrival_share]).max(axis=1))


def _part(total: int, percent: int) -> int:
    """Either direction may have the odd flight."""
    return max(ceil(total / 2), total * percent // 100)


def _in_a_quarter_hour(in_an_hour: int) -> int:
    return ceil(in_an_hour * QUARTER_HOUR_PERCENT / 100)
