"""What analysts read: the published database, and the report made from it."""

from functools import partial

import dagster as dg
import polars as pl

from aircap import steps
from aircap.assets.cancelling import stop_if_cancelled
from aircap.assets.resources import RunResource
from aircap.assets.stages import Results, check_result, listing, step_of_a_run, table_spec
from aircap.home.files import signature
from aircap.report.summary import summarise
from aircap.store.code_version import LAST_WITH_TABLES, code_version, digest
from aircap.store.records import Metadata
from aircap.tables import PUBLISHED

MESSAGES_LOGGED = 30


@dg.multi_asset(
    specs=[
        table_spec(Metadata, "published", ["aircap_toml"], code_version("store")),
        dg.AssetSpec(
            "capacity_duckdb",
            deps=[table.short_name() for table in PUBLISHED],
            code_version=code_version(LAST_WITH_TABLES),
            group_name="published",
            description="The file that SQL clients open. It is replaced whole, so its tables always agree.",
            kinds={"duckdb"},
        ),
    ],
    check_specs=[
        dg.AssetCheckSpec("no_corrections_refused", asset="capacity_duckdb", description="Each changed a curve."),
        dg.AssetCheckSpec("no_airfields_refused", asset="capacity_duckdb", description="Each has a curve."),
        dg.AssetCheckSpec("no_scenarios_refused", asset="capacity_duckdb", description="Each has a plan."),
    ],
)
@step_of_a_run
def capacity_duckdb(context: dg.AssetExecutionContext, run: RunResource) -> Results:
    """Copy the tables to capacity.duckdb, if any has changed, and say what needs the operator's attention."""
    steps.publish(run, last_check=partial(stop_if_cancelled, context.instance, context.run.run_id))
    store = run.store
    summary = summarise(store, run.settings.inputs.overdue_days)
    for message in (*summary.refusals, *summary.warnings)[:MESSAGES_LOGGED]:
        context.log.warning(message)
    yield dg.MaterializeResult(
        asset_key=Metadata.short_name(),
        metadata={"dagster/row_count": store.row_count(Metadata)},
        data_version=dg.DataVersion(digest(store.rows("FROM metadata"))),
    )
    yield dg.MaterializeResult(
        asset_key="capacity_duckdb",
        metadata={"path": dg.MetadataValue.path(store.home.published), **summary.totals},
        data_version=dg.DataVersion(digest(signature(store.home.published))),
    )
    yield check_result("no_corrections_refused", pl.DataFrame({"refused": summary.refused_corrections}))
    yield check_result("no_airfields_refused", pl.DataFrame({"refused": summary.refused_airfields}))
    yield check_result("no_scenarios_refused", pl.DataFrame({"refused": summary.refused_scenarios}))


@dg.asset(
    group_name="published",
    deps=["capacity_duckdb"],
    code_version=code_version("report"),
    kinds={"html"},
    output_required=False,
)
@step_of_a_run
def report(run: RunResource) -> Results:
    """report/index.html, with a page for each airport, airfield and scenario. It works offline."""
    if not run.tables_only:
        written = steps.write_pages(run)
        path = dg.MetadataValue.path(run.store.home.report / "index.html")
        yield dg.MaterializeResult(metadata={"path": path, "written": listing(written)})
