"""Each indicator, month by month."""

from functools import cache

import polars as pl

from aircap.report.charts.chart import BLUE, GREY, ORANGE, Chart, Spec, label, layer, number
from aircap.reviews.figures import indicators as named
from aircap.reviews.review import Review
from aircap.sql import statement
from aircap.store.database import Database

MOST_MONTHS = 25
TREND_HEIGHT = 90
LEAST_SPAN = 0.05  # of the mean, either way, so that a slight change looks slight
REVIEWED, AGAINST, OTHER = "reviewed", "against", "other"
_OWN_TITLES = {named.PEAK: "Three busiest hours"}  # a month's is at its own traffic


def trend_charts(database: Database, review: Review) -> list[Chart]:
    """Up to the end of the later period. An indicator that only one month has gets none."""
    periods = {REVIEWED: review.period, **({AGAINST: review.against} if review.against else {})}
    last = max(period.last for period in periods.values())
    asked = {"airport": review.airport, "last": f"{last:%Y-%m}", "months": MOST_MONTHS}
    months = database.frame(statement("report/charts/trends"), **asked).with_columns(
        period=pl.coalesce(
            *(
                pl.when(pl.col("month").is_between(pl.lit(f"{first:%Y-%m}"), pl.lit(f"{end:%Y-%m}"))).then(pl.lit(name))
                for name, (first, end) in periods.items()
            ),
            pl.lit(OTHER),
        )
    )
    charts = []
    for indicator in (named.INDICATORS[change.indicator] for change in review.indicators):
        if (its_own := months.filter(indicator=indicator.name).drop("indicator")).height > 1:
            span = its_own.select(value=pl.col("value").mean() * pl.Series([1 - LEAST_SPAN, 1 + LEAST_SPAN]))
            title = _OWN_TITLES.get(indicator) or indicator.label[0].upper() + indicator.label[1:]
            charts.append(Chart(_spec(), title, indicator.unit.capitalize(), {"months": its_own, "span": span}))
    return charts


@cache
def _spec() -> Spec:
    month = {"field": "month", "type": "ordinal", "timeUnit": "utcyearmonth", "title": None}
    axis = {"labelAngle": 0, "labelOverlap": True, "labelSeparation": 8, "format": "%b %Y", "ticks": False}
    x, y = (
        month | {"axis": axis},
        number("value", scale={"zero": False, "padding": 6, "nice": False}, axis={"tickCount": 4}),
    )
    colours = {"domain": [REVIEWED, AGAINST, OTHER], "range": [ORANGE, BLUE, GREY]}
    dots = {"type": "circle", "size": 45, "opacity": 1}
    layers = [
        layer("span", {"type": "rule", "opacity": 0}, y=y),
        layer("months", {"type": "line", "color": GREY, "strokeWidth": 1}, x=x, y=y),
        layer("months", dots, "month value", x=x, y=y, color=label("period", scale=colours, legend=None)),
    ]
    return {"height": TREND_HEIGHT, "layer": layers}
