"""The conditions that an airport's past days brought."""

from typing import NamedTuple

import polars as pl

from aircap.arrays import Integers
from aircap.delay.queues.expected import SLOTS_A_DAY
from aircap.names.groups import UNKNOWN, Conditions
from aircap.names.slots import SLOT_MINUTES

_QUARTER = (pl.col("local_start").dt.hour().cast(pl.Int32) * 60 + pl.col("local_start").dt.minute()) // SLOT_MINUTES


class PastDays(NamedTuple):
    conditions: list[Conditions]  # those that occur
    codes: Integers  # for each day and slot, the index of its conditions


def in_quarter_hours(slots: pl.DataFrame) -> pl.DataFrame:
    """An hour's count is spread evenly."""
    pieces = pl.col("slot_minutes") // SLOT_MINUTES
    counts = pl.col("arrivals", "departures", "scheduled_arrivals", "scheduled_departures")
    return (
        slots.with_columns(counts / pieces, piece=pl.int_ranges(pieces))
        .explode("piece")
        .with_columns(pl.col("local_start") + pl.duration(minutes=SLOT_MINUTES * pl.col("piece")))
    )


def past_days(quarters: pl.DataFrame) -> PastDays:
    """Each keeps its weather slot by slot, and its busiest configuration all day, since a night's is no limit."""
    quarters = quarters.with_columns(day=pl.col("local_start").dt.date(), quarter=_QUARTER)
    busiest = (
        quarters.group_by("day", "configuration")
        .agg(flights=(pl.col("arrivals") + pl.col("departures")).sum())
        .sort("flights", "configuration")
        .unique("day", keep="last")
    )
    whole_days = (
        busiest.join(pl.DataFrame({"quarter": pl.int_range(SLOTS_A_DAY, dtype=pl.Int32, eager=True)}), how="cross")
        .join(
            quarters.unique(["day", "quarter"], keep="first")["day", "quarter", "weather"], ["day", "quarter"], "left"
        )
        .sort("day", "quarter")
        .select("configuration", pl.col("weather").fill_null(UNKNOWN))
    )
    conditions = whole_days.unique(maintain_order=True)
    codes = whole_days.join(conditions.with_row_index(), conditions.columns, maintain_order="left")["index"]
    return PastDays(conditions.rows(), codes.to_numpy().reshape(-1, SLOTS_A_DAY))
