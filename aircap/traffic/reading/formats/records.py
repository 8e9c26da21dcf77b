"""JSON and JSON Lines: a list of records is a table. A nested key is a column named by its path, as in a.b.c."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import polars as pl

from aircap.errors import AircapError
from aircap.home.decoding import text_of
from aircap.traffic.reading.formats.table import Header, body_schema

MAX_COLUMNS = 5000

_DECODER = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, strict=False)  # numbers stay as written


class _Record(NamedTuple):
    cells: Mapping[str, str]
    text: str = ""  # only of a line that is no record


@dataclass(frozen=True)
class Records:
    """A record's line is its line in JSON Lines, and its place in the list in JSON."""

    format: str
    by_line: Mapping[int, _Record]

    def headers(self) -> Iterator[Header]:
        names = list(dict.fromkeys(name for record in self.by_line.values() for name in record.cells))
        if len(names) > MAX_COLUMNS:
            raise AircapError(f"the records have over {MAX_COLUMNS:,} different keys; is the file a table?")
        yield Header(0, names)

    def body(self, header: Header, columns: Sequence[int]) -> pl.DataFrame:
        rows = [
            (line, "expected one JSON record" if text else None, *(cells.get(header.names[at]) for at in columns))
            for line, (cells, text) in self.by_line.items()
        ]
        return pl.DataFrame(rows, schema=body_schema(columns), orient="row")

    def texts(self, lines: Sequence[int]) -> list[str]:
        records = (self.by_line.get(line, _Record({})) for line in lines)
        return [text or json.dumps(cells, ensure_ascii=False) for cells, text in records]


def looks_like_json(data: bytes) -> bool:
    return bool(re.match(rb'[\xef\xbb\xbf\xff\xfe]*\s*(\[\s*[\[{\]]|\{\s*["}])', data[:1000].replace(b"\0", b"")))


def json_tables(data: bytes, encoding: str | None) -> Iterator[tuple[str, Records]]:
    """Each list of records, with the path of its key if there are several."""
    text = text_of(data, encoding).content
    try:
        documents = _documents(text)
        lists = _lists_in(documents)
        for path, records in lists.items():
            yield path if len(lists) > 1 else "", Records("JSON", dict(enumerate(records, 1)))
        if not lists:
            yield "", Records("JSON Lines", _lines(text, documents))
    except RecursionError:
        raise AircapError("the JSON is nested too deeply; export it as a list of records") from None


def _documents(text: str) -> dict[int, Any]:
    """The whole text as one document; or else each line as one, with None for a line that is not."""
    try:
        return {1: _DECODER.decode(text)}
    except json.JSONDecodeError as error:
        by_line = {number: _decoded(line) for number, line in enumerate(text.split("\n"), 1) if line.strip()}
        if not isinstance(next(iter(by_line.values())), dict | list):
            raise AircapError(f"line {error.lineno}: not valid JSON ({error.msg}); was it copied whole?") from None
        return by_line


def _decoded(line: str) -> Any:
    try:
        return _DECODER.decode(line)
    except json.JSONDecodeError:
        return None


def _lists_in(documents: Mapping[int, Any]) -> dict[str, list[_Record]]:
    """Nothing where each line is a record of its own."""
    first = next(iter(documents.values()))
    if len(documents) > 1 and not isinstance(first, list):
        return {}
    lists: dict[str, list[_Record]] = {}

    def search(value: Any, path: tuple[str, ...]) -> None:
        if isinstance(value, dict):
            for key, inner in value.items():
                search(inner, (*path, key))
        elif isinstance(value, list) and any(isinstance(item, dict) for item in value):
            # Boards keep arrivals and departures in lists of those names.
            implied = {"direction": path[-1]} if path and path[-1].lower() in ("arrivals", "departures") else {}
            lists.setdefault(".".join(path), []).extend(_record(item, implied) for item in value)

    for line, document in documents.items():
        if document is None:
            raise AircapError(f"line {line}: not valid JSON; was it copied whole?")
        search(document, ())
    return lists


def _lines(text: str, documents: Mapping[int, Any]) -> dict[int, _Record]:
    if not any(isinstance(document, dict) for document in documents.values()):
        raise AircapError('there are no records in it; expected a list such as [{"airport": "SFO", ...}]')
    lines = text.split("\n")
    return {
        n: _record(document, {}) if document is not None else _Record({}, lines[n - 1])
        for n, document in documents.items()
    }


def _record(item: Any, implied: Mapping[str, str]) -> _Record:
    return _Record({**implied, **dict(_flattened(item))}) if isinstance(item, dict) else _Record({}, repr(item))


def _flattened(record: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            text = " ".join(map(str, value)) if isinstance(value, list) else "" if value is None else str(value)
            yield _encodable(prefix + key), _encodable(text)


def _encodable(text: str) -> str:
    """JSON can spell half a surrogate pair, which UTF-8 cannot."""
    return text if text.isascii() else text.encode(errors="replace").decode()
