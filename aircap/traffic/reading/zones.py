"""Wall times to instants and back, with the rules for clock changes."""

from collections.abc import Callable, Iterable
from datetime import UTC, datetime, timedelta
from functools import cache
from itertools import count, pairwise
from typing import Literal

import polars as pl

from aircap.names.airports import unknown_zone_message
from aircap.names.timezones import time_zone
from aircap.traffic.reading.rows import Rows

# In a file in time order, true from the row at which the clock steps back.
CLOCK_WENT_BACK = (pl.col("time") < pl.col("time").cum_max() - pl.duration(minutes=5)).cum_max()
EARLIER_INSTANT, LATER_INSTANT = pl.col("_instant"), pl.col("_later")  # for `second_pass`: what a wall time may be


def place_in_time(rows: Rows, name: str, second_pass: pl.Expr, zone: pl.Expr | None = None) -> None:
    """Make wall time `name` an instant, given each row's `timezone`, and add `{name}_local`.

    `second_pass` sees an airport's rows in the hour that occurs twice, and picks those of the later one.
    """
    wall = pl.col(name)
    if zone is None:
        zone = pl.lit(rows.zone) if rows.zone else pl.col("timezone")
    rows.add(_zone=zone.fill_null("UTC") if rows.is_schedule else zone)
    by_offset = (wall - pl.duration(seconds=pl.col(f"{name}_offset"))).dt.replace_time_zone("UTC")
    reject_unknown_zone(rows, wall.is_not_null() & by_offset.is_null() & pl.col("_zone").is_null(), "airport")
    rows.add(_instant=by_offset)
    _warn_if_offsets_overrule_the_settings(rows, name)
    if rows.frame["_instant"].null_count() > rows.frame[name].null_count():
        rows.add(_instant=pl.coalesce("_instant", to_instant(rows.frame, name, "_zone", "earliest")))
        rows.add(_later=pl.coalesce(by_offset, to_instant(rows.frame, name, "_zone", "latest")))
        if (rows.frame["_later"] != rows.frame["_instant"]).any():
            hour = ("airport", wall.dt.date(), pl.col("_later") != pl.col("_instant"))
            rows.add(_instant=pl.when(second_pass.over(hour)).then("_later").otherwise("_instant"))
        if rows.is_schedule:  # a flight that is due in the hour that the clocks skip goes in the next
            rows.add(_wall=wall + timedelta(hours=1))
            rows.add(_instant=pl.coalesce("_instant", to_instant(rows.frame, "_wall", "_zone", "earliest")))
    rows.reject(
        wall.is_not_null() & pl.col("_instant").is_null(),
        pl.format("{} does not exist in {}: the clocks went forward", wall.dt.to_string("%F %R"), "_zone"),
    )
    local = pl.coalesce(to_local(rows.frame, "_instant", "timezone"), wall)
    rows.add(**{name: pl.col("_instant"), f"{name}_local": local})


def _warn_if_offsets_overrule_the_settings(rows: Rows, name: str) -> None:
    """Some feeds stamp local times with +00:00. Where only some times have offsets, `timezone` is for the others."""
    if not rows.options.timezone or rows.frame["_instant"].null_count() > rows.frame[name].null_count():
        return
    times = rows.frame.select("line", "_instant", wall=name, zone=pl.lit(rows.options.timezone))
    if (lines := times.filter(to_local(times, "_instant", "zone") != times["wall"])["line"]).len():
        rows.warn(
            f"{rows.labels.get(name, name)} states an offset that is not that of {rows.options.timezone}, the timezone "
            f"in aircap.toml (first at line {lines[0]}), and the offset was followed; if it is false, set "
            "ignore_offsets = true under [[files]], and if it is true, remove timezone"
        )


def last_instant_up_to(frame: pl.DataFrame, wall: str, zone: str, limit: pl.Expr) -> pl.Expr:
    """Wall times as instants. One that occurs twice is the later, unless that is after the limit."""
    earliest, latest = (pl.lit(to_instant(frame, wall, zone, which)) for which in ("earliest", "latest"))
    return pl.when(latest <= limit).then(latest).otherwise(earliest)


def reject_unknown_zone(rows: Rows, unknown: pl.Expr, airport: str) -> None:
    if codes := rows.frame.filter(unknown)[airport].drop_nulls().unique().to_list():
        reasons = {code: unknown_zone_message(code) for code in codes}
        rows.reject(unknown, pl.col(airport).replace_strict(reasons, default=None))


