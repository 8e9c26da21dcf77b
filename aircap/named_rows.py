"""Rows whose fields have the names of their columns, from a query or from a frame."""

from collections import namedtuple
from collections.abc import Iterable, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    import polars as pl

Row: TypeAlias = Any  # a named tuple


def named(columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> list[Row]:
    row_type = _row_type(tuple(columns))
    return [row_type(*row) for row in rows]


def rows_of(frame: "pl.DataFrame") -> list[Row]:
    return named(frame.columns, frame.iter_rows())


def first_row(frame: "pl.DataFrame") -> Row:
    return rows_of(frame.head(1))[0]


@cache
def _row_type(columns: tuple[str, ...]) -> Any:
    return namedtuple("Row", columns, rename=True)
