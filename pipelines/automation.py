"""Running unattended: a nightly schedule, and a sensor for new or changed files."""

import dagster as dg

from aircap.errors import AircapError
from aircap.home.files import is_being_written, signature, users_files
from aircap.home.paths import Home
from aircap.home.settings import Schedule, Settings
from aircap.pipelines.jobs import refresh
from aircap.store.code_version import digest


def nightly(home: Home) -> dg.ScheduleDefinition:
    try:
        return _schedule(Settings.load(home).schedule)
    except (AircapError, dg.DagsterInvalidDefinitionError):
        return _schedule(Schedule())  # each run reports bad settings; the UI must load to show it


def _schedule(when: Schedule) -> dg.ScheduleDefinition:
    return dg.ScheduleDefinition(
        name="nightly",
        job=refresh,
        cron_schedule=when.cron,
        execution_timezone=when.timezone,
        default_status=dg.DefaultScheduleStatus.RUNNING,
        description="Runs refresh at the time set under [schedule] in aircap.toml.",
    )


def files_changed(home: Home) -> dg.SensorDefinition:
    @dg.sensor(
        name="files_changed",
        job=refresh,
        minimum_interval_seconds=10,
        default_status=dg.DefaultSensorStatus.RUNNING,
    )
    def sensor(context: dg.SensorEvaluationContext) -> dg.RunRequest | dg.SkipReason:
        """Runs refresh once the home's files have changed and then stayed still for one tick."""
        paths = [home.settings, home.corrections, *users_files(home)]
        now = digest([(path, signature(path), is_being_written(path)) for path in paths])
        last_tick, _, last_run = (context.cursor or "").partition(" ")
        settled = now == last_tick
        context.update_cursor(f"{now} {now if settled else last_run}")
        if now == last_run:
            return dg.SkipReason("Nothing has changed.")
        return dg.RunRequest() if settled else dg.SkipReason("Files are changing; waiting for them to settle.")

    return sensor
