"""Wall times to instants and back, with the rules for clock changes."""

from collections.abc import Callable

import polars as pl

from aircap.reading.rows import Rows

# In a file in time order, true from the row at which the clock steps back.
CLOCK_WENT_BACK = (pl.col("time") < pl.col("time").cum_max() - pl.duration(minutes=5)).cum_max()


def place_in_time(rows: Rows, name: str, second_pass: pl.Expr) -> None:
    """Make wall time `name` an instant, given each row's `timezone`, and add `{name}_local`.

    `second_pass` sees an airport's rows in the hour that occurs twice, and picks those of the later one.
    """
    wall = pl.col(name)
    rows.add(_zone=pl.lit(rows.zone) if rows.zone else pl.col("timezone"))
    by_offset = (wall - pl.duration(seconds=pl.col(f"{name}_offset"))).dt.replace_time_zone("UTC")
    reject_unknown_zone(rows, wall.is_not_null() & by_offset.is_null() & pl.col("_zone").is_null(), "airport")
    rows.add(_instant=by_offset)
    if rows.frame["_instant"].null_count() > rows.frame[name].null_count():
        rows.add(_instant=pl.coalesce("_instant", to_instant(rows.frame, name, "_zone", "earliest")))
        rows.add(_later=pl.coalesce(by_offset, to_instant(rows.frame, name, "_zone", "latest")))
        if (rows.frame["_later"] != rows.frame["_instant"]).any():
            hour = ("airport", wall.dt.date(), pl.col("_later") != pl.col("_instant"))
            rows.add(_instant=pl.when(second_pass.over(hour)).then("_later").otherwise("_instant"))
    rows.reject(
        wall.is_not_null() & pl.col("_instant").is_null(),
        pl.format("{} does not exist in {}: the clocks went forward", wall.dt.to_string("%F %R"), "_zone"),
    )
    local = pl.coalesce(to_local(rows.frame, "_instant", "timezone"), wall)
    rows.add(**{name: pl.col("_instant"), f"{name}_local": local})


def reject_unknown_zone(rows: Rows, unknown: pl.Expr, airport: str) -> None:
    reason = 'the time zone of {} is not known; add [airports.{}] timezone = "..." to aircap.toml'
    rows.reject(unknown, pl.format(reason, airport, airport))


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


def to_instant(frame: pl.DataFrame, wall: str, zone: str, ambiguous: str) -> pl.Series:
    """Wall times, each in its row's zone, as instants; null where one does not exist."""
    choice = pl.lit(ambiguous)
    return _zone_by_zone(
        frame,
        wall,
        zone,
        lambda name: (
            pl.col(wall).dt.replace_time_zone(name, ambiguous=choice, non_existent="null").dt.convert_time_zone("UTC")
        ),
    )


def to_local(frame: pl.DataFrame, instant: str, zone: str) -> pl.Series:
    """Instants on the clock of each row's zone; null where it has none."""
    return _zone_by_zone(
        frame,
        instant,
        zone,
        lambda name: pl.col(instant).dt.convert_time_zone(name).dt.replace_time_zone(None),
    )


def _zone_by_zone(frame: pl.DataFrame, column: str, zone: str, convert: Callable[[str], pl.Expr]) -> pl.Series:
    parts = frame.select(column, zone).with_row_index().partition_by(zone, as_dict=True)
    found = pl.DataFrame(schema={column: frame[column].dtype}).select(convert("UTC")).to_series().clear(frame.height)
    for (name,), part in parts.items():
        if name is not None:
            distinct = part.select(pl.col(column).drop_nulls().unique().sort())
            converted = distinct.select(convert(name)).to_series()
            part = part.drop_nulls(column)
            found.scatter(part["index"], converted[distinct[column].search_sorted(part[column])])
    return found
