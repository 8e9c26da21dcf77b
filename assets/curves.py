"""`curves` has a partition for each airport, configuration and weather, and one for each airfield.

Dagster fixes a run's partitions before it starts, and these are found in the data. So a refresh leaves the asset
`curves` out. Its step `curve_vertices` builds the curves that are due, and reports a materialisation of each partition.
"""

from base64 import b64encode
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import dagster as dg
import numpy as np

from aircap import steps
from aircap.assets.resources import RunResource
from aircap.assets.stages import (
    DATA_VERSION,
    Results,
    changes,
    check_result,
    check_specs,
    latest_data_versions,
    latest_materialisations,
    parents_of,
    passed_checks,
    stage_spec,
    step_of_a_run,
    table_results,
)
from aircap.capacity.curves.histogram import Histogram
from aircap.capacity.steps.curves import CURVES
from aircap.capacity.stored_curves import StoredCurve, stored_curves
from aircap.capacity.tables.curves import Curves
from aircap.names.caveats import caveats_to_text
from aircap.names.groups import airport_of
from aircap.names.methods import CORRECTED
from aircap.report.charts.sketch import sketch
from aircap.sql import statement
from aircap.store.code_version import digest
from aircap.store.stage import Run
from aircap.store.step import ChecksFailedError

GROUPS = dg.DynamicPartitionsDefinition(name=CURVES.name)
UNPARTITIONED = [table for table in CURVES.tables if table is not Curves]
ROW_COUNT = "dagster/partition_row_count"  # the UI would show the whole table's as each partition's own
MATERIALISED = "materialised curves"  # in the store, what each partition's last materialisation was made from


@dg.multi_asset(
    description=CURVES.description,
    specs=[stage_spec(CURVES, Curves).replace_attributes(partitions_def=GROUPS)],
    check_specs=check_specs(CURVES),
    backfill_policy=dg.BackfillPolicy.single_run(),
)
@step_of_a_run
def curves(context: dg.AssetExecutionContext, run: RunResource) -> Results:
    keys = context.partition_keys
    steps.require_up_to_date(steps.upstream_of(CURVES), run)
    CURVES.update(run, only=set(keys), again=True)
    for key, facts in _facts(run, keys):
        context.add_asset_metadata(facts, CURVES.name, partition_key=key)
    yield dg.MaterializeResult(data_version=dg.DataVersion(digest(CURVES.versions(run.store))))
    yield from passed_checks(CURVES)
    _remember(run, keys, _provenance(context.instance))


@dg.multi_asset(specs=[stage_spec(CURVES, table) for table in UNPARTITIONED])
@step_of_a_run
def curve_vertices(context: dg.AssetExecutionContext, run: RunResource) -> Results:
    """Estimate the curves that are due, and give each group a partition of `curves`."""
    instance = context.instance
    try:
        update = steps.update(CURVES, run)
    except ChecksFailedError as error:
        yield from _of_curves(check_result(name, rows) for name, rows in error.failures.items())
        raise
    groups, provenance = sorted(run.store.fingerprints(CURVES.name)), _provenance(instance)
    _register(instance, groups)
    due = sorted({*update.rebuilt, *_stale_partitions(instance, run, groups, provenance)})
    tags = _version_tags(instance, run)
    for key, facts in _facts(run, due):
        yield dg.AssetMaterialization(CURVES.name, partition=key, metadata=facts, tags=tags)
    yield from table_results(run, CURVES, UNPARTITIONED, changes(update))
    if due:
        yield from _of_curves(passed_checks(CURVES))
        _remember(run, due, provenance)


def _register(instance: dg.DagsterInstance, groups: Sequence[str]) -> None:
    for gone in set(instance.get_dynamic_partitions(CURVES.name)).difference(groups):
        instance.delete_dynamic_partition(CURVES.name, gone)
    instance.add_dynamic_partitions(CURVES.name, groups)


