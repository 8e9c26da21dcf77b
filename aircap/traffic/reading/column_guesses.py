"""A guess at what each column of an unread file holds, from its name and values, for its user to check.

A field that would decide the counts is left open where the file does not show it: no guess is better than a wrong one.
"""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from operator import is_
from typing import NamedTuple

from aircap.errors import AircapError
from aircap.names import conditions
from aircap.names.airports import listed_airports
from aircap.traffic.reading import cells, dates, labels, metar, taf
from aircap.traffic.reading.code_shares import FLIGHT_NUMBER
from aircap.traffic.reading.fields import airport_in_name, code_in
from aircap.traffic.reading.flight_fields import fate_in, operation_parser, runway_or_helipad
from aircap.traffic.reading.formats import open_tables
from aircap.traffic.reading.formats.table import widest_header
from aircap.traffic.reading.layout import Layout
from aircap.traffic.reading.routes import ends_in
from aircap.traffic.reading.samples import SampledColumn, sampled_columns

_TIMES_OF_A_DIRECTION = ("departure", "arrival", "scheduled_departure", "scheduled_arrival")
_ARRIVING = (
    r"arr|land|ldg|last|stop|\bend|dest|\bto\b|ades|\b(ata|aldt)\b"
    r"|atterr|ank[uü]nft|llegad|aterri|pouso|chegad|到|落|目的"
)
_DEPARTING = r"dep|take|first|start|orig|from|adep|\b(atd|atot)\b|d[eé]coll|abfl|salid|despeg|decol|partid|起|发"
_IS_ACTUAL = r"actual|\breal\b|\breel|\bist\b|tatsachl|effe[ct]+i|实际|^a "
_IS_NO_MOVEMENT = (
    r"^s |update|creat|modif|scrap|fetch|retriev"  # the times of the record
    r"|belt|bag|boarding|check|\b(fir|fix)\b|entry|exit|durat|delay"  # and of other events
)
_IS_DIRECTION = r"dir|arr|dep|mov|mvt|oper|phase|type|kind|bound|\b(a ?d|i ?o|sens|richtung)\b"
_IS_STATUS = r"\bstat(us|ut|e|o)|remark|situac|estado"
_IS_CODE_SHARE = r"code.?share|\bcs\b"
_FLIGHT = f"{FLIGHT_NUMBER}|{FLIGHT_NUMBER.lower()}"
_IS_RUNWAY = r"r(un)?wa?y|piste|pista|bahn|跑道"


class Guess(NamedTuple):
    columns: dict[str, str]  # the file's name for each field
    others: list[SampledColumn]
    airport: str | None  # from the file's name, or a column that names no other
    needs_time: bool
    needs_airport: bool
    direction: str | None
    needs_direction: bool
    directions_in_other_words: SampledColumn | None  # a column that may give them, if its two values are explained


def guess(file: str, data: bytes, encoding: str | None, layouts: Sequence[Layout]) -> Guess | None:
    """For the file's widest table, in the fields of one of the layouts. None if it has no table."""
    tables = []
    with suppress(AircapError):
        headed = ((table, widest_header(table)) for _, table in open_tables(data, encoding))
        tables = [sampled_columns(table, header) for table, header in headed if header]
    columns = max(tables, key=len, default=[])
    if len(columns) < 2:
        return None
    fields = _Fields(columns)
    is_schedule = any(layout.field_for("valid_from") for layout in layouts)
    is_list = _guess_fields(fields, is_schedule=is_schedule)
    fields.keep_those_of_one(layouts)
    found = fields.fields.keys()
    has_ends = "route" in found or found >= {"origin", "destination"}
    has_direction = bool(found & {"direction", *_TIMES_OF_A_DIRECTION}) or (is_schedule and has_ends)
    in_name = {cells.or_missing(cells.direction)(word) for word in re.findall(r"[a-z]{3,}", file.lower())} - {None}
    return Guess(
        {field: column.name for field, column in fields.fields.items()},
        fields.left,
        airport_in_name(file) or next((code_in(c.values[0]) for c in columns if _is_one_airport(c)), None),
        needs_time=not found & {"time", "taf", *_TIMES_OF_A_DIRECTION, *(["scheduled"] if is_schedule else [])},
        needs_airport=not (found & {"airport", "metar", "taf"} or has_ends or is_schedule),
        direction=in_name.pop() if len(in_name) == 1 else None,
        needs_direction=is_list and not has_direction,
        directions_in_other_words=next(filter(_may_be_directions, fields.left), None),
    )


