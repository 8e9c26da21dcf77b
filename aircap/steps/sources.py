"""Bring the stored rows in line with the files in inputs/."""

from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple

import polars as pl

from aircap.errors import AircapError, located
from aircap.home.files import files_in, is_being_written, signature
from aircap.names.airports import find_airport
from aircap.reading.formats import read_bytes
from aircap.reading.layouts import INPUT_LAYOUTS
from aircap.reading.reader import Reading, read
from aircap.sql import statement
from aircap.steps.months import month_of
from aircap.steps.step import digest, rows_digest
from aircap.steps.threads import ahead
from aircap.store.working import Store
from aircap.tables.diagnostics import RateRows
from aircap.tables.inputs import (
    CountRows,
    FileFindings,
    FileMonths,
    FileStates,
    RejectedRows,
    SourceAirports,
    SourceFiles,
)
from aircap.tables.movements import ConditionRows, MovementRows

ROW_TABLES = {"counts": CountRows, "movements": MovementRows, "conditions": ConditionRows, "rates": RateRows}
MAX_LISTED_OF_REFUSED = 1000
EMPTIED = "it now has a header and no rows, so its last rows are still used; to forget them, remove it and --prune"

_NOTHING_STORED: dict[str, Any] = dict.fromkeys(("message", "warning", "layout", "sha256")) | dict.fromkeys(
    ("rows_read", "rows_stored", "rows_rejected", "rows_duplicate"), 0
)


def changes(store: Store, *, prune: bool) -> dict[str, Path | None]:
    """The files to look at again, with None for one that has gone."""
    present = {store.home.name(path): path for path in files_in(store.home.inputs)}
    seen = {file: state for file, *state in store.rows("sources/states")}
    changed = {f: path for f, path in present.items() if seen.get(f) != [signature(path), _recipe(store, f)]}
    gone = (file for file, row in _known(store).items() if prune or row["status"] != "missing")
    return changed | dict.fromkeys(file for file in gone if file not in present)


class _Look(NamedTuple):
    """What was found in one file. With no readings and no problem, its content is unchanged."""

    state: dict[str, str]
    checksum: str | None
    readings: list[Reading]
    problem: str | None


def sync(store: Store, *, prune: bool) -> None:
    """Each file is replaced in a transaction of its own, so a bad one costs the others nothing."""
    _follow_changes_of_code(store)
    known, pending = _known(store), changes(store, prune=prune)
    recipes = {file: recipe for file, _, recipe in store.rows("sources/states")}
    for file in (file for file, path in pending.items() if path is None):
        with store.transaction():
            if prune or known[file]["sha256"] is None:
                _erase(store, file)
            else:
                _set_status(store, known[file], "missing", None)
            store.delete(FileStates, "file", [file])
    present = [
        (known.get(f, {"file": f, "status": None, **_NOTHING_STORED}), path) for f, path in pending.items() if path
    ]
    looks = ahead(lambda each: _look_at(store, *each, recipes.get(each[0]["file"])), present, min(store.workers, 1))
    store.progress("Reading files", 0, len(present))
    for done, ((before, _), look) in enumerate(zip(present, looks, strict=True), 1):
        _store(store, before, look)
        store.progress("Reading files", done, len(present))


def renamed_airports(store: Store) -> dict[str, str]:
    """The stored airports that now go under another code."""
    codes = {old: find_airport(old, store.settings.airports).code for (old,) in store.rows("sources/airports")}
    return {old: new for old, new in codes.items() if old != new}


def _follow_changes_of_code(store: Store) -> None:
    """Rows whose files have gone cannot be read again, so they are moved to the airport's code."""
    for old, new in renamed_airports(store).items():
        with store.transaction():
            store.execute("sources/mark_renamed", old=old, new=new)
            for table in (SourceAirports, FileFindings, *ROW_TABLES.values()):
                renaming = statement("sources/rename_airport", table=table.table_name())
                store.connection.execute(renaming, {"old": old, "new": new})


def _look_at(store: Store, before: dict[str, Any], path: Path, old_recipe: str | None) -> _Look:
    """Touches no table, so it can run while the file before is stored."""
    file, limits = before["file"], store.settings.inputs
    state = {"file": file, "signature": "unread", "recipe": _recipe(store, file)}
    readings: list[Reading] = []
    problem = checksum = None
    try:
        with located(file):
            seen = signature(path)
            data = None if is_being_written(path, limits.settle_seconds) else read_bytes(path)
            if data is None or signature(path) != seen:
                raise AircapError("it is still being written; a run will read it once it is whole")
            state["signature"], checksum = seen, sha256(data).hexdigest()
            if (before["status"], before["sha256"], old_recipe) != ("loaded", checksum, state["recipe"]):
                readings = read(file, data, INPUT_LAYOUTS, store.settings)
            for reading in readings:
                reading.require_mostly_good(limits.max_bad_percent)
    except AircapError as error:
        problem = str(error)
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, ValueError, LookupError, TypeError) as error:
        problem = f"{file}: aircap failed to read it ({str(error)[:200]}); please report this, with its first lines"
    return _Look(state, checksum, readings, problem)


