"""Tables of movements and of the reports that give counts their conditions."""

from aircap.conditions import WEATHERS
from aircap.tables import columns as c
from aircap.tables.table import Instant, Table, WallTime, column


class _Event(Table):
    file: str = c.file()
    line: int = c.line()
    airport: str = c.airport()
    time: Instant = column("When it happened.", "instant")
    month: str = c.month()


class MovementCounts(Table):
    """Counts made from movements, before overlap with count files is settled and conditions are joined on."""

    airport: str = c.airport()
    slot_start: Instant = c.slot_start()
    local_start: WallTime = c.local_start()
    arrivals: int = c.arrivals()
    departures: int = c.departures()
    configuration: str = column("The configuration inferred from the runways in use, or UNKNOWN.", "label")
    scheduled_arrivals: int = c.scheduled_arrivals()
    scheduled_departures: int = c.scheduled_departures()
    partial: bool = c.partial_traffic()
    month: str = c.month()
    file: str = c.file()

    class Config:
        name = "working.movement_counts"


class UncountedMovements(_Event):
    """Good movements that are not in counts."""

    direction: str = c.direction()
    reason: str = column(
        "duplicate: another row or source has it. one direction only: no file gives the other direction then.",
        "category",
        isin=("duplicate", "one direction only"),
    )

    class Config:
        name = "uncounted_movements"


class MovementRows(_Event):
    """The landings and take-offs in each movement file's last good version."""

    direction: str = c.direction()
    timezone: str = column("The airport's time zone.", "name", nullable=True)
    scheduled: Instant = column("When it was scheduled.", "instant", nullable=True)
    runway: str = column("The runway used.", "name", nullable=True)
    flight: str = column("The flight's identifier.", "text", nullable=True)
    partial: bool = c.partial_traffic()
    layout: str = column("The layout that it was read by.", "name")

    class Config:
        name = "working.movement_rows"


class ConditionRows(_Event):
    """The weather reports, forecasts and configuration entries in each file's last good version."""

    configuration: str = column("The configuration from this time.", "label", nullable=True)
    weather: str = column("The weather at this time.", "category", isin=WEATHERS, nullable=True)
    issued: Instant = column("When a forecast was made; null for an observation.", "instant", nullable=True)

    class Config:
        name = "working.condition_rows"
