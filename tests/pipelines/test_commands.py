import json
import os
import re
import subprocess
import sys

import polars as pl
import pytest
from python_calamine import CalamineWorkbook

from aircap.home.settings import Settings

from homes import AIRCAP, PAPER, TestHome, count_file, count_lines, toml


def test_init_writes_the_defaults_and_overwrites_nothing(home):
    home.aircap("init")
    defaults = home.paths.settings.read_text().split("\n\n# The time zone")[0]
    home.write("aircap.toml", re.sub(r"(?m)^# (\w+ = )", r"\1", defaults))
    assert Settings.load(home.paths) == Settings()
    edited = home.paths.settings.read_text()
    home.aircap("init")
    assert home.paths.settings.read_text() == edited
    assert "1 plan" in home.run().stdout


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[curves]\npercentile = [95]", 'aircap.toml: curves: unknown key "percentile"; did you mean "percentiles"?'),
        ("[curve]", 'did you mean "curves"?'),
        ("[curves]\npercentiles = [95, 101]", "curves.percentiles item 2"),
        ('[airports.XYZ]\ntimezone = "Europe/Pariss"', 'did you mean "Europe/Paris"?'),
        ('[schedule]\ncron = "at night"', "schedule.cron"),
        ('[schedule]\ncron = "61 2 * * *"', "schedule.cron"),
        ('[schedule]\ncron = "0 2 31 2 *"', "schedule.cron"),
        ("[curves", "not valid TOML"),
    ],
)
def test_bad_settings_are_named(home, text, message):
    home.write("scenarios/paper.toml", toml(PAPER))
    home.write("aircap.toml", text)
    assert message in home.run(status=1).stderr


def test_mistakes_have_their_exit_status_and_leave_the_folder_alone(home):
    assert "nothing to run" in home.aircap("run", status=1).stderr
    assert "run `aircap run` first" in home.aircap("sql", "SELECT 1", status=1).stderr
    home.aircap("allocate", "absent.toml", status=2)
    home.aircap("sql", "SELECT 1", "--format", "xml", status=2)
    assert not list(home.root.iterdir())


def test_sql_prints_three_formats_and_cannot_write(demo):
    query = "SELECT scenario, cost, NULL AS nothing FROM allocation_summaries WHERE airport IS NULL"
    assert demo.aircap("sql", query).stdout.splitlines()[2].split() == ["gilbo-1993", "15.0"]
    assert demo.aircap("sql", query, "--format", "csv").stdout == "scenario,cost,nothing\ngilbo-1993,15.0,\n"
    printed = json.loads(demo.aircap("sql", query, "--format", "json").stdout)
    assert printed == [{"scenario": "gilbo-1993", "cost": 15, "nothing": None}]
    assert "read-only" in demo.aircap("sql", "DELETE FROM counts", status=1).stderr
    assert "curves" in demo.aircap("sql", "FROM curvs", status=1).stderr


def test_departure_capacity_interpolates_and_is_null_off_the_curve(demo):
    curve = "DEMO.ALL.ALL.15min.rank.p95"
    *_, (u0, v0), (u1, v1) = demo.vertices(curve)
    asked = [(curve, u1), (curve, (u0 + u1) / 2), (curve, u1 + 0.1), (curve, -1)]
    heights = [demo.one("SELECT departure_capacity(?, ?)", *pair) for pair in asked]
    assert heights == [v1, (v0 + v1) / 2, None, None]
    assert demo.one("SELECT bool_and(departure_capacity(curve_id, arrivals) = departures) FROM curve_vertices")


def test_plot_writes_a_curve_or_a_plan(demo, tmp_path):
    demo.aircap("plot", "DEMO.9L_9R.VFR.60min.frequency.t2", "-o", tmp_path / "curve.svg")
    assert "frequency of 2 or more" in (tmp_path / "curve.svg").read_text()
    demo.aircap("plot", "gilbo-1993", "-o", tmp_path / "plan.png")
    assert (tmp_path / "plan.png").read_bytes().startswith(b"\x89PNG")
    assert "no curve, group or scenario" in demo.aircap("plot", "LHR", "-o", tmp_path / "x.png", status=1).stderr


