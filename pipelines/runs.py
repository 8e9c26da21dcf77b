"""Run a job in this process, and tell the runs that are alive from those whose process has died.

A run holds a lock on a file of its own. The lock is the operating system's, so it ends with its holder.
"""

import atexit
import time
from collections.abc import Sequence
from pathlib import Path
from uuid import uuid4

import dagster as dg
from filelock import FileLock, Timeout

from aircap.home.paths import Home
from aircap.pipelines.jobs import estimate_curves, refresh, replay

QUIET = {"console": {"config": {"log_level": "CRITICAL"}}}  # a run's loggers, where the event log has it all
LONGEST_START_SECONDS = 600  # from a run's launch to its taking its lock

_STATUS = dg.DagsterRunStatus
_UNDER_WAY = [_STATUS.NOT_STARTED, _STATUS.STARTING, _STATUS.STARTED, _STATUS.CANCELING]


def execute(
    job: dg.JobDefinition,
    instance: dg.DagsterInstance,
    home: Home,
    launched_by: str,
    assets: Sequence[dg.AssetKey] | None = None,
) -> None:
    """The UI shows the tag `user` where it would name a schedule or a sensor."""
    run_id = str(uuid4())
    try:
        with _lock(home, run_id):
            job.execute_in_process(
                {"loggers": QUIET}, instance, tags={"user": launched_by}, run_id=run_id, asset_selection=assets
            )
    except dg.DagsterResourceFunctionError as error:
        raise error.user_exception from None
    except (KeyboardInterrupt, dg.DagsterExecutionInterruptedError):
        # Dagster takes it for a failure unless the run was terminated from the UI.
        if (run := instance.get_run_by_id(run_id)) and run.status not in (_STATUS.CANCELED, _STATUS.SUCCESS):
            instance.report_run_canceled(run, "It was stopped, by Ctrl-C.")
        raise


def keep_alive(home: Home, run_id: str) -> None:
    """For a run that has a process of its own, in which Dagster records the run's end after its resources are gone."""
    lock = _lock(home, run_id)
    lock.acquire()
    atexit.register(lock.release)


def _lock(home: Home, run_id: str) -> FileLock:
    path = _lock_of(home, run_id)
    path.parent.mkdir(parents=True, exist_ok=True)
    return FileLock(path, is_singleton=True)  # Dagster's command line sets up a run's resources twice


def fail_abandoned_runs(instance: dg.DagsterInstance, home: Home) -> None:
    """Otherwise a run that was killed, at work or while it waited, would be shown as started for ever."""
    locks = set(_lock_of(home, "any").parent.glob("*"))
    for record in instance.get_run_records(dg.RunsFilter(statuses=_UNDER_WAY)):
        run, path = record.dagster_run, _lock_of(home, record.dagster_run.run_id)
        if path in locks:
            is_dead = _is_free(path)
            locks.remove(path)
        else:
            is_ours = run.job_name in (refresh.name, replay.name, estimate_curves.name)
            is_dead = is_ours and time.time() - record.update_timestamp.timestamp() > LONGEST_START_SECONDS
        if is_dead:
            _record_its_end(instance, run.run_id)
    for path in filter(_is_free, locks):
        path.unlink(missing_ok=True)


def _record_its_end(instance: dg.DagsterInstance, run_id: str) -> None:
    """Unless it did so itself, since it was listed as under way."""
    run = instance.get_run_by_id(run_id)
    if run and run.status == _STATUS.CANCELING:
        instance.report_run_canceled(run)
    elif run and not run.is_finished:
        instance.report_run_failed(run, "The process ended before the run did. The next run redoes its work.")


def _is_free(path: Path) -> bool:
    try:
        with FileLock(path, timeout=0):
            return True
    except Timeout:
        return False


def _lock_of(home: Home, run_id: str) -> Path:
    return home.state / "runs" / run_id
