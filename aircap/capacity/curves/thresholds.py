"""The search for a percentile's threshold, and the curve at a threshold, for many samples at once.

This is the method of estimation.py, made quick: the diagnostics draw about 220 curves for each that is published.
A *column* is the pairs with one number of arrivals. A curve needs only the *top* of each: its highest accepted pair.
"""

import numpy as np

from aircap.arrays import Flags, Integers
from aircap.capacity.curves.criteria import BEARINGS, rank
from aircap.capacity.curves.histogram import Histogram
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
    """The curves and thresholds of the criterion `rank`. `needed` has a row for each level.

    The pairs of at least some rank fill a convex polygon, so their curve envelopes no other pair. The threshold is
    then simply the rank of the last observation that is needed, and takes no search.
    """
    if len(needed) == 1 and histogram.frequency.shape[1] >= MANY_SAMPLES:
        levels = [_accepted_of_many(histogram, needed[0])]
    else:
        ranks = rank(histogram)
        levels = [(each, ranks >= each) for each in _last_needed(ranks, histogram.frequency, needed)]
    heights = (histogram.departures[:, None] - NO_PAIR).astype(np.int32) * (histogram.frequency > 0)
    tops = [np.maximum.reduceat(heights * is_accepted, histogram.starts).T + NO_PAIR for _, is_accepted in levels]
    return Hulls.over(histogram.columns, np.concatenate(tops)), np.concatenate([each for each, _ in levels])


def _accepted_of_many(histogram: Histogram, needed: Integers) -> tuple[Integers, Flags]:
    """At one level, the thresholds and the pairs that reach them, for samples that are much alike, such as months.

    Most pairs lie deep inside every sample's curve, so only the outer ones are ranked. A sample in which an inner
    pair could have been rejected is done again with every pair.
    """
    to_reject = histogram.observations - needed
    pooled = histogram.reweighted(histogram.frequency.sum(axis=1, keepdims=True))
    is_outer = rank(pooled).ravel() <= to_reject.sum()
    thresholds, is_accepted = np.zeros(len(needed), np.int64), np.ones(histogram.frequency.shape, bool)
    is_sure = np.zeros(len(needed), bool)
    if is_outer.any() and not is_outer.all():
        outer = histogram.only(is_outer)
        ranks = rank(outer)
        [thresholds] = _last_needed(ranks, outer.frequency, (outer.observations - to_reject)[None])
        is_accepted[is_outer] = ranks >= thresholds.astype(np.int32)
        # No inner pair can rank under the observations that reach further than them all, on the bearing with fewest.
        reaches = np.dot(BEARINGS, [histogram.arrivals, histogram.departures])
        is_further = reaches[:, is_outer] > reaches[:, ~is_outer].max(axis=1, keepdims=True)
        least_inner_rank = (is_further.astype(np.float32) @ outer.frequency.astype(np.float32)).min(axis=0)
        is_sure = (outer.observations > to_reject) & (thresholds <= least_inner_rank)
    if not is_sure.all():
        others = histogram.reweighted(histogram.frequency.compress(~is_sure, axis=1))
        ranks = rank(others)
        [thresholds[~is_sure]] = _last_needed(ranks, others.frequency, needed[None, ~is_sure])
        is_accepted[:, ~is_sure] = ranks >= thresholds[~is_sure]
    return thresholds, is_accepted


def _last_needed(ranks: Integers, frequency: Integers, needed: Integers) -> Integers:
    """The rank of the last observation that is needed, for each level (row) and sample."""
    falling_ranks, frequency = _by_falling_rank(ranks.T, frequency.T)
    places = (frequency.cumsum(axis=1) >= needed[:, :, None]).argmax(axis=2)
    return np.asarray(falling_ranks[np.arange(len(falling_ranks)), places])


def _by_falling_rank(ranks: Integers, frequency: Integers) -> tuple[Integers, Integers]:
    """Both, sorted along each row. Packed as the halves of one number, they sort several times quicker than apart.

    >>> [each.tolist() for each in _by_falling_rank(np.array([[2, 7, 5]]), np.array([[20, 70, 50]]))]
    [[[7, 5, 2]], [[70, 50, 20]]]
    """
    packed = np.ascontiguousarray(ranks.astype(np.int64) << _HALF_WORD_BITS | frequency)
    falling = np.sort(packed)[:, ::-1]
    return falling >> _HALF_WORD_BITS, falling & (2**_HALF_WORD_BITS - 1)
