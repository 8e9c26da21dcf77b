"""One input file's rows in the store, and its line in `source_files`. Call these inside a transaction."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace

import polars as pl

from aircap.plausibility.findings import Finding
from aircap.reading.reader import Reading
from aircap.steps.months import month_of
from aircap.steps.step import rows_digest
from aircap.store.store import Store
from aircap.store.writer import Writer
from aircap.tables.diagnostics import RateRows
from aircap.tables.inputs import CountRows, FileFindings, FileMonths, RejectedRows, SourceAirports, SourceFiles
from aircap.tables.movements import ConditionRows, MovementRows

ROW_TABLES = {"counts": CountRows, "movements": MovementRows, "conditions": ConditionRows, "rates": RateRows}
MOST_LISTED_OF_REFUSED = 1000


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


def known_files(store: Store) -> dict[str, SourceFile]:
    return {row["file"]: SourceFile(**row) for row in store.frame("FROM source_files").to_dicts()}


def replace_rows(writer: Writer, before: SourceFile, checksum: str | None, readings: Sequence[Reading]) -> None:
    file = before.file
    if before.status:
        erase(writer.store, file)
    writer.add(FileFindings, [finding._asdict() for finding in _findings(file, readings)])
    airports = set[str]()
    for reading in readings:
        writer.add(RejectedRows, _rejected(file, reading, refused=False))
        if reading.rows.height:
            _add_good_rows(writer, file, reading)
            airports.update(reading.rows["airport"].unique())
    writer.add(SourceAirports, [{"file": file, "airport": airport} for airport in sorted(airports)])
    loaded = SourceFile(
        file,
        status="loaded",
        warning="; ".join(warning for reading in readings for warning in reading.warnings) or None,
        layout=", ".join(dict.fromkeys(reading.match.layout.name for reading in readings)),
        sha256=checksum,
        rows_read=sum(reading.rows_read for reading in readings),
        rows_rejected=sum(reading.rejected.height for reading in readings),
    )
    writer.add(SourceFiles, [asdict(loaded)])


def _add_good_rows(writer: Writer, file: str, reading: Reading) -> None:
    """With a digest for each month, by which later steps tell which months have changed."""
    layout, as_read = reading.match.layout, reading.rows
    time = next((name for name in ("slot_start", "time") if name in as_read.columns), None)
    month = month_of(as_read, time) if time else pl.lit("")
    rows = as_read.with_columns(file=pl.lit(file), layout=pl.lit(layout.name), month=month)
    writer.add(ROW_TABLES[layout.kind], rows if rows["month"].is_sorted() else rows.sort("month", maintain_order=True))
    # A caveat can decide which of two files is used, so it is part of what a month is made from.
    caveats = sorted({finding.finding for finding in reading.findings if finding.effect == "caveat"})
    contents = rows_digest(*as_read.columns) + " ".join(["", layout.name, *caveats])
    tallies = rows.group_by("file", "month").agg(row_count=pl.len(), digest=contents)
    writer.add(FileMonths, tallies.with_columns(kind=pl.lit(layout.kind)))


def refuse(
    writer: Writer, before: SourceFile, problem: str | None, readings: Sequence[Reading], *, is_rewritten: bool
) -> None:
    """Its last good version stays in use, unless that is this very one, misread as traffic that cannot be real."""
    file = before.file
    impossible = [finding for finding in _findings(file, readings) if finding.effect == "refused"]
    if impossible and not is_rewritten:
        erase(writer.store, file)
        before = SourceFile(file)
    describe(writer, replace(before, status="refused", message=problem))
    writer.store.execute("DELETE FROM working.file_findings WHERE file = $file AND effect = 'refused'", file=file)
    writer.add(FileFindings, [finding._asdict() for finding in impossible])
    for reading in readings:
        writer.add(RejectedRows, _rejected(file, reading, refused=True).head(MOST_LISTED_OF_REFUSED))


def describe(writer: Writer, source: SourceFile) -> None:
    """Replace its line in `source_files`, and keep its good rows."""
    writer.store.execute("DELETE FROM rejected_rows WHERE file = $file AND file_refused", file=source.file)
    writer.store.delete(SourceFiles, "file", [source.file])
    writer.add(SourceFiles, [asdict(source)])


def erase(store: Store, file: str) -> None:
    for table in (SourceFiles, SourceAirports, RejectedRows, FileFindings, FileMonths, *ROW_TABLES.values()):
        store.delete(table, "file", [file])


def rename_airport(store: Store, old: str, new: str) -> None:
    of_its_files = "file IN (SELECT file FROM source_airports WHERE airport = $old)"
    store.execute(f"UPDATE working.file_months SET digest = md5(digest || $new) WHERE {of_its_files}", old=old, new=new)
    for table in (SourceAirports, FileFindings, *ROW_TABLES.values()):
        store.execute(f"UPDATE {table.table_name()} SET airport = $new WHERE airport = $old", old=old, new=new)


def _findings(file: str, readings: Sequence[Reading]) -> list[Finding]:
    return [finding._replace(file=file) for reading in readings for finding in reading.findings]


def _rejected(file: str, reading: Reading, *, refused: bool) -> pl.DataFrame:
    return reading.rejected.with_columns(
        file=pl.lit(file), part=pl.lit(reading.part or None, pl.String), file_refused=refused
    )
