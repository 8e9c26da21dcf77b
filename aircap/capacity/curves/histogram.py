"""The observations of one group and window, as distinct pairs with their frequencies (the paper's Fig. 3)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from aircap.arrays import Flags, Integers
from aircap.capacity.curves.curve import CapacityCurve, ceilings
from aircap.capacity.curves.hulls import Hulls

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
    def split(
        cls, arrivals: Integers, departures: Integers, ways: Sequence[Integers], frequency: Integers | None = None
    ) -> list[Self]:
        """Count observations, single unless a `frequency` is given, in several ways.

        Each numbers, from 0, the sample of every observation.
        """
        base = int(departures.max()) + 1
        keys = arrivals.astype(np.int64) * base + departures
        if keys.max() < DENSE_PAIRS:
            seen = np.bincount(keys) > 0
            pairs, at = np.flatnonzero(seen), (seen.cumsum() - 1)[keys]
        else:
            pairs, at = np.unique(keys, return_inverse=True)
        widths = [int(samples.max()) + 1 for samples in ways]
        return [
            cls(*np.divmod(pairs, base), _count(at * width + samples, frequency, len(pairs), width))
            for samples, width in zip(ways, widths, strict=True)
        ]

    def reweighted(self, frequency: np.ndarray) -> Self:
        return type(self)(self.arrivals, self.departures, frequency)

    def only(self, pairs: Flags) -> Self:
        return type(self)(self.arrivals[pairs], self.departures[pairs], self.frequency.compress(pairs, axis=0))

    @cached_property
    def observations(self) -> Integers:
        return np.asarray(self.frequency.sum(axis=0))

    @cached_property
    def starts(self) -> Integers:
        """Where each distinct number of arrivals begins."""
        return np.flatnonzero(np.diff(self.arrivals, prepend=-1))

    @cached_property
    def columns(self) -> Integers:
        """The distinct numbers of arrivals."""
        return self.arrivals[self.starts]

    def enveloped_by(self, hulls: Hulls) -> Integers:
        """The observations on or under each hull. The hulls go through the samples in turn, as often as need be."""
        (keys, stride, up_to, before), count = self._stacked, len(hulls.arrivals)
        sample = np.arange(count) % len(up_to)
        under = np.searchsorted(
            keys, self.columns * stride + hulls.ceilings(self.columns).clip(max=stride - 2), "right"
        )
        return np.asarray(up_to.take(under + sample[:, None] * up_to.shape[1]).sum(axis=1) - before[sample])

    @cached_property
    def _stacked(self) -> tuple[Integers, int, np.ndarray, Integers]:
        stride = int(self.departures.max()) + 2
        up_to = np.pad(self.frequency.T.cumsum(axis=1, dtype=np.int32), ((0, 0), (1, 0)))
        return (
            self.arrivals * stride + self.departures,
            stride,
            np.ascontiguousarray(up_to),
            up_to[:, self.starts].sum(axis=1),
        )

    def inside(self, curve: CapacityCurve) -> np.ndarray:
        """Whether each pair is on or under the curve."""
        return np.asarray(self.departures <= np.append(ceilings(curve), -1).take(self.arrivals, mode="clip"))

    def enveloped(self, curve: CapacityCurve) -> Integers:
        return np.asarray(self.inside(curve) @ self.frequency)


def _count(cells: Integers, frequency: Integers | None, height: int, width: int) -> Integers:
    return np.bincount(cells, frequency, height * width).astype(np.int64, copy=False).reshape(height, width)
