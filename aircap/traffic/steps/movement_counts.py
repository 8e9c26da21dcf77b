"""Flight lists counted by take-off and landing time, a month at a time."""

from collections.abc import Sequence
from datetime import timedelta
from typing import NamedTuple

import polars as pl

from aircap.home.settings import Settings
from aircap.sql import statement
from aircap.store.database import Database
from aircap.store.scope import Scope
from aircap.store.stage import Check
from aircap.store.step import Step, Tables, one_by_one
from aircap.store.store import Store
from aircap.traffic.counting.counting import count_movements, with_hours_added_up, with_scheduled_counts
from aircap.traffic.reading.zones import to_local
from aircap.traffic.steps.months import margin_for, span_of, with_neighbours
from aircap.traffic.tables.inputs import FileFindings, FileMonths, SourceFiles
from aircap.traffic.tables.movements import ListOverlaps, MovementCounts, MovementRows, UncountedMovements


class Counting(NamedTuple):
    outage: timedelta
    adding_up: Sequence[str]  # the lists that are stated to be parts of the traffic


def months_with_movements(store: Store, settings: Settings) -> dict[str, Counting]:
    months = store.column("SELECT DISTINCT month FROM working.file_months WHERE kind = 'movements'")
    adding_up = []
    if any(entry.adds_up for entry in settings.files):
        lists = store.rows("SELECT DISTINCT file, concat_ws('/', file, part) FROM working.movement_rows ORDER BY ALL")
        adding_up = [name for file, name in lists if settings.options_for(file, name).adds_up]
    return dict.fromkeys(months, Counting(settings.inputs.outage, adding_up))


def build_movement_counts(database: Database, month: str, counting: Counting) -> Tables:
    (start, end), margin = span_of(month), margin_for(counting.outage)
    listed = database.frame(
        statement("traffic/movement_counts/movements"), start=start - margin, end=end + margin, month=month
    )
    listed = listed.with_columns(adds_up=pl.col("list").is_in(list(counting.adding_up)))
    counts, movements, left_out, overlaps = count_movements(listed, counting.outage)
    zones = listed.group_by("airport").agg(pl.col("timezone").max())
    counts = counts.join(zones, on="airport", maintain_order="left").drop_nulls("file")
    local = pl.coalesce(to_local(counts, "slot_start", "timezone"), pl.col("slot_start").dt.replace_time_zone(None))
    counts = with_scheduled_counts(counts.with_columns(local_start=local), movements)
    counts = with_hours_added_up(counts, movements, counting.outage)
    counts = counts.filter(pl.col("slot_start").is_between(start, end, closed="left")).with_columns(month=pl.lit(month))
    day = pl.col("time").dt.date()
    by_pair = overlaps.filter(month=month).group_by("airport", "month", "file", "list", "rival", "verdict", "is_added")
    return {
        MovementCounts: counts,
        UncountedMovements: left_out.filter(month=month),
        ListOverlaps: by_pair.agg(flights=pl.len(), first_day=day.min(), last_day=day.max()),
    }


MOVEMENT_COUNTS = Step(
    description="Flight lists counted by take-off and landing time, with inferred configurations.",
    key="month",
    tables=(MovementCounts, UncountedMovements, ListOverlaps),
    reads=Scope((MovementRows, SourceFiles, FileFindings), "month", with_neighbours),
    looks_up=(FileMonths,),
    settings=("inputs.outage_hours", "files"),
    parts=months_with_movements,
    build=one_by_one(build_movement_counts),
    checks=(Check("movements_accounted_for", "Every movement is either counted or listed as left out."),),
)
