"""The Dagster code location, for the home that AIRCAP_HOME names. workspace.yaml points here."""

from collections.abc import Iterator

import dagster as dg

from aircap.assets.partitioned import STEPS
from aircap.assets.published import capacity_duckdb
from aircap.assets.sources import source_files
from aircap.home import Home
from aircap.pipelines.automation import files_changed, nightly
from aircap.pipelines.refresh import refresh
from aircap.store.working import Store, open_store


def definitions_for(home: Home) -> dg.Definitions:
    @dg.resource(description="The home's working database, held under its lock for the length of a run.")
    def store() -> Iterator[Store]:
        with open_store(home) as opened:
            yield opened

    return dg.Definitions(
        assets=[source_files, *(asset for asset, _ in STEPS), capacity_duckdb],
        jobs=[refresh],
        schedules=[nightly(home)],
        sensors=[files_changed(home)],
        resources={"store": store},
        executor=dg.in_process_executor,
    )


@dg.definitions
def defs() -> dg.Definitions:
    return definitions_for(Home.at())
