"""The report's other pages: the overview, and those of a plan, a coordinated schedule and an airfield."""

import json

import polars as pl

from aircap.capacity.airfields.layout import RunwayPair
from aircap.capacity.airfields.record import BesideRecord
from aircap.capacity.spacing.streams import streams_named_in
from aircap.delay import ARRIVALS_UNCHECKED, SCATTERED
from aircap.names.plurals import counted
from aircap.plans.scenarios.coordination import CoordinatedFlight, LimitWindow
from aircap.plans.scenarios.timing import OLD_FORECAST_HOURS, PASSED
from aircap.report import scheduling
from aircap.report.advice import advice, at_worst, overload
from aircap.report.briefing import airport_names
from aircap.report.charts import traffic
from aircap.report.charts.airfields import airfield_chart
from aircap.report.charts.chart import conditions_in_words
from aircap.report.charts.plans import part_charts, plan_charts
from aircap.report.charts.scheduling import rolling_charts
from aircap.report.layout import only, page
from aircap.report.runway_diagram import runway_diagram
from aircap.report.summary import summarise
from aircap.sql import statement
from aircap.store.database import Database

MOST_FLIGHTS_UNFOLDED = 40  # of those that are not held


def overview(database: Database, airfields: pl.DataFrame, scenarios: pl.DataFrame, coordinations: pl.DataFrame) -> str:
    airports = database.frame(statement("report/pages/airports"))
    names, caveats = airport_names(database), airports["caveat"].drop_nulls().unique(maintain_order=True).to_list()
    marks = {caveat: f"note {number}" for number, caveat in enumerate(caveats, 1)}
    compared = airports.select("airport", "basis", total="total an hour", record="record an hour").drop_nulls("total")
    places = {
        "comparison": only(traffic.comparison(compared) if compared.height > 1 else None),
        "coverage": only(traffic.coverage(database) if airports.height else None),
    }
    named = [code if names[code] == code else f"{code} · {names[code]}" for code in airports["airport"]]
    return page(
        "index",
        places,
        summary=summarise(database),
        airports=airports.with_columns(
            code="airport", airport=pl.Series(named, dtype=pl.String), caveat=pl.col("caveat").replace(marks)
        ),
        caveats=marks,
        airfields=airfields,
        scenarios=scenarios,
        coordinations=coordinations,
        files=database.frame(statement("report/pages/files")),
    )


def scenario_page(database: Database, scenario: str) -> str:
    def read(name: str) -> pl.DataFrame:
        return database.frame(statement(f"report/{name}"), scenario=scenario)

    summary = read("pages/summary").row(0, named=True)
    slots, parts, comparisons = read("charts/plan"), read("charts/parts"), read("pages/comparisons")
    curves = [
        f"{place}: {conditions_in_words(*conditions)}" for place, *conditions in read("pages/curves_planned_on").rows()
    ]
    flights, hours = read("pages/flights"), read("pages/hours")
    sentences = list(advice(summary, slots, parts, comparisons, flights))
    if hours.height > 1:
        sentences[:0] = overload(read("pages/over_capacity").rows())
    sentences += at_worst(summary, differs=hours["worst forecast"].count() > 0)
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
        sentences=sentences,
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
        arrivals_unchecked=ARRIVALS_UNCHECKED,
        scattered=SCATTERED.get(summary["punctuality"]),
        plan=read("pages/plan"),
        most_unfolded=MOST_FLIGHTS_UNFOLDED,
        held=flights.filter("held").drop("held"),
        others=flights.filter(~pl.col("held")).drop("held"),
        parts=read("pages/parts") if parts.height else parts,
    )


def coordination_page(database: Database, scenario: str) -> str:
    summary = database.frame("FROM coordinations WHERE scenario = $scenario", scenario=scenario).row(0, named=True)
    windows = coordination_windows(database, scenario)
    flights = [
        CoordinatedFlight(**row._asdict())
        for row in database.rows(statement("report/pages/coordinated_flights"), scenario=scenario)
    ]
    start, end = windows[0].start_time, windows[-1].end_time
    return page(
        "coordination",
        {"rolling": only(*rolling_charts(windows))},
        summary=summary,
        span=" to ".join(time.replace("T", " ")[:16] for time in (start, end)),
        sentences=scheduling.coordination_sentences(summary, len(flights)),
        scattered=SCATTERED.get(summary["punctuality"]),
        arrivals_unchecked=ARRIVALS_UNCHECKED,
        rules=scheduling.rules_of(summary),
        limits=pl.DataFrame(scheduling.limit_rows(json.loads(summary["limits"]))),
        over=pl.DataFrame(scheduling.breach_rows(windows, "scheduled")),
        still_over=pl.DataFrame(scheduling.breach_rows(windows, "proposed")),
        moves=pl.DataFrame(scheduling.move_rows(flights, start)),
    )


def coordination_windows(database: Database, scenario: str) -> list[LimitWindow]:
    """There are none unless it is coordinated."""
    return [
        LimitWindow(**row._asdict())
        for row in database.rows(statement("report/pages/coordination_windows"), scenario=scenario)
    ]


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
        beside=BesideRecord(best, record) if record else None,
        other_beside=BesideRecord(details["other_total"], record) if record and details["other_total"] else None,
        diagram=runway_diagram(streams_named_in(row["runways"]), pairs),
        pairs=pairs,
        figures=summary.drop("airfield", "airfield_id", "notes"),
    )
