"""The user's files, read into rows."""

import dagster as dg
import polars as pl

from aircap import steps
from aircap.assets.resources import RunResource
from aircap.assets.stages import (
    Results,
    check_result,
    first_rows,
    listing,
    stage_spec,
    step_of_a_run,
    table_results,
)
from aircap.report.summary import refused
from aircap.traffic.steps.source_files import SOURCE_FILES


@dg.multi_asset(
    description=SOURCE_FILES.description,
    specs=[stage_spec(SOURCE_FILES, table) for table in SOURCE_FILES.tables],
    check_specs=[dg.AssetCheckSpec("no_files_refused", asset="source_files", description="Every file was read.")],
)
@step_of_a_run
def source_files(run: RunResource) -> Results:
    facts: dict[str, object] = {"read": listing(steps.update(SOURCE_FILES, run).rebuilt)}
    rejected = run.store.frame("SELECT file, line, reason FROM rejected_rows ORDER BY file, line LIMIT 20")
    if rejected.height:
        facts["first rejected rows"] = first_rows(rejected)
    yield from table_results(run, SOURCE_FILES, SOURCE_FILES.tables, facts)
    yield check_result("no_files_refused", pl.DataFrame({"refused": refused(run.store, "files")}))
