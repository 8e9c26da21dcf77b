"""Replace capacity.duckdb, so that a reader sees the old one or the new one, whole."""

import shutil
from contextlib import suppress
from pathlib import Path

import duckdb

from aircap.errors import AircapError
from aircap.home.files import signature
from aircap.sql import statement
from aircap.store import database
from aircap.store.code_version import code_version
from aircap.store.database import NewerFormatError
from aircap.store.published import open_published
from aircap.store.schema import create_tables, literal
from aircap.store.working import PUBLISH_STEP, Store, replace_across_disks
from aircap.tables import PUBLISHED
from aircap.tables.inputs import Counts

LAST_FILE = "last published"


def is_current(store: Store) -> bool:
    """Whether the published file is the one last written, and nothing has changed since."""
    return store.built(PUBLISH_STEP).get("file") == _fingerprint(store)


def refuse_newer_published(store: Store) -> None:
    try:
        with open_published(store.home):
            pass
    except NewerFormatError:
        raise
    except AircapError:
        pass  # absent, damaged or held by a client: none of these stops a run from replacing it


def publish(store: Store) -> None:
    home, draft = store.home, store.folder / "publishing.duckdb"
    refuse_newer_published(store)
    store.progress("Publishing", 0, 1)
    with store.transaction():
        store.execute("sources/tally")
        store.record_metadata()
        for (airport,) in store.rows("replay/airports"):
            digests = [digest for _, digest in store.rows("replay/digests", airport=airport, code=code_version())]
            store.execute("replay/mark_current", airport=airport, digests=digests or [""])
        store.execute("replay/forget_totals")
        store.execute("replay/totals")
    try:
        _write(store, draft)
    except BaseException:
        _discard(draft)  # the disk may be full
        raise
    # A client that wrote to the old file leaves a log that must not be replayed on the new one.
    with suppress(OSError):
        _log_of(home.published).unlink()
    try:
        replace_across_disks(draft, home.published, home.state)
    except PermissionError:
        raise AircapError(
            f"{home.published.name} is held by another program, and this system cannot replace an open file; "
            f"close it and run again. The new database is {draft}."
        ) from None
    written = {PUBLISH_STEP: {"file": _fingerprint(store)}, LAST_FILE: {"file": _identity(store)}}
    store.record(written | {"published counts": store.built("counts")})
    store.progress("Publishing", 1, 1)


def _write(store: Store, draft: Path) -> None:
    """Counts are most of the file and few months change, so an untouched old file is copied and patched."""
    _discard(draft)
    patching = store.built(LAST_FILE).get("file") == _identity(store)
    if patching:
        shutil.copyfile(store.home.published, draft)
    whole = [table for table in PUBLISHED if not (patching and table is Counts)]
    store.connection.execute(statement("publish/attach", path=literal(str(draft))))
    try:
        store.execute("publish/use_draft")
        if patching:
            months = [month for (month,) in store.rows("publish/changed_months")]
            for table in whole:
                store.connection.execute(statement("publish/drop", table=table.table_name()))
            store.execute("publish/forget_months", months=months)
            store.execute("publish/checkpoint")  # frees their space for what follows
            store.execute("publish/copy_months", months=months)
        with store.transaction(publishable=False):
            create_tables(store, whole)
            store.execute("publish/departure_capacity")
            for table in whole:
                store.connection.execute(statement("publish/copy", table=table.table_name()))
        store.execute("publish/checkpoint")
    finally:
        with suppress(duckdb.FatalException):
            store.execute("publish/use_working")
            store.execute("publish/detach")


def _discard(draft: Path) -> None:
    for leftover in (draft, _log_of(draft)):
        leftover.unlink(missing_ok=True)


def _identity(store: Store) -> str:
    return f"{signature(store.home.published)} {code_version()} {database.FORMAT_VERSION}"


def _fingerprint(store: Store) -> str:
    return f"{_identity(store)} {store.settings.model_dump_json()}"


def _log_of(database: Path) -> Path:
    return database.with_name(f"{database.name}.wal")
