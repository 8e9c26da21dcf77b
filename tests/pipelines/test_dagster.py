"""Dagster runs the pipeline in the order of its lineage, and records the partitions of curves."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import dagster as dg
import pytest

from aircap.assets.home import FILES
from aircap.capacity.curves.estimation import percentile_curves
from aircap.errors import AircapError
from aircap.home.files import signature
from aircap.pipelines import jobs
from aircap.pipelines.definitions import resolved
from aircap.pipelines.instance import CODE_LOCATION, dagster_home
from aircap.plans.steps.allocations import ALLOCATIONS
from aircap.steps import STAGES
from aircap.store.step import ChecksFailedError

from dagster_runs import (
    assert_in_lineage_order,
    instance_of,
    last_refresh,
    materialise,
    materialise_partition,
    partition_facts,
)
from homes import AIRCAP, PAPER, ROOT, TestHome, count_file, toml

pytestmark = pytest.mark.xdist_group("dagster")


def rebuilt(facts):
    return {asset: told["rebuilt"] for asset, told in facts.items() if told.get("rebuilt", "none") != "none"}


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    home = TestHome(tmp_path_factory.mktemp("first"))
    for month in (1, 3, 5):
        home.write(f"inputs/{month}.csv", count_file("SFO", f"2024-0{month}-01", conditions=","))
    home.write("inputs/deep/feb.csv", count_file("LAX", "2024-02-01", conditions=","))
    home.write("scenarios/paper.toml", toml(PAPER))
    home.run()
    return home


@pytest.fixture
def built(first, tmp_path):
    return first.copy(tmp_path / "home")


def test_a_new_home_takes_one_run_in_lineage_order_which_names_what_launched_it(first):
    with instance_of(first) as instance:
        runs = instance.get_runs(ascending=True)
        assert [(run.job_name, run.tags["user"], run.is_success) for run in runs] == [("refresh", "aircap run", True)]
        assert [tag for run in runs for tag in run.tags if not re.match(r"\.?dagster/|user$", tag)] == []
        assert_in_lineage_order(instance, runs[0].run_id)
        assert instance.get_dynamic_partitions("curves") == ["LAX.ALL.ALL", "SFO.ALL.ALL"]
        for check in ("curves_are_concave", "curves_cover_their_percentile", "lower_percentiles_lie_inside"):
            record = instance.get_latest_asset_check_evaluation_record(dg.AssetCheckKey(dg.AssetKey("curves"), check))
            assert record.status.value == "SUCCEEDED"


def test_a_second_run_changes_nothing(built):
    before = signature(built.build().paths.published)
    (built.root / "inputs/1.csv").touch()
    assert "Unchanged" in built.run().stdout
    facts, partitions = last_refresh(built)
    assert (signature(built.paths.published), rebuilt(facts), partitions) == (before, {}, [])


def test_a_corrected_month_replaces_its_rows_and_rebuilds_only_what_depends_on_it(built):
    built.write("inputs/deep/feb.csv", count_file("LAX", "2024-02-01", slots=150, most=3, conditions=","))
    built.run()
    assert built.sql("SELECT count(*), max(arrivals) FROM counts WHERE airport = 'LAX'") == [(150, 3)]
    assert built.one("SELECT max(max_arrivals) FROM curves WHERE airport = 'LAX' AND window_minutes = 15") == 3
    facts, partitions = last_refresh(built)
    assert rebuilt(facts) == {
        "counts": "2024-01, 2024-02, 2024-03",  # an outage may run across a month's end
        "data_warnings": "LAX, SFO",  # each reads every airport's rows
        "observations": "LAX",
        "curve_vertices": "LAX.ALL.ALL",
        "indicators": "LAX",
    }
    assert partitions == ["LAX.ALL.ALL", "SFO.ALL.ALL"]  # Dagster would call SFO's stale, since a parent has changed


def test_partitions_come_and_go_with_their_groups_and_a_full_run_gives_each_its_picture(built):
    (built.root / "inputs/deep/feb.csv").unlink()
    built.write("airfields/new.toml", 'fleet = { M = 100 }\n[[runways]]\nname = "9"\nrole = "mixed"')
    built.aircap("run", "--prune")
    with instance_of(built) as instance:
        partitions = instance.get_dynamic_partitions("curves")
    assert sorted(partitions) == [key for (key,) in built.sql("SELECT DISTINCT group_id FROM curves ORDER BY 1")]
    assert len(partitions) == 2
    assert ["picture" in facts for facts in partition_facts(built, "SFO.ALL.ALL")] == [True, False]
    for key in partitions:
        facts = partition_facts(built, key)[0]
        to_plan_on = "group_id = ? AND window_minutes = 15 AND (is_planning OR method = 'airfield')"
        most = built.one(f"SELECT max_total FROM curves WHERE {to_plan_on}", key)
        assert (facts["most movements in 15 minutes"], "picture" in facts) == (most, True)


def test_dagsters_own_command_rebuilds_one_partition_and_publishes_nothing(built):
    before = built.build().tables()
    built.write("aircap.toml", "[curves]\nplanning_percentile = 80")
    folders = {"AIRCAP_HOME": str(built.root), "DAGSTER_HOME": str(dagster_home(built.paths))}
    command = [Path(AIRCAP).with_name("dagster"), "asset", "materialize", "-m", CODE_LOCATION, "--select", "curves"]
    subprocess.run([*command, "--partition", "LAX.ALL.ALL"], env=os.environ | folders, cwd=built.root, check=True)
    (now, earlier), [_] = partition_facts(built, "LAX.ALL.ALL"), partition_facts(built, "SFO.ALL.ALL")
    assert now["most movements in 15 minutes"] < earlier["most movements in 15 minutes"]
    with pytest.raises(AircapError, match="builds on curves, which is out of date"):
        materialise(built, "capacity_duckdb")
    assert built.tables() == before

    built.run()
    assert rebuilt(last_refresh(built)[0])["curve_vertices"] == "SFO.ALL.ALL"
    assert built.sql("SELECT DISTINCT percentile FROM curves WHERE is_planning") == [(80,)]


def test_a_partition_is_not_built_on_observations_that_are_out_of_date(built):
    built.write("inputs/1.csv", count_file(seed=1, conditions=","))
    materialise(built, "source_files", "movement_counts", "counts", "data_warnings")
    with pytest.raises(AircapError, match="builds on observations, which is out of date"):
        materialise_partition(built, "SFO.ALL.ALL")


def test_a_result_that_fails_its_check_is_never_published(built, monkeypatch):
    before = built.tables()
    built.write("inputs/1.csv", count_file(seed=1, conditions=","))

    def too_low(histogram, method, percentiles):
        return percentile_curves(histogram, method, [percentile / 2 for percentile in percentiles])

    monkeypatch.setattr("aircap.capacity.steps.curves.percentile_curves", too_low)
    for _ in range(2):
        assert "curves_cover_their_percentile" in built.run(status=1).stderr
        assert built.tables() == before
    with pytest.raises(ChecksFailedError):
        built.build()
    with instance_of(built) as instance:
        key = dg.AssetCheckKey(dg.AssetKey("curves"), "curves_cover_their_percentile")
        assert instance.get_latest_asset_check_evaluation_record(key).status.value == "FAILED"
    with pytest.raises(AircapError, match="builds on curves"):
        materialise(built, "capacity_duckdb")


def test_some_assets_run_alone_only_on_tables_that_are_up_to_date(built):
    built.write("scenarios/paper.toml", toml(PAPER | {"alpha": 0.7}))
    materialise(built, "allocations", "capacity_duckdb")
    assert built.one("SELECT cost FROM allocation_summaries") == 17

    before = built.tables()
    built.write("inputs/1.csv", count_file(seed=1, conditions=","))
    with pytest.raises(AircapError, match="builds on counts, which is out of date"):
        materialise(built, "source_files", "observations", "capacity_duckdb")
    materialise(built, "counts")
    with pytest.raises(AircapError, match="builds on data_warnings"):
        materialise(built, "capacity_duckdb")
    with pytest.raises(AircapError, match="capacity_duckdb is out of date"):
        materialise(built, "report")
    built.write("aircap.toml", "[inputs]\noutage_hours = 3")
    with pytest.raises(AircapError, match="builds on counts"):
        materialise(built, "data_warnings")
    assert built.tables() == before


def test_a_command_records_only_the_stages_that_may_have_changed(built):
    always = {*FILES, "metadata", "capacity_duckdb"}
    built.run()
    built.write("aircap.toml", "# With no file changed at all, there would be no run to look at.")
    built.run()
    assert last_refresh(built)[0].keys() == always
    built.write("scenarios/paper.toml", toml(PAPER | {"alpha": 0.7}))
    built.run()
    assert last_refresh(built)[0].keys() == always | {table.short_name() for table in ALLOCATIONS.tables}
    assert built.one("SELECT cost FROM allocation_summaries") == 17

    with instance_of(built) as instance:
        instance.report_run_failed(instance.create_run_for_job(resolved(jobs.refresh, built.paths)))
    built.run()
    assert "counts" in last_refresh(built)[0]
    shutil.rmtree(built.paths.state / "dagster")
    built.run()
    assert last_refresh(built)[0].keys() == always | {table.short_name() for stage in STAGES for table in stage.tables}


def test_a_partition_shows_its_own_rows_and_no_other_count(first):
    [facts] = partition_facts(first, "LAX.ALL.ALL")
    rows = first.one("SELECT count(*) FROM curves WHERE group_id = 'LAX.ALL.ALL'")
    assert {name: count for name, count in facts.items() if "row_count" in name} == {
        "dagster/partition_row_count": rows
    }


def test_nothing_private_is_imported_from_dagster():
    sources = [path for folder in ("assets", "pipelines") for path in (ROOT / folder).rglob("*.py")]
    assert [path.name for path in sources if re.search(r"(dagster|dg)\._", path.read_text())] == []
