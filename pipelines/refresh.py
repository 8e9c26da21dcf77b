"""The job that the command line, the schedule and the sensor all run."""

import dagster as dg

from aircap.assets.catching_up import catch_up, materialise
from aircap.assets.published import capacity_duckdb, report
from aircap.assets.sources import source_files
from aircap.report.site import report_is_current
from aircap.steps import sources
from aircap.steps.summary import summarise
from aircap.store import publishing
from aircap.store.recovery import faults_explained
from aircap.store.working import Store

MESSAGES_LOGGED = 30


class RefreshOptions(dg.Config):
    prune: bool = False
    tables_only: bool = False


@dg.op
def materialise_what_changed(
    context: dg.OpExecutionContext, store: dg.ResourceParam[Store], config: RefreshOptions
) -> None:
    instance = context.instance

    def never_shown(asset: dg.AssetsDefinition) -> bool:
        return instance.get_latest_materialization_event(asset.key) is None

    with faults_explained(store.home):
        publishing.refuse_newer_published(store)
        if sources.changes(store, prune=config.prune) or sources.renamed_airports(store) or never_shown(source_files):
            materialise(instance, store, source_files, {"prune": config.prune})
        catch_up(instance, store, tables_only=config.tables_only)
        if not publishing.is_current(store) or never_shown(capacity_duckdb):
            materialise(instance, store, capacity_duckdb, {"tables_only": config.tables_only})
        if not config.tables_only and (not report_is_current(store) or never_shown(report)):
            materialise(instance, store, report, {})
        summary = summarise(store, store.settings.inputs.overdue_days)
    for message in (*summary.refusals, *summary.warnings)[:MESSAGES_LOGGED]:
        context.log.warning(message)


@dg.job(executor_def=dg.in_process_executor)
def refresh() -> None:
    """Read new and changed files, materialise every partition that depends on them, publish, and write the report."""
    materialise_what_changed()
