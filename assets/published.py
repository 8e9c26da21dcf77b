"""The published database, and the report made from it."""

import dagster as dg
import polars as pl

from aircap.assets.catching_up import catch_up
from aircap.assets.metadata import Results, check_result
from aircap.assets.partitioned import PARTITIONED
from aircap.assets.sources import source_files
from aircap.report.site import write_report
from aircap.steps.summary import refused, summarise
from aircap.store.publishing import publish
from aircap.store.working import Store

REFUSABLE = {"corrections": "Every correction changed a curve.", "scenarios": "Every scenario has a plan."}


class PublishOptions(dg.Config):
    tables_only: bool = False


@dg.asset(
    group_name="published",
    deps=[source_files, *PARTITIONED],
    kinds={"duckdb"},
    check_specs=[
        dg.AssetCheckSpec(f"no_{kind}_refused", asset="capacity_duckdb", description=description)
        for kind, description in REFUSABLE.items()
    ],
)
def capacity_duckdb(
    context: dg.AssetExecutionContext, store: dg.ResourceParam[Store], config: PublishOptions
) -> Results:
    """capacity.duckdb, replaced whole. Any partition that is behind is built first, so its tables always agree."""
    catch_up(context.instance, store, tables_only=config.tables_only)
    publish(store)
    yield dg.MaterializeResult(
        metadata={"path": dg.MetadataValue.path(store.home.published), **summarise(store).totals},
        check_results=[
            check_result(f"no_{kind}_refused", pl.DataFrame({"refused": refused(store, kind)})) for kind in REFUSABLE
        ],
    )


@dg.asset(group_name="published", deps=[capacity_duckdb], kinds={"html"})
def report(store: dg.ResourceParam[Store]) -> dg.MaterializeResult[None]:
    """report/index.html, with a page for each airport and scenario. It works offline."""
    pages = write_report(store)
    return dg.MaterializeResult(metadata={"path": dg.MetadataValue.path(pages[0]), "pages": len(pages)})
