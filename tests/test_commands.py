import json
import re
import subprocess
import sys

import pytest

from aircap.settings import Settings

from homes import AIRCAP, PAPER, toml

pytestmark = pytest.mark.xdist_group("demo")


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
        ("[curves", "not valid TOML"),
    ],
)
def test_bad_settings_are_named(home, text, message):
    home.write("scenarios/paper.toml", toml(PAPER))
    home.write("aircap.toml", text)
    assert message in home.run(status=1).stderr


def test_mistakes_have_their_exit_status_and_leave_the_folder_alone(home):
    assert "nothing to run" in home.run(status=1).stderr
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
    asked = [(curve, u1), (curve, (u0 + u1) / 2), (curve, u1 + 0.1), (curve, -1), ("other", 0)]
    heights = [demo.one("SELECT departure_capacity(?, ?)", *pair) for pair in asked]
    assert heights == [v1, (v0 + v1) / 2, None, None, None]
    assert demo.one("SELECT bool_and(departure_capacity(curve_id, arrivals) = departures) FROM curve_vertices")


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