def _guess_fields(fields: "_Fields", *, is_schedule: bool) -> bool:
    """Returns whether the file is a list of flights, and not counts or weather."""
    is_a_list = any(column.matches(_FLIGHT) for column in fields.left)  # whose airport codes are mostly its far ends
    has_reports = fields.take("taf", lambda c: c.matches(rf"(?s)\W*{taf.START}.*")) or fields.take(
        "metar", lambda c: c.matches(rf"(?s){metar.HEAD}.*")
    )
    _guess_times_and_places(fields, is_a_list=is_a_list, is_schedule=is_schedule)
    is_a_list |= bool(fields.fields.keys() & {"direction", "route", *_TIMES_OF_A_DIRECTION})
    if has_reports or (not is_a_list and _guess_counts(fields)):
        return False
    if not fields.fields.keys() & {"direction", "route", *_TIMES_OF_A_DIRECTION} and _guess_weather(fields):
        return False
    _guess_details(fields)
    return True


class _Fields:
    """Each column is given to one field at most."""

    def __init__(self, columns: Sequence[SampledColumn]) -> None:
        self.fields: dict[str, SampledColumn] = {}
        self.left = list(columns)

    def take(self, field: str, *tests: Callable[[SampledColumn], object]) -> bool:
        """The first column that passes the first test that any passes."""
        for column in (column for test in tests for column in self.left if test(column)):
            self.fields[field] = column
            self.left.remove(column)
            return True
        return False

    def take_both(self, tests: dict[str, Callable[[SampledColumn], object]]) -> bool:
        """Both fields or neither."""
        before = dict(self.fields), list(self.left)
        if not (both := all(self.take(field, test) for field, test in tests.items())):
            self.fields, self.left = before
        return both

    def keep_those_of_one(self, layouts: Sequence[Layout]) -> None:
        """Of the layout that has the most. No file is read with fields that no one layout has."""
        if "scheduled_date" in self.fields and not self.fields.keys() & {"direction", *_TIMES_OF_A_DIRECTION}:
            self.fields["date"] = self.fields.pop("scheduled_date")
        candidates = (layout for layout in layouts if not layout.only_from)
        best = max(
            candidates, key=lambda layout: sum(_weight(field) for field in self.fields if layout.field_for(field))
        )
        self.left += [self.fields.pop(field) for field in list(self.fields) if not best.field_for(field)]


def _weight(field: str) -> int:
    """Those that tell what kind of file it is outweigh all its details."""
    return (
        100 if field in ("time", "direction", "arrivals", "departures", "metar", "taf", *_TIMES_OF_A_DIRECTION) else 1
    )


def _is_airport(column: SampledColumn) -> bool:
    return column.holds(
        lambda text: listed_airports().get(code) if (code := code_in(text)).isalpha() and code[2:] else None
    )


def _listed_ends(route: str) -> list[str] | None:
    ends = ends_in(route)
    return ends if all(end in listed_airports() for end in ends) else None


def _is_one_airport(column: SampledColumn) -> bool:
    return len(set(column.values)) == 1 and _is_airport(column) and not column.is_named("airline|carrier|prefix")


def _is_time(column: SampledColumn) -> bool:
    return column.matches(r".*\d[:h]\d\d.*|1\d{9}(\d{3})?") or (
        column.is_named(r"time|heure|zeit|hora|时") and column.holds(dates.parse_clock)
    )


def _may_be_a_runway_time(column: SampledColumn) -> bool:
    is_other = labels.kind_of_time(column.name) in ("scheduled", "gate") or column.is_named(_IS_NO_MOVEMENT)
    return _is_time(column) and not is_other


def _is_called_actual(column: SampledColumn) -> bool:
    return column.is_named(_IS_ACTUAL) or labels.kind_of_time(column.name) == "runway"


