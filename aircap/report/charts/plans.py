"""A scenario: its rates and queues through time, its demand against the curve (the paper's Fig. 6), and its parts."""

import numpy as np
import polars as pl

from aircap.capacity.curves.curve import CapacityCurve
from aircap.named_rows import rows_of
from aircap.report.charts.chart import (
    AMBER,
    BLACK,
    BLUE,
    DASHED,
    DOTTED,
    GREEN,
    GREY,
    HEIGHT,
    ORANGE,
    PINK,
    SKY,
    SOLID,
    Chart,
    Spec,
    conditions_label,
    in_a_grid,
    label,
    layer,
    number,
    outlines,
    plane,
    styled_lines,
)
from aircap.sql import statement
from aircap.store.database import Database

_LINES = {
    "demand": (GREY, SOLID),
    "the plan": (BLUE, SOLID),
    "constant rates": (ORANGE, DASHED),
    "slot by slot": (GREEN, DOTTED),
}
_BASELINES = {"constant": "constant rates", "greedy": "slot by slot"}
_SERVED, _WAITING = "Flights in 15 minutes", "Flights waiting"
_MEASURES = {  # each column's title and unit
    "released": ("Arrivals released", _SERVED),
    "air_queue": ("Arrivals waiting in the air", _WAITING),
    "arrivals": ("Arrivals served", _SERVED),
    "departures": ("Departures served", _SERVED),
    "arrival_queue": ("Arrival queue", _WAITING),
    "departure_queue": ("Departure queue", _WAITING),
}


def through_time(slots: pl.DataFrame, baselines: pl.DataFrame) -> list[Chart]:
    """Rates and queues, each on an axis of its own. The rows are as in allocations and baseline_allocations."""
    figures = ("slot", "arrivals", "departures", "arrival_queue", "departure_queue")
    lines = [
        slots.select("slot", arrivals="arrival_demand", departures="departure_demand", line=pl.lit("demand")),
        baselines.select(*figures, line=pl.col("baseline").replace(_BASELINES)),
        slots.select(*figures, line=pl.lit("the plan")),
    ]
    rows, charts = pl.concat(lines, how="diagonal_relaxed"), []
    for measure in figures[1:]:
        # A baseline's rates would hide the plan's, and its queues show the difference.
        shown = ("demand", "the plan") if _MEASURES[measure][1] == _SERVED else ("the plan", *_BASELINES.values())
        drawn = rows.filter(pl.col("line").is_in(shown))
        styles = {name: _LINES[name] for name in shown if name in drawn["line"]}
        width = {"condition": {"test": "datum.line == 'the plan'", "value": 2.2}, "value": 1.4}
        charts.append(_steps(measure, measure, drawn, slots["time"], **styled_lines("line", styles), strokeWidth=width))
    return charts


def plan_picture(database: Database, scenario: str) -> Chart:
    """Of its parts, if it has any."""
    slots, baselines = _read(database, scenario, "plan", "baselines")
    charts = part_charts(database, scenario) or through_time(slots, baselines)
    return charts[0] if len(charts) == 1 else in_a_grid(charts, scenario, charts[0].subtitle)


def plan_charts(database: Database, scenario: str) -> list[Chart]:
    slots, baselines, alternatives, limits = _read(database, scenario, "plan", "baselines", "alternatives", "limits")
    charts = through_time(slots, baselines)
    if limits.height:
        charts.append(_against_capacity(slots, limits))
    if alternatives.height > 1:
        subtitle = "No plan beats these on both queues. A flight-slot is one flight waiting for 15 minutes"
        charts.append(Chart(_alternatives_spec(), "Alternatives", subtitle, {"plans": alternatives}))
    return charts


def part_charts(database: Database, scenario: str) -> list[Chart]:
    slots, parts = _read(database, scenario, "plan", "parts")
    charts = []
    for (kind,), rows in parts.rename({"part": "line"}).partition_by("kind", as_dict=True).items():
        if kind == "configuration":
            data = {"in_use": rows.select("slot", "line", end=pl.col("slot") + 1)}
            spans = {"x": clock_axis(slots["time"]), "x2": {"field": "end"}, "y": label("line")}
            bars = layer("in_use", {"type": "bar"}, "line slot", **spans, color=label("line", legend=None))
            charts.append(
                Chart(
                    {"height": 30 * rows["line"].n_unique(), **bars}, "In use", "By configuration", data, is_wide=True
                )
            )
            continue
        for measure in (name for name in _MEASURES if rows[name].sum()):
            lines = {"color": label("line"), "strokeDash": label("line")}
            chart = _steps(f"{kind}_{measure}", measure, rows, slots["time"], **lines)
            charts.append(chart._replace(subtitle=f"By {kind}"))
    return charts


