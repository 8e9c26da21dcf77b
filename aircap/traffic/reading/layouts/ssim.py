"""An SSIM schedule's legs, as one airport's flights on the days that are asked for."""

import re
from dataclasses import replace
from datetime import date

import polars as pl

from aircap.errors import AircapError
from aircap.named_rows import first_row
from aircap.names.airlines import AIRLINE
from aircap.names.airports import find_airport
from aircap.names.plurals import counted
from aircap.traffic.reading import cells, dates, timetables
from aircap.traffic.reading.code_shares import linked_by_names
from aircap.traffic.reading.fields import stated_airports
from aircap.traffic.reading.formats.ssim import COLUMNS, LEG_FIELDS, leg_fields
from aircap.traffic.reading.labels import normalised
from aircap.traffic.reading.layout import Layout
from aircap.traffic.reading.layouts.two_times import read_flights
from aircap.traffic.reading.rows import Rows
from aircap.traffic.reading.timetables import DateRange
from aircap.traffic.reading.weekdays import weekdays
from aircap.traffic.reading.zones import to_local

OPEN_ENDED = "00XXX00"
CODE_SHARE_DISCLOSURES = ("L", "Z")  # S and X are wet leases, which the airline's own leg stands for

_AT_ONCE = ("origin", "destination", "_leaves")


def read_legs(airport: str | None, days: DateRange | None, rows: Rows) -> pl.DataFrame:
    """Other airports' legs are passed over before anything is parsed."""
    rows.frame = rows.frame.with_columns(leg_fields("origin", "destination", "itinerary"))
    rows.is_schedule, airport = True, airport or _airport(rows)
    rows.options = rows.options.model_copy(update={"airports": (airport,)})
    rows.pass_over(~pl.any_horizontal(pl.col("origin", "destination").is_in(_spellings(rows, airport))))
    legs = replace(
        rows,
        labels={name: name for name in (*LEG_FIELDS, *COLUMNS)},
        frame=_with_first_legs(rows.good.with_columns(leg_fields()), rows.frame),
    )
    _read_periods(legs)
    _read_times(legs)
    movements = timetables.on_each_day(legs, days, _as_flights) if legs.good.height else pl.DataFrame()
    rows.reject_lines(dict(legs.frame["line", "problem"].drop_nulls().rows()))
    return movements


def _airport(rows: Rows) -> str:
    """The one that is stated, or else the one that every leg touches."""
    stated = {find_airport(rows.options.airport, rows.settings.airports).code} if rows.options.airport else set()
    if not (airports := stated_airports(rows) or stated):
        ends = rows.frame["origin", "destination"]
        ends = ends.select(pl.all().replace({code: _code_of(code, rows) or code for code in _written_codes(rows)}))
        airports = {code for code in ends.row(0) if ((ends["origin"] == code) | (ends["destination"] == code)).all()}
    if len(airports) != 1:
        raise AircapError("it has the flights of several airports; set airport in a scenario that names it as demand")
    return airports.pop()


def _spellings(rows: Rows, airport: str) -> list[str]:
    return [text for text in _written_codes(rows) if _code_of(text, rows) == _code_of(airport, rows)]


def _written_codes(rows: Rows) -> set[str]:
    return {*rows.frame["origin"].unique(), *rows.frame["destination"].unique()}


def _code_of(text: str, rows: Rows) -> str | None:
    return cells.or_missing(lambda code: find_airport(code, rows.settings.airports).code)(text)


def _with_first_legs(legs: pl.DataFrame, every_leg: pl.DataFrame) -> pl.DataFrame:
    """Add `flights_first_day`: that of the flight's first leg, where the file has it just before."""
    firsts = every_leg.filter(pl.col("itinerary").is_in(legs["itinerary"].implode())).with_columns(
        leg_fields("leg", "valid_from")
    )
    firsts = firsts.filter(leg="01").select("line", "itinerary", flights_first_day="valid_from")
    return legs.join_asof(firsts, on="line", by="itinerary", check_sortedness=False)


