"""CSV and its kin. Polars reads a clean file; anything else is read line by line, so each fault has its line."""

import csv
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
import polars as pl

from aircap.errors import AircapError
from aircap.home.decoding import text_of
from aircap.traffic.reading.formats.table import HEAD_LINES, Header, body_schema

SEPARATORS = (",", ";", "\t", "|")
MAX_LINE_BYTES = 100_000
MAX_LINES_IN_A_CELL = 20


class Delimited:
    def __init__(self, data: bytes, encoding: str | None) -> None:
        text = text_of(data, encoding)
        self._data, self.encoding = text.content.encode(), text.encoding
        self._ends = _line_ends(self._data)
        lengths = np.diff(self._ends, prepend=-1)
        if len(lengths) and lengths.max() > MAX_LINE_BYTES:
            raise AircapError(
                f"line {lengths.argmax() + 1}: over the limit of {MAX_LINE_BYTES:,} bytes; is the file a table?"
            )

    def __len__(self) -> int:
        return len(self._ends)

    def __contains__(self, text: bytes) -> bool:
        return text in self._data

    @property
    def format(self) -> str:
        return f"text, {self.encoding} encoding"

    def headers(self) -> Iterator[Header]:
        head = self.texts(range(1, min(HEAD_LINES, len(self._ends)) + 1))
        for index, text in enumerate(head):
            for separator in [s for s in SEPARATORS if s in text] or ",":
                names = _split(text, separator) or []
                yield Header(index + 1, names, "\n".join(head[:index]), separator)

    def body(self, header: Header, columns: Sequence[int]) -> pl.DataFrame:
        clean = self._read_clean(header, columns)
        if clean is not None:
            return clean
        rows = (
            (line, problem, *(cells[column] if column < len(cells) else None for column in columns))
            for line, cells, problem in self._records(header)
        )
        return pl.DataFrame(rows, schema=body_schema(columns), orient="row")

    def texts(self, lines: Sequence[int]) -> list[str]:
        return [self._data[self._start(line) : self._ends[line - 1]].decode() for line in lines]

    def _start(self, line: int) -> int:
        return int(self._ends[line - 2]) + 1 if line > 1 else 0

    @cached_property
    def _unended_line(self) -> int | None:
        return None if self._data.endswith(b"\n") else len(self._ends)

    def _read_clean(self, header: Header, columns: Sequence[int]) -> pl.DataFrame | None:
        """None unless each line is one row, none has a cell too many, and the last is whole."""
        width, count = len(header.names), len(self._ends) - header.line
        last = _split(self.texts([len(self._ends)])[0], header.separator) or []
        padded = f'{header.separator} "'.encode() in self._data[:100_000]
        if not count or padded or (self._unended_line and len(last) < width):
            return None
        try:
            frame = (
                pl.scan_csv(
                    self._data,
                    has_header=False,
                    skip_lines=header.line,
                    separator=header.separator,
                    schema={str(column): pl.String for column in range(width + 2)},
                    missing_columns="insert",
                    extra_columns="ignore",
                    truncate_ragged_lines=True,
                )
                .select(*map(str, columns), extra=pl.coalesce(str(width), str(width + 1)).replace("", None))
                .collect()
            )
        except pl.exceptions.PolarsError:
            return None
        if frame.height != count or frame["extra"].null_count() != count:
            return None
        line = pl.int_range(header.line + 1, header.line + 1 + count)
        return frame.with_columns(line=line, problem=pl.lit(None, pl.String)).select(*body_schema(columns))

    def _records(self, header: Header) -> Iterator[tuple[int, list[str], str | None]]:
        width, line = len(header.names), header.line + 1
        while line <= len(self._ends):
            text, span = self.texts([line])[0], 1
            cells = _split(text, header.separator)
            if cells is None:
                cells, span = self._cell_over_lines(line, header)
            if cells is None:
                yield line, [], "a quote is never closed; close or remove it"
            elif any(cell.strip() for cell in cells[width:]):
                yield (
                    line,
                    cells,
                    f"{len(cells)} cells under {width} names; quote a value that holds a separator",
                )
            elif line == self._unended_line and text.strip() and len(cells) < width:
                yield line, cells, "the file ends in the middle of this row; was it copied whole?"
            else:
                yield line, cells, None
            line += span

    def _cell_over_lines(self, first: int, header: Header) -> tuple[list[str] | None, int]:
        """A row with a line break inside a quoted cell, unless a stray quote would swallow whole rows."""
        lines = self.texts(range(first, min(first + MAX_LINES_IN_A_CELL, len(self._ends)) + 1))
        for span in range(2, len(lines) + 1):
            cells = _split("\n".join(lines[:span]), header.separator)
            if cells is not None:
                swallowed = sum(cell.count(header.separator) for cell in cells if "\n" in cell)
                if len(cells) == len(header.names) and swallowed < len(cells) - 1:
                    return cells, span
                break
        return None, 1


def _split(text: str, separator: str) -> list[str] | None:
    """The cells of a row, or None if a quote is left open."""
    if '"' not in text:
        return text.split(separator)
    try:
        reader = csv.reader([text], delimiter=separator, skipinitialspace=True, strict=text.count('"') % 2 == 1)
        return next(reader)
    except csv.Error:
        return None


def _line_ends(data: bytes) -> np.ndarray:
    """The offset of each line's end, found a piece at a time to spare memory."""
    view, piece = np.frombuffer(data, np.uint8), 1 << 20
    ends = [np.flatnonzero(view[at : at + piece] == ord("\n")) + at for at in range(0, len(data), piece)]
    unended = [len(data)] if data and not data.endswith(b"\n") else []
    return np.concatenate([*ends, np.array(unended, dtype=np.int64)])
