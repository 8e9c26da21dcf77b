"""What a run's assets are given. The first resource takes the home's lock, and the run holds it to its end."""

from collections.abc import Iterator, Sequence
from typing import Any

import dagster as dg

from aircap.assets.resources import Options
from aircap.home.paths import Home
from aircap.home.settings import Settings
from aircap.pipelines.event_log import connections_kept_open
from aircap.pipelines.lineage import lineage_enforced
from aircap.progress import no_progress
from aircap.store.recovery import faults_explained
from aircap.store.store import Store
from aircap.store.working import open_store

HELD_LOCK = {"aircap/held_lock": "true"}


def resources_for(home: Home, assets: Sequence[dg.AssetsDefinition]) -> dict[str, Any]:
    @dg.resource(description="The home's working database, under its lock. A second run waits for it.")
    def locked_store(context: dg.InitResourceContext) -> Iterator[Store]:
        assert context.instance
        assert context.run
        with open_store(home) as opened, connections_kept_open(context.instance):
            fail_abandoned_runs(context.instance)
            context.instance.add_run_tags(context.run.run_id, HELD_LOCK)
            yield opened

    @dg.resource(required_resource_keys={"locked_store"}, description="aircap.toml, read once the lock is held.")
    def settings() -> Settings:
        return Settings.load(home)

    @dg.resource(
        required_resource_keys={"locked_store", "settings"},
        description="The working database, for a run that leaves out no asset which it needs and is out of date.",
    )
    def store(context: dg.InitResourceContext) -> Iterator[Store]:
        assert context.instance
        assert context.run
        opened = context.resources.locked_store
        with (
            faults_explained(home),
            lineage_enforced(opened, context.resources.settings, context.instance, context.run, assets),
        ):
            yield opened

    return {
        "locked_store": locked_store,
        "settings": settings,
        "store": store,
        "options": Options.configure_at_launch(),
        "days_to_replay": dg.ResourceDefinition.none_resource("None, except in the job `replay`."),
        "progress": dg.ResourceDefinition.hardcoded_resource(no_progress, "Only the command line shows progress."),
    }


def fail_abandoned_runs(instance: dg.DagsterInstance) -> None:
    """Call on taking the home's lock: a run that held it and is still "started" was killed."""
    unfinished = [dg.DagsterRunStatus.NOT_STARTED, dg.DagsterRunStatus.STARTING, dg.DagsterRunStatus.STARTED]
    for record in instance.get_run_records(dg.RunsFilter(statuses=unfinished, tags=HELD_LOCK)):
        instance.report_run_failed(
            record.dagster_run, "The process ended before the run did. The next run redoes its work."
        )