def test_export_keeps_every_row_and_users_text_as_text(home):
    home.write("inputs/jan.csv", count_file(slots=3, conditions="=1+1,VFR") + count_lines("LAX", conditions="{=A1},"))
    home.write("inputs/markup.csv", count_file("JFK", slots=1, conditions="<r>&</r>,"))
    out = home.build().root / "out"
    home.aircap("export", "counts", "-o", out / "counts.csv")
    assert pl.read_csv(out / "counts.csv")["configuration"].value_counts().sort("count").rows() == [
        ("<r>&</r>", 1), ("'=1+1", 3), ("{=A1}", 200),
    ]  # fmt: skip
    home.aircap("export", "--format", "parquet", "-o", out)
    assert pl.read_parquet(out / "curves.parquet").height == home.one("SELECT count(*) FROM curves")
    home.aircap("export", "-o", out / "all.xlsx")
    sheet = CalamineWorkbook.from_path(out / "all.xlsx").get_sheet_by_name("counts").to_python()
    assert (len(sheet), {row[6] for row in sheet[1:]}) == (205, {"=1+1", "{=A1}", "<r>&</r>"})
    assert 'did you mean "curves"' in home.aircap("export", "curvs", "-o", out, status=1).stderr


@pytest.mark.parametrize("name", ["My%20Data", "what? now", "it's [#1] {é} *"])
def test_a_home_may_have_any_name(tmp_path, name):
    home = TestHome(tmp_path / name)
    home.write("scenarios/rush.toml", toml({"airport": "SFO", "arrivals": [20], "departures": [20]}))
    for month in (1, 2):
        home.write(f"inputs/{month}.csv", count_file(start=f"2024-0{month}-01", conditions=","))
        home.run()
    totals = "SELECT (SELECT count(*) FROM counts), count(*) FROM allocations"
    assert home.aircap("sql", totals, "--format", "csv").stdout.splitlines()[1] == "400,1"
    home.aircap("export", "counts", "-o", home.root / "counts.parquet")
    assert [path.name for path in tmp_path.iterdir()] == [name]


@pytest.mark.parametrize("form", ["csv", "json"])
def test_csv_and_json_are_utf_8_whatever_the_console_is(demo, form):
    command = [AIRCAP, "sql", "SELECT 'Zürich 北京' AS name", "--format", form, "--home", demo.root]
    printed = subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": "cp1252"}).decode()
    assert (json.loads(printed)[0]["name"] if form == "json" else printed.splitlines()[1]) == "Zürich 北京"


@pytest.mark.parametrize("blocked", ["capacity.duckdb", ".aircap/store.duckdb", ".aircap/dagster", "report"])
def test_something_in_the_way_is_not_called_a_full_disk(home, blocked):
    home.write("scenarios/paper.toml", toml(PAPER))
    home.write(f"{blocked}/inside" if blocked.endswith("duckdb") else blocked, "in the way")
    errors = home.aircap("run", status=1).stderr
    assert ("in the way" in errors, "free space" in errors) == (True, False), errors


def test_every_published_column_has_a_comment(demo):
    assert demo.sql("SELECT count(*) > 100, count(*) - count(comment) FROM duckdb_columns WHERE NOT internal") == [
        (True, 0)
    ]


def test_allocate_prints_the_papers_plan_and_needs_no_home(tmp_path):
    (tmp_path / "paper.toml").write_text(toml(PAPER | {"start": "12:00"}))
    printed = subprocess.check_output([AIRCAP, "allocate", "paper.toml"], cwd=tmp_path, text=True)
    assert "cost 15, proved optimal" in printed
    assert re.search(r"3 +12:30 +24 +17 +14 +28 +27 +1\n", printed)
    assert [path.name for path in tmp_path.iterdir()] == ["paper.toml"]


def test_the_library_and_a_plain_plan_load_nothing_heavy(tmp_path):
    script = f"import aircap, aircap.pipelines.cli, sys; aircap.allocate({PAPER}); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True).split()
    assert "numpy" in loaded
    assert not {"dagster", "polars", "duckdb", "pulp"} & set(loaded)
