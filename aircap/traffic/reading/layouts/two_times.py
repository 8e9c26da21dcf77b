"""Lists with a column for landing times and one for take-off times.

A row may be a flight from one airport to another, as OpenSky's are; an aircraft's turnaround at one airport; or
one movement, with the other column empty or absent.
"""

from collections.abc import Mapping
from dataclasses import replace

import polars as pl

from aircap.errors import AircapError
from aircap.names.airports import find_airport
from aircap.names.caveats import Caveat, CaveatKind
from aircap.traffic.counting.coverage import DIRECTIONS
from aircap.traffic.reading import fields, labels
from aircap.traffic.reading.flight_fields import (
    DETAILS,
    OF_ARRIVALS,
    OTHER_TIMES,
    OVERFLIGHT,
    TOUCH_AND_GO,
    as_movements,
    read_details,
    runway_or_helipad,
)
from aircap.traffic.reading.flight_times import read_flight_times
from aircap.traffic.reading.layout import Layout
from aircap.traffic.reading.layouts.movements import (
    DATES,
    OPTIONAL_FIELDS,
    RUNWAYS,
    SCHEDULES,
    has_directions,
    read_near_end,
    read_operation,
    reject_bare_rows,
    with_touch_and_goes,
)
from aircap.traffic.reading.publishers import OPENSKY as OPENSKY_NETWORK
from aircap.traffic.reading.routes import END_COLUMNS, ENDS, ROUTE, fully_listed_airports, read_ends
from aircap.traffic.reading.rows import Rows
from aircap.traffic.reading.times import read_wall_time
from aircap.traffic.reading.zones import nearest_day


def read_flights(rows: Rows) -> pl.DataFrame:
    """Each row leaves its origin and lands at its destination. Only the ends that the file holds whole count."""
    read_ends(rows)
    read_details(rows)
    listed = fully_listed_airports(rows)
    if "runway" not in rows.options.columns:  # which end's it is cannot be told
        rows.frame = rows.frame.drop("runway", strict=False)
    if any(labels.kind_of_time(rows.labels[name]) is None for name in DIRECTIONS if name in rows):
        rows.caveats.append(Caveat(CaveatKind.UNKNOWN_TIMES))
    events, took_off = [], None
    for direction, other_end in (("departure", "destination"), ("arrival", "origin")):
        if direction in rows:
            end = ENDS[direction]
            is_near = pl.col(end).is_in(sorted(listed[direction])).fill_null(False)
            is_near &= pl.lit(rows.options.direction in (None, direction))
            # The far end's time only tells which day the near end's is on, so the near end's zone can stand in.
            zone = pl.coalesce(f"{end}_zone", pl.when(~is_near).then(f"{other_end}_zone"))
            side = _read_side(
                rows, direction, took_off, airport=pl.col(end), timezone=zone, direction=pl.lit(direction)
            )
            events.append(_adopt(rows, side, is_near))
            took_off = side.frame["time"]
    return _good_movements(rows, events)


def read_airports_own(rows: Rows) -> pl.DataFrame:
    """The direction is stated for the row or the file, or else follows from which times a row has."""
    if rows.options.direction or has_directions(rows):
        read_operation(rows)
        read_near_end(rows)
        is_departure = pl.col("direction") == "departure"
        if "arrival" not in rows:
            is_departure |= pl.col("direction").is_in([TOUCH_AND_GO, OVERFLIGHT])
        return _read_sides(rows, {"arrival": ~is_departure, "departure": is_departure})
    has_both_ends = all(end in rows for end in ENDS.values())
    if has_both_ends and _is_at_one_end(rows):
        return read_flights(rows)
    directions = [direction for direction in DIRECTIONS if direction in rows]
    if _takes_off_first(rows) if len(directions) == 2 else has_both_ends and not _names_its_airport(rows):
        if has_both_ends:
            return read_flights(rows)
        directions = [direction for direction, end in ENDS.items() if end not in rows]  # only the far end is named
        if len(directions) > 1:
            raise AircapError(
                "its flights take off before they land, so one of the two is elsewhere; map origin and "
                "destination, or set direction, under [[files]] in aircap.toml"
            )
    fields.read_airport(rows)
    rows.frame = rows.frame.drop("direction", strict=False)
    if len(directions) == 1:
        return _read_sides(rows, {directions[0]: pl.lit(True)})
    has = {direction: _has_text(rows, direction, f"scheduled_{direction}") for direction in DIRECTIONS}
    return _read_sides(rows, {"arrival": has["arrival"] | ~has["departure"], "departure": has["departure"]})


