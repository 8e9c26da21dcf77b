"""Movements become counts, by take-off and landing time."""

from datetime import timedelta
from typing import NamedTuple

import polars as pl

from aircap.names.groups import UNKNOWN
from aircap.traffic.counting.coverage import DIRECTIONS, SLOT, covered_hours, covered_slots
from aircap.traffic.counting.duplicates import with_repeats_marked
from aircap.traffic.counting.overlaps import settle_overlaps
from aircap.traffic.counting.runways import infer_configurations

LEAST_SCHEDULED_SHARE = 0.8  # with fewer scheduled times than this, their counts would mislead

_SLOT = ("airport", "slot_start")
_TALLIES = {f"{direction}s": (pl.col("direction") == direction).sum() for direction in DIRECTIONS}


class Counted(NamedTuple):
    counts: pl.DataFrame  # of every covered slot
    movements: pl.DataFrame  # those in the counts
    left_out: pl.DataFrame  # the other rows, each with its `reason`
    overlaps: pl.DataFrame  # the rows in hours that a preferred list covers


def count_movements(listed: pl.DataFrame, outage: timedelta) -> Counted:
    """Of overlapping files, a present one beats a missing one, then whole traffic beats partial, then runway times
    beat other times, then minutes beat whole hours, then the path that sorts last wins.
    """
    order = {
        "file_is_gone": False,
        "partial": False,
        "other_times": False,
        "is_hourly": False,
        "file": True,
        "part": True,
        "line": False,
        "direction": False,
    }
    listed = listed.with_columns(is_hourly=pl.col("to_the_hour").any().over("list"))
    listed, overlaps = settle_overlaps(listed.sort(list(order), descending=list(order.values())), outage)
    slots = covered_slots(listed.filter(pl.col("reason").is_null()), outage)
    listed = with_repeats_marked(listed).with_columns(slot_start=pl.col("time").dt.truncate(SLOT))
    source = pl.when(direction="arrival").then("arrival").otherwise("departure")
    listed = listed.join(slots, on=_SLOT, how="left").with_columns(
        reason=pl.when(pl.col("reason").is_not_null())
        .then("reason")
        .when(source.is_null())
        .then(pl.lit("one direction only"))
        .when(source != pl.col("layout"))
        .then(pl.lit("duplicate"))
    )
    counted = listed.filter(pl.col("reason").is_null())
    actual = counted.group_by(_SLOT).agg(pl.col("file").max(), **_TALLIES)
    partial = listed.filter("partial")["layout"].unique().to_list()
    counts = (
        slots.join(actual, on=_SLOT, how="left")
        .sort(_SLOT)
        .with_columns(
            pl.col(*_TALLIES).fill_null(0),
            pl.col("file").forward_fill().backward_fill().over("airport"),
            partial=pl.any_horizontal(pl.col(*DIRECTIONS).is_in(partial)),
        )
    )
    return Counted(_with_configurations(counts, counted), counted, listed.drop_nulls("reason"), overlaps)


def with_scheduled_counts(counts: pl.DataFrame, counted: pl.DataFrame) -> pl.DataFrame:
    """They are unknown, not zero, for a direction and local day whose movements mostly have no scheduled time."""
    counts = counts.with_columns(day=pl.col("local_start").dt.date())
    counted = counted.select(*_SLOT, "direction", "scheduled")
    by_day = (
        counted.join(counts.select(*_SLOT, "day"), on=_SLOT)
        .group_by("airport", "day")
        .agg(
            pl.col("scheduled").filter(direction=direction).is_not_null().mean().alias(f"{direction}_share")
            for direction in DIRECTIONS
        )
    )
    due = counted.drop_nulls("scheduled").group_by("airport", slot_start=pl.col("scheduled").dt.truncate(SLOT))
    counts = counts.join(by_day, on=("airport", "day"), how="left", maintain_order="left").join(
        due.agg(**{f"scheduled_{name}": tally for name, tally in _TALLIES.items()}),
        on=_SLOT,
        how="left",
        maintain_order="left",
    )
    for direction in DIRECTIONS:
        share = (
            pl.col(f"{direction}_share").forward_fill().backward_fill().over("airport")
        )  # a day may have no such movement
        counts = counts.with_columns(
            pl.when(share >= LEAST_SCHEDULED_SHARE).then(pl.col(f"scheduled_{direction}s").fill_null(0))
        )
    return counts


def with_hours_added_up(counts: pl.DataFrame, counted: pl.DataFrame, outage: timedelta) -> pl.DataFrame:
    """Add `slot_minutes`. Where a list gives only each flight's hour, the four quarters become that hour."""
    counts = counts.with_columns(slot_minutes=15)
    if not counted["to_the_hour"].any():
        return counts
    hours = covered_hours(counted.filter("to_the_hour"), outage).sort("hour_start")
    counts = counts.sort("slot_start").join_asof(
        hours, left_on="slot_start", right_on="hour_start", by="airport", tolerance=3 * SLOT, check_sortedness=False
    )
    sums = (*_TALLIES, "scheduled_arrivals", "scheduled_departures")
    hourly = (
        counts.drop_nulls("hour_start")
        .with_columns(
            local_start=pl.col("local_start") - (pl.col("slot_start") - pl.col("hour_start")),
            slot_start="hour_start",
            slot_minutes=60,
        )
        .group_by(_SLOT)
        .agg(
            pl.exclude(*sums, "partial").first(),
            pl.col("partial").any(),
            *(pl.when(pl.col(name).null_count() == 0).then(pl.col(name).sum()) for name in sums),
        )
    )
    return pl.concat([counts.filter(pl.col("hour_start").is_null()), hourly], how="diagonal_relaxed").sort(_SLOT)


def _with_configurations(counts: pl.DataFrame, counted: pl.DataFrame) -> pl.DataFrame:
    configurations = pl.repeat(UNKNOWN, counts.height, eager=True)
    for (airport,), used in counted.drop_nulls("runway").partition_by("airport", as_dict=True).items():
        at = (counts["airport"] == airport).arg_true()
        configurations.scatter(at, infer_configurations(counts["slot_start"][at], used))
    return counts.with_columns(configuration=configurations)
