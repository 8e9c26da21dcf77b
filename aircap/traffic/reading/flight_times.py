"""A movement's time, with its scheduled, block and entry times, each on the right day."""

import re
from datetime import timedelta

import polars as pl

from aircap.errors import AircapError
from aircap.traffic.reading import labels
from aircap.traffic.reading.flight_fields import OTHER_TIMES, fate_in
from aircap.traffic.reading.rows import Rows
from aircap.traffic.reading.slots import LEAST_ON_THE_HOUR_SHARE
from aircap.traffic.reading.times import read_wall_time
from aircap.traffic.reading.zones import CLOCK_WENT_BACK, EARLIER_INSTANT, LATER_INSTANT, place_in_time, to_local

MOST_EARLY = timedelta(hours=6)  # so a flight is taken to be from 6 hours early to 18 hours late
NEIGHBOURING = timedelta(hours=3)
# The share of a file's rows that must follow the row before them in time, for it to count as sorted.
ROUGHLY_SORTED, SORTED, SORTED_ENOUGH_TO_MOVE_DATES = 0.8, 0.95, 0.98
LEAST_ON_THE_HOUR = 8  # times, for them to be no accident

_HAS_MOVED = r"(?i)\b(landed|arrived|departed|took off|airborne)( at)?\b[ :]*"
_HAS_NOT_MOVED = r"(?i)\b(estimated|expected|scheduled|delayed|boarding|on time|en ?route|unknown)\b"
_DAY, _HOUR = timedelta(days=1), timedelta(hours=1)
_TIME, _SCHEDULED = pl.col("time"), pl.col("scheduled")
_RELATED = ("scheduled", *OTHER_TIMES["departure"], *OTHER_TIMES["arrival"])
_ON_THE_RUNWAY = r"\b(sldt|stot|landing|take ?off|runway)\b"


def read_flight_times(rows: Rows, follows: pl.Series | None = None) -> None:
    """Make `time`, and any other times that the file has, instants. Any may be null.

    A time of day with no date of its own is put after the instant in `follows`, where there is one.
    """
    if "time" not in rows and "hour" in rows:
        rows.add(time=pl.col("hour"))
        rows.labels = {**rows.labels, "time": rows.labels["hour"]}
    _read_words_in_place_of_times(rows)
    has_bare_hours = rows.frame["time"].str.contains(r"^\s*\d\d?(\.0)?\s*$").all()
    _choose_the_date(rows)
    read_wall_time(rows, required=False, dateless="scheduled" in rows or rows.is_schedule, past_midnight=True)
    _mark_whole_hours(rows, has_bare_hours=has_bare_hours)
    rows.add(is_due_on_runway=pl.lit(bool(re.search(_ON_THE_RUNWAY, labels.words(rows.labels.get("scheduled", ""))))))
    for name in _RELATED:
        if name in rows:
            with rows.optional(name):
                read_wall_time(rows, name, required=False, dateless=True, past_midnight=True)
    is_timetable = rows.is_schedule and rows.frame.select((_TIME.dt.year() == 1970).all()).item()
    if rows.frame["time_undated"].any() and not is_timetable:
        _cross_midnight(rows, check_order=follows is None)
    related = [name for name in _RELATED if name in rows]
    for name in related:
        nearest = _TIME - _lateness(pl.col(name))
        rows.add(**{name: pl.when(f"{name}_undated").then(pl.coalesce(nearest, name)).otherwise(name)})
        rows.add(**{name: pl.when(pl.col(name).dt.date() != pl.date(1970, 1, 1)).then(name)})
    second_pass = _is_in_the_second_pass(rows)
    if follows is not None:
        _put_after(rows, follows)
        second_pass |= (pl.col("_follows") > EARLIER_INSTANT).fill_null(False)
    place_in_time(rows, "time", second_pass)
    for name in related:
        with rows.optional(name):
            _place_related(rows, name)
    if rows.is_schedule:
        _as_due(rows)


def _mark_whole_hours(rows: Rows, *, has_bare_hours: bool) -> None:
    """Add `to_the_hour`, which is true where a list gives only the hour in which each flight moved."""
    is_whole = _TIME.dt.truncate("1h") == _TIME
    lines = pl.col("line")  # a timetable's row is here once for each day
    whole = rows.frame.select(lines.filter(is_whole).n_unique()).item()
    timed = rows.frame.select(lines.filter(_TIME.is_not_null()).n_unique()).item()
    seems_hourly = whole >= LEAST_ON_THE_HOUR_SHARE * timed and (has_bare_hours or whole >= LEAST_ON_THE_HOUR)
    is_hourly = rows.options.slot_minutes == 60 if rows.options.slot_minutes else seems_hourly
    rows.add(to_the_hour=is_whole & is_hourly)


