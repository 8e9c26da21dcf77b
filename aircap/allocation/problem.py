"""What is to be planned: demand, priorities and capacity, slot by slot."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

import numpy as np

from aircap.curves.curve import CapacityCurve, Integers, Pair, ceilings


@dataclass(frozen=True)
class Condition:
    """The capacity under one configuration and weather: a curve for 1, and perhaps 2, 3 or 4, slots in a row."""

    curves: Mapping[int, CapacityCurve]
    curve_id: str | None = None
    name: str | None = None  # tells apart two configurations with the same curves

    @cached_property
    def ceilings(self) -> dict[int, Integers]:
        return {length: ceilings(curve) for length, curve in self.curves.items()}


@dataclass(frozen=True)
class Slot:
    demand: Pair
    condition: Condition
    alpha: float = 0.5
    gamma: float = 1.0
    max_arrivals: int | None = None
    exempt: Pair = (0, 0)  # the part of the demand that must be served in this slot


@dataclass(frozen=True)
class Problem:
    slots: Sequence[Slot]
    initial_queues: Pair = (0, 0)
    power: float = 1.0

    @cached_property
    def weights(self) -> list[tuple[float, float]]:
        """The cost of each slot's arrival and departure queue, before the power."""
        return [(slot.gamma * slot.alpha, slot.gamma * (1 - slot.alpha)) for slot in self.slots]

    @cached_property
    def stretches(self) -> list[range]:
        """The longest runs of slots under one condition."""
        found: list[range] = []
        for _, run in groupby(self.slots, key=lambda slot: slot.condition):
            start = found[-1].stop if found else 0
            found.append(range(start, start + len(list(run))))
        return found

    @cached_property
    def sustained(self) -> bool:
        """Whether any curve ties slots together."""
        return any(len(window) > 1 for window in self.windows())

    def windows(self) -> Iterator[range]:
        """Every run of slots whose sums must fit a curve."""
        for stretch in self.stretches:
            for length in self.slots[stretch.start].condition.curves:
                yield from (range(i, i + length) for i in range(stretch.start, stretch.stop - length + 1))

    def room(self, rates: Sequence[Pair], index: int) -> Integers:
        """The most departures that slot `index` can serve beside 0, 1, ... arrivals, given the others' rates.

        Numbers of arrivals that do not fit at all are left off the end.
        """
        slot = self.slots[index]
        heights = slot.condition.ceilings[1][: None if slot.max_arrivals is None else slot.max_arrivals + 1]
        for window in self._long_windows_at[index]:
            arrivals, departures = (sum(rates[i][side] for i in window if i != index) for side in (0, 1))
            left = slot.condition.ceilings[len(window)][arrivals : arrivals + len(heights)] - departures
            heights = np.minimum(heights[: len(left)], left)
            heights = heights[heights >= 0]
        return heights

    def fits(self, rates: Sequence[Pair], index: int) -> bool:
        """Whether slot `index` and every window through it lie under their curves."""
        (arrivals, departures), heights = rates[index], self.room(rates, index)
        return arrivals < len(heights) and bool(departures <= heights[arrivals])

    @cached_property
    def _long_windows_at(self) -> list[list[range]]:
        through: list[list[range]] = [[] for _ in self.slots]
        for window in self.windows():
            for index in window if len(window) > 1 else ():
                through[index].append(window)
        return through
