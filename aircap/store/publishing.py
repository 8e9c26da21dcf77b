"""Replace capacity.duckdb, so that a reader sees the old one or the new one, whole."""

import os
from contextlib import suppress
from pathlib import Path

from aircap.errors import AircapError
from aircap.home import signature
from aircap.sql import statement
from aircap.store.database import NewerFormatError
from aircap.store.published import open_published
from aircap.store.schema import create_tables, literal
from aircap.store.working import PUBLISH_STEP, VERSION, Store
from aircap.tables import PUBLISHED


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
    home, draft = store.home, store.home.state / "publishing.duckdb"
    refuse_newer_published(store)
    store.progress("Publishing", 0, 1)
    with store.transaction():
        store.execute("sources/tally")
        store.record_metadata()
    _write(store, draft)
    # A client that wrote to the old file leaves a log that must not be replayed on the new one.
    with suppress(OSError):
        _log_of(home.published).unlink()
    try:
        draft.replace(home.published)
    except PermissionError:
        raise AircapError(
            f"{home.published.name} is held by another program, and this system cannot replace an open file; "
            f"close it and run again. The new database is {home.name(draft)}."
        ) from None
    store.record(PUBLISH_STEP, "file", _fingerprint(store))
    store.progress("Publishing", 1, 1)


def _write(store: Store, draft: Path) -> None:
    for leftover in (draft, _log_of(draft)):
        leftover.unlink(missing_ok=True)
    store.connection.execute(statement("publish/attach", path=literal(str(draft))))
    try:
        store.execute("publish/use_draft")
        with store.transaction(publishable=False):
            create_tables(store, PUBLISHED)
            store.execute("publish/departure_capacity")
            for table in PUBLISHED:
                store.connection.execute(statement("publish/copy", table=table.table_name()))
        store.execute("publish/checkpoint")
    finally:
        store.execute("publish/use_working")
        store.execute("publish/detach")
    with draft.open("rb+") as file:
        os.fsync(file.fileno())


def _fingerprint(store: Store) -> str:
    return f"{signature(store.home.published)} {VERSION} {store.settings.model_dump_json()}"


def _log_of(database: Path) -> Path:
    return database.with_name(f"{database.name}.wal")
