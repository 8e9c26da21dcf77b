"""Stages as Dagster assets: their specs, with the parents that the stage declares, and the results that they report."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import wraps
from typing import Any, NamedTuple, TypeAlias

import dagster as dg
import polars as pl

from aircap import steps
from aircap.assets.cancelling import stop_if_cancelled
from aircap.assets.resources import RunResource
from aircap.store.recovery import faults_explained
from aircap.store.stage import Run, Stage, Update
from aircap.store.step import ChecksFailedError
from aircap.store.table import Table

Results: TypeAlias = Iterator[Any]  # MaterializeResult and AssetCheckResult; Dagster refuses them by name

ROWS_SHOWN = 20
DATA_VERSION = "dagster/data_version"  # the tag of a materialisation that holds it


def stage_asset(stage: Stage) -> dg.AssetsDefinition:
    """One Dagster step, with an asset for each of the stage's tables."""

    @dg.multi_asset(
        name=stage.name,
        description=stage.description,
        specs=[stage_spec(stage, table) for table in stage.tables],
        check_specs=check_specs(stage),
    )
    @step_of_a_run
    def asset(run: RunResource) -> Results:
        update = steps.update(stage, run)
        yield from table_results(run, stage, stage.tables, changes(update))
        yield from passed_checks(stage)

    return asset


def setting_key(key: str) -> str:
    """The asset of a key of aircap.toml, such as `settings_curves_percentiles`."""
    return f"settings_{key.replace('.', '_')}"


def parents_of(stage: Stage) -> list[str]:
    return [*(table.short_name() for table in stage.parents), *stage.files, *map(setting_key, stage.settings)]


def stage_spec(stage: Stage, table: type[Table]) -> dg.AssetSpec:
    return table_spec(table, stage.subject, parents_of(stage), stage.code_version)


def table_spec(table: type[Table], group: str, parents: Iterable[str], code_version: str) -> dg.AssetSpec:
    columns = [
        dg.TableColumn(column.name, column.sql_type, column.comment, dg.TableColumnConstraints(column.nullable))
        for column in table.table_columns()
    ]
    description = table.table_description()
    return dg.AssetSpec(
        table.short_name(),
        deps=parents,
        code_version=code_version,
        group_name=group,
        description=description if table.is_published() else f"{description} It is not published.",
        kinds={"duckdb"},
        metadata={"dagster/table_name": table.table_name(), "dagster/column_schema": dg.TableSchema(columns)},
    )


def check_specs(stage: Stage) -> list[dg.AssetCheckSpec]:
    return [dg.AssetCheckSpec(check.name, asset=stage.name, description=check.description) for check in stage.checks]


def step_of_a_run(asset_body: Callable[..., Results]) -> Callable[..., Results]:
    """What every step does. It does not begin in a run that has been cancelled.

    A fault of the disk or the database fails it with its remedy. So does a failed check, with its rows.
    """

    @wraps(asset_body)
    def body(*context: Any, **resources: Any) -> Results:
        step = dg.AssetExecutionContext.get()
        stop_if_cancelled(step.instance, step.run.run_id)
        try:
            with faults_explained(resources["run"].store.home):
                yield from asset_body(*context, **resources)
        except ChecksFailedError as error:
            if error.stage in {key.to_user_string() for key in step.selected_asset_keys}:
                yield from (check_result(name, rows) for name, rows in error.failures.items())
            raise

    return body


def table_results(run: Run, stage: Stage, tables: Sequence[type[Table]], facts: Mapping[str, Any]) -> Results:
    """Each table's row count, with the facts beside the first. Its data version changes only when its rows do."""
    versions = stage.versions(run.store)
    for table in tables:
        yield dg.MaterializeResult(
            asset_key=table.short_name(),
            metadata={"dagster/row_count": run.store.row_count(table), **(facts if table is tables[0] else {})},
            data_version=dg.DataVersion(versions[table.table_name()]),
        )


def changes(update: Update) -> dict[str, str]:
    return {"rebuilt": listing(update.rebuilt), "removed": listing(update.removed)}


def passed_checks(stage: Stage) -> Results:
    """A part that fails one is never stored."""
    return (dg.AssetCheckResult(check_name=check.name, passed=True) for check in stage.checks)


class Materialisation(NamedTuple):
    data_version: str
    storage_id: int


def latest_materialisations(instance: dg.DagsterInstance, keys: Iterable[str]) -> dict[str, Materialisation]:
    """Of those assets that have one, as Dagster knows them."""
    latest = {}
    for asset in instance.get_asset_records([dg.AssetKey(key) for key in keys]):
        if (event := asset.asset_entry.last_materialization_record) and (made := event.asset_materialization):
            version = (made.tags or {}).get(DATA_VERSION, "")
            latest[made.asset_key.to_user_string()] = Materialisation(version, event.storage_id)
    return latest


def latest_data_versions(instance: dg.DagsterInstance, keys: Iterable[str]) -> dict[str, str]:
    return {name: latest.data_version for name, latest in latest_materialisations(instance, keys).items()}


def check_result(name: str, failing: pl.DataFrame) -> dg.AssetCheckResult:
    if failing.is_empty():
        return dg.AssetCheckResult(check_name=name, passed=True)
    metadata: dict[str, Any] = {"failing rows": failing.height, "the first of them": first_rows(failing)}
    return dg.AssetCheckResult(check_name=name, passed=False, metadata=metadata)


def first_rows(rows: pl.DataFrame) -> dg.TableMetadataValue:
    """A table, not Markdown, so that users' text stays text."""
    shown = rows.head(ROWS_SHOWN).select(pl.all().cast(pl.String))
    schema = dg.TableSchema([dg.TableColumn(name) for name in shown.columns])
    return dg.MetadataValue.table([dg.TableRecord(row) for row in shown.to_dicts()], schema)


def listing(names: Sequence[str]) -> str:
    if len(names) > ROWS_SHOWN:
        return f"{', '.join(names[:ROWS_SHOWN])} and {len(names) - ROWS_SHOWN} more"
    return ", ".join(names) or "none"
