"""The one declaration of a table, from which its checks, DDL, comments and documentation all come."""

from collections.abc import Mapping, Sequence
from copy import copy
from functools import cache
from typing import Annotated, Any, NamedTuple, TypeAlias

import pandera.polars as pa
import polars as pl

Instant = Annotated[pl.Datetime, "us", "UTC"]
WallTime = Annotated[pl.Datetime, "us", None]
Records: TypeAlias = pl.DataFrame | Sequence[Mapping[str, Any]]

_SQL_TYPES = {
    pl.String(): "VARCHAR",
    pl.Int64(): "BIGINT",
    pl.Float64(): "DOUBLE",
    pl.Boolean(): "BOOLEAN",
    pl.Date(): "DATE",
    pl.Time(): "TIME",
    pl.Datetime("us"): "TIMESTAMP",
    pl.Datetime("us", "UTC"): "TIMESTAMPTZ",
}


def column(description: str, unit: str, **checks: Any) -> Any:
    return pa.Field(description=description, metadata={"unit": unit}, **checks)


class Column(NamedTuple):
    name: str
    dtype: pl.DataType
    nullable: bool
    description: str
    unit: str

    @property
    def sql_type(self) -> str:
        return _SQL_TYPES[self.dtype]

    @property
    def comment(self) -> str:
        return f"{self.description} [{self.unit}]"


class Table(pa.DataFrameModel):
    """Its `Config` has its `name`, and its key as `unique`.

    A name that starts with `working.` is kept out of the published database.
    """

    @classmethod
    def table_name(cls) -> str:
        return str(cls.Config.name)

    @classmethod
    def short_name(cls) -> str:
        """Without its schema. The table's asset has this name."""
        return cls.table_name().removeprefix("working.")

    @classmethod
    def table_key(cls) -> tuple[str, ...]:
        """No two rows are equal in all these columns. A null equals a null."""
        return tuple(cls.Config.unique or ())

    @classmethod
    def is_published(cls) -> bool:
        return cls.table_name() == cls.short_name()

    @classmethod
    def table_description(cls) -> str:
        return " ".join((cls.__doc__ or "").split())

    @classmethod
    @cache
    def table_columns(cls) -> tuple[Column, ...]:
        return tuple(
            Column(name, declared.dtype.type, declared.nullable, declared.description, declared.metadata["unit"])
            for name, declared in cls.to_schema().columns.items()
        )

    @classmethod
    def require_valid(cls, rows: pl.DataFrame) -> None:
        """Keys whose hashes all differ are unique. That spares pandera its slowest check."""
        is_unique = rows.select(cls.table_key()).hash_rows().n_unique() == rows.height
        (cls._schema_without_key() if is_unique else cls.to_schema()).validate(rows)

    @classmethod
    @cache
    def _schema_without_key(cls) -> pa.DataFrameSchema:
        schema = copy(cls.to_schema())
        schema.unique = None
        return schema

    @classmethod
    def frame(cls, records: Records) -> pl.DataFrame:
        """The table's columns of `records`, in its order and types."""
        schema = {declared.name: declared.dtype for declared in cls.table_columns()}
        if isinstance(records, pl.DataFrame):
            return records.select(pl.col(name).cast(dtype) for name, dtype in schema.items())
        return pl.DataFrame({name: [record[name] for record in records] for name in schema}, schema=schema)
