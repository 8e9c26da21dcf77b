"""Bring a working database into being, up to date, or back from damage."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import duckdb

from aircap.errors import AircapError
from aircap.home.paths import Home
from aircap.home.settings import Settings
from aircap.sql import statement
from aircap.store import database, derived_tables
from aircap.store.database import literal
from aircap.store.remedies import remedy_for
from aircap.store.schema import create_tables
from aircap.store.store import Store

_DAMAGE = re.compile(r"(?i)corrupt|checksum|not a valid DuckDB|could not read (enough|all) bytes|serialization error")


def prepare(store: Store, settings: Settings) -> None:
    """Create the tables that are kept, or run sql/migrations.sql for each format version that they are behind.

    The derived tables start empty whenever those change, or are themselves not as they are declared.
    """
    version = store.format_version(store.home.name(store.home.working))
    if version == database.FORMAT_VERSION and derived_tables.are_as_declared(store):
        return
    recovering = version is None and _recovering(store.home).exists() and _attach_published(store)
    with store.transaction(publishable=False):
        if version is None:
            store.execute("CREATE SCHEMA working")
            create_tables(store, store.schema.kept)
        for target in range((version or database.FORMAT_VERSION) + 1, database.FORMAT_VERSION + 1):
            store.execute(statement(f"migrations/{target}"))
        if recovering:
            store.execute(statement("recovery/restore"))
        derived_tables.start_afresh(store)
        store.record_metadata(settings)
    if recovering:
        store.execute("DETACH old")
    _recovering(store.home).unlink(missing_ok=True)


def is_damage(error: Exception) -> bool:
    return bool(_DAMAGE.search(str(error)))


def set_aside_if_damaged(home: Home) -> None:
    if _marker(home).exists():
        _recovering(home).touch()
        for suffix in (".wal", ""):
            with suppress(FileNotFoundError):
                Path(f"{home.working}{suffix}").replace(home.state / f"damaged.duckdb{suffix}")
        _marker(home).unlink()


def mark_damaged(home: Home) -> None:
    _marker(home).touch()


@contextmanager
def faults_explained(home: Home) -> Iterator[None]:
    """Turn a failure of the disk or the database into what the operator should do."""
    intact = "The published database is whole."
    try:
        yield
    except duckdb.OutOfMemoryException as error:
        raise AircapError(f"{error}\n{intact} Raise memory_gb under [resources] in aircap.toml.") from None
    except (duckdb.Error, OSError) as error:
        if is_damage(error):
            mark_damaged(home)
            raise AircapError(
                f"the working database is damaged ({error}). {intact} The next run rebuilds it."
            ) from None
        if not isinstance(error, OSError | duckdb.IOException | duckdb.TransactionException | duckdb.FatalException):
            raise
        remedy = remedy_for(error, home.root) or "Run again; if it fails in the same way, please report this."
        raise AircapError(f"{error}\n{intact} {remedy}") from None


def _attach_published(store: Store) -> bool:
    """The published counts are all that is left of files that have since gone or broken."""
    if not store.home.published.exists():
        return False
    try:
        store.execute(f"ATTACH {literal(str(store.home.published))} AS old (READ_ONLY)")
    except duckdb.Error as error:
        raise AircapError(
            f"the working database was damaged, and {store.home.published.name} cannot be read to restore it "
            f"({error}); "
            "close any program that has it open, or delete it to rebuild from inputs/ alone"
        ) from None
    return True


def _marker(home: Home) -> Path:
    return home.state / "damage-found"


def _recovering(home: Home) -> Path:
    return home.state / "recovering"
