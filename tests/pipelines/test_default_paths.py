"""The short cuts that a scheduled run takes give what the long way does."""

import os
import subprocess
import sys
from functools import partial

import duckdb
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from aircap.capacity.curves.estimation import percentile_curve, percentile_curves
from aircap.capacity.curves.histogram import Histogram
from aircap.capacity.curves.thresholds import MANY_SAMPLES
from aircap.errors import AircapError
from aircap.plans.steps import scenario_sources
from aircap.store.processes import LEAST_TASKS, Workers

from dagster_runs import instance_of
from homes import PAPER, TestHome, count_file, toml
from without_dagster import run_stages


@pytest.mark.parametrize("percentile", [50, 95, 99.5, 100])
@pytest.mark.parametrize("seed", range(4))
def test_many_samples_at_once_have_the_curves_that_each_has_alone(seed, percentile):
    """Some are small, and some have half the traffic, so that their curves lie among the others' inner pairs."""
    random = np.random.default_rng(seed)
    sample = np.repeat(np.arange(60), random.choice([3, 40, 400, 3000], 60))
    means = np.where(sample % 9 == 0, 6, 12)
    histogram = Histogram.split(seed + random.poisson(means), random.poisson(means).clip(max=15), [sample])[0]
    together = percentile_curves(histogram, "rank", [percentile])
    for index in range(60):
        alone = histogram.reweighted(histogram.frequency[:, [index]])
        assert together.hulls.curve(index) == percentile_curve(alone, "rank", percentile), index
        assert together.thresholds[index] == percentile_curves(alone, "rank", [percentile]).thresholds[0], index


@given(
    st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), min_size=MANY_SAMPLES, max_size=300),
    st.sampled_from([1, 50, 80, 95, 100]),
)
@settings(max_examples=30)
def test_so_have_samples_that_are_tiny_and_full_of_ties(pairs, percentile):
    histogram = Histogram.split(*np.transpose(pairs), [np.arange(len(pairs)) % MANY_SAMPLES])[0]
    together = percentile_curves(histogram, "rank", [percentile])
    among_levels = percentile_curves(histogram, "rank", [percentile, 100])  # which ranks every pair
    assert together.thresholds.tolist() == among_levels.thresholds[:MANY_SAMPLES].tolist()
    assert all(together.hulls.curve(index) == among_levels.hulls.curve(index) for index in range(MANY_SAMPLES))


def test_processes_make_the_tables_and_pages_that_one_thread_does(tmp_path):
    homes = [TestHome(tmp_path / name) for name in ("one", "two")]
    for threads, home in enumerate(homes, 1):
        home.write("aircap.toml", f"[resources]\nthreads = {threads}")
        for number in range(LEAST_TASKS):
            home.write(f"inputs/{number}.csv", count_file(f"SIMU{number}", slots=480, seed=number, conditions=","))
        run_stages(home.paths, with_report=True)
    alone, shared = (home.tables() | {"metadata": None} for home in homes)
    assert (alone == shared, len(shared["practical_capacities"])) == (True, LEAST_TASKS)
    assert len({(home.paths.report / "airports/SIMU7.html").read_text() for home in homes}) == 1


def test_a_worker_that_is_killed_is_reported_with_a_remedy():
    with Workers(2) as workers:
        workers.expect(LEAST_TASKS)
        assert workers.do(os.getpid) != os.getpid()
        with pytest.raises(AircapError, match=r"lack of memory.*lower threads"):
            workers.do(partial(os._exit, 1))


def test_a_run_with_nothing_to_do_needs_no_dagster_until_anything_is_amiss(home):
    def runs():
        with instance_of(home) as instance:
            return instance.get_runs_count()

    home.write("inputs/jan.csv", count_file(conditions=","))
    home.write("scenarios/paper.toml", toml(PAPER))
    said = home.aircap("run").stdout
    script = "import sys, atexit; atexit.register(lambda: print('dagster' in sys.modules))"
    command = [
        sys.executable,
        "-c",
        f"{script}; from aircap.pipelines.cli import main; main()",
        "run",
        "--home",
        home.root,
    ]
    assert subprocess.check_output(command, text=True) == f"{said.replace('Published', 'Unchanged')}False\n"
    for number, lost in enumerate((home.paths.report / "airports/SFO.html", home.paths.published), 2):
        lost.unlink()
        home.aircap("run")
        assert (lost.exists(), runs()) == (True, number)


def test_a_scenario_is_resolved_again_only_if_its_files_or_its_airport_have_changed(home, monkeypatch):
    resolved, read = [], scenario_sources._read
    monkeypatch.setattr(scenario_sources, "_read", lambda *given: resolved.append(given[-1][0].stem) or read(*given))

    def resolved_by_a_run():
        resolved.clear()
        home.build()
        return set(resolved)

    for airport in ("SFO", "LAX"):
        home.write(f"inputs/{airport}.csv", count_file(airport, conditions=","))
        home.write(f"scenarios/{airport}.toml", toml({"airport": airport, "demand": f"{airport}-day.csv"}))
        home.write(f"scenarios/{airport}-day.csv", ["time,arrivals,departures", "08:00,30,30"])
    assert (resolved_by_a_run(), resolved_by_a_run()) == ({"SFO", "LAX"}, set())
    home.write("inputs/SFO.csv", count_file("SFO", most=20, conditions=","))
    assert resolved_by_a_run() == {"SFO"}
    home.write("scenarios/LAX-day.csv", ["time,arrivals,departures", "08:00,31,30"])
    assert resolved_by_a_run() == {"LAX"}
    assert home.one("SELECT arrival_demand FROM allocations WHERE scenario = 'LAX'") == 31


def test_databases_with_duckdbs_usual_row_groups_are_changed_as_fresh_ones_are(home, tmp_path):
    """Earlier releases wrote those. One of them holds all these slots."""

    def write(home, airport, **how):
        home.write(f"inputs/{airport}.csv", count_file(airport, slots=25_000, conditions=",", **how))

    for airport in ("SFO", "LAX", "JFK"):
        write(home, airport)
    home.build()
    with duckdb.connect() as plain:
        plain.execute(f"ATTACH '{home.paths.working}' AS small; ATTACH '{tmp_path / 'usual.duckdb'}' AS usual")
        plain.execute("COPY FROM DATABASE small TO usual; CHECKPOINT usual")
        row_groups = "SELECT count(DISTINCT row_group_id) FROM pragma_storage_info('{}.working.count_rows')"
        assert [plain.sql(row_groups.format(name)).fetchall() for name in ("small", "usual")] == [[(3,)], [(1,)]]
    (tmp_path / "usual.duckdb").replace(home.paths.working)

    fresh = TestHome(tmp_path / "fresh")
    write(fresh, "JFK")
    write(fresh, "SFO")
    for each in (home, fresh):
        write(each, "LAX", seed=1)
        write(each, "ORD")
    assert home.build().tables("counts", "curves") == fresh.build().tables("counts", "curves")
