"""Any sequence of runs publishes what one fresh run on the same folder would."""

import shutil
import tempfile
from hashlib import sha256
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule

from homes import TestHome, count_file, toml

NAMES = st.sampled_from(["a.csv", "b.csv", "deep/c.csv"])
BROKEN = "nothing that aircap knows"
SETTINGS = [
    "[curves]\nmin_observations = 30\nwindows_minutes = [15, 60]",
    "[curves]\nmin_observations = 50\npercentiles = [80]\nwindows_minutes = [15, 30]",
    "[curves]\nmin_observations = 20\nwindows_minutes = [15]\n[filters]\nlocal_hours = [6, 22]",
    '[curves]\nmin_observations = 30\nwindows_minutes = [15]\n[airports.KEF]\ntimezone = "Asia/Kolkata"',
]
counts = st.builds(
    count_file,
    st.sampled_from(["KEF", "SFO"]),
    st.sampled_from(["2024-01-31 12:00", "2024-02-01", "2024-03-01"]),
    st.sampled_from([10, 70]),
    st.integers(0, 1),
    conditions=st.sampled_from([",", "North,VFR"]),
    minutes=st.sampled_from([15, 15, 60]),
)
others = st.sampled_from(
    [
        ["airport,time,direction", *(f"KEF,2024-01-31 {hour}:05,{'AD'[hour % 2]}" for hour in range(8, 24))],
        ["airport,time,direction", *(f"KEF,2024-02-01 {hour}:05,{'AD'[hour % 2]}" for hour in range(3, 9))],
        ["airport,time,weather", "KEF,2024-01-31 23:50,IFR", "SFO,2024-02-01 00:00,LIFR"],
        ["airport,time,configuration", "KEF,2024-01-31 13:00,South"],
        ["airport,arrival_rate,window_minutes", "KEF,9,15"],
    ]
)


OF_THE_REFUSED = "status, message, rows_read, rows_rejected"


class Folder(RuleBasedStateMachine):
    """Runs prune, and a fresh folder gets a broken file's last good version: the promise's two exceptions."""

    @initialize(first=counts)
    def start(self, first):
        self.folder, self.good = Path(tempfile.mkdtemp()), {}
        self.home = TestHome(self.folder / "home")
        self.home.write("aircap.toml", SETTINGS[0])
        self.home.write("scenarios/kef.toml", toml({"airport": "KEF", "arrivals": [15, 9], "departures": [9, 15]}))
        self.write("a.csv", first)

    def present(self):
        return {path.relative_to(self.home.root): path for path in self.home.paths.inputs.rglob("*.csv")}

    @rule(name=NAMES, content=counts | others | st.just(BROKEN))
    def write(self, name, content):
        self.home.write(f"inputs/{name}", content)
        self.run()

    @rule(name=NAMES, new_name=st.none() | NAMES)
    def remove_or_rename(self, name, new_name):
        if (path := self.home.paths.inputs / name).exists():
            content = path.read_bytes()
            path.unlink()
            if new_name:
                self.home.write(f"inputs/{new_name}", content)
            self.run()

    @rule(text=st.sampled_from(SETTINGS), scale=st.sampled_from([None, 0.5]))
    def change_settings(self, text, scale):
        if "timezone" in text + self.home.paths.settings.read_text():  # a kept version is not read again
            for path in self.present().values():
                if path.read_text() == BROKEN:
                    path.unlink()
        self.home.write("aircap.toml", text)
        entry = {"airport": "KEF", "author": "A", "reason": "B", "scale": scale}
        self.home.write("corrections.toml", f"[[correction]]\n{toml(entry)}" if scale else "")
        self.run()

    def run(self):
        texts = {name: path.read_text() for name, path in self.present().items()}
        kept = {name: self.good[name] for name in texts if texts[name] == BROKEN and name in self.good}
        self.good = {name: text for name, text in texts.items() if text != BROKEN} | kept
        fresh = self.folder / "fresh"
        shutil.rmtree(fresh, ignore_errors=True)
        shutil.copytree(self.home.root, fresh, ignore=shutil.ignore_patterns(".aircap", "*.duckdb"))
        for name, text in kept.items():
            TestHome(fresh).write(name, text)
        ours, theirs = (home.build(prune=True, diagnostics=True).tables() for home in (self.home, TestHome(fresh)))
        if kept:  # only what is said of the refused version differs
            for home, tables in ((self.home, ours), (TestHome(fresh), theirs)):
                tables["source_files"] = home.sql(f"SELECT * EXCLUDE ({OF_THE_REFUSED}) FROM source_files ORDER BY ALL")
                tables["data_warnings"] = [row for row in tables["data_warnings"] if "refused file" not in row]
        assert ours == theirs

    def teardown(self):
        if hasattr(self, "folder"):
            shutil.rmtree(self.folder)


TestFolder = pytest.mark.home(pytest.mark.xdist_group("incremental")(Folder.TestCase))
TestFolder.settings = settings(max_examples=3, stateful_step_count=8)


def test_a_curve_and_a_plan_are_traced_to_their_files_settings_and_version(home):
    files = [
        home.write("inputs/sfo.csv", count_file(conditions=",")),
        home.write("inputs/weather.csv", ["airport,time,weather", "SFO,2024-01-01 00:00,IFR"]),
    ]
    home.write("inputs/lax.csv", count_file("LAX"))
    plan = [
        home.write("scenarios/day.toml", toml({"airport": "SFO", "demand": "day.csv"})),
        home.write("scenarios/day.csv", ["time,arrivals,departures", "12:00,1,1"]),
    ]
    home.write("aircap.toml", "[curves]\nmin_observations = 77")
    query = """SELECT DISTINCT sha256 FROM allocations JOIN curves USING (curve_id)
        JOIN source_airports USING (airport) JOIN source_files USING (file)"""
    assert {found for (found,) in home.build().sql(query)} == {sha256(path.read_bytes()).hexdigest() for path in files}
    assert home.sql("SELECT sha256, demand_sha256 FROM scenario_files") == [
        tuple(sha256(path.read_bytes()).hexdigest() for path in plan)
    ]
    assert home.sql("SELECT settings->>'$.curves.min_observations', aircap_version > '' FROM metadata") == [
        ("77", True)
    ]
