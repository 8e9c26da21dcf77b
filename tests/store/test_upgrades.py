"""Homes that earlier releases stored still open, and the published file opens in an older DuckDB."""

import gzip
import re
import shutil
import subprocess
import sys
from itertools import product
from pathlib import Path

import duckdb
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import aircap
from aircap.store import database, recovery
from aircap.store.records import Metadata
from aircap.store.working import open_store
from aircap.tables import SCHEMA
from aircap.traffic.steps.file_rows import ROW_TABLES

from homes import ROOT, TestHome

STORED = Path(__file__).parents[1] / "stored"
VERSIONS = range(1, database.FORMAT_VERSION + 1)


def stored_home(name, tmp_path):
    home = TestHome(shutil.copytree(STORED / name, tmp_path / "home"))
    for packed, path in (("store.duckdb.gz", home.paths.working), ("capacity.duckdb.gz", home.paths.published)):
        path.parent.mkdir(exist_ok=True)
        if (home.root / packed).exists():
            path.write_bytes(gzip.decompress((home.root / packed).read_bytes()))
    return home


@pytest.fixture
def version_1(tmp_path):
    """Simulated counts of SFO, and of LAX from a file that has since gone; a scenario; and one replayed day."""
    return stored_home("1", tmp_path)


def test_a_home_of_version_1_keeps_its_gone_files_and_reads_the_others_again(tmp_path):
    """Version 1 counted a cancelled flight, loaded a date in 2093, and split Palm Beach between two codes."""
    home = stored_home("1-lists", tmp_path)
    totals = "SELECT airport, sum(arrivals), sum(departures) FROM counts GROUP BY 1 ORDER BY 1"
    gone = "FROM counts WHERE airport = 'KEF' ORDER BY slot_start"
    assert home.sql(totals) == [("KEF", 20, 20), ("KPBI", 3, 4), ("OSL", 1, 1), ("PBI", 5, 6), ("RUH", 2, 1)]
    before = home.sql(gone)
    assert "in the future" in home.run(status=1).stderr
    assert home.sql(totals) == [("KEF", 20, 20), ("PBI", 8, 10), ("RUH", 1, 1)]
    assert home.sql(gone) == before
    assert {"IFR", "10 | 19"} <= {value for row in before for value in row}


@pytest.mark.parametrize("name", sorted(path.name for path in STORED.iterdir()))
def test_a_migrated_database_has_the_columns_of_a_new_one(name, tmp_path):
    columns = "SELECT schema_name, table_name, column_name, data_type, is_nullable FROM duckdb_columns()"
    found = []
    for home in (stored_home(name, tmp_path), TestHome(tmp_path / "new")):
        with open_store(home.paths, SCHEMA) as store:
            found.append(store.connection.sql(f"{columns} ORDER BY 1, 2, column_index").fetchall())
    assert found[0] == found[1]


def test_a_change_to_the_code_alone_reads_every_file_again(home, tmp_path):
    """A copy of the package stands in for a release that kept its version number."""
    site = tmp_path / "site"
    for folder in ("aircap", "assets", "pipelines", "sql"):
        shutil.copytree(ROOT / folder, site / "aircap" / folder.removeprefix("aircap"), dirs_exist_ok=True)
    home.write("inputs/counts.csv", ["airport,time,arrivals,departures,weather", "SFO,2024-01-01 00:00,1,1,V"])
    assert home.build().one("SELECT weather FROM counts") == "VMC"
    conditions = (ROOT / "aircap/names/conditions.py").read_text().replace('"V": "VMC"', '"V": "VFR"')
    (site / "aircap/names/conditions.py").write_text(conditions)
    command = [sys.executable, "-c", "from aircap.pipelines.cli import main; main()", "run", "--tables-only"]
    subprocess.run([*command, "--home", home.root], cwd=site, check=True, capture_output=True)
    assert home.one("SELECT weather FROM counts") == "VFR"


def contents(path, names):
    """Of those tables that the database has, every column of every row."""
    with duckdb.connect(path, read_only=True) as client:
        there = {name for (name,) in client.sql("SELECT table_name FROM duckdb_tables()").fetchall()}
        return {name: client.sql(f"FROM {name}").pl() for name in names if name.removeprefix("working.") in there}


def assert_still_holds(now, before, but=()):
    """Columns may have been added since."""
    for name, rows in before.items():
        rows = rows.drop([column for table, column in but if table == name], strict=False)
        assert_frame_equal(now[name].select(rows.columns), rows, check_row_order=False)


@pytest.mark.parametrize("name", sorted(path.name for path in STORED.iterdir()))
def test_a_migration_keeps_every_column_of_the_file_rows_and_the_replays(name, tmp_path):
    home, kept = stored_home(name, tmp_path), [table.table_name() for table in SCHEMA.kept if table is not Metadata]
    before = contents(home.paths.working, kept)
    with open_store(home.paths, SCHEMA):
        pass
    assert before["working.count_rows"].height
    assert_still_holds(contents(home.paths.working, kept), before, but=[("working.file_months", "digest")])


