"""Flight lists counted by take-off and landing time, a month at a time."""

from datetime import timedelta

import polars as pl

from aircap.reading.zones import to_local
from aircap.sql import statement
from aircap.steps.months import margin_for, span_of, with_neighbours
from aircap.steps.source_files import digests_by_month
from aircap.steps.step import Check, Inputs, Step, Tables, rows_digest
from aircap.store.database import Database
from aircap.store.store import Store
from aircap.tables.movements import MovementCounts, UncountedMovements
from aircap.tables.records import Outputs
from aircap.traffic.counting import count_movements, with_scheduled_counts

MOVEMENT_COUNTS = Step(
    name="movement_counts",
    tables=(MovementCounts, UncountedMovements),
    key="month",
    checks=(Check("movements_accounted_for", "Every movement is either counted or listed as left out."),),
)


def lists_by_month(store: Store, outage: timedelta) -> Inputs:
    """An outage or a repeated flight can cross a month's end, so a month depends on its neighbours too."""
    lists = digests_by_month(store, "movements")
    return {month: ([lists.get(near) for near in with_neighbours(month)], outage) for month in lists}


def count_month(database: Database, month: str, *, outage: timedelta) -> Tables:
    (start, end), margin = span_of(month), margin_for(outage)
    listed = database.frame(statement("counts/movements"), start=start - margin, end=end + margin, month=month)
    counts, movements, left_out = count_movements(listed, outage)
    zones = listed.group_by("airport").agg(pl.col("timezone").max())
    counts = counts.join(zones, on="airport", maintain_order="left").drop_nulls("file")
    local = pl.coalesce(to_local(counts, "slot_start", "timezone"), pl.col("slot_start").dt.replace_time_zone(None))
    counts = with_scheduled_counts(counts.with_columns(local_start=local), movements)
    counts = counts.filter(pl.col("slot_start").is_between(start, end, closed="left")).with_columns(month=pl.lit(month))
    counts = MovementCounts.frame(counts)
    digests = {month: counts.select(rows_digest(*counts.columns)).item()} if counts.height else {}
    return {
        MovementCounts: counts,
        UncountedMovements: left_out.filter(month=month),
        Outputs: MOVEMENT_COUNTS.output_rows(month, digests),
    }
