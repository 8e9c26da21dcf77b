"""The least retiming of a schedule, as an integer programme.

Series that fly on the same pattern of days can stand in for each other, and then keep their order. So the programme
needs to know only how many of such a group cross each boundary between two steps, and each crossing moves a series by
a step. A window gains what crosses its end from later, and its start from earlier. Windows that are alike in those
crossings, as on the same weekday of most weeks, share one row.
"""

from functools import cache
from typing import NamedTuple, Self

import numpy as np
import polars as pl

from aircap.arrays import Flags, Floats, Integers
from aircap.errors import AircapError
from aircap.plans.allocation.matrix import Matrix
from aircap.plans.coordination.schedule import Schedule

EXCESS_COST = 100  # in steps moved, of one flight too many in one window
MOST_CROSSINGS = 20_000_000  # by single flights, which take about 2 GB


class TooLargeError(AircapError):
    """The programme would not fit in memory."""


class Reach(NamedTuple):
    """The earliest and the latest shift that each series may take."""

    earliest: Integers
    latest: Integers

    @classmethod
    def of(cls, schedule: Schedule, most_shift: int) -> Self:
        most = np.where(schedule.is_exempt, 0, most_shift)
        return cls(-most, most)

    def within_the_span(self, schedule: Schedule) -> "Reach":
        firsts, lasts = schedule.first_and_last_steps
        return Reach(np.maximum(self.earliest, -firsts), np.minimum(self.latest, schedule.length - 1 - lasts))

    def sharing_spare_time(self, schedule: Schedule, near: Integers) -> "Reach":
        """Within it no turnaround can be broken, since each one's spare time is divided between its two series in
        advance, about the shifts that they should stay `near`."""
        (arrival, departure, spare), possible = schedule.turnarounds, self.within_the_span(schedule)
        lands_by = (near[arrival] + near[departure] + spare) // 2
        lands_by = lands_by.clip(self.earliest[departure] + spare, self.latest[arrival])  # so that none is wasted
        lands_by = lands_by.clip(possible.earliest[arrival], possible.latest[departure] + spare)
        earliest, latest = self.earliest.copy(), self.latest.copy()
        np.minimum.at(latest, arrival, lands_by)
        np.maximum.at(earliest, departure, lands_by - spare)
        return Reach(earliest, latest)


