"""A home's Dagster records, and runs that are launched as the UI launches them."""

import dagster as dg

from aircap.pipelines import jobs
from aircap.pipelines.definitions import ASSETS, resolved
from aircap.pipelines.instance import dagster_home
from aircap.pipelines.runs import QUIET

SPINE = ["source_files", "counts", "observations", "curve_vertices", "allocations", "capacity_duckdb", "report"]


def instance_of(home):
    return dg.DagsterInstance.from_config(str(dagster_home(home.paths)))


def assert_in_lineage_order(instance, run_id):
    kinds = {dg.DagsterEventType.STEP_START, dg.DagsterEventType.STEP_SUCCESS}
    steps = [event.step_key for event in instance.all_logs(run_id, of_type=kinds)]
    assert steps[::2] == steps[1::2]  # each ends before the next starts
    assert [step for step in steps[::2] if step in SPINE] == SPINE


def last_refresh(home):
    """The metadata of each asset that it materialised, and the partitions of curves that it had materialised."""
    with instance_of(home) as instance:
        [latest] = instance.get_run_records(dg.RunsFilter(job_name="refresh"), limit=1)
        events = instance.all_logs(latest.dagster_run.run_id, dg.DagsterEventType.ASSET_MATERIALIZATION)
    made = [event.asset_materialization for event in events]
    facts = {each.asset_key.path[0]: {name: fact.value for name, fact in each.metadata.items()} for each in made}
    return facts, sorted(each.partition for each in made if each.partition)


def partition_facts(home, key):
    """The metadata of each of a partition's materialisations, the latest first."""
    with instance_of(home) as instance:
        wanted = dg.AssetRecordsFilter(dg.AssetKey("curves"), asset_partitions=[key])
        events = [record.asset_materialization for record in instance.fetch_materializations(wanted, 9).records]
    return [{name: fact.value for name, fact in event.metadata.items()} for event in events]


def launch(home, job, run_config=None, **options):
    with instance_of(home) as instance:
        try:
            return job.execute_in_process({"loggers": QUIET, **(run_config or {})}, instance, **options)
        except dg.DagsterResourceFunctionError as error:
            raise error.user_exception from None


def materialise(home, *steps):
    keys = [key for asset in ASSETS if asset.op.name in steps for key in asset.keys]
    return launch(home, resolved(jobs.refresh, home.paths), asset_selection=keys)


def materialise_partition(home, key):
    return launch(home, resolved(jobs.estimate_curves, home.paths), partition_key=key)
