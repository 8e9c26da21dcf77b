"""Lists of flights from one airport to another: BTS on-time data and ASPM's flight level."""

import re
from dataclasses import replace
from functools import partial

import polars as pl

from aircap.curves.curve import MAX_COUNT
from aircap.errors import AircapError
from aircap.reading import cells, dates, fields
from aircap.reading.ends import whole_ends
from aircap.reading.layout import Layout
from aircap.reading.layouts.movements import COLUMNS
from aircap.reading.rows import Rows
from aircap.reading.times import read_date
from aircap.reading.zones import on_clock, reject_unknown_zone, to_instant

ENDS = {"departure": "origin", "arrival": "destination"}
ASPM_EPOCH_SECONDS = 315_532_800  # 1 January 1980


def read_by_local_clock(rows: Rows, *, partial_traffic: bool) -> pl.DataFrame:
    """Times are hhmm at each end, and the one date is that of the scheduled departure.

    So each time is put on the day that brings it nearest to where the delays and durations lead.
    """
    reported = _read_ends(rows)
    rows.usual_date_order = "mdy"
    read_date(rows)
    for end in ENDS.values():
        reject_unknown_zone(rows, pl.col(f"{end}_zone").is_null(), end)
    for name in ("scheduled_out", "wheels_off", "wheels_on", "scheduled_in"):
        rows.parse(name, dates.parse_clock, pl.Int64)
    spans = ("out_delay", "taxi_out", "air_time", "scheduled_minutes", "in_delay", "diverted_delay", "taxi_in")
    for name in spans:
        rows.parse(name, cells.or_missing(partial(cells.whole, least=-MAX_COUNT)), pl.Int64)
    if reported:  # these reports show a flight that did not move as 00:00, and midnight as 24:00
        for clock, taxi in (("wheels_off", "taxi_out"), ("wheels_on", "taxi_in")):
            rows.add(**{clock: pl.when((pl.col(clock) != 0) | (pl.col(taxi) > 0)).then(clock)})
    if "scheduled_out" not in rows.labels and "wheels_off" in rows.labels:
        rows.warnings.append("with no scheduled departure time, every take-off is put on its flight's date")

    def minutes(value: pl.Expr | str | int) -> pl.Expr:
        return pl.duration(minutes=value)

    out = pl.coalesce("scheduled_out", "wheels_off", 12 * 3600)
    rows.add(_wall=pl.col("date").cast(pl.Datetime("us")) + pl.duration(seconds=out))
    rows.add(_out=pl.lit(to_instant(rows.frame, "_wall", "origin_zone", "earliest")))
    if rows.good["_out"].has_nulls():  # scheduled in the hour that the clocks skip
        rows.add(_wall=pl.col("_wall") + minutes(60))
        rows.add(_out=pl.coalesce("_out", to_instant(rows.frame, "_wall", "origin_zone", "earliest")))
    rows.add(scheduled_departure=pl.when(pl.col("scheduled_out").is_not_null()).then("_out"))
    # With no delay given, a flight is taken to leave from 2 hours early to 22 hours late.
    to_take_off = (pl.col("out_delay") + pl.col("taxi_out").fill_null(15)).fill_null(600)
    rows.add(departure=on_clock(rows.frame, "wheels_off", "origin_zone", pl.col("_out") + minutes(to_take_off)))
    to_gate = pl.col("scheduled_minutes").fill_null(360)
    rows.add(
        scheduled_arrival=on_clock(rows.frame, "scheduled_in", "destination_zone", pl.col("_out") + minutes(to_gate))
    )
    landing = pl.coalesce(
        pl.col("departure") + minutes("air_time"),
        pl.col("scheduled_arrival") + minutes(pl.coalesce("in_delay", "diverted_delay") - pl.col("taxi_in")),
        pl.coalesce("departure", "_out") + minutes(690),
    )
    rows.add(arrival=on_clock(rows.frame, "wheels_on", "destination_zone", landing))
    return _movements(rows, reported, partial_traffic)


