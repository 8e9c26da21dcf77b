"""A declaration: its limits over the busy day, and its highest hour against the wait."""

from collections.abc import Collection

import polars as pl

from aircap.delay.queues.declaration import Declaration
from aircap.names.slots import HOUR_STEPS
from aircap.report.charts.chart import (
    BLUE,
    DASHED,
    GREEN,
    GREY,
    HEIGHT,
    SOLID,
    Chart,
    hour_of_the_day,
    in_a_grid,
    layer,
    number,
    styled_lines,
)

SHORTEST_WAIT_MINUTES, LONGEST_WAIT_MINUTES = 2, 10  # the limits that airports use


def limits_charts(declaration: Declaration) -> list[Chart]:
    """Of all movements, then of arrivals and of departures."""
    rolling, hours, charts = declaration.busy_day.rolling(60), declaration.hours, []
    styles = {"busy day": (GREY, SOLID), "limit": (BLUE, SOLID)}
    for column, counted, title in (
        (2, "total", "Movements"),
        (0, "arrivals", "Arrivals"),
        (1, "departures", "Departures"),
    ):
        rows = [
            *(
                ("busy day", step / HOUR_STEPS, rolling[step % len(rolling), column])
                for step in range(len(rolling) + 1)
            ),
            *(("limit", hour, getattr(hours[min(hour, 23)], counted)) for hour in range(25)),
        ]
        lines = pl.DataFrame(rows, {"line": str, "hour": float, "flights": float}, orient="row")
        spec = layer(
            counted,
            {"type": "line", "interpolate": "step-after"},
            "line flights",
            x=hour_of_the_day("hour", "Local time at which the 60 minutes start"),
            y=number("flights", f"{title} in 60 minutes"),
            **styled_lines("line", styles),
        )
        is_total, data = counted == "total", {counted: lines.with_columns(pl.col("hour", "flights").round(2))}
        subtitle = f"For a mean wait of {declaration.limit_minutes:g} minutes" if is_total else ""
        heading = "The limits over the busy day" if is_total else title
        charts.append(Chart({"height": HEIGHT if is_total else 170} | spec, heading, subtitle, data, is_wide=is_total))
    return charts


def wait_chart(declaration: Declaration, declared_totals: Collection[int] = ()) -> Chart:
    """Beside it are the busy day's fullest hour, and the hourly totals that the airport has declared."""
    limit, levels = declaration.limit_minutes, declaration.levels
    first, last = min(limit, SHORTEST_WAIT_MINUTES), max(limit, LONGEST_WAIT_MINUTES)
    waits = [first, *(each.mean_wait_minutes for each in levels if first < each.mean_wait_minutes < last), last]
    ours = "could declare"
    rows = [(ours, ours, wait, max(each.total for each in levels if each.mean_wait_minutes <= wait)) for wait in waits]
    styles = {ours: (BLUE, SOLID), "the busy day's fullest hour": (GREY, DASHED), "declared rates": (GREEN, DASHED)}
    beside = [[round(declaration.busy_day.busiest_hour)], declared_totals]
    for name, totals in zip(list(styles)[1:], beside, strict=True):
        rows += [(name, f"{name} {total}", wait, total) for total in sorted({*totals}) for wait in (first, last)]
    lines = pl.DataFrame(rows, {"line": str, "one": str, "minutes": float, "movements": int}, orient="row")
    axes = {
        "x": number("minutes", "Limit on the mean wait, minutes", scale={"domain": [first, last], "nice": False}),
        "y": number("movements", "Movements an hour", scale={"zero": False, "padding": 12}, axis={"tickMinStep": 1}),
    }
    marks = styled_lines(
        "line", {name: style for name, style in styles.items() if name in lines["line"]}, columns=1, labelLimit=280
    )
    layers = [
        layer(
            "lines",
            {"type": "line", "interpolate": "step-after"},
            "line movements",
            **axes,
            **marks,
            detail={"field": "one"},
        ),
        layer("declared", {"type": "circle", "size": 90, "opacity": 1, "color": BLUE}, "minutes movements", **axes),
    ]
    data = {"lines": lines, "declared": pl.DataFrame({"minutes": [limit], "movements": [declaration.limits[0].total]})}
    subtitle = f"The dot is the declaration for a mean wait of {limit:g} minutes"
    return Chart({"height": HEIGHT, "layer": layers}, "The highest limit against the wait", subtitle, data)


def declaration_picture(declaration: Declaration) -> Chart:
    of_total, *by_direction = limits_charts(declaration)
    subtitle = f"{declaration.movements:,} movements a day, for a mean wait of {declaration.limit_minutes:g} minutes"
    charts = [of_total, wait_chart(declaration), *by_direction]
    return in_a_grid(charts, f"What {declaration.airport} could declare", subtitle)
