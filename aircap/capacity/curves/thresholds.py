"""The search for a percentile's threshold, and the curve at a threshold, for many samples at once.

This is the method of estimation.py, made quick: the diagnostics draw about 220 curves for each that is published.
A *column* is the pairs with one number of arrivals. A curve needs only the *top* of each: its highest accepted pair.
"""

import numpy as np

from aircap.arrays import Integers
from aircap.capacity.curves.criteria import BEARINGS, rank
from aircap.capacity.curves.curve import CapacityCurve
from aircap.capacity.curves.histogram import Histogram, layered
from aircap.capacity.curves.hulls import Hulls

NO_PAIR = -1  # as the top of a column
MANY_SAMPLES = 50
_HALF_WORD_BITS = 32


class Scores:
    """A criterion's score for each pair (row) and sample (column).

    A column's top is the last pair whose own score, or a higher pair's, reaches the threshold. That running best only
    falls up the column, so a binary search finds it. Each column is given an offset larger than any score, which joins
    them all in one sorted array, and one search then finds the top of every column of every sample.
    """

    def __init__(self, histogram: Histogram, scores: Integers) -> None:
        self._histogram, self._scores = histogram, np.where(histogram.frequency > 0, scores, 0)
        self.highest = self._scores.max(axis=0)  # in each sample
        samples, columns = len(self.highest), len(histogram.columns)
        self._offsets = np.arange(samples * columns).reshape(samples, columns) * (int(self.highest.max()) + 2)
        offset_less_score = self._offsets[:, np.searchsorted(histogram.columns, histogram.arrivals)] - self._scores.T
        self._running_best = np.minimum.accumulate(offset_less_score[:, ::-1], axis=1)[:, ::-1].ravel()

    def curves_at(self, thresholds: Integers) -> Hulls:
        """The thresholds go through the samples in turn, as often as need be."""
        (pairs, samples), histogram = self._scores.shape, self._histogram
        sample = np.arange(len(thresholds)) % samples
        past_the_top = np.searchsorted(self._running_best, self._offsets[sample] - thresholds[:, None], side="right")
        top = past_the_top - 1 - sample[:, None] * pairs
        return Hulls.over(histogram.columns, np.where(top >= histogram.starts, histogram.departures[top], NO_PAIR))

    def highest_thresholds(self, needed: Integers) -> Integers:
        """Those whose curves envelope the observations needed. A higher one never envelopes more, so they bisect."""
        ordered = np.sort(self._scores.T, axis=1)
        is_distinct = np.diff(ordered, prepend=0) > 0
        candidates, counts = ordered[is_distinct].astype(np.int64), is_distinct.sum(axis=1)  # sample after sample
        too_high = np.resize(counts.cumsum(), len(needed))
        enough = too_high - np.resize(counts, len(needed))
        while (too_high - enough > 1).any():
            middle = (enough + too_high) // 2
            holds = self._histogram.enveloped_by(self.curves_at(candidates[middle])) >= needed
            enough, too_high = np.where(holds, middle, enough), np.where(holds, too_high, middle)
        return np.asarray(candidates[enough])


def rank_curves(histogram: Histogram, needed: Integers) -> tuple[Hulls, Integers]:
    """The curves and thresholds of the criterion `rank`. `needed` has a row for each level."""
    if len(needed) == 1 and histogram.frequency.shape[1] >= MANY_SAMPLES:
        tops, thresholds = _from_the_outer_pairs(histogram, needed)
    else:
        tops, thresholds = _rank_tops(histogram, needed)
    return Hulls.over(histogram.columns, tops), thresholds


def _from_the_outer_pairs(histogram: Histogram, needed: Integers) -> tuple[Integers, Integers]:
    """The same as `_rank_tops` at one level, for samples that are much alike, such as resamples or months.

    Most pairs lie deep inside every sample's curve, and then only their total matters. So they are all put at (0, 0).
    A sample in which that could have made a difference is done again with every pair.
    """
    pooled = histogram.reweighted(histogram.frequency.sum(axis=1, keepdims=True))
    is_inner = rank(pooled).ravel() > pooled.observations[0] - needed.sum()
    if not is_inner.any():
        return _rank_tops(histogram, needed)
    arrivals, departures = histogram.arrivals[~is_inner], histogram.departures[~is_inner]
    frequency = histogram.frequency[~is_inner]
    at_the_origin = (histogram.observations - frequency.sum(axis=0)).astype(frequency.dtype)
    outer = Histogram(np.append(0, arrivals), np.append(0, departures), np.vstack([at_the_origin, frequency]))
    outer_tops, thresholds = _rank_tops(outer, needed)

    # No inner pair can rank under the observations that reach further than them all, on the bearing with the fewest.
    inner = np.column_stack([histogram.arrivals, histogram.departures])[is_inner]
    is_further = np.dot(BEARINGS, [arrivals, departures]) > np.dot(BEARINGS, inner.T).max(axis=1, keepdims=True)
    least_inner_rank = (is_further.astype(np.float32) @ frequency.astype(np.float32)).min(axis=0)
    corners = CapacityCurve.over(*inner.T).vertices
    ceilings = Hulls.over(outer.columns, outer_tops).ceilings(np.array([u for u, _ in corners]))
    is_sure = (thresholds < least_inner_rank) & (ceilings >= [v for _, v in corners]).all(axis=1)

    tops = np.full((len(thresholds), len(histogram.columns)), NO_PAIR)
    is_listed = np.isin(outer.columns, histogram.columns)
    tops[:, np.searchsorted(histogram.columns, outer.columns[is_listed])] = outer_tops[:, is_listed]
    if not is_sure.all():
        others = histogram.reweighted(histogram.frequency.compress(~is_sure, axis=1))
        tops[~is_sure], thresholds[~is_sure] = _rank_tops(others, needed[:, ~is_sure])
    return tops, thresholds


def _rank_tops(histogram: Histogram, needed: Integers) -> tuple[Integers, Integers]:
    """The top of each column, and the threshold.

    The pairs of at least some rank fill a convex polygon, so their curve envelopes no other pair. The threshold is
    then simply the rank of the last observation that is needed, and takes no search.
    """
    ranks = rank(histogram)
    falling_ranks, frequency = _by_falling_rank(ranks.T, histogram.frequency.T)
    observations_so_far = frequency.cumsum(axis=1)
    departures = np.where(histogram.frequency > 0, histogram.departures[:, None].astype(np.int32), NO_PAIR)
    column = np.searchsorted(histogram.columns, histogram.arrivals)
    thresholds, tops = [], []
    for level in needed:
        last_needed = (observations_so_far >= level[:, None]).argmax(axis=1)
        threshold = falling_ranks[np.arange(len(level)), last_needed]
        accepted = np.where(ranks >= threshold.astype(np.int32), departures, NO_PAIR)
        thresholds.append(threshold)
        tops.append(layered(accepted, column, padding=NO_PAIR).max(axis=0).T)
    return np.concatenate(tops), np.concatenate(thresholds)


def _by_falling_rank(ranks: Integers, frequency: Integers) -> tuple[Integers, Integers]:
    """Both, sorted along each row. Packed as the halves of one number, they sort several times quicker than apart.

    >>> [each.tolist() for each in _by_falling_rank(np.array([[2, 7, 5]]), np.array([[20, 70, 50]]))]
    [[[7, 5, 2]], [[70, 50, 20]]]
    """
    packed = np.ascontiguousarray(ranks.astype(np.int64) << _HALF_WORD_BITS | frequency)
    falling = np.sort(packed)[:, ::-1]
    return falling >> _HALF_WORD_BITS, falling & (2**_HALF_WORD_BITS - 1)
