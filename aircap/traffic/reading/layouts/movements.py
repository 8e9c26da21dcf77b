"""Lists of one airport's landings and take-offs, with one time in each row."""

from dataclasses import replace

import polars as pl

from aircap.errors import AircapError
from aircap.traffic.reading import cells, fields
from aircap.traffic.reading.flight_fields import (
    DETAILS,
    HELIPAD,
    OF_ARRIVALS,
    OVERFLIGHT,
    TOUCH_AND_GO,
    as_movements,
    operation_parser,
    read_details,
    runway_or_helipad,
)
from aircap.traffic.reading.flight_times import read_flight_times
from aircap.traffic.reading.labels import normalised
from aircap.traffic.reading.layout import Layout
from aircap.traffic.reading.publishers import EUROCONTROL
from aircap.traffic.reading.routes import END_COLUMNS, ENDS, ROUTE, fully_listed_airports, read_ends
from aircap.traffic.reading.rows import Rows

DATES = {
    "actual_date": "actualdate",
    "scheduled_date": "scheduleddate scheduledate scheddate",
}
SCHEDULES = {
    "scheduled": "scheduled scheduledtime schedtime schedule scheduledatetime scheduleddatetime scheduletime stastd",
    "scheduled_arrival": "sibt sta sldt scheduledarrival scheduledarrivaltime",
    "scheduled_departure": "sobt std stot scheduleddeparture scheduleddeparturetime",
}
RUNWAYS = {
    "runway": "runway rwy runwayused",
    "arrival_runway": "arrivalrunway landingrunway arrrunway arrrwy",
    "departure_runway": "departurerunway takeoffrunway deprunway deprwy",
}
OPTIONAL_FIELDS = (*DETAILS, *OF_ARRIVALS, *DATES, *END_COLUMNS, *ROUTE, "scheduled_arrival", "scheduled_departure")


def read_list(rows: Rows) -> pl.DataFrame:
    if "count" in rows and (rows.frame["count"].str.strip_chars() != "1").any():
        raise AircapError(
            f'"{rows.labels["count"]}" suggests that a row is several flights; give arrivals and departures in '
            "columns of their own, or if it means something else, list it under ignore in [[files]]"
        )
    read_operation(rows)
    read_near_end(rows)
    read_details(rows)
    _choose_by_direction(rows, "scheduled", arrival="scheduled_arrival", departure="scheduled_departure")
    _choose_by_direction(rows, "runway", arrival="arrival_runway", departure="departure_runway")
    rows.parse_optional("runway", runway_or_helipad, pl.String)
    read_flight_times(rows)
    reject_bare_rows(rows)
    return as_movements(with_touch_and_goes(rows.good))


def read_operation(rows: Rows) -> None:
    """Make `direction` arrival, departure, touch-and-go or overflight."""
    if rows.options.direction and not has_directions(rows):
        rows.add(direction=pl.lit(rows.options.direction))
    rows.parse(
        "direction",
        operation_parser(rows.texts("direction"), rows.labels.get("direction", "")),
        pl.String,
        required=True,
    )


def has_directions(rows: Rows) -> bool:
    """A column named "type" as often holds aircraft types."""
    operation = cells.or_missing(operation_parser(words := rows.texts("direction"), rows.labels.get("direction", "")))
    return "direction" in rows.options.columns or sum(map(bool, map(operation, words))) > len(words) / 4


def read_near_end(rows: Rows) -> None:
    """The airport is the one stated; else where an arrival ends or a departure begins."""
    label = normalised(rows.labels.get("airport", ""))
    for end, names in END_COLUMNS.items():
        if label in names.split():  # `airport` is mapped to one end of each flight
            rows.add(**{end: pl.col("airport")})
    is_stated = label not in " ".join(END_COLUMNS.values()).split() if "airport" in rows else rows.options.airport
    if is_stated or not all(end in rows for end in ENDS.values()):
        fields.read_airport(rows)
        return
    read_ends(rows)
    listed = set.union(*fully_listed_airports(rows).values())
    near = pl.when(direction="departure").then("origin").otherwise("destination")
    only = pl.lit(min(listed) if len(listed) == 1 else None, pl.String)
    rows.add(airport=pl.when(direction=OVERFLIGHT).then(only).otherwise(near))
    rows.pass_over(pl.col("problem").is_null() & ~pl.col("airport").is_in(sorted(listed)).fill_null(False))
    fields.read_airport(rows, codes="IATA")


def reject_bare_rows(rows: Rows) -> None:
    """A row with no time is bad, unless something else in it shows a flight that had none."""
    names = ("time", "scheduled", "off_block", "status", "fate", "flight", "registration")
    signs = [pl.col(name).is_not_null() for name in names if name in rows]
    signs += [pl.col("direction") == OVERFLIGHT, pl.col("runway") == HELIPAD, pl.col("is_surface")]
    rows.reject(
        ~pl.any_horizontal(signs).fill_null(False),
        f"{rows.labels['time']} is empty; expected a date and time such as 2024-01-31 13:45",
    )


def with_touch_and_goes(events: pl.DataFrame) -> pl.DataFrame:
    """Each is a landing and a take-off."""
    landings = events.with_columns(pl.col("direction").replace(TOUCH_AND_GO, "arrival"))
    return pl.concat([landings, events.filter(direction=TOUCH_AND_GO).with_columns(direction=pl.lit("departure"))])


def _choose_by_direction(rows: Rows, name: str, **columns: str) -> None:
    """Where the file has no one column for a field, take it from that of each row's direction."""
    present = {direction: column for direction, column in columns.items() if column in rows}
    if name not in rows and present:
        rows.add(**{name: pl.coalesce(pl.when(direction=side).then(column) for side, column in present.items())})
        rows.labels = {**rows.labels, name: " or ".join(rows.labels[column] for column in present.values())}


GENERIC = Layout(
    name="movements",
    kind="movements",
    columns={
        **fields.AIRPORT,
        **END_COLUMNS,
        **ROUTE,
        **fields.TIME,
        **DATES,
        "time": f"actualtime actual runwaytime movementtime mvttime mvttimeutc {fields.TIME['time']} ataatd",
        **fields.DIRECTION,
        **RUNWAYS,
        **SCHEDULES,
        **DETAILS,
        **OF_ARRIVALS,
        "count": "count flights movements operations n total",
    },
    required="airport/origin airport/destination time/hour direction",
    convert=read_list,
    details=OPTIONAL_FIELDS,
)

APDF = replace(
    GENERIC,
    name="EUROCONTROL airport operator data",
    columns={
        **GENERIC.columns,
        "time": "mvttime",
        "direction": "phase",
        "wake": f"{DETAILS['wake']} class acclass",
        "off_block": f"{DETAILS['off_block']} blocktime",
        "in_block": f"{OF_ARRIVALS['in_block']} blocktime",
    },
    only_from=EUROCONTROL,
)