def _is_on_round_minutes(column: SampledColumn) -> bool:
    return len(set(column.values)) >= 10 and column.matches(r"[^:]*\d[:h]\d[05](:00\D.*|:00|[^:\d].*)?|\d{0,3}[05]")


def _is_date(column: SampledColumn) -> bool:
    return column.holds_dates and not column.is_named(_IS_NO_MOVEMENT)


def _may_be_directions(column: SampledColumn) -> bool:
    return len(set(column.values)) == 2 and column.is_named(_IS_DIRECTION) and not _is_airport(column)


def _is_direction(column: SampledColumn) -> bool:
    """A status such as "landed" may be of the far end, and a column with only A or D may be a pier's."""
    is_status = column.is_named(_IS_STATUS) or column.matches(r"(?i)\w+ed")
    is_clear = column.matches(r"\w{3,}.*") or column.is_named(_IS_DIRECTION) or len(set(column.values)) == 2
    is_other = column.is_named(r"delay|cancel|divert|terminal|gate|pier|count") or is_status or _is_airport(column)
    is_flag = cells.direction_flag(set(column.values), column.name)
    if is_flag and not column.is_named(r"^(is )?(arriv|depart|inbound|outbound)\w*( flag)? "):
        return False
    return is_clear and not is_other and column.holds(operation_parser(set(column.values), column.name))


def _guess_times(fields: _Fields, *, is_a_list: bool) -> None:
    times = [column for column in fields.left if _may_be_a_runway_time(column)]
    if is_a_list:  # a slot's start is on round minutes too
        times = [column for column in times if _is_called_actual(column) or not _is_on_round_minutes(column)]

    def the_one(candidates: list[SampledColumn]) -> SampledColumn | None:
        """The only one, or the only one of the best kind."""
        at_the_runway = [column for column in candidates if labels.kind_of_time(column.name) == "runway"]
        best = at_the_runway or list(filter(_is_called_actual, candidates)) or candidates
        return best[0] if len(best) == 1 or (best and not is_a_list) else None

    of_one_direction = {
        "departure": the_one([c for c in times if c.is_named(_DEPARTING) and not c.is_named(_ARRIVING)]),
        "arrival": the_one([c for c in times if c.is_named(_ARRIVING) and not c.is_named(_DEPARTING)]),
    }
    if all(of_one_direction.values()):
        chosen = of_one_direction
    else:
        time = the_one(times)
        chosen = {
            next((way for way, candidate in of_one_direction.items() if is_a_list and candidate is time), "time"): time
        }
    for field, column in chosen.items():
        fields.take(field, partial(is_, column))


def _guess_schedule(fields: _Fields) -> None:
    """Its times are all scheduled ones. Of two columns of dates, the first starts a flight's period."""
    at_each_end = {
        "scheduled_departure": lambda c: _is_time(c) and c.is_named(rf"{_DEPARTING}|\bstd\b"),
        "scheduled_arrival": lambda c: _is_time(c) and c.is_named(rf"{_ARRIVING}|\bsta\b"),
    }
    if not fields.take_both(at_each_end):
        fields.take("scheduled", lambda c: _is_time(c) and labels.kind_of_time(c.name) == "scheduled", _is_time)
    fields.take("days", lambda c: c.holds_weekdays)
    if not fields.take_both({"valid_from": _is_date, "valid_to": _is_date}):
        fields.take("date", _is_date)


