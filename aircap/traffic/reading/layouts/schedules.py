"""A schedule is a flight list of the future. History's layouts read it, with scheduled times for actual ones."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import polars as pl

from aircap.errors import AircapError
from aircap.traffic.reading import cells, fields, timetables
from aircap.traffic.reading.flight_fields import OTHER_TIMES
from aircap.traffic.reading.layout import Layout
from aircap.traffic.reading.layouts import INPUT_LAYOUTS, demand, movements, ssim, two_times
from aircap.traffic.reading.routes import ENDS, LEAST_HUB_SHARE, fully_listed_airports, read_ends
from aircap.traffic.reading.rows import Rows
from aircap.traffic.reading.timetables import OPERATION, DateRange

SCHEDULE = "schedule"
NO_AIRPORT = "UNSTATED"  # stands in where neither the file nor the scenario names one


_WITH_TWO_TIMES = replace(
    two_times.A_CDM,
    name="flight list",
    columns={
        **two_times.A_CDM.columns,
        "date": f"{fields.TIME['date']} fldate",
        "scheduled_arrival": f"{movements.SCHEDULES['scheduled_arrival']} crsarrtime schedarrtime",
        "scheduled_departure": f"{movements.SCHEDULES['scheduled_departure']} crsdeptime scheddeptime",
    },
)
# Lists that have no column of actual times, or none of directions, which history would need.
_OF_SCHEDULES_ALONE = (
    replace(_WITH_TWO_TIMES, required="scheduled_arrival scheduled_departure"),
    replace(
        movements.GENERIC, name="flight list", required="time/scheduled/hour direction/origin direction/destination"
    ),
    replace(_WITH_TWO_TIMES, required="scheduled_arrival/scheduled_departure"),
)


def demand_layouts(airport: str | None = None, days: DateRange | None = None) -> tuple[Layout, ...]:
    """For a scenario at that airport and on those days, as far as it says."""

    def as_schedule(layout: Layout) -> Layout:
        if layout is ssim.SSIM:
            return replace(layout, kind=SCHEDULE, convert=partial(ssim.read_legs, airport, days))
        return replace(
            layout,
            kind=SCHEDULE,
            columns={**layout.columns, **OPERATION, "exempt": "exempt", "priority": "priority"},
            required=" ".join(need for need in layout.required.split() if "airport" not in need),
            convert=partial(_read_schedule, layout.convert, airport, days),
            details=(*layout.details, *OPERATION),
        )

    of_history = (layout for layout in INPUT_LAYOUTS if layout.kind == "movements")
    return (demand.ASPM, demand.FORECAST, *map(as_schedule, (*of_history, *_OF_SCHEDULES_ALONE)))


def _choose_the_airport(rows: Rows, airport: str | None) -> None:
    """Of a list of routes, the scenario's airport chooses the flights. Any other list is all of one airport."""
    if "airport" not in rows and not _has_routes(rows):
        stated = (
            rows.options.airport
            or airport
            or fields.airport_in_name(rows.file)
            or min(rows.options.airports or [NO_AIRPORT])
        )
        rows.options = rows.options.model_copy(update={"airport": stated, "airports": None})
    elif airport and "airport" not in rows:
        rows.options = rows.options.model_copy(update={"airports": (airport,)})


def _has_routes(rows: Rows) -> bool:
    """Whether most rows have a code at both ends. A board gives only the far end, and often by its name."""

    def is_code(text: str | None) -> bool:
        return 3 <= len(fields.code_in(cells.tidy(text or ""))) <= 4

    if not all(end in rows for end in ENDS.values()):
        return False
    has_code = (pl.col(end).is_in(list(filter(is_code, rows.frame[end].unique()))) for end in ENDS.values())
    return bool(2 * rows.frame.filter(has_code).height > rows.frame.height)


