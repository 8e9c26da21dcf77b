"""One airport's sliding observations, as a histogram for each group and window."""

import polars as pl

from aircap.curves.group import Group
from aircap.curves.observations import CONDITIONS, histograms
from aircap.steps.counts import COUNTS
from aircap.steps.step import Built, Check, Step, rows_digest
from aircap.store.working import Store
from aircap.tables.curves import Groups, GroupsWithoutCurves, Observations

PARTIAL = "BTS holds only the reporting carriers' domestic flights, so this curve understates capacity"


def _inputs(store: Store) -> dict[str, object]:
    settings = store.settings.curves
    return {
        airport: (months, settings.windows_minutes, settings.min_observations)
        for airport, months in COUNTS.outputs(store).items()
    }


def _build(store: Store, airport: str) -> Built:
    windows, least = (
        sorted(set(store.settings.curves.windows_minutes)),
        store.settings.curves.min_observations,
    )
    slots = store.frame("observations/slots", airport=airport).sort("slot_start")
    pairs = histograms(slots, windows)
    groups = pl.concat([pairs.select(CONDITIONS), pl.DataFrame([Group(airport)]).select(CONDITIONS)])
    groups = groups.unique().sort(CONDITIONS)
    ids = [Group(airport, *conditions).id for conditions in groups.iter_rows()]
    groups = groups.with_columns(airport=pl.lit(airport), group_id=pl.Series(ids))
    pairs = pairs.join(groups, on=CONDITIONS, maintain_order="left")
    sizes = (
        groups.join(pl.DataFrame({"window_minutes": windows}), how="cross", maintain_order="left_right")
        .join(
            pairs.group_by("group_id", "window_minutes").agg(observations=pl.col("frequency").sum()),
            on=("group_id", "window_minutes"),
            how="left",
            maintain_order="left",
        )
        .fill_null(0)
    )
    too_few = sizes.filter(pl.col("observations") < least)
    estimable = (
        pairs.join(too_few, on=("group_id", "window_minutes"), how="anti")
        .group_by(groups.columns)
        .agg(digest=rows_digest("window_minutes", "arrivals", "departures", "frequency"))
    )
    return Built(
        {
            Observations: pairs,
            Groups: estimable.with_columns(caveat=pl.lit(PARTIAL if slots["partial"].any() else None, pl.String)),
            GroupsWithoutCurves: too_few.with_columns(reason=pl.lit(f"under {least} observations")),
        },
        {"slots": slots.height, "groups": groups.height, "groups with a curve": estimable.height},
        {group_id: f"{digest} {slots['partial'].any()}" for group_id, digest in estimable["group_id", "digest"].rows()},
    )


OBSERVATIONS = Step(
    name="observations",
    column="airport",
    tables=(Observations, GroupsWithoutCurves, Groups),
    inputs=_inputs,
    build=_build,
    checks=(Check("slots_all_observed", "Every quarter-hour is one 15-minute observation of its airport."),),
)
