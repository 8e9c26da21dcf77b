"""A declaration against the wait, and a coordinated schedule's rolling demand against its limits."""

from collections.abc import Collection, Sequence

import polars as pl

from aircap.capacity.quoting.bases import AT_LEAST
from aircap.delay.queues.declaration import Declaration, level_at
from aircap.names.slots import SLOT_MINUTES
from aircap.plans.coordination.schedule import STEP_MINUTES
from aircap.plans.scenarios.coordination import LimitWindow
from aircap.report.charts.chart import (
    BLACK,
    BLUE,
    DASHED,
    DOTTED,
    GREEN,
    GREY,
    HEIGHT,
    ORANGE,
    SOLID,
    Chart,
    in_a_grid,
    in_window,
    layer,
    number,
    styled_lines,
)
from aircap.report.charts.plans import clock_axis
from aircap.report.scheduling import spans_days, time_in_words

SHORTEST_WAIT_MINUTES, LONGEST_WAIT_MINUTES = 2, 10  # the limits that airports use
STEPS_A_SLOT = SLOT_MINUTES // STEP_MINUTES


def declaration_chart(declaration: Declaration, declared_totals: Collection[int] = ()) -> Chart:
    """Beside it are today's busiest hours, and the hourly totals that the airport has declared."""
    limit = declaration.limit_minutes
    first, last = min(limit, SHORTEST_WAIT_MINUTES), max(limit, LONGEST_WAIT_MINUTES)
    waits = [
        first,
        *(each.mean_wait_minutes for each in declaration.levels if first < each.mean_wait_minutes < last),
        last,
    ]
    ours = f"could declare{', at least' * (declaration.basis == AT_LEAST)}"
    rows = [(ours, ours, wait, level_at(declaration.levels, wait).total) for wait in waits]
    is_scheduled = declaration.most_scheduled_an_hour is not None
    usual = f"busiest hour {'scheduled' if is_scheduled else 'flown'}, median day"
    styles = {
        ours: (BLUE, SOLID),
        usual: (GREY, DASHED),
        "busiest hour scheduled, any day": (ORANGE, DOTTED),
        "declared rates": (GREEN, DASHED),
    }
    beside = [[declaration.usual_busiest_hour], filter(None, [declaration.most_scheduled_an_hour]), declared_totals]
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
    return Chart({"height": HEIGHT, "layer": layers}, "The limit against the wait", subtitle, data)


def rolling_charts(windows: Sequence[LimitWindow]) -> list[Chart]:
    """One for each number of each limit."""
    rows, charts = pl.DataFrame(windows, LimitWindow._fields, orient="row"), []
    has_days = spans_days(rows["start_time"])
    styles = {"as scheduled": (GREY, SOLID), "as proposed": (BLUE, SOLID), "limit": (BLACK, DASHED)}
    for (minutes, counted), of_limit in rows.partition_by("minutes", "counted", as_dict=True).items():
        times = [time_in_words(time, with_day=has_days) for time in of_limit["start_time"][::STEPS_A_SLOT]]
        lines = of_limit.select(
            pl.col("start_time").alias("from"),
            slot=1 + pl.col("step") / STEPS_A_SLOT,
            **dict(zip(styles, map(pl.col, ("scheduled", "proposed", "most_flights")), strict=True)),
        ).unpivot(list(styles), index=["from", "slot"], variable_name="line", value_name="flights")
        title, name = (
            f"{'Movements' if counted == 'total' else counted.capitalize()} {in_window(minutes)}",
            f"{counted}_{minutes}",
        )
        spec = layer(
            name,
            {"type": "line", "interpolate": "step-after", "strokeWidth": 1.3},
            "line from flights",
            x=clock_axis(pl.Series(times)) | {"title": "Local time at the window's start"},
            y=number("flights", "Flights", axis={"tickMinStep": 1}),
            **styled_lines("line", styles),
        )
        charts.append(Chart({"height": 170, **spec}, title, "", {name: lines}, is_wide=True))
    return charts


def coordination_picture(scenario: str, windows: Sequence[LimitWindow]) -> Chart:
    return in_a_grid(rolling_charts(windows), scenario, "Rolling demand, before and after retiming")
