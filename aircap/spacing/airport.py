"""All that an airport's movements say of its runways: intervals, conflicts, and each group's spacing curve."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from aircap.curves.curve import Floats
from aircap.curves.hulls import MIXES
from aircap.errors import AircapError
from aircap.spacing.capacity import Two, capacity
from aircap.spacing.conflicts import Conflict, find_conflicts
from aircap.spacing.hourly_curve import HourlyCurve
from aircap.spacing.in_use import streams_in_use
from aircap.spacing.intervals import Interval, Pair, measure_intervals
from aircap.spacing.movements import Movements, resampled_blocks
from aircap.spacing.streams import DIRECTIONS, Stream, runways_for
from aircap.spacing.timing import Measured, conflict_notes, timing_of

BAND_PERCENT = 90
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
    intervals = measure_intervals(movements, resamples, {streams for found in conflicts.values() for streams in found})
    measured = Measured(
        intervals={pair: found.seconds for pair, found in intervals.items() if found.seconds is not None},
        cycles={
            weather: {Two(streams): conflict.cycle_seconds for streams, conflict in found.items()}
            for weather, found in conflicts.items()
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
        curves = capacity(timing)
        return SpacingCurve(
            streams, conflict_notes(timing) + notes, curves[0], _band(curves.reach(MIXES), blocks=resamples.shape[1])
        )

    curves = {
        (configuration, weather): curve_of(tuple(streams), weather)
        for configuration, weather, streams in streams_in_use(movements)
    }
    return Spacing(intervals, conflicts, curves)


def _band(reaches: Floats, blocks: int) -> Floats:
    """The narrowest, in proportion to each mix's own error, that holds BAND_PERCENT of the resampled curves whole."""
    errors = np.abs(reaches[1:] / reaches[0] - 1)
    usual = np.maximum(errors.mean(axis=0), 1e-9)
    width = usual * np.percentile((errors / usual).max(axis=1), BAND_PERCENT)
    few_blocks = np.sqrt((blocks + 3) / max(blocks - 1, 1))  # they understate their own scatter, as in Student's t
    return np.asarray(np.hypot(width * few_blocks, GRID_ERROR))
