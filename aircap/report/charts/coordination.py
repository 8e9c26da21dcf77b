"""A coordinated schedule against its limits: the days that are over them, and its rolling demand."""

from collections.abc import Sequence

import polars as pl

from aircap.names.slots import DAY_STEPS, SLOT_STEPS
from aircap.plans.scenarios.coordination import LimitWindow
from aircap.report.charts.chart import (
    BLACK,
    BLUE,
    DASHED,
    GREY,
    SOLID,
    Chart,
    in_a_grid,
    in_window,
    label,
    layer,
    number,
    styled_lines,
)
from aircap.report.charts.plans import clock_axis
from aircap.report.coordination import spans_days, time_in_words

MOST_STEPS_DRAWN = 2 * DAY_STEPS  # of a longer schedule, only the day that is furthest over is drawn
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def _with_days(windows: Sequence[LimitWindow]) -> pl.DataFrame:
    """A `day` is null where there are no dates."""
    rows = pl.DataFrame(dict(zip(LimitWindow._fields, zip(*windows, strict=True), strict=True)))
    return rows.with_columns(day=pl.col("start_time").str.head(10).str.to_date("%F", strict=False))


def calendar_charts(windows: Sequence[LimitWindow]) -> list[Chart]:
    """For a schedule of several days: as it is, and as proposed if that is still over the limits."""
    if not spans_days(window.start_time for window in windows):
        return []
    over = {name: (pl.col(name) - pl.col("most_flights")).max().clip(0) for name in ("scheduled", "proposed")}
    days = _with_days(windows).group_by("day").agg(**over).sort("day")
    charts = [_calendar(days, "scheduled", "The days that are over the limits, as scheduled")]
    if days["proposed"].sum():
        charts.append(_calendar(days, "proposed", "The days that are still over them, as proposed"))
    return charts


def _calendar(days: pl.DataFrame, flights: str, title: str) -> Chart:
    cells = days.select(
        date=pl.col("day").dt.to_string("%a %-d %b %Y"),
        week=pl.col("day").dt.truncate("1w").dt.to_string("%-d %b"),
        weekday=pl.col("day").dt.to_string("%a"),
        flights_over=flights,
    )
    plain = {"domain": False, "ticks": False}
    place = {
        "x": label(
            "week", "Week beginning", axis=plain | {"labelAngle": 0, "labelOverlap": "greedy", "labelSeparation": 8}
        ),
        "y": label("weekday", scale={"domain": WEEKDAYS}, axis=plain),
    }
    most = max(int(cells["flights_over"].to_numpy().max()), 1)
    shade = number("flights_over", scale={"domain": [0, most], "range": ["#fde3cf", "#f08a3c"]}, legend=None)
    is_over = "datum.flights_over > 0"
    fill = {"condition": {"test": is_over, **shade}, "value": "#eee"}
    layers = [
        layer(flights, {"type": "rect", "stroke": "white"}, "date flights_over", **place, color=fill),
        layer(
            flights,
            {"type": "text", "fontSize": 10},
            **place,
            text={"condition": {"test": is_over, "field": "flights_over"}, "value": ""},
        ),
    ]
    subtitle = (
        f"{(cells['flights_over'] > 0).sum()} of {cells.height} days. Each shows the most flights by which a window "
        "passes its limit"
    )
    return Chart({"height": 140, "layer": layers}, title, subtitle, {flights: cells}, is_wide=True)


def rolling_charts(windows: Sequence[LimitWindow]) -> list[Chart]:
    """One for each length of window and kind of flight that has a limit."""
    rows, subtitle, charts = _with_days(windows), "", []
    if rows["step"].n_unique() > MOST_STEPS_DRAWN and rows["day"].count():
        room = pl.col("most_flights") - pl.col("scheduled")
        day = rows.group_by("day").agg(room.min()).sort("most_flights", "day")["day"][0]
        rows, subtitle = rows.filter(day=day), f"On {day:%A} {day.day} {day:%B %Y}, the fullest against the limits"
    has_days = spans_days(rows["start_time"])
    styles = {"as scheduled": (GREY, SOLID), "as proposed": (BLUE, SOLID), "limit": (BLACK, DASHED)}
    for (minutes, counted), of_limit in rows.partition_by("minutes", "counted", as_dict=True).items():
        # A limit may hold only in some hours, and its lines are broken in the others.
        steps = pl.int_range(of_limit["step"][0], of_limit["step"][-1] + 1, eager=True).to_frame("step")
        every_step = steps.join(of_limit, "step", "left", maintain_order="left")
        times = [
            time_in_words(time, with_day=has_days) if time else "" for time in every_step["start_time"][::SLOT_STEPS]
        ]
        lines = every_step.select(
            pl.col("start_time").alias("from"),
            slot=1 + pl.int_range(pl.len()) / SLOT_STEPS,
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
        charts.append(Chart({"height": 170, **spec}, title, subtitle, {name: lines}, is_wide=True))
    return charts


def coordination_picture(scenario: str, windows: Sequence[LimitWindow]) -> Chart:
    rolling = rolling_charts(windows)
    subtitle = ". ".join(filter(None, ["Rolling demand, before and after retiming", rolling[0].subtitle]))
    return in_a_grid([*calendar_charts(windows), *rolling], scenario, subtitle)
