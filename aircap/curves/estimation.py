"""Curves at a percentile or a threshold, by any method, for one sample or many at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from aircap.curves.criteria import CRITERIA
from aircap.curves.curve import CapacityCurve, Integers
from aircap.curves.histogram import Histogram
from aircap.curves.hulls import Hulls

METHODS = (*CRITERIA, "quantile")


@dataclass(frozen=True)
class Estimate:
    """A curve, the least score that a pair needed to count (None for a regression), and what it envelopes."""

    curve: CapacityCurve
    threshold: int | None
    observations: int
    enveloped: int

    @property
    def coverage(self) -> float:
        """The percentage of the observations on or under the curve."""
        return 100 * self.enveloped / self.observations


def measured(histogram: Histogram, curve: CapacityCurve, threshold: int | None = None) -> Estimate:
    return Estimate(curve, threshold, int(histogram.observations[0]), int(histogram.enveloped(curve)[0]))


def threshold_curve(histogram: Histogram, method: str, threshold: int) -> Estimate | None:
    """The curve over the pairs that score at least `threshold`, if any does."""
    kept = CRITERIA[method](histogram)[:, 0] >= threshold
    if not kept.any():
        return None
    return measured(histogram, CapacityCurve.over(histogram.arrivals[kept], histogram.departures[kept]), threshold)


def percentile_curves(histogram: Histogram, method: str, percentiles: Sequence[float]) -> list[Estimate]:
    """For each of the rising percentiles, a curve that envelopes that share, and the curves before it."""
    hulls, thresholds = fit(histogram, method, percentiles)
    curves = [hulls.curve(index) for index in range(len(percentiles))]
    if thresholds is not None:
        return [measured(histogram, *found) for found in zip(curves, thresholds.tolist(), strict=True)]
    for index in range(1, len(curves)):  # regressions at different quantiles can cross
        curves[index] = CapacityCurve.over(*np.array(curves[index].vertices + curves[index - 1].vertices).T)
    return [measured(histogram, curve) for curve in curves]


def fit(histogram: Histogram, method: str, percentiles: Sequence[float]) -> tuple[Hulls, Integers | None]:
    """Curves and their thresholds: one sample at several percentiles, or several samples at one."""
    shares = [Fraction(str(percentile)) / 100 for percentile in percentiles]
    needed = np.array([-(-share * n // 1) for share in shares for n in histogram.observations.tolist()])
    if method in CRITERIA:
        return _highest_thresholds(histogram, CRITERIA[method](histogram) * (histogram.frequency > 0), needed)
    from aircap.curves.quantile import quantile_tops  # imports PuLP

    samples = np.broadcast_to(histogram.frequency.T, (len(needed), len(histogram.arrivals)))
    tops = [quantile_tops(histogram, counts, int(least)) for counts, least in zip(samples, needed, strict=True)]
    return Hulls.over(histogram.arrivals[histogram.starts], np.array(tops)), None


def _highest_thresholds(histogram: Histogram, scores: Integers, needed: Integers) -> tuple[Hulls, Integers]:
    """Bisect each sample's own scores: a higher threshold never envelopes more."""
    (pairs, samples), starts = scores.shape, histogram.starts
    columns, sample = histogram.arrivals[starts], np.arange(len(needed)) % samples
    # Laid end to end, these let one binary search find a place in every column of every sample.
    stride, span = int(histogram.departures.max()) + 2, int(scores.max()) + 2
    pair_keys = histogram.arrivals * stride + histogram.departures
    up_to = np.vstack([np.zeros(samples, np.int32), histogram.frequency.cumsum(axis=0, dtype=np.int32)])
    column_of = np.searchsorted(columns, histogram.arrivals)
    lifted = scores.T - column_of * span - np.arange(samples)[:, None] * span * len(columns)
    best_from = -np.maximum.accumulate(lifted[:, ::-1], axis=1)[:, ::-1].ravel()  # of a column, from a pair upward
    lifts = np.arange(len(columns)) * span + sample[:, None] * span * len(columns)
    before = up_to[starts][:, sample].sum(axis=0)

    def draw(thresholds: Integers) -> tuple[Hulls, Integers]:
        top = np.searchsorted(best_from, lifts - thresholds[:, None], side="right") - 1 - sample[:, None] * pairs
        hulls = Hulls.over(columns, np.where(top >= starts, histogram.departures[top], -1))
        under = np.searchsorted(pair_keys, columns * stride + hulls.ceilings(columns), side="right")
        return hulls, up_to[under, sample[:, None]].sum(axis=1) - before

    ordered = np.sort(scores.T, axis=1)
    enough, too_high = (ordered == 0).sum(axis=1)[sample], np.full(len(needed), pairs)
    while (too_high - enough > 1).any():
        middle = (enough + too_high) // 2
        holds = draw(ordered[sample, middle])[1] >= needed
        enough, too_high = np.where(holds, middle, enough), np.where(holds, too_high, middle)
    thresholds = ordered[sample, enough].astype(np.int64)
    return draw(thresholds)[0], thresholds
