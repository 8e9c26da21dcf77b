"""Rows on standard output, as a table, CSV or JSON. Users' text stays text in each."""

import csv
import io
import json
import math
import os
import re
import sys
import threading
from collections.abc import Collection, Iterable, Sequence
from decimal import Decimal
from typing import Any

import click

from aircap.report.spreadsheets import FORMULA_STARTS

FORMATS = ("table", "csv", "json")


def print_rows(names: Sequence[str], rows: Iterable[Sequence[Any]], form: str) -> None:
    if form == "csv":
        _use_utf8()
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(map(_inert, names))
        writer.writerows(map(_inert, row) for row in rows)
    elif form == "json":
        keys = [name if name not in names[:index] else f"{name}_{index + 1}" for index, name in enumerate(names)]
        print_json([dict(zip(keys, row, strict=True)) for row in rows])
    else:
        click.echo(table(names, list(rows)))


def print_json(value: object) -> None:
    _use_utf8()
    sys.stdout.write(json.dumps(_jsonable(value), indent=2) + "\n")


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(f"warning: {printable(warning)}", err=True)


def exit_without_the_solver(status: int, last_words: str = "") -> None:
    """If HiGHS has not yet heard that it should stop, end now, since Python would wait for it."""
    if any(thread.name == "HiGHS" for thread in threading.enumerate()):
        sys.stdout.flush()
        click.echo(last_words, err=True, nl=False)
        os._exit(status)


def _use_utf8() -> None:
    """For output that a program will read, whatever the console's own encoding."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")


def table(names: Sequence[str], rows: Sequence[Sequence[Any]], figures: Collection[str] = ()) -> str:
    """Nothing is cut short or wrapped. A name may have two lines. `figures` are columns of numbers as text."""
    from tabulate import tabulate

    numeric = [
        name in figures or any(isinstance(row[i], int | float | Decimal) for row in rows)
        for i, name in enumerate(names)
    ]
    cells = [["" if value is None else printable(str(value)) for value in row] for row in rows]
    alignment = ["right" if is_number else "left" for is_number in numeric] if rows else None
    return tabulate(cells, names, disable_numparse=True, colalign=alignment)


def printable(text: str) -> str:
    """Without the control characters that could move a terminal's cursor."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)


def _inert(value: Any) -> Any:
    return f"'{value}" if isinstance(value, str) and value.startswith(FORMULA_STARTS) else value


def _jsonable(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(key): _jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_jsonable(item) for item in value]
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    if value is None or isinstance(value, int | str):
        return value
    return value.isoformat() if hasattr(value, "isoformat") else str(value)
