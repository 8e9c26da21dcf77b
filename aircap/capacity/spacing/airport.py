"""All that an airport's movements say of its runways: intervals, conflicts, and each group's spacing curve."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from aircap.arrays import Floats
from aircap.capacity.curves.hulls import MIXES
from aircap.capacity.spacing.conflicts import Conflict, find_conflicts
from aircap.capacity.spacing.gaps import Pair
from aircap.capacity.spacing.hourly_curve import HourlyCurve
from aircap.capacity.spacing.in_use import streams_in_use
from aircap.capacity.spacing.intervals import Interval, measure_intervals
from aircap.capacity.spacing.movements import Movements, resampled_blocks
from aircap.capacity.spacing.streams import DIRECTIONS, Stream, runways_for
from aircap.capacity.spacing.timing import Measured, Two, conflict_notes, resampled_reaches, spacing_curve, timing_of
from aircap.errors import AircapError

BAND_PERCENT = 90
MOST_FALSE_SHARE = 0.12  # of a stream's pairs, before a note says so
GRID_ERROR = 0.015  # of an interval, from the steps between candidates. Every resample has the same


class SpacingCurve(NamedTuple):
    """Where there is no curve, the notes say why."""

    streams: Sequence[Stream]
    notes: Sequence[str]
    curve: HourlyCurve | None = None
    band: Floats | None = None  # at each of MIXES, how far the band reaches on each side, as a share of the curve


class Spacing(NamedTuple):
    intervals: Mapping[Pair, Interval]
    conflicts: Mapping[str, Mapping[tuple[Stream, Stream], Conflict]]  # by weather
    curves: Mapping[tuple[str, str], SpacingCurve]  # by configuration and weather


def measure_spacing(movements: Movements) -> Spacing:
    resamples = resampled_blocks(movements)
    conflicts = find_conflicts(movements, resamples)
    intervals = measure_intervals(
        movements, resamples, {streams for in_weather in conflicts.values() for streams in in_weather}
    )
    measured = Measured(
        intervals={pair: interval.seconds for pair, interval in intervals.items() if interval.seconds is not None},
        cycles={
            weather: {Two(streams): conflict.cycle_seconds for streams, conflict in in_weather.items()}
            for weather, in_weather in conflicts.items()
        },
    )

    @cache
    def curve_of(streams: tuple[Stream, ...], weather: str) -> SpacingCurve:
        if lacking := [direction for direction in DIRECTIONS if not runways_for(direction, streams)]:
            return SpacingCurve(streams, [f"no {lacking[0]}s were seen on its runways"])
        try:
            timing, notes = timing_of(streams, measured, weather)
        except AircapError as error:
            return SpacingCurve(streams, [str(error)])
        notes = [*conflict_notes(timing), *notes, *_false_pair_notes(streams, weather, intervals)]
        return SpacingCurve(
            streams, notes, spacing_curve(timing), _band(resampled_reaches(timing, MIXES), movements.blocks)
        )

    curves = {
        (configuration, weather): curve_of(tuple(streams), weather)
        for configuration, weather, streams in streams_in_use(movements)
    }
    return Spacing(intervals, conflicts, curves)


def _false_pair_notes(streams: Sequence[Stream], weather: str, intervals: Mapping[Pair, Interval]) -> Iterator[str]:
    """On a full runway that alternates, two like flights seldom follow each other, unless a time is wrong."""
    for stream in streams:
        interval = intervals.get(Pair(stream.runway, weather, stream.direction, stream.direction))
        if interval and interval.false_pairs > MOST_FALSE_SHARE * interval.pairs:
            yield f"bad timestamps made many of the pairs of {stream}, so their interval is rough"


def _band(reaches: Floats, blocks: int) -> Floats:
    """The narrowest, in proportion to each mix's own error, that holds BAND_PERCENT of the resampled curves whole."""
    errors = np.abs(reaches[1:] / reaches[0] - 1)
    usual = np.maximum(errors.mean(axis=0), 1e-9)
    width = usual * np.percentile((errors / usual).max(axis=1), BAND_PERCENT)
    few_blocks = np.sqrt((blocks + 3) / max(blocks - 1, 1))  # they understate their own scatter, as in Student's t
    return np.asarray(np.hypot(width * few_blocks, GRID_ERROR))
