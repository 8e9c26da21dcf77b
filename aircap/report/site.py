"""Write the report's pages. Each is replaced whole."""

import json
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
import polars as pl
import vl_convert
from markupsafe import Markup

from aircap.charts.chart import THEME, Chart, label, layer, number
from aircap.charts.curves import AirportCharts
from aircap.charts.plans import plan_charts
from aircap.home.files import signature
from aircap.steps.summary import summarise
from aircap.store.code_version import RELEASE
from aircap.store.database import Database
from aircap.store.published import open_published
from aircap.store.working import Store

REPORT_STEP = "report"
WINDOWS_DRAWN = (15, 60)  # the others are in the tables, and `aircap plot` draws them


def report_is_current(store: Store) -> bool:
    return store.built(REPORT_STEP).get("site") == _fingerprint(store)


def write_report(store: Store) -> list[Path]:
    """The pages, with the overview first."""
    folder, written = store.home.report, list[Path]()
    with open_published(store.home) as database:
        airports, scenarios = database.frame("report/airports"), database.frame("report/scenarios")
        total = airports.height + scenarios.height + 2
        for name, text in _pages(database, airports, scenarios):
            store.progress("Writing the report", len(written), total)
            written.append(folder / name)
            written[-1].parent.mkdir(parents=True, exist_ok=True)
            draft = written[-1].with_name(".draft")
            draft.write_text(text, encoding="utf-8")
            draft.replace(written[-1])
    for old in {*folder.glob("airports/*.html"), *folder.glob("scenarios/*.html")} - set(written):
        old.unlink()
    store.record({REPORT_STEP: {"site": _fingerprint(store)}})
    store.progress("Writing the report", total, total)
    return [path for path in reversed(written) if path.suffix == ".html"]


def _fingerprint(store: Store) -> str:
    return f"{signature(store.home.published)} {signature(store.home.report / 'index.html')}"


def _pages(database: Database, airports: pl.DataFrame, scenarios: pl.DataFrame) -> Iterator[tuple[str, str]]:
    yield "vega.js", vl_convert.javascript_bundle(None)  # type: ignore[arg-type]
    for row in airports.to_dicts():
        yield f"airports/{row['airport']}.html", _airport_page(database, row)
    for row in scenarios.to_dicts():
        views = {"plan": plan_charts(database, row["scenario"])}
        figures = scenarios.filter(scenario=row["scenario"]).drop("scenario", "scenario_id", "warnings")
        plan = database.frame("report/plan", scenario=row["scenario"])
        yield (
            f"scenarios/{row['scenario_id']}.html",
            _page(
                "scenario",
                views,
                row=row,
                figures=figures,
                plan=plan,
                comparisons=database.frame("report/comparisons", scenario=row["scenario"]),
            ),
        )
    coverage = Chart(_coverage_spec(), "Data coverage", "", {"months": database.frame("report/coverage")})
    tables = {"airports": airports, "scenarios": scenarios, "files": database.frame("report/files")}
    yield (
        "index.html",
        _page("index", {"coverage": [coverage] if airports.height else []}, summary=summarise(database), **tables),
    )


def _airport_page(database: Database, row: Mapping[str, Any]) -> str:
    charts = AirportCharts(database, row["airport"])
    tables = {
        name: database.frame(f"report/{name}", airport=row["airport"])
        for name in ("verdicts", "peak_rates", "outside_rates", "corrections")
    }
    tables["replays"] = database.frame("report/replays", airports=[row["airport"]])
    verdicts = tables["verdicts"]
    drawn = verdicts.filter(pl.col("minutes").is_in(WINDOWS_DRAWN) | (pl.col("minutes") == pl.col("minutes").min()))
    views = {curve_id: [charts.curve(curve_id), *charts.comparisons(curve_id)] for curve_id in drawn["curve_id"]}
    return _page("airport", views, row=row, drawn=drawn, **tables)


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
