"""Additional time in taxi-out, in the terminal area and in taxi-in, and the queue for the runway that it implies.

EUROCONTROL gives a stand and runway a reference only with about 100 flights, and leaves out the others' flights: 29% of
a month's departures at Changi. The queue needs every flight's ready time, so here they take their runway's reference.
"""

from datetime import date
from typing import NamedTuple

import polars as pl

from aircap.names.caveats import Caveat, CaveatKind, Caveats

MOST_MINUTES = 120  # EUROCONTROL's limit. A longer time, or none at all, is taken for a bad timestamp
LEAST_FOR_A_PLACE = 10  # flights between a place and a runway, for the two to have a reference of their own
MONTHS_REMEMBERED = 12
MOST_SHARE_WITHOUT_A_PLACE = 0.25  # of the measured flights, before the figures carry a caveat
SECTOR_DEGREES = 30


class Phase(NamedTuple):
    """A part of a flight that begins or ends on the runway. The three in the middle are columns of a flight list."""

    direction: str
    start: str
    end: str
    place: str  # at its other end
    without_places: CaveatKind


TAXI_OUT = Phase("departure", "off_block", "time", "stand", CaveatKind.WITHOUT_STANDS)
TERMINAL = Phase("arrival", "entry_time", "time", "entry_point", CaveatKind.WITHOUT_ENTRY_POINTS)
TAXI_IN = Phase("arrival", "time", "in_block", "stand", CaveatKind.ARRIVALS_WITHOUT_STANDS)


def with_entry_sectors(flights: pl.DataFrame) -> pl.DataFrame:
    """Where a flight has a bearing and no entry point, its sector stands for one."""
    sector = pl.format("sector {}", pl.col("entry_bearing") // SECTOR_DEGREES)
    return flights.with_columns(pl.coalesce("entry_point", sector))


def with_additional_time(flights: pl.DataFrame, phase: Phase, percentile: float) -> pl.DataFrame:
    """The phase's flights, each with its `minutes` of additional time, and when it was `ready` to end the phase.

    A `month`'s references are of the year that ends with it, so later months change nothing. A flight with no good
    time has no minutes, and is ready as it moves. Months with none at all are left out.
    `by_place` is true where the reference is that of the flight's own place and runway.
    """
    taken = (pl.col(phase.end) - pl.col(phase.start)).dt.total_seconds() / 60
    flights = flights.filter("has_runway_time", direction=phase.direction).with_columns(
        taken=pl.when(taken.is_between(0, MOST_MINUTES, "right")).then(taken)
    )
    unimpeded, route = pl.col("taken").quantile(percentile / 100, "linear"), (phase.place, "runway")
    has_own = (pl.col("taken").count().over(route) >= LEAST_FOR_A_PLACE) & pl.col(phase.place).is_not_null()
    reference = pl.when(has_own).then(unimpeded.over(route)).otherwise(unimpeded.over("runway"))
    measures = {"minutes": pl.col("taken") - reference, "by_place": has_own & pl.col("runway").is_not_null()}
    months = [
        flights.filter(in_the_year_to(month)).with_columns(**measures).filter(month=month)
        for month in flights.drop_nulls("taken")["month"].unique().sort()
    ]
    measured = pl.concat(months) if months else flights.clear().with_columns(**measures)
    undelayed = pl.col(phase.end) - pl.duration(seconds=(60 * pl.col("minutes")).round())
    return measured.with_columns(ready=pl.coalesce(undelayed, "time"))


def in_the_year_to(month: date) -> pl.Expr:
    """Of rows whose `month` is a first day."""
    return pl.col("month").is_between(pl.lit(month).dt.offset_by(f"-{MONTHS_REMEMBERED}mo"), month, "right")


def queue_slots(flights: pl.DataFrame) -> pl.DataFrame:
    """Every quarter-hour of the days that have any of those flights, whose phase ends on the runway.

    Each has the flights that became `ready`, those of them that were `measured` and measured `by_place`, and their
    additional `minutes` in all; the flights that were `served`; and the `queue` at its start.
    """
    ready = flights.group_by(slot_start=pl.col("ready").dt.truncate("15m")).agg(
        pl.col("minutes").sum(),
        ready=pl.len(),
        measured=pl.col("minutes").count(),
        by_place=pl.col("minutes").filter("by_place").count(),
    )
    served = flights.group_by(slot_start=pl.col("time").dt.truncate("15m")).agg(served=pl.len())
    days = pl.concat([ready["slot_start"], served["slot_start"]]).dt.truncate("1d").unique().to_frame("day")
    slots = days.select(slot_start=pl.datetime_ranges("day", pl.col("day").dt.offset_by("1d"), "15m", closed="left"))
    slots = slots.explode("slot_start").join(ready, "slot_start", "left").join(served, "slot_start", "left")
    slots = slots.fill_null(0).sort("slot_start").cast({pl.UInt32: pl.Int64})
    return slots.with_columns(queue=(pl.col("ready") - pl.col("served")).cum_sum().shift(fill_value=0).clip(0))


def caveats_on(tallies: pl.DataFrame, phase: Phase) -> Caveats:
    """From the flights that were `measured`, and measured `by_place`."""
    is_rough = tallies.select(pl.sum("by_place") < (1 - MOST_SHARE_WITHOUT_A_PLACE) * pl.sum("measured")).item()
    return (Caveat(phase.without_places),) if is_rough else ()
