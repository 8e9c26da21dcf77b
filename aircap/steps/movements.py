"""One month of counts made from movements."""

from datetime import timedelta

import polars as pl

from aircap.reading.zones import to_local
from aircap.steps.months import margin_for, span_of, with_neighbours
from aircap.steps.step import Built, Check, Step, rows_digest, singly
from aircap.store.working import Store
from aircap.tables.movements import MovementCounts, UncountedMovements
from aircap.traffic.counting import count_movements, with_scheduled_counts


def _inputs(store: Store) -> dict[str, object]:
    files, outage = dict(store.rows("sources/by_month", kind="movements")), store.settings.inputs.outage_hours
    return {month: ([files.get(near) for near in with_neighbours(month)], outage) for month in files}


def _build(store: Store, month: str) -> Built:
    (start, end), outage = span_of(month), timedelta(hours=store.settings.inputs.outage_hours)
    margin = margin_for(outage)
    listed = store.frame("movements/between", start=start - margin, end=end + margin, month=month)
    counts, movements, left_out = count_movements(listed, outage)
    zones = listed.group_by("airport").agg(pl.col("timezone").max())
    counts = counts.join(zones, on="airport", maintain_order="left").drop_nulls("file")
    local = pl.coalesce(to_local(counts, "slot_start", "timezone"), pl.col("slot_start").dt.replace_time_zone(None))
    counts = with_scheduled_counts(counts.with_columns(local_start=local), movements)
    counts = counts.filter(pl.col("slot_start").is_between(start, end, closed="left")).with_columns(month=pl.lit(month))
    counts, uncounted = MovementCounts.frame(counts), left_out.filter(month=month)
    facts = {"dagster/partition_row_count": counts.height, "movements left out": uncounted.height}
    digest = counts.select(rows_digest(*counts.columns)).item() if counts.height else None
    return Built({MovementCounts: counts, UncountedMovements: uncounted}, facts, {month: digest} if digest else {})


MOVEMENT_COUNTS = Step(
    name="movement_counts",
    column="month",
    tables=(MovementCounts, UncountedMovements),
    inputs=_inputs,
    build=singly(_build),
    checks=(Check("movements_accounted_for", "Every movement is either counted or listed as left out."),),
)