@pytest.mark.parametrize("name", sorted(path.name for path in STORED.glob("*-gone")))
def test_files_that_had_gone_are_whole_after_a_run_and_still_counted(name, tmp_path):
    """A flight list, METARs, a log, declared rates, an archive of three like members, and from version 6 a TAF."""
    home, of_files = stored_home(name, tmp_path), [table.table_name() for table in ROW_TABLES.values()]
    before = contents(home.paths.working, [*of_files, "rejected_rows"])
    assert all(rows.height for table, rows in before.items() if table != "forecasts" or name >= "6")
    assert_still_holds(contents(home.build().paths.working, before), before)
    counted = (
        "SELECT airport, sum(arrivals + departures), list(DISTINCT weather ORDER BY weather) FROM counts GROUP BY 1"
    )
    flown = 40 if name == "1-gone" else 39  # version 1 did not read that one was cancelled
    assert sorted(home.sql(counted)) == [("KEF", flown, ["IFR", "UNKNOWN", "VFR"]), ("OSL", 14, ["IFR", "VFR"])]


@pytest.mark.parametrize("version", VERSIONS)
def test_a_run_on_a_home_of_each_version_publishes_the_same_counts_curves_plans_and_replays(version, tmp_path):
    home = stored_home(str(version), tmp_path)
    before = contents(home.paths.published, ["counts", "curves", "curve_vertices", "allocations", "replays"])
    assert all(rows.height for rows in before.values())
    assert home.one("SELECT format_version FROM metadata") == version
    home.run()
    now = contents(home.paths.published, before)
    if (home.root / "airfields").exists():  # two flights in about 122 s. Before version 6 it lacked a buffer
        assert home.one("SELECT total_an_hour FROM airfields") == pytest.approx(59, abs=1)
        for tables, name in product((before, now), ("curves", "curve_vertices")):
            tables[name] = tables[name].remove(pl.col("curve_id").str.starts_with("single."))
    assert_still_holds(now, before, but=[("replays", "current")])


@pytest.mark.parametrize("version", VERSIONS[:-1])
def test_an_older_published_file_can_be_queried_and_any_other_command_asks_for_a_run(version, tmp_path):
    home = stored_home(str(version), tmp_path)
    assert "LAX" in home.aircap("sql", "SELECT DISTINCT airport FROM curves").stdout
    assert "LAX" in aircap.read_table("curves", home=home.root)["airport"]
    for command in (["plot", "LAX", "-o", tmp_path / "a.svg"], ["export", "-o", tmp_path], ["declare", "SFO"]):
        assert "earlier release; run `aircap run`" in home.aircap(*command, status=1).stderr
    with pytest.raises(aircap.AircapError, match="run `aircap run`"):
        aircap.allocate({"airport": "LAX", "arrivals": [9], "departures": [9]}, home=home.root)


@pytest.mark.parametrize(
    "change", ["DROP TABLE curve_vertices", "ALTER TABLE curves DROP caveat", "CREATE TABLE retired (a INTEGER)"]
)
def test_a_derived_table_that_is_not_as_declared_is_built_again_with_no_migration(version_1, change):
    expected = version_1.build().tables()
    for path in (version_1.paths.working, version_1.paths.published):
        with duckdb.connect(path) as client:
            client.execute(change)
    if "retired" not in change:
        with pytest.raises(aircap.AircapError, match="run `aircap run`"):
            aircap.read_curve("LAX", home=version_1.root)
    assert version_1.build().tables() == expected
    assert contents(version_1.paths.working, ["retired"]) == {}


def test_only_tables_that_are_kept_have_migrations():
    migrations = "".join(recovery.statement(f"migrations/{version}") for version in VERSIONS[1:])
    assert set(re.findall(r"(?:TABLE(?: IF NOT EXISTS)?|UPDATE) ([\w.]+)", migrations)) <= {
        table.table_name() for table in SCHEMA.kept
    }


@pytest.mark.parametrize("works", [True, False])
def test_a_migration_is_applied_whole_or_not_at_all(version_1, monkeypatch, works):
    later, statement = database.FORMAT_VERSION + 1, recovery.statement
    migration = "UPDATE source_files SET warning = 'migrated' WHERE status = 'missing';" + "FROM nowhere;" * (not works)
    with monkeypatch.context() as patch:
        patch.setattr(database, "FORMAT_VERSION", later)
        patch.setattr(
            recovery, "statement", lambda name: migration if name == f"migrations/{later}" else statement(name)
        )
        if works:
            assert version_1.build().one("SELECT format_version FROM metadata") == later
        else:
            with pytest.raises(Exception, match="nowhere"):
                version_1.build()
    if not works:
        version_1.build()
    assert version_1.sql("SELECT warning, rows_stored FROM source_files WHERE status = 'missing'") == [
        ("migrated" if works else None, 200)
    ]


def test_the_published_file_opens_in_duckdb_1_4(version_1, tmp_path):
    uv = Path(sys.executable).with_name("uv")
    subprocess.run(
        [uv, "pip", "install", "-q", "--python", sys.executable, "--target", tmp_path / "old", "duckdb==1.4.*"],
        check=True,
    )
    script = """import duckdb, sys
c = duckdb.connect(sys.argv[1], read_only=True)
tables = c.sql("SHOW TABLES").fetchall()
rows = sum(len(c.sql(f"SELECT COLUMNS(*)::VARCHAR FROM {name}").fetchall()) for (name,) in tables)
on_curve = c.sql("SELECT bool_and(departure_capacity(curve_id, arrivals) = departures) FROM curve_vertices")
print(duckdb.__version__[:3], rows, on_curve.fetchall()[0][0])"""
    for _ in ("written afresh", "patched"):
        rows = sum(map(len, version_1.build().tables().values()))
        printed = subprocess.check_output(
            [sys.executable, "-c", script, version_1.paths.published], cwd=tmp_path / "old"
        )
        assert printed.decode().split() == ["1.4", str(rows), "True"]
