"""What a run's assets are given. The resource `run` takes the home's lock, and holds it until the run ends."""

import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import dagster as dg

from aircap.assets.cancelling import stop_if_cancelled
from aircap.assets.home import report_changed_settings
from aircap.assets.resources import DaysToReplay, Options
from aircap.errors import AircapError
from aircap.home.paths import Home
from aircap.home.settings import Settings
from aircap.pipelines.runs import fail_abandoned_runs, keep_alive
from aircap.progress import Progress
from aircap.store.stage import Run
from aircap.store.store import Store
from aircap.store.working import open_store
from aircap.tables import SCHEMA

SECONDS_BETWEEN_LINES = 10  # of the log, about one piece of work


def resources_for(home: Home) -> dict[str, Any]:
    @dg.resource(
        required_resource_keys={"options", "days_to_replay"},
        description="The home's working database and settings, under its lock. A second run waits for it.",
    )
    def run(context: dg.InitResourceContext) -> Iterator[Run]:
        assert context.instance
        assert context.run
        assert context.log
        keep_alive(home, context.run.run_id)
        _refuse_unclear_days(context.instance, context.run, context.resources.days_to_replay)
        progress = _in_the_log(context.log.info, partial(stop_if_cancelled, context.instance, context.run.run_id))
        with open_store(home, SCHEMA, progress) as store:
            yield begin(context.instance, store, context.resources.options, progress)

    return {
        "run": run,
        "options": Options.configure_at_launch(),
        "days_to_replay": dg.ResourceDefinition.none_resource("None, except in the job `replay`."),
    }


def begin(instance: dg.DagsterInstance, store: Store, options: Options, progress: Progress) -> Run:
    """Call it once the lock is held, so that the settings are those of this run's turn."""
    fail_abandoned_runs(instance, store.home)
    settings = Settings.load(store.home)
    report_changed_settings(instance, settings)
    return Run(
        store,
        settings,
        progress,
        prune=options.prune,
        tables_only=options.tables_only,
        fetch_forecasts=options.fetch_forecasts,
    )


def _refuse_unclear_days(instance: dg.DagsterInstance, run: dg.DagsterRun, days: DaysToReplay | None) -> None:
    """Before any work, and in one line: an exception would be shown with its stack."""
    try:
        if days:
            days.request()
    except AircapError as error:
        instance.report_run_failed(run, f"Nothing was run: {error}.")
        raise dg.DagsterExecutionInterruptedError from None


def _in_the_log(log: Callable[[str], None], stop_if_told: Callable[[], None]) -> Progress:
    """A line as each piece of work starts, and more while it lasts."""
    last_logged: dict[str, float] = {}

    def progress(what: str, done: int, total: int) -> None:
        is_due = what not in last_logged or time.monotonic() - last_logged[what] >= SECONDS_BETWEEN_LINES
        if done < total and is_due:
            stop_if_told()
            last_logged[what] = time.monotonic()
            log(f"{what} ({done + 1} of {total})" if total > 1 else what)

    return progress


def given(run: Run) -> dg.ResourceDefinition:
    """For a job that runs in this process, which holds the lock already."""
    return dg.ResourceDefinition.hardcoded_resource(run)
