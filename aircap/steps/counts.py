"""One month of counts: the files' rows and those made from movements, with overlap settled and conditions joined."""

from datetime import timedelta

import polars as pl

from aircap.curves.curve import SLOT_MINUTES
from aircap.plausibility.outages import absent_direction
from aircap.reading.layouts.counts import VALUES
from aircap.steps.months import margin_for, span_of, with_neighbours
from aircap.steps.movements import MOVEMENT_COUNTS
from aircap.steps.step import Built, Check, Step, rows_digest, singly
from aircap.store.working import Store
from aircap.tables.inputs import Counts, DuplicateRows, UnknownSlots
from aircap.traffic.conditions import ENTRY_LASTS, with_conditions


def _inputs(store: Store) -> dict[str, object]:
    files, reports = (dict(store.rows("sources/by_month", kind=kind)) for kind in ("counts", "conditions"))
    moved, listed = MOVEMENT_COUNTS.outputs(store), dict(store.rows("sources/by_month", kind="movements"))
    return {
        month: (
            [
                (files.get(near), moved.get(near), listed.get(near), reports.get(near))
                for near in with_neighbours(month)
            ],
            store.settings.inputs.outage_hours,
        )
        for month in files.keys() | moved.keys()
    }


def _build(store: Store, month: str) -> Built:
    (start, end), outage = span_of(month), timedelta(hours=store.settings.inputs.outage_hours)
    margin = margin_for(outage)
    slots, duplicates = settle_overlap(store.frame("counts/candidates", start=start - margin, end=end + margin))
    slots = slots.sort("airport", "slot_start")
    slots = slots.with_columns(absent_direction(slots, outage)).filter(month=month)
    counts, unknown = slots.filter(pl.col("absent").is_null()), slots.drop_nulls("absent")
    duplicates = duplicates.filter(month=month)
    reports = store.frame("counts/reports", start=start - ENTRY_LASTS, end=end + ENTRY_LASTS)
    counts = with_conditions(counts, reports)
    digests = counts.group_by("airport").agg(
        rows_digest("local_start", "slot_start", "slot_minutes", "partial", *VALUES)
    )
    facts = {"dagster/partition_row_count": counts.height, "duplicates": duplicates.height, "airports": digests.height}
    return Built({Counts: counts, DuplicateRows: duplicates, UnknownSlots: unknown}, facts, dict(digests.rows()))


def settle_overlap(rows: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The rows to keep, and the others, each with the row that beat it.

    A present file beats a missing one, then whole traffic beats partial, then quarter-hours beat hours, then a
    count file beats movements, then the path that sorts last wins. A row is kept if it beats all others on every
    quarter-hour that it covers.
    """
    rows = rows.with_columns(derived=pl.col("line").is_null())
    if (
        rows["slot_minutes"].max() == SLOT_MINUTES
        and rows["airport", "slot_start"].hash_rows().n_unique() == rows.height
    ):
        return rows, pl.DataFrame(schema=DuplicateRows.frame([]).schema)
    order = {
        "file_is_gone": False,
        "partial": False,
        "slot_minutes": False,
        "derived": False,
        "file": True,
        "line": False,
    }
    rows = rows.sort(list(order), descending=list(order.values())).with_row_index("rank")
    claims = pl.concat(
        rows.select(
            "rank", "airport", "slot_minutes", quarter=pl.col("slot_start") + pl.duration(minutes=minutes)
        ).filter(pl.col("slot_minutes") > minutes)
        for minutes in range(0, 60, SLOT_MINUTES)
    )
    beaten = (
        claims.with_columns(winner=pl.col("rank").min().over("airport", "quarter"))
        .filter(pl.col("winner") != pl.col("rank"))
        .group_by("rank")
        .agg(pl.col("winner").min())
        .sort("rank")
    )
    losers, winners = rows[beaten["rank"]], rows[beaten["winner"]]
    equal = {name: pl.col(name).eq_missing(winners[name]) for name in VALUES}
    same = equal["arrivals"] & equal["departures"] & (pl.col("derived") | pl.all_horizontal(equal.values()))
    duplicates = losers.with_columns(
        kept_file=winners["file"],
        kept_line=winners["line"],
        reason=pl.when(pl.col("slot_minutes") != winners["slot_minutes"])
        .then(pl.lit("other slot length"))
        .when(same)
        .then(pl.lit("same values"))
        .otherwise(pl.lit("different values")),
    )
    return rows.join(beaten, on="rank", how="anti"), duplicates


COUNTS = Step(
    name="counts",
    column="month",
    tables=(Counts, DuplicateRows, UnknownSlots),
    inputs=_inputs,
    build=singly(_build),
    checks=(Check("rows_accounted_for", "For each file, rows read = stored + rejected + duplicates."),),
)
