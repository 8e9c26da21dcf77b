"""A plan that a tower can fly: steady rates, a steady flow, and days that are whole."""

from datetime import date, datetime, timedelta
from itertools import groupby, pairwise, product
from statistics import median

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from aircap import allocate
from aircap.delay.latest_year import whole_days
from aircap.plans.forecasts.steady_choices import steadiest

import oracles
from homes import HEADER, TestHome

HOURLY = [[0, 60], [30, 54], [44, 44], [54, 30], [60, 0]]


def hours_of(*demands):
    """Each hour's arrivals and departures come evenly."""
    by_slot = [[(flights + part) // 4 for flights in each for part in range(4)] for each in zip(*demands, strict=True)]
    keys = {"start": "06:00", "curve": [[0, 18], [14, 14], [18, 0]], "sustained_curves": {"60": HOURLY}}
    return allocate(keys | dict(zip(("arrivals", "departures"), by_slot, strict=True))).to_dict()["hours"]


def rates_of(hours):
    return [(hour["arrival_rate"], hour["departure_rate"]) for hour in hours]


def test_rates_stay_at_the_usual_split_and_a_bank_moves_them_once():
    hours = hours_of((2, 0), (30, 5), (48, 20), (52, 20), (46, 20), (3, 9))
    assert rates_of(hours) == [(44, 44), (44, 44), (52, 32), (52, 32), (52, 32), (44, 44)]


@settings(max_examples=25)
@given(st.lists(st.tuples(st.integers(0, 62), st.integers(0, 62)), min_size=1, max_size=3))
def test_rates_are_on_the_hourly_curve_and_cover_what_is_served(demands):
    for hour, demand in zip(hours_of(*demands), demands, strict=True):
        arrivals, departures = hour["arrival_rate"], hour["departure_rate"]
        assert departures == int(oracles.height(HOURLY, arrivals))
        assert (arrivals >= hour["arrivals"], departures >= hour["departures"]) == (True, True)
        assert ((arrivals, departures) == (44, 44)) == (max(hour["arrivals"], hour["departures"]) <= 44)
        assert hour["over_capacity"] == (demand[1] > oracles.height(HOURLY, demand[0]))


@settings(max_examples=30)
@given(st.lists(st.tuples(*[st.integers(0, 9)] * 3), min_size=2, max_size=6), st.integers(0, 6))
def test_the_steadiest_choices_are_the_cheapest_of_all_that_last_two_hours(costs, change_cost):
    def cost_of(choices):
        runs = [len(list(run)) for _, run in groupby(choices)]
        of_hours = sum(hour[choice] for hour, choice in zip(costs, choices, strict=True))
        return of_hours + change_cost * (len(runs) - 1) if min(runs) >= 2 else np.inf

    least = min(map(cost_of, product(range(3), repeat=len(costs))))
    assert cost_of(steadiest(np.array(costs), change_cost)) == least


@pytest.mark.parametrize(
    ("first", "last", "whole"),
    [("01T20", "04T12", [2, 3]), ("01T05", "03T23", [1, 2, 3]), ("01T07", "02T21", [])],
)
def test_a_day_in_whose_daytime_the_data_begins_or_ends_is_no_day(first, last, whole):
    ends = (datetime.fromisoformat(f"2024-03-{each}") for each in (first, last))
    slots = pl.DataFrame({"local_start": pl.datetime_range(*ends, "15m", eager=True), "slot_minutes": 15})
    assert whole_days(slots)["local_start"].dt.day().unique().sort().to_list() == whole


def test_the_usual_demand_leaves_out_days_of_another_year(home):
    days = {"2019-07-16": 20, "2019-07-23": 20, "2019-07-30": 20, "2024-07-02": 22}
    lines = (f"LHR,{day} {hour:02}:00,{flights},{flights},," for day, flights in days.items() for hour in range(24))
    home.write("inputs/hours.csv", [HEADER, *lines])
    keys = {"airport": "LHR", "as_of": "2024-07-08 18:00", "start": "tomorrow", "demand": "usual"}
    home.write("corrections.toml", "[[correction]]\nairport='LHR'\ncurve=[[10, 10]]\nauthor='A'\nreason='B'")
    plan = allocate(keys, home=home.build().root).to_dict()
    assert {hour["arrival_demand"] for hour in plan["hours"]} == {22}
    assert "flown on Tuesday 2 Jul 2024" in plan["notes"][0]


@pytest.fixture(scope="module")
def charlotte(tmp_path_factory, reference):
    home = TestHome(tmp_path_factory.mktemp("charlotte"))
    home.add(*reference.glob("data/movements/clt/*"))
    return home.build(diagnostics=True)


@pytest.mark.xdist_group("charlotte's plans")
class TestCharlotte:
    def test_twenty_nightly_plans_are_steady_and_have_the_flow_right_four_times_in_five(self, charlotte):
        nightly = {"airport": "CLT", "start": "tomorrow", "demand": "usual"}
        nightly |= {"weather": "forecast", "configuration": "forecast"}
        days = [date(2020, 11, 20) + timedelta(number) for number in range(20)]
        plans = [allocate(nightly | {"as_of": f"{day - timedelta(1)} 20:00"}, home=charlotte.root) for day in days]
        by_day = [plan.to_dict()["hours"] for plan in plans]
        assert min(rate for hours in by_day for rates in rates_of(hours) for rate in rates) >= 20

        def changes_in_one_condition(hours):
            by_condition = groupby(hours, lambda hour: (hour["configuration"], hour["weather"]))
            return sum(one != other for _, run in by_condition for one, other in pairwise(rates_of(run)))

        assert median(map(changes_in_one_condition, by_day)) <= 2

        planned = {hour["time"][:13]: hour["configuration"][:2] for hours in by_day for hour in hours}
        flown = charlotte.sql(
            """SELECT strftime(local_start, '%Y-%m-%dT%H'), configuration[:2] FROM counts
            WHERE local_start::DATE BETWEEN ? AND ? AND configuration <> 'UNKNOWN' ORDER BY slot_start""",
            days[0],
            days[-1],
        )
        runs = [len(list(run)) for _, run in groupby(planned.values())]
        assert (len(runs) <= len(list(groupby(flow for _, flow in flown))), min(runs) >= 2) == (True, True)
        assert np.mean([planned[hour] == flow for hour, flow in flown if 6 <= int(hour[-2:]) < 22]) >= 0.8
        assert all(plan.worst_forecast is None for plan in plans)
        assert "the worst case is not known: LAMP" in plans[0].to_dict()["briefing"][-1]

    def test_the_evening_on_which_its_list_begins_does_not_lower_its_declaration(self, charlotte, tmp_path):
        from_november = charlotte.copy(tmp_path / "home")
        from_november.write("aircap.toml", "[filters]\nfirst_day = 2020-11-01")
        declared = "SELECT total FROM declarations WHERE minutes = 60"
        assert charlotte.one(declared) == pytest.approx(from_november.build(diagnostics=True).one(declared), abs=1)
