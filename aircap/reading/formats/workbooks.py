"""xlsx, xls and ods workbooks."""

import re
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from io import BytesIO

from python_calamine import CalamineError, CalamineWorkbook

from aircap.errors import AircapError
from aircap.reading.formats import archives
from aircap.reading.formats.grid import Grid

MAX_CELLS = 100_000_000


def sheets(data: bytes) -> Iterator[tuple[str, Grid]]:
    """Those that hold anything."""
    if archives.is_packed(data):
        _require_bounded(data)
    try:
        workbook = CalamineWorkbook.from_filelike(BytesIO(data))
        for name in workbook.sheet_names:
            if rows := workbook.get_sheet_by_name(name).to_python(skip_empty_area=False):
                yield name, Grid("workbook", [[_text(cell) for cell in row] for row in rows])
    except CalamineError as error:
        raise AircapError(f"cannot be opened as a workbook ({error}); save it again, without a password") from None


def _require_bounded(data: bytes) -> None:
    """A sheet is loaded as a full rectangle, so one stray cell in a far corner could exhaust memory."""
    with archives.opened_zip(data) as archive:
        for name in archive.namelist():
            corner = re.search(rb'<dimension ref="\w+:([A-Z]+)(\d+)"', archive.open(name).read(2000))
            columns = sum((letter - 64) * 26**i for i, letter in enumerate(reversed(corner[1]))) if corner else 0
            if corner and columns * int(corner[2]) > MAX_CELLS:
                raise AircapError(
                    f"a sheet reaches cell {(corner[1] + corner[2]).decode()}, over the limit of {MAX_CELLS:,} "
                    "cells; delete the stray cells, or save it as CSV"
                )


def _text(cell: object) -> str:
    """Times are rounded to the second, because spreadsheets keep them as fractions of a day."""
    if isinstance(cell, time):
        cell = timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second, microseconds=cell.microsecond)
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(cell, datetime):
        return (cell + timedelta(milliseconds=500)).isoformat(" ", "seconds")
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)
