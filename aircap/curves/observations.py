"""Sliding windows over one airport's slots, split into groups."""

from collections.abc import Iterable

import numpy as np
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
            .otherwise(pl.lit(UNKNOWN, slots[name].dtype))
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
    slots = with_coded_conditions(slots).select("slot_start", "slot_minutes", "arrivals", "departures", *CONDITIONS)
    pair = (*CONDITIONS, "window_minutes", "arrivals", "departures")
    counted = pl.concat(
        _count_pairs(windows(slots, minutes)).with_columns(window_minutes=minutes) for minutes in windows_minutes
    )
    for name in CONDITIONS:
        pooled = counted.with_columns(pl.lit(ALL, slots[name].dtype).alias(name)).group_by(pair).sum()
        counted = pl.concat([counted.filter(pl.col(name) != UNKNOWN), pooled], how="diagonal")
    return counted.sort(pair).select(pl.col(*CONDITIONS).cast(pl.String), *pair[2:], "frequency")


def with_coded_conditions(slots: pl.DataFrame) -> pl.DataFrame:
    """As small numbers, conditions compare and group several times faster than as text."""
    return slots.with_columns(
        pl.col(name).cast(pl.Enum(sorted({*slots[name].unique(), ALL, UNKNOWN}))) for name in CONDITIONS
    )


def _count_pairs(rows: pl.DataFrame) -> pl.DataFrame:
    """Counting one packed number is quicker than grouping by four."""
    names = (*CONDITIONS, "arrivals", "departures")
    codes = [rows[name].to_physical().to_numpy() for name in names]
    shape = [int(code.max(initial=0)) + 1 for code in codes]
    keys, frequency = np.unique(np.ravel_multi_index(codes, shape), return_counts=True)
    found = pl.DataFrame(dict(zip(names, np.unravel_index(keys, shape), strict=True)) | {"frequency": frequency})
    labels = (pl.Series(name, rows[name].dtype.categories, rows[name].dtype)[found[name]] for name in CONDITIONS)  # type: ignore[attr-defined]
    return found.with_columns(labels)
