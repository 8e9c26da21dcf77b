"""The Dagster code location, for the home that AIRCAP_HOME names. workspace.yaml points here."""

from collections.abc import Iterator

import dagster as dg

from aircap.assets.bookkeeping import UNDER_LOCK, fail_abandoned_runs
from aircap.assets.catching_up import job_of
from aircap.assets.partitioned import PARTITIONED
from aircap.assets.published import capacity_duckdb, report
from aircap.assets.replays import replays
from aircap.assets.sources import source_files
from aircap.home.paths import Home
from aircap.pipelines.automation import files_changed, nightly
from aircap.pipelines.refresh import refresh
from aircap.store.working import Store, open_store


def definitions_for(home: Home) -> dg.Definitions:
    @dg.resource(description="The home's working database, held under its lock for the length of a run.")
    def store(context: dg.InitResourceContext) -> Iterator[Store]:
        with open_store(home) as opened:
            if context.instance and context.run:
                fail_abandoned_runs(context.instance)
                context.instance.add_run_tags(context.run.run_id, UNDER_LOCK)
            yield opened

    assets = [source_files, *PARTITIONED, capacity_duckdb, report]
    return dg.Definitions(
        assets=[*assets, replays],
        jobs=[refresh, *map(job_of, assets)],
        schedules=[nightly(home)],
        sensors=[files_changed(home)],
        resources={"store": store},
        executor=dg.in_process_executor,
    )


@dg.definitions
def defs() -> dg.Definitions:
    return definitions_for(Home.at())
