"""Running unattended: a nightly schedule, and a sensor for changed files and for plans that time has overtaken."""

from contextlib import suppress
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from typing import Any

import dagster as dg
from pydantic import BaseModel, ValidationError

from aircap.errors import AircapError
from aircap.home.files import is_being_written, signature, users_files
from aircap.home.paths import Home
from aircap.home.settings import NightlyRun, Settings
from aircap.pipelines.jobs import refresh
from aircap.pipelines.runs import fail_abandoned_runs
from aircap.sql import statement
from aircap.store.code_version import digest
from aircap.store.published import open_published

# After each refresh that fails or dies. The last is repeated. Another change to the files starts them afresh.
RETRY_PAUSES = tuple(timedelta(minutes=minutes) for minutes in (0, 2, 15, 60, 360))


def nightly(home: Home) -> dg.ScheduleDefinition:
    try:
        return _schedule(home, Settings.load(home).schedule)
    except (AircapError, dg.DagsterInvalidDefinitionError):
        return _schedule(home, NightlyRun())  # each run reports bad settings; the UI must load to show it


def _schedule(home: Home, when: NightlyRun) -> dg.ScheduleDefinition:
    def options(context: dg.ScheduleEvaluationContext) -> dict[str, Any]:
        """As the settings are at the tick."""
        with suppress(AircapError):
            if Settings.load(home).schedule.fetch_forecasts:
                return {"resources": {"options": {"config": {"fetch_forecasts": True}}}}
        return {}

    return dg.ScheduleDefinition(
        name="nightly",
        job=refresh,
        run_config_fn=options,
        cron_schedule=when.cron,
        execution_timezone=when.timezone,
        default_status=dg.DefaultScheduleStatus.RUNNING,
        description="Runs refresh at the time set under [schedule] in aircap.toml.",
    )


class _Cursor(BaseModel):
    """The sensor's cursor: the files as it last saw them, and what has become of that."""

    files: str = ""  # a digest
    seen: datetime = datetime.min.replace(tzinfo=UTC)
    requests: int = 0
    last_request: datetime = seen
    is_published: bool = False


def files_changed(home: Home) -> dg.SensorDefinition:
    @dg.sensor(
        name="files_changed",
        job=refresh,
        minimum_interval_seconds=10,
        default_status=dg.DefaultSensorStatus.RUNNING,
    )
    def sensor(context: dg.SensorEvaluationContext) -> dg.RunRequest | dg.SkipReason:
        """Runs refresh once the home's files have changed and then stayed still for one tick, until one succeeds
        or is cancelled.

        It does the same when a plan's `current_until` passes, as that of one for "tomorrow" does at midnight.
        """
        fail_abandoned_runs(context.instance, home)
        paths, now = [home.settings, home.corrections, *users_files(home)], datetime.now(UTC)
        files = digest([(path, signature(path), is_being_written(path)) for path in paths])
        change = _Cursor()
        with suppress(ValidationError):  # anyone can edit the cursor in the UI
            change = _Cursor.model_validate_json(context.cursor or "{}")
        if files != change.files:
            change, reason = _Cursor(files=files, seen=now), "Files are changing; waiting for them to settle."
        elif (due := _current_until(home, signature(home.published))) and change.seen < due <= now:
            change, reason = _Cursor(files=files, seen=now), "A plan has gone out of date."
        elif not (reason := _reason_to_wait(context.instance, change, now)):
            change.requests, change.last_request = change.requests + 1, now
        context.update_cursor(change.model_dump_json())
        return dg.SkipReason(reason) if reason else dg.RunRequest()

    return sensor


@lru_cache(maxsize=1)
def _current_until(home: Home, version: str) -> datetime | None:
    """Of the published plan that goes out of date first. Each `version` of the file is opened once."""
    with suppress(AircapError), open_published(home) as database:
        return database.column(statement("plans/allocations/current_until"))[0]  # type: ignore[no-any-return]
    return None


def _reason_to_wait(instance: dg.DagsterInstance, change: _Cursor, now: datetime) -> str:
    """Empty if a refresh is due."""
    if not change.is_published:
        since = instance.get_run_records(dg.RunsFilter(job_name=refresh.name, created_after=change.seen))
        runs = [record.dagster_run for record in since if _does_all_that_is_due(record.dagster_run)]
        change.is_published = any(run.is_success for run in runs)
    if change.is_published:
        return "Nothing has changed."
    if not all(run.is_finished for run in runs):
        return "A refresh of the latest change is under way."
    if any(run.status == dg.DagsterRunStatus.CANCELED for run in runs):
        return "A refresh of the latest change was cancelled; waiting for the next change."
    if change.requests:
        pause = RETRY_PAUSES[min(change.requests, len(RETRY_PAUSES)) - 1] if runs else RETRY_PAUSES[1]
        if now < (next_try := change.last_request + pause):
            return f"The latest change is not published yet; see Runs. The next try is at {next_try:%F %R} UTC."
    return ""


def _does_all_that_is_due(run: dg.DagsterRun) -> bool:
    """A command selects that. What someone selects or executes again in the UI may be less."""
    is_of_a_command = run.tags.get("user", "").startswith("aircap ") and not run.parent_run_id
    return is_of_a_command or not (run.asset_selection or (run.step_keys_to_execute and run.parent_run_id))
