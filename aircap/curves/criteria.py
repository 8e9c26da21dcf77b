"""Rejection criteria. Each scores every distinct pair; the lowest scores are rejected first."""

from collections.abc import Callable

import numpy as np

from aircap.curves.curve import Integers
from aircap.curves.histogram import Histogram

DIRECTIONS = ((1, 0), (4, 1), (2, 1), (3, 2), (1, 1), (2, 3), (1, 2), (1, 4), (0, 1))


def frequency(histogram: Histogram) -> Integers:
    """How often the pair was observed."""
    return histogram.frequency


def rank(histogram: Histogram) -> Integers:
    """How many observations reach as far as the pair, in the direction where the fewest do."""
    ranks = []
    for per_arrival, per_departure in DIRECTIONS:
        reach = per_arrival * histogram.arrivals + per_departure * histogram.departures
        as_far = np.bincount(reach, histogram.frequency)[::-1].cumsum()[::-1]
        ranks.append(as_far[reach])
    return np.asarray(np.min(ranks, axis=0), dtype=np.int64)


CRITERIA: dict[str, Callable[[Histogram], Integers]] = {"frequency": frequency, "rank": rank}
