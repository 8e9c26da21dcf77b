"""The Python API that notebooks use, and the example notebook."""

import dataclasses
import json
import os
import subprocess
import sys
from xml.etree import ElementTree

import duckdb
import pytest

import aircap

from homes import PAPER, ROOT, count_file
from installing import UV, run

NOTEBOOK = ROOT / "docs/example.ipynb"


def without_file(rows):
    return [
        {name: value for name, value in row.items() if name != "file"} for row in rows.sort("slot_start").to_dicts()
    ]


def test_read_counts_gives_the_rows_of_a_run_on_charlottes_files(home, reference):
    folder = reference / "data/movements/clt"
    counts = aircap.read_counts(folder)
    home.add(*folder.iterdir())
    published = aircap.read_table("counts", home=home.build().root)
    assert (counts.schema, without_file(counts)) == (published.schema, without_file(published))
    assert (counts["weather"].n_unique() > 3, set(counts["file"])) == (True, {str(folder / "KCLT_runways.csv")})


def test_read_counts_takes_options_warns_as_a_run_does_and_leaves_nothing_behind(home, monkeypatch):
    monkeypatch.chdir(home.root)
    home.write("aircap.toml", "not even TOML")
    home.write("tower.csv", ["Heure,Att,Dec", "2024-01-31 08:00,3,4", "2024-01-31 08:15,5,6"])
    home.write("wx/weather.csv", ["airport,time,weather", "CDG,2024-01-31 08:00,IFR"])
    with pytest.raises(aircap.AircapError, match=r"tower\.csv"):
        aircap.read_counts("tower.csv")
    mapping = {"airport": "LFPG", "columns": {"time": "Heure", "arrivals": "Att", "departures": "Dec"}}
    assert aircap.read_counts("tower.csv", **mapping)["airport", "arrivals"].rows() == [("CDG", 3), ("CDG", 5)]
    joined = aircap.read_counts("tower.csv", "wx", settings={"files": [{"pattern": "tower*", **mapping}]})
    assert joined["weather"].to_list() == ["IFR", "IFR"]

    home.write("a.csv", [*count_file(slots=100), "SFO,2024-02-01T00:00Z,n/a,1,,"])
    with pytest.warns(UserWarning, match=r"a\.csv: 1 rejected row\(s\), the first at line 102"):
        assert aircap.read_counts("a.csv").height == 100
    assert sorted(path.name for path in home.root.iterdir()) == ["a.csv", "aircap.toml", "tower.csv", "wx"]


@pytest.mark.parametrize(
    ("paths", "options", "message"),
    [
        ([], {}, "no file is named"),
        (["absent.csv"], {}, "absent.csv does not exist"),
        (["weather.csv"], {}, "no counts"),
        (["weather.csv"], {"timzone": "UTC"}, 'did you mean "timezone"'),
        (["weather.csv"], {"settings": "absent.toml"}, "absent.toml"),
    ],
)
def test_read_counts_says_what_is_wrong(home, monkeypatch, paths, options, message):
    monkeypatch.chdir(home.root)
    home.write("weather.csv", ["airport,time,weather", "CDG,2024-01-31 08:00,IFR"])
    with pytest.raises(aircap.AircapError, match=message):
        aircap.read_counts(*paths, **options)


def test_published_curves_and_tables_are_read_by_name(demo):
    curve = aircap.read_curve("demo", configuration="9L|9R", weather="ifr", home=demo.root)
    assert list(curve.vertices) == demo.vertices("DEMO.9L_9R.IFR.15min.rank.p95")
    spacing = "DEMO.ALL.ALL.60min.spacing"
    assert list(aircap.read_curve(spacing, home=demo.root).vertices) == demo.vertices(spacing)
    for read, name, keys, message in [
        (aircap.read_curve, "DEMO", {"weather": "LIFR"}, "no 15-minute planning curve"),
        (aircap.read_curve, f"{spacing}s", {}, f'did you mean "{spacing}"'),
        (aircap.read_table, "curves; DROP TABLE counts", {}, "there is no table"),
    ]:
        with pytest.raises(aircap.AircapError, match=message):
            read(name, **keys, home=demo.root)


