"""DDL from the tables' declarations. Names and comments here are aircap's own, never a user's."""

from collections.abc import Iterable

from aircap.sql import statement
from aircap.store.database import Database
from aircap.tables.table import Table


def create_tables(database: Database, tables: Iterable[type[Table]]) -> None:
    for table in tables:
        name, columns = table.table_name(), table.table_columns()
        definitions = ", ".join(f'"{c.name}" {c.sql_type}{"" if c.nullable else " NOT NULL"}' for c in columns)
        statements = [
            statement("schema/create_table", table=name, columns=definitions),
            statement("schema/comment", kind="TABLE", name=name, text=literal(table.table_description())),
            *(
                statement("schema/comment", kind="COLUMN", name=f'{name}."{c.name}"', text=literal(c.comment))
                for c in columns
            ),
        ]
        database.connection.execute("".join(statements))


def literal(text: str) -> str:
    """Text as an SQL string, for the few statements that take no parameters."""
    return "'" + text.replace("'", "''") + "'"
