"""Tables of weather forecasts, and of the past winds by which a forecast one is judged."""

from aircap.names.conditions import CATEGORIES
from aircap.names.groups import UNKNOWN
from aircap.store import columns as c
from aircap.store.table import Instant, Table, WallTime, column


class Forecasts(Table):
    """Every weather forecast in inputs/, with a row for each stretch of time in which it does not change."""

    airport: str = c.airport()
    source: str = column("TAF or LAMP.", "category", isin=("TAF", "LAMP"))
    issued: Instant = column("When the forecast was made.", "instant")
    valid_from: Instant = column("When the stretch starts.", "instant")
    valid_to: Instant = column("When it ends.", "instant")
    weather: str = column(
        "The prevailing weather; UNKNOWN if the forecast was cancelled.", "category", isin=(*CATEGORIES, UNKNOWN)
    )
    worst_weather: str = column("The same with TEMPO and PROB groups too.", "category", isin=(*CATEGORIES, UNKNOWN))
    wind_degrees: int = c.wind_degrees()
    wind_kt: float = c.wind_kt(nullable=True)
    file: str = c.file()
    line: int = c.line()

    class Config:
        name = "forecasts"
        unique = ("file", "line", "airport", "issued", "valid_from")


class Winds(Table):
    """The past hours whose wind and runway configuration are both known. A configuration is forecast from these."""

    airport: str = c.airport()
    slot_start: Instant = column("When the hour starts.", "instant")
    local_start: WallTime = column("The same on the airport's clock.", "local time")
    configuration: str = column("The configuration at the middle of the hour.", "label")
    wind_degrees: int = c.wind_degrees()
    wind_kt: float = c.wind_kt()
    wind_source: str = column("observed, or else forecast by LAMP.", "category", isin=("observed", "forecast"))
    month: str = c.month()

    class Config:
        name = "winds"
        unique = ("airport", "slot_start")
