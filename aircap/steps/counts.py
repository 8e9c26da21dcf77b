"""One month of counts: the files' rows, with overlap settled."""

import polars as pl

from aircap.curves.curve import SLOT_MINUTES
from aircap.reading.layouts.counts import VALUES
from aircap.steps.step import Built, Check, Step, rows_digest
from aircap.store.working import Store
from aircap.tables.inputs import AirportMonths, Counts, DuplicateRows


def _inputs(store: Store) -> dict[str, object]:
    return dict(store.rows("counts/inputs"))


def _build(store: Store, month: str) -> Built:
    counts, duplicates = settle_overlap(store.frame("counts/candidates", month=month))
    counts = counts.sort("airport", "slot_start")
    digests = counts.group_by("airport", "month").agg(digest=rows_digest("slot_start", "slot_minutes", *VALUES))
    facts = {
        "dagster/partition_row_count": counts.height,
        "duplicates": duplicates.height,
        "airports": digests.height,
    }
    return Built({Counts: counts, DuplicateRows: duplicates, AirportMonths: digests}, facts)


def settle_overlap(rows: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The rows to keep, and the others, each with the row that beat it.

    A present file beats a missing one, then quarter-hours beat hours, then the path that sorts last wins.
    A row is kept if it beats all others on every quarter-hour that it covers.
    """
    order = {"missing": False, "slot_minutes": False, "file": True, "line": False}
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
    same = pl.all_horizontal(pl.col(name).eq_missing(winners[name]) for name in VALUES)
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
    tables=(Counts, DuplicateRows, AirportMonths),
    inputs=_inputs,
    build=_build,
    checks=(Check("rows_accounted_for", "For each file, rows read = stored + rejected + duplicates."),),
)
