"""A scenario's forecast or schedule, read as any other table is."""

from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from pathlib import Path
from typing import Any, NamedTuple

import polars as pl

from aircap.errors import AircapError, located
from aircap.home.settings import FileOptions, Settings
from aircap.named_rows import first_row
from aircap.names.airlines import AIRLINE
from aircap.names.airports import find_airport
from aircap.names.plurals import counted, listed
from aircap.names.timezones import time_zone
from aircap.plans.scenarios.clock import NO_DATE
from aircap.traffic.counting.coverage import DIRECTIONS
from aircap.traffic.counting.duplicates import with_repeats_marked
from aircap.traffic.reading.flight_fields import OF_SCHEDULES
from aircap.traffic.reading.formats import read_bytes
from aircap.traffic.reading.labels import normalised
from aircap.traffic.reading.layouts.counts import SCHEDULED_COLUMNS
from aircap.traffic.reading.layouts.schedules import NO_AIRPORT, SCHEDULE, demand_layouts
from aircap.traffic.reading.layouts.ssim import SSIM
from aircap.traffic.reading.reader import BAD_ROWS_REMEDY, Reading, read
from aircap.traffic.reading.timetables import DateRange

MAX_ROWS = 1_000_000
FEW_FLIGHTS = 50  # these may well be all of one direction
_OF_A_FLIGHT = (
    "direction",
    "registration",
    "exempt",
    "priority",
    "reason",
    "is_timetable",
    "stated_offset",
    "stated_zone",
)


class DemandFile(NamedTuple):
    airport: str | None
    rows: list[dict[str, Any]]
    warnings: list[str]
    has_flights: bool  # and not counts by slot
    is_schedule: bool
    bad_rows: int = 0
    notes: tuple[str, ...] = ()  # on how it was read


def read_demand(
    path: Path, name: str, airport: str | None, days: tuple[date, date] | None, settings: Settings
) -> DemandFile:
    """The rows of `airport`, or of the file's only one. A timetable is written out for those `days`."""
    with located(name):
        file, layouts = path.as_posix(), demand_layouts(airport, DateRange(*days) if days else None)
        readings = read(file, read_bytes(path), layouts, settings)
        if all(reading.match.layout.kind == SCHEDULE for reading in readings):
            demand = _schedule(readings, name, airport, days, settings)
        elif len(readings) > 1:
            raise AircapError(f"{readings[0].part} and {readings[1].part} both hold demand; keep one to a file")
        else:
            demand = _forecast(readings[0], name, airport, settings.options_for(file).timezone)
    entries = settings.entries_for(file, *(f"{file}/{reading.part}" for reading in readings if reading.part))
    return demand._replace(notes=tuple(_how_it_was_read(name, demand, entries, settings)))


def _forecast(reading: Reading, name: str, airport: str | None, stated_zone: str | None) -> DemandFile:
    """A plan needs every slot, so one bad row is an error. Counts named as `scheduled_arrivals` are a schedule."""
    if reading.bad.height:
        bad = first_row(reading.bad)
        raise AircapError(f"line {bad.line}: {bad.reason}; correct it")
    if reading.rows.is_empty():
        raise AircapError("there are no rows of demand; add one for each slot")
    airport, frame = _of_one_airport(reading.rows, airport)
    rows = [
        row
        | {
            "place": f"{name} line {row['line']}",
            "time": row["time"].replace(tzinfo=_clock(row["time_offset"], stated_zone)),
            "stated_offset": row["time_offset"],
            "stated_zone": stated_zone,
        }
        for row in frame.to_dicts()
    ]
    label = normalised(reading.match.header.names[reading.match.positions["arrivals"]])
    is_schedule = label in SCHEDULED_COLUMNS["arrivals"].split()
    warnings = [f"{name}: {warning}" for warning in reading.warnings]
    return DemandFile(airport, rows, warnings, has_flights=False, is_schedule=is_schedule)


