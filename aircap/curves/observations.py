"""Sliding windows over one airport's slots, split into groups."""

from collections.abc import Iterable

import polars as pl

from aircap.curves.curve import SLOT_MINUTES
from aircap.curves.group import ALL, UNKNOWN

CONDITIONS = ("configuration", "weather")


def windows(slots: pl.DataFrame, minutes: int) -> pl.DataFrame:
    """Every window of consecutive slots, as its first slot with the window's sums and conditions.

    `slots` are one airport's, sorted by `slot_start`. A condition that changes inside a window is UNKNOWN.
    """
    length = minutes // SLOT_MINUTES
    quarters = slots.filter(pl.col("slot_minutes") == SLOT_MINUTES)
    span = pl.col("slot_start").shift(1 - length) - pl.col("slot_start")
    sliding = quarters.with_columns(
        pl.col("arrivals", "departures").rolling_sum(length).shift(1 - length),
        *(
            pl.when(pl.col(name).rle_id() == pl.col(name).rle_id().shift(1 - length))
            .then(name)
            .otherwise(pl.lit(UNKNOWN))
            for name in CONDITIONS
        ),
    ).filter(span == pl.duration(minutes=minutes - SLOT_MINUTES))
    return pl.concat([sliding, slots.filter(pl.col("slot_minutes") == minutes)]) if length > 1 else sliding


def by_group(rows: pl.DataFrame) -> dict[tuple[str, str], pl.DataFrame]:
    """Slots or windows under every (configuration, weather) that they belong to, ALL included."""
    found = {(ALL, ALL): rows} if rows.height else {}
    for names in (CONDITIONS[:1], CONDITIONS[1:], CONDITIONS):
        for values, part in rows.partition_by(*names, as_dict=True).items():
            if UNKNOWN not in values:
                named = dict(zip(names, values, strict=True))
                found[named.get("configuration", ALL), named.get("weather", ALL)] = part
    return found


def histograms(slots: pl.DataFrame, windows_minutes: Iterable[int]) -> pl.DataFrame:
    """The frequency of each (arrivals, departures) pair in every group and window of one airport."""
    pair = (*CONDITIONS, "window_minutes", "arrivals", "departures")
    counted = pl.concat(
        windows(slots, minutes).with_columns(window_minutes=minutes).group_by(pair).len("frequency")
        for minutes in windows_minutes
    )
    for name in CONDITIONS:
        pooled = counted.with_columns(pl.lit(ALL).alias(name)).group_by(pair).sum()
        counted = pl.concat([counted.filter(pl.col(name) != UNKNOWN), pooled])
    return counted.sort(pair)
