"""The Dagster code location, for the home that AIRCAP_HOME names. workspace.yaml points here."""

from collections.abc import Mapping, Sequence
from typing import Any

import dagster as dg

from aircap.assets import curves, plans, report, traffic
from aircap.assets import home as home_files
from aircap.assets.resources import DaysToReplay
from aircap.assets.stages import stage_asset
from aircap.home.paths import Home
from aircap.pipelines.automation import files_changed, nightly
from aircap.pipelines.jobs import estimate_curves, refresh, replay
from aircap.pipelines.resources import resources_for
from aircap.steps import STAGES

_WRITTEN_OUT = [
    home_files.home_files,
    traffic.source_files,
    curves.curves,
    curves.curve_vertices,
    plans.replays,
    report.capacity_duckdb,
    report.report,
]
_THEIR_NAMES = {asset.op.name for asset in _WRITTEN_OUT}
ASSETS = [*_WRITTEN_OUT, *(stage_asset(stage) for stage in STAGES if stage.name not in _THEIR_NAMES)]


def resolved(job: Any, home: Home, **given_resources: Any) -> dg.JobDefinition:
    """One of the jobs, ready to run on a home, with some resources in place of the usual ones."""
    return _assets_and([job], {**resources_for(home), **given_resources}).resolve_job_def(job.name)


def _assets_and(jobs: Sequence[Any], resources: Mapping[str, Any]) -> dg.Definitions:
    return dg.Definitions(
        assets=[*ASSETS, *home_files.settings], jobs=jobs, resources=resources, executor=dg.in_process_executor
    )


@dg.definitions
def defs() -> dg.Definitions:
    home = Home.at()
    # The UI opens its launchpad for a job whose resource needs configuring.
    asking_for_days = resolved(replay, home, days_to_replay=DaysToReplay.configure_at_launch())
    return dg.Definitions.merge(
        _assets_and([refresh, estimate_curves], resources_for(home)),
        dg.Definitions(jobs=[asking_for_days], schedules=[nightly(home)], sensors=[files_changed(home)]),
    )
