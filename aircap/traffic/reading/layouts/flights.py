"""Lists of flights from one airport to another: BTS on-time data and ASPM's flight level."""

import re
from dataclasses import replace
from functools import partial

import polars as pl

from aircap.errors import AircapError
from aircap.names.caveats import Caveat, CaveatKind
from aircap.names.limits import MAX_COUNT
from aircap.traffic.plausibility import caveats
from aircap.traffic.reading import cells, dates, publishers
from aircap.traffic.reading.flight_fields import DETAILS, INSTANT, as_movements, read_details
from aircap.traffic.reading.layout import Layout
from aircap.traffic.reading.routes import ENDS, fully_listed_airports, read_ends
from aircap.traffic.reading.rows import Rows
from aircap.traffic.reading.times import read_date
from aircap.traffic.reading.zones import (
    last_instant_up_to,
    nearest_day,
    on_clock,
    reject_unknown_zone,
    to_instant,
    to_local,
)

SPANS = ("out_delay", "taxi_out", "air_time", "scheduled_minutes", "in_delay", "diverted_delay", "taxi_in")


def read_bts(rows: Rows) -> pl.DataFrame:
    rows.caveats.append(Caveat(CaveatKind.BTS))
    listed = _read_by_local_clock(rows)
    # With no column to say so, a flight that never left was cancelled, and one that never landed was diverted.
    never_left = pl.col("departure" if rows.labels.keys() & {"wheels_off", "off_block"} else "arrival").is_null()
    cancelled = (pl.col("fate") == "cancelled") | (never_left & ("cancelled" not in rows.labels))
    diverted = (pl.col("fate") == "diverted") | ("diverted" not in rows.labels)
    never_landed = pl.col("arrival").is_null()  # a diverted flight may still reach its destination
    rows.add(fate=pl.when(cancelled).then(pl.lit("cancelled")).when(diverted & never_landed).then(pl.lit("diverted")))
    return _movements(rows, listed, partial_traffic=True)


def read_aspm_report(rows: Rows) -> pl.DataFrame:
    rows.caveats.append(Caveat(CaveatKind.ASPM_FLIGHTS))
    return _movements(rows, _read_by_local_clock(rows))


def _read_by_local_clock(rows: Rows) -> dict[str, set[str]]:
    """Times are hhmm at each end, and the one date is that of the scheduled departure.

    So each time is put on the day that brings it nearest to where the delays and durations lead.
    """
    is_report = not all(end in rows for end in ENDS.values())
    _forget_empty_wheels_times(rows)
    listed = _read_flights(rows)
    rows.usual_date_order = "mdy"
    read_date(rows)
    for direction, end in ENDS.items():
        reject_unknown_zone(rows, pl.col(end).is_in(sorted(listed[direction])) & pl.col(f"{end}_zone").is_null(), end)
    # The far end's times only tell which day the near end's are on, so the near end's zone can stand in.
    rows.add(
        origin_zone=pl.coalesce("origin_zone", "destination_zone"),
        destination_zone=pl.coalesce("destination_zone", "origin_zone"),
    )
    clock = partial(dates.parse_clock, latest_hour=dates.LATEST_HOUR)
    for name in ("wheels_off", "wheels_on"):
        rows.parse(name, clock, pl.Int64)
    for name in ("scheduled_out", "scheduled_in"):
        rows.parse_optional(name, clock, pl.Int64)
    for gate, wheels in (("off_block", "wheels_off"), ("in_block", "wheels_on")):
        (rows.parse_optional if wheels in rows.labels else rows.parse)(gate, clock, pl.Int64)
    for name in SPANS:
        rows.parse(name, cells.or_missing(partial(cells.integer, least=-MAX_COUNT)), pl.Int64)
    if is_report:  # these show a flight that did not move as 00:00, and midnight as 24:00
        for wheels, taxi in (("wheels_off", "taxi_out"), ("wheels_on", "taxi_in")):
            rows.add(**{wheels: pl.when((pl.col(wheels) != 0) | (pl.col(taxi) > 0)).then(wheels)})
    if "scheduled_out" not in rows.labels and rows.labels.keys() & {"wheels_off", "off_block"}:
        rows.warn("with no scheduled departure time, every take-off is put on its flight's date; export that too")
    _place_take_offs(rows)
    _place_landings(rows)
    return listed


