"""Additional taxi-out time, and the departure queue that it implies.

EUROCONTROL gives a stand and runway a reference only with about 100 flights, and leaves out the others' flights: 29% of
a month's at Changi. The queue needs every flight's ready time, so here they take their runway's reference.
"""

from datetime import date

import polars as pl

from aircap.names.caveats import Caveat, CaveatKind, Caveats

MOST_TAXI_MINUTES = 120  # EUROCONTROL's limit. A longer time, or none at all, is taken for a bad timestamp
REFERENCE_PERCENTILE = 10
LEAST_FOR_A_STAND = 10  # flights from a stand to a runway, for the two to have a reference of their own
MONTHS_REMEMBERED = 12
MOST_SHARE_WITHOUT_A_STAND = 0.25  # of the measured flights, before the figures carry a caveat


def with_readiness(departures: pl.DataFrame) -> pl.DataFrame:
    """Adds `minutes` of additional time, and `ready`, to rows of `time`, `off_block`, `stand`, `runway` and `month`.

    A month's references are of the year that ends with it, so later months change nothing. A flight with no good
    off-block time has no minutes, and is ready as it leaves. Months with none at all are left out.
    `by_stand` is true where the reference is that of the flight's own stand and runway.
    """
    taxi = (pl.col("time") - pl.col("off_block")).dt.total_seconds() / 60
    departures = departures.with_columns(taxi=pl.when(taxi.is_between(0, MOST_TAXI_MINUTES, "right")).then(taxi))
    unimpeded, place = pl.col("taxi").quantile(REFERENCE_PERCENTILE / 100, "linear"), ("stand", "runway")
    has_own = (pl.col("taxi").count().over(place) >= LEAST_FOR_A_STAND) & pl.col("stand").is_not_null()
    reference = pl.when(has_own).then(unimpeded.over(place)).otherwise(unimpeded.over("runway"))
    measures = {"minutes": pl.col("taxi") - reference, "by_stand": has_own & pl.col("runway").is_not_null()}
    months = [
        departures.filter(in_the_year_to(month)).with_columns(**measures).filter(month=month)
        for month in departures.drop_nulls("taxi")["month"].unique().sort()
    ]
    measured = pl.concat(months) if months else departures.clear().with_columns(**measures)
    return measured.with_columns(
        ready=pl.col("time") - pl.duration(seconds=(60 * pl.col("minutes").fill_null(0)).round())
    )


def in_the_year_to(month: date) -> pl.Expr:
    """Of rows whose `month` is a first day."""
    return pl.col("month").is_between(pl.lit(month).dt.offset_by(f"-{MONTHS_REMEMBERED}mo"), month, "right")


def departure_slots(departures: pl.DataFrame) -> pl.DataFrame:
    """Every quarter-hour of the hours and days that have any of those departures.

    Each has the flights that became `ready`, those of them that were `measured` and measured `by_stand`, and their
    additional `minutes` in all; the `departures` that left; and the `queue` at its start.
    """
    ready = departures.group_by(slot_start=pl.col("ready").dt.truncate("15m")).agg(
        pl.col("minutes").sum(),
        ready=pl.len(),
        measured=pl.col("minutes").count(),
        by_stand=pl.col("minutes").filter("by_stand").count(),
    )
    left = departures.group_by(slot_start=pl.col("time").dt.truncate("15m")).agg(departures=pl.len())
    days = pl.concat([ready["slot_start"], left["slot_start"]]).dt.truncate("1d").unique().to_frame("day")
    slots = days.select(slot_start=pl.datetime_ranges("day", pl.col("day").dt.offset_by("1d"), "15m", closed="left"))
    slots = slots.explode("slot_start").join(ready, "slot_start", "left").join(left, "slot_start", "left")
    slots = slots.fill_null(0).sort("slot_start").cast({pl.UInt32: pl.Int64})
    return slots.with_columns(queue=(pl.col("ready") - pl.col("departures")).cum_sum().shift(fill_value=0).clip(0))


def caveats_on(slots: pl.DataFrame) -> Caveats:
    """On the additional time in those `departure_slots`."""
    is_rough = slots.select(pl.sum("by_stand") < (1 - MOST_SHARE_WITHOUT_A_STAND) * pl.sum("measured")).item()
    return (Caveat(CaveatKind.WITHOUT_STANDS),) if is_rough else ()
