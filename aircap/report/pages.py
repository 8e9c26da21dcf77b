"""The report's other pages: the overview, and those of a plan, a coordinated schedule and an airfield."""

import json
from collections.abc import Mapping, Sequence
from datetime import timedelta
from typing import Any

import polars as pl

from aircap.capacity.airfields.layout import RunwayPair
from aircap.capacity.airfields.record import BesideRecord
from aircap.capacity.spacing.streams import streams_named_in
from aircap.delay import SCATTERED, on_the_arrivals, on_the_rates
from aircap.named_rows import rows_of
from aircap.names.caveats import caveats_from_text
from aircap.names.plurals import counted
from aircap.plans.scenarios.coordination import CoordinatedSeries, LimitWindow
from aircap.plans.scenarios.timing import OLD_FORECAST_HOURS, PASSED, forecast_age
from aircap.report.advice import advice
from aircap.report.briefing import airport_names
from aircap.report.charts import traffic
from aircap.report.charts.airfields import airfield_chart
from aircap.report.charts.chart import conditions_label
from aircap.report.charts.coordination import calendar_charts, rolling_charts
from aircap.report.charts.plans import part_charts, plan_charts
from aircap.report.coordination import airline_rows, breach_table, coordination_sentences, move_rows, rules_of
from aircap.report.declaration import limit_rows
from aircap.report.layout import only, page
from aircap.report.reviews import league_table
from aircap.report.runway_diagram import runway_diagram
from aircap.report.summary import summarise
from aircap.sql import statement
from aircap.store.database import Database

MOST_FLIGHTS_UNFOLDED = 40  # of those that are not held


def overview(database: Database, airfields: pl.DataFrame, scenarios: pl.DataFrame, coordinations: pl.DataFrame) -> str:
    airports = database.frame(statement("report/pages/airports"))
    names, summary = airport_names(database), summarise(database)
    of_airports = [caveats_from_text(text) for text in airports["caveat"]]
    marks = {each: f"note {n}" for n, each in enumerate(dict.fromkeys(str(c) for cs in of_airports for c in cs), 1)}
    marked = [", ".join(marks[str(caveat)] for caveat in caveats) or None for caveats in of_airports]
    compared = airports.select("airport", "basis", total="total an hour", record="record an hour").drop_nulls("total")
    places = {
        "comparison": only(traffic.comparison(compared) if compared.height > 1 else None),
        "coverage": only(traffic.coverage(database) if airports.height else None),
    }
    named = [code if names[code] == code else f"{code} · {names[code]}" for code in airports["airport"]]
    return page(
        "index",
        places,
        refusals=summary.refusals,
        warnings=[_by_its_note(warning, marks) for warning in summary.warnings],
        airports=airports.with_columns(
            code="airport", airport=pl.Series(named, dtype=pl.String), caveat=pl.Series(marked, dtype=pl.String)
        ),
        caveats=marks,
        league=league_table(database),
        airfields=airfields,
        scenarios=scenarios,
        coordinations=coordinations,
        files=database.frame(statement("report/pages/files")),
    )


def _by_its_note(warning: str, marks: Mapping[str, str]) -> str:
    """A caveat is said once on the page."""
    for caveat, mark in marks.items():
        warning = warning.replace(caveat, f"see {mark}")
    return warning


def scenario_page(database: Database, scenario: str) -> str:
    def read(name: str) -> pl.DataFrame:
        return database.frame(statement(f"report/{name}"), scenario=scenario)

    summary = read("pages/summary").row(0, named=True)
    slots, parts, comparisons = read("charts/plan"), read("charts/parts"), read("pages/comparisons")
    curves = [
        f"{row.airport}: {conditions_label(row.configuration, row.weather)}"
        for row in rows_of(read("pages/curves_planned_on"))
    ]
    flights, hours = read("pages/flights"), read("pages/hours")
    issued, as_of = summary["forecast_issued"], summary["as_of"]
    return page(
        "scenario",
        {
            "parts": only(*part_charts(database, scenario) if parts.height else ()),
            "plan": only(*plan_charts(database, scenario)),
        },
        summary=summary,
        length=counted(slots.height, "slot"),
        days=" to ".join(dict.fromkeys(filter(None, read("pages/days").row(0)))),
        curves=curves,
        sentences=list(advice(summary, slots, parts, comparisons, flights, is_by_the_hour=hours.height > 1)),
        forecast_age=issued and forecast_age(issued, as_of),
        lapses=_lapses(summary),
        profiles=_profiles_of(database, [summary["airport"], *read("pages/curves_planned_on")["airport"]]),
        hours=hours,
        passed=PASSED,
        old_hours=OLD_FORECAST_HOURS,
        comparisons=comparisons.select(
            pl.col("name").alias("way of planning"),
            pl.col("cost").round(1),
            pl.col("minutes").alias("minutes of waiting"),
            pl.col("gain_percent").round(1).alias("the plan saves, %"),
        ),
        waits=read("pages/waits"),
        on_the_rates=on_the_rates(calibrated=summary["calibrated"], arrivals_calibrated=summary["arrivals_calibrated"]),
        scattered=SCATTERED.get(summary["punctuality"]),
        plan=read("pages/plan"),
        most_unfolded=0 if hours.height > 1 else MOST_FLIGHTS_UNFOLDED,
        held=flights.filter("held").drop("held"),
        others=flights.filter(~pl.col("held")).drop("held"),
        parts=read("pages/parts") if parts.height else parts,
    )


