"""A scenario's demand: a forecast by slot, or a list of flights. Times may lack a date."""

import polars as pl

from aircap.errors import AircapError
from aircap.reading import cells, fields
from aircap.reading.layout import Layout
from aircap.reading.layouts.counts import PLAIN
from aircap.reading.rows import Rows
from aircap.reading.times import read_wall_time


def _read_place(rows: Rows) -> None:
    if "airport" in rows or rows.options.airport:
        fields.read_airport(rows)
    read_wall_time(rows, dateless=True)


def read_forecast(rows: Rows) -> pl.DataFrame:
    _read_place(rows)
    for name in ("arrivals", "departures"):
        rows.parse(name, cells.whole, pl.Int64, required=True)
    rows.parse("alpha", _share, pl.Float64)
    rows.parse("gamma", _weight, pl.Float64)
    rows.parse("max_arrivals", cells.whole, pl.Int64)
    if "configuration" in rows:
        fields.read_configuration(rows)
    if any(name in rows for name in fields.WEATHER):
        fields.read_weather(rows)
    return rows.good


def read_flights(rows: Rows) -> pl.DataFrame:
    _read_place(rows)
    rows.parse("flight", _identifier, pl.String, required=True)
    rows.parse("direction", cells.direction, pl.String, required=True)
    rows.parse("exempt", cells.flag, pl.Boolean)
    return rows.good


def _share(text: str) -> float:
    if not 0 <= (value := cells.number(text)) <= 1:
        raise AircapError("expected a number from 0 to 1")
    return value


def _weight(text: str) -> float:
    if (value := cells.number(text)) < 0:
        raise AircapError("expected a number that is not negative")
    return value


def _identifier(text: str) -> str:
    if not text:
        raise AircapError("expected a flight's identifier")
    return text


FORECAST = Layout(
    name="forecast",
    kind="forecast",
    columns={
        **fields.AIRPORT,
        **fields.TIME,
        "arrivals": f"arrivaldemand arrdemand {PLAIN.columns['arrivals']}",
        "departures": f"departuredemand depdemand {PLAIN.columns['departures']}",
        **fields.CONFIGURATION,
        **fields.WEATHER,
        "alpha": "alpha",
        "gamma": "gamma",
        "max_arrivals": "maxarrivals",
    },
    required="time/hour arrivals departures",
    convert=read_forecast,
)

FLIGHTS = Layout(
    name="flight list",
    kind="flights",
    columns={
        **fields.AIRPORT,
        "flight": "flight identifier flightid id callsign acid flightnumber",
        "direction": "direction type operation movement kind arrdep phase",
        "time": f"scheduledtime scheduled schedule {fields.TIME['time']}",
        "date": fields.TIME["date"],
        "exempt": "exempt",
    },
    required="flight direction time",
    convert=read_flights,
)
