"""Whether a count file's rows are quarter-hours or hours. Taking one for the other is wrong fourfold."""

import re

import polars as pl

from aircap.errors import AircapError
from aircap.traffic.reading.rows import Rows

LEAST_ON_THE_HOUR_SHARE = 0.95  # of an airport's rows, for hourly counts. The rest may be mistyped
TELLING_RUN = 12  # this many equal steps in a row are no accident
_SPELLINGS = {
    15: r"(PT)?15(\.0+)? ?(m|mins?|minutes)?|0?0:15(:00)?",
    60: r"(PT)?(60(\.0+)? ?(m|mins?|minutes)?|1 ?(h|hr|hour))|0?1:00(:00)?",
}


def read_slot_minutes(rows: Rows) -> None:
    """Add `slot_minutes` to rows with `time` and `time_local`, and reject those that start off the grid."""
    minute, local_minute = pl.col("time").dt.minute(), pl.col("time_local").dt.minute()
    rows.add(_on_the_hour=(minute == 0) | (local_minute == 0))
    if "slot_minutes" in rows:
        rows.parse("slot_minutes", _slot_minutes, pl.Int64, required=True)
    elif stated := rows.options.slot_minutes:
        rows.add(slot_minutes=pl.lit(stated, pl.Int64))
    else:
        rows.add(slot_minutes=pl.when(pl.col("airport").is_in(_hourly_airports(rows.good))).then(60).otherwise(15))
    shown = pl.col("time_local").dt.to_string("%F %T")
    rows.reject(
        (minute % 15 != 0) | (pl.col("time").dt.second() != 0),
        pl.format("{} is not the start of a quarter-hour; sum the counts into 15-minute slots", shown),
    )
    rows.reject(
        (pl.col("slot_minutes") == 60) & ~pl.col("_on_the_hour"),
        pl.format("{} is not on the hour, as the airport's other rows are; give a slot_minutes column", shown),
    )


def _slot_minutes(text: str) -> int:
    """
    >>> [_slot_minutes(text) for text in ("15 min", "PT15M", "00:15:00", "60.0", "PT1H", "1 hour")]
    [15, 15, 15, 60, 60, 60]
    """
    for minutes, spellings in _SPELLINGS.items():
        if re.fullmatch(spellings, text, re.IGNORECASE):
            return minutes
    raise AircapError("expected 15 or 60")


def _hourly_airports(good: pl.DataFrame) -> list[str]:
    """Those whose rows are nearly all on the hour. Rows at any other steady step refuse the file."""
    same_airport = pl.col("airport") == pl.col("airport").shift()
    steps = (
        good.select("airport", "time", "line", "_on_the_hour")
        .sort("airport", "time")
        .with_columns(step=pl.when(same_airport).then(pl.col("time").diff().dt.total_minutes()))
        .filter(pl.col("step").ne_missing(0))
    )
    evidence = steps.group_by("airport").agg(
        on_the_hour=pl.col("_on_the_hour").mean() >= LEAST_ON_THE_HOUR_SHARE,
        by_hours=(pl.col("step") == 60).any() | (pl.len() >= TELLING_RUN) & (pl.col("step") % 1440 != 0).any(),
    )
    # An airport with too few rows to tell is hourly if every one in the file is on the hour.
    hourly = evidence.filter("on_the_hour", "by_hours")
    if evidence["on_the_hour"].all() and hourly.height:
        hourly = evidence
    suspects = (
        steps.with_columns(run=pl.col("step").rle_id())
        .filter(~pl.col("airport").is_in(hourly["airport"].implode()))
        .filter((pl.col("step") == 30) | (pl.col("step") % 60 == 0))
        .filter(pl.len().over("run") >= TELLING_RUN, pl.col("_on_the_hour").any().over("run"))
    )
    if suspects.height:
        first = suspects.row(0, named=True)
        raise AircapError(
            f"line {first['line']}: the rows of {first['airport']} are {first['step']} minutes apart here, and "
            "a row must cover 15 or 60 minutes; if each does, say which in a slot_minutes column"
        )
    return hourly["airport"].to_list()
