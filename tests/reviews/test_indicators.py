"""The indicators and their changes, without a home: against plain arithmetic and a plain regression."""

from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from aircap import AircapError
from aircap.reviews.figures import indicators as named
from aircap.reviews.figures.changes import change_in
from aircap.reviews.figures.days import CountedHours, Days, Yardsticks
from aircap.reviews.figures.periods import Period

FIRST = date(2024, 1, 1)
SHAPE = np.array([0, 0, 1, 0, 2, 10, 40, 70, 60, 50, 45, 60, 70, 50, 45, 55, 65, 75, 60, 50, 40, 30, 10, 2])


def traffic(days, seed=0, busy=1.0, most=np.inf):
    """Movements by day and hour. Each day has its own level of demand."""
    random = np.random.default_rng(seed)
    return np.minimum(random.poisson(busy * random.normal(1, 0.06, (days, 1)) * SHAPE), most).astype(int)


def days_of(movements, total_an_hour=80, known=None):
    starts = np.datetime64(FIRST, "h") + np.arange(movements.size)
    known = np.ones(movements.size, bool) if known is None else known.ravel()
    hours = CountedHours(starts[known], movements.ravel()[known], np.full(known.sum(), 60))
    return Days.of(hours, {}, Yardsticks(total_an_hour, {}))


def days_from(first, count):
    return Period(FIRST + timedelta(first), FIRST + timedelta(first + count - 1))


def change(indicator, earlier, later, **options):
    days = days_of(np.vstack([earlier, later]))
    periods = days_from(len(earlier), len(later)), days_from(0, len(earlier))
    return change_in(days, indicator, *map(days.within, periods), **options)


@settings(max_examples=25)
@given(st.integers(0, 999), st.integers(0, 20), st.integers(1, 20), st.integers(40, 100))
def test_the_indicators_of_counts_are_those_of_plain_arithmetic(seed, first, count, total):
    movements = traffic(40, seed)
    days, own = days_of(movements, total), movements[first : first + count]
    flown = own[own > 0]
    expected = {
        named.MOVEMENTS: own.sum(axis=1).mean(),
        named.PEAK_THROUGHPUT: np.percentile(flown, 95),
        named.PEAK: np.sort(own)[:, -3:].mean(),
        named.BASE_LOAD: (5 * flown >= total).mean(),
        named.PEAK_LOAD: (5 * flown >= 4 * total).mean(),
    }
    for indicator, value in expected.items():
        assert days.value(indicator, days_from(first, count)) == pytest.approx(value, abs=0.51 / 10**indicator.decimals)
    assert days.value(named.COST, days_from(first, count)) is None


def test_a_day_with_a_gap_in_its_daytime_is_not_whole_but_one_with_a_curfew_is():
    movements, known = traffic(20), np.ones((20, 24), bool)
    known[:, :7], known[3, 12], known[19, 15:] = False, False, False
    days = days_of(movements, known=known)
    assert days.whole_days_in(days_from(0, 20)) == 18
    assert days.value(named.MOVEMENTS, days_from(0, 20)) == round(np.delete(movements, [3, 19], 0)[:, 7:].sum() / 18, 1)
    assert days.value(named.PEAK_THROUGHPUT, days_from(19, 1)) is None


@pytest.mark.parametrize(
    ("count", "month"), [(5, "2024-01"), (31, "2024-01"), (59, "2024-01"), (60, "2024-02"), (75, "2024-02")]
)
def test_the_month_to_review_is_the_latest_whole_one(count, month):
    days = days_of(traffic(count))
    assert str(days.month_to_review(days.months)) == month


@pytest.mark.parametrize("seed", range(5))
def test_the_change_at_equal_traffic_is_the_coefficient_of_a_regression(seed):
    earlier, later = traffic(30, seed), traffic(23, seed + 50, busy=1.08, most=74)
    both = np.vstack([earlier, later])
    terms = np.column_stack([np.ones(53), both.sum(axis=1), np.arange(53) >= 30])
    coefficient = np.linalg.lstsq(terms, np.sort(both)[:, -3:].mean(axis=1))[0][2]
    assert change(named.PEAK, earlier, later).change == pytest.approx(coefficient, abs=0.101)


def test_more_demand_makes_busier_peaks_and_only_a_cap_changes_them_at_equal_traffic():
    earlier, busier, capped = traffic(56), traffic(56, 1, busy=1.1), traffic(56, 2, most=66)
    assert change(named.PEAK, earlier, busier, as_flown=True).verdict == "higher"
    assert change(named.PEAK, earlier, busier).verdict == "no clear change"
    assert change(named.PEAK, earlier, capped).verdict == "lower"


@pytest.mark.parametrize("lengths", [(14, 14), (16, 30), (31, 28), (14, 60)])
def test_an_interval_holds_the_true_change_in_at_least_nine_trials_of_ten(lengths):
    found = [
        change(named.MOVEMENTS, traffic(lengths[0], seed), traffic(lengths[1], 1000 + seed, busy=1.1))
        for seed in range(150)
    ]
    assert np.mean([each.low <= 0.1 * SHAPE.sum() <= each.high for each in found]) >= 0.9


def test_a_tenth_more_traffic_than_the_month_before_is_found_in_at_least_nine_trials_of_ten():
    found = [change(named.MOVEMENTS, traffic(31, seed), traffic(30, 1000 + seed, busy=1.1)) for seed in range(100)]
    assert np.mean([each.verdict == "higher" for each in found]) >= 0.9


@pytest.mark.parametrize("indicator", named.OF_COUNTS, ids=lambda indicator: indicator.name)
def test_swapping_the_periods_turns_the_verdict_round_and_a_twin_shows_no_change(indicator):
    one, other = traffic(28), traffic(28, 1, busy=1.3, most=85)
    there, back, twin = change(indicator, one, other), change(indicator, other, one), change(indicator, one, one)
    assert back.verdict == {"higher": "lower", "lower": "higher"}.get(there.verdict, there.verdict)
    assert (twin.change, twin.verdict) == (0, "no clear change")


def test_thirteen_days_give_a_change_and_no_interval():
    found = change(named.MOVEMENTS, traffic(13), traffic(30, busy=2))
    assert (found.change > 500, found.low, found.high, found.verdict) == (True, None, None, None)


@pytest.mark.parametrize(
    "text", ["", "July", "2024-13", "2024-02-30", "24-07", "2024-07-01..", "07/2024", "2024-07..08", "0001", "2024-00"]
)
def test_a_text_that_is_no_period_is_refused_with_examples(text):
    with pytest.raises(AircapError, match="is not a period; expected a month such as 2024-07"):
        Period.parsed(text)


@given(st.dates(date(1990, 1, 1), date(2050, 1, 1)), st.integers(0, 800))
def test_a_period_reads_back_and_is_compared_only_with_earlier_ones(first, more):
    period = Period(first, first + timedelta(more))
    assert Period.parsed(str(period)) == period
    assert period.earlier
    assert all(other.last < period.first for other in period.earlier)