def _store(store: Store, before: dict[str, Any], look: _Look) -> None:
    file, changed = before["file"], bool(look.readings) or look.problem != before["message"]
    with store.transaction(publishable=changed):
        if look.readings and not look.problem:
            if (
                before["rows_read"]
                and not any(reading.rows_read for reading in look.readings)
                and _is_rewritten(before, look)
            ):
                _set_status(store, before | {"warning": EMPTIED}, "loaded", None)
            else:
                _replace(store, file, look.checksum, look.readings)
        elif changed:
            _refuse(store, before, look)
        store.delete(FileStates, "file", [file])
        store.insert(FileStates, [look.state])


def _is_rewritten(before: dict[str, Any], look: _Look) -> bool:
    return bool(look.checksum != before["sha256"])


def _refuse(store: Store, before: dict[str, Any], look: _Look) -> None:
    """Its last good version stays in use, unless that is this very one, misread as traffic that cannot be real."""
    file = before["file"]
    impossible = [finding for finding in _findings(file, look.readings) if finding["effect"] == "refused"]
    if impossible and not _is_rewritten(before, look):
        _erase(store, file)
        before = before | _NOTHING_STORED
    _set_status(store, before, "refused", look.problem)
    store.execute("sources/forget_refused_findings", file=file)
    store.insert(FileFindings, impossible)
    for reading in look.readings:
        store.insert(RejectedRows, _rejected(file, reading, refused=True).head(MAX_LISTED_OF_REFUSED))


def _findings(file: str, readings: list[Reading]) -> list[dict[str, Any]]:
    return [finding._replace(file=file)._asdict() for reading in readings for finding in reading.findings]


def _replace(store: Store, file: str, checksum: str | None, readings: list[Reading]) -> None:
    _erase(store, file)
    store.insert(FileFindings, _findings(file, readings))
    for reading in readings:
        store.insert(RejectedRows, _rejected(file, reading, refused=False))
    with_rows = [reading for reading in readings if reading.rows.height]
    for reading in with_rows:
        layout, read_rows = reading.match.layout, reading.rows
        time = next((name for name in ("slot_start", "time") if name in read_rows.columns), None)
        rows = read_rows.with_columns(
            file=pl.lit(file),
            layout=pl.lit(layout.name),
            month=month_of(read_rows, time) if time else pl.lit(""),
        )
        store.insert(
            ROW_TABLES[layout.kind], rows if rows["month"].is_sorted() else rows.sort("month", maintain_order=True)
        )
        # A caveat can decide which of two files is used, so it is part of what a month is made from.
        caveats = sorted({finding.finding for finding in reading.findings if finding.effect == "caveat"})
        contents = rows_digest(*read_rows.columns) + " ".join(["", layout.name, *caveats])
        tallies = rows.group_by("file", "month").agg(row_count=pl.len(), digest=contents)
        store.insert(FileMonths, tallies.with_columns(kind=pl.lit(layout.kind)))
    airports = {airport for reading in with_rows for airport in reading.rows["airport"].unique()}
    store.insert(SourceAirports, [{"file": file, "airport": airport} for airport in sorted(airports)])
    row = _NOTHING_STORED | {
        "file": file,
        "status": "loaded",
        "warning": "; ".join(warning for reading in readings for warning in reading.warnings) or None,
        "layout": ", ".join(dict.fromkeys(reading.match.layout.name for reading in readings)),
        "sha256": checksum,
        "rows_read": sum(reading.rows_read for reading in readings),
        "rows_rejected": sum(reading.rejected.height for reading in readings),
    }
    store.insert(SourceFiles, [row])


def _rejected(file: str, reading: Reading, *, refused: bool) -> pl.DataFrame:
    return reading.rejected.with_columns(
        file=pl.lit(file), part=pl.lit(reading.part or None, pl.String), file_refused=refused
    )


def _set_status(store: Store, before: dict[str, Any], status: str, message: str | None) -> None:
    store.execute("sources/forget_refused_rows", file=before["file"])
    store.delete(SourceFiles, "file", [before["file"]])
    store.insert(SourceFiles, [before | {"status": status, "message": message}])


def _erase(store: Store, file: str) -> None:
    for table in (SourceFiles, SourceAirports, RejectedRows, FileFindings, FileMonths, *ROW_TABLES.values()):
        store.delete(table, "file", [file])


def _known(store: Store) -> dict[str, dict[str, Any]]:
    return {row["file"]: row for row in store.frame("sources/all").to_dicts()}


def _recipe(store: Store, file: str) -> str:
    settings = store.settings
    # A pattern may match a member of an archive, and those are not known until it is opened.
    options = settings.files if file.lower().endswith(".zip") else settings.options_for(file)
    return digest((options, settings.inputs.max_bad_percent, settings.airports))
