"""The rows that a part of a step can read, and their digests.

One condition picks both, so a part cannot read a row whose change would leave it in place.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass

import duckdb

from aircap.store.database import Database, literal
from aircap.store.table import Table


@dataclass(frozen=True)
class Scope:
    """Of these tables, the rows whose `column` lies in a part's span. With no column, every row."""

    tables: Sequence[type[Table]] = ()
    column: str | None = None  # month or airport
    span: Callable[[str], tuple[str, str]] = lambda key: (key, key)  # the first and last value, from the part's key

    def digests(self, database: Database, keys: Sequence[str]) -> dict[str, list[int | None]]:
        """For each part, a digest of its rows of each table."""
        if not (self.tables and keys):
            return {key: [] for key in keys}
        sums = (
            f"(SELECT sum(digest) FROM working.row_digests WHERE stored_in = {literal(table.table_name())} "
            f"AND {self._condition(table, 'span.low', 'span.high')})"
            for table in self.tables
        )
        lows, highs = zip(*map(self.span, keys), strict=True)
        spans = "(SELECT unnest($keys) AS key, unnest($lows) AS low, unnest($highs) AS high) span"
        query = f"SELECT key, [{', '.join(sums)}] FROM {spans}"
        return database.mapping(query, keys=list(keys), lows=list(lows), highs=list(highs))

    @contextmanager
    def attached(self, database: Database) -> Iterator[None]:
        """Make the views that `reader` uses: one for each table, under the table's own name."""
        views = (
            f"CREATE VIEW scope.{table.table_name()} AS FROM store.{table.table_name()} "
            f"""WHERE {self._condition(table, "getvariable('low')", "getvariable('high')")}"""
            for table in self.tables
        )
        database.execute("ATTACH ':memory:' AS scope")
        try:
            database.execute(";".join(["CREATE SCHEMA scope.working", *views]))
            yield
        finally:
            with suppress(duckdb.Error):  # after a fatal error nothing is attached
                database.execute("DETACH scope")

    @contextmanager
    def reader(self, database: Database, key: str) -> Iterator[Database]:
        """In it, a table has only the part's rows, and any other table does not exist."""
        low, high = map(literal, self.span(key))
        with database.reader() as reader:
            reader.execute(f"USE scope; SET VARIABLE low = {low}; SET VARIABLE high = {high}")
            yield reader

    def _condition(self, table: type[Table], low: str, high: str) -> str:
        columns, within = {column.name for column in table.table_columns()}, f"BETWEEN {low} AND {high}"
        if self.column in columns:
            return f"{self.column} {within}"
        if self.column == "airport" and "group_id" in columns:
            return f"split_part(group_id, '.', 1) {within}"
        if self.column == "month" and "file" in columns:
            return f"file IN (SELECT file FROM store.working.row_digests WHERE part = file AND month {within})"
        return "true"
