"""What every file format offers: a table of text, before anyone knows which row is its header."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

import polars as pl

HEAD_LINES = 60  # how far down a header is looked for


class Header(NamedTuple):
    line: int
    names: Sequence[str]
    title: str = ""  # the text above it
    separator: str = ""

    @property
    def names_in_words(self) -> int:
        """Those that start with a letter, as a header's do and most of a row's do not."""
        return sum(bool(re.match(r"\W*[^\W\d]|\ufffd", name)) for name in self.names)


class TextTable(Protocol):
    @property
    def format(self) -> str:
        """The file's format, in words."""

    def headers(self) -> Iterator[Header]:
        """Every way to read one of the first lines as the header, from the top."""

    def body(self, header: Header, columns: Sequence[int]) -> pl.DataFrame:
        """The rows under the header: `line`, `problem` (null if none), and the columns, named by position."""

    def texts(self, lines: Sequence[int]) -> list[str]:
        """Those lines as the user would see them."""


def body_schema(columns: Sequence[int]) -> dict[str, type[pl.DataType]]:
    return {"line": pl.Int64, "problem": pl.String, **{str(column): pl.String for column in columns}}


def widest_header(table: TextTable) -> Header | None:
    """The likeliest, where no layout tells which it is."""
    return max(table.headers(), key=lambda header: header.names_in_words, default=None)
