"""The tables that the store is handed, and their DDL. Names and comments here are aircap's own, never a user's."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from aircap.store.database import Database, literal
from aircap.store.table import Table


@dataclass(frozen=True)
class Schema:
    tables: Sequence[type[Table]]
    of_files: Sequence[type[Table]]  # the rows of the input files, which cannot be made again once a file has gone
    also_kept: Sequence[type[Table]]  # only these and the files' rows have a format version, and migrations
    published_by_month: type[Table]  # most of the published file, so only its changed months are copied
    changed_in_place: Sequence[type[Table]]  # by SQL, so their digests do not show every change
    before_publishing: str  # SQL, for the working database
    macros: str  # SQL, for the published one

    @property
    def kept(self) -> list[type[Table]]:
        return [*self.of_files, *self.also_kept]

    @property
    def derived(self) -> list[type[Table]]:
        """A cache, which any run can build again from those that are kept."""
        return [table for table in self.tables if table not in self.kept]

    @property
    def published(self) -> list[type[Table]]:
        return [table for table in self.tables if table.is_published()]


def create_tables(database: Database, tables: Iterable[type[Table]]) -> None:
    for table in tables:
        columns = (f'"{c.name}" {c.sql_type}{"" if c.nullable else " NOT NULL"}' for c in table.table_columns())
        database.execute(f"CREATE TABLE {table.table_name()} ({', '.join(columns)})")


def comment_on(database: Database, tables: Iterable[type[Table]]) -> None:
    for table in tables:
        name = table.table_name()
        comments = [
            f"COMMENT ON TABLE {name} IS {literal(table.table_description())}",
            *(f'COMMENT ON COLUMN {name}."{c.name}" IS {literal(c.comment)}' for c in table.table_columns()),
        ]
        database.execute(";".join(comments))
