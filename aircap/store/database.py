"""A DuckDB connection that answers in rows or polars frames, with instants in UTC."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, cast

import duckdb

from aircap.errors import AircapError
from aircap.named_rows import Row, named

if TYPE_CHECKING:
    import polars as pl

FORMAT_VERSION = 9  # of the tables that are kept, and not built again
# A month's counts are in order of airport, and DuckDB skips the row groups that cannot have the one that is asked
# for. At a quarter of their usual size, an airport's ten years are read in half the time.
SMALL_ROW_GROUPS = "ROW_GROUP_SIZE 32768"
OFFLINE: dict[str, Any] = {"autoinstall_known_extensions": False}


class Database:
    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self.connection = connection
        [self._name] = self.column("SET TimeZone = 'UTC'; SELECT current_database()")

    @contextmanager
    def reader(self) -> Iterator["Database"]:
        """For another thread. It sees what has been committed."""
        with self.connection.cursor() as connection:
            yield Database(connection.execute(f'USE "{self._name}"'))

    def execute(self, sql: str, /, **parameters: Any) -> duckdb.DuckDBPyConnection:
        return self.connection.execute(sql, parameters)

    def rows(self, sql: str, /, **parameters: Any) -> list[Row]:
        result = self.execute(sql, **parameters)
        return named([column[0] for column in result.description], result.fetchall())

    def column(self, sql: str, /, **parameters: Any) -> list[Any]:
        """The answer to a query of one column."""
        return [value for (value,) in self.execute(sql, **parameters).fetchall()]

    def mapping(self, sql: str, /, **parameters: Any) -> dict[Any, Any]:
        """The answer to a query of two columns, by the first."""
        return dict(self.execute(sql, **parameters).fetchall())

    def frame(self, sql: str, /, **parameters: Any) -> "pl.DataFrame":
        return cast("pl.DataFrame", self.connection.sql(sql, params=parameters).pl())

    def format_version(self, file: str) -> int | None:
        """None for a database that has not been set up. One from a later release is refused."""
        try:
            version: int = self.column("SELECT format_version FROM metadata")[0]
        except (duckdb.CatalogException, duckdb.BinderException, IndexError):
            return None
        if version > FORMAT_VERSION:
            raise NewerFormatError(
                f"{file} has format version {version}, and this release reads up to {FORMAT_VERSION}; "
                "upgrade aircap. The file was not changed."
            )
        return version


class NewerFormatError(AircapError):
    pass


def literal(text: str) -> str:
    """Text as an SQL string, for the few statements that take no parameters."""
    return "'" + text.replace("'", "''") + "'"
