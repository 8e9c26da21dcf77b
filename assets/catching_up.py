"""Materialise the partitions that are out of date, in one run for each asset."""

from collections.abc import Mapping, Sequence
from typing import Any

import dagster as dg

from aircap.assets.bookkeeping import CAUGHT_UP, UNDER_LOCK, connections_kept_open
from aircap.assets.partitioned import PARTITIONED, curves
from aircap.assets.sources import source_files
from aircap.steps.pipeline import STEPS
from aircap.steps.step import Step
from aircap.store.working import Store

MOST_KEPT_SORTED = 300
QUIET = {"console": {"config": {"log_level": "CRITICAL"}}}  # the event log has it all


def catch_up(instance: dg.DagsterInstance, store: Store, *, tables_only: bool, before: Step | None = None) -> None:
    """One step's results decide the next one's partitions, so each is a run of its own."""
    for asset, step in zip(PARTITIONED, STEPS, strict=True):
        if step is before:
            break
        skipping = tables_only and step.optional
        current = step.survey(store, skipping=skipping)
        keys = [key for key in current if current[key] or not skipping]
        _set_partitions(instance, step.name, keys)
        shown = instance.get_materialized_partitions(asset.key)
        if behind := set() if skipping else {key for key in keys if not (current[key] and key in shown)}:
            first, last = _gather(instance, step.name, behind)
            tags = {"dagster/asset_partition_range_start": first, "dagster/asset_partition_range_end": last}
            materialise(instance, store, asset, {"pictures": not tables_only} if asset is curves else {}, tags)
            _set_partitions(instance, step.name, keys)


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
            run_config, instance, tags={**UNDER_LOCK, CAUGHT_UP: "true", **(tags or {})}
        )


def job_of(asset: dg.AssetsDefinition) -> Any:
    """Gives the asset's runs a name in the UI."""
    return dg.define_asset_job(f"build_{asset.op.name}", [asset])


def _gather(instance: dg.DagsterInstance, name: str, behind: set[str]) -> tuple[str, str]:
    """A run takes one unbroken range of keys. Move these, or the fewer that lie between them, to the end."""
    keys = instance.get_dynamic_partitions(name)
    places = [index for index, key in enumerate(keys) if key in behind]
    wanted = [keys[index] for index in places]
    between = [key for key in keys[places[0] : places[-1]] if key not in behind]
    _move_to_end(instance, name, min(between, wanted, key=len))
    return wanted[0], wanted[-1]


def _set_partitions(instance: dg.DagsterInstance, name: str, keys: Sequence[str]) -> None:
    """Dagster keeps keys in the order added. A list short enough to read, as of months, is kept sorted."""
    for key in set(instance.get_dynamic_partitions(name)) - set(keys):
        instance.delete_dynamic_partition(name, key)
    instance.add_dynamic_partitions(name, list(keys))
    if len(keys) <= MOST_KEPT_SORTED:
        in_place = 0
        for key in instance.get_dynamic_partitions(name):
            in_place += key == keys[in_place]
        _move_to_end(instance, name, keys[in_place:])


def _move_to_end(instance: dg.DagsterInstance, name: str, keys: Sequence[str]) -> None:
    for key in keys:
        instance.delete_dynamic_partition(name, key)
    instance.add_dynamic_partitions(name, list(keys))
