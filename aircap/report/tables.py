"""A frame as the cells of a page's table. A column's name is its heading."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import polars as pl

from aircap.names.groups import ALL

MOST_DECIMALS = 2
UNBROKEN_TEXT, LONG_TEXT = 18, 34  # characters


class ShownColumn(NamedTuple):
    heading: str
    kind: str  # number, date, or short or long text
    texts: Sequence[str]
    is_unbroken: bool = False  # its texts are so short that wrapping them would leave a word to a line


def columns_of(frame: pl.DataFrame, hidden: Collection[str] = (), figures: Collection[str] = ()) -> list[ShownColumn]:
    """One in which nothing is known is left out. `figures` are columns of numbers that are text already."""
    shown = [values for values in frame.iter_columns() if values.name not in hidden and values.count()]
    return [_column(each)._replace(kind="number") if each.name in figures else _column(each) for each in shown]


def _column(values: pl.Series) -> ShownColumn:
    heading, known = values.name[:1].upper() + values.name[1:].replace("_", " "), values.drop_nulls().to_list()
    if values.dtype.is_numeric():
        exact = (places for places in range(MOST_DECIMALS) if all(round(value, places) == value for value in known))
        decimals = next(exact, MOST_DECIMALS)
        return ShownColumn(heading, "number", ["" if value is None else f"{value:,.{decimals}f}" for value in values])
    texts = [_text(value, values.name) for value in values]
    if values.dtype == pl.Date:
        return ShownColumn(heading, "date", texts)
    longest = max(map(len, texts))
    return ShownColumn(heading, "long" if longest > LONG_TEXT else "short", texts, longest <= UNBROKEN_TEXT)


def _text(value: Any, name: str) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value == ALL and name in ("configuration", "weather"):
        return "all"
    return "" if value is None else str(value)
