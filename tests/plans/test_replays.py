import socket
import subprocess
from contextlib import ExitStack
from pathlib import Path

import polars as pl
import pytest
from distributed import Client

from aircap import allocate, estimate_curve
from aircap.home.settings import Settings
from aircap.plans.replays.days import PastMonth, Task
from aircap.plans.steps.replays import Histories, store_results
from aircap.store.working import open_store
from aircap.tables import SCHEMA

import oracles
from browsing import eventually
from dagster_runs import instance_of
from homes import AIRCAP, HEADER, TestHome, count_file, count_lines
from slot_simulation import WEST, simulate
from without_dagster import replayed

pytestmark = pytest.mark.xdist_group("replays")
COMMAND = ("replay", "demo", "--from", "2025-01", "--to", "2025-02", "--growth", "1,1.3", "--no-sustained")
FEBRUARY = pl.col("time").dt.month() == 2


@pytest.fixture(scope="module")
def history(tmp_path_factory):
    """January, and 12 days of February: one with a gap, one in a weather that January never had."""
    day, counts = pl.col("time").dt.ordinal_day(), simulate(days=43).drop("planted")
    counts = counts.with_columns(weather=pl.when(day == 35).then(pl.lit("LIFR")).otherwise("weather"))
    home = TestHome(tmp_path_factory.mktemp("history"))
    home.write("inputs/demo.csv", counts.filter(pl.int_range(pl.len()) != 39 * 96).write_csv())
    home.run()
    return home, counts


@pytest.fixture(scope="module")
def local(history, tmp_path_factory):
    home = history[0].copy(tmp_path_factory.mktemp("local") / "home")
    home.result = home.aircap(*COMMAND)
    return home


def test_each_day_is_planned_on_earlier_months_and_the_rest_are_named(local, history):
    assert "modelled, not measured" in local.result.stdout
    assert local.sql("SELECT growth, days FROM replay_totals ORDER BY 1") == [(1, 11), (1.3, 11)]
    assert local.sql("SELECT reason[:14], count(*) FROM skipped_replays GROUP BY 1 ORDER BY 1") == [
        ("earlier months", 31), ("its quarter-ho", 1),
    ]  # fmt: skip
    pooled = dict(local.sql("SELECT DISTINCT day::VARCHAR, pooled_slots FROM replays"))
    assert (pooled["2025-02-02"], pooled["2025-02-04"]) == (0, 96)
    assert local.sql("SELECT DISTINCT (pooled_slots > 0) = (warnings IS NOT NULL) FROM replays") == [(True,)]

    counts = history[1]
    day = counts.filter(FEBRUARY, pl.col("time").dt.day() == 2)
    curves = [
        estimate_curve(counts.filter(~FEBRUARY, configuration=c, weather=w)).curve
        for c, w in day["configuration", "weather"].rows()
    ]
    until_clear = {direction: [*day[direction], *[0] * 96] for direction in ("arrivals", "departures")}
    plan = allocate(until_clear | {"curves": curves + curves[-1:] * 96, "growth": 1.3})
    query = "SELECT cost, constant_cost, greedy_cost FROM replays WHERE day = '2025-02-02' AND growth = 1.3"
    assert local.sql(query) == [(plan.cost, plan.constant.cost, plan.greedy.cost)]
    assert local.one("SELECT cost FROM replay_totals WHERE growth = 1.3") == local.one(
        "SELECT sum(cost) FROM replays WHERE growth = 1.3"
    )


def test_a_day_replayed_again_is_not_doubled_and_is_marked_once_its_counts_change(local, tmp_path):
    home, task = local.copy(tmp_path / "home"), Task("DEMO", ["2025-02-02", "2025-02-09"], [1.3], sustained=False)
    again = replayed(home.paths, task)
    with open_store(home.paths, SCHEMA) as store:
        store_results(store, [(task, again)])
    assert home.build().tables("replays", "skipped_replays") == local.tables("replays", "skipped_replays")
    home.write("inputs/later.csv", ["airport,time,arrivals,departures", "DEMO,2025-03-01T00:00Z,1,1"])
    assert home.build().sql('SELECT DISTINCT "current" FROM replays') == [(True,)]
    home.write("inputs/later.csv", ["airport,time,arrivals,departures", "DEMO,2025-01-01T00:00Z,77,1"])
    assert "run `aircap replay` again" in home.run().stderr
    assert home.sql('SELECT DISTINCT "current" FROM replay_totals') == [(False,)]


def test_a_skipped_day_has_todays_reason_and_goes_once_it_could_be_replayed(local, history, tmp_path):
    home, skipped = local.copy(tmp_path / "home"), "SELECT day::VARCHAR, reason[:14] FROM skipped_replays ORDER BY day"
    assert home.sql(skipped)[-1] == ("2025-02-09", "its quarter-ho")
    home.write("aircap.toml", "[curves]\nmin_observations = 5000")
    assert home.build().sql(skipped)[-1] == ("2025-02-09", "earlier months")
    home.write("aircap.toml", "")
    home.write("inputs/demo.csv", history[1].write_csv())
    assert home.build().sql(skipped) == [(f"2025-01-{day:02}", "earlier months") for day in range(1, 32)]


