"""A nation's airports over ten years: aircap, the floor, and an analyst's script, timed in one run.

python benchmarks/scale.py [YEARS]
"""

import shutil
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import dagster as dg
import duckdb
import pandas as pd
import psutil

from aircap.capacity.steps.curves import CURVES
from aircap.capacity.steps.observations import OBSERVATIONS
from aircap.home.paths import Home
from aircap.home.settings import Settings
from aircap.names.groups import airport_of
from aircap.pipelines.instance import open_instance
from aircap.store.published import open_published
from aircap.store.stage import Run
from aircap.store.working import open_store
from aircap.tables import SCHEMA

import analyst
from measuring import hardware, stolen_seconds, timed
from nation import write_month

EVERY_NTH_AIRPORT = 7  # the script would take many minutes on them all


def fill(folder: Path, months: int) -> Home:
    home = Home(folder)
    home.inputs.mkdir(parents=True)
    for index in range(months):
        write_month(home.inputs, index)
    return home


def run(home: Home, *flags: str) -> float:
    """The whole command. Returns the most GB that it held, with its workers' own, as seen twice a second."""
    command = [Path(sys.executable).with_name("aircap"), "run", "--home", home.root, *flags]
    stolen, most = stolen_seconds(), 0
    process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    status = None
    while status is None:
        with suppress(psutil.Error):
            most = max(
                most, process.memory_info().rss + sum(each.memory_full_info().uss for each in process.children())
            )
        with suppress(psutil.TimeoutExpired):
            status = process.wait(0.5)
    assert status == 0
    print(f"({stolen_seconds() - stolen:.0f} s stolen)")
    return most / 1e9


def floor(home: Home) -> float:
    """Its seconds. It has a process of its own, or the runs that follow would inherit its peak memory."""
    with ProcessPoolExecutor(1) as pool:
        return pool.submit(timed, _bare_duckdb, home).result()[0]


def _bare_duckdb(home: Home) -> None:
    with duckdb.connect() as connection:
        connection.execute("SET VARIABLE files = $files", {"files": str(home.inputs / "*.csv")})
        connection.execute(Path(__file__).with_name("floor.sql").read_text())


def print_steps(home: Home) -> None:
    """Where the last run's time went, from Dagster's record."""
    with open_instance(home) as instance:
        steps = instance.get_run_step_stats(instance.get_runs(dg.RunsFilter(job_name="refresh"), limit=1)[0].run_id)
    seconds = {step.step_key: step.end_time - step.start_time for step in steps}
    print("  " + ", ".join(f"{step} {taken:.0f}" for step, taken in seconds.items() if taken >= 0.5))


def estimate(home: Home, airports: list[str]) -> None:
    """From counts to stored and checked curves."""
    with open_store(home, SCHEMA) as store:
        store.forget(OBSERVATIONS.name, airports)
        store.forget(CURVES.name, [key for key in store.fingerprints(CURVES.name) if airport_of(key) in airports])
        for step in (OBSERVATIONS, CURVES):
            step.update(Run(store, Settings.load(home)))


def against_the_script(home: Home) -> None:
    counts = pd.concat(pd.read_csv(path, parse_dates=["time"]) for path in home.inputs.iterdir())
    airports = sorted(counts["airport"].unique())[::EVERY_NTH_AIRPORT]
    theirs, expected = timed(analyst.curves, counts[counts["airport"].isin(airports)].reset_index(drop=True))
    ours, _ = timed(estimate, home, airports)
    with duckdb.connect(home.published, read_only=True) as connection:
        found = connection.execute(
            """SELECT airport, configuration, weather, window_minutes, method, percentile,
                list([arrivals, departures] ORDER BY position)
            FROM curves JOIN curve_vertices USING (curve_id) WHERE airport IN $airports AND method <> 'adjusted'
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


def review(home: Home) -> None:
    """Whole processes."""
    with open_published(home) as database:
        [(airport, year)] = database.rows("SELECT min(airport), (min(month)[:4]::INT - 1)::VARCHAR FROM reviews")

    def seconds(*arguments: str) -> float:
        command = [Path(sys.executable).with_name("aircap"), *arguments, "--home", home.root]
        return median(timed(lambda: subprocess.run(command, check=True, capture_output=True))[0] for _ in range(7))

    bare, whole = seconds("sql", "SELECT 1"), seconds("review", airport, "--period", year)
    print(f"the review of a year against another: {whole:.2f} s, {whole / bare:.1f} times a bare query")


def main(years: int) -> None:
    sys.stdout.reconfigure(line_buffering=True)
    print(hardware())
    with TemporaryDirectory() as folder:
        small, home = fill(Path(folder, "one"), 12), fill(Path(folder, "all"), 12 * years)
        floors, measured = [floor(home)], {}

        def measure(name: str, *flags: str) -> None:
            measured[name] = timed(run, home, *flags)
            print_steps(home)
            floors.append(floor(home))

        measure("its tables alone", "--tables-only")
        shutil.rmtree(home.state)
        home.published.unlink()
        measure("the whole from nothing")
        write_month(home.inputs, 12 * years)
        measure("one more month")
        print(f"floor: {', '.join(f'{seconds:.1f}' for seconds in floors)} s")
        for name, (seconds, gigabytes) in measured.items():
            print(f"{name}: {seconds:.0f} s and {gigabytes:.1f} GB, {seconds / median(floors):.1f} times the floor")
        print(f"nothing new: {timed(run, home)[0]:.1f} s")
        review(home)
        look_up(home)
        run(small, "--tables-only")
        against_the_script(small)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 10)
