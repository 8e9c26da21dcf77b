"""One input file's rows in the store, and its line in `source_files`. Call these inside a transaction."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import asdict, dataclass, replace

import polars as pl

from aircap.store.store import Store
from aircap.store.table import Table
from aircap.store.writer import Writer
from aircap.traffic.plausibility.findings import REFUSED_FILE, Finding
from aircap.traffic.reading.layouts.forecasts import LAMP, last_for_each_hour
from aircap.traffic.reading.reader import Reading
from aircap.traffic.steps import file_findings
from aircap.traffic.steps.months import month_of
from aircap.traffic.tables import FILE_TABLES
from aircap.traffic.tables.forecasts import Forecasts
from aircap.traffic.tables.inputs import CountRows, FileFindings, FileMonths, RejectedRows, SourceAirports, SourceFiles
from aircap.traffic.tables.movements import ConditionRows, MovementRows
from aircap.traffic.tables.rates import RateRows

ROW_TABLES = {
    "counts": CountRows,
    "movements": MovementRows,
    "conditions": ConditionRows,
    "rates": RateRows,
    "forecasts": Forecasts,
}
MOST_LISTED_OF_REFUSED = 1000
EMPTIED = "it now has a header and no rows, so its last rows are still used; to forget them, remove it and --prune"


@dataclass(frozen=True)
class SourceFile:
    """A row of `source_files`. The defaults are those of a file of which nothing is stored."""

    file: str
    status: str | None = None
    message: str | None = None
    warning: str | None = None
    layout: str | None = None
    sha256: str | None = None
    rows_read: int = 0
    rows_stored: int = 0
    rows_rejected: int = 0
    rows_duplicate: int = 0

    @property
    def has_rows(self) -> bool:
        """In use, from its last good version."""
        return self.rows_stored + self.rows_duplicate > 0


def known_files(store: Store) -> dict[str, SourceFile]:
    return {row["file"]: SourceFile(**row) for row in store.frame("FROM source_files").to_dicts()}


def replace_rows(writer: Writer, before: SourceFile, checksum: str | None, readings: Sequence[Reading]) -> None:
    file = before.file
    if before.status:
        erase(writer.store, file)
    _add_findings(writer, file_findings.of_readings(file, readings))
    airports, forecasts = set[str](), [Forecasts.frame([])]
    for reading in readings:
        writer.add(RejectedRows, _rejected(file, reading, refused=False))
        for kind, as_read in _by_kind(reading).items():
            rows = _placed(as_read, file, reading)
            tallies = rows.group_by("file", "part", "month").agg(row_count=pl.len())
            writer.add(FileMonths, tallies.with_columns(kind=pl.lit(kind)))
            if kind == "forecasts":  # no curve is made from them, so a new one must leave the traffic's tables alone
                forecasts.append(Forecasts.frame(rows))
            else:
                writer.add(ROW_TABLES[kind], _each_once(ConditionRows, rows) if kind == "conditions" else rows)
                airports.update(rows["airport"].unique())
    writer.add(Forecasts, _each_once(Forecasts, pl.concat(forecasts)))
    writer.add(SourceAirports, [{"file": file, "airport": airport} for airport in sorted(airports)])
    read, rejected = _tally(readings)
    loaded = SourceFile(
        file,
        status="loaded",
        warning="; ".join(warning for reading in readings for warning in reading.warnings) or None,
        layout=", ".join(dict.fromkeys(reading.match.layout.name for reading in readings)),
        sha256=checksum,
        rows_read=read,
        rows_stored=read - rejected,
        rows_rejected=rejected,
    )
    writer.add(SourceFiles, [asdict(loaded)])


def _tally(readings: Sequence[Reading]) -> tuple[int, int]:
    """The rows that were read, and those of them that were rejected."""
    return sum(reading.rows_read for reading in readings), sum(reading.rejected.height for reading in readings)


def _by_kind(reading: Reading) -> dict[str, pl.DataFrame]:
    layout, rows = reading.match.layout, reading.rows
    if rows.is_empty():
        return {}
    return {layout.kind: rows, **({"conditions": last_for_each_hour(rows)} if layout is LAMP else {})}


def _placed(as_read: pl.DataFrame, file: str, reading: Reading) -> pl.DataFrame:
    """With where each row comes from, in order of month."""
    time = next((name for name in ("slot_start", "time") if name in as_read.columns), None)
    rows = as_read.with_columns(
        file=pl.lit(file),
        part=pl.lit(reading.part or None, pl.String),
        layout=pl.lit(reading.match.layout.name),
        month=month_of(as_read, time) if time else pl.lit(""),
    )
    return rows if rows["month"].is_sorted() else rows.sort("month", maintain_order=True)


def _each_once(table: type[Table], rows: pl.DataFrame) -> pl.DataFrame:
    """Of two that say something of the same thing in the same place, the later stands."""
    return rows.unique(table.table_key(), keep="last", maintain_order=True)


def refuse(
    writer: Writer,
    before: SourceFile,
    problem: str,
    readings: Sequence[Reading],
    airports: Collection[str],
    *,
    is_rewritten: bool,
) -> None:
    """Its last good version stays in use, unless that is this very one, misread as traffic that cannot be real."""
    file = before.file
    findings = (finding._replace(file=file) for reading in readings for finding in reading.findings)
    impossible = [finding for finding in findings if finding.effect == "refused"]
    if impossible and not is_rewritten:
        erase(writer.store, file)
        before = SourceFile(file)
    read, rejected = _tally(readings)
    refused = replace(before, status="refused", message=problem, rows_read=read, rows_rejected=rejected)
    _describe(writer, refused, forgetting=pl.col("effect") == "refused")
    _add_findings(writer, [*impossible, *file_findings.of_refusal(file, problem, airports)])
    for reading in readings:
        writer.add(RejectedRows, _rejected(file, reading, refused=True).head(MOST_LISTED_OF_REFUSED))


def note_missing(writer: Writer, before: SourceFile) -> None:
    missing = replace(_last_good(writer.store, before), status="missing")
    _describe(writer, missing, forgetting=pl.col("finding") == REFUSED_FILE)


def note_emptied(writer: Writer, before: SourceFile) -> None:
    store, file = writer.store, before.file
    airports = store.column("SELECT airport FROM source_airports WHERE file = $file", file=file)
    findings = file_findings.of_warning(file, EMPTIED, airports)
    said_before = pl.col("message").is_in([finding.message for finding in findings])
    emptied = replace(_last_good(store, before), status="loaded", warning=EMPTIED)
    _describe(writer, emptied, forgetting=said_before | (pl.col("finding") == REFUSED_FILE))
    _add_findings(writer, findings)


def _last_good(store: Store, source: SourceFile) -> SourceFile:
    """With the tally of the version in use, in place of that of one that was refused."""
    query = "SELECT count(*) FROM rejected_rows WHERE file = $file AND NOT file_refused"
    [rejected] = store.column(query, file=source.file)
    read = source.rows_stored + source.rows_duplicate + rejected
    return replace(source, message=None, rows_read=read, rows_rejected=rejected)


def _describe(writer: Writer, source: SourceFile, forgetting: pl.Expr) -> None:
    """Replace its line in `source_files`, and keep its good rows. The findings that no longer hold are forgotten."""
    _rewrite(writer, RejectedRows, source.file, lambda rows: rows.remove("file_refused"))
    _rewrite(writer, FileFindings, source.file, lambda rows: rows.remove(forgetting))
    writer.store.erase([SourceFiles], "file", [source.file])
    writer.add(SourceFiles, [asdict(source)])


def erase(store: Store, file: str) -> None:
    store.erase(FILE_TABLES, "file", [file])


def rename_airport(writer: Writer, old: str, new: str) -> None:
    store = writer.store
    for file in store.column("SELECT DISTINCT file FROM source_airports WHERE airport = $old", old=old):
        for table in (SourceAirports, FileFindings, *ROW_TABLES.values()):
            _rewrite(writer, table, file, lambda rows: rows.with_columns(pl.col("airport").replace(old, new)))
        writer.flush()


def _rewrite(writer: Writer, table: type[Table], file: str, change: Callable[[pl.DataFrame], pl.DataFrame]) -> None:
    """Stored rows are never changed in place, which would leave their digests behind."""
    rows = writer.store.frame(f"FROM {table.table_name()} WHERE file = $file", file=file)
    writer.store.erase([table], "file", [file])
    writer.add(table, _each_once(table, change(rows)))


def _add_findings(writer: Writer, findings: Iterable[Finding]) -> None:
    writer.add(FileFindings, _each_once(FileFindings, FileFindings.frame([each._asdict() for each in findings])))


def _rejected(file: str, reading: Reading, *, refused: bool) -> pl.DataFrame:
    return reading.rejected.with_columns(
        file=pl.lit(file), part=pl.lit(reading.part or None, pl.String), file_refused=refused
    )
