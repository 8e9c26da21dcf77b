"""Rejection criteria. Each scores every pair in every sample; the lowest scores are rejected first."""

from collections.abc import Callable

import numpy as np

from aircap.arrays import Integers
from aircap.capacity.curves.histogram import Histogram

# The weights of arrivals and departures along which `rank` looks: from arrivals alone, about 11° at a time.
BEARINGS = ((1, 0), (4, 1), (2, 1), (3, 2), (1, 1), (2, 3), (1, 2), (1, 4), (0, 1))
NEIGHBOURS = 5  # or a hundredth of the observations, if that is more


def frequency(histogram: Histogram) -> Integers:
    """How often the pair was observed."""
    return histogram.frequency


def rank(histogram: Histogram) -> Integers:
    """How many observations reach as far as the pair, on the bearing where the fewest do."""
    counts = histogram.frequency.astype(np.int32, copy=False)
    least = np.full_like(counts, np.iinfo(np.int32).max)
    reaches = np.dot(BEARINGS, [histogram.arrivals, histogram.departures])
    for short_by in reaches.max(axis=1, keepdims=True) - reaches:
        furthest_first = short_by.argsort()
        last_as_far = np.bincount(short_by).cumsum().take(short_by) - 1  # for each pair, a place in that order
        so_far = counts.take(furthest_first, axis=0).cumsum(axis=0, dtype=np.int32)
        np.minimum(least, so_far.take(last_as_far, axis=0), out=least)
    return least  # type: ignore[return-value]


def proximity(histogram: Histogram) -> Integers:
    """How close its nearest observations lie: their number per 1,000 cells of the least square around the pair."""
    axes = [np.unique(values, return_inverse=True) for values in (histogram.arrivals, histogram.departures)]
    (columns, column), (rows, row) = axes
    scores = np.empty_like(histogram.frequency)
    for sample, counts in enumerate(histogram.frequency.T):
        # A summed-area table: any rectangle's observations then follow from its four corners.
        sums = np.zeros((len(columns) + 1, len(rows) + 1), dtype=np.int64)
        sums[column + 1, row + 1] = counts
        sums = sums.cumsum(axis=0).cumsum(axis=1)

        def within(radius: Integers, sums: Integers = sums) -> Integers:
            (left, right), (low, high) = (
                (np.searchsorted(values, values[at] - radius), np.searchsorted(values, values[at] + radius, "right"))
                for values, at in axes
            )
            return np.asarray(sums[right, high] - sums[left, high] - sums[right, low] + sums[left, low])

        needed = min(max(NEIGHBOURS, counts.sum() // 100), counts.sum())
        too_small, enough = np.full(len(counts), -1), np.full(len(counts), max(columns[-1], rows[-1]))
        while (enough - too_small > 1).any():
            middle = (too_small + enough + 1) // 2
            holds = within(middle) >= needed
            too_small, enough = np.where(holds, too_small, middle), np.where(holds, middle, enough)
        cells = (2 * enough + 1) ** 2
        scores[:, sample] = np.ceil(1000 * within(enough) / cells)
    return scores


CRITERIA: dict[str, Callable[[Histogram], Integers]] = {"frequency": frequency, "rank": rank, "proximity": proximity}
