"""Wall times to instants and back, with the rules for clock changes."""

from collections.abc import Callable

import polars as pl

from aircap.reading.rows import Rows


def place_in_time(rows: Rows, name: str, second_pass: pl.Expr, zone: str | None = None) -> None:
    """Make wall time `name` an instant, given each row's `timezone`, and add `{name}_local`.

    `zone` is the layout's own, if its times are not local. `second_pass` is true of a row that, should its
    wall time occur twice at a clock change, means the later one.
    """
    stated, wall = rows.options.timezone or zone, pl.col(name)
    rows.add(_zone=pl.lit(stated) if stated else pl.col("timezone"))
    by_offset = (wall - pl.duration(seconds=pl.col(f"{name}_offset"))).dt.replace_time_zone("UTC")
    rows.reject(
        wall.is_not_null() & by_offset.is_null() & pl.col("_zone").is_null(),
        pl.format(
            'the time zone of {} is not known; add [airports.{}] timezone = "..." to aircap.toml',
            *["airport"] * 2,
        ),
    )
    rows.add(_instant=by_offset)
    if rows.frame["_instant"].null_count() > rows.frame[name].null_count():
        rows.add(_instant=pl.coalesce("_instant", to_instant(rows.frame, name, "_zone", "earliest")))
        rows.add(_later=pl.coalesce(by_offset, to_instant(rows.frame, name, "_zone", "latest")))
        if (rows.frame["_later"] != rows.frame["_instant"]).any():
            rows.add(_instant=pl.when(second_pass).then("_later").otherwise("_instant"))
    rows.reject(
        wall.is_not_null() & pl.col("_instant").is_null(),
        pl.format("{} does not exist in {}: the clocks went forward", wall.dt.to_string("%F %R"), "_zone"),
    )
    local = pl.coalesce(to_local(rows.frame, "_instant", "timezone"), wall)
    rows.add(**{name: pl.col("_instant"), f"{name}_local": local})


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
    times = frame.select(column, zone)
    distinct = times.drop_nulls().unique()
    pieces = [
        piece.with_columns(_converted=convert(name))
        for (name,), piece in distinct.partition_by(zone, as_dict=True).items()
    ] or [distinct.with_columns(_converted=convert("UTC"))]
    return times.join(pl.concat(pieces), on=(column, zone), how="left", maintain_order="left")["_converted"]
