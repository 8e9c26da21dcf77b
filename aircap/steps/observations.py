"""One airport's sliding observations, as a histogram for each group and window."""

from datetime import date

import polars as pl

from aircap.curves.group import Group
from aircap.curves.observations import CONDITIONS, histograms
from aircap.diagnostics.saturation import DEMAND_KNOWN, SATURATED
from aircap.home.settings import Filters
from aircap.plausibility import caveats
from aircap.reading.layouts.counts import EXTRAS
from aircap.steps.counts import COUNTS
from aircap.steps.step import Built, Check, Step, rows_digest, singly
from aircap.store.database import Database
from aircap.store.working import Store
from aircap.tables.curves import Airports, Groups, GroupsWithoutCurves, Observations

UNFILTERED = "the source gives no demand or scheduled times, so the filter to saturated slots was not applied"


def _inputs(store: Store) -> dict[str, object]:
    settings, doubts = store.settings.curves, dict(store.rows("observations/caveats"))
    return {
        airport: (
            months,
            doubts.get(airport),
            settings.windows_minutes,
            settings.min_observations,
            store.settings.filters,
        )
        for airport, months in COUNTS.outputs(store).items()
    }


def slots_of(database: Database, airport: str, *, demand: bool) -> pl.DataFrame:
    columns = ["slot_start", "local_start", "slot_minutes", "arrivals", "departures", *CONDITIONS, "partial"]
    return database.frame("observations/slots", airport=airport, columns=columns + [*EXTRAS] * demand)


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


def _caveat(store: Store, airport: str, slots: pl.DataFrame) -> str | None:
    """On curves made of these slots."""
    found = []
    if store.settings.filters.saturated_only and not slots.select(DEMAND_KNOWN.any()).item():
        found.append(UNFILTERED)
    if slots["partial"].any():
        found.append(caveats.BTS.message)
    doubts = store.rows("observations/caveats_of", airport=airport)
    days = slots["local_start"].dt.date().unique() if doubts else pl.Series([], dtype=pl.Date)
    for message, first_day, last_day in doubts:
        if message != caveats.BTS.message and days.is_between(first_day or date.min, last_day or date.max).any():
            found.append(message)
    return "; ".join(dict.fromkeys(found)) or None


def _build(store: Store, airport: str) -> Built:
    windows, least = sorted(set(store.settings.curves.windows_minutes)), store.settings.curves.min_observations
    known = slots_of(store, airport, demand=store.settings.filters.saturated_only)
    slots = filtered(known, store.settings.filters)
    caveat = _caveat(store, airport, slots)
    pairs = histograms(slots, windows)
    groups = pl.concat([pairs.select(CONDITIONS), pl.DataFrame([Group(airport)]).select(CONDITIONS)])
    groups = groups.unique().sort(CONDITIONS)
    ids = [Group(airport, *conditions).id for conditions in groups.iter_rows()]
    groups = groups.with_columns(airport=pl.lit(airport), group_id=pl.Series(ids))
    pairs = pairs.join(groups, on=CONDITIONS, maintain_order="left")
    key = ("group_id", "window_minutes")
    found = pairs.group_by(key).agg(
        observations=pl.col("frequency").sum(), digest=rows_digest("arrivals", "departures", "frequency")
    )
    sizes = (
        groups.join(pl.DataFrame({"window_minutes": windows}), how="cross", maintain_order="left_right")
        .join(found, on=key, how="left", maintain_order="left")
        .with_columns(pl.col("observations").fill_null(0))
    )
    too_few = sizes.filter(pl.col("observations") < least)
    estimable = (
        sizes.filter(pl.col("observations") >= least).group_by(groups.columns, maintain_order=True).agg("digest")
    )
    extent = known.select(
        airport=pl.lit(airport),
        first_slot=pl.col("local_start").min(),
        last_slot=pl.col("local_start").max(),
        slots=pl.len(),
        slots_used=slots.height,
        quarter_hours_left_out=(pl.col("slot_minutes") == 15).sum() - (slots["slot_minutes"] == 15).sum(),
        caveat=pl.lit(caveat, pl.String),
    )
    return Built(
        {
            Observations: pairs,
            Groups: estimable,
            GroupsWithoutCurves: too_few.with_columns(reason=pl.lit(f"under {least} observations")),
            Airports: extent,
        },
        {"slots": slots.height, "groups": groups.height, "groups with a curve": estimable.height},
        {group_id: f"{digests} {caveat}" for group_id, digests in estimable["group_id", "digest"].rows()},
    )


OBSERVATIONS = Step(
    name="observations",
    column="airport",
    tables=(Observations, GroupsWithoutCurves, Airports, Groups),
    inputs=_inputs,
    build=singly(_build),
    checks=(Check("slots_all_observed", "Every quarter-hour is filtered out or is one 15-minute observation."),),
)