def coordination_page(database: Database, scenario: str) -> str:
    summary = database.frame("FROM coordinations WHERE scenario = $scenario", scenario=scenario).row(0, named=True)
    summary |= {name: json.loads(summary[name]) for name in ("limits", "by_priority")}
    windows = coordination_windows(database, scenario)
    series = [
        CoordinatedSeries(**row._asdict())
        for row in database.rows(statement("report/pages/coordinated_series"), scenario=scenario)
    ]
    over_caption, over = breach_table(windows, "scheduled")
    still_over_caption, still_over = breach_table(windows, "proposed")
    return page(
        "coordination",
        {"calendar": only(*calendar_charts(windows)), "rolling": only(*rolling_charts(windows))},
        summary=summary,
        lapses=_lapses(summary),
        profiles=_profiles_of(database, [summary["airport"]]),
        span=" to ".join(summary[end].replace("T", " ")[:16] for end in ("start_time", "end_time")),
        sentences=coordination_sentences(summary, series),
        scattered=SCATTERED.get(summary["punctuality"]),
        on_the_arrivals=on_the_arrivals(arrivals_calibrated=summary["arrivals_calibrated"]),
        rules=rules_of(summary),
        limits=pl.DataFrame(limit_rows(summary["limits"]), infer_schema_length=None),
        over=pl.DataFrame(over),
        over_caption=over_caption,
        still_over=pl.DataFrame(still_over),
        still_over_caption=still_over_caption,
        airlines=pl.DataFrame(airline_rows(series)),
        moves=pl.DataFrame(move_rows(series), infer_schema_length=None),
    )


def coordination_windows(database: Database, scenario: str) -> list[LimitWindow]:
    """There are none unless it is coordinated."""
    windows = database.frame(statement("report/pages/coordination_windows"), scenario=scenario)
    return list(map(LimitWindow._make, windows.select(LimitWindow._fields).iter_rows()))


def airfield_page(database: Database, summary: pl.DataFrame) -> str:
    row = summary.row(0, named=True)
    details = database.frame(statement("report/pages/airfield"), id=row["airfield_id"]).row(0, named=True)
    record, best = row["airport's record"], details["visual_total_an_hour"] or details["total_an_hour"]
    pairs = [RunwayPair(**pair) for pair in json.loads(details["pairs"])]
    return page(
        "airfield",
        {"curves": only(airfield_chart(database, "Capacity curves", [row["airfield_id"]]))},
        row=row,
        details=details,
        profiles=_profiles_of(database, [row["airport"]]),
        beside=BesideRecord(best, record) if record else None,
        other_beside=BesideRecord(details["other_total"], record) if record and details["other_total"] else None,
        diagram=runway_diagram(streams_named_in(row["runways"]), pairs),
        pairs=pairs,
        figures=summary.drop("airfield", "airfield_id", "notes"),
    )


def _profiles_of(database: Database, airports: Sequence[str | None]) -> list[str]:
    """Those that have one."""
    return database.column("SELECT airport FROM airports WHERE airport IN $codes ORDER BY 1", codes=[*airports, ""])


def _lapses(summary: Mapping[str, Any]) -> list[tuple[str, str]]:
    """Each thing that time will do to a page that is current, with its instant."""
    if not (until := summary["current_until"]):
        return []
    issued = summary["forecast_issued"]
    instants = {
        "the date has changed": summary["date_moves_on"],
        f"its forecast has become over {OLD_FORECAST_HOURS} hours old": issued
        and issued + timedelta(hours=OLD_FORECAST_HOURS),
        "its last slot has ended": summary["ends"],
    }
    return [(instant.isoformat(), what) for what, instant in instants.items() if instant and instant >= until]
