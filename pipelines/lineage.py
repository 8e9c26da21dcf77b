"""A run of only some assets must not build on tables that are behind their own inputs.

Otherwise, materialising `counts` and then `capacity_duckdb` would publish new counts beside old curves. So a step is
*finished* from the time that it succeeds until a run starts that includes it, or any step upstream of it.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from graphlib import TopologicalSorter

import dagster as dg
import duckdb

from aircap.errors import AircapError
from aircap.home.settings import Settings
from aircap.store.code_version import digest
from aircap.store.store import Store

FINISHED = "finished steps"  # in the store, each with a digest of the code and settings that it ran under


def upstream_steps(assets: Sequence[dg.AssetsDefinition]) -> dict[str, set[str]]:
    """Each step in lineage order, with all the steps that it follows."""
    step_of = {key: asset.op.name for asset in assets for key in asset.keys}
    parents = {
        asset.op.name: {step_of[key] for key in asset.dependency_keys if key in step_of} - {asset.op.name}
        for asset in assets
    }
    upstream: dict[str, set[str]] = {}
    for step in TopologicalSorter(parents).static_order():
        upstream[step] = parents[step].union(*(upstream[parent] for parent in parents[step]))
    return upstream


def steps_of(run: dg.DagsterRun, assets: Sequence[dg.AssetsDefinition]) -> set[str]:
    selected = {asset.op.name for asset in assets if not run.asset_selection or asset.keys & run.asset_selection}
    return selected & set(run.step_keys_to_execute or selected)


@contextmanager
def lineage_enforced(
    store: Store,
    settings: Settings,
    instance: dg.DagsterInstance,
    run: dg.DagsterRun,
    assets: Sequence[dg.AssetsDefinition],
) -> Iterator[None]:
    upstream, running, version = upstream_steps(assets), steps_of(run, assets), digest(settings)
    finished = {
        step
        for step, ran_under in store.fingerprints(FINISHED).items()
        if step in upstream and ran_under == version and running.isdisjoint({step, *upstream[step]})
    }
    _require_finished(upstream, running, finished)
    store.record({FINISHED: dict.fromkeys(finished, version)})
    try:
        yield
    finally:
        successes = instance.all_logs(run.run_id, of_type=dg.DagsterEventType.STEP_SUCCESS)
        finished.update(event.step_key for event in successes if event.step_key)
        with suppress(duckdb.Error):  # the step that failed has said why
            store.record({FINISHED: dict.fromkeys(finished, version)})


def _require_finished(upstream: Mapping[str, set[str]], running: set[str], finished: set[str]) -> None:
    needed = set[str]().union(*(upstream[step] for step in running)) - running
    if behind := [step for step in upstream if step in needed - finished]:
        raise AircapError(
            f"this run leaves out {', '.join(behind)}, which may be out of date, and nothing was changed; "
            "select them too, or use Materialize all"
        )
