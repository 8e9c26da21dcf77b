"""An airport's history, day by day, and the indicators of any of those days.

A sample of days is a row of weights, one for each day. A month, a period and a resample are all samples, so the same
code gives the published months, a review's figures and their intervals.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from aircap.arrays import Floats, Integers
from aircap.names.slots import DAYTIME_HOURS, LONGEST_NIGHT_HOURS
from aircap.reviews.figures import indicators as named
from aircap.reviews.figures.indicators import Indicator
from aircap.reviews.figures.periods import LEAST_DAYS, Period

Flags: TypeAlias = NDArray[np.bool_]
Hours: TypeAlias = NDArray[np.datetime64]  # on the airport's clock

LEAST_SHARE_OF_A_MONTH = 0.75


class CountedHours(NamedTuple):
    starts: Hours
    movements: Integers
    known_minutes: Integers


class MeasuredHours(NamedTuple):
    """Of one indicator that comes from single flights, in order."""

    starts: Hours
    flights: Integers
    measured: Integers
    by_place: Integers  # measured against the reference of their own stand or entry point
    total: Floats  # of the measured flights' values


class MeasuredDays(NamedTuple):
    flights: Floats
    measured: Floats
    by_place: Floats
    total: Floats
    is_whole: Flags


class Yardsticks(NamedTuple):
    """What some indicators need, besides the days."""

    total_an_hour: float | None  # that the load indices are shares of
    a_minute: Mapping[Indicator, Mapping[Indicator, float]]  # the cost, fuel and CO2 of each additional time


@dataclass(frozen=True)
class Days:
    dates: NDArray[np.datetime64]  # that have any data, in order
    levels: Integers  # the numbers of movements that any hour with traffic had, in order
    hours_at: Floats  # for each day and level, how many of the day's hours had that
    is_counted_whole: Flags  # whether all of its daytime is known
    measured: Mapping[Indicator, MeasuredDays]
    with_whole_days: Collection[Indicator]  # those that were measured on any whole day of the airport's history
    yardsticks: Yardsticks

    @classmethod
    def of(cls, counted: CountedHours, measured: Mapping[Indicator, MeasuredHours], yardsticks: Yardsticks) -> Self:
        all_hours = np.concatenate([counted.starts, *(hours.starts for hours in measured.values())])
        dates = np.unique(all_hours.astype("M8[D]"))

        def by_day(starts: Hours, amounts: NDArray[np.generic]) -> Floats:
            day = dates.searchsorted(starts.astype("M8[D]"))
            return np.asarray(np.bincount(day, amounts.astype(float), len(dates)), float)

        has_traffic = counted.movements > 0
        levels, level = np.unique(counted.movements[has_traffic], return_inverse=True)
        hours_at = np.zeros((len(dates), len(levels)))
        np.add.at(hours_at, (dates.searchsorted(counted.starts[has_traffic].astype("M8[D]")), level), 1)
        is_open = np.isin(_hour(counted.starts), open_hours := _open_hours(counted.starts))
        is_counted_whole = by_day(counted.starts, counted.known_minutes * is_open) >= 60 * len(open_hours)
        of_flights = {
            indicator: MeasuredDays(
                flights=by_day(hours.starts, hours.flights),
                measured=by_day(hours.starts, hours.measured),
                by_place=by_day(hours.starts, hours.by_place),
                total=by_day(hours.starts, hours.total),
                is_whole=np.isin(dates, _whole_days(hours.starts[hours.measured > 0])),
            )
            for indicator, hours in measured.items()
        }
        with_whole_days = {indicator for indicator, days in of_flights.items() if days.is_whole.any()}
        return cls(dates, levels, hours_at, is_counted_whole, of_flights, with_whole_days, yardsticks)

    def within(self, period: Period) -> Flags:
        return np.asarray((self.dates >= np.datetime64(period.first)) & (self.dates <= np.datetime64(period.last)))

    def only(self, is_kept: Flags) -> Self:
        measured = {name: MeasuredDays._make(each[is_kept] for each in days) for name, days in self.measured.items()}
        by_day = {name: getattr(self, name)[is_kept] for name in ("dates", "hours_at", "is_counted_whole")}
        return replace(self, measured=measured, **by_day)

    @cached_property
    def is_whole(self) -> Flags:
        """By its counts, or by any of its flights' times."""
        return np.asarray(np.any([self.is_counted_whole, *(days.is_whole for days in self.measured.values())], axis=0))

    def whole_days_in(self, period: Period) -> int:
        return int(self.is_whole[self.within(period)].sum())

    @cached_property
    def months(self) -> list[Period]:
        return [Period.month_of(first) for first in np.unique(self.dates.astype("M8[M]")).astype(date)]

    def month_to_review(self, months: Collection[Period]) -> Period:
        """The latest whole one of them: its last day has data, and most of its days are whole.

        Failing that, the latest that is long enough to compare, or else the fullest.
        """
        whole_days = {month: self.whole_days_in(month) for month in sorted(months, reverse=True)}
        for month, count in whole_days.items():
            if np.datetime64(month.last) in self.dates and count >= LEAST_SHARE_OF_A_MONTH * month.days:
                return month
        return max(whole_days, key=lambda month: min(whole_days[month], LEAST_DAYS))

    @cached_property
    def movements(self) -> Floats:
        return np.asarray(self.hours_at @ self.levels)

    @cached_property
    def peaks(self) -> Floats:
        """The mean of each day's busiest hours."""
        taken = np.diff(self.hours_at[:, ::-1].cumsum(axis=1).clip(max=named.PEAK_HOURS), prepend=0)
        return np.asarray(taken @ self.levels[::-1] / named.PEAK_HOURS)

    def bearing_on(self, indicator: Indicator) -> Flags:
        """The days that it is taken from."""
        none = np.zeros(len(self.dates), bool)
        if indicator in (named.MOVEMENTS, named.PEAK):
            return self.is_counted_whole
        if indicator in named.OF_COUNTS:
            return np.asarray(self.movements > 0)
        if indicator in named.OF_FLIGHTS:
            return np.asarray(self.measured[indicator].measured > 0) if indicator in self.measured else none
        return np.asarray(np.any([none, *(days.is_whole for days in self.additional_times.values())], axis=0))

    @property
    def additional_times(self) -> dict[Indicator, MeasuredDays]:
        return {time: self.measured[time] for time in named.ADDITIONAL_TIMES if time in self.measured}

    def values(self, indicator: Indicator, samples: Floats) -> Floats:
        """For each sample. It is NaN where the sample's days cannot give it."""
        unknown, total_an_hour = np.full(len(samples), np.nan), self.yardsticks.total_an_hour
        if not self.bearing_on(indicator).any():
            return unknown
        if indicator in (named.MOVEMENTS, named.PEAK):
            of_day = self.peaks if indicator is named.PEAK else self.movements
            return ratio(samples @ (of_day * self.is_counted_whole), samples @ self.is_counted_whole)
        # A few hours at the edge of the data say nothing of a period. Single flights do, if they are all that there is.
        if indicator in named.OF_COUNTS:
            samples = samples * (samples @ self.is_counted_whole > 0)[:, None]
        elif indicator in named.OF_FLIGHTS and indicator in self.with_whole_days:
            samples = samples * (samples @ self.measured[indicator].is_whole > 0)[:, None]
        if indicator is named.PEAK_THROUGHPUT:
            return _percentiles(self.levels, samples @ self.hours_at, named.PEAK_PERCENTILE)
        if percent := named.LOAD_PERCENTS.get(indicator):
            reaching = self.hours_at @ (100 * self.levels >= percent * (total_an_hour or 0))
            return ratio(samples @ reaching, samples @ self.hours_at.sum(axis=1)) if total_an_hour else unknown
        if indicator in named.OF_FLIGHTS:
            return ratio(samples @ self.measured[indicator].total, samples @ self.measured[indicator].measured)
        parts = [
            self.yardsticks.a_minute[indicator][time]
            * ratio(samples @ (days.total * days.is_whole), samples @ days.is_whole)
            for time, days in self.additional_times.items()
        ]
        return np.where(np.isnan(parts).all(axis=0), np.nan, np.nansum(parts, axis=0))

    def value(self, indicator: Indicator, period: Period) -> float | None:
        [value] = self.values(indicator, self.within(period)[None].astype(float))
        return None if np.isnan(value) else indicator.rounded(value)

    def share_measured(self, indicator: Indicator, period: Period) -> float:
        """Of the flights in that direction, on the days that have any measured."""
        if not (is_used := self.within(period) & self.bearing_on(indicator)).any():
            return 0
        return float(self.measured[indicator].measured[is_used].sum() / self.measured[indicator].flights[is_used].sum())

    def share_by_place(self, indicator: Indicator, period: Period) -> float:
        """Of the measured flights, of which the period has some."""
        days, is_used = self.measured[indicator], self.within(period)
        return float(days.by_place[is_used].sum() / days.measured[is_used].sum())


