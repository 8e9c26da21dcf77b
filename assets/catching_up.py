"""Materialise the partitions that are out of date, each asset in as few runs as Dagster allows."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

import dagster as dg

from aircap.assets.partitioned import STEPS, curves
from aircap.assets.sources import source_files
from aircap.steps.step import Step
from aircap.store.working import Store

QUIET = {"console": {"config": {"log_level": "CRITICAL"}}}  # the event log has it all


def catch_up(instance: dg.DagsterInstance, store: Store, *, pictures: bool) -> None:
    """One step's results decide the next one's partitions, so each is a run of its own."""
    for asset, step in STEPS:
        for first, last in _ranges_behind(instance, store, asset, step):
            tags = {"dagster/asset_partition_range_start": first, "dagster/asset_partition_range_end": last}
            materialise(instance, store, asset, {"pictures": pictures} if asset is curves else {}, tags)


def materialise(
    instance: dg.DagsterInstance,
    store: Store,
    asset: dg.AssetsDefinition,
    config: Mapping[str, Any],
    tags: Mapping[str, str] | None = None,
) -> None:
    upstream = [other for other in (source_files, *(each for each, _ in STEPS)) if other is not asset]
    dg.materialize(
        [*upstream, asset],
        selection=[asset],
        instance=instance,
        resources={"store": store},
        run_config={"loggers": QUIET, "ops": {asset.op.name: {"config": config}} if config else {}},
        tags=tags,
    )


def _ranges_behind(
    instance: dg.DagsterInstance, store: Store, asset: dg.AssetsDefinition, step: Step
) -> Iterator[tuple[str, str]]:
    wanted, built = step.wanted(store), store.built(step.name)
    if gone := sorted(built.keys() - wanted.keys()):
        step.drop(store, gone)
    _set_partitions(instance, step.name, list(wanted))
    shown = instance.get_materialized_partitions(asset.key)
    for behind, run in groupby(wanted, key=lambda key: built.get(key) != wanted[key] or key not in shown):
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
