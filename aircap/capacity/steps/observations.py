"""One airport's sliding observations, as a histogram for each group and window."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

import polars as pl

from aircap.capacity.curves.observations import histograms, with_coded_conditions
from aircap.capacity.diagnostics.saturation import DEMAND_KNOWN, SATURATED
from aircap.capacity.tables.curves import Airports, Groups, GroupsWithoutCurves, Observations
from aircap.home.settings import FILTERS, Filters, Settings
from aircap.names.caveats import Caveat, CaveatKind, Caveats, caveats_from_text, caveats_to_text
from aircap.names.groups import CONDITIONS, Group
from aircap.sql import statement
from aircap.store.database import Database
from aircap.store.scope import Scope
from aircap.store.stage import Check
from aircap.store.step import Step, Tables, one_by_one
from aircap.store.store import Store
from aircap.traffic.reading.layouts.counts import EXTRAS
from aircap.traffic.tables.inputs import Counts, DataWarnings

SLOT_COLUMNS = ("slot_start", "local_start", "slot_minutes", "arrivals", "departures", *CONDITIONS, "partial")


class Sampling(NamedTuple):
    """The settings that observations depend on."""

    windows_minutes: Sequence[int]
    min_observations: int
    filters: Filters


def airports_with_counts(store: Store, settings: Settings) -> dict[str, Sampling]:
    sampling = Sampling(
        sorted(set(settings.curves.windows_minutes)), settings.curves.min_observations, settings.filters
    )
    return dict.fromkeys(store.digests([Counts], "airport"), sampling)


def slots_of(database: Database, airport: str, *, with_demand: bool) -> pl.DataFrame:
    """In few bytes, since ten years of them are copied into each group, and to other processes."""
    numbers = ["slot_minutes", "arrivals", "departures", *(EXTRAS if with_demand else ())]
    others = [name for name in SLOT_COLUMNS if name not in numbers]
    slots = database.frame(statement("capacity/observations/slots"), airport=airport, numbers=numbers, others=others)
    return with_coded_conditions(slots)


def filtered(slots: pl.DataFrame, filters: Filters) -> pl.DataFrame:
    """The slots that curves are made of, in order."""
    local = pl.col("local_start")
    if filters.first_day:
        slots = slots.filter(local.dt.date() >= filters.first_day)
    if filters.last_day:
        slots = slots.filter(local.dt.date() <= filters.last_day)
    if filters.local_hours:
        first, end = filters.local_hours
        slots = slots.filter((local.dt.hour().cast(pl.Int32) - first) % 24 < ((end - first) % 24 or 24))
    if filters.saturated_only and slots.select(DEMAND_KNOWN.any()).item():
        slots = slots.filter(SATURATED)
    return slots if slots["slot_start"].is_sorted() else slots.sort("slot_start")


def caveats_on(database: Database, airport: str, slots: pl.DataFrame, filters: Filters) -> Caveats:
    """On curves made of these slots."""
    found = []
    if filters.saturated_only and not slots.select(DEMAND_KNOWN.any()).item():
        found.append(Caveat(CaveatKind.UNFILTERED))
    if slots["partial"].any():
        found.append(Caveat(CaveatKind.BTS))
    doubts = database.rows(statement("capacity/observations/caveats_of"), airport=airport)
    days = slots["local_start"].dt.date().unique() if doubts else pl.Series([], dtype=pl.Date)
    for doubt in doubts:
        if days.is_between(doubt.first_day or date.min, doubt.last_day or date.max).any():
            found += (caveat for caveat in caveats_from_text(doubt.message) if caveat.kind is not CaveatKind.BTS)
    return tuple(dict.fromkeys(found))


def build_observations(database: Database, airport: str, sampling: Sampling) -> Tables:
    windows, least, filters = sampling
    known = slots_of(database, airport, with_demand=filters.saturated_only)
    slots = filtered(known, filters)
    pairs = histograms(slots, windows)
    groups = _groups(airport, pairs)
    pairs = pairs.join(groups, on=CONDITIONS, maintain_order="left")
    samples = _samples(groups, windows, pairs)
    has_enough = pl.col("observations") >= least
    estimable = samples.filter(has_enough).select(groups.columns).unique(maintain_order=True)
    extent = known.select(
        airport=pl.lit(airport),
        first_slot=pl.col("local_start").min(),
        last_slot=pl.col("local_start").max(),
        slots=pl.len(),
        slots_used=slots.height,
        quarter_hours_left_out=(pl.col("slot_minutes") == 15).sum() - (slots["slot_minutes"] == 15).sum(),
        caveat=pl.lit(caveats_to_text(caveats_on(database, airport, slots, filters)), pl.String),
    )
    return {
        Observations: pairs,
        Groups: estimable,
        GroupsWithoutCurves: samples.filter(~has_enough).with_columns(reason=pl.lit(f"under {least} observations")),
        Airports: extent,
    }


def _groups(airport: str, pairs: pl.DataFrame) -> pl.DataFrame:
    """Each group that has any pair, and the pooled one in any case."""
    groups = pl.concat([pairs.select(CONDITIONS), pl.DataFrame([Group(airport)]).select(CONDITIONS)])
    groups = groups.unique().sort(CONDITIONS)
    ids = [Group(airport, *conditions).id for conditions in groups.iter_rows()]
    return groups.with_columns(airport=pl.lit(airport), group_id=pl.Series(ids))


def _samples(groups: pl.DataFrame, windows: Sequence[int], pairs: pl.DataFrame) -> pl.DataFrame:
    """For every group at every window, the number of its observations."""
    key = ("group_id", "window_minutes")
    totals = pairs.group_by(key).agg(observations=pl.col("frequency").sum())
    return (
        groups.join(pl.DataFrame({"window_minutes": windows}), how="cross", maintain_order="left_right")
        .join(totals, on=key, how="left", maintain_order="left")
        .with_columns(pl.col("observations").fill_null(0))
    )


OBSERVATIONS = Step(
    description="Sliding 15, 30, 45 and 60-minute sums, split by airport, configuration and weather.",
    key="airport",
    tables=(Observations, Groups, GroupsWithoutCurves, Airports),
    reads=Scope((Counts, DataWarnings), "airport"),
    settings=("curves.windows_minutes", "curves.min_observations", *FILTERS),
    parts=airports_with_counts,
    build=one_by_one(build_observations),
    checks=(Check("slots_all_observed", "Every quarter-hour is filtered out or is one 15-minute observation."),),
)