class Programme:
    """The groups lie end to end on one line, each with the schedule's steps. A series is at the place of its first
    flight, and a boundary has the number of the place that it begins."""

    def __init__(
        self, schedule: Schedule, reach: Reach, kept: Flags, costs: Integers, *, may_exceed: bool = False
    ) -> None:
        """Only the turnarounds that are `kept` hold. `costs` are of moving each series by a step. If it `may_exceed`
        the limits, it does so at a high cost."""
        self._schedule, self._line = schedule, schedule.length + 1
        self._groups = _groups(schedule, reach, kept)
        self._places = self._groups * self._line + schedule.first_and_last_steps[0]
        self._reach = reach.within_the_span(schedule)
        self._in_order = np.lexsort((_readiness_to_go_later(schedule), self._places))

        self._require_a_size_that_fits()
        self.matrix = Matrix()
        self._crossings = self._add_crossings()
        self.matrix.set_costs(self._crossings["column"].to_numpy(), self._by_crossing(costs))
        self._keep_the_order()
        self._keep_the_turnarounds(kept)
        self._limit_the_windows(may_exceed=may_exceed)

    def limit_cost(self, costs: Integers, most: int) -> None:
        terms = self._crossings.select("column", row=0, value=self._by_crossing(costs))
        self._add_rows(terms, np.array([most]))

    def _by_crossing(self, of_series: Integers) -> Integers:
        of_groups = np.zeros(self._groups.max() + 1, int)
        of_groups[self._groups] = of_series
        return np.asarray(of_groups[self._crossings["boundary"].to_numpy() // self._line])

    def shifts_in(self, values: Floats) -> Integers:
        """From the columns' values in a solution."""
        gained = self._crossings.with_columns(pl.col("sign") * values[: self._crossings.height].round().astype(int))
        boundaries, signs = gained["boundary"].to_numpy(), gained["sign"].to_numpy()
        places, index = np.unique(np.concatenate([self._places, boundaries - 1, boundaries]), return_inverse=True)
        series_there = np.bincount(index, np.concatenate([np.ones_like(self._places), signs, -signs])).astype(int)
        shifts = -self._places
        shifts[self._in_order] += np.repeat(places, series_there)
        return np.asarray(shifts)

    def values_of(self, shifts: Integers) -> Floats:
        """Of the crossings."""
        boundaries = self._crossings["boundary"].to_numpy()
        gained = self._before(boundaries, shifts) - self._before(boundaries)
        return np.asarray((gained * self._crossings["sign"].to_numpy()).clip(0).astype(float))

    def _before(self, boundaries: Integers, shifts: Integers | int = 0) -> Integers:
        """How many series are before each, with those shifts."""
        return np.asarray(np.sort(self._places + shifts).searchsorted(boundaries))

    def _require_a_size_that_fits(self) -> None:
        boundaries = np.bincount(self._groups, self._reach.latest - self._reach.earliest).clip(max=self._line)
        flights = np.bincount(self._groups, list(map(len, self._schedule.series))) / np.bincount(self._groups)
        if boundaries @ flights > MOST_CROSSINGS:
            raise TooLargeError(
                "so many series cannot be moved so far; lower max_shift_minutes, or shorten the scenario"
            )

    def _add_crossings(self) -> pl.DataFrame:
        """A column for each boundary that some series can cross to earlier, with a `sign` of 1, and for each that some
        can cross to later, with -1."""
        earliest, latest = self._reach
        boundaries = _places_in(self._places + earliest.clip(max=0) + 1, self._places + latest.clip(0) + 1)
        least, most = (self._before(boundaries, shifts) - self._before(boundaries) for shifts in (latest, earliest))
        crossings = pl.concat(
            pl.DataFrame({"boundary": boundaries, "least": low.clip(0), "most": high}).with_columns(sign=sign)
            for sign, low, high in ((1, least, most), (-1, -most, -least))
        ).filter(pl.col("most") > 0)
        columns = self.matrix.add_columns(crossings["least"].to_numpy(), crossings["most"].to_numpy())
        return crossings.select("boundary", "sign", column=columns)

    def _add_rows(self, terms: pl.DataFrame, most: Floats | Integers) -> None:
        rows, columns, values = (each.cast(pl.Int64).to_numpy() for each in terms["row", "column", "value"])
        self.matrix.add_rows(rows, columns, values, most)

    def _terms(self, *parts: tuple[Integers, Integers, int]) -> pl.DataFrame:
        """Each part has rows, the boundary whose gain counts in each, and a factor."""
        terms = pl.concat(
            pl.DataFrame({"row": rows, "boundary": boundaries}).with_columns(factor=factor).cast(pl.Int64)
            for rows, boundaries, factor in parts
        )
        return terms.join(self._crossings, "boundary").select("row", "column", value=pl.col("factor") * pl.col("sign"))

    def _keep_the_order(self) -> None:
        """No place loses more series than it has."""
        boundaries = self._crossings["boundary"].to_numpy()
        places = np.union1d(boundaries - 1, boundaries)
        rows, there = np.arange(len(places)), self._before(places + 1) - self._before(places)
        self._add_rows(self._terms((rows, places, 1), (rows, places + 1, -1)), most=there)

    def _keep_the_turnarounds(self, kept: Flags) -> None:
        """A departure can be before a boundary only if its arrival is far enough before that."""
        arrival, departure, spare = (each[kept] for each in self._schedule.turnarounds)
        pairs = pl.DataFrame(
            {
                "lands": self._places[arrival] + spare,
                "leaves": self._places[departure],
                "spare": spare,
                "first": self._reach.earliest[departure] + 1,
                "end": self._reach.latest[arrival] - spare + 1,
            }
        )
        at = pairs.with_columns(shift=pl.int_ranges("first", "end")).explode("shift").drop_nulls()
        rows, (lands, leaves, spare, shift) = np.arange(at.height), at["lands", "leaves", "spare", "shift"].to_numpy().T
        terms = self._terms((rows, leaves + shift, 1), (rows, lands + shift, -1))
        self._add_rows(terms, most=(shift + spare > 0).astype(int) - (shift > 0))

    def _limit_the_windows(self, *, may_exceed: bool) -> None:
        """Those that enough flights can reach."""
        schedule, unmoved = self._schedule, np.zeros_like(self._places)
        boundaries_by_step = cache(self._boundaries_by_step)
        for limit in schedule.rolling_limits:
            starts = np.flatnonzero(schedule.flights_within_reach(limit, *self._reach) > limit.most)
            ends = (starts + limit.width).clip(max=schedule.length)
            room = (limit.most - schedule.rolling_demand(limit, unmoved))[starts]
            alike, boundaries = boundaries_by_step(limit.counted)
            (at_start, at_end, room), copies = np.unique([alike[starts], alike[ends], room], axis=1, return_counts=True)
            parts = []
            for edges, factor in ((at_start, -1), (at_end, 1)):
                crossed = pl.DataFrame({"alike": edges}).with_row_index("row").join(boundaries, "alike")
                parts.append((crossed["row"].to_numpy(), crossed["boundary"].to_numpy(), factor))
            terms = self._terms(*parts)
            self._add_rows(pl.concat([terms, self._excesses(copies)]) if may_exceed else terms, most=room)

    def _boundaries_by_step(self, counted: str) -> tuple[Integers, pl.DataFrame]:
        """For the start of each of the schedule's steps, a number that it shares with those that are `alike`; and for
        each such number, every `boundary` whose crossings move a counted flight across it."""
        schedule = self._schedule
        one_of_each_group = np.isin(schedule.series_of, np.unique(self._groups, return_index=True)[1])
        is_listed = one_of_each_group & schedule.is_counted[counted]
        series = schedule.series_of[is_listed]
        flights = pl.DataFrame(
            {"group": self._groups[series], "offset": schedule.steps[is_listed] - self._places[series]}
        )
        by_step = (
            self._crossings.select(pl.col("boundary").unique())
            .with_columns(group=pl.col("boundary") // self._line)
            .join(flights, "group")
            .group_by(step=pl.col("boundary") + pl.col("offset"))
            .agg(pl.col("boundary").sort())
        )
        distinct = by_step.group_by("boundary").agg(pl.col("step"), alike=pl.col("step").min())
        steps, alike = distinct.select("step", "alike").explode("step"), np.full(self._line, -1)
        alike[steps["step"]] = steps["alike"]
        return alike, distinct.select("alike", "boundary").explode("boundary")

    def _excesses(self, copies: Integers) -> pl.DataFrame:
        """The terms that let each window's row pass its limit. The worst excess costs as if every window had it."""
        none, rows = np.zeros(len(copies)), np.arange(len(copies))
        columns = self.matrix.add_columns(np.zeros(len(copies) + 1), np.full(len(copies) + 1, np.inf))
        self.matrix.set_costs(columns, EXCESS_COST * np.append(copies, self._schedule.length))
        excesses, worst = columns[:-1], int(columns[-1])
        terms = pl.DataFrame({"row": rows, "column": excesses}).with_columns(value=1).cast(pl.Int64)
        less_the_worst = terms.with_columns(column=pl.lit(worst, pl.Int64), value=-pl.col("value"))
        self._add_rows(pl.concat([terms, less_the_worst]), most=none)
        return terms.with_columns(-pl.col("value"))


def _groups(schedule: Schedule, reach: Reach, kept: Flags) -> Integers:
    """Each series'. One of a turnaround that is kept has a group to itself."""
    alone = np.full(len(schedule.series), -1)
    for series in (schedule.turnarounds.arrival[kept], schedule.turnarounds.departure[kept]):
        alone[series] = series
    traits = np.column_stack([schedule.patterns, schedule.flights_by_priority, *reach, alone])
    return np.asarray(np.unique(traits, axis=0, return_inverse=True)[1].ravel())


def _readiness_to_go_later(schedule: Schedule) -> Integers:
    """Of series at one place, the last are moved later and the first earlier. This spares tight turnarounds."""
    arrival, departure, spare = schedule.turnarounds
    readiness, tightness = np.zeros(len(schedule.series), int), (schedule.length - spare).clip(0)
    np.minimum.at(readiness, arrival, -tightness)
    np.maximum.at(readiness, departure, tightness)
    return readiness


def _places_in(starts: Integers, ends: Integers) -> Integers:
    """Every whole number that lies in one of the ranges, which leave out their ends.

    >>> _places_in(np.array([7, 1, 2, 5]), np.array([9, 3, 4, 5])).tolist()
    [1, 2, 3, 7, 8]
    """
    starts, ends = np.sort(starts), np.sort(ends)
    starts = np.maximum(starts, np.append(0, ends[:-1]))
    lengths = ends - starts
    return np.asarray(np.repeat(starts - (lengths.cumsum() - lengths), lengths) + np.arange(lengths.sum()))