def _put_after(rows: Rows, follows: pl.Series) -> None:
    """Move the times that have no date of their own to the first day on which they come after those instants.

    It is done on the clock that they are written on, so they keep their time of day when that changes overnight.
    """
    wall, offset, is_undated = _TIME, pl.col("time_offset"), pl.col("time_undated")
    if "scheduled" in rows:  # it stands in for a flight that has not moved
        wall, offset = pl.coalesce(wall, "scheduled"), pl.coalesce(offset, "scheduled_offset")
        is_undated = pl.when(_TIME.is_null()).then("scheduled_undated").otherwise(is_undated)
    zone = pl.coalesce(pl.lit(rows.zone, pl.String), "timezone", pl.lit("UTC"))
    rows.add(_follows=pl.lit(follows), _an_hour_on=pl.lit(follows) + _HOUR, _clock=zone)
    # If the clocks go back within the hour, a later time may show as an earlier one.
    on_its_clock = pl.min_horizontal(
        to_local(rows.frame, "_follows", "_clock"), to_local(rows.frame, "_an_hour_on", "_clock") - _HOUR
    )
    earliest = pl.coalesce(pl.col("_follows").dt.replace_time_zone(None) + pl.duration(seconds=offset), on_its_clock)
    days_early = (wall - earliest).dt.total_seconds() // int(_DAY.total_seconds())
    rows.add(_shift=pl.duration(days=pl.when(is_undated).then(days_early).fill_null(0)))
    for name in ("time", *_RELATED):
        if name in rows:
            rows.add(**{name: pl.when(f"{name}_undated").then(pl.col(name) - pl.col("_shift")).otherwise(name)})


def _as_due(rows: Rows) -> None:
    """A flight that has not moved yet has its scheduled time. The clock that the times were written on is kept."""
    if "scheduled" in rows:
        has_moved = _TIME.is_not_null()
        rows.add(
            scheduled=pl.when(has_moved).then(_SCHEDULED),
            **{
                f"time{part}": pl.when(has_moved).then(f"time{part}").otherwise(f"scheduled{part}")
                for part in ("", "_offset", "_undated")
            },
        )
    rows.add(stated_offset=pl.col("time_offset"), stated_zone=pl.lit(rows.zone, pl.String))


def _read_words_in_place_of_times(rows: Rows) -> None:
    """Boards write "Landed 10:06" for a time; and "Cancelled", "Expected 10:30" or "--:--" where there is none."""
    if not rows.frame["time"].str.contains(r"^\W*[^\W\d]{2}|[A-Za-z]{6}|^\D+$").any():
        return
    rows.add(time=pl.when(_TIME.str.contains(r"\d")).then(_TIME.str.replace(_HAS_MOVED, "")).otherwise(_TIME))
    is_words = ~_TIME.str.contains(r"\d")
    rows.add(_words=pl.when(is_words | _TIME.str.contains(r"^\W*[^\W\d]{4}")).then(_TIME))
    rows.parse("_words", fate_in, pl.String)
    rows.add(fate=pl.coalesce("fate", "_words"))
    has_no_time = _TIME.str.contains(_HAS_NOT_MOVED) | _TIME.str.contains(_HAS_MOVED)
    rows.add(status=pl.coalesce("status", pl.when(has_no_time).then(_TIME)))
    is_blank = pl.col("_words").is_not_null() | has_no_time | (is_words & pl.col("fate").is_not_null())
    rows.add(time=pl.when(~(is_blank | ~_TIME.str.contains(r"\w"))).then(_TIME))


def _choose_the_date(rows: Rows) -> None:
    """A date that is named as the actual or the scheduled one serves times that have none."""
    name = next((name for name in ("actual_date", "date", "scheduled_date") if name in rows), "date")
    is_short = _TIME.str.strip_chars().replace("", None).str.contains(r"^(\d\d?[:h]\d\d|[\d.]{1,6}$|0[.,])")
    if name != "date" and rows.frame.select(is_short.any()).item():
        rows.add(date=pl.col(name))
        rows.labels = {**rows.labels, "date": rows.labels[name]}


def _cross_midnight(rows: Rows, *, check_order: bool) -> None:
    """The date beside a time of day may be the day on which the flight was due, or the airport's working day."""
    if "scheduled" in rows:
        from_schedule = _SCHEDULED + _lateness(_SCHEDULED)
        is_dated = ~pl.col("scheduled_undated")
        if _date_is_the_scheduled_one(rows, from_schedule):
            is_dated = pl.lit(True)
        rows.add(
            time=pl.when(pl.col("time_undated") & is_dated).then(pl.coalesce(from_schedule, _TIME)).otherwise(_TIME)
        )
    elif check_order:
        _follow_the_working_day(rows)
    undated = _TIME.dt.date() == pl.date(1970, 1, 1)
    if rows.frame.select(undated.all()).item():
        raise AircapError(f"{rows.labels['time']} has no dates; write times as 2024-01-31 13:45, or add a date column")
    rows.reject(undated, f"{rows.labels['time']} has no date, and there is no scheduled time to take one from")


