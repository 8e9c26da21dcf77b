"""A refresh, run in this process for a command."""

import dagster as dg

from aircap.assets.resources import Options
from aircap.pipelines.definitions import resolved
from aircap.pipelines.event_log import connections_kept_open
from aircap.pipelines.instance import QUIET, launched_by
from aircap.pipelines.jobs import refresh
from aircap.pipelines.resources import HELD_LOCK, fail_abandoned_runs
from aircap.progress import Progress
from aircap.store.store import Store


def run_refresh(instance: dg.DagsterInstance, store: Store, options: Options, progress: Progress, command: str) -> None:
    """The command takes the lock before Dagster starts, so that it can say when it is waiting."""
    fail_abandoned_runs(instance)
    shown = dg.ResourceDefinition.hardcoded_resource(progress)
    job = resolved(refresh, store.home, locked_store=store, options=options, progress=shown)
    try:
        with connections_kept_open(instance):
            job.execute_in_process({"loggers": QUIET}, instance, tags={**HELD_LOCK, **launched_by(command)})
    except dg.DagsterResourceFunctionError as error:
        raise error.user_exception from None