def _read(database: Database, scenario: str, *names: str) -> list[pl.DataFrame]:
    return [database.frame(statement(f"report/charts/{name}"), scenario=scenario) for name in names]


def _steps(name: str, measure: str, rows: pl.DataFrame, times: pl.Series, **styles: Spec) -> Chart:
    """Each value holds through its slot, so each line gets one more point, at the last slot's end."""
    title, unit = _MEASURES[measure]
    values = rows.select("slot", "line", flights=measure)
    ends = values.filter(pl.col("slot") == times.len()).with_columns(pl.col("slot") + 1)
    y = number("flights", unit, axis={"tickMinStep": 1})
    lines = layer(
        name, {"type": "line", "interpolate": "step-after"}, "line flights", x=clock_axis(times), y=y, **styles
    )
    return Chart({"height": 170, **lines}, title, "", {name: pl.concat([values, ends])})


def clock_axis(times: pl.Series) -> Spec:
    """The slots' axis, labelled with their times of day if they have any."""
    most_labels = 4 if times.str.contains(" ").any() else 6  # those with dates are longer
    step = next(step for step in (1, 2, 4, 8, 16, 24, 48, 96, 192, 288, 480) if most_labels * step >= times.len())
    slots = list(range(1, times.len() + 1, step))
    axis: Spec = {"values": slots, "format": "d", "labelFlush": False}
    if not times.has_nulls():
        axis["labelExpr"] = f"{times.gather_every(step).to_list()}[(datum.value - 1) / {step}]"
    title = "Slot of 15 minutes" if times.has_nulls() else "Local time"
    return number("slot", title, scale={"domain": [1, times.len() + 1], "nice": False}, axis=axis)


def _against_capacity(slots: pl.DataFrame, limits: pl.DataFrame) -> Chart:
    stretches = limits.group_by("slot", "configuration", "weather", maintain_order=True)
    curves = {
        conditions_label(configuration, weather) if weather else f"from slot {slot}": _curve(rows).vertices
        for (slot, configuration, weather), rows in stretches
    }
    demand = slots.select("slot", arrivals="arrival_demand", departures="departure_demand", kind=pl.lit("demand"))
    points = pl.concat([demand, slots.select("slot", "arrivals", "departures", kind=pl.lit("served"))])
    axes, kinds = plane("in 15 minutes"), {"domain": ["demand", "served"]}
    marks = {
        "fill": label("kind", scale=kinds | {"range": [GREY, BLUE]}),
        "shape": label("kind", scale=kinds | {"range": ["circle", "diamond"]}),
    }
    colour = label(
        "name", scale={"range": [BLACK, ORANGE, GREEN, PINK, AMBER, SKY]}, legend={"columns": 1, "labelLimit": 280}
    )
    layers = [
        layer("lines", {"type": "line"}, "name", **axes, order={"field": "order"}, stroke=colour),
        layer(
            "points", {"type": "point", "filled": True, "size": 55}, "kind slot arrivals departures", **axes, **marks
        ),
    ]
    data = {"points": points, "lines": outlines(curves)}
    subtitle = "Each mark is a slot. Demand beyond the capacity curve has to wait"
    return Chart({"height": HEIGHT, "layer": layers}, "Demand against capacity", subtitle, data)


def _curve(constraints: pl.DataFrame) -> CapacityCurve:
    lines = rows_of(constraints)
    arrivals = np.arange(min(line.bound for line in lines if not line.per_departure) + 1)
    under = [(line.bound - line.per_arrival * arrivals) // line.per_departure for line in lines if line.per_departure]
    return CapacityCurve.over(arrivals, np.min(under, axis=0))


def _alternatives_spec() -> Spec:
    axes = {
        "x": number("total_arrival_queue", "Total arrival queue, flight-slots", scale={"zero": False}),
        "y": number("total_departure_queue", "Total departure queue, flight-slots", scale={"zero": False}),
    }
    kinds = {"domain": ["alternative", "the plan"]}
    marks = {
        "color": label("kind", scale=kinds | {"range": [GREY, BLUE]}),
        "shape": label("kind", scale=kinds | {"range": ["circle", "diamond"]}),
        "size": {"condition": {"test": "datum.kind == 'the plan'", "value": 260}, "value": 45},
    }
    tips = "alternative total_arrival_queue total_departure_queue cost"
    return {"height": HEIGHT} | layer("plans", {"type": "point", "filled": True, "opacity": 1}, tips, **axes, **marks)