def _date_is_the_scheduled_one(rows: Rows, from_schedule: pl.Expr) -> bool:
    """By the column's name; else by where, in a file in time order, the flights that cross midnight stand."""
    if "date" not in rows or "actual_date" in rows:
        return False
    label = rows.labels.get("date", "")
    if labels.kind_of_time(label) == "scheduled" or label == rows.labels.get("scheduled_date"):
        return True
    crosses = (from_schedule != _TIME) & pl.col("time_undated") & pl.col("scheduled_undated")
    if not (crossing := rows.frame.filter(crosses)["line"]).len():
        return False
    others = pl.when(~crosses.fill_null(False)).then(_TIME)

    def has_a_neighbour(time: pl.Expr) -> pl.Expr:
        distances = ((time - near).abs() for near in (others.forward_fill(), others.backward_fill()))
        return (pl.min_horizontal(distances) <= NEIGHBOURING).filter(crosses).sum()

    def is_sorted(times: pl.Expr) -> pl.Expr:
        return (times.drop_nulls().diff() >= timedelta()).mean() >= SORTED

    as_due, as_moved = has_a_neighbour(from_schedule), has_a_neighbour(_TIME)
    is_roughly_sorted = (others.drop_nulls().diff() >= -NEIGHBOURING).mean() >= ROUGHLY_SORTED
    if rows.frame.select((is_sorted(_SCHEDULED) | is_sorted(from_schedule)) & (as_due > 2 * as_moved)).item():
        return True
    if not rows.frame.select(is_roughly_sorted.fill_null(True) & (as_moved > 2 * as_due)).item():
        rows.warn(
            f"{crossing.len():,} flight(s), the first at line {crossing[0]}, were due on one side of midnight and "
            "moved on the other, and the date was taken for the day on which they moved; map it as scheduled_date "
            "or actual_date under [[files]] in aircap.toml",
            crossing,
        )
    return False


def _follow_the_working_day(rows: Rows) -> None:
    """In a file in time order, the small hours at the end of a date's rows, after its evening, are the next day's."""
    hour, of_one_date = _TIME.dt.hour(), _TIME.dt.date().forward_fill().rle_id()
    is_after_midnight = ((hour.cum_max() >= 18) & (hour.cum_max(reverse=True) < 6)).over(of_one_date)
    shifted = pl.when(is_after_midnight & pl.col("time_undated")).then(_TIME + _DAY).otherwise(_TIME)
    rows.add(_shifted=shifted)
    if rows.frame.select(
        (pl.col("_shifted").drop_nulls().diff() >= timedelta()).mean() >= SORTED_ENOUGH_TO_MOVE_DATES
    ).item():
        rows.add(time=pl.col("_shifted"))


def _lateness(due: pl.Expr) -> pl.Expr:
    """Of `time` against another time of day, whatever their dates."""
    seconds = (_TIME - due + MOST_EARLY).dt.total_seconds() % int(_DAY.total_seconds())
    return pl.duration(seconds=seconds) - MOST_EARLY


def _is_in_the_second_pass(rows: Rows) -> pl.Expr:
    """Of the hour that occurs twice. A take-off is the first one after its off-block time; else the order tells."""
    if "off_block" not in rows or labels.says_utc(rows.labels["off_block"]):
        return CLOCK_WENT_BACK
    off_block = pl.when(direction="departure").then("off_block")
    return (
        pl.when(off_block > _TIME)
        .then(True)
        .when(off_block < _TIME.dt.truncate("1h"))
        .then(False)
        .otherwise(CLOCK_WENT_BACK)
    )


def _place_related(rows: Rows, name: str) -> None:
    """It is on the clock of `time`, unless its own cell or column says otherwise.

    In the hour that occurs twice, it is in the second if that is not after the movement. An in-block time is in the
    first unless that is before the landing.
    """
    zone = None
    if labels.says_local(rows.labels[name]):
        zone = pl.coalesce("timezone", pl.lit(rows.zone))
    elif rows.frame["time_offset"].count():
        # Offsets that are the airport's own change with its clocks, which may be between the two times.
        airports_offset = (pl.col("time_local") - _TIME.dt.replace_time_zone(None)).dt.total_seconds()
        is_airports = (airports_offset == pl.col("time_offset")).all() & pl.col("timezone").is_not_null().all()
        if rows.frame.select(is_airports).item():
            zone = pl.col("timezone")
        else:
            time_offset = pl.col("time_offset").forward_fill().backward_fill()
            rows.add(**{f"{name}_offset": pl.coalesce(f"{name}_offset", time_offset)})
    second_pass = EARLIER_INSTANT < _TIME if name == "in_block" else LATER_INSTANT <= _TIME
    place_in_time(rows, name, second_pass, zone)
