"""The intervals between successive movements on each runway: by pair, by weather, and by wake class."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aircap.arrays import Floats
from aircap.capacity.spacing.false_gaps import ARRIVALS, false_flights
from aircap.capacity.spacing.gaps import Gaps, Pair, count_gaps, successive, uninterrupted
from aircap.capacity.spacing.movements import Movements
from aircap.capacity.spacing.streams import Stream
from aircap.capacity.spacing.waiting import LEAST_WAITING, waiting_interval
from aircap.names.groups import ALL

SHORTEST_SECONDS = 30  # on one runway. A peak of shorter gaps is one of bad timestamps


class Interval(NamedTuple):
    """While the follower was waiting. With too few such pairs, the seconds are None."""

    seconds: Floats | None  # in the data, and then in each resample
    spread_seconds: float | None
    waiting_pairs: int
    pairs: int  # under LONGEST_GAP, waiting or not
    false_pairs: int  # of those, as many as bad timestamps are expected to have made
    to_the_minute: bool


def measure_intervals(
    movements: Movements, resamples: NDArray[np.float32], conflicts: Collection[tuple[Stream, Stream]]
) -> dict[Pair, Interval]:
    """A follower may have been waiting for a flight on a runway that conflicts with its own. So pairs with such a
    flight between them are left out, unless too few would be left.
    """
    successions = successive(movements)
    seen = count_gaps(movements, successions)
    false = false_flights(movements, seen.get(ARRIVALS))
    intervals = _intervals(seen, false.gaps() if false else {}, resamples)
    if conflicts:
        seen = count_gaps(movements, uninterrupted(movements, successions, conflicts))
        clear = _intervals(seen, false.gaps(conflicts) if false else {}, resamples)
        intervals |= {pair: interval for pair, interval in clear.items() if interval.seconds is not None}
    return intervals


def _intervals(
    seen: Mapping[Pair, Gaps], false: Mapping[Pair, NDArray[np.float32]], resamples: NDArray[np.float32]
) -> dict[Pair, Interval]:
    intervals, classes = {}, defaultdict(list)
    for pair, gaps in seen.items():
        false_gaps = false.get(pair, np.zeros(1, np.float32))
        if pair.leader_wake == ALL:
            intervals[pair] = _interval(gaps, false_gaps, resamples)
        else:
            intervals[pair] = _interval(gaps, false_gaps, resamples=np.ones((1, 1), np.float32))
            classes[pair._replace(leader_wake=ALL, follower_wake=ALL)].append(intervals[pair])
    return intervals | {pair: _over_classes(intervals[pair], of_pair) for pair, of_pair in classes.items()}


def _interval(gaps: Gaps, false_gaps: NDArray[np.float32], resamples: NDArray[np.float32]) -> Interval:
    waiting = waiting_interval(resamples @ (gaps.by_second - false_gaps), to_the_minute=gaps.to_the_minute)
    waiting_pairs = round(waiting.pairs) if waiting.seconds[0] >= SHORTEST_SECONDS else 0
    is_enough = waiting_pairs >= LEAST_WAITING
    return Interval(
        seconds=waiting.seconds.round(1) if is_enough else None,
        spread_seconds=round(waiting.spread_seconds, 1) if is_enough and not gaps.to_the_minute else None,
        waiting_pairs=waiting_pairs,
        pairs=gaps.pairs,
        false_pairs=round(float(false_gaps.sum())),
        to_the_minute=gaps.to_the_minute,
    )


def _over_classes(whole: Interval, classes: Sequence[Interval]) -> Interval:
    """The mean over the wake pairs, as often as each was flown. Each has one peak, so each is measured better alone."""
    measured = [(interval.pairs, interval.seconds[0]) for interval in classes if interval.seconds is not None]
    if whole.seconds is None or not measured:
        return whole
    excess = sum(pairs * (seconds - whole.seconds[0]) for pairs, seconds in measured) / whole.pairs
    return whole._replace(seconds=(whole.seconds + excess).round(1))
