"""What the Dagster UI shows beside an asset or a check."""

from base64 import b64encode
from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

import dagster as dg
import polars as pl

from aircap.tables import PUBLISHED
from aircap.tables.table import Table

Results: TypeAlias = Iterator[Any]  # MaterializeResult and AssetCheckResult; Dagster refuses them by name

ROWS_SHOWN = 20


def describing(tables: Sequence[type[Table]]) -> dict[str, Any]:
    """An asset is named after the first of its tables, and shows that one's columns."""
    columns = [
        dg.TableColumn(c.name, c.sql_type, c.comment, dg.TableColumnConstraints(nullable=c.nullable))
        for c in tables[0].table_columns()
    ]
    return {
        "dagster/column_schema": dg.TableSchema(columns),
        "dagster/table_name": tables[0].table_name(),
        "tables": ", ".join(table.table_name() for table in tables if table in PUBLISHED),
    }


def table_of(rows: pl.DataFrame) -> dg.TableMetadataValue:
    """A table, not Markdown, so that users' text stays text."""
    shown = rows.head(ROWS_SHOWN).select(pl.all().cast(pl.String))
    schema = dg.TableSchema([dg.TableColumn(name) for name in shown.columns])
    return dg.MetadataValue.table([dg.TableRecord(row) for row in shown.to_dicts()], schema)


def picture(png: bytes) -> dg.MarkdownMetadataValue:
    return dg.MetadataValue.md(f"![capacity curves](data:image/png;base64,{b64encode(png).decode()})")


def check_result(name: str, failing: pl.DataFrame | None) -> dg.AssetCheckResult:
    if failing is None or failing.is_empty():
        return dg.AssetCheckResult(check_name=name, passed=True)
    metadata: dict[str, Any] = {"failing rows": failing.height, "the first of them": table_of(failing)}
    return dg.AssetCheckResult(check_name=name, passed=False, metadata=metadata)
