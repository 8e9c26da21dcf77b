"""Replace capacity.duckdb, so that a reader sees the old one or the new one, whole."""

import shutil
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

import duckdb

from aircap.errors import AircapError
from aircap.home.files import replace_durably, signature
from aircap.home.paths import Home
from aircap.home.settings import Settings
from aircap.store import database
from aircap.store.code_version import LAST_WITH_TABLES, code_version
from aircap.store.database import SMALL_ROW_GROUPS, literal
from aircap.store.schema import comment_on, create_tables
from aircap.store.store import PUBLISHED_FILE, Store
from aircap.store.table import Table

# What the file held when it was last written, so that the next one can be patched from it.
LAST_FILE, LAST_TABLES, LAST_MONTHS = "last published", "published tables", "published months"


def is_current(store: Store, settings: Settings) -> bool:
    """Whether the published file is the one last written, and nothing has changed since."""
    return store.fingerprints(PUBLISHED_FILE).get("file") == _fingerprint(store.home, settings)


def publish(store: Store, settings: Settings, last_check: Callable[[], None]) -> None:
    home, draft = store.home, store.folder / "publishing.duckdb"
    with store.transaction():
        store.execute(store.schema.before_publishing)
        store.record_metadata(settings)
    try:
        _write(store, draft)
        last_check()
    except BaseException:
        _discard(draft)  # the disk may be full
        raise
    # A client that wrote to the old file leaves a log that must not be replayed on the new one.
    with suppress(OSError):
        _log_of(home.published).unlink()
    try:
        replace_durably(draft, home.published, home.state)
    except PermissionError:
        raise AircapError(
            f"{home.published.name} is held by another program, and this system cannot replace an open file; "
            f"close it and run again. The new database is {draft}."
        ) from None
    store.record(
        {
            PUBLISHED_FILE: {"file": _fingerprint(home, settings)},
            LAST_FILE: {"file": _identity(home)},
            LAST_TABLES: store.versions(store.schema.published),
            LAST_MONTHS: _month_versions(store),
        }
    )


def _write(store: Store, draft: Path) -> None:
    """Most runs change little, so an old file that nobody has touched is copied and patched."""
    _discard(draft)
    changes = None
    if store.fingerprints(LAST_FILE).get("file") == _identity(store.home):
        shutil.copyfile(store.home.published, draft)
        changes = _changed_tables(store), _changed_months(store)
    # The older storage version is what lets DuckDB 1.4 open the file.
    store.execute(f"ATTACH {literal(str(draft))} AS draft (STORAGE_VERSION 'v1.4.0', {SMALL_ROW_GROUPS})")
    try:
        store.execute("USE draft")
        if changes:
            _patch(store, *changes)
        else:
            _fill(store)
        store.execute("CHECKPOINT draft")
    finally:
        with suppress(duckdb.FatalException):
            store.execute("USE store; DETACH draft")


def _fill(store: Store) -> None:
    with store.transaction(publishable=False):
        _copy(store, store.schema.published)
        store.execute(store.schema.macros)


def _patch(store: Store, tables: Sequence[type[Table]], months: Sequence[str]) -> None:
    """One table is patched by month. Any other is replaced."""
    by_month = store.schema.published_by_month.table_name()
    with store.transaction(publishable=False):
        for table in tables:
            store.execute(f"DROP TABLE draft.{table.table_name()}")
        store.execute(f"DELETE FROM draft.{by_month} WHERE month IN $months", months=months)
    store.execute("CHECKPOINT draft")  # frees their space for what follows
    with store.transaction(publishable=False):
        _copy(store, tables)
        store.execute(
            f"INSERT INTO draft.{by_month} BY NAME FROM store.main.{by_month} WHERE month IN $months", months=months
        )


def _copy(store: Store, tables: Sequence[type[Table]]) -> None:
    create_tables(store, tables)
    comment_on(store, tables)
    for name in (table.table_name() for table in tables):
        store.execute(f"INSERT INTO draft.{name} BY NAME FROM store.main.{name}")


def _changed_tables(store: Store) -> list[type[Table]]:
    """Besides the one that is patched by month."""
    schema = store.schema
    unchanged = dict(store.versions(schema.published).items() & store.fingerprints(LAST_TABLES).items())
    return [
        table
        for table in schema.published
        if table is not schema.published_by_month
        and (table in schema.changed_in_place or table.table_name() not in unchanged)
    ]


def _month_versions(store: Store) -> dict[str, str]:
    return {month: str(rows) for month, rows in store.digests([store.schema.published_by_month], "month").items()}


def _changed_months(store: Store) -> list[str]:
    differing = _month_versions(store).items() ^ store.fingerprints(LAST_MONTHS).items()
    return sorted({month for month, _ in differing})


def _discard(draft: Path) -> None:
    for leftover in (draft, _log_of(draft)):
        leftover.unlink(missing_ok=True)


def _identity(home: Home) -> str:
    return f"{signature(home.published)} {code_version(LAST_WITH_TABLES)} {database.FORMAT_VERSION}"


def _fingerprint(home: Home, settings: Settings) -> str:
    return f"{_identity(home)} {settings.model_dump_json()}"


def _log_of(database: Path) -> Path:
    return database.with_name(f"{database.name}.wal")
