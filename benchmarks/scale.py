"""A nation's airports over ten years: aircap, the floor, and an analyst's script, timed in one run.

python benchmarks/scale.py [YEARS]
"""

import os
import subprocess
import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import duckdb
import pandas as pd

from aircap.home.paths import Home
from aircap.steps.curves import CURVES
from aircap.steps.observations import OBSERVATIONS
from aircap.store.working import open_store

import analyst
from measuring import hardware, timed
from nation import write_month

EVERY_NTH_AIRPORT = 7  # the script would take many minutes on them all


def fill(folder: Path, months: int) -> Home:
    home = Home(folder)
    home.inputs.mkdir(parents=True)
    for index in range(months):
        write_month(home.inputs, index)
    return home


def run(home: Home, *flags: str) -> float:
    """The whole process. Returns its peak memory in GB."""
    command = [Path(sys.executable).with_name("aircap"), "run", "--home", home.root, *flags]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return usage.ru_maxrss * 1024 / 1e9


def floor(home: Home) -> None:
    with duckdb.connect() as connection:
        connection.execute("SET VARIABLE files = $files", {"files": str(home.inputs / "*.csv")})
        connection.execute(Path(__file__).with_name("floor.sql").read_text())


def estimate(home: Home, airports: list[str]) -> None:
    """From counts to stored and checked curves."""
    with open_store(home) as store:
        OBSERVATIONS.run(store, airports)
        CURVES.run(store, [key for key in CURVES.wanted(store) if key.partition(".")[0] in airports])


def against_the_script(home: Home) -> None:
    counts = pd.concat(pd.read_csv(path, parse_dates=["time"]) for path in home.inputs.iterdir())
    airports = sorted(counts["airport"].unique())[::EVERY_NTH_AIRPORT]
    theirs, expected = timed(analyst.curves, counts[counts["airport"].isin(airports)].reset_index(drop=True))
    ours, _ = timed(estimate, home, airports)
    with duckdb.connect(home.published, read_only=True) as connection:
        found = connection.execute(
            """SELECT airport, configuration, weather, window_minutes, method, percentile,
                list([arrivals, departures] ORDER BY position)
            FROM curves JOIN curve_vertices USING (curve_id) WHERE airport IN $airports
            GROUP BY curve_id, airport, configuration, weather, window_minutes, method, percentile""",
            {"airports": airports},
        ).fetchall()

    def canonical(curves: list[tuple]) -> list[str]:
        return sorted(str((*curve[:5], float(curve[5] or 0), curve[6])) for curve in curves)

    assert canonical(found) == canonical(expected)
    print(f"{len(found):,} equal curves of {len(airports)} airports: script {theirs:.1f} s, aircap {ours:.1f} s")
    print(f"script / aircap: {theirs / ours:.1f}")


def look_up(home: Home) -> None:
    with duckdb.connect(home.published, read_only=True) as connection:
        ids = connection.execute("SELECT curve_id FROM curves USING SAMPLE 21 (reservoir, 1)").fetchall()

    def vertices(curve_id: str) -> None:
        with duckdb.connect(home.published, read_only=True) as connection:
            assert connection.execute("FROM curve_vertices WHERE curve_id = ? ORDER BY position", [curve_id]).fetchall()

    print(f"open and look up a curve: {1000 * median(timed(vertices, key)[0] for (key,) in ids):.0f} ms")


def main(years: int) -> None:
    sys.stdout.reconfigure(line_buffering=True)
    print(hardware())
    with TemporaryDirectory() as folder:
        small, home = fill(Path(folder, "one"), 12), fill(Path(folder, "all"), 12 * years)
        one_year, _ = timed(run, small, "--tables-only")
        full, memory = timed(run, home, "--tables-only")
        idle, _ = timed(run, home, "--tables-only")
        print(
            f"--tables-only: {full:.0f} s and {memory:.1f} GB; one year {one_year:.0f} s: {full / one_year:.1f} times"
        )
        print(f"nothing new: {idle:.1f} s")
        month = write_month(home.inputs, 12 * years)
        more, _ = timed(run, home, "--tables-only")
        print(f"one more month: {more:.0f} s, {more / full:.2f} of the full build")
        rest, memory = timed(run, home)
        print(f"diagnostics and report: {rest:.0f} s more, {memory:.1f} GB; in all {(full + rest) / full:.1f} times")
        look_up(home)
        month.unlink()
        least, _ = timed(floor, home)  # after the runs, whose memory would be counted from this process's
        print(f"floor: {least:.0f} s; --tables-only is {full / least:.1f} times that")
        against_the_script(small)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 10)