def nearest_day(difference: pl.Expr) -> pl.Expr:
    """A difference between two times of day, as from 12 hours before to 12 hours after."""
    return pl.duration(seconds=(difference.dt.total_seconds() + 43_200) % 86_400 - 43_200)


def on_clock(frame: pl.DataFrame, clock: str, zone: str, near: pl.Expr) -> pl.Expr:
    """The instant nearest `near` at which each row's zone shows its `clock`, given in seconds from midnight."""
    frame = frame.select(clock, zone, instant=near)
    for _ in range(2):  # a clock change between the guess and the answer takes a second step
        local = pl.lit(to_local(frame, "instant", zone))
        step = frame.select(nearest_day(local.dt.truncate("1d") + pl.duration(seconds=clock) - local)).to_series()
        frame = frame.with_columns(pl.col("instant") + step)
    return pl.lit(frame["instant"])


def to_instant(frame: pl.DataFrame, wall: str, zone: str, ambiguous: Literal["earliest", "latest"]) -> pl.Series:
    """Wall times, each in its row's zone, as instants; null where one does not exist."""

    def convert(walls: pl.Series, changes: _ClockChanges) -> pl.Series:
        # A wall time has the offset of the day before or of the day after: whichever holds at the instant it gives.
        candidates = []
        for days in (-1, 1):
            offset = changes.offset_at(walls + timedelta(days=days))
            candidates.append(pl.when(changes.offset_at(walls - offset) == offset).then(walls - offset))
        choose = pl.min_horizontal if ambiguous == "earliest" else pl.max_horizontal
        return pl.select(choose(candidates)).to_series()

    return _zone_by_zone(frame[wall], frame[zone], convert).dt.replace_time_zone("UTC")


def to_local(frame: pl.DataFrame, instant: str, zone: str) -> pl.Series:
    """Instants on the clock of each row's zone; null where it has none."""
    in_utc = frame[instant].dt.replace_time_zone(None)
    return _zone_by_zone(in_utc, frame[zone], lambda times, changes: times + changes.offset_at(times))


def standard_offset(zone: str | None, year: int | None) -> int | None:
    """Seconds ahead of UTC without daylight saving, in either hemisphere."""
    if zone is None or year is None:
        return None
    return min(_offset(zone, datetime(year, month, 15, tzinfo=UTC)) for month in (1, 7)) // timedelta(seconds=1)


class _ClockChanges:
    """A zone's offsets from UTC, around some years."""

    def __init__(self, zone: str, years: Iterable[int]) -> None:
        changes = [change for year in sorted(set(years)) for change in _changes_around(zone, year)]
        self._from, self._offsets = (pl.Series(column) for column in zip(*sorted(set(changes)), strict=True))

    def offset_at(self, in_utc: pl.Series) -> pl.Series:
        return self._offsets[self._from.search_sorted(in_utc, side="right") - 1]


@cache
def _changes_around(zone: str, year: int) -> list[tuple[datetime, timedelta]]:
    """The offset shortly before the year, and each new one until shortly after it, with the UTC time it starts."""
    days = [datetime(year, 1, 1, tzinfo=UTC) + timedelta(days=day) for day in range(-3, 370)]
    starts = [days[0]]
    for day, next_day in pairwise(days):
        if (old := _offset(zone, day)) != _offset(zone, next_day):
            minutes = (day + timedelta(minutes=minute) for minute in count())
            starts.append(next(moment for moment in minutes if _offset(zone, moment) != old))
    return [(start.replace(tzinfo=None), _offset(zone, start)) for start in starts]


def _offset(zone: str, instant: datetime) -> timedelta:
    return instant.astimezone(time_zone(zone)).utcoffset() or timedelta()


def _zone_by_zone(
    times: pl.Series, zones: pl.Series, convert: Callable[[pl.Series, _ClockChanges], pl.Series]
) -> pl.Series:
    known = pl.DataFrame({"time": times, "zone": zones.cast(pl.String)}).with_row_index().drop_nulls()
    converted = times.clear(times.len())
    for (zone,), part in known.partition_by("zone", as_dict=True).items():
        years = part["time"].dt.date().unique().dt.year()
        converted.scatter(part["index"], convert(part["time"], _ClockChanges(zone, years.unique())))
    return converted