def _is_at_one_end(rows: Rows) -> bool:
    """Whether the airport that is asked for is. A turnaround's row has only the far ends of its two flights.

    A schedule may be a whole network's. In history, a few local flights do not make a list one of routes.
    """
    asked_for = fields.stated_airports(rows)
    if not asked_for and (named := rows.options.airport or fields.airport_in_name(rows.file)):
        asked_for = {find_airport(named, rows.settings.airports).code}
    if not asked_for or ("airport" in rows and not rows.is_schedule):
        return False
    trial = replace(rows, warnings={})
    read_ends(trial)
    is_at_an_end = pl.any_horizontal(pl.col(*ENDS.values()).is_in(sorted(asked_for))).fill_null(False)
    return bool(trial.frame.select(is_at_an_end.mean() > (0 if rows.is_schedule else 0.5)).item())


def _names_its_airport(rows: Rows) -> bool:
    return "airport" in rows or bool(rows.options.airport)


def _has_text(rows: Rows, *names: str) -> pl.Expr:
    has_figures = (pl.col(name).str.contains(r"\d") for name in names if name in rows)
    return pl.any_horizontal(False, *has_figures).fill_null(False)


def _takes_off_first(rows: Rows) -> bool:
    """In a flight's row, as against a turnaround's."""
    trial = replace(rows, warnings={})
    for direction in DIRECTIONS:
        read_wall_time(trial, direction, required=False, dateless=True, past_midnight=True)
    in_the_air = pl.col("arrival") - pl.col("departure")
    in_the_air = pl.when("arrival_undated").then(nearest_day(in_the_air)).otherwise(in_the_air)
    return bool(trial.frame.select((in_the_air.dt.total_seconds() > 0).mean() > 0.5).item())


def _read_sides(rows: Rows, rows_of: Mapping[str, pl.Expr]) -> pl.DataFrame:
    read_details(rows)
    events, landed = [], None
    for direction, is_one in rows_of.items():
        stated = pl.col("direction") if "direction" in rows else pl.lit(direction)
        side = _read_side(rows, direction, landed, direction=stated)
        events.append(_adopt(rows, side, is_one))
        landed = None if "direction" in rows else side.frame["time"]
    return _good_movements(rows, events)


def _read_side(rows: Rows, side_name: str, follows: pl.Series | None, **columns: pl.Expr) -> Rows:
    """The rows as a list with one time: that of their landings, or of their take-offs."""
    of_side = {"time": side_name, "scheduled": f"scheduled_{side_name}", "runway": f"{side_name}_runway"}
    of_side = {field: column for field, column in of_side.items() if column in rows}
    side = replace(rows, labels={"time": f"the {side_name} time", **rows.labels})
    side.labels = {**side.labels, **{field: rows.labels[column] for field, column in of_side.items()}}
    side.add(
        **{"time": pl.lit(None, pl.String), **{field: pl.col(column) for field, column in of_side.items()}, **columns}
    )
    side.frame = side.frame.drop(OTHER_TIMES["departure" if side_name == "arrival" else "arrival"], strict=False)
    side.parse_optional("runway", runway_or_helipad, pl.String)
    read_flight_times(side, follows)
    return side


