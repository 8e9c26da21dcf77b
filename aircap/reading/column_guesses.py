"""A guess at what each column of an unread file holds, from its name and values, for its user to check."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

from aircap.errors import AircapError
from aircap.names import conditions
from aircap.names.airports import listed_airports
from aircap.reading import cells, dates, labels
from aircap.reading.fields import airport_in_name
from aircap.reading.flight_fields import fate_in, operation_parser, runway_or_helipad
from aircap.reading.formats import open_tables
from aircap.reading.formats.decoding import UNDECODED
from aircap.reading.formats.table import Header, Table

ROWS_SAMPLED = 500

_ARRIVING = (
    r"arr|land|ldg|last|stop|\bend|dest|\bto\b|ades|\b(ata|aldt)\b|atterr|ank[uü]nft|llegad|aterri|pouso|到|落|目的"
)
_DEPARTING = r"dep|take|first|start|orig|from|adep|\b(atd|atot)\b|d[eé]coll|abfl|salid|despeg|decol|起|发"
_FLIGHT = r"([A-Z]{2,3}|[A-Z]\d|\d[A-Z]) ?\d{1,4}[A-Z]{0,2}"
_IS_RUNWAY = r"r(un)?wa?y|piste|pista|bahn|跑道"


class Column(NamedTuple):
    name: str
    values: Sequence[str]  # those that are not empty or missing

    def is_named(self, pattern: str) -> bool:
        return bool(re.search(pattern, f"{labels.words(self.name)} {self.name.lower()}"))

    def holds(self, parser: Callable[[str], object]) -> bool:
        """Whether nine values in ten give something."""
        parsed = map(cells.or_missing(parser), self.values)
        return bool(self.values) and sum(value is not None for value in parsed) >= 0.9 * len(self.values)

    def matches(self, pattern: str) -> bool:
        return self.holds(lambda text: re.fullmatch(pattern, text))


class Guess(NamedTuple):
    columns: dict[str, str]  # the file's name for each field
    others: list[Column]
    airport: str | None  # from the file's name, or a column that names no other
    needs_airport: bool
    direction: str | None
    needs_direction: bool
    needs_encoding: bool


def guess(file: str, data: bytes, encoding: str | None) -> Guess | None:
    """For the file's widest table. None if it has none."""
    tables = []
    with suppress(AircapError):
        tables = [_columns(table) for _, table in open_tables(data, encoding)]
    columns = max(tables, key=len, default=[])
    if len(columns) < 2:
        return None
    found = _Fields([column for column in columns if UNDECODED not in column.name])
    _guess_times_and_places(found)
    if not found.fields.keys() & {"direction", "departure", "arrival"}:
        _guess_counts(found)
    is_weather = "arrivals" not in found.fields and "direction" not in found.fields and _guess_weather(found)
    is_list = not is_weather and "arrivals" not in found.fields
    if is_list:
        _guess_details(found)
    in_name = [cells.or_missing(cells.direction)(word) for word in re.findall(r"[a-z]{3,}", file.lower())]
    return Guess(
        {field: column.name for field, column in found.fields.items()},
        found.left,
        airport_in_name(file) or next((c.values[0] for c in columns if _is_one_airport(c)), None),
        needs_airport="airport" not in found.fields and not found.fields.keys() >= {"origin", "destination"},
        direction=next(filter(None, reversed(in_name)), None),
        needs_direction=is_list and not found.fields.keys() & {"direction", "departure", "arrival"},
        needs_encoding=any(UNDECODED in text for column in columns for text in (column.name, *column.values)),
    )


