"""The observations of one group and window, as distinct pairs with their frequencies (the paper's Fig. 3)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from aircap.curves.curve import CapacityCurve, Integers, ceilings

DENSE_PAIRS = 1_000_000  # up to this many possible pairs, counting them all beats sorting


@dataclass(frozen=True, eq=False)
class Histogram:
    """Pairs in order of arrivals, then departures.

    `frequency` has a row for each pair and a column for each sample: the data itself, or its months or resamples.
    """

    arrivals: Integers
    departures: Integers
    frequency: Integers

    @classmethod
    def of(cls, arrivals: Integers, departures: Integers) -> Self:
        """Count single observations as one sample."""
        return cls.split(arrivals, departures, [np.zeros(len(arrivals), dtype=np.int64)])[0]

    @classmethod
    def split(cls, arrivals: Integers, departures: Integers, ways: Sequence[Integers]) -> list[Self]:
        """Count single observations in several ways. Each numbers, from 0, the sample of every observation."""
        base = int(departures.max()) + 1
        keys = arrivals * base + departures
        if keys.max() < DENSE_PAIRS:
            seen = np.bincount(keys) > 0
            pairs, at = np.flatnonzero(seen), (seen.cumsum() - 1)[keys]
        else:
            pairs, at = np.unique(keys, return_inverse=True)
        widths = [int(samples.max()) + 1 for samples in ways]
        return [
            cls(*np.divmod(pairs, base), np.bincount(at * width + samples, None, len(pairs) * width).reshape(-1, width))
            for samples, width in zip(ways, widths, strict=True)
        ]

    def reweighted(self, frequency: Integers) -> Self:
        return type(self)(self.arrivals, self.departures, frequency)

    @cached_property
    def observations(self) -> Integers:
        return np.asarray(self.frequency.sum(axis=0))

    @cached_property
    def starts(self) -> Integers:
        """Where each distinct number of arrivals begins."""
        return np.flatnonzero(np.diff(self.arrivals, prepend=-1))

    def inside(self, curve: CapacityCurve) -> np.ndarray:
        """Whether each pair is on or under the curve."""
        return np.asarray(self.departures <= np.append(ceilings(curve), -1).take(self.arrivals, mode="clip"))

    def enveloped(self, curve: CapacityCurve) -> Integers:
        return np.asarray(self.inside(curve) @ self.frequency)
