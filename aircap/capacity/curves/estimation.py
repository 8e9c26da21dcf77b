"""The paper's method (section II): reject the outliers, and stretch a concave curve over the rest.

1. A criterion gives each observed pair of arrivals and departures a score, such as how often it was seen.
2. The pairs that score under a threshold are rejected as outliers.
3. The curve is the least concave one over the other pairs.
4. A percentile's curve has the highest threshold at which it still envelopes that share of all the observations.

Here is all of that in plain Python, for the 95th percentile of 20 quarter-hours:

>>> seen = {(6, 8): 9, (8, 7): 4, (10, 2): 6, (12, 9): 1}
>>> def curve_at(threshold):
...     return CapacityCurve.over(*np.transpose([pair for pair, score in seen.items() if score >= threshold]))
>>> def enveloped(curve):
...     return sum(times for pair, times in seen.items() if curve.envelopes(*pair))
>>> curve_at(max(threshold for threshold in seen.values() if enveloped(curve_at(threshold)) >= 19)).vertices
((0, 8), (6, 8), (8, 7), (10, 2))

The functions below give the same curves, for many samples and levels at once. thresholds.py has their quick searches.

>>> histogram = Histogram.of(*np.repeat(list(seen), list(seen.values()), axis=0).T)
>>> percentile_curve(histogram, "frequency", 95).vertices
((0, 8), (6, 8), (8, 7), (10, 2))
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import ClassVar, NamedTuple, Self

import numpy as np

from aircap.arrays import Integers
from aircap.capacity.curves.criteria import CRITERIA
from aircap.capacity.curves.curve import CapacityCurve
from aircap.capacity.curves.histogram import Histogram
from aircap.capacity.curves.hulls import Hulls
from aircap.capacity.curves.thresholds import Scores, rank_curves


@dataclass(frozen=True)
class Estimate:
    """A curve, the least score that a pair needed to count (None for a regression), and what it envelopes."""

    curve: CapacityCurve
    threshold: int | None
    observations: int
    enveloped: int
    # What it was estimated from, and the window's minutes, for its picture. It is no field, so no part of its value.
    _sample: ClassVar[tuple[Histogram, int] | None] = None

    def _of_sample(self, histogram: Histogram, window_minutes: int) -> Self:
        copy = replace(self)
        object.__setattr__(copy, "_sample", (histogram, window_minutes))
        return copy

    @property
    def coverage(self) -> float:
        """The percentage of the observations on or under the curve."""
        return 100 * self.enveloped / self.observations


class Fits(NamedTuple):
    """Every sample's curve at the first level asked for, then every sample's at the next, and so on."""

    hulls: Hulls
    thresholds: Integers | None


def percentile_curve(histogram: Histogram, method: str, percentile: float) -> CapacityCurve:
    """Of one sample, at one level."""
    return percentile_curves(histogram, method, [percentile]).hulls.curve(0)


def percentile_curves(histogram: Histogram, method: str, percentiles: Sequence[float]) -> Fits:
    """For each of the rising percentiles, a curve that envelopes that share and holds the curves before it."""
    needed = _observations_needed(histogram, percentiles)
    if method == "rank":
        return Fits(*rank_curves(histogram, needed))
    if method in CRITERIA:
        scores = Scores(histogram, CRITERIA[method](histogram))
        thresholds = scores.highest_thresholds(needed.ravel())
        return Fits(scores.curves_at(thresholds), thresholds)
    return Fits(_regression_curves(histogram, needed), None)


def threshold_curves(histogram: Histogram, method: str, thresholds: Sequence[int]) -> tuple[Fits, np.ndarray]:
    """The curves over the pairs that score at least each threshold, and for each whether any pair does."""
    scores = Scores(histogram, CRITERIA[method](histogram))
    each = np.repeat(thresholds, histogram.frequency.shape[1])
    exists = each <= np.tile(scores.highest, len(thresholds))
    return Fits(scores.curves_at(np.where(exists, each, 1)), each), exists


def _observations_needed(histogram: Histogram, percentiles: Sequence[float]) -> Integers:
    """A row for each percentile, and a column for each sample. Fractions keep 99.5% of 200 at exactly 199."""
    shares = [Fraction(str(percentile)) / 100 for percentile in percentiles]
    totals = histogram.observations.astype(object)  # whole numbers of any size
    return np.array([-(-share.numerator * totals // share.denominator) for share in shares], int)


def _regression_curves(histogram: Histogram, needed: Integers) -> Hulls:
    from aircap.capacity.curves.quantile import quantile_tops  # imports PuLP

    samples = histogram.frequency.T
    tops = [[quantile_tops(histogram, *each) for each in zip(samples, level, strict=True)] for level in needed.tolist()]
    uncrossed = np.maximum.accumulate(tops, axis=0)  # regressions at different quantiles can cross
    return Hulls.over(histogram.columns, uncrossed.reshape(needed.size, -1))
