"""Airport codes: one name for each airport, and its time zone."""

import re
from functools import cache
from typing import Any, NamedTuple

import airportsdata

from aircap.errors import AircapError
from aircap.settings import Settings


class Airport(NamedTuple):
    code: str  # IATA where there is one
    icao: str | None = None
    timezone: str | None = None


def find_airport(text: str, settings: Settings) -> Airport:
    """An airport by its ICAO, IATA or FAA code. One that is not listed has a time zone only from the settings.

    >>> find_airport(" ksfo", Settings())
    Airport(code='SFO', icao='KSFO', timezone='America/Los_Angeles')
    """
    code = text.strip().upper()
    if not re.fullmatch(r"[A-Z0-9][A-Z0-9_-]{1,11}", code):
        raise AircapError("expected an airport code such as SFO or KSFO")
    airport = listed_airports().get(code, Airport(code))
    stated = [settings.airports[name] for name in (code, *airport[:2]) if name in settings.airports]
    return airport._replace(timezone=stated[0].timezone) if stated else airport


@cache
def _entries() -> list[Any]:
    return list(airportsdata.load().values())


@cache
def states() -> dict[str, str]:
    """The state or province of each airport with an IATA code."""
    return {entry["iata"]: f"{entry['country']} {entry['subd']}" for entry in _entries() if entry["subd"]}


@cache
def listed_airports() -> dict[str, Airport]:
    return {
        entry[kind]: Airport(entry["iata"] or entry["icao"], entry["icao"], entry["tz"])
        for kind in ("lid", "icao", "iata")  # where two airports share a code, the later kind wins
        for entry in _entries()
        if entry[kind]
    }