def _read_periods(rows: Rows) -> None:
    """A leg's period and weekdays are those of its own departure, and date variations count from the first leg's.

    Some systems give every leg the first one's period instead. That shows, and such a leg is put on its own day.
    An open end of a period is that of the carrier record's.
    """
    for name in ("valid_from", "valid_to"):
        rows.parse(name, _date, pl.Date, required=True)
    for name in ("carrier_from", "carrier_to"):
        rows.parse(name, cells.or_missing(_date), pl.Date)
    rows.parse("days", weekdays, pl.String, required=True)
    rows.parse("flights_first_day", cells.or_missing(_date), pl.Date)
    rows.parse("every_weeks", lambda text: cells.integer(text, least=1, most=9), pl.Int64, blank=1)
    for name in ("departure_variation", "arrival_variation"):
        rows.parse(name, _variation, pl.Int64)
    has_flights_period = pl.col("valid_from") == pl.col("flights_first_day")
    rows.add(days_later=pl.when(has_flights_period).then("departure_variation").fill_null(0))
    rows.add(valid_from=pl.coalesce("valid_from", "carrier_from"), valid_to=pl.coalesce("valid_to", "carrier_to"))


def _read_times(rows: Rows) -> None:
    """Make them seconds from the midnight of the row's date. With no date variation, a leg lasts under a day."""
    for name in ("departure", "arrival"):
        rows.parse(name, dates.parse_clock, pl.Int64, required=True)
        rows.parse(f"{name}_offset", dates.parse_offset, pl.Int64)
    rows.reject(~pl.col("time_mode").is_in(["U", "L"]), "its carrier record's time mode is neither U nor L")
    clocks_apart = pl.when(time_mode="L").then(pl.col("arrival_offset") - pl.col("departure_offset")).fill_null(0)
    days = pl.col("arrival_variation") - pl.col("departure_variation")
    flying = pl.col("arrival") - pl.col("departure") - clocks_apart
    stated = flying + days * dates.DAY_SECONDS
    departure = pl.col("departure") + pl.col("days_later") * dates.DAY_SECONDS
    flying = pl.when(stated > 0).then(stated).otherwise(flying % dates.DAY_SECONDS)
    rows.add(departure=departure, arrival=departure + flying + clocks_apart)


def _as_flights(rows: Rows) -> pl.DataFrame:
    """Write the dated legs as any list of flights would, and read that."""
    itinerary = pl.col("itinerary")  # a suffix, the airline, the number, and the variation of its schedule
    rows.add(flight=_flight_number(itinerary.str.slice(1, 7) + itinerary.str.head(1)))
    for name in ("departure", "arrival"):
        wall = pl.col("date").cast(pl.Datetime("us")) + pl.duration(seconds=name)
        offset = pl.when(time_mode="U").then(0).otherwise(f"{name}_offset")
        if name == "departure":
            rows.add(_leaves=wall - pl.duration(seconds=offset.fill_null(0)))
        rows.add(_offset=offset)
        written = pl.lit(rows.mapped(["_offset"], _offset_in_words, pl.String))
        rows.add(**{name: wall.dt.to_string("%F %R") + written})
    _find_operating_flights(rows)
    rows.frame = rows.frame.drop("date")
    movements = read_flights(rows)
    _warn_of_other_offsets(rows, movements)
    return movements


def _warn_of_other_offsets(rows: Rows, movements: pl.DataFrame) -> None:
    """An airline should start a new period when the clocks change. One that has not is now an hour out."""
    of_local_legs = movements.filter(pl.col("line").is_in(rows.frame.filter(time_mode="L")["line"].implode()))
    airports_offset = to_local(of_local_legs, "time", "timezone") - pl.col("time").dt.replace_time_zone(None)
    if (odd := of_local_legs.filter(airports_offset.dt.total_seconds() != pl.col("stated_offset"))).height:
        first = first_row(odd.sort("time"))
        rows.warn(
            f"{counted(odd['line'].n_unique(), 'leg')}, such as that at line {first.line} on {first.time:%F}, gave an "
            f"offset from UTC that is not then that of {first.timezone}, and the offset was followed; if it is wrong, "
            "correct it"
        )


