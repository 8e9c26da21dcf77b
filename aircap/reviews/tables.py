"""Tables of the indicators."""

from aircap.capacity.quoting.bases import BASES
from aircap.reviews.figures.indicators import DECLARED, INDICATORS, OF_FLIGHTS
from aircap.store import columns as c
from aircap.store.table import Table, WallTime, column


class Indicators(Table):
    """Each airport's indicators, month by month. One that a month's data cannot give has no row."""

    airport: str = c.airport()
    month: str = column("The month on the airport's clock, as YYYY-MM.", "month")
    indicator: str = column(f"One of {', '.join(INDICATORS)}.", "category", isin=tuple(INDICATORS))
    value: float = column("In the indicator's own unit. The peak is at the month's own traffic.", "varies")

    class Config:
        name = "indicators"
        unique = ("airport", "month", "indicator")


class HourlyIndicators(Table):
    """Punctuality and the three additional times, which come from single flights, hour by hour."""

    airport: str = c.airport()
    local_hour: WallTime = column(
        "The hour in which the flights would have ended the phase if undelayed; for punctuality, used the runway.",
        "local time",
    )
    indicator: str = column("Its name.", "category", isin=tuple(indicator.name for indicator in OF_FLIGHTS))
    flights: int = column("All those in its direction.", "flights", ge=1)
    measured: int = c.flights("Those that have the times for it.")
    by_place: int = c.flights("Those of them whose reference time is that of their own stand or entry point.")
    value: float = column(
        "The measured flights' mean minutes, or their percentage that were punctual.", "varies", nullable=True
    )
    caveat: str = column("Why the airport's figures may mislead.", "text", nullable=True)

    class Config:
        name = "hourly_indicators"
        unique = ("airport", "local_hour", "indicator")


class Reviews(Table):
    """Each airport that has any indicator: the month that its review is of by default, and its load's total."""

    airport: str = c.airport()
    month: str = column("Its latest whole month, if it has one, as YYYY-MM.", "month")
    whole_days: int = column("In that month.", "days", ge=0)
    total_an_hour: float = column("That the load indices are shares of.", "flights an hour", ge=0, nullable=True)
    basis: str = column(
        "declared, or else that of the capacity to quote.", "category", isin=(DECLARED, *BASES), nullable=True
    )

    class Config:
        name = "reviews"
        unique = ("airport",)