def _forget_empty_wheels_times(rows: Rows) -> None:
    """Before 1995 BTS has their columns, but only gate times."""

    def has_times(name: str) -> bool:
        return name in rows and bool(rows.frame[name].str.contains(r"\d").any())

    if not (has_times("wheels_off") or has_times("wheels_on")) and (has_times("off_block") or has_times("in_block")):
        rows.frame = rows.frame.drop("wheels_off", "wheels_on", strict=False)
        rows.labels = {name: label for name, label in rows.labels.items() if name in rows}


def _place_take_offs(rows: Rows) -> None:
    out = pl.coalesce("scheduled_out", "off_block", "wheels_off", 12 * 3600)
    rows.add(_wall=pl.col("date").cast(pl.Datetime("us")) + pl.duration(seconds=out))
    rows.add(_out=pl.lit(to_instant(rows.frame, "_wall", "origin_zone", "earliest")))
    if rows.good["_out"].has_nulls():  # scheduled in the hour that the clocks skip
        rows.add(_wall=pl.col("_wall") + _minutes(60))
        rows.add(_out=pl.coalesce("_out", to_instant(rows.frame, "_wall", "origin_zone", "earliest")))
    rows.add(scheduled_departure=pl.when(pl.col("scheduled_out").is_not_null()).then("_out"))
    # With no delay given, a flight is taken to leave from 2 hours early to 22 hours late.
    leaves_gate = pl.col("_out") + _minutes(pl.col("out_delay").fill_null(585))
    if "wheels_off" in rows.labels:
        takes_off = leaves_gate + _minutes(pl.col("taxi_out").fill_null(15))
        rows.add(departure=on_clock(rows.frame, "wheels_off", "origin_zone", takes_off))
        rows.add(off_block=pl.coalesce(pl.col("departure") - _minutes("taxi_out"), _off_block_by_its_clock(rows)))
    else:
        rows.add(off_block=on_clock(rows.frame, "off_block", "origin_zone", leaves_gate))
        rows.add(departure=pl.col("off_block") + _taxi_time(rows, "taxi_out", "off_block"))


def _off_block_by_its_clock(rows: Rows) -> pl.Expr:
    """For a flight with no taxi time. The clocks may have changed while it taxied."""
    if not (rows.frame["taxi_out"].is_null() & rows.frame["off_block"].is_not_null()).any():
        return pl.lit(None, INSTANT)
    by_clocks = nearest_day(pl.duration(seconds=pl.col("wheels_off") - pl.col("off_block")))
    rows.add(_wall=pl.lit(to_local(rows.frame, "departure", "origin_zone")) - by_clocks)
    return last_instant_up_to(rows.frame, "_wall", "origin_zone", pl.col("departure"))


def _place_landings(rows: Rows) -> None:
    due = pl.col("_out") + _minutes(pl.col("scheduled_minutes").fill_null(360))
    rows.add(scheduled_arrival=on_clock(rows.frame, "scheduled_in", "destination_zone", due))
    lands = pl.coalesce(
        pl.col("departure") + _minutes("air_time"),
        pl.col("scheduled_arrival") + _minutes(pl.coalesce("in_delay", "diverted_delay") - pl.col("taxi_in")),
        pl.coalesce("departure", "_out") + _minutes(690),
    )
    if "wheels_on" in rows.labels:
        rows.add(arrival=on_clock(rows.frame, "wheels_on", "destination_zone", lands))
        by_its_clock = on_clock(rows.frame, "in_block", "destination_zone", pl.col("arrival"))
        rows.add(in_block=pl.coalesce(pl.col("arrival") + _minutes("taxi_in"), by_its_clock))
    else:
        rows.add(in_block=on_clock(rows.frame, "in_block", "destination_zone", lands))
        rows.add(arrival=pl.col("in_block") - _taxi_time(rows, "taxi_in", "in_block"))


