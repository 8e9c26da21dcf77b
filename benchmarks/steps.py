"""The assets' own functions, called in lineage order with no Dagster run around them. The tests use this too."""

import inspect
from collections.abc import Collection
from functools import cache

import dagster as dg

from aircap.assets.resources import Options
from aircap.home.paths import Home
from aircap.home.settings import Settings
from aircap.pipelines.definitions import ASSETS
from aircap.pipelines.lineage import upstream_steps
from aircap.progress import no_progress
from aircap.store.working import open_store

BY_STEP = {asset.op.name: asset for asset in ASSETS}
STEPS = list(upstream_steps(ASSETS))


@cache
def _instance() -> dg.DagsterInstance:
    return dg.DagsterInstance.ephemeral()


def run_steps(home: Home, leaving_out: Collection[str] = (), **flags: bool) -> None:
    with open_store(home) as store:
        given = {
            "store": store,
            "settings": Settings.load(home),
            "options": Options(**flags),
            "progress": no_progress,
            "days_to_replay": None,
            "context": dg.build_asset_context(instance=_instance()),
        }
        for step in (step for step in STEPS if step not in leaving_out):
            function = BY_STEP[step].op.compute_fn.decorated_fn
            results = function(**{name: given[name] for name in inspect.signature(function).parameters})
            if inspect.isgenerator(results):
                list(results)
