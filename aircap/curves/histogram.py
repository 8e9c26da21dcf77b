"""The observations of one group and window, as distinct pairs with their frequencies (the paper's Fig. 3)."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from aircap.curves.curve import CapacityCurve, Integers, ceilings


@dataclass(frozen=True, eq=False)
class Histogram:
    arrivals: Integers
    departures: Integers
    frequency: Integers

    @classmethod
    def of(cls, arrivals: Integers, departures: Integers) -> Self:
        """Count single observations."""
        base = int(departures.max(initial=0)) + 1
        pairs, frequency = np.unique(arrivals * base + departures, return_counts=True)
        return cls(pairs // base, pairs % base, frequency)

    @property
    def observations(self) -> int:
        return int(self.frequency.sum())

    def enveloped(self, curve: CapacityCurve) -> int:
        """The number of observations on or under the curve."""
        heights = np.append(ceilings(curve), -1)
        return int(self.frequency @ (self.departures <= heights.take(self.arrivals, mode="clip")))