def _adopt(rows: Rows, side: Rows, is_wanted: pl.Expr) -> pl.DataFrame:
    """The side's wanted events. A problem in any other is none of the row's."""
    wanted = rows.frame.with_columns(_wanted=is_wanted)["_wanted"].fill_null(False)
    if rows.labels.keys().isdisjoint(ENDS.values()) or "airport" in rows:
        reject_bare_rows(side)
    rows.reject(pl.lit(wanted & side.frame["problem"].is_not_null()), pl.lit(side.frame["problem"]))
    return side.frame.filter(wanted)


def _good_movements(rows: Rows, events: list[pl.DataFrame]) -> pl.DataFrame:
    good = rows.good["line"].implode()
    return pl.concat(as_movements(with_touch_and_goes(side.filter(pl.col("line").is_in(good)))) for side in events)


def read_nasa(rows: Rows) -> pl.DataFrame:
    """A row may hold a take-off, a landing or both. Files of one direction give the time as `timestamp`."""
    fields.read_airport(rows)
    directions = [side for side in DIRECTIONS if f"{side}_runway" in rows or side in rows]
    for side in directions:
        if side not in rows:
            rows.add(**{side: pl.when(pl.col(f"{side}_runway").is_not_null()).then("timestamp")})
            rows.labels = {**rows.labels, side: "timestamp"}
    has_time = {side: _has_text(rows, side) for side in directions}
    has_runway = {side: _has_text(rows, f"{side}_runway") for side in directions}
    is_untimed = ~pl.any_horizontal(has_time.values())
    rows.reject(is_untimed & ~pl.any_horizontal(has_runway.values()), "there is no take-off or landing time or runway")
    return _read_sides(rows, {side: has_time[side] | (is_untimed & has_runway[side]) for side in directions})


_SHARED = {
    **END_COLUMNS,
    **ROUTE,
    **{name: fields.TIME[name] for name in ("date", "year", "month", "day")},
    **DATES,
    **RUNWAYS,
    **SCHEDULES,
    **DETAILS,
    **OF_ARRIVALS,
}

A_CDM = Layout(
    name="landing and take-off times",
    kind="movements",
    columns={
        **fields.AIRPORT,
        **fields.DIRECTION,
        "arrival": "aldt actuallandingtime landingtime touchdowntime ata actualtimeofarrival thrtime",
        "departure": "atot actualtakeofftime takeofftime airbornetime atd actualtimeofdeparture",
        **_SHARED,
    },
    required="arrival/departure",
    convert=read_airports_own,
    details=OPTIONAL_FIELDS,
)

# With both of its times, a list is A-CDM's even if it has another column named as a time.
A_CDM_WITH_BOTH = replace(A_CDM, required="arrival departure")

FLIGHTS = Layout(
    name="flights between airports",
    kind="movements",
    columns={
        **_SHARED,
        "departure": "departure departuretime deptime actualdeparture actualdeparturetime",
        "arrival": "arrival arrivaltime arrtime actualarrival actualarrivaltime",
    },
    required="origin destination departure/arrival",
    convert=read_flights,
    details=(*DETAILS, *OF_ARRIVALS),
)

OPENSKY = replace(
    FLIGHTS,
    name="OpenSky flights",
    columns={**FLIGHTS.columns, "departure": "firstseen", "arrival": "lastseen", "day": "", "date": ""},
    only_from=OPENSKY_NETWORK,
)

NASA = Layout(
    name="NASA runway file",
    kind="movements",
    columns={
        **DETAILS,
        "airport": "airport airportid",
        "flight": "gufi",
        "timestamp": "timestamp",
        "arrival": "arrivalrunwayactualtime",
        "departure": "departurerunwayactualtime",
        "arrival_runway": "arrivalrunwayactual arrivalrunway",
        "departure_runway": "departurerunwayactual departurerunway",
    },
    required="flight arrival_runway/departure_runway timestamp/arrival/departure",
    convert=read_nasa,
    zone="UTC",
    details=DETAILS,
)
