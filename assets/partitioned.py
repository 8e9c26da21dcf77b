"""The partitioned assets, from counts to plans. Their partitions are found in the data."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

import dagster as dg

from aircap.assets.bookkeeping import CAUGHT_UP, NO_FIXED_PARTITIONS, VERSION
from aircap.assets.metadata import Results, check_result, describing, picture
from aircap.assets.sources import source_files
from aircap.charts.curves import curve_chart
from aircap.steps.allocations import ALLOCATIONS
from aircap.steps.counts import COUNTS
from aircap.steps.curves import CURVES
from aircap.steps.data_warnings import DATA_WARNINGS
from aircap.steps.diagnostics import DIAGNOSTICS
from aircap.steps.movements import MOVEMENT_COUNTS
from aircap.steps.observations import OBSERVATIONS
from aircap.steps.step import ChecksFailedError, Step
from aircap.store.working import Store

Facts: TypeAlias = Mapping[str, Mapping[str, Any]]

# Both cost time for each partition. Materialise one alone to get its own.
PICTURES_A_RUN = 25
DESCRIBED_TIMES_ALL = 20_000  # Dagster lists all of a run's partitions again for each that is given metadata


class CurveOptions(dg.Config):
    pictures: bool = True


def _asset_of(step: Step, group: str, deps: Sequence[dg.AssetsDefinition]) -> Callable[..., dg.AssetsDefinition]:
    return dg.asset(
        name=step.name,
        group_name=group,
        deps=[
            dg.AssetDep(asset, partition_mapping=NO_FIXED_PARTITIONS if asset.partitions_def else None)
            for asset in deps
        ],
        kinds={"duckdb"},
        partitions_def=dg.DynamicPartitionsDefinition(name=step.name),
        backfill_policy=dg.BackfillPolicy.single_run(),
        metadata=describing(step.tables),
        check_specs=[
            dg.AssetCheckSpec(c.name, asset=step.name, description=c.description, blocking=True) for c in step.checks
        ],
    )


def _run(
    context: dg.AssetExecutionContext, store: Store, step: Step, more: Callable[[Facts], Facts] = lambda _: {}
) -> Results:
    if CAUGHT_UP not in context.run.tags:  # launched from the UI
        from aircap.assets.catching_up import catch_up  # which imports these assets

        catch_up(context.instance, store, tables_only=False, before=step)
    try:
        facts = step.run(store, context.partition_keys)
    except ChecksFailedError as error:
        yield from (check_result(name, rows) for name, rows in error.failures.items())
        raise
    extra = more(facts)
    for key in {*extra, *list(facts)[-max(DESCRIBED_TIMES_ALL // len(context.partition_keys), 1) :]}:
        context.add_asset_metadata({**facts[key], **extra.get(key, {})}, partition_key=key)
    yield dg.MaterializeResult(
        data_version=VERSION, check_results=[check_result(check.name, None) for check in step.checks]
    )


@_asset_of(MOVEMENT_COUNTS, "inputs", [source_files])
def movement_counts(context: dg.AssetExecutionContext, store: dg.ResourceParam[Store]) -> Results:
    """Flight lists counted by take-off and landing time, with inferred configurations. One partition a month."""
    yield from _run(context, store, MOVEMENT_COUNTS)


@_asset_of(COUNTS, "inputs", [source_files, movement_counts])
def counts(context: dg.AssetExecutionContext, store: dg.ResourceParam[Store]) -> Results:
    """Arrivals and departures by slot, with overlap settled and conditions joined on. One partition a month (UTC)."""
    yield from _run(context, store, COUNTS)


@_asset_of(DATA_WARNINGS, "inputs", [source_files, counts])
def data_warnings(context: dg.AssetExecutionContext, store: dg.ResourceParam[Store]) -> Results:
    """Reasons to doubt that the traffic is real or whole, each with its remedy. One partition an airport."""
    yield from _run(context, store, DATA_WARNINGS)


@_asset_of(OBSERVATIONS, "capacity", [counts, data_warnings])
def observations(context: dg.AssetExecutionContext, store: dg.ResourceParam[Store]) -> Results:
    """Sliding 15, 30, 45 and 60-minute sums, by configuration and weather. One partition an airport."""
    yield from _run(context, store, OBSERVATIONS)


@_asset_of(CURVES, "capacity", [observations])
def curves(context: dg.AssetExecutionContext, store: dg.ResourceParam[Store], config: CurveOptions) -> Results:
    """Capacity curves that reject outliers. One partition for each airport, configuration and weather."""

    def pictures(facts: Facts) -> Facts:
        observed = [key for key in facts if facts[key]["observations"]]
        busiest = sorted(observed, key=lambda key: -facts[key]["observations"])[:PICTURES_A_RUN]
        return {key: {"picture": picture(curve_chart(store, key).png())} for key in busiest}

    yield from _run(context, store, CURVES, pictures if config.pictures else lambda _: {})


@_asset_of(DIAGNOSTICS, "capacity", [curves])
def curve_diagnostics(context: dg.AssetExecutionContext, store: dg.ResourceParam[Store]) -> Results:
    """Each planning curve's band, months and verdict, and outside figures beside it. One partition an airport."""
    yield from _run(context, store, DIAGNOSTICS)


@_asset_of(ALLOCATIONS, "plans", [curves, curve_diagnostics])
def allocations(context: dg.AssetExecutionContext, store: dg.ResourceParam[Store]) -> Results:
    """The best split of capacity between arrivals and departures, and its baselines. One partition a scenario."""
    yield from _run(context, store, ALLOCATIONS)


PARTITIONED = (movement_counts, counts, data_warnings, observations, curves, curve_diagnostics, allocations)
