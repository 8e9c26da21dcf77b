"""Homes for tests to fill, run and query."""

import atexit
import json
import os
import shutil
import sys
import tempfile
import time
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from functools import cache
from pathlib import Path

import duckdb
import numpy as np
from click.testing import CliRunner

from aircap.home.paths import Home
from aircap.home.settings import Settings
from aircap.pipelines.cli import main
from aircap.pipelines.instance import open_instance
from aircap.store.database import literal
from aircap.tables import PUBLISHED
from aircap.traffic.reading.layouts import INPUT_LAYOUTS
from aircap.traffic.reading.reader import read

from without_dagster import run_stages

ROOT = Path(__file__).parents[2]
AIRCAP = str(Path(sys.executable).with_name("aircap"))
HEADER = "airport,time,arrivals,departures,configuration,weather"
PAPER = {
    "arrivals": [13, 32, 24, 10],
    "departures": [35, 2, 28, 20],
    "curve": [[15, 30], [21, 21], [25, 12]],
}


@cache
def _empty_dagster_records():
    """Made once, since Dagster takes a second to set up its databases."""
    home = Home(Path(tempfile.mkdtemp()))
    atexit.register(shutil.rmtree, home.root)
    with open_instance(home):
        return home.state / "dagster"


@cache
def _client():
    client = duckdb.connect(config={"threads": 1})
    client.execute("SET TimeZone = 'UTC'")
    return client


class TestHome:
    __test__ = False

    def __init__(self, root):
        self.root, self.paths = root, Home(root)
        root.mkdir(exist_ok=True)

    def write(self, name, content):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        content = "\n".join(content) + "\n" if isinstance(content, list) else content
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        os.utime(path, (time.time() - 60,) * 2)  # so that no run waits for it to settle
        return path

    def add(self, *paths):
        for path in paths:
            self.write(f"inputs/{path.name}", path.read_bytes())

    def copy(self, root):
        shutil.copytree(self.root, root)
        return TestHome(root)

    def aircap(self, *arguments, status=0):
        result = CliRunner().invoke(main, [*map(str, arguments), "--home", str(self.root)], catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    def run(self, *flags, status=0):
        if not (records := self.paths.state / "dagster").exists():
            shutil.copytree(_empty_dagster_records(), records)
        return self.aircap("run", "--tables-only", *flags, status=status)

    def build(self, prune=False, diagnostics=False):
        """The steps of a run without Dagster's second of bookkeeping, for tests that need many."""
        run_stages(self.paths, prune=prune, tables_only=not diagnostics)
        return self

    @contextmanager
    def _published(self):
        """Attached to one client, since starting DuckDB takes longer than most queries."""
        client = _client()
        client.execute(f"ATTACH {literal(str(self.paths.published))} AS published (READ_ONLY); USE published")
        try:
            yield client
        finally:
            client.execute("USE memory; DETACH published")

    def sql(self, query, *parameters):
        with self._published() as client:
            return client.execute(query, parameters).fetchall()

    def one(self, query, *parameters):
        [(value,)] = self.sql(query, *parameters)
        return value

    def tables(self, *names):
        names = names or [table.table_name() for table in PUBLISHED]
        with self._published() as client:
            return {name: client.execute(f"FROM {name} ORDER BY ALL").fetchall() for name in names}

    def vertices(self, curve_id):
        return self.sql(
            "SELECT arrivals, departures FROM curve_vertices WHERE curve_id = ? ORDER BY position", curve_id
        )

    def matching_curves(self, reference, airports):
        """Compare with every reference curve of these airports, and say how many there were."""
        found = {
            row[:6]: list(row[6:])
            for row in self.sql(
                """SELECT airport, configuration, weather, window_minutes, method, percentile, observations,
                    enveloped, list([arrivals, departures] ORDER BY position)
                FROM curves JOIN curve_vertices USING (curve_id) GROUP BY ALL"""
            )
        }
        lines = (reference / "expected/curves.jsonl").read_text().splitlines()
        expected = [list(curve.values()) for curve in map(json.loads, lines) if curve["airport"] in airports]
        for curve in expected:
            assert found[tuple(curve[:6])] == curve[6:], curve
        return len(expected)


def count_lines(airport="SFO", start="2024-01-01", slots=200, seed=0, most=12, conditions="North,VFR", minutes=15):
    """Rows of a plain count file, in UTC, without the header."""
    first, random = datetime.fromisoformat(start).replace(tzinfo=UTC), np.random.default_rng(seed)
    return [
        f"{airport},{first + timedelta(minutes=minutes * i):%Y-%m-%dT%H:%MZ},{a},{d},{conditions}"
        for i, (a, d) in enumerate(random.integers(0, most + 1, (slots, 2)))
    ]


def count_file(*arguments, **options):
    return [HEADER, *count_lines(*arguments, **options)]


def reading(lines, name="inputs/file.csv", **settings):
    data = lines if isinstance(lines, bytes) else ("\n".join(lines) + "\n").encode()
    [found] = read(name, data, INPUT_LAYOUTS, Settings.of(settings))
    return found


def parts(result, kind):
    return {part["part"]: part["slots"] for part in result.to_dict()["parts"] if part["kind"] == kind}


def utc(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


def toml(keys):
    return "".join(f"{key} = {_toml_value(value)}\n" for key, value in keys.items())


def _toml_value(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {_toml_value(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_toml_value, value)) + "]"
    return str(value).lower() if isinstance(value, bool) else repr(value)
