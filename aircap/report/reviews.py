"""A review's page, and the overview's league table."""

import polars as pl

from aircap.report.briefing import airport_names
from aircap.report.charts.trends import trend_charts
from aircap.report.layout import only, page
from aircap.report.review_rows import FIGURES, INTERVALS, indicator_rows, worst_day_rows
from aircap.reviews.figures import indicators as named
from aircap.reviews.review import Review
from aircap.reviews.reviewing import review_of
from aircap.sql import statement
from aircap.store.database import Database

LEAGUE = {
    named.MOVEMENTS: "movements a day",
    named.PEAK_THROUGHPUT: "peak throughput, an hour",
    named.PEAK_LOAD: "peak load index, %",
    named.ARRIVAL_PUNCTUALITY: "arrivals punctual, %",
    named.DEPARTURE_PUNCTUALITY: "departures punctual, %",
    named.TAXI_OUT_TIME: "additional taxi-out, minutes",
    named.TAXI_IN_TIME: "additional taxi-in, minutes",
    named.TERMINAL_TIME: "additional terminal time, minutes",
}


def review_page(database: Database, review: Review, *, stands_alone: bool = False) -> str:
    names, trends = airport_names(database, "reviews"), trend_charts(database, review)
    return page(
        "review",
        {"trends": only(*trends)},
        has_trends=bool(trends),
        stands_alone=stands_alone,
        name=names[review.airport],
        profiles=[review.airport] if review.airport in airport_names(database) else [],
        review=review,
        indicators=pl.DataFrame(indicator_rows(review), infer_schema_length=None),
        figures=FIGURES,
        intervals=INTERVALS,
        worst_days=pl.DataFrame(worst_day_rows(review)),
    )


def latest_review_page(database: Database, airport: str) -> str:
    return review_page(database, review_of(database, airport))


def league_table(database: Database) -> pl.DataFrame:
    """Each airport in the month of its review, the busiest first. A load index on a lower bound ranks nothing."""
    rows = database.frame(statement("report/pages/league"))
    wide = rows.group_by("code", "airport", "month", "whole days", maintain_order=True).agg(
        pl.col("value").filter(indicator=indicator.name).first().alias(heading) for indicator, heading in LEAGUE.items()
    )
    return wide.sort(LEAGUE[named.MOVEMENTS], descending=True, nulls_last=True, maintain_order=True)
