"""Open a file as tables, by what it holds and not by its name."""

import re
from collections.abc import Iterator
from pathlib import Path

from aircap.errors import AircapError
from aircap.traffic.reading.formats import archives
from aircap.traffic.reading.formats.delimited import Delimited
from aircap.traffic.reading.formats.metar_lines import MetarLines, has_metar_lines, looks_like_metar_lines
from aircap.traffic.reading.formats.records import json_tables, looks_like_json
from aircap.traffic.reading.formats.ssim import Ssim, looks_like_ssim, refuse_messages
from aircap.traffic.reading.formats.table import TextTable
from aircap.traffic.reading.formats.taf_lines import TafLines, holds_tafs

MAX_NESTING = 3


def read_bytes(path: Path) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise AircapError("not a regular file, or a folder that cannot be listed; check its permissions")
        archives.require_size(path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise AircapError(f"cannot be read: {error.strerror}") from None


def open_tables(data: bytes, encoding: str | None, name: str = "", depth: int = 0) -> Iterator[tuple[str, TextTable]]:
    """Each table with its name inside the file: a sheet's, an archive member's, or none."""
    if depth > MAX_NESTING:
        raise AircapError("archives are nested too deeply; unpack the file")
    if not data[:10_000].strip():
        if not name:
            raise AircapError("the file is empty; export it again")
    elif data.startswith(b"\xd0\xcf\x11\xe0") or archives.is_workbook(data):
        from aircap.traffic.reading.formats.workbooks import sheets

        yield from ((f"{name} sheet {sheet}".strip(), table) for sheet, table in sheets(data))
    elif archives.is_packed(data):
        for member, content in archives.unpack(data):
            yield from open_tables(content, encoding, member or name, depth + 1)
    elif data.startswith(b"PAR1"):
        from aircap.traffic.reading.formats.parquet import Parquet

        yield name, Parquet(data)
    elif looks_like_ssim(data):
        yield name, Ssim(data, encoding)
    elif looks_like_json(data):
        yield from ((f"{name} {path}".strip(), table) for path, table in json_tables(data, encoding))
    elif re.match(rb"(?is)\W*<.*?<table", data[:200_000].replace(b"\0", b"")):
        from aircap.traffic.reading.formats.web_pages import html_tables

        tables = html_tables(data, encoding)
        yield from ((f"{name} table {i + 1}".strip() if len(tables) > 1 else name, t) for i, t in enumerate(tables))
    else:
        refuse_messages(data)
        yield from _text_tables(name, Delimited(data, encoding))


def _text_tables(name: str, text: Delimited) -> Iterator[tuple[str, TextTable]]:
    if holds_tafs(text):
        tafs = TafLines(text)
        if has_metar_lines(text, tafs.lines):
            yield name, MetarLines(text, tafs.lines)
            name = f"{name} TAFs".strip()
        yield name, tafs
    else:
        yield name, MetarLines(text) if looks_like_metar_lines(text) else text
