"""Curves at a threshold or a percentile of a rejection criterion."""

from bisect import bisect_left
from dataclasses import dataclass
from fractions import Fraction
from math import ceil

import numpy as np

from aircap.curves.criteria import CRITERIA
from aircap.curves.curve import CapacityCurve
from aircap.curves.histogram import Histogram


@dataclass(frozen=True)
class Estimate:
    """A curve, the least score that a pair needed to count, and how many observations the curve envelopes."""

    curve: CapacityCurve
    threshold: int
    observations: int
    enveloped: int

    @property
    def coverage(self) -> float:
        """The percentage of the observations on or under the curve."""
        return 100 * self.enveloped / self.observations


class Estimator:
    """The nested family of curves that one criterion draws over one histogram."""

    def __init__(self, histogram: Histogram, method: str) -> None:
        self._histogram = histogram
        self._scores = CRITERIA[method](histogram)
        self._thresholds: list[int] = np.unique(self._scores).tolist()
        self._drawn: dict[int, Estimate] = {}

    def threshold_curve(self, threshold: int) -> Estimate | None:
        """The curve over the pairs that score at least `threshold`, if any does."""
        return self._draw(threshold) if threshold <= self._thresholds[-1] else None

    def percentile_curve(self, percentile: float) -> Estimate:
        """The curve at the highest threshold that still envelopes `percentile` percent."""
        needed = ceil(Fraction(str(percentile)) * self._histogram.observations / 100)
        too_high = bisect_left(self._thresholds, True, key=lambda t: self._draw(t).enveloped < needed)
        return self._draw(self._thresholds[too_high - 1])

    def _draw(self, threshold: int) -> Estimate:
        if threshold not in self._drawn:
            seen, kept = self._histogram, self._scores >= threshold
            curve = CapacityCurve.over(seen.arrivals[kept], seen.departures[kept])
            self._drawn[threshold] = Estimate(curve, threshold, seen.observations, seen.enveloped(curve))
        return self._drawn[threshold]
