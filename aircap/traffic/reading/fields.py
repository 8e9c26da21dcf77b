"""Fields that many layouts share: their usual names, and how each is read."""

import re

import polars as pl

from aircap.errors import AircapError
from aircap.names import conditions
from aircap.names.airports import Codes, find_airport, listed_airports
from aircap.names.groups import ALL, CONDITIONS, UNKNOWN
from aircap.traffic.reading import cells
from aircap.traffic.reading.rows import Rows

AIRPORT = {"airport": "airport airportcode icao icaocode iata iatacode locid apt apticao facility air station"}
TIME = {
    "time": "time slotstart datetime timestamp timeutc datetimeutc timestamputc utctime utc timelocal localtime "
    "localstart starttime start bin slot period",
    "date": "date localdate dateutc flightdate",
    "year_month": "yyyymm",
    "year": "year",
    "month": "month",
    "day": "daynum dayofmonth day",
    "hour": "hour hr hrlocal localhour hourlocal hourutc gmthour",
    "quarter": "qtr subhr quarterhour quarter",
    "minute": "minute min",
}
CONFIGURATION = {"configuration": "configuration config runwayconfiguration runwayconfig rwyconf runway runways"}
DIRECTION = {
    "direction": "direction flightdirection arrdep arrivalordeparture phase srcphase movement operation "
    "movementtype operationtype ad isarrival isdeparture isinbound isoutbound type kind flighttype"
}

# A file with such a column is about traffic. If a fault hides that, it must not pass for weather or a log.
TRAFFIC = r"^(arr|dep|landing|takeoff|eff|etms|direction|flight(?!cat|rules)|callsign|gufi)"

_NO_AIRPORT = {*cells.MISSING, "ZZZZ", "ZZZ", "XXXX", "XXX", "AFIL", "UNKN", "TBA", "TBD"}


def read_airport(rows: Rows, codes: Codes | None = None) -> None:
    """Make `airport` the airport's one code, and add its `timezone`.

    With no column, aircap.toml or the file's name gives it. Rows of airports that were not asked for are passed over.
    """
    codes = codes or rows.publisher.codes
    if "airport" not in rows:
        asked_for = min(stated_airports(rows), default=None) if rows.is_schedule else None
        if not (named := rows.options.airport or asked_for or airport_in_name(rows.file)):
            raise AircapError(
                "no column names the airport; put its ICAO code in the file's name, as in KJFK_weather.csv, or set "
                "airport under [[files]] in aircap.toml"
            )
        rows.add(airport=pl.lit(named))
        codes = "IATA"

    def code(text: str) -> str:
        if is_no_airport(text, rows):
            raise AircapError("expected an airport code such as SFO or KSFO")
        return find_airport(code_in(text), rows.settings.airports, codes).code

    if wanted := stated_airports(rows):
        rows.parse("airport", cells.or_missing(code), pl.String, into="_code")
        rows.pass_over(~pl.col("_code").is_in(sorted(wanted)).fill_null(False))
    rows.parse("airport", code, pl.String, required=True)
    rows.parse("airport", lambda text: find_airport(text, rows.settings.airports).timezone, pl.String, into="timezone")


def mapped_airport_or(rows: Rows, station: pl.Expr) -> pl.Expr:
    """A weather report is of the station that it names, unless a column is mapped to say whose weather it is."""
    return pl.coalesce(pl.col("airport").replace("", None), station) if "airport" in rows else station


def is_no_airport(text: str, rows: Rows) -> bool:
    """Whether it marks a missing value. In capitals, NAN is Nadi and NAT is Natal."""
    return text.upper() in _NO_AIRPORT and text not in listed_airports() and text not in rows.settings.airports


def code_in(text: str) -> str:
    """The code in an airport's description, if it has one; else the text itself.

    >>> [code_in(text) for text in ("Hyderabad (HYD)", "SAN JOSE (SJC/KSJC)", "LHR - London Heathrow", "ksfo")]
    ['HYD', 'KSJC', 'LHR', 'ksfo']
    """
    if text.isalnum():
        return text
    in_brackets = " ".join(re.findall(r"[(\[]([A-Z0-9]{3,4}(?: ?[/,] ?[A-Z0-9]{3,4})?)[)\]]", text))
    beside_words = text if re.search("[a-z]{3}", text) else ""
    for place in (in_brackets, beside_words):
        codes = [word for word in re.findall(r"\b[A-Z0-9]{3,4}\b", place) if word in listed_airports()]
        if len({listed_airports()[code].code for code in codes}) == 1:
            return str(max(codes, key=len))
    return text


def stated_airports(rows: Rows) -> set[str]:
    return {find_airport(code, rows.settings.airports).code for code in rows.options.airports or ()}


def airport_in_name(file: str) -> str | None:
    """Only an ICAO code counts: three letters, such as JAN or LOG, are too often a word as well."""
    for part in reversed(file.split("/")[-3:]):
        for word in re.findall(r"(?<![A-Za-z])(?:[A-Z]{4}|k[a-z]{3})(?![A-Za-z])", part):
            airport = listed_airports().get(word.upper())
            if airport and len(airport.code) == 3:
                return airport.code
    return None


def read_aspm_title(rows: Rows) -> None:
    """ASPM's web reports give the airport, and a single day's date, only in their title."""
    rows.usual_date_order = "mdy"
    airports = re.search(r"(?:Airport|Facility)\s*=\s*(\w{3,4}(?:\s*,\s*\w{3,4}\b)*)", rows.title)
    if "airport" not in rows and airports:
        if "," in airports[1]:
            raise AircapError(f"the report adds up {airports[1]}; export it again, grouped by airport")
        rows.add(airport=pl.lit(airports[1]))
    days = re.search(r"From (\d+)/(\d+)/(\d{4}) To ([\d/]+)", rows.title)
    if days and not any(name in rows for name in ("time", "date", "day")):
        if days[4] != "/".join(days.groups()[:3]):
            raise AircapError("the report adds up several days in each hour; export it again, grouped by date")
        rows.add(date=pl.lit(f"{days[3]}-{days[1]}-{days[2]}"))


def read_configuration(rows: Rows) -> None:
    rows.parse("configuration", _configuration, pl.String)
    rows.add(configuration=pl.col("configuration").fill_null(UNKNOWN))


def forget_conditions_named_all(rows: Rows) -> None:
    """ALL names the pool of every condition, so it cannot be that of a slot."""
    for name in (name for name in CONDITIONS if name in rows):
        if (lines := rows.good.filter(pl.col(name) == ALL)["line"]).len():
            rows.warn(
                f"{lines.len():,} row(s), the first at line {lines[0]}, have the {name} ALL, which is aircap's name "
                f"for every {name} together, so it was read as unknown; if it is a {name} of its own, rename it",
                lines,
            )
            rows.add(**{name: pl.col(name).replace(ALL, UNKNOWN)})


def _configuration(text: str) -> str:
    return UNKNOWN if text.upper() in cells.MISSING else conditions.configuration(text)
