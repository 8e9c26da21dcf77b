"""What is to be planned: demand, priorities and capacity, slot by slot."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from typing import Self

import numpy as np

from aircap.arrays import Integers
from aircap.capacity.curves.curve import CapacityCurve, Pair
from aircap.capacity.quoting.bases import AT_LEAST
from aircap.capacity.quoting.capacity import Capacity
from aircap.delay.queues.expected import DemandKind
from aircap.delay.queues.service import Service
from aircap.names.slots import SLOT_MINUTES
from aircap.plans.allocation.directions import NO_TRAFFIC, Traffic
from aircap.plans.allocation.windows import Window, heights_of, mean_curve, repeated


@dataclass(frozen=True)
class Condition:
    """The capacity under one configuration and weather: a curve for 1, and perhaps 2, 3 or 4, slots in a row."""

    curves: Mapping[int, CapacityCurve]
    curve_id: str | None = None
    name: str | None = None  # tells apart two configurations with the same curves
    service: Service | None = field(default=None, compare=False)  # for the expected delay; plans take no notice of it
    basis: str | None = field(default=None, compare=False)  # if it is the capacity to quote

    @classmethod
    def on(cls, capacity: Capacity, service: Service, *, basis: str | None, sustained: bool) -> Self:
        windows = sorted(capacity.curves) if sustained else [SLOT_MINUTES]
        curves = {minutes // SLOT_MINUTES: capacity.curves[minutes] for minutes in windows}
        return cls(curves, capacity.curve_ids.get(SLOT_MINUTES), service=service, basis=basis)

    @cached_property
    def service_or_assumed(self) -> Service:
        """Where the service rates are not known, they are assumed from the longest curve."""
        return self.service or Service.on(self.curves[max(self.curves)], SLOT_MINUTES * max(self.curves))

    def over(self, length: int) -> CapacityCurve:
        """The curve for that many slots. Where there is none, only each slot's own curve limits them."""
        return self.curves.get(length) or repeated(self.curves[1], length)


CLOSED = Condition({1: CapacityCurve([(0, 0)])})
UNLIMITED = Condition({})  # for queues that other constraints limit


@dataclass(frozen=True)
class Slot:
    demand: Traffic
    condition: Condition
    alpha: float = 0.5
    gamma: float = 1.0
    max_arrivals: int | None = None
    max_departures: int | None = None
    exempt: Traffic = NO_TRAFFIC  # the part of the demand that must be served in this slot

    @property
    def limits(self) -> tuple[int | None, int | None]:
        """On arrivals and on departures, whatever the curve allows."""
        return self.max_arrivals, self.max_departures


@dataclass(frozen=True)
class Problem:
    slots: Sequence[Slot]
    initial_queues: Traffic = NO_TRAFFIC
    power: float = 1.0
    demand_kind: DemandKind = "forecast"  # for the expected delay; plans take no notice of it

    @property
    def is_on_lower_bound(self) -> bool:
        """Whether some slot's capacity is only one, so that the waits are the most to expect."""
        return any(slot.condition.basis == AT_LEAST for slot in self.slots)

    @cached_property
    def weights(self) -> list[tuple[float, float]]:
        """The cost of each slot's arrival and departure queue, before the power."""
        return [(slot.gamma * slot.alpha, slot.gamma * (1 - slot.alpha)) for slot in self.slots]

    @cached_property
    def stretches(self) -> list[range]:
        """The longest runs of slots under one condition."""
        spans: list[range] = []
        for _, run in groupby(self.slots, key=lambda slot: slot.condition):
            start = spans[-1].stop if spans else 0
            spans.append(range(start, start + len(list(run))))
        return spans

    @cached_property
    def long_windows(self) -> list[Window]:
        """Every run of 2 or more slots of which any has a curve of that length, by length and then start.

        Each slot brings an equal share of its own condition's curve, so a change of condition frees no capacity.
        """
        conditions = [slot.condition for slot in self.slots]
        lengths = {length for stretch in self.stretches for length in conditions[stretch.start].curves} - {1}
        return [
            Window(range(start, start + length), mean_curve(tuple(condition.over(length) for condition in run)))
            for length in sorted(lengths)
            for start in range(len(conditions) - length + 1)
            for run in [conditions[start : start + length]]
            if any(length in condition.curves for condition in run)
        ]

    @property
    def windows(self) -> list[Window]:
        """Every run of slots whose sums must fit a curve, single slots included."""
        curves = ((index, slot.condition.curves.get(1)) for index, slot in enumerate(self.slots))
        return [*(Window(range(i, i + 1), curve) for i, curve in curves if curve), *self.long_windows]

    @property
    def sustained(self) -> bool:
        """Whether any curve ties slots together."""
        return bool(self.long_windows)

    @cached_property
    def long_windows_through(self) -> list[list[tuple[range, Integers]]]:
        """For each slot, the long windows that hold it, each with its curve's heights."""
        through: list[list[tuple[range, Integers]]] = [[] for _ in self.slots]
        for window in self.long_windows:
            heights = heights_of(window.curve)
            for index in window.slots:
                through[index].append((window.slots, heights))
        return through

    def own_room(self, index: int) -> Integers:
        """The most departures beside 0, 1, ... arrivals, by the slot's own curve and limits."""
        slot = self.slots[index]
        heights = heights_of(slot.condition.curves[1])[: None if slot.max_arrivals is None else slot.max_arrivals + 1]
        return heights if slot.max_departures is None else np.minimum(heights, slot.max_departures)

    def room(self, rates: Sequence[Pair], index: int) -> Integers:
        """The most departures that slot `index` can serve beside 0, 1, ... arrivals, given the others' rates.

        Numbers of arrivals that do not fit at all are left off the end.
        """
        heights = self.own_room(index)
        for slots, together in self.long_windows_through[index]:
            arrivals, departures = _sum_of(rates[i] for i in slots if i != index)
            left = together[arrivals : arrivals + len(heights)] - departures
            heights = np.minimum(heights[: len(left)], left)
        return heights[heights >= 0]

    def fits(self, rates: Sequence[Pair], index: int) -> bool:
        """Whether slot `index` and every window through it lie under their curves."""
        for slots, heights in [(range(index, index + 1), self.own_room(index)), *self.long_windows_through[index]]:
            arrivals, departures = _sum_of(rates[slots.start : slots.stop])
            if arrivals >= len(heights) or departures > heights[arrivals]:
                return False
        return True


def _sum_of(pairs: Iterable[Pair]) -> Pair:
    arrivals, departures = zip(*pairs, strict=True)
    return sum(arrivals), sum(departures)
