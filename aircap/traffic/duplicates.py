"""A flight that is in two files counts once."""

import polars as pl


def is_repeat(movements: pl.DataFrame) -> pl.Series:
    """Whether each movement repeats an earlier one of the same layout. The preferred files come first.

    Movements in one minute are told apart by whatever all of them give: flight, runway and second. One file's
    rows that look alike are different flights, unless they name the flight.
    """
    minute = ("layout", "airport", "direction", "minute")
    frame = movements.with_row_index().with_columns(
        minute=pl.col("time").dt.truncate("1m"), second=pl.col("time").dt.second().replace(0, None)
    )
    frame = frame.filter(pl.struct(minute).hash().is_duplicated())
    given = {name: pl.col(name).is_not_null().all().over(minute) for name in ("flight", "runway", "second")}
    frame = frame.with_columns(pl.when(complete).then(name).alias(name) for name, complete in given.items())
    frame = frame.with_columns(pl.when(pl.col("flight").is_null()).then(name) for name in ("runway", "second"))
    identity = (*minute, *given)
    nth = pl.when(pl.col("flight").is_null()).then(pl.int_range(pl.len()).over(*identity, "file")).otherwise(0)
    repeats = frame.with_columns(nth=nth).filter(~pl.struct(*identity, "nth").is_first_distinct())
    return pl.repeat(False, movements.height, eager=True).scatter(repeats["index"], True)