def test_values_draw_themselves_and_stay_the_values_that_they_were():
    def texts(value):
        return {element.text for element in ElementTree.fromstring(value._repr_svg_()).iter()}

    estimate = aircap.estimate_curve({"arrivals": [10, 20, 14] * 33 + [40], "departures": [20, 8, 14] * 33 + [40]})
    assert {"Arrivals in 15 minutes", "beyond the curve"} <= texts(estimate)
    assert list(dataclasses.asdict(estimate)) == ["curve", "threshold", "observations", "enveloped"]
    assert "Up to 30 movements" in texts(estimate.curve)
    assert "capacity curve" in texts(aircap.Estimate(estimate.curve, None, 1, 1))
    assert {"Arrival queue", "constant rates", "23:45"} <= texts(
        aircap.allocate(PAPER | {"start": "2024-01-31T23:30+01:00"})
    )
    outcomes = [{"name": name, "probability": 0.5} for name in "ab"]
    assert "Slot of 15 minutes" in texts(aircap.allocate(PAPER | {"outcomes": outcomes}))
    assert "Movements in the scenario" in texts(aircap.practical_capacity(PAPER))
    assert "Runways 27 | 27" in texts(
        aircap.airfield_curves({"fleet": {"M": 100}, "runways": [{"name": "27", "role": "mixed"}]})
    )


def test_the_notebook_is_stored_without_outputs():
    cells = [cell for cell in json.loads(NOTEBOOK.read_text())["cells"] if cell["cell_type"] == "code"]
    assert {(cell["execution_count"], len(cell["outputs"])) for cell in cells} == {(None, 0)}


@pytest.mark.xdist_group("installed")
def test_the_notebook_runs_from_an_installed_wheel(installed, tmp_path):
    """In an empty folder, so it makes the demo too. Jupyter is kept apart from what the wheel asks for."""
    jupyter, folder = tmp_path / "jupyter", tmp_path / "empty"
    folder.mkdir()
    run(UV, "pip", "install", "--quiet", "--python", sys.executable, "--target", jupyter, "nbclient<1", "ipykernel<8")
    script = """import nbclient, nbformat, sys
print(nbformat.writes(nbclient.execute(nbformat.read(sys.argv[1], 4), timeout=300)))"""
    places = dict.fromkeys(("IPYTHONDIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"), str(tmp_path / "state"))
    environment = os.environ | places | {"PYTHONPATH": os.pathsep.join([str(jupyter), os.environ["PYTHONPATH"]])}
    printed = subprocess.check_output([installed / "python", "-c", script, NOTEBOOK], cwd=folder, env=environment)
    outputs = [output for cell in json.loads(printed)["cells"] for output in cell.get("outputs", ())]
    assert sum("image/svg+xml" in output.get("data", ()) for output in outputs) == 4
    assert [output for output in outputs if output.get("name") == "stderr"] == []
    assert "expected_wait_minutes" in json.dumps(outputs)
    assert len(aircap.read_table("curves", home=folder / "demo")["group_id"].unique()) == 10


def test_tables_are_read_afresh_while_the_same_process_holds_the_file(home):
    home.write("inputs/jan.csv", count_file(slots=150))
    with duckdb.connect(home.build().paths.published, read_only=True) as held:
        assert aircap.read_table("counts", home=home.root).height == 150
        home.write("inputs/jan.csv", count_file(slots=160))
        assert aircap.read_table("counts", home=home.build().root).height == 160
        assert aircap.read_curve("SFO", home=home.root).max_total > 0
        assert held.sql("SELECT count(*) FROM counts").fetchall() == [(150,)]
