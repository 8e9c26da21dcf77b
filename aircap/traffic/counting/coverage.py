"""The slots that movement files cover. Only there does a slot with no movement mean zero."""

from datetime import timedelta

import polars as pl

SLOT = timedelta(minutes=15)
DIRECTIONS = ("arrival", "departure")


def covered_slots(movements: pl.DataFrame, outage: timedelta) -> pl.DataFrame:
    """The `airport`, `slot_start` and, for each direction, the layout to count from, where both are covered.

    A file covers a direction that it holds for as long as it has any movement, up to a silence of `outage`. A
    direction's coverage reaches to the first and last movement of either, if they are no further off than that.
    Where layouts overlap, the one whose rows come first is used.
    """
    spans = (  # an outage is an hour or more, so none lies inside one of these
        movements.with_row_index("rank")
        .group_by("airport", "layout", "file", "direction", pl.col("time").dt.truncate("1h"))
        .agg(pl.col("rank").min(), start=pl.col("time").min(), end=pl.col("time").max())
    )
    held = spans.select("airport", "file", "direction").unique()
    by_file = _merge(spans, ("airport", "layout", "file"), outage)
    either = _merge(by_file, ("airport",), outage).select("airport", outer_start="start", outer_end="end")
    each = _merge(by_file.join(held, on=("airport", "file")), ("airport", "layout", "direction"), outage)
    each = each.sort("start").join_asof(
        either.sort("outer_start"), left_on="start", right_on="outer_start", by="airport", check_sortedness=False
    )
    # Only the outermost span of a direction is stretched, so one source never pads over another's movements.
    same = ("airport", "direction", "outer_start")
    first = (pl.col("start") == pl.col("start").min().over(same)) & (pl.col("start") - pl.col("outer_start") <= outage)
    last = (pl.col("end") == pl.col("end").max().over(same)) & (pl.col("outer_end") - pl.col("end") <= outage)
    slots = each.sort("rank").select(
        "airport",
        "direction",
        "layout",
        slot_start=pl.datetime_ranges(
            pl.when(first).then("outer_start").otherwise("start").dt.truncate(SLOT),
            pl.when(last).then("outer_end").otherwise("end"),
            SLOT,
        ),
    )
    arrivals, departures = (
        slots.filter(direction=direction)
        .explode("slot_start")
        .unique(("airport", "slot_start"), keep="first")
        .select("airport", "slot_start", pl.col("layout").alias(direction))
        for direction in DIRECTIONS
    )
    return arrivals.join(departures, on=("airport", "slot_start"))


def covered_hours(movements: pl.DataFrame, outage: timedelta) -> pl.DataFrame:
    """The `airport` and `hour_start` of the hours that some movements cover, whose times are whole hours."""
    times = movements.select("airport", start="time", end="time", rank=0).unique()
    spans = _merge(times, ("airport",), outage)
    return spans.select("airport", hour_start=pl.datetime_ranges("start", "end", "1h")).explode("hour_start")


def _merge(spans: pl.DataFrame, by: tuple[str, ...], outage: timedelta) -> pl.DataFrame:
    """Join the spans of each group that overlap or lie within `outage` of each other."""
    reach = pl.col("end").cum_max().shift().over(by)
    return (
        spans.sort(*by, "start")
        .with_columns(run=(pl.col("start") - reach > outage).fill_null(True).cum_sum())
        .group_by("run", maintain_order=True)
        .agg(pl.col(*by).first(), pl.col("rank", "start").min(), pl.col("end").max())
        .drop("run")
    )