class _Fields:
    """Each column is given to one field at most."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self.fields: dict[str, Column] = {}
        self.left = list(columns)

    def take(self, field: str, *tests: Callable[[Column], object]) -> bool:
        """The first column that passes the first test that any passes."""
        for column in (column for test in tests for column in self.left if test(column)):
            self.fields[field] = column
            self.left.remove(column)
            return True
        return False

    def take_both(self, tests: dict[str, Callable[[Column], object]]) -> bool:
        """Both fields or neither."""
        before = dict(self.fields), list(self.left)
        if not (both := all(self.take(field, test) for field, test in tests.items())):
            self.fields, self.left = before
        return both


def _is_airport(column: Column) -> bool:
    return column.holds(lambda text: listed_airports().get(text) if len(text) > 2 and text.isalpha() else None)


def _is_one_airport(column: Column) -> bool:
    return len(set(column.values)) == 1 and _is_airport(column) and not column.is_named("airline|carrier|prefix")


def _guess_times_and_places(found: _Fields) -> None:
    def is_time(column: Column) -> bool:
        return column.matches(r".*\d[:h]\d\d.*|1\d{9}(\d{3})?") or (
            column.is_named(r"time|heure|zeit|hora|时") and column.holds(dates.parse_clock)
        )

    def is_actual(column: Column) -> bool:
        is_other = labels.kind_of_time(column.name) in ("scheduled", "gate") or column.is_named(r"^s |update|creat")
        return is_time(column) and not is_other

    found.take("direction", lambda c: not _is_airport(c) and c.holds(operation_parser(set(c.values))))
    has_ends = found.take_both(
        {
            "origin": lambda c: _is_airport(c) and c.is_named(_DEPARTING),
            "destination": lambda c: _is_airport(c) and c.is_named(_ARRIVING),
        }
    )
    is_a_list = any(column.matches(_FLIGHT) for column in found.left)  # whose codes are mostly its far ends
    if not has_ends:
        found.take("airport", lambda c: _is_airport(c) and (c.is_named(r"^(airport|apt|icao|iata)") or not is_a_list))
    two_times = {
        "departure": lambda c: is_actual(c) and c.is_named(_DEPARTING) and not c.is_named(_ARRIVING),
        "arrival": lambda c: is_actual(c) and c.is_named(_ARRIVING) and not c.is_named(_DEPARTING),
    }
    if not found.take_both(two_times):
        found.take(
            "time",
            lambda c: is_actual(c) and (c.is_named(r"actual|^a ") or labels.kind_of_time(c.name) == "runway"),
            is_actual,
            is_time,
        )
    times = [found.fields[field] for field in ("time", "departure", "arrival") if field in found.fields]
    if not any(column.matches(r".{10,}") for column in times):
        found.take("date", lambda c: c.matches(r".{6,}") and (c.holds(dates.parse_date) or c.matches(r"\d+/\d+/\d+")))
    if "direction" in found.fields or has_ends:
        found.take(
            "scheduled", lambda c: is_time(c) and labels.kind_of_time(c.name) == "scheduled" and c.is_named(r"sch|^s")
        )
        found.take("off_block", lambda c: is_time(c) and c.is_named(r"off.?block|aobt|push|^pb"))


def _guess_counts(found: _Fields) -> None:
    def is_count(column: Column) -> bool:
        return column.holds(lambda text: cells.integer(text, most=300)) and not column.is_named("time|taxi|delay|sch")

    is_a_list = any(column.matches(_FLIGHT) for column in found.left)
    counts = {
        "arrivals": lambda c: is_count(c) and c.is_named(_ARRIVING),
        "departures": lambda c: is_count(c) and c.is_named(_DEPARTING),
    }
    if not is_a_list and found.take_both(counts):
        found.take("configuration", lambda c: c.is_named(f"conf|{_IS_RUNWAY}"))
        _guess_weather(found)
        for field in ("origin", "destination", "scheduled", "off_block"):
            if field in found.fields:
                found.left.append(found.fields.pop(field))


def _guess_weather(found: _Fields) -> bool:
    return any(
        [
            found.take("weather", lambda c: c.matches(r"\w{3,}") and c.holds(conditions.weather)),
            found.take("ceiling", lambda c: c.is_named(r"ceil|\bcig|plafond") and c.holds(cells.ceiling_ft)),
            found.take("visibility", lambda c: c.is_named(r"\bvis|vsby|sicht") and c.holds(cells.number)),
        ]
    )


def _guess_details(found: _Fields) -> None:
    if not found.fields.keys() >= {"origin", "departure"}:  # there it could be either end's
        found.take("runway", lambda c: c.is_named(_IS_RUNWAY) and c.holds(runway_or_helipad))
    found.take("main_flight", lambda c: c.is_named(r"main|operating|master") and c.matches(_FLIGHT))
    found.take("registration", lambda c: c.is_named(r"\breg|tail|immat|kennz|matric"))
    found.take(
        "flight",
        lambda c: c.is_named(r"fl|call|vol|vuelo|班") and c.matches(_FLIGHT),
        lambda c: c.matches(_FLIGHT) and not c.is_named("type"),
    )
    found.take(
        "status",
        lambda c: c.is_named(r"\bstat(us|ut|e)"),
        lambda c: any(len(text) > 5 and fate_in(text) for text in c.values),
    )
    found.take("wake", lambda c: c.is_named(r"wake|wtc|turbul"))
    found.take("stand", lambda c: c.is_named(r"\b(stand|gate|ramp|parking)\b") and not c.matches(r".{8,}"))


def _columns(table: Table) -> list[Column]:
    def names_in(header: Header) -> int:
        return sum(bool(re.match(r"\W*[^\W\d]|\ufffd", name)) for name in header.names)

    header = max(table.headers(), key=names_in, default=None)
    if header is None:
        return []
    body = table.body(header, range(len(header.names)))
    body = body.gather_every(body.height // ROWS_SAMPLED + 1)
    columns = []
    for at, name in enumerate(header.names):
        values = [cells.tidy(text) for text in body[str(at)].drop_nulls()]
        if name.strip():
            columns.append(
                Column(cells.tidy(name), [v for v in values if v and v.upper() not in cells.MISSING - {"M"}])
            )
    return columns
