"""The published database."""

import dagster as dg
import polars as pl

from aircap.assets.catching_up import catch_up
from aircap.assets.metadata import Results, check_result
from aircap.assets.partitioned import PARTITIONED
from aircap.assets.sources import source_files
from aircap.steps.summary import refused_scenarios, summarise
from aircap.store.publishing import publish
from aircap.store.working import Store


@dg.asset(
    group_name="published",
    deps=[source_files, *PARTITIONED],
    kinds={"duckdb"},
    check_specs=[
        dg.AssetCheckSpec("no_scenario_refused", asset="capacity_duckdb", description="Every scenario has a plan.")
    ],
)
def capacity_duckdb(context: dg.AssetExecutionContext, store: dg.ResourceParam[Store]) -> Results:
    """capacity.duckdb, replaced whole. Any partition that is behind is built first, so its tables always agree."""
    catch_up(context.instance, store, pictures=True)
    publish(store)
    summary = summarise(store)
    for message in (*summary.refusals, *summary.warnings[:20]):
        context.log.warning(message)
    yield dg.MaterializeResult(
        metadata={"path": dg.MetadataValue.path(store.home.published), **summary.totals},
        check_results=[check_result("no_scenario_refused", pl.DataFrame({"refused": refused_scenarios(store)}))],
    )
