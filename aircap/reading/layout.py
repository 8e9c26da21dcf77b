"""A layout: the columns by which a kind of file is known, and how its rows become values."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import polars as pl

from aircap.errors import AircapError
from aircap.reading.cells import tidy
from aircap.reading.formats.table import Header, Table
from aircap.reading.rows import Rows
from aircap.settings import FileOptions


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


class Match(NamedTuple):
    layout: Layout
    header: Header
    positions: dict[str, int]
    missing: list[str]


def normalised(name: str) -> str:
    """
    >>> normalised(" Arrival_Demand "), normalised("Time (UTC)")
    ('arrivaldemand', 'timeutc')
    """
    return re.sub(r"[\W_]", "", tidy(name).casefold())


def recognise(table: Table, layouts: Sequence[Layout], options: FileOptions) -> Match:
    """The first header and layout that fit each other; else the nearest miss, with what it lacks."""
    misses = []
    for header in table.headers():
        names = [normalised(name) for name in header.names]
        for layout in layouts:
            if options.columns.keys() <= layout.columns.keys():
                match = _match(layout, header, names, options)
                others = (name for at, name in enumerate(names) if at not in match.positions.values())
                if layout.unless and not options.columns and any(re.search(layout.unless, name) for name in others):
                    continue
                if not match.missing:
                    return _unambiguous(match, names)
                misses.append(match)
    if not misses:
        fields = sorted({name for layout in layouts for name in layout.columns})
        raise AircapError(
            f"no layout has all the fields that aircap.toml maps ({', '.join(options.columns)}); "
            f"the fields are {', '.join(fields)}"
            if options.columns
            else "the file holds no table"
        )
    return max(misses, key=lambda m: (len(m.positions), -m.header.line, m.layout.name == "counts", -len(m.missing)))


def _match(layout: Layout, header: Header, names: Sequence[str], options: FileOptions) -> Match:
    mapped = {name: normalised(column) for name, column in options.columns.items()}
    positions = {}
    for name, spellings in layout.columns.items():
        wanted = [mapped[name]] if name in mapped else [s for s in spellings.split() if s not in mapped.values()]
        if found := next((spelling for spelling in wanted if spelling in names), None):
            positions[name] = names.index(found)
    known = positions.keys() | options.model_dump(exclude_none=True).keys()
    missing = [need.split("/")[0] for need in layout.required.split() if known.isdisjoint(need.split("/"))]
    missing += [f'"{column}"' for name, column in options.columns.items() if name not in positions]
    return Match(layout, header, positions, missing)


def _unambiguous(match: Match, names: Sequence[str]) -> Match:
    for position in match.positions.values():
        if names.count(names[position]) > 1:
            name = match.header.names[position].strip()
            raise AircapError(f'line {match.header.line}: two columns are named "{name}"; rename or remove one')
    return match
