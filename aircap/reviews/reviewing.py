"""An airport's review, from the published database."""

import json
from collections.abc import Iterator
from datetime import date
from typing import Any

import numpy as np

from aircap.capacity.stored_capacities import quoted_capacities
from aircap.capacity.stored_curves import airport_caveats
from aircap.errors import AircapError, suggestion
from aircap.home.settings import CostSettings
from aircap.names.caveats import caveats_from_text
from aircap.names.conditions import WORST_FIRST
from aircap.names.plurals import sentence
from aircap.reviews import wording
from aircap.reviews.comparing import Compared, ConditionShares
from aircap.reviews.figures import indicators as named
from aircap.reviews.figures.changes import WEEK, Change
from aircap.reviews.figures.days import Days
from aircap.reviews.figures.periods import LEAST_DAYS, Period
from aircap.reviews.figures.worst_days import ReviewedHour, WorstDay, most_delayed, with_lowest_peaks
from aircap.reviews.review import Review
from aircap.reviews.stored_days import stored_days
from aircap.sql import Query, statement
from aircap.store.database import Database


def review_of(database: Database, airport: str, period: Period | None = None, against: Period | None = None) -> Review:
    query, known = database.rows, {row.airport: row for row in database.rows("FROM reviews")}
    if airport not in known:
        lacks = "it needs a whole day's counts, or flights with block or entry times"
        raise AircapError(f"{airport} has no indicators: {lacks}; {suggestion(airport, known, otherwise='add them')}")
    costs = CostSettings.of(json.loads(database.column("SELECT settings FROM metadata")[0])["costs"])
    days = stored_days(database, airport, known[airport].total_an_hour, costs)
    period = period or Period.parsed(known[airport].month)
    values = {each: value for each in named.INDICATORS.values() if (value := days.value(each, period)) is not None}
    if not values:
        lacks = "no whole day" if days.within(period).any() else "no data"
        there = f"its data is from {days.dates[0]} to {days.dates[-1]}"
        raise AircapError(f"{airport} has {lacks} in {period.in_words}: {there}; choose another period")
    if against and against.overlaps(period):
        raise AircapError(f"{period.in_words} and {against.in_words} overlap; compare two periods that share no day")

    caveats = list(wording.how_much_is_there(days, period))
    if other := _other_period(days, period, against):
        both = ConditionShares.of(query, airport, period), ConditionShares.of(query, airport, other)
        compared = Compared(days.only(days.within(period) | days.within(other)), period, other, both)
        changes, peak_as_flown = [compared.change(*each) for each in values.items()], compared.peak_as_flown
        caveats += [*wording.how_much_is_there(days, other), *wording.too_short(days, changes, (period, other))]
        caveats += compared.caveats
    else:
        changes, peak_as_flown = [Change(each.name, value) for each, value in values.items()], None
        lacking = " or ".join(each.in_words for each in ([against] if against else period.earlier))
        caveats.append(f"there is no data, or too little, for {lacking}, so {period.in_words} is described alone")
    for each in filter(None, (period, other) if named.MOVEMENTS in values else ()):
        caveats += _doubts(query, airport, each)
    caveats += _on_the_data(query, airport, values)

    notes = list(wording.values_used(costs, days, period)) if named.COST in values else []
    notes += (
        [wording.on_the_load(known[airport].total_an_hour, known[airport].basis)] if named.BASE_LOAD in values else []
    )
    notes += [wording.on_equal_traffic(period, other)] if other and peak_as_flown else []
    return Review(
        airport,
        period,
        other,
        tuple(changes),
        tuple(_worst_days(query, airport, days, period)),
        tuple(map(sentence, wording.findings(changes, peak_as_flown))),
        tuple(map(sentence, dict.fromkeys(caveats))),
        tuple(map(sentence, (*notes, *wording.left_out(values)))),
    )


def _other_period(days: Days, period: Period, asked: Period | None) -> Period | None:
    """By default, the first that is long enough for an interval, or else the first that has more than a few days."""
    if asked:
        return asked if any(days.value(each, asked) is not None for each in named.INDICATORS.values()) else None
    there = [each for each in period.earlier if days.whole_days_in(each) >= min(WEEK, period.days)]
    return max(there, key=lambda each: days.whole_days_in(each) >= LEAST_DAYS, default=None)


def _worst_days(query: Query, airport: str, days: Days, period: Period) -> list[WorstDay]:
    asked = {"airport": airport, "worst_first": list(WORST_FIRST), **period._asdict()}
    hours = list(map(ReviewedHour._make, query(statement("reviews/reviewing/hours"), **asked)))
    capacities = quoted_capacities(query, airport)

    def by_date(amounts: Any, is_wanted: Any) -> dict[date, float]:
        chosen = is_wanted & days.within(period)
        return dict(zip(days.dates[chosen].astype(date), amounts[chosen].tolist(), strict=True))

    minutes = np.sum([np.zeros(len(days.dates)), *(each.total for each in days.additional_times.values())], axis=0)
    if delays := by_date(minutes, days.bearing_on(named.COST)):
        return most_delayed(delays, hours, capacities)
    peaks = by_date(days.peaks, days.is_counted_whole)
    return with_lowest_peaks(peaks, by_date(days.movements, days.is_counted_whole), hours, capacities) if peaks else []


def _doubts(query: Query, airport: str, period: Period) -> Iterator[str]:
    for row in query(statement("reviews/reviewing/doubts"), airport=airport, **period._asdict()):
        yield row.message + f". The table data_warnings has {row.cases - 1:,} more like it" * (row.cases > 1)


def _on_the_data(query: Query, airport: str, values: dict[named.Indicator, float]) -> Iterator[str]:
    if named.PEAK_THROUGHPUT in values:
        yield from (caveat.without_its_curve for caveat in airport_caveats(query, airport))
    for row in query(statement("reviews/reviewing/caveats"), airport=airport):
        if named.INDICATORS[row.indicator] in values:
            yield from map(str, caveats_from_text(row.caveat))
