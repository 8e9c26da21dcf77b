"""Runways that get in each other's way, as crossing and close parallel ones do.

Flights on independent runways come at any time from each other. Where two streams conflict, there is a *hole*: a span
of time around each flight of one in which the other has hardly any.
"""

from itertools import combinations
from math import ceil
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aircap.arrays import Floats, Integers
from aircap.capacity.spacing.gaps import MOST_ROUNDED_SHARE
from aircap.capacity.spacing.movements import Movements
from aircap.capacity.spacing.streams import Stream, face_each_other, strip
from aircap.capacity.spacing.waiting import LONGEST_GAP, waiting_interval
from aircap.names.groups import ALL, UNKNOWN

MOST_SAMPLED = 1500  # flights of one stream, around which the other's are counted
NEIGHBOURS = 10  # on each side; enough to fill the surroundings
SURROUNDINGS = 450  # seconds on each side, which give the usual density
FURTHEST = 120  # seconds from a flight to the far edge of a hole
FULLEST = {10: 0.35, 60: 0.6}  # a hole's share of the usual density, by seconds to a bin. Rounding blurs it
MOST_PAST_THE_HOLE = 0.6  # of its width, for a cycle. Flights queue at its edges, so a later peak has another cause
BLURRED_SECONDS = (
    60  # by which a hole may be narrower all the same: intervals scatter by about 15 s, twice at each edge
)
LEAST_EVIDENCE = 9  # the logarithm of a likelihood ratio; chance gives as much about once in 50,000 tries


class Conflict(NamedTuple):
    cycle_seconds: Floats  # from one stream to the other and back, while both wait: in the data, then in each resample
    seen: int  # flights in the hole, around those sampled
    expected: float  # had the streams been independent


class _Times(NamedTuple):
    seconds: Integers
    block: NDArray[np.int16]
    to_the_minute: bool


class _Hole(NamedTuple):
    middle: int
    width: int
    seen: int
    expected: float


def find_conflicts(
    movements: Movements, resamples: NDArray[np.float32]
) -> dict[str, dict[tuple[Stream, Stream], Conflict]]:
    """By weather, and for ALL. Runways may be independent only while pilots can see each other."""
    stream, weather = movements.stream, movements.weather
    by_stream = {name: np.flatnonzero(stream.codes == code) for code, name in enumerate(stream.names)}
    conflicts = {}
    for code, name in [(None, ALL), *enumerate(weather.names)]:
        if name == UNKNOWN or (code is not None and (weather.codes == code).all()):
            continue
        flights_of = {key: at if code is None else at[weather.codes[at] == code] for key, at in by_stream.items()}
        times = {key: _times(movements, at) for key, at in flights_of.items() if len(at) > LEAST_EVIDENCE}
        conflicts[name] = {
            (first, second): conflict
            for first, second in combinations(times, 2)
            if _might_conflict(first, second) and (conflict := _conflict(times[first], times[second], resamples))
        }
    return conflicts


def _might_conflict(first: Stream, second: Stream) -> bool:
    """Runways that face each other are taken never to work together, unless they are the two ends of one."""
    if face_each_other(first.runway, second.runway):
        return strip(first.runway) == strip(second.runway)
    return first.runway != second.runway


def _times(movements: Movements, at: Integers) -> _Times:
    seconds = movements.seconds[at]
    return _Times(seconds, movements.block[at], bool((_sample(seconds) % 60 == 0).mean() > MOST_ROUNDED_SHARE))


def _sample(seconds: Integers) -> Integers:
    return seconds[:: ceil(len(seconds) / MOST_SAMPLED)]


def _conflict(first: _Times, second: _Times, resamples: NDArray[np.float32]) -> Conflict | None:
    rarer, commoner = sorted((first, second), key=lambda times: len(times.seconds))
    bin_seconds = 60 if rarer.to_the_minute and commoner.to_the_minute else 10
    if not (hole := _hole(_sample(rarer.seconds), commoner.seconds, bin_seconds)):
        return None
    # The times are not taken where the runways meet, so they are moved to put the hole's middle at zero.
    seconds = np.concatenate([rarer.seconds + hole.middle, commoner.seconds])
    order = np.argsort(seconds, kind="stable")
    is_rarer, gaps = order < len(rarer.seconds), np.diff(seconds[order]).clip(max=LONGEST_GAP)
    cells = np.concatenate([rarer.block, commoner.block])[order][1:].astype(int) * (LONGEST_GAP + 1) + gaps
    cycle = np.zeros(len(resamples))
    for turns in (is_rarer[:-1] & ~is_rarer[1:], ~is_rarer[:-1] & is_rarer[1:]):
        counts = np.bincount(cells[turns], minlength=resamples.shape[1] * (LONGEST_GAP + 1)).astype(np.float32)
        histograms = resamples @ counts.reshape(-1, LONGEST_GAP + 1)
        cycle += waiting_interval(histograms, to_the_minute=bin_seconds == 60).seconds
    cycle = cycle.clip(hole.width, hole.width + max(MOST_PAST_THE_HOLE * hole.width, BLURRED_SECONDS, 2 * bin_seconds))
    return Conflict(cycle.round(1), hole.seen, round(hole.expected, 1))


def _hole(these: Integers, those: Integers, bin_seconds: int) -> _Hole | None:
    """The span of lags from these flights to those that is least likely to be so empty by chance."""
    after = np.searchsorted(those, these)[:, None] + np.arange(-NEIGHBOURS, NEIGHBOURS)
    lags = (those.take(after, mode="clip") - these[:, None])[(after >= 0) & (after < len(those))]
    lags = lags[np.abs(lags) <= SURROUNDINGS]
    edges = np.arange(-FURTHEST, FURTHEST + 2 * bin_seconds, bin_seconds) - bin_seconds // 2
    so_far = np.bincount(lags + SURROUNDINGS + 1, minlength=2 * SURROUNDINGS + 2).cumsum()[edges + SURROUNDINGS]
    starts, ends = np.triu_indices(len(edges), 1)
    seen, widths = so_far[ends] - so_far[starts], edges[ends] - edges[starts]
    expected = widths * max(len(lags), 1) / (2 * SURROUNDINGS)
    evidence = expected - seen - seen * np.log(expected / np.maximum(seen, 1))
    evidence[(seen > FULLEST[bin_seconds] * expected) | (edges[starts] > 30) | (edges[ends] < -30)] = 0
    if evidence[best := evidence.argmax()] < LEAST_EVIDENCE:
        return None
    middle = int(edges[starts[best]] + edges[ends[best]]) // 2
    return _Hole(int(middle / bin_seconds) * bin_seconds, int(widths[best]), int(seen[best]), float(expected[best]))
