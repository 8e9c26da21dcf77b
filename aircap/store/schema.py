"""DDL from the tables' declarations. Names and comments here are aircap's own, never a user's."""

from collections.abc import Iterable

from aircap.store.database import Database
from aircap.tables.table import Table


def create_tables(database: Database, tables: Iterable[type[Table]]) -> None:
    for table in tables:
        name, columns = table.table_name(), table.table_columns()
        definitions = ", ".join(f'"{c.name}" {c.sql_type}{"" if c.nullable else " NOT NULL"}' for c in columns)
        statements = [
            f"CREATE TABLE {name} ({definitions})",
            f"COMMENT ON TABLE {name} IS {literal(table.table_description())}",
            *(f'COMMENT ON COLUMN {name}."{column.name}" IS {literal(column.comment)}' for column in columns),
        ]
        database.execute(";".join(statements))


def literal(text: str) -> str:
    """Text as an SQL string, for the few statements that take no parameters."""
    return "'" + text.replace("'", "''") + "'"
