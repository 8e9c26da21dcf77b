"""What Dagster is told of each asset is true: its parents, its settings and the code that it rests on."""

import re
import shutil
import subprocess
import sys
from dataclasses import replace

import dagster as dg
import pytest

from aircap import steps
from aircap.home.settings import Settings
from aircap.pipelines.definitions import ASSETS
from aircap.plans.replays.tasks import Request, tasks_for
from aircap.plans.steps.replays import REPLAYS, replay_days
from aircap.store.code_version import SUBJECTS
from aircap.store.stage import Run
from aircap.store.working import open_store
from aircap.tables import PUBLISHED, SCHEMA, TABLES

from homes import ROOT

PARENTS = {
    spec.key.to_user_string(): {parent.asset_key.to_user_string() for parent in spec.deps}
    for asset in ASSETS
    for spec in asset.specs
}
MADE_BY_STAGES = {table.short_name() for stage in steps.STAGES for table in stage.tables}


def tables_read(store):
    """By the queries in DuckDB's own log. A scope's views are made for all that is declared, so they do not count."""
    queries = store.column("SELECT message FROM duckdb_logs WHERE type = 'QueryLog'")
    text = "\n".join(query for query in queries if not re.match(r"\s*CREATE (VIEW|SCHEMA) scope", query))
    return MADE_BY_STAGES.intersection(re.findall(r"\b(?:FROM|JOIN)\s+(?:working\.)?(\w+)", text))


@pytest.mark.xdist_group("lineage")
def test_each_assets_parents_are_the_tables_that_its_stage_reads(demo, tmp_path):
    home, read, declared = demo.copy(tmp_path / "home"), {}, {}
    home.write("scenarios/what-if.toml", 'airfield = "simulated-third-runway"\narrivals = [9]\ndepartures = [9]')
    home.write("scenarios/due.toml", 'airport = "DEMO"\nis_schedule = true\narrivals = [9]\ndepartures = [9]')
    home.write("scenarios/usual.toml", 'airport = "DEMO"\ndemand = "usual"\nstart = 2025-04-01\nslots = 1')
    flight = '{ flight = "AB1", direction = "arrival", time = "08:00" }'
    home.write("scenarios/declared.toml", f'airport = "DEMO"\nlimits = "declared"\nflights = [{flight}]')
    home.write("corrections.toml", '[[correction]]\nairport = "DEMO"\nscale = 0.9\nauthor = "Tower"\nreason = "Works"')
    home.write(
        "inputs/kef.csv", ["airport,direction,scheduled,actual", "KEF,arrival,2025-01-01 10:00,2025-01-01 10:07"]
    )
    steady = (f"SFO,2025-01-0{day} {hour:02}:00,20,20" for day in (1, 2) for hour in range(24))  # so it has a busy day
    home.write("inputs/sfo.csv", ["airport,time,arrivals,departures", *steady])
    with open_store(home.paths, SCHEMA) as store:
        run = Run(store, Settings.load(home.paths))
        store.execute("DELETE FROM working.builds; CALL enable_logging('QueryLog')")  # so that every part is built
        for stage in steps.STAGES:
            store.execute("CALL truncate_duckdb_logs()")
            if stage is REPLAYS:
                replay_days(run, tasks_for(store, run.settings, Request(["DEMO"], *["2025-03-03"] * 2, [1], False)))
            replace(stage, checks=()).update(run)
            its_own = {table.short_name() for table in stage.tables}
            read[stage.name] = tables_read(store) - its_own
            declared[stage.name] = set().union(*map(PARENTS.get, its_own)) & MADE_BY_STAGES - its_own
    assert {name: parents ^ read[name] for name, parents in declared.items() if parents != read[name]} == {}


def test_no_table_hangs_from_another_that_is_made_beside_it():
    assert PARENTS["scenario_files"] == PARENTS["allocations"]
    assert "corrections_toml" in PARENTS["corrections"]
    assert "curve_vertices" not in PARENTS["corrections"]
    assert "settings_inputs_outage_hours" in PARENTS["counts"]


def test_every_table_is_an_asset_with_a_code_version_and_the_published_ones_are_parents_of_the_database():
    assert PARENTS["capacity_duckdb"] == {table.short_name() for table in PUBLISHED}
    assert {table.short_name() for table in TABLES} - PARENTS.keys() == {"builds", "row_digests", "file_states"}
    assert all(spec.code_version for asset in ASSETS for spec in asset.specs)
    assert isinstance(next(a for a in ASSETS if a.op.name == "curves").partitions_def, dg.DynamicPartitionsDefinition)


@pytest.mark.parametrize(
    ("edited", "first_to_change"),
    [
        ("aircap/report/templates/style.css", "report"),
        ("assets/plans.py", "plans"),
        ("sql/capacity/curves.sql", "capacity"),
        ("aircap/errors.py", "names"),
        ("pipelines/automation.py", None),
    ],
)
def test_an_edit_changes_the_code_version_of_its_subject_and_of_those_after_it(copy_of_code, edited, first_to_change):
    folder, before = copy_of_code
    path = folder / (edited if edited.startswith("aircap/") else f"aircap/{edited}")
    text = path.read_text()
    path.write_text(text + "\n")
    after = code_versions(folder)
    path.write_text(text)
    changed = [subject for subject, old, new in zip(SUBJECTS, before, after, strict=True) if old != new]
    assert changed == (list(SUBJECTS[SUBJECTS.index(first_to_change) :]) if first_to_change else [])


@pytest.fixture(scope="module")
def copy_of_code(tmp_path_factory):
    """Nested, as in the wheel."""
    folder = tmp_path_factory.mktemp("code")
    shutil.copytree(ROOT / "aircap", folder / "aircap")
    for name in ("assets", "pipelines", "sql"):
        shutil.copytree(ROOT / name, folder / "aircap" / name)
    return folder, code_versions(folder)


def code_versions(folder):
    script = "from aircap.store.code_version import *; print(*map(code_version, SUBJECTS))"
    return subprocess.check_output([sys.executable, "-c", script], cwd=folder, text=True).split()
