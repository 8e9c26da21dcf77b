"""Tables of movements and of the reports that give counts their conditions."""

from datetime import date

from aircap.names.conditions import WEATHERS
from aircap.names.groups import UNKNOWN
from aircap.store import columns as c
from aircap.store.table import Instant, Table, WallTime, column
from aircap.traffic.counting.versions import CANNOT_TELL, VERSIONS

NO_MOVEMENT = ("cancelled", "diverted", "overflight", "helipad", "train or bus", "code share", "no runway time")


class _Flights(Table):
    file: str = c.file()
    line: int = c.line()
    airport: str = c.airport()
    time: Instant = column(
        "When it happened; else when it was due or left its stand; null if the row has no time.",
        "instant",
        nullable=True,
    )
    month: str = c.month()
    direction: str = column(
        "arrival or departure; null for an overflight.", "category", isin=("arrival", "departure"), nullable=True
    )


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
    slot_minutes: int = c.slot_minutes()

    class Config:
        name = "working.movement_counts"
        unique = ("airport", "slot_start")


class UncountedMovements(_Flights):
    """The good rows of flight lists that are not in counts."""

    reason: str = column(
        "cancelled, diverted, overflight, helipad, train or bus, or no runway time: it is no movement. duplicate, code "
        "share or revised: another row or source has it. one direction only: no file gives the other direction then.",
        "category",
        isin=(*NO_MOVEMENT, "duplicate", "revised", "one direction only"),
    )
    part: str = c.part()

    class Config:
        name = "uncounted_movements"
        unique = ("file", "part", "line", "airport", "direction", "time")


class ListOverlaps(Table):
    """The flight lists whose hours a preferred list covers too, unless the two are known to be parts of the traffic."""

    airport: str = c.airport()
    month: str = c.month()
    file: str = c.file()
    list: str = column("The file, with its sheet or archive member if it has any.", "path")
    rival: str = column("The preferred list.", "path")
    verdict: str = column("versions, or cannot tell.", "category", isin=(VERSIONS, CANNOT_TELL))
    is_added: bool = column("Where the files cannot tell, whether both lists are counted.", "flag")
    flights: int = c.flights("The list's movements in those hours.")
    first_day: date = column("The first day concerned.", "date")
    last_day: date = column("The last day concerned.", "date")

    class Config:
        name = "working.list_overlaps"
        unique = ("airport", "month", "list", "rival", "verdict", "is_added")


class MovementRows(_Flights):
    """The landings and take-offs in each movement file's last good version, and its flights that were none."""

    timezone: str = column("The airport's time zone.", "name", nullable=True)
    scheduled: Instant = column("When it was scheduled.", "instant", nullable=True)
    runway: str = column("The runway used.", "name", nullable=True)
    flight: str = column("The flight's identifier.", "text", nullable=True)
    partial: bool = c.partial_traffic()
    layout: str = column("The layout that it was read by.", "name")
    registration: str = column("The aircraft's registration.", "text", nullable=True)
    main_flight: str = column("The flight that operates it, if the list says.", "text", nullable=True)
    code_share: bool = column("True if the list marks it as a code share.", "flag", nullable=True)
    wake: str = column("The wake class: ICAO's L, M, H or J, or the list's own.", "category", nullable=True)
    stand: str = column("The stand or gate.", "name", nullable=True)
    off_block: Instant = column("When a departure left its stand.", "instant", nullable=True)
    reason: str = column("Why it is no movement; null if it is one.", "category", isin=NO_MOVEMENT, nullable=True)
    part: str = c.part()
    to_the_hour: bool = column("True if the list gives only the hour in which it moved.", "flag")
    in_block: Instant = column("When an arrival reached its stand.", "instant", nullable=True)
    entry_time: Instant = column("When an arrival entered the terminal area.", "instant", nullable=True)
    entry_point: str = column("Where it did.", "name", nullable=True)
    entry_bearing: float = column("Or its bearing from the airport there.", "degrees", ge=0, le=360, nullable=True)
    seconds_late: int = column("Its time on or off blocks, less the scheduled one.", "seconds", nullable=True)

    class Config:
        name = "working.movement_rows"
        unique = ("file", "part", "line", "airport", "direction", "time")


class ConditionRows(Table):
    """The weather reports, forecasts and configuration entries in each file's last good version."""

    file: str = c.file()
    line: int = c.line()
    airport: str = c.airport()
    time: Instant = column("When it happened.", "instant")
    month: str = c.month()
    configuration: str = column("The configuration from this time.", "label", nullable=True)
    weather: str = column("The weather at this time.", "category", isin=(*WEATHERS, UNKNOWN), nullable=True)
    issued: Instant = column("When a forecast was made; null for an observation.", "instant", nullable=True)
    wind_degrees: int = c.wind_degrees()
    wind_kt: float = c.wind_kt(nullable=True)
    part: str = c.part()

    class Config:
        name = "working.condition_rows"
        unique = ("file", "part", "line", "airport", "time")
