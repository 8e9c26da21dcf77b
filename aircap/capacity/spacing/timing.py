"""Which of the measured intervals and conflicts apply to some streams in one weather, and the curve that follows."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache, reduce
from itertools import combinations
from operator import add
from typing import NamedTuple, TypeAlias

import numpy as np

from aircap.arrays import Floats
from aircap.capacity.spacing.gaps import Pair
from aircap.capacity.spacing.hourly_curve import HOUR, HourlyCurve
from aircap.capacity.spacing.runway_system import RunwaySystem
from aircap.capacity.spacing.separation import CONFLICT, SAME_RUNWAY, Succession
from aircap.capacity.spacing.streams import Stream, face_each_other, strip
from aircap.capacity.spacing.waiting import LEAST_WAITING
from aircap.errors import AircapError
from aircap.names.groups import ALL

Two: TypeAlias = frozenset[Stream]
# The seconds from a leader to a follower of its own stream, or of one in its way: in the data, then in any resamples.
Timing: TypeAlias = Mapping[tuple[Stream, Stream], Floats]

NEVER = np.array([HOUR], float)  # between two streams that are not known to alternate, and so only share the hour


class Measured(NamedTuple):
    """An airport's, in seconds. Only what had enough pairs is here."""

    intervals: Mapping[Pair, Floats]
    cycles: Mapping[str, Mapping[Two, Floats]]  # of runways in each other's way, by weather


def timing_of(streams: Sequence[Stream], measured: Measured, weather: str) -> tuple[Timing, list[str]]:
    """Also what a user should know of it. It is an error if there is too little to go on.

    A runway with too few pairs takes the interval of all the airport's runways. No other weather's ever stands in.
    """
    borrowing, notes = set(), []

    def interval(runway: str, leader: str, follower: str) -> Floats | None:
        of_runway, pooled = (measured.intervals.get(Pair(name, weather, leader, follower)) for name in (runway, ALL))
        if of_runway is None and pooled is not None:
            borrowing.add(runway)
        return pooled if of_runway is None else of_runway

    timing = {}
    for stream in streams:
        if (seconds := interval(stream.runway, stream.direction, stream.direction)) is None:
            raise AircapError(f"too few pairs: under {LEAST_WAITING} {stream.direction}s were seen waiting for another")
        timing[stream, stream] = seconds

    conflicts = {**measured.cycles.get(ALL, {}), **measured.cycles.get(weather, {})}
    for first, second in combinations(streams, 2):
        if first.runway == second.runway:
            there = interval(first.runway, first.direction, second.direction)
            back = interval(first.runway, second.direction, first.direction)
            if there is None or back is None:
                there = back = NEVER
                notes.append(f"too few pairs show what {first.runway} gains by alternating arrivals and departures")
            timing[first, second], timing[second, first] = there, back
        elif (cycle := conflicts.get(Two((first, second)))) is not None:  # only the two ways together are measured
            timing[first, second] = timing[second, first] = cycle / 2
        elif face_each_other(first.runway, second.runway):  # as the two ends of one runway do
            timing[first, second] = timing[second, first] = NEVER
    if borrowing:
        runways = ", ".join(sorted(borrowing))
        notes.append(f"on runway {runways}, too few pairs were seen, so the airport's mean interval is used")
    return timing, notes


def measured_successions(timing: Timing) -> dict[tuple[Stream, Stream], Succession]:
    return {
        (leader, follower): Succession(
            leader.direction,
            follower.direction,
            SAME_RUNWAY if leader.runway == follower.runway else CONFLICT,
            measured_seconds=float(seconds[0]),
        )
        for (leader, follower), seconds in timing.items()
    }


def spacing_curve(timing: Timing) -> HourlyCurve:
    """Runways that are free of each other add up. Solved apart, each is solved once for all the groups that use it."""
    successions = sorted(measured_successions(timing).items())
    parts = (tuple(each for each in successions if each[0][0] in streams) for streams in _free_of_each_other(timing))
    return reduce(add, map(_curve_of, parts))


def resampled_reaches(timing: Timing, mixes: Floats) -> Floats:
    """The curve's reach at each mix (column), in the data and in each resample (row).

    To solve every resample would take long. So each interval is lengthened in turn by its standard error, and the
    curve is taken to follow the resamples in proportion.
    """
    reach = spacing_curve(timing).reach(mixes)
    changes = np.zeros((max(map(len, timing.values())), len(mixes)))
    for (leader, follower), seconds in timing.items():
        if error := seconds.std():
            longer = spacing_curve({**timing, (leader, follower): seconds[:1] + error})
            changes += np.outer((seconds - seconds[0]) / error, longer.reach(mixes) - reach)
    return np.asarray(reach + changes)


def conflict_notes(successions: Mapping[tuple[Stream, Stream], object]) -> list[str]:
    apart = [(one, other) for one, other in sorted(successions) if strip(one.runway) != strip(other.runway)]
    return [f"{one} and {other} get in each other's way" for one, other in apart if one < other]


def _free_of_each_other(timing: Timing) -> Iterator[set[Stream]]:
    left = {leader for leader, _ in timing}
    while left:
        joined = {min(left)}
        while (reached := {follower for leader, follower in timing if leader in joined}) != joined:
            joined = reached
        yield joined
        left -= joined


@lru_cache(maxsize=2000)
def _curve_of(successions: tuple[tuple[tuple[Stream, Stream], Succession], ...]) -> HourlyCurve:
    return RunwaySystem.as_measured(dict(successions)).curve