def read_by_seconds(rows: Rows) -> pl.DataFrame:
    """ASPM gives instants as seconds since 1980, and -1 for none."""
    _read_ends(rows)
    for name in ("departure", "arrival", "scheduled_departure", "scheduled_arrival"):
        text = pl.col(name).str.strip_chars() if name in rows else pl.lit(None, pl.String)
        seconds = text.cast(pl.Float64, strict=False)
        known = seconds.is_between(1e8, 3e9) & ~text.str.contains(r"^\d[.,]\d{1,7}[eE]")  # not rounded by Excel
        if name in ENDS:
            reason = pl.format(f'{rows.labels.get(name)} is "{{}}"; expected seconds since 1980, or -1', text)
            rows.reject((text != "") & ~(known | (seconds <= 0)).fill_null(False), reason)
        instant = pl.from_epoch(pl.when(known).then(seconds).cast(pl.Int64) + ASPM_EPOCH_SECONDS)
        rows.add(**{name: instant.dt.cast_time_unit("us").dt.replace_time_zone("UTC")})
    return _movements(rows, None, partial_traffic=False)


def _read_ends(rows: Rows) -> str | None:
    """Read both airports. A report of one direction names its own only in its title: return that direction."""
    reported = None
    for direction, end in ENDS.items():
        if end not in rows:
            named = re.search(rf"(?i){end} airport:.*\((\w{{3,4}})\)|{direction}\s*=\s*(\w{{3,4}})\b", rows.title)
            if not (code := (named[1] or named[2]) if named else rows.options.airport):
                raise AircapError(f"neither a column nor the title names the {end}; set airport under [[files]]")
            rows.add(**{end: pl.lit(code)})
            reported = direction
        fields.read_airport(rows, end, into=end, zone=f"{end}_zone")
    return reported


def _movements(rows: Rows, reported: str | None, partial_traffic: bool) -> pl.DataFrame:
    rows.parse("carrier", str.upper, pl.String)
    rows.parse("number", lambda text: text.removesuffix(".0").lstrip("0"), pl.String)
    rows.add(flight=pl.concat_str("carrier", "number"), runway=pl.lit(None, pl.String), partial=pl.lit(partial_traffic))
    whole = {reported: set(rows.good[ENDS[reported]])} if reported else whole_ends(rows)
    good = rows.good
    return pl.concat(
        good.with_columns(
            airport=ENDS[direction],
            timezone=f"{ENDS[direction]}_zone",
            direction=pl.lit(direction),
            time=direction,
            scheduled=f"scheduled_{direction}",
        )
        .select(COLUMNS)
        .filter(pl.col("time").is_not_null(), pl.col("airport").is_in(sorted(airports)))
        for direction, airports in whole.items()
    )


BTS = Layout(
    name="BTS on-time",
    kind="movements",
    columns={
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
        "scheduled_out": "crsdeptime scheduleddeparturetime scheduleddeparture",
        "out_delay": "depdelay departuredelayminutes departuredelay",
        "taxi_out": "taxiout taxiouttimeminutes",
        "wheels_off": "wheelsoff wheelsofftime",
        "air_time": "airtime",
        "wheels_on": "wheelson wheelsontime",
        "taxi_in": "taxiin taxiintimeminutes",
        "scheduled_in": "crsarrtime scheduledarrivaltime scheduledarrival",
        "scheduled_minutes": "crselapsedtime scheduledelapsedtimeminutes scheduledtime",
        "in_delay": "arrdelay arrivaldelayminutes arrivaldelay",
        "diverted_delay": "divarrdelay",
    },
    required="date/day origin destination wheels_off/wheels_on",
    convert=partial(read_by_local_clock, partial_traffic=True),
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
        **{name: BTS.columns[name] for name in ("carrier", "number")},
        "date": "scheduleddeparturedate departuredate date",
        "origin": "departureairport departure",
        "destination": "arrivalairport arrival",
        "scheduled_out": "scheduledgateout schedgateout scheduleddeparturetime",
        "wheels_off": "actualwheelsoff",
        "wheels_on": "actualwheelson",
        "scheduled_in": "scheduledgatein schedgatein scheduledarrivaltime",
    },
    required="date origin/destination wheels_off/wheels_on",
    convert=partial(read_by_local_clock, partial_traffic=False),
)

ASPM_FLIGHTS = Layout(
    name="ASPM flight level",
    kind="movements",
    columns={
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
)
