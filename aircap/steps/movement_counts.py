"""Flight lists counted by take-off and landing time, a month at a time."""

from datetime import timedelta

import polars as pl

from aircap.home.settings import Settings
from aircap.reading.zones import to_local
from aircap.sql import statement
from aircap.steps.months import margin_for, span_of, with_neighbours
from aircap.steps.step import Check, Step, Tables, one_by_one
from aircap.store.database import Database
from aircap.store.scope import Scope
from aircap.store.store import Store
from aircap.tables.inputs import FileFindings, SourceFiles
from aircap.tables.movements import MovementCounts, MovementRows, UncountedMovements
from aircap.traffic.counting import count_movements, with_scheduled_counts


def months_with_movements(store: Store, settings: Settings) -> dict[str, timedelta]:
    months = store.column("SELECT DISTINCT month FROM working.file_months WHERE kind = 'movements'")
    return dict.fromkeys(months, settings.inputs.outage)


def count_month(database: Database, month: str, outage: timedelta) -> Tables:
    (start, end), margin = span_of(month), margin_for(outage)
    listed = database.frame(statement("counts/movements"), start=start - margin, end=end + margin, month=month)
    counts, movements, left_out = count_movements(listed, outage)
    zones = listed.group_by("airport").agg(pl.col("timezone").max())
    counts = counts.join(zones, on="airport", maintain_order="left").drop_nulls("file")
    local = pl.coalesce(to_local(counts, "slot_start", "timezone"), pl.col("slot_start").dt.replace_time_zone(None))
    counts = with_scheduled_counts(counts.with_columns(local_start=local), movements)
    counts = counts.filter(pl.col("slot_start").is_between(start, end, closed="left")).with_columns(month=pl.lit(month))
    return {MovementCounts: counts, UncountedMovements: left_out.filter(month=month)}


MOVEMENT_COUNTS = Step(
    name="movement_counts",
    key="month",
    tables=(MovementCounts, UncountedMovements),
    reads=Scope((MovementRows, SourceFiles, FileFindings), "month", with_neighbours),
    parts=months_with_movements,
    build=one_by_one(count_month),
    checks=(Check("movements_accounted_for", "Every movement is either counted or listed as left out."),),
)
