"""The intervals between successive movements on each runway: by pair, by weather, and by wake class."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aircap.curves.curve import Floats, Integers
from aircap.curves.group import ALL, UNKNOWN
from aircap.spacing.movements import Movements
from aircap.spacing.streams import DIRECTIONS, Stream, strip
from aircap.spacing.waiting import LEAST_WAITING, LONGEST_GAP, waiting_interval

MOST_ROUNDED_SHARE = 0.1  # of gaps between two whole minutes; with more, all of them are read to the minute


class Pair(NamedTuple):
    """One movement behind another. The runway, the weather and the wake classes may be ALL."""

    runway: str
    weather: str
    leader: str
    follower: str
    leader_wake: str = ALL
    follower_wake: str = ALL


class Interval(NamedTuple):
    """While the follower was waiting. With too few such pairs, the seconds are None."""

    seconds: Floats | None  # in the data, and then in each resample
    spread_seconds: float | None
    waiting_pairs: int
    pairs: int  # under LONGEST_GAP, waiting or not
    to_the_minute: bool


class _Gaps(NamedTuple):
    """A kind of pair's gaps: a row for each block of days, or just one, and a column for each second."""

    by_second: NDArray[np.float32]
    rounded: int  # those between two whole minutes


def measure_intervals(
    movements: Movements, resamples: NDArray[np.float32], conflicts: Collection[tuple[Stream, Stream]]
) -> dict[Pair, Interval]:
    """A follower may have been waiting for a flight on a runway that conflicts with its own. So pairs with such a
    flight between them are left out, unless too few would be left.
    """
    leaders, followers = _successive(movements)
    intervals = _intervals(movements, resamples, leaders, followers)
    if conflicts:
        is_clear = ~_is_interrupted(movements, leaders, followers, conflicts)
        clear = _intervals(movements, resamples, leaders[is_clear], followers[is_clear])
        intervals |= {pair: found for pair, found in clear.items() if found.seconds is not None}
    return intervals


def _is_interrupted(
    movements: Movements, leaders: Integers, followers: Integers, conflicts: Collection[tuple[Stream, Stream]]
) -> NDArray[np.bool_]:
    streams, is_interrupted = movements.stream, np.zeros(len(leaders), bool)
    for code, stream in enumerate(streams.names):
        is_rival = np.array([(stream, other) in conflicts or (other, stream) in conflicts for other in streams.names])
        if is_rival.any():
            own, rivals = streams.codes[followers] == code, movements.seconds[is_rival[streams.codes]]
            start, end = movements.seconds[leaders[own]], movements.seconds[followers[own]]
            is_interrupted[own] = rivals.searchsorted(end, "right") > rivals.searchsorted(start, "left")
    return is_interrupted


def _intervals(
    movements: Movements, resamples: NDArray[np.float32], leaders: Integers, followers: Integers
) -> dict[Pair, Interval]:
    seconds = movements.seconds[followers] - movements.seconds[leaders]
    is_rounded = (seconds % 60 == 0) & (movements.seconds[leaders] % 60 == 0)
    names: list[Sequence[str]] = [movements.runway.names, movements.weather.names, DIRECTIONS, DIRECTIONS]
    codes: list[np.ndarray] = [
        movements.runway.codes[followers],
        movements.weather.codes[followers],
        movements.departs[leaders],
        movements.departs[followers],
    ]
    gaps = _pooled(_histograms(names, codes, seconds, is_rounded, movements.block[followers], resamples.shape[1]))
    intervals = {pair: _interval(own, resamples) for pair, own in gaps.items()}
    if movements.wake.names == [UNKNOWN]:
        return intervals

    names += [movements.wake.names] * 2
    codes += [movements.wake.codes[leaders], movements.wake.codes[followers]]
    gaps = _pooled(_histograms(names, codes, seconds, is_rounded, block=0, blocks=1))
    by_wake = {pair: _interval(own, np.ones((1, 1), np.float32)) for pair, own in gaps.items()}
    classes = defaultdict(list)
    for pair, interval in by_wake.items():
        classes[pair._replace(leader_wake=ALL, follower_wake=ALL)].append(interval)
    return {pair: _over_classes(whole, classes[pair]) for pair, whole in intervals.items()} | by_wake


