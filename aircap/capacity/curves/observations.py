"""Sliding windows over one airport's slots, split into groups."""

from collections.abc import Iterable
from math import prod
from typing import cast

import numpy as np
import polars as pl

from aircap.arrays import Integers
from aircap.capacity.curves.histogram import DENSE_PAIRS
from aircap.names.groups import ALL, CONDITIONS, UNKNOWN
from aircap.names.slots import SLOT_MINUTES


def windows(slots: pl.DataFrame, minutes: int) -> pl.DataFrame:
    """Every window of consecutive slots, as its first slot with the window's sums and conditions.

    `slots` are one airport's, sorted by `slot_start`. A condition that changes inside a window is UNKNOWN.
    """
    length = minutes // SLOT_MINUTES
    quarters = slots.filter(pl.col("slot_minutes") == SLOT_MINUTES)
    if length == 1:
        return quarters
    later = range(1, length)

    def holds(name: str) -> pl.Expr:
        code = pl.col(name).to_physical()
        return pl.all_horizontal(code == code.shift(-step) for step in later)

    span = pl.col("slot_start").shift(1 - length) - pl.col("slot_start")
    sliding = quarters.with_columns(
        *(sum((pl.col(name).shift(-step) for step in later), pl.col(name)) for name in ("arrivals", "departures")),
        *(pl.when(holds(name)).then(name).otherwise(pl.lit(UNKNOWN, slots[name].dtype)) for name in CONDITIONS),
    ).filter(span == pl.duration(minutes=minutes - SLOT_MINUTES))
    return pl.concat([sliding, slots.filter(pl.col("slot_minutes") == minutes)])


def by_group(rows: pl.DataFrame) -> dict[tuple[str, str], pl.DataFrame]:
    """Slots or windows under every (configuration, weather) that they belong to, ALL included."""

    def split(rows: pl.DataFrame, condition: str) -> dict[str, pl.DataFrame]:
        values = rows[condition]
        return {ALL: rows} | {each: rows.filter(values == each) for each in values.unique().sort() if each != UNKNOWN}

    return {
        (configuration, weather): of_group
        for configuration, of_configuration in split(rows, "configuration").items()
        for weather, of_group in split(of_configuration, "weather").items()
        if of_group.height
    }


def histograms(slots: pl.DataFrame, windows_minutes: Iterable[int]) -> pl.DataFrame:
    """The frequency of each (arrivals, departures) pair in every group and window of one airport."""
    slots = with_coded_conditions(slots.select("slot_start", "slot_minutes", "arrivals", "departures", *CONDITIONS))
    counted = [
        _count_pairs(windows(slots, minutes)).with_columns(window_minutes=minutes) for minutes in windows_minutes
    ]
    in_order = pl.concat(counted).sort(CONDITIONS, maintain_order=True)
    return in_order.select(pl.col(*CONDITIONS).cast(pl.String), "window_minutes", "arrivals", "departures", "frequency")


def with_coded_conditions(slots: pl.DataFrame) -> pl.DataFrame:
    """As small numbers, conditions compare and group several times faster than as text."""
    return slots.with_columns(
        pl.col(name).cast(pl.Enum(sorted({*slots[name].unique(), ALL, UNKNOWN})))
        for name in CONDITIONS
        if slots[name].dtype != pl.Enum
    )


def _count_pairs(rows: pl.DataFrame) -> pl.DataFrame:
    """In each group, ALL included, in order. Counting one packed number is quicker than grouping by four."""
    names = (*CONDITIONS, "arrivals", "departures")
    labels = {name: cast("pl.Enum", rows[name].dtype).categories.to_list() for name in CONDITIONS}
    codes = [rows[name].to_physical().to_numpy() for name in names]
    shape = [*map(len, labels.values()), *(int(code.max(initial=0)) + 1 for code in codes[2:])]
    keys, frequency = _tally(np.ravel_multi_index(codes, shape), None, prod(shape))
    for axis, name in enumerate(CONDITIONS):
        stride, code = prod(shape[axis + 1 :]), np.unravel_index(keys, shape)[axis]
        pooled = keys + (labels[name].index(ALL) - code) * stride
        is_known = code != labels[name].index(UNKNOWN)
        keys, frequency = _tally(np.r_[keys[is_known], pooled], np.r_[frequency[is_known], frequency], prod(shape))
    pairs = pl.DataFrame(dict(zip(names, np.unravel_index(keys, shape), strict=True)))
    conditions = (pl.Series(name, labels[name], rows[name].dtype)[pairs[name]] for name in CONDITIONS)
    return pairs.with_columns(*conditions, frequency=frequency)


def _tally(keys: Integers, weights: Integers | None, possible: int) -> tuple[Integers, Integers]:
    """The distinct keys in order, with the total weight of each."""
    if possible <= DENSE_PAIRS:
        totals = np.bincount(keys, weights)
        distinct = np.flatnonzero(totals > 0)
        return distinct, totals[distinct].astype(np.int64)
    distinct, at = np.unique(keys, return_inverse=True)
    return distinct, np.bincount(at, weights).astype(np.int64)
