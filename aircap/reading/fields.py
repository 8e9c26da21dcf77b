"""Fields that many layouts share: their usual names, and how each is read."""

from math import inf

import polars as pl

from aircap import conditions
from aircap.airports import find_airport
from aircap.curves.group import UNKNOWN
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


def read_airport(rows: Rows, name: str = "airport", into: str = "airport", zone: str = "timezone") -> None:
    """Add the airport's one code and its time zone. An airport stated in aircap.toml serves a file with none."""
    if name not in rows:
        rows.add(**{name: pl.lit(rows.options.airport)})
    rows.parse(name, lambda text: find_airport(text, rows.settings).timezone, pl.String, into=zone)
    rows.parse(name, lambda text: find_airport(text, rows.settings).code, pl.String, required=True, into=into)


def read_configuration(rows: Rows) -> None:
    rows.parse("configuration", _configuration, pl.String)
    rows.add(configuration=pl.col("configuration").fill_null(UNKNOWN))


def read_weather(rows: Rows) -> None:
    """A stated category, else the one that ceiling and visibility give. An empty ceiling is no ceiling."""
    rows.parse("weather", conditions.weather, pl.String)
    rows.parse("ceiling_ft", cells.ceiling_ft, pl.Float64, blank=inf)
    rows.parse("visibility_sm", cells.visibility_sm, pl.Float64)
    measured = categories(rows.frame)
    rows.add(weather=pl.coalesce(pl.col("weather").replace(UNKNOWN, None), measured))


def categories(frame: pl.DataFrame) -> pl.Series:
    """The weather category of each row's `ceiling_ft` and `visibility_sm`."""
    pairs = frame.select("ceiling_ft", "visibility_sm")
    distinct = pairs.unique()
    graded = distinct.with_columns(
        weather=pl.Series([conditions.category(*pair) for pair in distinct.iter_rows()], dtype=pl.String)
    )
    return pairs.join(graded, on=pairs.columns, how="left", nulls_equal=True, maintain_order="left")["weather"]


def _configuration(text: str) -> str:
    return UNKNOWN if text.upper() in cells.MISSING else conditions.configuration(text)
