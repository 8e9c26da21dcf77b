"""Bring the stored rows in line with the files in inputs/."""

from collections.abc import Collection, Mapping
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

import polars as pl

from aircap.errors import AircapError, OwnFaultError, located
from aircap.home.files import files_in, is_being_written, last_written, signature
from aircap.home.settings import Settings
from aircap.names.airports import find_airport
from aircap.progress import Progress
from aircap.sql import statement
from aircap.store.code_version import digest
from aircap.store.stage import Run, Stage, Update
from aircap.store.store import Store
from aircap.store.threads import map_ahead
from aircap.store.writer import Writer
from aircap.traffic.reading.formats import read_bytes
from aircap.traffic.reading.layouts import INPUT_LAYOUTS
from aircap.traffic.reading.reader import Reading, read
from aircap.traffic.reading.unread_files import airports_named_in
from aircap.traffic.steps import file_findings, file_rows
from aircap.traffic.steps.file_rows import SourceFile
from aircap.traffic.tables import FILE_TABLES
from aircap.traffic.tables.inputs import FileStates

LARGE_FILE_BYTES = 20_000_000  # larger ones are read one at a time, to spare memory
UNREAD = "unread"  # stands in for the signature of a file that the next run must try again


class FileState(NamedTuple):
    """A file is examined again when this changes."""

    file: str
    signature: str
    reader_version: str  # a digest of the code and the settings that read it


class _Examined(NamedTuple):
    """What was found in one file. With no readings and no problem, its content is unchanged."""

    state: FileState
    checksum: str | None
    readings: list[Reading]
    problem: str | None
    airports: Collection[str] = ()  # that a refused file is known to be about


def read_changed_files(
    store: Store, paths: Mapping[str, Path], settings: Settings, progress: Progress, *, prune: bool
) -> list[str]:
    """Of the files by name, read those that changed, and list them.

    A bad one costs the others nothing, and each is stored whole or not at all.
    """
    _follow_changes_of_code(store, settings)
    known = file_rows.known_files(store)
    for file in known.keys() - paths.keys():
        _note_gone(store, known[file], prune=prune)

    states = _last_states(store)
    changed = [file for file in paths if states.get(file) != _state(file, paths[file], settings)]
    before = {file: known.get(file, SourceFile(file)) for file in changed}

    def examine(file: str) -> _Examined:
        return _examine(paths[file], before[file], states.get(file), settings)

    progress("Reading files", 0, len(changed))
    readers = min(store.readers, 1) if any(_is_large(paths[file]) for file in changed) else store.readers
    all_examined, writer, done = map_ahead(examine, changed, readers), Writer(store, "file"), 0
    while done < len(changed):
        with store.transaction(publishable=False):
            while done < len(changed) and not writer.is_full:
                _store(writer, before[changed[done]], next(all_examined))
                done += 1
                progress("Reading files", done, len(changed))
            writer.flush()
    return changed


def _last_states(store: Store) -> dict[str, FileState]:
    return {row.file: FileState._make(row) for row in store.rows(statement("traffic/source_files/states"))}


def _is_large(path: Path) -> bool:
    try:
        return path.stat().st_size > LARGE_FILE_BYTES
    except OSError:
        return False


def _state(file: str, path: Path, settings: Settings) -> FileState:
    return FileState(file, signature(path), _reader_version(file, settings))


def _reader_version(file: str, settings: Settings) -> str:
    return digest((SOURCE_FILES.code_version, settings.for_reading(file)))


def _follow_changes_of_code(store: Store, settings: Settings) -> None:
    """Rows whose files have gone cannot be read again, so they are moved to the airport's present code."""
    for old in store.column("SELECT DISTINCT airport FROM source_airports"):
        if (new := find_airport(old, settings.airports).code) != old:
            with store.transaction():
                file_rows.rename_airport(Writer(store, "file"), old, new)


def _note_gone(store: Store, before: SourceFile, *, prune: bool) -> None:
    """Its rows are kept until it is pruned."""
    if before.status == "missing" and not prune:
        return
    with store.transaction():
        if prune or before.sha256 is None:
            file_rows.erase(store, before.file)
        else:
            writer = Writer(store, "file")
            file_rows.note_missing(writer, before)
            writer.flush()
        store.erase([FileStates], "file", [before.file])


def _examine(path: Path, before: SourceFile, last_state: FileState | None, settings: Settings) -> _Examined:
    """Touches no table, so it can run while the file before is stored."""
    file, state = before.file, _state(before.file, path, settings)
    for_reading = settings.for_reading(file)
    readings: list[Reading] = []
    data = checksum = None
    try:
        with located(file):
            data = None if is_being_written(path, settings.inputs.settle_seconds) else read_bytes(path)
            if data is None or signature(path) != state.signature:
                raise AircapError("it is still being written; a run will read it once it is whole")
            checksum = sha256(data).hexdigest()
            is_read_alike = last_state is not None and last_state.reader_version == state.reader_version
            if not (before.status == "loaded" and before.sha256 == checksum and is_read_alike):
                readings = read(file, data, INPUT_LAYOUTS, for_reading, last_written(path))
            for reading in readings:
                reading.require_mostly_good(for_reading.inputs.max_bad_percent)
    except AircapError as error:
        if checksum is None or isinstance(error, OwnFaultError):
            state = state._replace(signature=UNREAD)
        airports = file_findings.airports_in(readings) or airports_named_in(file, data, for_reading)
        return _Examined(state, checksum, readings, str(error), airports)
    return _Examined(state, checksum, readings, None)


def _store(writer: Writer, before: SourceFile, examined: _Examined) -> None:
    _, checksum, readings, problem, airports = examined
    if readings or problem != before.message or (problem and examined.state.signature != UNREAD):
        writer.store.forget_published()
        is_rewritten = checksum != before.sha256
        if problem:
            file_rows.refuse(writer, before, problem, readings, airports, is_rewritten=is_rewritten)
        elif is_rewritten and before.has_rows and not any(reading.rows_read for reading in readings):
            file_rows.note_emptied(writer, before)
        else:
            file_rows.replace_rows(writer, before, checksum, readings)
    writer.store.erase([FileStates], "file", [before.file])
    writer.add(FileStates, pl.DataFrame([examined.state], FileStates.frame([]).schema, orient="row"))


def _paths(run: Run) -> dict[str, Path]:
    home = run.store.home
    return {home.name(path): path for path in files_in(home.inputs)}


class _SourceFilesStage(Stage):
    """No `Step`, since the rows of a file that has gone, or broken, are kept."""

    def update(self, run: Run) -> Update:
        return Update(read_changed_files(run.store, _paths(run), run.settings, run.progress, prune=run.prune))

    def has_work(self, run: Run) -> bool:
        now = {file: _state(file, path, run.settings) for file, path in _paths(run).items()}
        return run.prune or now != _last_states(run.store)

    def is_behind(self, run: Run) -> bool:
        """A file that has not been read yet disagrees with nothing."""
        states = map(FileState._make, run.store.rows("FROM working.file_states"))
        return any(state.reader_version != _reader_version(state.file, run.settings) for state in states)


SOURCE_FILES = _SourceFilesStage(
    description="The files in inputs/, read into validated rows. Only new and changed files are read.",
    tables=FILE_TABLES,
    settings=("files", "airports", "inputs.max_bad_percent"),
    files=("input_folder",),
)