def ratio(above: Floats, below: Floats) -> Floats:
    return np.asarray(np.divide(above, below, out=np.full(np.broadcast(above, below).shape, np.nan), where=below > 0))


def _hour(starts: Hours) -> Integers:
    return np.asarray(starts.astype("M8[h]").astype(np.int64) % 24)


def _open_hours(starts: Hours) -> list[int]:
    """The hours of the daytime that a whole day has. Some sources leave out those in which the airport is shut."""
    days_with = np.bincount(_hour(starts), minlength=24)
    usual = [hour for hour in DAYTIME_HOURS if 2 * days_with[hour] > days_with.max()]
    return usual if days_with.max() >= LEAST_DAYS and 2 * len(usual) >= len(DAYTIME_HOURS) else list(DAYTIME_HOURS)


def _whole_days(starts: Hours) -> NDArray[np.datetime64]:
    """Those that have some of these hours, but not those in whose daytime the data begins or ends."""
    is_gap = np.diff(starts.astype("M8[h]").astype(np.int64)) > LONGEST_NIGHT_HOURS
    begins_late = np.r_[True, is_gap] & (_hour(starts) > DAYTIME_HOURS.start)
    ends_early = np.r_[is_gap, True] & (_hour(starts) < DAYTIME_HOURS.stop - 1)
    return np.setdiff1d(starts.astype("M8[D]"), starts[begins_late | ends_early].astype("M8[D]"))


def _percentiles(levels: Integers, frequencies: Floats, percentile: float) -> Floats:
    """Of each row's observations, interpolated between two ranks.

    >>> _percentiles(np.array([10, 20]), np.array([[19.0, 1], [0, 0]]), 95).round(1).tolist()
    [10.5, nan]
    """
    up_to = frequencies.cumsum(axis=1)
    rank = (up_to[:, -1:] - 1) * percentile / 100
    below, above = (levels[(up_to > each).argmax(axis=1)] for each in (np.floor(rank), np.ceil(rank)))
    return np.where(up_to[:, -1] > 0, below + (above - below) * (rank[:, 0] % 1), np.nan)
