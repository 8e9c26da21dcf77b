"""The input files."""

import dagster as dg
import polars as pl

from aircap.assets.bookkeeping import VERSION
from aircap.assets.metadata import Results, check_result, describing, table_of
from aircap.steps import sources
from aircap.steps.summary import refused
from aircap.store.working import Store
from aircap.tables.inputs import RejectedRows, SourceAirports, SourceFiles


class SourceOptions(dg.Config):
    prune: bool = False


@dg.asset(
    group_name="inputs",
    kinds={"duckdb"},
    metadata=describing([SourceFiles, RejectedRows, SourceAirports]),
    check_specs=[dg.AssetCheckSpec("no_files_refused", asset="source_files", description="Every file was read.")],
)
def source_files(store: dg.ResourceParam[Store], config: SourceOptions) -> Results:
    """The files in inputs/, read into validated rows. Only new and changed files are read."""
    sources.sync(store, prune=config.prune)
    files = store.frame("sources/all")
    yield dg.MaterializeResult(
        metadata={
            "dagster/row_count": files.height,
            "rows read": int(files["rows_read"].sum()),
            "rows rejected": int(files["rows_rejected"].sum()),
            "first rejected rows": table_of(store.frame("sources/rejected")),
        },
        data_version=VERSION,
        check_results=[check_result("no_files_refused", pl.DataFrame({"refused": refused(store, "files")}))],
    )