def _taxi_time(rows: Rows, taxi: str, gate: str) -> pl.Expr:
    """A file with no taxi times at all gives only gate times, and says so."""
    if rows.frame[taxi].is_not_null().any() or gate not in rows.labels:
        return _minutes(taxi)
    rows.caveats.append(caveats.of_times("gate", rows.labels[gate]))
    return _minutes(0)


def _minutes(value: pl.Expr | str | int) -> pl.Expr:
    return pl.duration(minutes=value)


def read_by_seconds(rows: Rows) -> pl.DataFrame:
    """ASPM gives instants as seconds since 1980, and -1 for none."""
    rows.caveats.append(Caveat(CaveatKind.ASPM_FLIGHTS))
    listed = _read_flights(rows)
    for name in ("departure", "arrival", "scheduled_departure", "scheduled_arrival", "off_block", "in_block"):
        text = pl.col(name).str.strip_chars() if name in rows else pl.lit(None, pl.String)
        seconds = text.cast(pl.Float64, strict=False)
        known = seconds.is_between(1e8, 3e9) & ~text.str.contains(r"^\d[.,]\d{1,7}[eE]")  # not rounded by Excel
        if name in ENDS:
            reason = pl.format(f'{rows.labels.get(name)} is "{{}}"; expected seconds since 1980, or -1', text)
            rows.reject((text != "") & ~(known | (seconds <= 0)).fill_null(False), reason)
        instant = pl.from_epoch(pl.when(known).then(seconds).cast(pl.Int64) + publishers.ASPM.epoch_seconds)
        rows.add(**{name: instant.cast(INSTANT)})
    return _movements(rows, listed)


def _read_flights(rows: Rows) -> dict[str, set[str]]:
    """Read the details and both ends, and return the airports to count in each direction.

    A report of one direction names its own airport only in its title.
    """
    reported = None
    for direction, end in ENDS.items():
        if end not in rows:
            named = re.search(rf"(?i){end} airport:.*\((\w{{3,4}})\)|{direction}\s*=\s*(\w{{3,4}})\b", rows.title)
            if not (code := (named[1] or named[2]) if named else rows.options.airport):
                raise AircapError(f"neither a column nor the title names the {end}; set airport under [[files]]")
            rows.add(**{end: pl.lit(code)})
            reported = direction
    read_ends(rows)
    read_details(rows)
    if reported:
        return {direction: set() for direction in ENDS} | {reported: set(rows.good[ENDS[reported]].drop_nulls())}
    return fully_listed_airports(rows)


def _forget_estimated_gate_times(rows: Rows) -> None:
    """Where the airline reported no gate and wheels times (OOOI is N), ASPM gives its own estimates."""
    if "is_reported" in rows:
        rows.parse_optional("is_reported", cells.flag, pl.Boolean)
        rows.add(
            **{name: pl.when(pl.col("is_reported").fill_null(True)).then(name) for name in ("off_block", "in_block")}
        )


def _movements(rows: Rows, listed: dict[str, set[str]], *, partial_traffic: bool = False) -> pl.DataFrame:
    _forget_estimated_gate_times(rows)
    good, sides = rows.good, []
    columns_of = {
        "departure": {"departure", "wheels_off", "off_block"},
        "arrival": {"arrival", "wheels_on", "in_block"},
    }
    for direction, end in ENDS.items():
        airports = listed[direction] if rows.labels.keys() & columns_of[direction] else ()
        events = good.filter(pl.col(end).is_in(sorted(airports))).with_columns(
            airport=end,
            timezone=f"{end}_zone",
            direction=pl.lit(direction),
            time=direction,
            scheduled=f"scheduled_{direction}",
        )
        sides.append(as_movements(events, partial_traffic=partial_traffic, operators_only=True))
    return pl.concat(sides)