def _offset_in_words(seconds: int | None) -> str:
    """A leg with none is on its airport's clock.

    >>> _offset_in_words(-12_600), _offset_in_words(None)
    ('-03:30', '')
    """
    if seconds is None:
        return ""
    hours, minutes = divmod(abs(seconds) // 60, 60)
    return f"{'-' if seconds < 0 else '+'}{hours:02}:{minutes:02}"


def _find_operating_flights(rows: Rows) -> None:
    """Add `main_flight`. Legs of one route and instant are one aircraft if one names the other, or its operator.

    A code share that does not say whose flight it is goes with the first airline that flies the route then.
    """
    flight, operator = pl.col("flight"), pl.col("_operator")
    named = pl.when(disclosure="L").then(pl.col("owner")).otherwise(pl.col("disclosed_operator").str.head(3))
    rows.add(_operating=_flight_number(pl.col("operating_flight").str.head(8)).replace("", None))
    rows.add(
        _is_shared=pl.col("disclosure").is_in(CODE_SHARE_DISCLOSURES) | pl.col("_operating").is_not_null(),
        _airline=pl.col("itinerary").str.slice(1, 3).str.strip_chars(),
        _owner=pl.col("owner").str.strip_chars(),
    )
    rows.add(_operator=pl.when("_is_shared").then(named.str.extract(rf"^({AIRLINE}) ?$")).otherwise("_airline"))
    first = flight.sort_by("_is_shared", "line").first()
    by_operator = pl.when(operator.is_null()).then(first.over(_AT_ONCE)).otherwise(first.over(*_AT_ONCE, "_operator"))
    # A wet lease is the flight of the airline that sells it, and the owner of its aircraft is the one disclosed.
    by_owner = pl.when(pl.col("_owner") == operator).then(first.over(*_AT_ONCE, "_owner"))
    duplicates = pl.col("duplicates").str.split("/").list.eval(_flight_number(pl.element())).fill_null([])
    is_unnamed_share = pl.col("_is_shared") & pl.col("_operating").is_null()
    rows.add(
        shares_with=pl.concat_list(
            "_operating", *(pl.when(is_unnamed_share).then(each) for each in (by_operator, by_owner)), duplicates
        ).list.eval(pl.element().replace("", None))
    )
    rows.add(_aircraft=pl.lit(linked_by_names(rows.frame, _AT_ONCE)))
    operators_first = ("_is_shared", pl.col("duplicates").fill_null("") == "", "line")
    main = pl.coalesce("_operating", flight).sort_by(*operators_first).first().over(*_AT_ONCE, "_aircraft")
    rows.add(main_flight=main)


def _flight_number(text: pl.Expr) -> pl.Expr:
    """From an airline in three places, a number in four, and a suffix."""
    return text.str.head(3).str.strip_chars() + text.str.slice(3).str.strip_chars().str.strip_chars_start("0")


def _date(text: str) -> date | None:
    """
    >>> _date("05MAR30"), _date("00XXX00")
    (datetime.date(2030, 3, 5), None)
    """
    if text == OPEN_ENDED:
        return None
    try:
        if re.fullmatch(r"\d\d[A-Z]{3}\d\d", text):
            return date(2000 + int(text[5:]), dates.parse_month(text[2:5]), int(text[:2]))
    except ValueError:
        pass
    raise AircapError("expected a date such as 05MAR30")


def _variation(text: str) -> int:
    """In days. A is the day before."""
    return -1 if text == "A" else cells.integer(text, most=9)


def _refuse_as_history(rows: Rows) -> pl.DataFrame:
    raise AircapError(
        "an SSIM file is a schedule, and not what was flown; move it to scenarios/, as a scenario's demand"
    )


SSIM = Layout(
    name="SSIM schedule",
    kind="movements",
    columns={name: normalised(f"ssim {name}") for name in COLUMNS},
    required="record",
    convert=_refuse_as_history,
)
