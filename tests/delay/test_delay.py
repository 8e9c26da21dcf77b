"""Expected delay and practical capacity, against queueing theory, a plain simulation and measured taxi times."""

import json
from datetime import datetime, timedelta

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import aircap
from aircap.delay.queues.queue import random_flights, waits
from aircap.examples import simulation
from aircap.plans.replays.days import Task
from aircap.report.charts import traffic
from aircap.store.published import open_published

from homes import PAPER, count_file, toml
from measurements import REAL_LIST_SETTINGS, month_errors, true_wait
from without_dagster import replayed


def steady_wait(demand_an_hour, rate_an_hour, erlang_k, runs):
    """After the queue has settled."""
    flights = random_flights(np.full(2000, demand_an_hour / 4), runs)
    return waits(flights, np.array([rate_an_hour / 4]), erlang_k)[:, 300:].sum() / flights[:, 300:].sum()


@pytest.mark.parametrize(
    ("demand", "rate", "k"), [(20, 27, 1), (40, 50, 3), (20, 50, 10), (45, 50, 30), (90, 120, 2.5)]
)
def test_steady_rates_give_the_pollaczek_khinchine_wait(demand, rate, k):
    load = demand / rate
    assert steady_wait(demand, rate, k, 200) == pytest.approx(
        60 * (1 + 1 / k) * load / (2 * rate * (1 - load)), rel=0.02
    )


def test_the_published_example_of_exponential_service_comes_out(reference):
    examples = json.loads((reference / "expected/runway-examples.json").read_text())
    [example] = (each for each in examples if each["id"] == "mit-1.225-mm1")
    for rates, row in zip(
        example["inputs"]["demand_and_capacity_per_hour"], example["recomputed"]["rows"], strict=True
    ):
        assert steady_wait(*rates, 1, 1500) == pytest.approx(row[2], rel=0.02)


def test_a_scenario_at_steady_rates_gives_that_wait_too():
    keys = {"arrivals": [5] * 800, "departures": [3] * 800, "curve": [[7, 6]], "kept_share": 1, "erlang_k": 1}
    found = aircap.allocate(keys).expected_delay
    waits_found = (found.expected_arrival_wait_minutes, found.expected_departure_wait_minutes)
    assert waits_found == pytest.approx((15 * 5 / (7 * 2), 15 * 3 / (6 * 3)), rel=0.02)
    assert (found.planned_wait_minutes, found.calibrated) == (0, False)


