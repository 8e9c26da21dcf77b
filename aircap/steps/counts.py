"""One month of counts: the files' rows and those made from movements, with overlap settled and conditions joined."""

from datetime import timedelta

import polars as pl

from aircap.curves.curve import SLOT_MINUTES
from aircap.plausibility.outages import absent_direction
from aircap.reading.layouts.counts import VALUES
from aircap.sql import statement
from aircap.steps.months import margin_for, span_of, with_neighbours
from aircap.steps.movement_counts import MOVEMENT_COUNTS
from aircap.steps.source_files import digests_by_month
from aircap.steps.step import Check, Inputs, Step, Tables, rows_digest
from aircap.store.database import Database
from aircap.store.store import Store
from aircap.tables.inputs import Counts, DuplicateRows, UnknownSlots
from aircap.tables.records import Outputs
from aircap.traffic.conditions import ENTRY_LASTS, with_conditions

COUNTS = Step(
    name="counts",
    tables=(Counts, DuplicateRows, UnknownSlots),
    key="month",
    checks=(Check("rows_accounted_for", "For each file, rows read = stored + rejected + duplicates."),),
)


def rows_by_month(store: Store, outage: timedelta) -> Inputs:
    """An outage or a weather report can cross a month's end, so a month depends on its neighbours too."""
    count_files, from_lists = digests_by_month(store, "counts"), MOVEMENT_COUNTS.outputs(store)
    sources = (count_files, from_lists, digests_by_month(store, "movements"), digests_by_month(store, "conditions"))
    return {
        month: ([source.get(near) for source in sources for near in with_neighbours(month)], outage)
        for month in count_files.keys() | from_lists.keys()
    }


def settle_month(database: Database, month: str, *, outage: timedelta) -> Tables:
    (start, end), margin = span_of(month), margin_for(outage)
    candidates = database.frame(statement("counts/candidates"), start=start - margin, end=end + margin)
    slots, duplicates = settle_overlap(candidates)
    # Only the columns that an outage needs are sorted with the margins. The rest follow, for the month alone.
    flows = slots.select("airport", "slot_start", "slot_minutes", "arrivals", "departures", "month").with_row_index()
    flows = flows.sort("airport", "slot_start")
    flows = flows.with_columns(absent_direction(flows, outage)).filter(month=month)
    slots = slots[flows["index"]].with_columns(flows["absent"])
    reports = database.frame(statement("counts/reports"), start=start - ENTRY_LASTS, end=end + ENTRY_LASTS)
    counts = with_conditions(slots.filter(pl.col("absent").is_null()), reports)
    contents = rows_digest("local_start", "slot_start", "slot_minutes", "partial", *VALUES)
    return {
        Counts: counts,
        DuplicateRows: duplicates.filter(month=month),
        UnknownSlots: slots.drop_nulls("absent"),
        Outputs: COUNTS.output_rows(month, dict(counts.group_by("airport").agg(contents).rows())),
    }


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
