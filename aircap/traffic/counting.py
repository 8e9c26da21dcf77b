"""Movements become counts, by take-off and landing time."""

from datetime import timedelta

import polars as pl

from aircap.curves.group import UNKNOWN
from aircap.traffic.coverage import DIRECTIONS, SLOT, covered_slots
from aircap.traffic.duplicates import is_repeat
from aircap.traffic.runways import infer_configurations

LEAST_SCHEDULED_SHARE = 0.8  # with fewer scheduled times than this, their counts would mislead

_SLOT = ("airport", "slot_start")


def count_movements(movements: pl.DataFrame, outage: timedelta) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The counts of every covered slot, and the movements left out, each with its `reason`.

    Of overlapping files, a present one beats a missing one, then whole traffic beats partial, then the path that
    sorts last wins.
    """
    order = {"missing": False, "partial": False, "file": True, "line": False, "direction": False}
    movements = movements.sort(list(order), descending=list(order.values()))
    slots = covered_slots(movements, outage)
    movements = movements.with_columns(slot_start=pl.col("time").dt.truncate(SLOT), repeat=is_repeat(movements))
    source = pl.when(direction="arrival").then("arrival").otherwise("departure")
    movements = movements.join(slots, on=_SLOT, how="left").with_columns(
        reason=pl.when(source.is_null())
        .then(pl.lit("one direction only"))
        .when(pl.col("repeat") | (source != pl.col("layout")))
        .then(pl.lit("duplicate"))
    )
    counted = movements.filter(pl.col("reason").is_null())
    tallies = {f"{direction}s": (pl.col("direction") == direction).sum() for direction in DIRECTIONS}
    actual = counted.group_by(_SLOT).agg(pl.col("file").max(), **tallies)
    timetabled = counted.filter(pl.col("scheduled").is_not_null().mean().over("airport") >= LEAST_SCHEDULED_SHARE)
    scheduled = timetabled.group_by("airport", slot_start=pl.col("scheduled").dt.truncate(SLOT)).agg(
        **{f"scheduled_{name}": tally for name, tally in tallies.items()}
    )
    partial = movements.filter("partial")["layout"].unique().to_list()
    has_schedule = pl.col("airport").is_in(scheduled["airport"].unique().to_list())
    counts = (
        slots.join(actual, on=_SLOT, how="left")
        .join(scheduled, on=_SLOT, how="left")
        .sort(_SLOT)
        .with_columns(
            pl.col(*tallies).fill_null(0),
            *(pl.when(has_schedule).then(pl.col(f"scheduled_{name}").fill_null(0)) for name in tallies),
            pl.col("file").forward_fill().backward_fill().over("airport"),
            partial=pl.any_horizontal(pl.col(*DIRECTIONS).is_in(partial)),
        )
    )
    return _with_configurations(counts, counted), movements.drop_nulls("reason")


def _with_configurations(counts: pl.DataFrame, counted: pl.DataFrame) -> pl.DataFrame:
    configurations = pl.repeat(UNKNOWN, counts.height, eager=True)
    for (airport,), used in counted.drop_nulls("runway").partition_by("airport", as_dict=True).items():
        at = (counts["airport"] == airport).arg_true()
        configurations.scatter(at, infer_configurations(counts["slot_start"][at], used))
    return counts.with_columns(configuration=configurations)
