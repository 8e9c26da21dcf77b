"""One month of counts: the files' rows and those made from movements, each slot once, with its conditions."""

from datetime import timedelta

import polars as pl

from aircap.home.settings import Settings
from aircap.names.slots import SLOT_MINUTES
from aircap.sql import statement
from aircap.store.database import Database
from aircap.store.scope import Scope
from aircap.store.stage import Check
from aircap.store.step import Step, Tables, one_by_one
from aircap.store.store import Store
from aircap.traffic.counting.conditions import ENTRY_LASTS, with_conditions
from aircap.traffic.plausibility.outages import absent_direction
from aircap.traffic.reading.layouts.counts import VALUES
from aircap.traffic.steps.months import margin_for, span_of, with_neighbours
from aircap.traffic.tables.inputs import CountRows, Counts, DuplicateRows, FileMonths, SourceFiles, UnknownSlots
from aircap.traffic.tables.movements import ConditionRows, MovementCounts


def months_with_traffic(store: Store, settings: Settings) -> dict[str, timedelta]:
    return dict.fromkeys(store.column(statement("traffic/counts/months")), settings.inputs.outage)


def build_counts(database: Database, month: str, outage: timedelta) -> Tables:
    (start, end), margin = span_of(month), margin_for(outage)
    candidates = database.frame(statement("traffic/counts/candidates"), start=start - margin, end=end + margin)
    slots, duplicates = deduplicate(candidates)
    # Only the columns that an outage needs are sorted with the margins. The rest follow, for the month alone.
    flows = slots.select("airport", "slot_start", "slot_minutes", "arrivals", "departures", "month").with_row_index()
    flows = flows.sort(pl.col("airport").cast(pl.Enum(flows["airport"].unique().sort())), "slot_start")  # not as text
    flows = flows.with_columns(absent_direction(flows, outage)).filter(month=month)
    slots = slots[flows["index"]].with_columns(flows["absent"])
    reports = database.frame(statement("traffic/counts/reports"), start=start - ENTRY_LASTS, end=end + ENTRY_LASTS)
    counts = with_conditions(slots.filter(pl.col("absent").is_null()), reports)
    return {Counts: counts, DuplicateRows: duplicates.filter(month=month), UnknownSlots: slots.drop_nulls("absent")}


def deduplicate(rows: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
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
    description="Arrivals and departures by slot, each slot once, with its configuration and weather.",
    key="month",
    tables=(Counts, DuplicateRows, UnknownSlots),
    reads=Scope((CountRows, MovementCounts, ConditionRows, SourceFiles), "month", with_neighbours),
    looks_up=(FileMonths,),
    settings=("inputs.outage_hours",),
    parts=months_with_traffic,
    build=one_by_one(build_counts),
    checks=(Check("rows_accounted_for", "For each file, rows read = stored + rejected + duplicates."),),
)
