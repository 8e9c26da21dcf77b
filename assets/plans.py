"""Plans for past days, which are made only when someone asks."""

import dagster as dg

from aircap import steps
from aircap.assets.resources import DaysToReplay, RunResource
from aircap.assets.stages import Results, stage_spec, step_of_a_run, table_results, table_spec
from aircap.plans.replays.tasks import tasks_for
from aircap.plans.steps.replays import REPLAYS, replay_days
from aircap.plans.tables.replays import Replays, ReplayTotals, SkippedReplays


@dg.multi_asset(
    description=REPLAYS.description,
    specs=[
        stage_spec(REPLAYS, Replays),
        stage_spec(REPLAYS, SkippedReplays),
        table_spec(ReplayTotals, REPLAYS.subject, [Replays.short_name()], REPLAYS.code_version),
    ],
)
@step_of_a_run
def replays(run: RunResource, days_to_replay: dg.ResourceParam[DaysToReplay | None]) -> Results:
    if days_to_replay:
        steps.require_up_to_date(steps.upstream_of(REPLAYS), run)
        replay_days(run, tasks_for(run.store, run.settings, days_to_replay.request()))
    steps.update(REPLAYS, run)
    yield from table_results(run, REPLAYS, REPLAYS.tables, {})
