"""An airport's busy day: the one shape that its practical capacity and its declaration are found from."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import numpy as np

from aircap.arrays import Floats
from aircap.delay.queues.expected import SLOTS_A_DAY, quietest_slot
from aircap.names.slots import SLOT_STEPS, STEP_MINUTES

OPERATING_SHARE = 0.25  # of the busiest hour. The operating day runs from the first such hour to the last


class OperatingDay(NamedTuple):
    first_hour: int
    hours: int

    @property
    def slots(self) -> list[int]:
        """Counted from midnight."""
        return [(4 * self.first_hour + slot) % SLOTS_A_DAY for slot in range(4 * self.hours)]

    def __str__(self) -> str:
        last_hour = (self.first_hour + self.hours - 1) % 24 + 1
        return "all day and night" if self.hours == 24 else f"from {self.first_hour:02}:00 to {last_hour:02}:00"


@dataclass(frozen=True)
class BusyDay:
    """The most typical of the busiest days. Where those differ as much as chance would make them, one day's peaks mean
    nothing, so it is a mean day with as many flights as they have."""

    by_step: tuple[tuple[float, float], ...]  # arrivals and departures. A slot's count is all in its first step
    day: date | None = None  # None for a mean
    is_scheduled: bool = False  # and not as flights were ready for the runway

    @property
    def movements(self) -> float:
        return float(np.sum(self.by_step))

    @property
    def by_slot(self) -> Floats:
        """A column for each direction."""
        return np.asarray(np.reshape(self.by_step, (SLOTS_A_DAY, SLOT_STEPS, 2)).sum(axis=1))

    @property
    def by_hour(self) -> Floats:
        """The movements in each clock hour."""
        return np.asarray(np.reshape(self.by_step, (24, -1)).sum(axis=1))

    def rolling(self, minutes: int) -> Floats:
        """For each step, the arrivals, the departures and both together in the window that starts there."""
        flights = np.column_stack([self.by_step, np.sum(self.by_step, axis=1)])
        return np.asarray(np.sum([np.roll(flights, -step, axis=0) for step in range(minutes // STEP_MINUTES)], axis=0))

    @property
    def busiest_hour(self) -> float:
        """The most movements in any 60 minutes."""
        return float(self.rolling(60).max())

    @property
    def operating_day(self) -> OperatingDay:
        quietest = quietest_slot(self.by_slot) // 4
        by_hour = np.roll(self.by_hour, -quietest)
        busy = np.flatnonzero(by_hour >= OPERATING_SHARE * by_hour.max())
        return OperatingDay(int(quietest + busy[0]) % 24, int(busy[-1] - busy[0]) + 1)
