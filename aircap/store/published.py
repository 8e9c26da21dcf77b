"""Read capacity.duckdb."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from aircap.errors import AircapError, suggestion
from aircap.home.paths import Home
from aircap.store import database as formats
from aircap.store.database import OFFLINE, Database, NewerFormatError, literal


def _attached(path: Path) -> duckdb.DuckDBPyConnection:
    """Connections to one path share one database in a process. So the caller's own, to a file that a run may since
    have replaced, must not be joined."""
    connection = duckdb.connect(config=OFFLINE)
    return connection.execute(f"ATTACH {literal(str(path))} AS capacity (READ_ONLY); USE capacity")


@contextmanager
def open_published(home: Home) -> Iterator[Database]:
    """For code that reads today's tables. Derived ones have no format version, so a query may find one lacking."""
    with open_as_it_is(home) as database:
        name, remedy = home.published.name, "run `aircap run` to bring it up to date"
        if database.format_version(name) != formats.FORMAT_VERSION:
            raise AircapError(f"{name} was published by an earlier release; {remedy}")
        try:
            yield database
        except (duckdb.CatalogException, duckdb.BinderException) as error:
            raise AircapError(
                f"{name} lacks what this release reads ({str(error).splitlines()[0]}); {remedy}"
            ) from None


@contextmanager
def open_as_it_is(home: Home, connect: Callable[[Path], duckdb.DuckDBPyConnection] = _attached) -> Iterator[Database]:
    """It may have been published by an earlier release."""
    path = home.published
    if not path.exists():
        raise AircapError(f"{path} does not exist; run `aircap run` first, or name the home with --home")
    try:
        connection = connect(path)
    except duckdb.Error as error:
        if "set lock" in str(error).lower() or "file handle conflict" in str(error):
            raise AircapError(f"{path} is open for writing elsewhere; open it read-only there") from None
        remedy = (
            "give this user permission to read it"
            if "Permission denied" in str(error)
            else "`aircap run` publishes it again"
        )
        raise AircapError(f"{path} cannot be read ({error}); {remedy}") from None
    with connection:
        database = Database(connection)
        database.format_version(path.name)
        yield database


def refuse_newer_published(home: Home) -> None:
    """A run would otherwise replace it with an older format."""
    try:
        with open_as_it_is(home):
            pass
    except NewerFormatError:
        raise
    except AircapError:
        pass  # absent, damaged or held by a client: none of these stops a run from replacing it


def require_tables(database: Database, names: Iterable[str]) -> list[str]:
    """Returns the names of all that there are."""
    known = database.column("SELECT table_name FROM duckdb_tables() WHERE NOT internal ORDER BY ALL")
    for name in names:
        if name not in known:
            raise AircapError(f'there is no table "{name}"; {suggestion(name, known)}')
    return known