def _of_curves(results: Iterable[dg.AssetCheckResult]) -> Results:
    """A step reports on another's asset with an evaluation."""
    for result in results:
        assert result.check_name
        yield dg.AssetCheckEvaluation(dg.AssetKey(CURVES.name), result.check_name, result.passed, result.metadata)


def _provenance(instance: dg.DagsterInstance) -> object:
    """Dagster calls every partition stale once the code or any parent has changed, even for another airport."""
    return CURVES.code_version, sorted(latest_data_versions(instance, parents_of(CURVES)).items())


def _version_tags(instance: dg.DagsterInstance, run: Run) -> dict[str, str]:
    """Those that Dagster gives a partition that its own step has made, and by which it tells a stale one."""
    tags = {"dagster/code_version": CURVES.code_version, DATA_VERSION: digest(CURVES.versions(run.store))}
    for name, parent in latest_materialisations(instance, parents_of(CURVES)).items():
        tags[f"dagster/input_data_version/{name}"] = parent.data_version
        tags[f"dagster/input_event_pointer/{name}"] = str(parent.storage_id)
    return tags


def _remember(run: Run, keys: Sequence[str], provenance: object) -> None:
    with run.store.transaction(publishable=False):
        run.store.remember(MATERIALISED, dict.fromkeys(keys, _version(provenance, with_pictures=not run.tables_only)))


def _stale_partitions(instance: dg.DagsterInstance, run: Run, groups: Sequence[str], provenance: object) -> list[str]:
    """Those that the UI would show as missing or stale, or that lack their pictures."""
    recorded = run.store.fingerprints(MATERIALISED)
    good_enough = {_version(provenance, with_pictures=wanted) for wanted in (True, not run.tables_only)}
    status = instance.get_status_by_partition(dg.AssetKey(CURVES.name), groups, GROUPS) or {}
    is_there = {key for key, state in status.items() if state == dg.AssetPartitionStatus.MATERIALIZED}
    return [key for key in groups if key not in is_there or recorded.get(key) not in good_enough]


def _version(provenance: object, *, with_pictures: bool) -> str:
    return digest((provenance, with_pictures))


def _facts(run: Run, keys: Sequence[str]) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each group's figures and picture."""
    of_group = defaultdict(list)
    for airport in dict.fromkeys(map(airport_of, keys)):
        for stored in stored_curves(run.store.rows, airport):
            of_group[stored.group.id].append(stored)
    rows = [] if run.tables_only else run.store.rows(statement("capacity/curves/histograms"), keys=list(keys))
    histograms = {
        row.group_id: Histogram(*map(np.array, (row.arrivals, row.departures, row.frequencies))) for row in rows
    }
    rows_of = run.store.mapping("SELECT group_id, count(*) FROM curves GROUP BY group_id")
    for key in keys:
        if not of_group[key]:
            yield key, {"curve": "none; see corrections and groups_without_curves", ROW_COUNT: 0}
            continue
        to_plan_on = [stored for stored in of_group[key] if stored.basis] or of_group[key]
        minutes = min(stored.window_minutes for stored in to_plan_on)
        by_kind = {stored.kind: stored for stored in of_group[key] if stored.window_minutes == minutes}
        shortest = (stored for stored in to_plan_on if stored.window_minutes == minutes)
        facts = _figures(max(shortest, key=lambda stored: stored.method == CORRECTED))
        facts[ROW_COUNT] = rows_of[key]
        if not run.tables_only:
            svg = sketch({kind: stored.curve for kind, stored in by_kind.items()}, minutes, histograms.get(key))
            address = f"data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}"
            facts["picture"] = dg.MetadataValue.md(f"![capacity curves]({address})")
        yield key, facts


def _figures(stored: StoredCurve) -> dict[str, Any]:
    minutes, curve = stored.window_minutes, stored.curve
    return {
        "curve": stored.kind,
        f"most arrivals in {minutes} minutes": curve.max_arrivals,
        f"most departures in {minutes} minutes": curve.max_departures,
        f"most movements in {minutes} minutes": curve.max_total,
        **({"caveat": caveats_to_text(stored.caveats)} if stored.caveats else {}),
    }