def _successive(movements: Movements) -> tuple[Integers, Integers]:
    """The indexes of each leader and its follower: next to each other on a runway, at the same end, and close in time.

    An arrival and a departure at one time may have been in either order. They are taken to alternate with the movement
    before, and no pair of two arrivals or two departures is made of them, since it might be an artefact.
    """
    strips = np.unique([strip(runway) for runway in movements.runway.names], return_inverse=True)[1]
    order = np.argsort(strips.astype(np.uint8)[movements.runway.codes], kind="stable")
    runway, departs = movements.runway.codes[order], movements.departs[order]
    gaps = np.diff(movements.seconds[order])
    is_pair = (runway[1:] == runway[:-1]) & (gaps < LONGEST_GAP)

    ties = np.flatnonzero(is_pair & (gaps == 0) & (departs[1:] != departs[:-1]))
    if len(ties):
        ties = ties[np.diff(ties, prepend=-2) > 1]
        is_tied = np.zeros(len(order), bool)
        is_tied[ties] = is_tied[ties + 1] = True
        # Each tie of a run ends as the movement before the run does.
        run_starts = np.maximum.accumulate(np.where(np.diff(ties, prepend=-3) > 2, ties, 0))
        before = np.maximum(run_starts - 1, 0)
        is_known = (run_starts > 0) & (runway[before] == runway[ties])
        swapped = ties[departs[ties] == (departs[before] | ~is_known)]
        for values in (order, departs):
            values[swapped], values[swapped + 1] = values[swapped + 1], values[swapped]
        is_pair &= (departs[1:] != departs[:-1]) | ~(is_tied[1:] | is_tied[:-1])
    return order[:-1][is_pair], order[1:][is_pair]


def _histograms(
    names: Sequence[Sequence[str]],
    codes: Sequence[np.ndarray],
    seconds: Integers,
    is_rounded: NDArray[np.bool_],
    block: NDArray[np.int16] | int,
    blocks: int,
) -> Iterator[tuple[Pair, _Gaps]]:
    """`names` and `codes` give each of the first fields of `Pair`. All the histograms are counted in one pass."""
    shape = [len(each) for each in names]
    kind = np.zeros(len(seconds), np.int32)
    for size, own in zip(shape, codes, strict=True):
        kind = kind * np.int32(size) + own
    is_present = np.bincount(kind, minlength=1) > 0
    present, place = np.flatnonzero(is_present), (is_present.cumsum() - 1)[kind]
    cells = (place * blocks + block) * (LONGEST_GAP + 1) + seconds
    counts = np.bincount(cells, minlength=len(present) * blocks * (LONGEST_GAP + 1)).astype(np.float32)
    rounded = np.bincount(place[is_rounded], minlength=len(present))
    for at, by_second, number in zip(present, counts.reshape(-1, blocks, LONGEST_GAP + 1), rounded, strict=True):
        fields = (each[int(code)] for each, code in zip(names, np.unravel_index(at, shape), strict=True))
        yield Pair(*fields), _Gaps(by_second, int(number))


def _pooled(histograms: Iterator[tuple[Pair, _Gaps]]) -> dict[Pair, _Gaps]:
    """Each counts under its own runway and weather, and under ALL. What is UNKNOWN has no row of its own."""
    pooled: dict[Pair, _Gaps] = {}
    for pair, gaps in histograms:
        for runway, weather in product((pair.runway, ALL), (pair.weather, ALL)):
            if UNKNOWN not in (key := pair._replace(runway=runway, weather=weather)):
                so_far = pooled.get(key)
                pooled[key] = (
                    _Gaps(so_far.by_second + gaps.by_second, so_far.rounded + gaps.rounded) if so_far else gaps
                )
    return pooled


def _interval(gaps: _Gaps, resamples: NDArray[np.float32]) -> Interval:
    pairs = round(float(gaps.by_second.sum()))
    to_the_minute = gaps.rounded > MOST_ROUNDED_SHARE * pairs
    found = waiting_interval(resamples @ gaps.by_second, to_the_minute=to_the_minute)
    waiting_pairs = round(found.pairs)
    if waiting_pairs < LEAST_WAITING:
        return Interval(None, None, waiting_pairs, pairs, to_the_minute)
    spread = None if to_the_minute else round(found.spread_seconds, 1)
    return Interval(found.seconds.round(1), spread, waiting_pairs, pairs, to_the_minute)


def _over_classes(whole: Interval, classes: Sequence[Interval]) -> Interval:
    """The mean over the wake pairs, as often as each was flown. Each has one peak, so each is measured better alone."""
    measured = [(own.pairs, own.seconds[0]) for own in classes if own.seconds is not None]
    if whole.seconds is None or not measured:
        return whole
    excess = sum(pairs * (seconds - whole.seconds[0]) for pairs, seconds in measured) / whole.pairs
    return whole._replace(seconds=(whole.seconds + excess).round(1))
