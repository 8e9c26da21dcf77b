"""Lists of one airport's landings and take-offs."""

from copy import copy

import polars as pl

from aircap import conditions
from aircap.errors import AircapError
from aircap.reading import fields
from aircap.reading.layout import Layout
from aircap.reading.rows import Rows
from aircap.reading.times import read_wall_time
from aircap.reading.zones import CLOCK_WENT_BACK, nearest_day, place_in_time

COLUMNS = ("line", "airport", "timezone", "direction", "time", "scheduled", "runway", "flight", "partial")


def read_list(rows: Rows) -> pl.DataFrame:
    if "count" in rows and (rows.frame["count"].str.strip_chars() != "1").any():
        raise AircapError(
            f'"{rows.labels["count"]}" suggests that a row is several flights; give arrivals and departures in '
            "columns of their own, or one row for each flight"
        )
    fields.read_airport(rows)
    fields.read_direction(rows)
    rows.parse("runway", conditions.runway, pl.String)
    rows.parse("flight", str.upper, pl.String)
    read_wall_time(rows)
    late = _lateness(rows)
    place_in_time(rows, "time", second_pass=CLOCK_WENT_BACK)
    rows.add(scheduled=pl.col("time") - late, partial=pl.lit(False))
    return rows.good.select(COLUMNS)


def _lateness(rows: Rows) -> pl.Expr:
    """Actual less scheduled time. A bad scheduled time is left unknown: the movement still happened."""
    if "scheduled" not in rows:
        return pl.lit(None, pl.Duration("us"))
    trial = copy(rows)
    read_wall_time(trial, "scheduled", required=False, dateless=True)
    offsets = pl.duration(seconds=(pl.col("time_offset") - pl.col("scheduled_offset")).fill_null(0))
    late = trial.frame.select(pl.col("time") - pl.col("scheduled") - offsets).to_series()
    undated = "date" in rows or (trial.frame["scheduled"].dt.year() == 1970).any()
    return nearest_day(pl.lit(late)) if undated else pl.lit(late)


def read_nasa(rows: Rows) -> pl.DataFrame:
    """A row may hold a take-off, a landing or both. Files of one direction give the time as `timestamp`."""
    fields.read_airport(rows)
    rows.parse("flight", str.upper, pl.String)
    sides = [side for side in ("arrival", "departure") if f"{side}_runway" in rows or side in rows]
    for side in sides:
        if side not in rows:
            rows.add(**{side: pl.when(pl.col(f"{side}_runway").is_not_null()).then("timestamp")})
            rows.labels = {**rows.labels, side: "timestamp"}
        rows.parse(f"{side}_runway", conditions.runway, pl.String)
        read_wall_time(rows, side, required=False)
        place_in_time(rows, side, second_pass=pl.lit(False))
    rows.reject(pl.all_horizontal(pl.col(*sides).is_null()), "there is no take-off or landing time")
    rows.add(scheduled=pl.lit(None, pl.Datetime("us", "UTC")), partial=pl.lit(False))
    return pl.concat(
        rows.good.with_columns(direction=pl.lit(side), time=side, runway=f"{side}_runway")
        .select(COLUMNS)
        .drop_nulls("time")
        for side in sides
    )


PLAIN = Layout(
    name="movements",
    kind="movements",
    columns={
        **fields.AIRPORT,
        **fields.TIME,
        "time": f"actualtime actual runwaytime movementtime mvttime mvttimeutc {fields.TIME['time']}",
        **fields.DIRECTION,
        "runway": "runway rwy runwayused",
        "scheduled": "scheduled scheduledtime schedtime schedtimeutc schedule",
        **fields.FLIGHT,
        "count": "count flights movements operations n total",
    },
    required="airport time direction",
    convert=read_list,
)

NASA = Layout(
    name="NASA runway file",
    kind="movements",
    columns={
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
)