def plain_day(random, demand, rates, k):
    """One flight at a time, in minutes. Each needs so much work, which goes at the rate of the slot that it is in."""
    ready = sorted(
        15 * (slot + random.random()) for slot, mean in enumerate(demand) for _ in range(random.poisson(mean))
    )
    free, waited = 0.0, 0.0
    for time in ready:
        now, work = max(time, free), random.gamma(k, 1 / k)
        waited += now - time
        while (slot := int(now // 15)) < len(rates) - 1 and work > (done := rates[slot] * (slot + 1 - now / 15)):
            now, work = 15 * (slot + 1), work - done
        free = now + 15 * work / rates[min(slot, len(rates) - 1)]
    return waited, len(ready)


@pytest.mark.parametrize("k", [1, 10])
def test_a_peak_with_a_fall_in_capacity_is_within_5_percent_of_a_plain_simulation(k):
    demand, rates = [4, 7, 11, 14, 12, 8, 5, 3, 3, 2], [10, 10, 10, 7, 7, 10, 10, 10, 10, 10]
    random = np.random.default_rng(5)
    minutes, flights = np.transpose([plain_day(random, demand, rates, k) for _ in range(2500)])
    curves = [[[rate, 0]] for rate in rates]
    found = aircap.allocate(
        {"arrivals": demand, "departures": [0] * 10, "curves": curves, "kept_share": 1, "erlang_k": k}
    ).expected_delay
    assert found.expected_wait_minutes == pytest.approx(minutes.sum() / flights.sum(), rel=0.05)
    assert found.bad_day_wait_minutes == pytest.approx(np.percentile(minutes / flights, 90), rel=0.05)
    assert found.expected_departure_wait_minutes is None


_by_slot = st.lists(st.floats(0, 15), min_size=6, max_size=6).map(np.array)


@settings(max_examples=60)
@given(_by_slot, _by_slot, _by_slot, st.sampled_from([1, 10]))
def test_more_demand_never_lowers_a_days_waiting_and_more_capacity_never_raises_it(demand, rates, more, k):
    def waiting(demand, rates):
        return waits(random_flights(demand, 50), np.append(rates.round(3), 5), k).sum(axis=1)

    base = waiting(demand, rates)
    assert (waiting(demand + more / 10, rates) >= base - 0.1).all()
    assert (waiting(demand, rates + more / 10) <= base + 0.1).all()


def test_a_plans_wait_rises_with_its_traffic_and_falls_with_its_curve():
    def wait(growth=1, scale=1):
        curve = [[scale * a, scale * d] for a, d in PAPER["curve"]]
        found = aircap.allocate(PAPER | {"curve": curve, "growth": growth}).expected_delay
        assert found.planned_wait_minutes <= found.expected_wait_minutes <= found.bad_day_wait_minutes
        return found.expected_wait_minutes

    by_growth = [wait(growth) for growth in (0.3, 0.6, 0.9, 1, 1.1, 1.5, 3)]
    assert by_growth == sorted(set(by_growth))
    assert wait(2, 1) > wait(2, 2) > wait(2, 3)


def test_closures_first_queues_and_limits_make_flights_wait():
    def wait(**keys):
        steady = {"arrivals": [0] * 4, "departures": [0] * 4, "kept_share": 1, "erlang_k": 1000}
        return aircap.allocate(steady | keys).expected_delay.expected_wait_minutes

    open_, closed = [[10, 10]], [[0, 0]]
    assert wait(curve=open_, initial_arrival_queue=21) == pytest.approx(15, abs=0.1)
    assert wait(curves=[closed, closed, open_, open_], initial_arrival_queue=1) == 30
    assert wait(curves=[open_, open_, closed, closed], arrivals=[0, 0, 0, 1]) == pytest.approx(7.5 + 0.75, abs=0.4)
    assert wait(curve=open_, initial_arrival_queue=9, max_arrivals=4) == pytest.approx(15, abs=0.1)
    assert wait(curve=open_, initial_departure_queue=9, max_departures=4) == pytest.approx(15, abs=0.1)
    assert wait(curve=open_) is wait(curve=[[0, 10]], arrivals=[1] * 4) is None


def test_outcomes_are_weighed_by_their_probabilities_and_a_networks_airports_by_their_flights():
    def wait(keys):
        return aircap.allocate(keys).expected_delay.expected_wait_minutes

    demand, good, bad = {"arrivals": [0] * 8, "departures": [8] * 8}, {"curve": [[5, 12]]}, {"curve": [[5, 7]]}
    short, long = wait(demand | good), wait(demand | bad)
    outcomes = [{"name": "good", "probability": 0.8, **good}, {"name": "bad", "probability": 0.2, **bad}]
    assert wait(demand | {"outcomes": outcomes}) == pytest.approx(0.8 * short + 0.2 * long, rel=0.02)
    airports = [{"name": "A", **demand, **good}, {"name": "B", **demand, **bad}]
    assert wait({"airports": airports}) == pytest.approx((short + long) / 2, rel=0.03)


@pytest.mark.parametrize("limit", [1, 4, 10])
def test_practical_capacity_at_steady_rates_is_where_theory_puts_it(limit):
    keys = {"arrivals": [4] * 400, "departures": [0] * 400, "curve": [[10, 0]], "kept_share": 1, "erlang_k": 1}
    found = aircap.practical_capacity(keys, limit_minutes=limit)
    load = 1 / (1 + 1.5 / limit)  # the wait is 1.5 minutes times load / (1 - load)
    assert (found.growth, found.movements) == pytest.approx((10 * load / 4, 4000 * load), rel=0.015)
    assert found.busiest_hour == pytest.approx(40 * load, abs=1)


@pytest.mark.parametrize(
    ("keys", "limit", "message"),
    [
        ({}, 0, "limit_minutes"),
        ({}, 21, "limit_minutes"),
        ({"growth": 0}, 4, "it has no demand"),
        ({"curve": [[0, 9]]}, 4, "no capacity for a direction"),
        ({"outcomes": [{"name": "a", "probability": 0.5}, {"name": "b", "probability": 0.5}]}, 4, "do not combine"),
    ],
)
def test_a_practical_capacity_that_cannot_be_had_says_why(keys, limit, message):
    with pytest.raises(aircap.AircapError, match=message):
        aircap.practical_capacity(PAPER | keys, limit_minutes=limit)


# In a home


@pytest.mark.parametrize("limit", [4, 10])
def test_the_demos_simulation_at_its_practical_capacity_waits_as_long_as_the_limit(demo, limit):
    found = {
        row["basis"]: row
        for row in json.loads(demo.aircap("practical", "DEMO", "--limit", limit, "--format", "json").stdout)
    }
    for basis in ("spacing", "planning"):
        assert true_wait(found[basis]["growth"], seeds=(1993, 1)) == pytest.approx(limit, rel=0.15)
    if limit == 4:
        published = demo.sql("SELECT basis, growth, movements, gained_movements FROM practical_capacities")
        assert set(published) == {
            (basis, r["growth"], r["movements"], r["gained_movements"]) for basis, r in found.items()
        }
        assert demo.one("SELECT gained_movements FROM practical_capacities WHERE airfield IS NOT NULL") > 500


def test_the_demos_taxi_delay_is_its_true_wait_and_the_queue_explains_most_of_it(demo):
    flown = simulation.flights().filter(pl.col("time").dt.month() == 3, direction="departure")
    true = (flown["time"] - flown["ready"]).dt.total_seconds().mean() / 60
    [(measured, runway)] = demo.sql(
        """SELECT weighted_avg(COLUMNS(['measured_minutes', 'runway_minutes']), flights)
        FROM taxi_delays WHERE month(local_hour) = 3"""
    )
    assert true < measured < true + 1  # taxiing itself varies by two minutes
    assert runway == pytest.approx(true, rel=0.15)
    kept = demo.one(
        "SELECT departures_an_hour FROM delay_models WHERE (configuration, weather, curve) = (?, ?, ?)",
        simulation.EAST,
        "IFR",
        "spacing",
    )
    assert kept == pytest.approx(3600 / (1.4 * (56 + 0.12 * 0.88 * 40)), rel=0.03)


def test_plans_and_replays_use_the_fit_and_worse_weather_never_helps(demo):
    def delay(**keys):
        return aircap.allocate(
            {"airport": "DEMO", "arrivals": [7] * 12, "departures": [9] * 12} | keys, home=demo.root
        ).expected_delay

    for keys in ({}, {"method": "spacing"}, {"sustained": False}):
        good, bad = delay(weather="VFR", **keys), delay(weather="IFR", **keys)
        assert (good.expected_wait_minutes < bad.expected_wait_minutes, good.calibrated) == (True, True)
    assert delay(airfield="simulated-third-runway").expected_wait_minutes < delay().expected_wait_minutes

    february, march = (
        replayed(demo.paths, Task("DEMO", [day], [1], False)).planned[0] for day in ("2025-02-10", "2025-03-10")
    )
    assert (february["calibrated"], february["other_delay_minutes"], march["calibrated"]) == (False, None, True)
    assert march["delay_minutes"] / march["flights"] < march["expected_wait_minutes"] < march["bad_day_wait_minutes"]


def test_a_correction_moves_the_practical_capacity_and_the_setting_its_limit(home):
    def growth():
        return home.build(diagnostics=True).one("SELECT growth FROM practical_capacities")

    home.write("inputs/a.csv", count_file(slots=96 * 9, conditions=","))
    before = growth()
    assert home.sql("SELECT basis, calibrated, other_delay_minutes FROM practical_capacities") == [
        ("planning", False, None)
    ]
    home.write(
        "corrections.toml", "[[correction]]\n" + toml({"airport": "SFO", "author": "A", "reason": "B", "scale": 1.5})
    )
    corrected = growth()
    assert 1.4 < corrected / before < 1.8
    home.write("aircap.toml", "[delay]\nlimit_minutes = 10")
    assert growth() > corrected
    assert "no counts for LAX" in home.aircap("practical", "LAX", status=1).stderr
    assert "--limit" in home.aircap("practical", "SFO", "--limit", "nan", status=2).stderr


def test_additional_time_is_against_the_stand_or_else_the_runway(home):
    """Stand A has 11 flights of 10 to 20 minutes, so a reference of 11. B has too few, and takes the runway's: 11.1."""
    taxis = [*(("A", minutes) for minutes in range(10, 21)), ("B", 30), ("B", -3), ("B", 121)]
    take_offs = [datetime.fromisoformat("2024-01-05 08:59") + timedelta(hours=hours) for hours in range(len(taxis))]
    rows = [
        f"SFO,departure,28L,{stand},{time},{time - timedelta(minutes=minutes)}"
        for time, (stand, minutes) in zip(take_offs, taxis, strict=True)
    ]
    home.write("inputs/list.csv", ["airport,direction,runway,stand,time,off_block", *rows])
    found = home.build().sql(
        "SELECT hour(local_hour), flights, measured_minutes, predicted_minutes FROM taxi_delays ORDER BY 1"
    )
    assert found == [(9, 2, -0.5, None), *((10 + i, 1, 1 + i, None) for i in range(9)), (19, 1, 18.9, None)]


def test_real_months_are_predicted_from_earlier_ones_better_than_by_the_usual_hour(home, reference):
    home.write("aircap.toml", REAL_LIST_SETTINGS)
    for folder in ("pek", "sin"):
        home.add(*(reference / "data/movements" / folder).iterdir())
    february = "FROM taxi_delays WHERE airport = 'PEK' AND local_hour < '2014-02-28' ORDER BY ALL"
    before = home.build().sql(february)
    home.add(*(reference / "data/movements/pek-march").iterdir())
    assert home.build().sql(february) == before
    for airport, month, measured in (("PEK", "2014-03", 8.8), ("SIN", "2024-07", 4)):
        with open_published(home.paths) as database:
            found = month_errors(database.connection, airport, month)
        assert found.measured == pytest.approx(measured, rel=0.05)
        assert found.predicted == pytest.approx(found.measured, rel=0.2)
        assert found.hourly_error < found.usual_error


@pytest.mark.parametrize("day", ["2023-04-10", "2024-11-10", "2025-04-10"])
def test_rows_with_a_mistyped_year_are_named_and_change_no_usual_day(home, day):
    home.write("inputs/counts.csv", count_file("KEF", "2024-01-01", 96 * 3))
    before = home.build(diagnostics=True).tables("usual_days")
    home.write("inputs/typo.csv", count_file("KEF", f"{day} 08:00", 2))
    assert home.build(diagnostics=True).tables("usual_days") == before
    assert home.one("SELECT count(movements) FROM practical_capacities") == 1
    assert home.sql("SELECT finding, first_day::TEXT FROM data_warnings") == [("stray dates", day)]
    with open_published(home.paths) as database:
        assert traffic.typical_day(database, "KEF", {})


def test_taxi_times_without_stands_say_so_wherever_they_are_used(home):
    flights = simulation.flights(days=3).drop("ready")
    home.write("inputs/list.csv", flights.drop("stand").write_csv())
    home.write("scenarios/day.toml", toml({"airport": "DEMO", "arrivals": [9], "departures": [9]}))
    said = home.aircap("run").stderr
    tables = ("SELECT min(caveat) FROM taxi_delays", "SELECT min(caveat) FROM practical_capacities")
    texts = [*map(home.one, tables), home.one("SELECT warnings FROM allocation_summaries"), said]
    texts.append((home.paths.report / "airports/DEMO.html").read_text().partition("Measured delay</h3>")[2])
    assert all("no reference time for their own stand" in text for text in texts)
    home.write("inputs/list.csv", flights.write_csv())
    assert home.build().sql("SELECT DISTINCT caveat FROM taxi_delays") == [(None,)]
