"""The table of declared rates, as they were read."""

from aircap.store import columns as c
from aircap.store.table import Table, column


class RateTable(Table):
    airport: str = c.airport()
    configuration: str = c.configuration()
    weather: str = c.weather()
    window_minutes: int = c.window_minutes()
    name: str = column("The figure's name; `called` for one picked up from count files.", "text")
    arrivals: float = column("Its arrivals, if it gives them.", "flights", nullable=True)
    departures: float = column("Its departures, if it gives them.", "flights", nullable=True)
    total: float = column("Its total, for a figure that gives only that.", "flights", nullable=True)


class RateRows(RateTable):
    """The declared rates in each file's last good version."""

    file: str = c.file()
    line: int = c.line()
    part: str = c.part()

    class Config:
        name = "working.rate_rows"
        unique = ("file", "part", "line", "arrivals", "departures", "total")