def _schedule(
    readings: Sequence[Reading], name: str, airport: str | None, days: tuple[date, date] | None, settings: Settings
) -> DemandFile:
    """By history's rules: a flight counts once, and a few bad rows cost only themselves."""
    warnings = [f"{name}: {warning}" for reading in readings for warning in reading.warnings if reading.rows.height]
    for reading in readings:
        reading.require_mostly_good(settings.inputs.max_bad_percent)
        if reading.bad.height:
            bad = first_row(reading.bad)
            first = f"the first at line {bad.line}: {bad.reason}"
            warnings.append(f"{name} has {counted(reading.bad.height, 'bad row')}, {first}; {BAD_ROWS_REMEDY}")
    if not (tables := [reading.rows for reading in readings if reading.rows.height]):
        raise AircapError(
            f"there is no flight{f' at {airport}' if airport else ''}{f' on or near {days[0]}' if days else ''}; "
            "check airport and start, or renew the schedule"
        )
    optional = pl.DataFrame(schema={**OF_SCHEDULES, "is_timetable": pl.Boolean})
    airport, flights = _of_one_airport(pl.concat([*tables, optional], how="diagonal"), airport)
    is_ssim = any(reading.match.layout.name == SSIM.name for reading in readings)
    for_gaps = "so the waits will be too short; add the other flights to it"
    warnings += (f"{name} {gap}, {for_gaps}" for gap in _gaps(flights, is_ssim=is_ssim))
    if flights["to_the_hour"].any() and flights["scheduled"].is_null().all():
        warnings.append(
            f"{name} gives only the hour of each flight, so all are due at its start and the waits will be too long; "
            "give their minutes, or the arrivals and departures of each hour"
        )
    due = pl.coalesce("scheduled", "time")
    flights = flights.with_columns(
        time=due,
        scheduled=due,
        reason=pl.col("reason").replace("no runway time", None),
        layout=pl.lit(""),
        list=pl.lit(""),
    )
    if flights["time"].is_null().all():
        raise AircapError("none of its flights has a time; map one under [[files]] in aircap.toml")
    timed = with_repeats_marked(flights.drop_nulls("time"))
    rows = [
        {field: row[field] for field in _OF_A_FLIGHT}
        | {"place": f"{name} line {row['line']}", "flight": _name_of(row), "time": _as_written(row)}
        for row in timed.select(*_OF_A_FLIGHT, "line", "name", "flight", "time", "timezone").iter_rows(named=True)
    ]
    bad_rows = sum(reading.bad.height for reading in readings) + flights.height - timed.height
    return DemandFile(
        None if airport == NO_AIRPORT else airport,
        rows,
        warnings,
        has_flights=True,
        is_schedule=True,
        bad_rows=bad_rows,
    )


def _how_it_was_read(
    name: str, demand: DemandFile, entries: Sequence[FileOptions], settings: Settings
) -> Iterator[str]:
    """The clock, and the settings that chose it. An entry that was meant for history may catch a schedule too."""
    offsets = {row["stated_offset"] for row in demand.rows} - {None}
    zones = {row["stated_zone"] for row in demand.rows if row["stated_offset"] is None}
    chooser = [entry for entry in entries if entry.timezone][-1:] if zones - {None} else []
    clocks = []
    if offsets:
        clocks.append("in UTC, as it says" if offsets == {0} else "at the offsets from UTC that it gives")
    for zone in sorted(zones - {None}):
        source = f"{_in_words(chooser)} says" if chooser else "its columns show"
        clocks.append(f"in {zone}, as {source}")
    if None in zones:
        own_zone = find_airport(demand.airport, settings.airports).timezone if demand.airport else None
        clocks.append(f"on the airport's clock ({own_zone})" if own_zone else "as they stand, with no time zone")
    yield f"the times in {name} were read {', or else '.join(clocks)}"
    if others := [entry for entry in entries if entry not in chooser]:
        yield f"{name} was read with {_in_words(others)}"


def _in_words(entries: Sequence[FileOptions]) -> str:
    patterns = listed([f'"{entry.pattern}"' for entry in entries])
    return f"the [[files]] {'entry' if len(entries) == 1 else 'entries'} {patterns} in aircap.toml"


def _gaps(flights: pl.DataFrame, *, is_ssim: bool) -> Iterator[str]:
    """The signs that a schedule is not the whole of an airport's traffic."""
    if flights["partial"].any():
        yield "holds only part of the airport's traffic"
    if is_ssim and len(airlines := flights["flight"].str.extract(f"^({AIRLINE})").unique()) == 1:
        yield f"has only the flights of {airlines[0]}"
    for direction in sorted(set(DIRECTIONS).difference(flights["direction"])) if flights.height > FEW_FLIGHTS else ():
        yield f"has no {direction}s"


def _of_one_airport(rows: pl.DataFrame, airport: str | None) -> tuple[str | None, pl.DataFrame]:
    if "airport" in rows.columns:
        airports = rows["airport"].unique().sort().to_list()
        if airport not in airports and (airport or len(airports) > 1):
            raise AircapError(f"the rows are for {', '.join(airports)}; set airport to one of these")
        airport = airport or airports[0]
        rows = rows.filter(pl.col("airport") == airport)
    if rows.height > MAX_ROWS:
        raise AircapError(f"{rows.height:,} rows are over the limit of {MAX_ROWS:,}; split the file")
    return airport, rows


def _name_of(flight: dict[str, Any]) -> str:
    """As the file spells it, unless that is a number with its airline in another column."""
    spelt = flight["name"] or ""
    name = (flight["flight"] or spelt) if spelt.isdecimal() else (spelt or flight["flight"])
    return str(name or flight["registration"] or f"line {flight['line']}")


def _as_written(flight: dict[str, Any]) -> datetime:
    """On the clock that the file states; else the airport's, or none. One with no date is on NO_DATE."""
    stated, airports = _clock(flight["stated_offset"], flight["stated_zone"]), _clock(None, flight["timezone"])
    moment: datetime = flight["time"].astimezone(stated or airports or UTC)
    if moment.year <= NO_DATE.year:
        return datetime.combine(NO_DATE, moment.time(), None if stated == airports else stated)
    return moment if stated or airports else moment.replace(tzinfo=None)


def _clock(offset_seconds: int | None, zone: str | None) -> tzinfo | None:
    if offset_seconds is not None:
        return timezone(timedelta(seconds=offset_seconds))
    return time_zone(zone) if zone else None
