"""A layout: the columns by which a kind of file is known, and how its rows become values."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import polars as pl

from aircap.errors import AircapError, suggestion
from aircap.home.settings import FileOptions
from aircap.traffic.reading.formats.table import Header, TextTable
from aircap.traffic.reading.labels import normalised
from aircap.traffic.reading.publishers import Publisher, publisher_of
from aircap.traffic.reading.rows import Rows
from aircap.traffic.reading.weekdays import WEEKDAYS, with_weekdays_in_full

NO_TABLE = "the file holds no table; export it as one, or remove it"

# A name that is not found as it is may be found with EUROCONTROL's prefixes, or with its clock after it.
_PREFIXES = ("", "apc", "src")
_SUFFIXES = ("", "utc", "gmt", "local", "localtime", "lt", "ltc")

_DESCRIPTIONS = ("runway", "arrival_runway", "departure_runway", "scheduled", "configuration", "weather")
_ENDS = ("origin", "destination")
_PLACING = ("actual_date", "scheduled_date", "route", *_ENDS)


@dataclass(frozen=True)
class Layout:
    """`columns` gives each field its possible names, best first, as `normalised` spells them.

    `required` fields must all be found; "time/hour" is met by either.
    """

    name: str
    kind: str
    columns: Mapping[str, str]
    required: str
    convert: Callable[[Rows], pl.DataFrame]
    zone: str | None = None  # of its times, if not the airport's
    unless: str | None = None  # a pattern of other columns' names that rule the layout out
    first_row: str | None = (
        None  # a pattern for its one required field, where the columns' names do not tell the layout
    )
    rows_stand_alone: bool = False  # then bad ones, however many, do not cost the file its good ones
    only_from: Publisher | None = None
    details: Collection[str] = ()  # fields of so little weight that, of two columns with one name, the first will do

    @property
    def optional(self) -> set[str]:
        """The fields that describe a slot or a flight, and have no say in when it is counted."""
        return (self.columns.keys() & {*self.details, *_DESCRIPTIONS}) - {*re.split("[ /]", self.required), *_PLACING}

    def field_for(self, name: str) -> str | None:
        """The settings may call a field by any of its usual names, such as `std` for `scheduled_departure`."""
        if name in self.columns:
            return name
        return next((field for field, usual in self.columns.items() if normalised(name) in usual.split()), None)

    def lacks(self, fields: Collection[str]) -> list[str]:
        """The required fields that are not among these."""
        needs = (need.split("/") for need in self.required.split())
        return list(dict.fromkeys(need[0] for need in needs if set(fields).isdisjoint(need)))


class Match(NamedTuple):
    layout: Layout
    header: Header
    publisher: Publisher
    mapped: dict[str, str]  # the column that the settings give to a field
    positions: dict[str, int]
    absent_fields: list[str]
    absent_options: list[str]  # the columns that are mapped to optional fields, and that the file lacks


def recognise(table: TextTable, layouts: Sequence[Layout], options: FileOptions, stated: Collection[str] = ()) -> Match:
    """The first header and layout that fit each other; else the nearest miss, with what it lacks.

    Fields that are `stated` need no column, and nor do those that the options give.
    """
    stated = {*stated, *options.model_dump(exclude_none=True)}
    misses = []
    ignored = {normalised(name) for name in options.ignore}
    for mappings, header in product(_mappings(layouts, options.columns), table.headers()):
        all_names = [normalised(name) for name in header.names]
        publisher = publisher_of(all_names, header.title)
        names = ["" if name in ignored else name for name in all_names]
        names = names if options.columns.keys() & WEEKDAYS else with_weekdays_in_full(names)
        for layout, mapped in mappings:
            if layout.only_from in (None, publisher):
                positions, lacking = _positions(layout, names, mapped), _lacking_columns(names, mapped)
                optional = [lacking.pop(field) for field in list(lacking) if field in layout.optional]
                given = {*positions, *stated, *(_ENDS if "route" in positions else ())}
                absent = [*layout.lacks(given), *(f'"{column}"' for column in lacking.values())]
                match = Match(layout, header, publisher, mapped, positions, absent, optional)
                others = (name for at, name in enumerate(names) if at not in match.positions.values())
                if layout.unless and not mapped and any(re.search(layout.unless, name) for name in others):
                    continue
                if layout.first_row and (match.absent_fields or not _starts_with(table, match, layout.first_row)):
                    continue
                if not match.absent_fields:
                    return _unambiguous(match, names)
                misses.append(match)
    if not misses:
        raise AircapError(_no_layout(layouts, options.columns) if options.columns else NO_TABLE)
    most_names = max(miss.header.names_in_words for miss in misses)  # a title has few
    return max((miss for miss in misses if 2 * miss.header.names_in_words > most_names - 1), key=_nearness)


def _mappings(layouts: Sequence[Layout], columns: Mapping[str, str]) -> list[list[tuple[Layout, dict[str, str]]]]:
    """The layouts that have every mapped field, each with the mapping in its own names.

    Those that have the very names are tried first: to a count file, `arrival` would be a name for `arrivals`.
    """
    exact, by_usual_names = [], []
    for layout in layouts:
        mapped = {layout.field_for(name) or "": column for name, column in columns.items()}
        if mapped == columns:
            exact.append((layout, mapped))
        elif "" not in mapped and len(mapped) == len(columns):
            by_usual_names.append((layout, mapped))
    return [mappings for mappings in (exact, by_usual_names) if mappings]


def _no_layout(layouts: Sequence[Layout], columns: Collection[str]) -> str:
    fields = {name for layout in layouts for name in layout.columns}
    for name in columns:
        if not any(layout.field_for(name) for layout in layouts):
            return f'aircap.toml maps "{name}", which is no field of such a file; {suggestion(name, fields)}'
    return (
        f"no layout has all the fields that aircap.toml maps ({', '.join(columns)}); give each kind of file a "
        "[[files]] entry of its own"
    )


def _starts_with(table: TextTable, match: Match, pattern: str) -> bool:
    cells = table.body(match.header, [match.positions[match.layout.required]])
    return bool(cells.to_series(-1).drop_nulls().head(1).str.contains(pattern).any())


def _nearness(miss: Match) -> tuple[int, ...]:
    name = miss.layout.name
    return (
        len(miss.positions),
        miss.header.names_in_words,
        -miss.header.line,
        name == "counts",
        name == "movements",
        -len(miss.absent_fields),
    )


def _positions(layout: Layout, names: Sequence[str], columns: Mapping[str, str]) -> dict[str, int]:
    mapped = {field: normalised(column) for field, column in columns.items()}
    unmapped = set(names) - set(mapped.values()) - {""}
    positions = {}
    for field, spellings in layout.columns.items():
        is_mapped = field in mapped and (mapped[field] in names or field not in layout.optional)
        header = mapped[field] if is_mapped else _first_of(spellings.split(), unmapped)
        if header in names:
            positions[field] = names.index(header)
    if "route" not in mapped and positions.keys() >= set(_ENDS):
        positions.pop("route", None)
    return positions


def _lacking_columns(names: Sequence[str], columns: Mapping[str, str]) -> dict[str, str]:
    return {field: column for field, column in columns.items() if normalised(column) not in names}


def _first_of(spellings: Sequence[str], names: Collection[str]) -> str | None:
    forms = (prefix + spelling + suffix for suffix in _SUFFIXES for prefix in _PREFIXES for spelling in spellings)
    return next((form for form in forms if form in names), None)


def _unambiguous(match: Match, names: Sequence[str]) -> Match:
    for field, position in match.positions.items():
        if names.count(names[position]) > 1 and field not in match.layout.details:
            name = match.header.names[position].strip()
            raise AircapError(f'line {match.header.line}: two columns are named "{name}"; rename or remove one')
    return match
