"""A capacity does not depend on the demand's size, a gain has one basis, and a schedule has one expected wait."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from aircap import allocate, practical_capacity
from aircap.delay.queues.punctuality import Punctuality
from aircap.plans.replays.days import Task

from homes import TestHome, count_file, toml
from without_dagster import replayed

SLOTS = st.lists(st.tuples(st.integers(1, 4), st.integers(1, 4)), min_size=6, max_size=12)


@given(SLOTS, st.sampled_from([3, 10, 30]), st.integers(4, 25), st.sampled_from([1, 4, 10, 20]), st.booleans())
@settings(max_examples=min(12, settings().max_examples // 2))
def test_the_size_of_the_demand_moves_practical_capacity_by_under_3_percent(slots, times, most, limit, is_schedule):
    def movements(size):
        arrivals, departures = (size * np.array(slots)).T.tolist()
        scenario = {"arrivals": arrivals, "departures": departures, "curve": [[most, most]], "is_schedule": is_schedule}
        return practical_capacity(scenario, limit_minutes=limit).movements

    assert movements(times) == pytest.approx(movements(1), rel=0.03, abs=1)


@given(st.dictionaries(st.integers(-8, 12), st.integers(200, 900), min_size=1), SLOTS)
@settings(max_examples=25)
def test_scattering_loses_no_flight_and_has_the_stated_mean(tally, slots):
    punctuality, schedule = Punctuality.of(tally, tally), np.array(slots, float)
    flights = punctuality.flights(schedule, 1, days=2000, seed=1)
    assert set(flights.sum(axis=1)) == {schedule[:, 1].sum()}
    assert flights.mean(axis=0) == pytest.approx(punctuality.mean_demand(schedule)[:, 1], abs=0.25)


def test_a_scattered_schedules_wait_is_within_6_percent_of_a_plain_simulation():
    """Sixteen flights on each half-hour, a service rate of 9 a slot, and the assumed punctuality."""
    due, random, waits = np.repeat(np.arange(4, 24, 2), 16), np.random.default_rng(0), []
    for _ in range(400):
        late = random.choice([-2, -1, 0, 1, 2], len(due), p=[0.1, 0.25, 0.3, 0.25, 0.1])
        free = 0
        for ready in np.sort(15 * (due + late + random.random(len(due)))):
            waits.append(max(free - ready, 0))
            free = max(free, ready) + random.gamma(10, 15 / 9 / 10)
    arrivals = np.bincount(due).tolist()
    scenario = {"arrivals": arrivals, "departures": [0] * len(arrivals), "curve": [[10, 10]], "is_schedule": True}
    assert allocate(scenario).expected_delay.expected_wait_minutes == pytest.approx(np.mean(waits), rel=0.06)


@pytest.fixture(scope="module")
def scheduled(tmp_path_factory):
    """A flight list over the end of a month. Its flights are due on the half-hour, and 20 minutes late on average."""
    home, random = TestHome(tmp_path_factory.mktemp("scheduled")), np.random.default_rng(1)
    minutes = 30 * random.integers(0, 48 * 22, 14_000)
    due = np.datetime64("2024-01-12T00:00") + minutes
    moved = due + np.timedelta64(1, "s") * (60 * random.normal(20, 18, len(due))).astype(int)
    flights = [
        (f"ZZ{n}", ("arrival", "departure")[n % 2], *times) for n, times in enumerate(zip(due, moved, strict=True))
    ]
    header = "airport,flight,direction,scheduled,actual"
    home.write("inputs/list.csv", [header, *(f"KEF,{','.join(map(str, flight))}" for flight in flights)])
    home.write("aircap.toml", "[filters]\nlast_day = 2024-01-31")  # so that both plan on January's curves
    return home.build(), flights


def test_one_days_schedule_has_one_expected_wait_by_every_route(scheduled):
    (home, flights), day = scheduled, "2024-02-01"
    of_day = [f"{name},{way},{due}" for name, way, due, _ in flights if str(due).startswith(day)]
    listed = {"airport": "KEF", "demand": str(home.write("day.csv", ["flight,direction,scheduled", *of_day]))}
    listed |= {"start": f"{day} 00:00", "slots": 96, "sustained": False}
    query = "SELECT local_start, scheduled_arrivals, scheduled_departures FROM counts WHERE local_start::DATE = ?"
    rows = [",".join(map(str, row)) for row in sorted(home.sql(query, day))]
    counted = listed | {"demand": str(home.write("slots.csv", ["time,scheduled_arrivals,scheduled_departures", *rows]))}

    as_a_list = allocate(listed, home=home.root).to_dict()
    [as_a_replay] = replayed(home.paths, Task("KEF", [day], [1], sustained=False)).planned
    wait = as_a_list["expected_wait_minutes"]
    assert (as_a_list["punctuality"], as_a_replay["demand_source"], wait > 1) == ("measured", "scheduled", True)
    assert as_a_replay["expected_wait_minutes"] == pytest.approx(wait, rel=0.04)
    assert allocate(counted, home=home.root).expected_delay.expected_wait_minutes == wait
    assert practical_capacity(listed, home=home.root).today.mean_wait_minutes == wait
    assert allocate(listed | {"is_schedule": False}, home=home.root).expected_delay.expected_wait_minutes > 1.3 * wait
    assert sum(each["held"] for each in as_a_list["flights"]) == (
        as_a_list["arrivals_delayed"] + as_a_list["departures_delayed"]
    )
    late = "SELECT weighted_avg(15 * slots_late + 7.5, flights) FROM punctuality"
    assert home.one(late) == pytest.approx(20, abs=1)


@pytest.fixture(scope="module")
def counts_alone(tmp_path_factory):
    home = TestHome(tmp_path_factory.mktemp("gains"))
    home.write("inputs/lgw.csv", count_file("LGW", slots=3 * 96, most=8, conditions=","))
    home.write("aircap.toml", "[curves]\nmethods = []\nwindows_minutes = [60]")
    return home


@given(heavy=st.integers(0, 60), roles=st.sampled_from([["mixed"], ["arrivals", "departures"], ["mixed", "mixed"]]))
@settings(max_examples=4)
def test_a_gain_is_only_between_two_airfields_of_one_basis_and_a_twin_gains_nothing(counts_alone, heavy, roles):
    home, runways = counts_alone, [{"name": f"26{side}", "role": role} for side, role in zip("LR", roles, strict=False)]
    today = {"airport": "LGW", "fleet": {"M": 100 - heavy, "H": heavy}, "runways": runways}
    larger = today | {"runways": [*runways, {"name": "26C", "role": "mixed"}]}
    airfields = {
        "LGW": today,
        "twin": today | {"compared_with": "LGW"},
        "larger": larger | {"compared_with": "twin"},
        "smaller": today | {"compared_with": "larger"},
        "mistyped": larger | {"compared_with": "twine"},
    }
    for name, keys in airfields.items():
        home.write(f"airfields/{name}.toml", toml(keys))
    query = "SELECT airfield, gained_movements FROM practical_capacities WHERE airfield IS NOT NULL"
    gains = dict(home.build(diagnostics=True).sql(query))
    assert gains == {"LGW": None, "twin": 0, "larger": gains["larger"], "smaller": -gains["larger"], "mistyped": None}
    assert gains["larger"] > 0
    assert "no gain is given" in home.one("SELECT notes FROM airfields WHERE airfield = 'mistyped'")
    assert home.sql("FROM curves WHERE method = 'airfield' AND airport IN (SELECT airport FROM airports)") == []
    assert allocate({"airfield": "LGW", "arrivals": [1], "departures": [1]}, home=home.root).cost == 0
