"""The data dictionary, as Markdown. `make docs` writes it to docs/tables.md."""

from aircap.store.table import Table
from aircap.tables import PUBLISHED

INTRODUCTION = """\
# Data dictionary

The tables of `capacity.duckdb`. `make docs` generates this page from their declarations. The same text is in the
database's comments and in the Dagster UI. A `?` after a type means that the column can be null. No two rows of a table
have the same key.

The macro `departure_capacity(curve_id, arrivals)` gives a curve's height at a number of arrivals, which may be
fractional. It is null beyond the curve's most arrivals, and an error for a curve that does not exist.

## Start with these

[SQL](sql.md) has examples.
"""
FIRST = (
    "capacities",
    "capacity_points",
    "indicators",
    "practical_capacities",
    "declarations",
    "allocation_hours",
    "counts",
    "data_warnings",
)


def data_dictionary() -> str:
    by_name = {table.table_name(): table for table in PUBLISHED}
    first = [_section(by_name.pop(name)) for name in FIRST]
    return "\n".join([INTRODUCTION, *first, "## The rest, for reference\n", *map(_section, by_name.values())])


def _section(table: type[Table]) -> str:
    key = ", ".join(f"`{name}`" for name in table.table_key())
    lines = [f"### {table.table_name()}\n", f"{table.table_description()} Key: {key}.", ""]
    lines += ["| column | type | unit | meaning |", "| --- | --- | --- | --- |"]
    for column in table.table_columns():
        meaning = column.description.replace("|", "\\|")
        lines.append(f"| `{column.name}` | {column.sql_type}{'?' * column.nullable} | {column.unit} | {meaning} |")
    return "\n".join([*lines, ""])


if __name__ == "__main__":
    print(data_dictionary(), end="")