def test_scheduled_demand_is_used_where_it_is_known(home, history):
    counts = history[1].with_columns(configuration=pl.lit(WEST), scheduled_arrivals=1, scheduled_departures=2)
    home.write("inputs/demo.csv", counts.write_csv())
    [row] = replayed(home.build().paths, Task("DEMO", ["2025-02-03"], [2], sustained=True)).planned
    assert (row["demand_source"], row["flights"], row["cost"]) == ("scheduled", 2 * 3 * 96, 0)


def test_a_curve_that_is_unfit_to_plan_on_gives_way_to_the_pooled_one(home):
    """January had the night configuration only for one quiet spell. In February it is used through a busy day."""
    quiet = count_lines(start="2024-01-01", slots=110, most=1, conditions="Night,VFR")
    busy = count_lines(start="2024-01-03", slots=28 * 96, conditions="Day,VFR")
    home.write("aircap.toml", '[airports.SFO]\ntimezone = "UTC"')
    home.write("inputs/sfo.csv", [HEADER, *quiet, *busy])
    pooled = home.build().vertices("SFO.ALL.ALL.15min.rank.p95")
    home.write("inputs/later.csv", count_file(start="2024-02-01", slots=96, most=8, conditions="Night,VFR"))
    [row] = replayed(home.build().paths, Task("SFO", ["2024-02-01"], [1], sustained=False)).planned
    assert oracles.height(pooled, 8) >= 8
    assert (row["pooled_slots"], row["cost"]) == (96, 0)
    assert '"Night" in VFR gave way to the curve for all configurations in VFR' in row["warnings"]


def test_a_month_is_replayed_on_what_the_months_before_it_would_have_had_quoted(home, reference):
    home.add(*reference.glob("data/movements/clt/*"))
    home.build()
    with open_store(home.paths, SCHEMA) as store:
        history = Histories(store, Settings.of({}), "CLT").to_the_end_of("2020-12")
    earlier = PastMonth(history, Settings.of({}), "2020-12").capacities.by_group
    home.write("aircap.toml", "[filters]\nlast_day = 2020-11-30")
    quoted = home.build().sql("SELECT configuration, weather, total_an_hour, basis FROM capacities")
    assert [(*group, earlier[tuple(group)].total, earlier[tuple(group)].basis) for *group, _, _ in quoted] == quoted
    assert earlier["ALL", "ALL"].basis == "spacing"


def test_beijings_march_runs_on_februarys_curves(home, reference):
    home.add(*(reference / "data/counts/monthly").glob("PEK*"))
    home.build()
    days = ["2014-03-03", "2014-03-17"]
    loose, held = (replayed(home.paths, Task("PEK", days, [1.2], sustained)).planned for sustained in (False, True))
    for one, other in zip(loose, held, strict=True):
        assert 0 < one["cost"] < other["cost"] <= min(other["constant_cost"], other["greedy_cost"])


def test_wrong_replays_are_refused(history):
    home = history[0]
    assert "did you mean" in home.aircap("replay", "DEMI", *COMMAND[2:], status=1).stderr
    assert (
        "no counts from 2030-01"
        in home.aircap("replay", "DEMO", "--from", "2030-01", "--to", "2030-02", status=1).stderr
    )
    home.aircap("replay", "DEMO", "--from", "2025-02", "--to", "2025-01", status=2)


def test_a_replay_of_no_days_is_a_failure_that_says_why(history, tmp_path):
    home = history[0].copy(tmp_path / "home")
    errors = home.aircap("replay", "DEMO", "--from", "2025-01", "--to", "2025-01", status=1).stderr
    assert "no day of DEMO could be replayed: earlier months" in errors
    assert home.one("SELECT count(*) FROM skipped_replays") == 31
    with instance_of(home) as instance:
        assert next(run for run in instance.get_runs() if run.job_name == "replay").is_failure


def test_dask_publishes_the_same_rows_though_a_worker_is_killed_midway(local, history, tmp_path):
    home, dask = history[0].copy(tmp_path / "home"), Path(AIRCAP).with_name("dask")
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    address = f"tcp://127.0.0.1:{port}"
    home.write("aircap.toml", f'[replay]\ndask_scheduler = "{address}"')
    with ExitStack() as running:

        def start(*command):
            process = running.enter_context(subprocess.Popen(list(map(str, command)), cwd=tmp_path))
            running.callback(process.kill)
            return process

        on_loopback = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
        start(dask, "scheduler", "--port", port, *on_loopback)
        workers = {
            name: start(dask, "worker", address, "--name", name, "--nthreads", 1, "--no-nanny", *on_loopback)
            for name in "ab"
        }
        client = running.enter_context(Client(address, timeout=90))
        client.wait_for_workers(2, timeout=90)
        command = start(AIRCAP, *COMMAND, "--home", home.root)

        def worker_in_a_task():
            names = client.scheduler_info()["workers"]
            return next((names[at]["name"] for at, tasks in client.processing().items() if tasks), None)

        victim = workers[eventually(worker_in_a_task, pause=0.02)]
        victim.kill()
        assert command.wait(240) == 0
    tables = ("replays", "replay_totals", "skipped_replays")
    assert home.tables(*tables) == local.tables(*tables)