def _read_schedule(
    convert: Callable[[Rows], pl.DataFrame], airport: str | None, days: DateRange | None, rows: Rows
) -> pl.DataFrame:
    rows.is_schedule, has_one_time = True, convert is movements.read_list
    _choose_the_airport(rows, airport)
    rows.parse("exempt", cells.flag, pl.Boolean)
    rows.parse("priority", str, pl.String)
    rows.parse("flight", str, pl.String, into="name")
    has_dates = timetables.has_dates(rows)
    # Of a list that is partly flown, the actual times help to date the others, and to tell its code shares.
    if not (has_dates and _has_actual_times(rows)):
        _put_scheduled_times_for_actual_ones(rows, _scheduled_columns(rows, has_one_time=has_one_time))
    if has_one_time and not (rows.options.direction or movements.has_directions(rows)):
        _take_directions_from_the_ends(rows)
    if has_dates or not (days or rows.labels.keys() & OPERATION.keys()):
        timetables.warn_of_unused_days(rows, (), is_dated=has_dates)
        return convert(rows)
    timetables.warn_of_unused_days(rows, timetables.read_days_of_operation(rows), is_dated=False)
    return timetables.on_each_day(rows, days, convert)


def _has_actual_times(rows: Rows) -> bool:
    return any(rows.frame[name].str.contains(r"\d").any() for name in ("time", *ENDS) if name in rows)


def _scheduled_columns(rows: Rows, *, has_one_time: bool) -> dict[str, str]:
    """For each field of actual times, the one of scheduled times that the file has."""
    if has_one_time:
        return {"time": "scheduled"} if "scheduled" in rows else {}
    of_each = {direction: f"scheduled_{direction}" for direction in ENDS if f"scheduled_{direction}" in rows}
    return of_each or {direction: "scheduled" for direction in ENDS if direction in rows and "scheduled" in rows}


def _put_scheduled_times_for_actual_ones(rows: Rows, columns: Mapping[str, str]) -> None:
    """A board may write "Cancelled" in place of an actual time, so such words become the status."""
    if "status" not in rows and (actual := [name for name in columns if name in rows]):
        rows.add(status=pl.coalesce(pl.when(~pl.col(name).str.contains(r"\d")).then(name) for name in actual))
        rows.labels = {**rows.labels, "status": rows.labels[actual[0]]}
    rows.add(**{name: pl.col(scheduled) for name, scheduled in columns.items()})
    rows.labels = {**rows.labels, **{name: rows.labels[scheduled] for name, scheduled in columns.items()}}
    if columns:
        rows.frame = rows.frame.drop(
            *movements.SCHEDULES, *OTHER_TIMES["arrival"], *OTHER_TIMES["departure"], strict=False
        )


def _take_directions_from_the_ends(rows: Rows) -> None:
    """With one time in a row, that is the time at the airport, so every flight must be to or from it."""
    if not all(end in rows for end in ENDS.values()):
        return
    if _has_routes(rows):
        trial = replace(rows, warnings={})
        read_ends(trial)
        airports = set.union(*fully_listed_airports(trial).values())
        origins, destinations = (trial.frame[end].is_in(sorted(airports)) for end in ENDS.values())
        if len(airports) != 1 or (origins | destinations).sum() < LEAST_HUB_SHARE * (origins | destinations).count():
            airport = min(airports) if len(airports) == 1 else "one"
            raise AircapError(
                f"{rows.labels['time']} must be the time at one airport, but not every flight is to or from {airport}; "
                "check airport, or give a time at each end, as std and sta"
            )
        is_departure = pl.lit(origins.fill_null(~destinations))
    else:
        has_origin, is_departure = (pl.col(end).str.contains(r"\w").fill_null(False) for end in ENDS.values())
        rows.reject(has_origin == is_departure, "its direction is not known; add one, or give both ends as codes")
    rows.add(direction=pl.when(is_departure).then(pl.lit("departure")).otherwise(pl.lit("arrival")))
