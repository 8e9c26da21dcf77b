"""One curve, estimated again on resampled days, on each month, and without its latest days."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aircap.arrays import Floats, Integers
from aircap.capacity.curves.estimation import percentile_curves
from aircap.capacity.curves.histogram import Histogram
from aircap.capacity.curves.hulls import Hulls

RESAMPLES = 100
BAND_PERCENT = 90
SEED = 1993
MOST_BLOCKS = 200  # more days than this are dealt at random into this many blocks, which resample just as well
HELD_OUT_SHARE = 0.25
LEAST_DAYS = 4  # to resample or split at all
LEAST_DAYS_A_MONTH = 5
LEAST_DEPARTURE_PERCENT = 5
DEPARTURE_ERRORS = 4
DEVIATIONS_A_MEDIAN_DISTANCE = 1.4826  # of a normal distribution: 1 over its upper quartile
MOST_CHANCE_SHARE = 0.03  # of a usual month's size. The resamples hold the odd month too, so they can overstate chance


class Band(NamedTuple):
    """At each mix, the movements between which the curve lies; and the standard error of its mean total."""

    low: Floats
    high: Floats
    error: float


class Months(NamedTuple):
    months: NDArray[np.datetime64]
    observations: Integers
    hulls: Hulls
    mean_totals: Floats
    change_percent: Floats  # from the median month; NaN with under three months
    departs: NDArray[np.bool_]

    @property
    def spread_percent(self) -> float | None:
        mean = self.mean_totals.mean() if len(self.mean_totals) > 1 else 0
        return float(100 * self.mean_totals.std(ddof=1) / mean) if mean else None


@dataclass(frozen=True)
class Stability:
    days: int
    band: Band | None
    held_out_coverage: float | None
    months: Months | None


def stability(
    arrivals: Integers,
    departures: Integers,
    dates: NDArray[np.datetime64],
    method: str,
    percentile: float,
    least_observations: int,
) -> Stability:
    """Observations come with the local date on which each starts. Windows overlap, so days are kept whole."""
    number = dates.astype(np.int64) - dates.min().astype(np.int64)
    per_day = np.bincount(number)
    days = np.flatnonzero(per_day)
    day = (per_day > 0).cumsum()[number] - 1
    if len(days) < LEAST_DAYS:
        return Stability(len(days), None, None, None)
    block_of_day, draws = _dealt(len(days))
    months, month_of_day = np.unique((dates.min() + days).astype("datetime64[M]"), return_inverse=True)
    later = np.arange(len(days)) >= round(len(days) * (1 - HELD_OUT_SHARE))
    by_block, by_month, by_age = Histogram.split(
        arrivals,
        departures,
        [of_day[day] for of_day in (block_of_day, month_of_day, later)],
    )

    resamples = (by_block.frequency.astype(np.float32) @ draws).astype(np.int32)
    full = (by_month.observations >= least_observations) & (np.bincount(month_of_day) >= LEAST_DAYS_A_MONTH)
    all_days, earlier = by_age.frequency.sum(axis=1, keepdims=True), by_age.frequency[:, :1]
    samples = np.hstack([all_days, earlier, resamples, by_month.frequency[:, full]], dtype=np.int32)
    hulls, _ = percentile_curves(by_block.reweighted(samples), method, [percentile])

    band = _band(hulls[:1].reach()[0], hulls[2 : 2 + RESAMPLES].reach())
    held_out = 100 * by_age.enveloped(hulls.curve(1))[1] / by_age.observations[1]
    observations = by_month.observations[full]
    monthly = _months(months[full], observations, hulls[2 + RESAMPLES :], band.error * np.sqrt(len(day) / observations))
    return Stability(len(days), band, float(held_out), monthly if full.any() else None)


@lru_cache(maxsize=100)
def _dealt(days: int) -> tuple[Integers, NDArray[np.float32]]:
    """Each day's block, and how often each block (row) is drawn in each resample (column)."""
    random, blocks = np.random.default_rng(SEED), min(days, MOST_BLOCKS)
    block_of_day = random.permutation(days) % MOST_BLOCKS
    return block_of_day, random.multinomial(blocks, np.full(blocks, 1 / blocks), RESAMPLES).T.astype(np.float32)


def _band(estimate: Floats, resamples: Floats) -> Band:
    """The narrowest band that holds BAND_PERCENT of the resampled curves whole.

    It is as wide outward as inward, because a resample has no new extremes and so errs mostly inward. Each
    resample is judged against the band of the others, one place narrower, so that none vouches for itself.
    """
    distances = np.abs(resamples - estimate)
    widths = np.sort(distances, axis=0)[::-1]
    held = (distances <= widths[1:, None] + 1e-9).all(axis=2).mean(axis=1)
    width = widths[max(int((100 * held >= BAND_PERCENT).sum()) - 1, 0)]
    return Band(np.maximum(estimate - width, 0), estimate + width, float(resamples.mean(axis=1).std(ddof=1)))


def _months(months: NDArray[np.datetime64], observations: Integers, hulls: Hulls, errors: Floats) -> Months:
    """A month departs if it is further from the median month than both chance and the usual scatter explain."""
    mean_totals = hulls.mean_total()
    if len(mean_totals) < 3 or not (usual := np.median(mean_totals)):
        return Months(
            months,
            observations,
            hulls,
            mean_totals,
            np.full(len(mean_totals), np.nan),
            np.zeros(len(mean_totals), bool),
        )
    distance = np.abs(mean_totals - usual)
    scatter = DEVIATIONS_A_MEDIAN_DISTANCE * np.median(distance)
    chance = np.minimum(errors, MOST_CHANCE_SHARE * usual * np.sqrt(np.median(observations) / observations))
    limit = np.maximum(DEPARTURE_ERRORS * np.maximum(chance, scatter), usual * LEAST_DEPARTURE_PERCENT / 100)
    return Months(months, observations, hulls, mean_totals, 100 * (mean_totals / usual - 1), distance > limit)
