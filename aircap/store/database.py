"""A DuckDB connection that runs the statements in sql/ by name."""

from typing import TYPE_CHECKING, Any, cast

import duckdb

from aircap.errors import AircapError
from aircap.sql import statement

if TYPE_CHECKING:
    import polars as pl

FORMAT_VERSION = 2
OFFLINE: dict[str, Any] = {"autoinstall_known_extensions": False}


class Database:
    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self.connection = connection
        self.execute("schema/use_utc")

    def execute(self, name: str, /, **parameters: Any) -> duckdb.DuckDBPyConnection:
        return self.connection.execute(statement(name), parameters)

    def rows(self, name: str, /, **parameters: Any) -> list[tuple[Any, ...]]:
        return self.execute(name, **parameters).fetchall()

    def frame(self, name: str, /, **parameters: Any) -> "pl.DataFrame":
        return cast("pl.DataFrame", self.connection.sql(statement(name), params=parameters).pl())

    def format_version(self, file: str) -> int | None:
        """None for a database that has not been set up. One from a later release is refused."""
        try:
            version: int = self.rows("schema/format_version")[0][0]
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