def _guess_times_and_places(fields: _Fields, *, is_a_list: bool, is_schedule: bool) -> None:
    fields.take("direction", _is_direction)
    has_ends = fields.take_both(
        {
            "origin": lambda c: _is_airport(c) and c.is_named(_DEPARTING),
            "destination": lambda c: _is_airport(c) and c.is_named(_ARRIVING),
        }
    )
    has_ends = has_ends or fields.take("route", lambda c: c.holds(_listed_ends))
    if not has_ends:
        fields.take("airport", lambda c: _is_airport(c) and (c.is_named(r"^(airport|apt|icao|iata)") or not is_a_list))
    is_a_list = is_a_list or has_ends or "direction" in fields.fields
    if is_schedule and is_a_list:
        _guess_schedule(fields)
        return
    _guess_times(fields, is_a_list=is_a_list)
    times = [fields.fields[field] for field in ("time", "departure", "arrival") if field in fields.fields]
    if not any(column.matches(r".{10,}") for column in times):
        has_date = fields.take("date", lambda c: _is_date(c) and labels.kind_of_time(c.name) != "scheduled")
        if not has_date:
            fields.take("scheduled_date", _is_date)
    if fields.fields.keys() & {"direction", "origin", "departure"}:
        fields.take(
            "scheduled",
            lambda c: (
                _is_time(c)
                and labels.kind_of_time(c.name) == "scheduled"
                and c.is_named(r"sch|^s")
                and not c.is_named(f"{_ARRIVING}|{_DEPARTING}")
            ),
        )
        fields.take(
            "off_block",
            lambda c: (
                _is_time(c) and c.is_named(r"off.?block|aobt|push|^pb") and labels.kind_of_time(c.name) != "scheduled"
            ),
        )


def _guess_counts(fields: _Fields) -> bool:
    def is_count(column: SampledColumn) -> bool:
        is_other = column.is_named(r"time|taxi|delay|sch|demand|rate|capac|cancel|divert|queue|cumul")
        is_actual = not is_other and labels.kind_of_time(column.name) != "scheduled"
        return is_actual and column.holds(lambda text: cells.integer(text, most=300))

    counts = {
        "arrivals": lambda c: is_count(c) and c.is_named(_ARRIVING),
        "departures": lambda c: is_count(c) and c.is_named(_DEPARTING),
    }
    if has_counts := fields.take_both(counts):
        fields.take("configuration", lambda c: c.is_named(f"conf|{_IS_RUNWAY}"))
        _guess_weather(fields)
    return has_counts


def _guess_weather(fields: _Fields) -> bool:
    return any(
        [
            fields.take("weather", lambda c: c.matches(r"\w{3,}") and c.holds(conditions.weather)),
            fields.take("ceiling", lambda c: c.is_named(r"ceil|\bcig|plafond") and c.holds(cells.ceiling_ft)),
            fields.take("visibility", lambda c: c.is_named(r"\bvis|vsby|sicht") and c.holds(cells.number)),
        ]
    )


def _is_flag_named(name: str, column: SampledColumn) -> bool:
    return column.is_named(name) and column.holds(cells.flag)


def _guess_details(fields: _Fields) -> None:
    if not fields.fields.keys() >= {"origin", "departure"}:  # there it could be either end's
        fields.take("runway", lambda c: c.is_named(_IS_RUNWAY) and c.holds(runway_or_helipad))
    fields.take("main_flight", lambda c: c.is_named(r"main|operating|master|codeshared") and c.matches(_FLIGHT))
    if "main_flight" not in fields.fields:
        fields.take("code_share", lambda c: c.is_named(_IS_CODE_SHARE))
    fields.take("registration", lambda c: c.is_named(r"\breg|tail|immat|kennz|matric"))
    fields.take(
        "flight",
        lambda c: c.is_named(r"fl|call|vol|vuelo|班") and c.matches(_FLIGHT) and not c.is_named(_IS_CODE_SHARE),
        lambda c: c.matches(_FLIGHT) and not c.is_named(f"type|model|gate|stand|{_IS_CODE_SHARE}"),
    )
    fields.take(
        "status",
        lambda c: any(len(text) > 5 and fate_in(text) for text in c.values),
        lambda c: c.is_named(_IS_STATUS) and not c.is_named(_IS_CODE_SHARE),
    )
    for field, name in (("cancelled", "cancel"), ("diverted", "divert")):
        fields.take(field, partial(_is_flag_named, name))
    fields.take("aircraft_type", lambda c: c.is_named(r"type|equip|aircraft|avion|aeronave") and c.matches(r"\w{3,4}"))
    fields.take("wake", lambda c: c.is_named(r"wake|wtc|turbul"))
    fields.take("stand", lambda c: c.is_named(r"\b(stand|gate|ramp|parking)\b") and not c.matches(r".{8,}"))
