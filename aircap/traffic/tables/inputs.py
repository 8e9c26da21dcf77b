"""Tables of the input files and their counts."""

from datetime import date
from typing import get_args

from aircap.names.conditions import WEATHERS
from aircap.names.groups import UNKNOWN
from aircap.store import columns as c
from aircap.store.table import Instant, Table, WallTime, column
from aircap.traffic.plausibility.findings import Effect


class SourceFiles(Table):
    """One row for each file in inputs/. Unless it is refused, rows_read = rows_stored + rows_rejected +
    rows_duplicate. If it is, the rows read and rejected are those of the refused version, and the others are those of
    its last good one."""

    file: str = c.file()
    status: str = column(
        "loaded; refused (its last good version, if any, is still used); or missing (kept until --prune).",
        "category",
        isin=("loaded", "refused", "missing"),
    )
    message: str = column("Why the file was refused.", "text", nullable=True)
    warning: str = column("What to know about how it was read.", "text", nullable=True)
    layout: str = column("The layout that it was recognised as.", "name", nullable=True)
    sha256: str = column("The SHA-256 of the version in use.", "hex digest", nullable=True)
    rows_read: int = column(
        "Rows under the header, aside from empty ones and those of airports not asked for.", "rows", ge=0
    )
    rows_stored: int = column("Good rows, duplicates aside.", "rows", ge=0)
    rows_rejected: int = column("Rows that could not be used. See rejected_rows.", "rows", ge=0)
    rows_duplicate: int = column(
        "Rows in duplicate_rows, or in uncounted_movements as a duplicate, code share or revised.", "rows", ge=0
    )

    class Config:
        name = "source_files"
        unique = ("file",)


class SourceAirports(Table):
    """The airports that each input file has rows for, TAFs aside. It traces a curve to its files."""

    file: str = c.file()
    airport: str = c.airport()

    class Config:
        name = "source_airports"
        unique = ("file", "airport")


class RejectedRows(Table):
    """Rows that could not be used, and why."""

    file: str = c.file()
    part: str = c.part()
    line: int = c.line()
    reason: str = column("What is wrong with the row.", "text")
    text: str = column("The row as the file has it, up to 1,000 characters.", "text")
    file_refused: bool = column("True for a row of a version that was refused whole.", "flag")

    class Config:
        name = "rejected_rows"
        unique = ("file", "file_refused", "part", "line")


class _SlotCounts(Table):
    airport: str = c.airport()
    slot_start: Instant = c.slot_start()
    local_start: WallTime = c.local_start()
    slot_minutes: int = c.slot_minutes()
    arrivals: int = c.arrivals()
    departures: int = c.departures()


class _Slots(_SlotCounts):
    configuration: str = column("`arrival runways | departure runways`, another label, or UNKNOWN.", "label")
    weather: str = column("LIFR, IFR, MVFR, VFR, IMC, VMC or UNKNOWN.", "category", isin=(*WEATHERS, UNKNOWN))
    arrival_demand: int = c.flights("Flights that wanted to land, if the source says.", nullable=True)
    departure_demand: int = c.flights("Flights that wanted to take off, if the source says.", nullable=True)
    scheduled_arrivals: int = c.scheduled_arrivals()
    scheduled_departures: int = c.scheduled_departures()
    arrival_rate: int = c.flights("The called arrival rate, as the source has it.", nullable=True)
    departure_rate: int = c.flights("The called departure rate, as the source has it.", nullable=True)
    partial: bool = c.partial_traffic()
    month: str = c.month()
    file: str = c.file()
    line: int = c.line_if_any()


class Counts(_Slots):
    """The flights that landed and took off in each slot. A slot with no row is unknown, not zero."""

    configuration_source: str = column(
        "file, log, or inferred from the runways in use; null if UNKNOWN.",
        "category",
        isin=("file", "log", "inferred"),
        nullable=True,
    )
    weather_source: str = column(
        "file, observed or forecast; null if UNKNOWN.", "category", isin=("file", "observed", "forecast"), nullable=True
    )

    class Config:
        name = "counts"
        unique = ("airport", "slot_start")


class DuplicateRows(Table):
    """Good rows left out of counts because another row covers their slot."""

    file: str = c.file()
    line: int = c.line_if_any()
    airport: str = c.airport()
    slot_start: Instant = c.slot_start()
    month: str = c.month()
    kept_file: str = column("The file of the row that was preferred.", "path")
    kept_line: int = column("The line of the row that was preferred.", "line number", nullable=True)
    reason: str = column(
        "same values, different values, or other slot length.",
        "category",
        isin=("same values", "different values", "other slot length"),
    )
    part: str = c.part()

    class Config:
        name = "duplicate_rows"
        unique = ("file", "part", "line", "airport", "slot_start")


class UnknownSlots(_SlotCounts):
    """Slots left out of counts because one direction was absent for over outage_hours while the other flowed."""

    absent: str = column("The direction that was absent.", "category", isin=("arrival", "departure"))
    month: str = c.month()
    file: str = c.file()
    line: int = c.line_if_any()

    class Config:
        name = "unknown_slots"
        unique = ("airport", "slot_start")


class _Findings(Table):
    airport: str = c.airport()
    finding: str = column("The kind of doubt, such as `unbalanced day` or `quiet by day`.", "category")
    effect: str = column(
        "What follows: a warning alone; a caveat on the curves; slots unknown; or rows or a file refused.",
        "category",
        isin=get_args(Effect),
    )
    message: str = column("What was found.", "text")
    remedy: str = column("What to do about it.", "text")
    first_day: date = column("The first day concerned.", "date", nullable=True)
    last_day: date = column("The last day concerned.", "date", nullable=True)
    file: str = column("The file concerned, where there is one.", "path", nullable=True)


class DataWarnings(_Findings):
    """Reasons to doubt that an airport's data is real, whole or rightly read. Good data has none."""

    class Config:
        name = "data_warnings"
        unique = ("airport", "file", "finding", "first_day", "message")


class FileFindings(_Findings):
    """What was found doubtful in each file as it was read."""

    class Config:
        name = "working.file_findings"
        unique = ("airport", "file", "finding", "first_day", "message")


class CountRows(_Slots):
    """The good rows of each count file's last good version, before overlap is settled."""

    part: str = c.part()

    class Config:
        name = "working.count_rows"
        unique = ("file", "part", "line", "airport", "slot_start")


class FileMonths(Table):
    """The months that each file has rows in."""

    file: str = c.file()
    month: str = c.month()
    kind: str = column("counts, movements, conditions, rates or forecasts.", "category")
    row_count: int = column("The file's good rows in the month.", "rows", ge=0)
    part: str = c.part()

    class Config:
        name = "working.file_months"
        unique = ("file", "part", "month", "kind")


class FileStates(Table):
    """Each file as last seen, so that an unchanged one is not read again."""

    file: str = c.file()
    signature: str = column("Its size, times and inode.", "text")
    recipe: str = column("The version and settings that read it.", "digest")

    class Config:
        name = "working.file_states"
        unique = ("file",)
