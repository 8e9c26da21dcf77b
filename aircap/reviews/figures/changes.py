"""An indicator's change from one period to another, with its 95% interval and its verdict.

Days resemble their neighbours, so each period is cut into runs of a week, and those are resampled. With so few runs,
resamples scatter less than the truth does. So their scatter is scaled up as a sample's variance is, and the interval is
Student's, with a degree of freedom for each week but one in each period. Two weeks may be alike by chance, so the
variance is never taken as less than that of both periods' weeks together.
"""

from math import ceil
from typing import NamedTuple

import numpy as np

from aircap.arrays import Floats
from aircap.reviews.figures.days import Days, Flags, ratio
from aircap.reviews.figures.indicators import MOVEMENTS, PEAK, PEAK_THROUGHPUT, Indicator
from aircap.reviews.figures.periods import LEAST_DAYS

HIGHER, LOWER, NO_CLEAR_CHANGE = "higher", "lower", "no clear change"
RESAMPLES, SEED, WEEK = 1000, 1993, 7
ROUNDING_VARIANCE = 1 / 6  # of the change in a figure that moves in whole flights, and so may never vary
STUDENTS_T = {np.inf: 1.96, 30: 2.04, 10: 2.23, 5: 2.57, 4: 2.78, 3: 3.18, 2: 4.30}  # by degrees of freedom


class Change(NamedTuple):
    """An indicator in a review. What cannot be told is None."""

    indicator: str
    value: float
    against: float | None = None
    change: float | None = None
    low: float | None = None
    high: float | None = None
    verdict: str | None = None

    @property
    def is_clear(self) -> bool:
        return self.verdict in (HIGHER, LOWER)

    def without_verdict(self) -> "Change":
        return self._replace(low=None, high=None, verdict=None)


def change_in(days: Days, indicator: Indicator, period: Flags, other: Flags, *, as_flown: bool = False) -> Change:
    """Both periods have days that give the indicator. The peak is at equal traffic, or else `as_flown`."""

    def figures(ours: Floats, theirs: Floats) -> tuple[Floats, Floats]:
        shift = _peak_for_traffic(days, ours, theirs) if indicator is PEAK and not as_flown else 0
        return days.values(indicator, ours), days.values(indicator, theirs) + shift

    period, other = (flags & days.bearing_on(indicator) for flags in (period, other))
    ours, theirs = period[None].astype(float), other[None].astype(float)
    value, against = (indicator.rounded(figure[0]) for figure in figures(ours, theirs))
    found = Change(indicator.name, value, against, change := indicator.rounded(value - against))
    weeks = np.array([period.sum(), other.sum()]) / WEEK
    if weeks.min() < LEAST_DAYS / WEEK:
        return found

    scatters = (np.subtract(*figures(*pair)) for pair in ((_resamples(period), theirs), (ours, _resamples(other))))
    of_a_week = np.array([np.nanvar(scatter) for scatter in scatters]) * np.ceil(weeks) * weeks / (weeks - 1)
    pooled = np.average(of_a_week, weights=weeks - 1)
    variance = max(sum(of_a_week / weeks), sum(pooled / weeks)) + ROUNDING_VARIANCE * (indicator is PEAK_THROUGHPUT)
    reach = variance**0.5 * np.interp(1 / sum(weeks - 1), [1 / each for each in STUDENTS_T], list(STUDENTS_T.values()))
    low, high = indicator.rounded(change - reach), indicator.rounded(change + reach)
    return found._replace(low=low, high=high, verdict=HIGHER if low > 0 else LOWER if high < 0 else NO_CLEAR_CHANGE)


def traffic_overlaps(days: Days, period: Flags, other: Flags) -> bool:
    """If not, no day shows what the one period's peak would be at the other's traffic."""
    ours, theirs = (days.movements[flags & days.is_counted_whole] for flags in (period, other))
    return bool(ours.min() <= theirs.max() and theirs.min() <= ours.max())


def _resamples(is_in: Flags) -> Floats:
    """The runs start a week apart, and the last ends with the period."""
    places = np.flatnonzero(is_in)
    runs = np.zeros((ceil(len(places) / WEEK), len(is_in)))
    for number, run in enumerate(runs):
        run[places[min(number * WEEK, len(places) - WEEK) :][:WEEK]] = 1
    times_drawn = np.random.default_rng(SEED).multinomial(len(runs), [1 / len(runs)] * len(runs), RESAMPLES)
    return np.asarray(times_drawn.astype(float) @ runs)


def _peak_for_traffic(days: Days, ours: Floats, theirs: Floats) -> Floats:
    """What their peak would gain at our traffic: by a regression of each day's peak on its traffic and its period."""

    def scatter_with_traffic(amounts: Floats) -> Floats:
        within = (
            weights @ (days.movements * amounts)
            - (weights @ days.movements) * (weights @ amounts) / weights.sum(axis=1)
            for weights in (ours, theirs)
        )
        return np.asarray(np.add(*within)).round(6)

    slope = np.nan_to_num(ratio(scatter_with_traffic(days.peaks), scatter_with_traffic(days.movements)))
    return np.asarray(slope * (days.values(MOVEMENTS, ours) - days.values(MOVEMENTS, theirs)))