BTS = Layout(
    name="BTS on-time",
    kind="movements",
    columns={
        **DETAILS,
        "flight": "",
        "date": "flightdate fldate",
        "year": "year",
        "month": "month",
        "day": "dayofmonth day",
        "origin": "origin originairport",
        "destination": "dest destinationairport",
        "carrier": "reportingairline opuniquecarrier opcarrier operatingairline uniquecarrier carriercode carrier "
        "airlinecode airline",
        "number": "flightnumberreportingairline opcarrierflnum flightnumberoperatingairline flnum flnumber "
        "flightnumber flightnum",
        "scheduled_out": "crsdeptime scheddeptime scheduleddeparturetime scheduleddeparture",
        "off_block": "deptime actualdeparturetime departuretime",
        "out_delay": "depdelay departuredelayminutes departuredelay",
        "taxi_out": "taxiout taxiouttimeminutes",
        "wheels_off": "wheelsoff wheelsofftime",
        "air_time": "airtime",
        "wheels_on": "wheelson wheelsontime",
        "taxi_in": "taxiin taxiintimeminutes",
        "scheduled_in": "crsarrtime schedarrtime scheduledarrivaltime scheduledarrival",
        "in_block": "arrtime actualarrivaltime arrivaltime",
        "scheduled_minutes": "crselapsedtime scheduledelapsedtimeminutes scheduledtime",
        "in_delay": "arrdelay arrivaldelayminutes arrivaldelay",
        "diverted_delay": "divarrdelay",
    },
    required="date/day origin destination wheels_off/wheels_on",
    convert=read_bts,
    details=DETAILS,
)

BTS_GATE_TIMES = replace(
    BTS,
    columns={**BTS.columns, "scheduled_out": "crsdeptime scheddeptime scheduleddeparture"},
    required="date/day origin destination off_block/in_block scheduled_out/out_delay/taxi_out/taxi_in",
)

BTS_REPORT = replace(
    BTS,
    name="BTS detailed statistics",
    columns={**BTS.columns, "date": "datemmddyyyy"},
    required="date origin/destination wheels_off/wheels_on",
)

ASPM_REPORT = Layout(
    name="ASPM flight report",
    kind="movements",
    columns={
        **{name: BTS.columns[name] for name in DETAILS},
        "off_block": "actualgateout",
        "in_block": "actualgatein",
        "is_reported": "oooi oooiflag",
        "date": "scheduleddeparturedate departuredate date",
        "origin": "departureairport departure",
        "destination": "arrivalairport arrival",
        "scheduled_out": "scheduledgateout schedgateout scheduleddeparturetime",
        "wheels_off": "actualwheelsoff",
        "wheels_on": "actualwheelson",
        "scheduled_in": "scheduledgatein schedgatein scheduledarrivaltime",
    },
    required="date origin/destination wheels_off/wheels_on",
    convert=read_aspm_report,
    details=DETAILS,
)

ASPM_FLIGHTS = Layout(
    name="ASPM flight level",
    kind="movements",
    columns={
        **DETAILS,
        "flight": "",
        "off_block": "oooidep actoutsec",
        "in_block": "oooiarr actinsec",
        "is_reported": "oooi oooiflag",
        "origin": "deplocid",
        "destination": "arrlocid",
        "carrier": "faacarrier",
        "number": "fltno",
        "departure": "wheelsoff actoffsec",
        "arrival": "wheelson actonsec",
        "scheduled_departure": "oagsdep schoutsec",
        "scheduled_arrival": "oagsarr schinsec",
    },
    required="origin destination departure/arrival",
    convert=read_by_seconds,
    only_from=publishers.ASPM,
    details=DETAILS,
)
