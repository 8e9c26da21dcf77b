"""A scenario: its demand against the curve (the paper's Fig. 6), its rates and queues, and its alternatives."""

import numpy as np
import polars as pl

from aircap.charts.chart import BLACK, BLUE, GREEN, GREY, ORANGE, Chart, Spec, label, layer, number, outlined, plane
from aircap.curves.curve import CapacityCurve
from aircap.sql import statement
from aircap.store.database import Database

_SLOT = {"field": "slot", "type": "ordinal", "title": "Slot", "axis": {"labelOverlap": True, "labelAngle": 0}}
_PLANS = {"domain": ["plan", "constant", "greedy", "demand"]}


def plan_charts(database: Database, scenario: str) -> list[Chart]:
    """The first shows the plan through time."""
    series, points, alternatives, limits = (
        database.frame(statement(f"charts/{name}"), scenario=scenario)
        for name in ("plan", "plan_points", "alternatives", "limits")
    )
    timed = "time" if series["time"].null_count() == 0 else "slot"
    charts = [
        Chart(
            _in_use_spec() if kind == "configuration" else _parts_spec(str(kind)),
            scenario,
            f"By {kind}",
            {"parts": rows},
        )
        for (kind,), rows in database.frame(statement("charts/parts"), scenario=scenario)
        .partition_by("kind", as_dict=True)
        .items()
    ]
    charts.append(
        Chart(
            _through_time(timed, series["plan"].unique().to_list()),
            scenario,
            "Flights served and waiting",
            {"series": series},
        )
    )
    if limits.height:
        curves = pl.concat(
            pl.DataFrame(_curve(rows).vertices, ["arrivals", "departures"], orient="row").with_columns(
                name=pl.lit(name)
            )
            for (name,), rows in limits.partition_by("name", as_dict=True).items()
        )
        data = {"points": points, "lines": outlined(curves, "name")}
        charts.append(Chart(_demand_spec(), "Demand against capacity", scenario, data))
    if alternatives.height > 1:
        subtitle = "No plan beats these on both queues"
        charts.append(Chart(_alternatives_spec(), "Alternatives", subtitle, {"plans": alternatives}))
    return charts


def _curve(constraints: pl.DataFrame) -> CapacityCurve:
    rows = constraints["per_arrival", "per_departure", "bound"].rows()
    arrivals = np.arange(min(bound for _, d, bound in rows if not d) + 1)
    return CapacityCurve.over(arrivals, np.min([(bound - a * arrivals) // d for a, d, bound in rows if d], axis=0))


def _through_time(x: str, drawn: list[str]) -> Spec:
    legend = {"orient": "top", "values": [name for name in _PLANS["domain"] if name in drawn]}
    clock = {"labelExpr": "split(datum.label, ' ')[1]"} if x == "time" else {}
    lines = layer(
        "series",
        {"type": "line", "interpolate": "step", "point": {"size": 12}},
        "slot plan measure flights",
        x={"field": x, "type": "ordinal", "title": "Slot", "axis": {"labelOverlap": True, "labelAngle": 0, **clock}},
        y=number("flights", "Flights", axis={"tickMinStep": 1}),
        color=label("plan", scale=_PLANS | {"range": [BLUE, ORANGE, GREEN, GREY]}, legend=legend),
        strokeDash=label("plan", scale=_PLANS | {"range": [[1, 0], [6, 3], [2, 2], [1, 0]]}, legend=legend),
        strokeWidth={"condition": {"test": "datum.plan == 'plan'", "value": 3}, "value": 1.3},
    )
    return _by_measure(lines)


def _by_measure(lines: Spec) -> Spec:
    order = ["Arrivals released", "Waiting in the air", "Arrivals", "Departures", "Arrival queue", "Departure queue"]
    return {
        "data": lines.pop("data"),
        "facet": label("measure", sort=order, header={"labelFontSize": 12, "labelFontWeight": "bold"}),
        "columns": 2,
        "spec": {"width": 430, "height": 170, **lines},
        "resolve": {"axis": {"x": "independent", "y": "independent"}},
    }


def _parts_spec(kind: str) -> Spec:
    series = label("part", kind.capitalize(), legend={"orient": "top", "columns": 5})
    line = {"type": "line", "interpolate": "step", "point": {"size": 14}, "opacity": 0.85}
    return _by_measure(
        layer(
            "parts",
            line,
            "part slot measure flights",
            x=_SLOT,
            y=number("flights", "Flights"),
            color=series,
            strokeDash=series,
        )
    )


def _in_use_spec() -> Spec:
    bars = layer(
        "parts",
        {"type": "rect"},
        "part slot",
        x=_SLOT,
        y=label("part", "In use"),
        color=label("part", legend=None),
    )
    return {"width": 800, "height": {"step": 36}, **bars}


def _demand_spec() -> Spec:
    axes, kinds = plane("in 15 minutes"), {"domain": ["demand", "served"]}
    marks = {
        "fill": label("kind", scale=kinds | {"range": [BLACK, ORANGE]}),
        "shape": label("kind", scale=kinds | {"range": ["circle", "diamond"]}),
    }
    curves = layer("lines", {"type": "line"}, "name", **axes, order={"field": "order"}, stroke=label("name", "Curve"))
    point = {"type": "point", "filled": True, "size": 70, "opacity": 0.9}
    return {
        "width": 340,
        "height": 320,
        "layer": [curves, layer("points", point, "kind slot arrivals departures", **axes, **marks)],
    }


def _alternatives_spec() -> Spec:
    axes = {
        "x": number("total_arrival_queue", "Total arrival queue (flight-slots)", scale={"zero": False}),
        "y": number("total_departure_queue", "Total departure queue (flight-slots)", scale={"zero": False}),
    }
    kinds = {"domain": ["alternative", "the plan"]}
    marks = {
        "color": label("kind", scale=kinds),
        "shape": label("kind", scale=kinds | {"range": ["circle", "diamond"]}),
    }
    tips = "alternative total_arrival_queue total_departure_queue cost"
    point = {"type": "point", "filled": True, "opacity": 1}
    marks["size"] = {"condition": {"test": "datum.kind == 'the plan'", "value": 260}, "value": 45}
    return {"width": 340, "height": 320} | layer("plans", point, tips, **axes, **marks)
