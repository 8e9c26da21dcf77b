"""Whose a file is that could not be read, so that its refusal reaches those airports and no others."""

from collections.abc import Mapping
from contextlib import suppress

import polars as pl

from aircap.errors import AircapError
from aircap.home.settings import Settings
from aircap.names.airports import find_airport, listed_airports
from aircap.traffic.reading import cells, labels
from aircap.traffic.reading.fields import AIRPORT, airport_in_name, code_in
from aircap.traffic.reading.formats import open_tables
from aircap.traffic.reading.formats.table import TextTable, widest_header
from aircap.traffic.reading.reader import own_faults_named
from aircap.traffic.reading.routes import END_COLUMNS


def airports_named_in(file: str, data: bytes | None, settings: Settings) -> set[str]:
    """By the settings, or else its airport column, the end of all its routes, or its name."""
    options = settings.options_for(file)
    texts = set(options.airports or ())
    with suppress(AircapError), own_faults_named():
        for _, table in open_tables(data, options.encoding) if data and not texts else ():
            texts |= _airports_in_columns(table, options.columns)
    codes = {code_in(cells.tidy(text)).upper() for text in texts or {options.airport or airport_in_name(file) or ""}}
    known = codes & {*listed_airports(), *settings.airports}
    return {find_airport(code, settings.airports).code for code in known}


def _airports_in_columns(table: TextTable, mapped: Mapping[str, str]) -> set[str]:
    if not (header := widest_header(table)):
        return set()
    names = [labels.normalised(name) for name in header.names]

    def column(field: str, usual: str) -> pl.Series | None:
        found = [name for name in (labels.normalised(mapped.get(field, "")), *usual.split()) if name and name in names]
        return table.body(header, [names.index(found[0])]).to_series(-1) if found else None

    if (airports := column("airport", AIRPORT["airport"])) is not None:
        return set(airports.drop_nulls())
    origins, destinations = (column(end, usual) for end, usual in END_COLUMNS.items())
    if origins is None or destinations is None:
        return set()
    routes = [set(filter(None, ends)) for ends in set(zip(origins, destinations, strict=True)) if any(ends)]
    everywhere = set[str]().union(*routes)
    return everywhere.intersection(*routes) or everywhere
