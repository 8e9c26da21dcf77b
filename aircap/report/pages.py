"""The report's pages, as HTML."""

import json
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import jinja2
import polars as pl
from markupsafe import Markup

from aircap.charts.airfields import airfield_chart
from aircap.charts.chart import THEME, Chart, label, layer, number
from aircap.charts.curves import AirportCharts
from aircap.charts.plans import plan_charts
from aircap.sql import statement
from aircap.steps.summary import summarise
from aircap.store.code_version import RELEASE
from aircap.store.database import Database

WINDOWS_DRAWN = (15, 60)  # the others are in the tables, and `aircap plot` draws them


def overview(database: Database, airports: pl.DataFrame, airfields: pl.DataFrame, scenarios: pl.DataFrame) -> str:
    coverage = Chart(_coverage_spec(), "Data coverage", "", {"months": database.frame(statement("report/coverage"))})
    return _page(
        "index",
        {"coverage": [coverage] if airports.height else []},
        summary=summarise(database),
        airports=airports,
        airfields=airfields,
        scenarios=scenarios,
        files=database.frame(statement("report/files")),
    )


def scenario_page(database: Database, summary: pl.DataFrame) -> str:
    row = summary.row(0, named=True)
    return _page(
        "scenario",
        {"plan": plan_charts(database, row["scenario"])},
        row=row,
        figures=summary.drop("scenario", "scenario_id", "warnings"),
        plan=database.frame(statement("report/plan"), scenario=row["scenario"]),
        comparisons=database.frame(statement("report/comparisons"), scenario=row["scenario"]),
    )


def airfield_page(database: Database, summary: pl.DataFrame) -> str:
    row = summary.row(0, named=True)
    chart = airfield_chart(database, row["airfield"], [row["airfield_id"]])
    return _page("airfield", {"curves": [chart]}, row=row, figures=summary.drop("airfield", "airfield_id", "notes"))


def airport_page(database: Database, row: Mapping[str, Any]) -> str:
    charts = AirportCharts(database, row["airport"])
    tables = {
        name: database.frame(statement(f"report/{name}"), airport=row["airport"])
        for name in ("verdicts", "spacing_curves", "spacings", "peak_rates", "outside_rates", "corrections")
    }
    tables["replays"] = database.frame(statement("report/replays"), airports=[row["airport"]])
    verdicts = tables["verdicts"]
    drawn = verdicts.filter(pl.col("minutes").is_in(WINDOWS_DRAWN) | (pl.col("minutes") == pl.col("minutes").min()))
    views = {curve_id: [charts.curve(curve_id), *charts.comparisons(curve_id)] for curve_id in drawn["curve_id"]}
    airfields = database.frame(statement("report/airfields")).filter(airport=row["airport"])
    if airfields.height:
        what_if = airfield_chart(database, "What if", airfields["airfield_id"].to_list())
        views = {name: [*own, what_if] for name, own in views.items()} or {"what if": [what_if]}
    return _page("airport", views, row=row, drawn=drawn, airfields=airfields, **tables)


def _page(template: str, views: Mapping[str, Sequence[Chart]], **values: Any) -> str:
    """Data goes in by column and each specification once, which keeps a ten-year airport's page small."""
    specs = {id(chart.spec): chart.spec for charts in views.values() for chart in charts}
    numbers = {key: index for index, key in enumerate(specs)}
    packed = {
        name: [
            {
                "spec": numbers[id(chart.spec)],
                "title": {"text": chart.title, "subtitle": chart.subtitle},
                "data": {key: frame.to_dict(as_series=False) for key, frame in chart.data.items()},
            }
            for chart in charts
        ]
        for name, charts in views.items()
    }
    data = json.dumps({"theme": THEME, "specs": list(specs.values()), "views": packed}, separators=(",", ":"))
    safe = Markup(data.replace("<", "\\u003c"))  # so that no text can end the script element
    return _templates().get_template(f"{template}.html").render(charts=safe, version=RELEASE, **values)


@cache
def _templates() -> jinja2.Environment:
    loader = jinja2.PackageLoader("aircap.report")
    return jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)


def _coverage_spec() -> dict[str, Any]:
    cells = layer(
        "months",
        {"type": "rect", "stroke": "white", "strokeWidth": 0.5},
        "airport month percent",
        x={"field": "month", "type": "ordinal", "title": "Month with any data", "axis": {"labelOverlap": True}},
        y=label("airport", "Airport"),
        color=number("percent", "% of month known", scale={"domain": [0, 100], "scheme": "blues"}),
    )
    return {"width": 900, "height": {"step": 14}, **cells}
