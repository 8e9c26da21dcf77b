"""An airport's capacity profile: the answer first, then the evidence, then the method."""

import polars as pl

from aircap.named_rows import rows_of
from aircap.names.groups import ALL
from aircap.report.briefing import Briefing, airport_names, practical_rows, read, with_headings
from aircap.report.charts import traffic
from aircap.report.charts.airfields import airfield_chart
from aircap.report.charts.chart import conditions_label
from aircap.report.charts.curves import AirportCharts
from aircap.report.charts.declaration import limits_charts, wait_chart
from aircap.report.charts.delays import growth_chart, saturation_chart, taxi_chart
from aircap.report.declaration import declaration_grounds, declaration_sentences, hour_rows, limit_rows
from aircap.report.layout import only, page
from aircap.report.opening import Headline
from aircap.sql import statement
from aircap.store.database import Database

LEAST_MAIN_PERCENT = 5  # of the traffic, for a configuration to be shown unfolded
_TABLES = ("verdicts", "spacing_curves", "spacings", "peak_rates", "outside_rates", "corrections", "taxi", "scenarios")


def profile(database: Database, airport: str, *, stands_alone: bool = False) -> str:
    briefing, tables = Briefing.of(database, airport), {name: read(database, airport, name) for name in _TABLES}
    hourly, headline, practical = briefing.hourly, briefing.headline, briefing.practical
    airfields = database.frame(statement("report/pages/airfields")).filter(airport=airport)
    charts, views = AirportCharts(database, airport), _views(tables["verdicts"], hourly)
    drawn = views.head(1) if stands_alone else views
    declaration = briefing.declaration
    declared_totals = hourly.filter(configuration=ALL)["declared_totals"].explode().drop_nulls().to_list()
    places = {
        "curve": {
            curve_id: [charts.curve(curve_id, with_levels=False), *charts.by_weather(curve_id)]
            for curve_id in drawn["curve_id"]
        },
        "method": {curve_id: charts.by_window_and_month(curve_id) for curve_id in drawn["curve_id"]},
        "day": only(traffic.typical_day(database, airport, _capacities(headline))),
        "calendar": only(traffic.calendar(database, airport)),
        "delay": only(
            growth_chart(
                "The wait as traffic grows", {on_basis.name: on_basis.capacity for on_basis in practical.values()}
            )
            if practical
            else None,
            airfield_chart(database, "What if", airfields["airfield_id"].to_list()) if airfields.height else None,
        ),
        "limits": only(limits_charts(declaration)[0] if declaration else None),
        "declaration": only(wait_chart(declaration, declared_totals) if declaration else None),
        "taxi": only(taxi_chart(database, airport), saturation_chart(database, airport)),
    }
    is_main = (pl.col("percent_of_traffic") >= LEAST_MAIN_PERCENT) | (pl.col("configuration") == ALL)
    groups = hourly.with_columns(is_main=is_main.fill_null(value=False))
    return page(
        "airport",
        places,
        stands_alone=stands_alone,
        name=airport_names(database)[airport],
        briefing=briefing,
        main=with_headings(groups.filter("is_main")),
        rare=with_headings(groups.filter(~pl.col("is_main"))),
        views=drawn.to_dicts(),
        practical=practical_rows(practical),
        limit_minutes=next((on_basis.capacity.limit_minutes for on_basis in practical.values()), None),
        declaration=declaration
        and {
            "sentences": declaration_sentences(declaration),
            "grounds": list(declaration_grounds(declaration)),
            "highest": pl.DataFrame(limit_rows(limit.to_dict() for limit in declaration.limits[:2])),
            "hours": pl.DataFrame(hour_rows(declaration)),
        },
        has_review=airport in airport_names(database, "reviews"),
        airfields=airfields,
        replays=database.frame(statement("report/pages/replays"), airports=[airport]),
        **tables,
    )


def _views(verdicts: pl.DataFrame, hourly: pl.DataFrame) -> pl.DataFrame:
    """The curves that the reader can choose, in the order of the main table, and each with its `label`."""
    places = hourly.select("configuration", "weather").with_row_index("place")
    views = verdicts.join(places, ["configuration", "weather"], "left", maintain_order="left")
    views = views.sort("place", "minutes", descending=[False, True], nulls_last=True, maintain_order=True)
    labels = [
        f"{conditions_label(view.configuration, view.weather)}, {view.minutes} minutes" for view in rows_of(views)
    ]
    return views.with_columns(label=pl.Series(labels, dtype=pl.String))


def _capacities(headline: Headline | None) -> dict[str, int]:
    """By their names in a legend."""
    if headline is None:
        return {}
    lines = {"all weather": headline.pooled}
    if headline.weathers:
        lines["bad weather"], lines["good weather"] = reversed(headline.weathers)
    return {f"{name}: {hourly.figure}": hourly.total for name, hourly in lines.items()}
