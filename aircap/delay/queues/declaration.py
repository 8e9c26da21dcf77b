"""A declaration: the limits, hour by hour, that just admit the airport's busy day at its practical capacity."""

from dataclasses import dataclass, field
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from aircap.arrays import Floats, Integers
from aircap.delay.queues.busy_day import BusyDay, OperatingDay
from aircap.delay.queues.practical import PracticalCapacity
from aircap.names.caveats import Caveats
from aircap.names.slots import HOUR_STEPS, SLOT_MINUTES

QUARTER_HOUR_SHARE = 0.3  # of an hour's limit, at least. An even spread, a quarter, would leave airlines no room


class Limit(NamedTuple):
    """The most flights that may be scheduled in any window of so many minutes. None is no limit."""

    minutes: int
    arrivals: int | None = None
    departures: int | None = None
    total: int | None = None
    from_time: str | None = None  # with these two, it holds only in the windows that start between them, on every day
    until_time: str | None = None

    def holds_at(self, time_of_day: str) -> bool:
        return (self.from_time or "00:00") <= time_of_day < (self.until_time or "24:00")

    def to_dict(self) -> dict[str, Any]:
        """By a scenario's keys.

        >>> Limit(60, total=56, from_time="07:00", until_time="16:00").to_dict()
        {'minutes': 60, 'arrivals': None, 'departures': None, 'total': 56, 'from': '07:00', 'until': '16:00'}
        """
        keys = {"minutes": self.minutes, "arrivals": self.arrivals, "departures": self.departures, "total": self.total}
        return keys | ({"from": self.from_time, "until": self.until_time} if self.from_time else {})


class DeclaredHour(NamedTuple):
    hour: int
    busy_day_movements: int  # in the clock hour
    movements: int  # the same at the declaration
    arrivals: int  # these three are its limits, for any 60 minutes that start in it
    departures: int
    total: int

    @property
    def more_movements(self) -> int:
        return self.movements - self.busy_day_movements

    @property
    def limit(self) -> Limit:
        return Limit(60, self.arrivals, self.departures, self.total, f"{self.hour:02}:00", f"{self.hour + 1:02}:00")


class Level(NamedTuple):
    """The highest limits for an hour, and the shortest limit on the mean wait that allows them."""

    arrivals: int
    departures: int
    total: int
    mean_wait_minutes: float


@dataclass(frozen=True)
class Declaration:
    """The most flights that an airport could let be scheduled, for a limit on the mean wait for the runway."""

    airport: str
    basis: str  # of the capacity to quote, for most of the operating day
    punctuality: str | None  # measured or assumed; None for a mean day, on which flights come at random
    usual_busiest_hour: int  # the median day's, in movements: scheduled if the schedule is known, and else flown
    most_scheduled_an_hour: int | None  # on any day; None if the schedule is not known
    caveats: Caveats
    busy_day: BusyDay = field(repr=False)
    capacity: PracticalCapacity = field(repr=False)  # of that day's shape, on the capacity to quote

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(map(str, self.caveats))

    @property
    def limit_minutes(self) -> float:
        return self.capacity.limit_minutes

    @property
    def mean_wait_minutes(self) -> float:
        """The search ends where the wait reaches the limit."""
        return self.limit_minutes

    @property
    def calibrated(self) -> bool:
        return self.capacity.calibrated

    @property
    def arrivals_calibrated(self) -> bool:
        return self.capacity.arrivals_calibrated

    @property
    def operating_day(self) -> OperatingDay:
        return self.busy_day.operating_day

    @property
    def movements(self) -> int:
        """In a day. It is the practical capacity."""
        return self.capacity.movements or 0

    @property
    def busy_day_movements(self) -> int:
        return round(self.busy_day.movements)

    @property
    def busy_day_wait_minutes(self) -> float | None:
        """None if it is over any limit that may be set."""
        return self.capacity.wait_at(self.busy_day.movements)

    @property
    def hours(self) -> list[DeclaredHour]:
        """From midnight."""
        by_hour, more = self.busy_day.by_hour, self.movements - self.busy_day_movements
        now = _shared_out(self.busy_day_movements, by_hour)
        declared = now + np.sign(more) * _shared_out(abs(more), now if more < 0 else by_hour)
        limits = _whole(self._scale * self._hourly_shape)
        return [DeclaredHour(*row) for row in np.column_stack([range(24), now, declared, limits]).tolist()]

    @property
    def limits(self) -> tuple[Limit, ...]:
        """The highest for 60 minutes, and for 15. Then each hour's."""
        hourly = self._hourly_shape.max(axis=0)
        quarter_hourly = np.maximum(self.busy_day.rolling(SLOT_MINUTES).max(axis=0), QUARTER_HOUR_SHARE * hourly)
        return (
            Limit(60, *_whole(self._scale * hourly).tolist()),
            Limit(SLOT_MINUTES, *_whole(self._scale * quarter_hourly).tolist()),
            *(hour.limit for hour in self.hours),
        )

    @property
    def levels(self) -> list[Level]:
        """For each total from none."""
        hourly, peak, levels = self._hourly_shape.max(axis=0), self.busy_day.busiest_hour, [Level(0, 0, 0, 0)]
        for total in count(1):
            least_scale = (total - 0.5) / peak  # at which the busiest hour is rounded up to it
            if (wait := self.capacity.wait_at(least_scale * self.busy_day.movements)) is None:
                break
            levels.append(Level._make([*_whole(total / peak * hourly).tolist(), wait]))
        return levels

    @property
    def _scale(self) -> float:
        """What the busy day's windows are multiplied by, so that the fullest is the practical capacity's."""
        return (self.capacity.busiest_hour or 0) / self.busy_day.busiest_hour

    @property
    def _hourly_shape(self) -> Floats:
        """The most arrivals, departures and movements in any 60 minutes of the busy day that start in each hour. Days
        differ in their mix, so each direction has room for half of the movements, if it ever has that many."""
        each_way, total = np.hsplit(self.busy_day.rolling(60).reshape(24, HOUR_STEPS, 3).max(axis=1), [2])
        return np.hstack([np.maximum(each_way, total / 2).clip(max=each_way.max(axis=0)), total])

    def to_dict(self) -> dict[str, Any]:
        """What `aircap declare --format json` prints."""
        return {
            "airport": self.airport,
            "movements": self.movements,
            "busy_day": self.busy_day.day and self.busy_day.day.isoformat(),
            "busy_day_movements": self.busy_day_movements,
            "busy_day_wait_minutes": self.busy_day_wait_minutes,
            "limits": [limit.to_dict() for limit in self.limits],
            "hours": [hour._asdict() | {"more_movements": hour.more_movements} for hour in self.hours],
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


def _whole(flights: Floats) -> Integers:
    """Rounded up, so that the limits admit the day."""
    return np.asarray(np.ceil(flights.round(6)).astype(int))


def _shared_out(flights: int, shares: Floats | Integers) -> Integers:
    """In proportion, and by the largest remainders, so that they add up.

    >>> _shared_out(10, np.array([1, 1, 1, 4])).tolist()
    [2, 1, 1, 6]
    """
    whole, remainders = np.divmod(flights * shares / max(shares.sum(), 1e-9), 1)
    whole[np.argsort(-remainders, kind="stable")[: flights - int(whole.sum())]] += 1
    return np.asarray(whole.astype(int))
