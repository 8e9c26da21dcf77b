"""Fields that many layouts share: their usual names, and how each is read."""

import re
from math import inf

import polars as pl

from aircap import conditions
from aircap.airports import find_airport, listed_airports
from aircap.curves.group import ALL, UNKNOWN
from aircap.errors import AircapError
from aircap.reading import cells
from aircap.reading.rows import Rows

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
WEATHER = {
    "weather": "weather flightcategory weathercategory flightrules wx mc vmc",
    "ceiling_ft": "ceilingft ceilingfeet ceiling",
    "visibility_sm": "visibilitysm visibilitymi visibilitymiles visibility",
}
ASPM_WEATHER = {"ceiling_ft": "ceilingft", "ceiling_hundreds_ft": "ceiling", "visibility_sm": "visible visibility"}
DIRECTION = {
    "direction": "direction arrdep arrivalordeparture phase srcphase movement operation movementtype type kind"
}
FLIGHT = {"flight": "flight identifier flightid fltid callsign acid flightnumber id"}

# A file with such a column is about traffic. If a fault hides that, it must not pass for weather or a log.
TRAFFIC = r"^(arr|dep|landing|takeoff|eff|etms|direction|flight(?!cat|rules)|callsign|gufi)"


def read_airport(rows: Rows, name: str = "airport", into: str = "airport", zone: str = "timezone") -> None:
    """Add the airport's one code and its time zone. With no column, aircap.toml or the file's name gives it."""
    if name not in rows:
        rows.add(**{name: pl.lit(rows.options.airport or _airport_in_name(rows.file))})
    rows.parse(name, lambda text: find_airport(text, rows.settings).timezone, pl.String, into=zone)
    rows.parse(name, lambda text: find_airport(text, rows.settings).code, pl.String, required=True, into=into)


def _airport_in_name(file: str) -> str:
    """Only an ICAO code counts: three letters, such as JAN or LOG, are too often a word as well."""
    for part in reversed(file.split("/")[-3:]):
        for word in re.findall(r"(?<![A-Za-z])(?:[A-Z]{4}|k[a-z]{3})(?![A-Za-z])", part):
            airport = listed_airports().get(word.upper())
            if airport and airport.code != airport.icao == word.upper():
                return airport.code
    raise AircapError(
        "no column names the airport; put its ICAO code in the file's name, as in KJFK_weather.csv, or set airport "
        "under [[files]] in aircap.toml"
    )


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


def read_direction(rows: Rows) -> None:
    if "direction" not in rows:
        rows.add(direction=pl.lit(rows.options.direction))
    rows.parse("direction", cells.direction, pl.String, required=True)


def read_configuration(rows: Rows) -> None:
    rows.parse("configuration", _configuration, pl.String)
    rows.add(configuration=pl.col("configuration").fill_null(UNKNOWN))


def read_weather(rows: Rows) -> None:
    """A stated category; else what ceiling and visibility give; else VMC or IMC. An empty ceiling is no ceiling."""
    rows.parse("weather", conditions.weather, pl.String)
    if "ceiling_hundreds_ft" in rows:
        rows.parse("ceiling_hundreds_ft", _hundreds, pl.Float64, blank=inf, into="ceiling_ft")
    else:
        rows.parse("ceiling_ft", cells.ceiling_ft, pl.Float64, blank=inf)
    rows.parse("visibility_sm", cells.visibility_sm, pl.Float64)
    stated, measured = pl.col("weather"), pl.lit(None, pl.String)
    if rows.frame.select(pl.any_horizontal(pl.col("ceiling_ft", "visibility_sm").is_not_null().any())).item():
        measured = pl.lit(rows.mapped(["ceiling_ft", "visibility_sm"], conditions.category, pl.String))
    exact = pl.when(stated.is_in([*conditions.CATEGORIES, ALL])).then(stated)
    rows.add(weather=pl.coalesce(exact, measured.replace(UNKNOWN, None), stated, pl.lit(UNKNOWN)))


def _hundreds(text: str) -> float:
    return cells.ceiling_ft(text) * 100


def _configuration(text: str) -> str:
    return UNKNOWN if text.upper() in cells.MISSING else conditions.configuration(text)
