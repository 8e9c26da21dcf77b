"""Materialise the partitions that are out of date, each asset in as few runs as Dagster allows."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

import dagster as dg

from aircap.assets.bookkeeping import UNDER_LOCK, connections_kept_open
from aircap.assets.partitioned import PARTITIONED, curves
from aircap.assets.sources import source_files
from aircap.steps.pipeline import STEPS
from aircap.store.working import Store

QUIET = {"console": {"config": {"log_level": "CRITICAL"}}}  # the event log has it all


def catch_up(instance: dg.DagsterInstance, store: Store, *, tables_only: bool) -> None:
    """One step's results decide the next one's partitions, so each is a run of its own."""
    for asset, step in zip(PARTITIONED, STEPS, strict=True):
        skipping = tables_only and step.optional
        current = step.survey(store, skipping=skipping)
        _set_partitions(instance, step.name, [key for key in current if current[key] or not skipping])
        for first, last in () if skipping else _ranges_behind(instance, asset, current):
            tags = {"dagster/asset_partition_range_start": first, "dagster/asset_partition_range_end": last}
            materialise(instance, store, asset, {"pictures": not tables_only} if asset is curves else {}, tags)


def materialise(
    instance: dg.DagsterInstance,
    store: Store,
    asset: dg.AssetsDefinition,
    config: Mapping[str, Any],
    tags: Mapping[str, str] | None = None,
) -> None:
    upstream = [other for other in (source_files, *PARTITIONED) if other is not asset]
    job = job_of(asset)
    definitions = dg.Definitions(assets=[*upstream, asset], jobs=[job], resources={"store": store})
    run_config = {"loggers": QUIET, "ops": {asset.op.name: {"config": config}} if config else {}}
    with connections_kept_open(instance):
        definitions.resolve_job_def(job.name).execute_in_process(
            run_config, instance, tags={**UNDER_LOCK, **(tags or {})}
        )


def job_of(asset: dg.AssetsDefinition) -> Any:
    """Gives the asset's runs a name in the UI."""
    return dg.define_asset_job(f"build_{asset.op.name}", [asset])


def _ranges_behind(
    instance: dg.DagsterInstance, asset: dg.AssetsDefinition, current: Mapping[str, bool]
) -> Iterator[tuple[str, str]]:
    shown = instance.get_materialized_partitions(asset.key)
    for behind, run in groupby(current, key=lambda key: not (current[key] and key in shown)):
        if behind:
            keys = list(run)
            yield keys[0], keys[-1]


def _set_partitions(instance: dg.DagsterInstance, name: str, keys: Sequence[str]) -> None:
    """Dagster keeps keys in the order added, so those after a newcomer's place are added again."""
    in_place = 0
    for key in instance.get_dynamic_partitions(name):
        if key in keys[in_place : in_place + 1]:
            in_place += 1
        else:
            instance.delete_dynamic_partition(name, key)
    instance.add_dynamic_partitions(name, keys[in_place:])
