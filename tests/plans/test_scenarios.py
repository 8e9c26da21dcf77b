import json
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aircap import AircapError, allocate

from homes import PAPER, count_file, count_lines, toml

CURVE = {"curve": PAPER["curve"]}
FORECAST = ["time,arrivals,departures", "23:30,13,35", "23:45,32,2", "00:00,24,28", "00:15,10,20"]


def times(result):
    return [slot["time"] for slot in result.to_dict()["slots"]]


def with_forecast(home, lines, **keys):
    home.write("forecast.csv", lines)
    return allocate(home.write("day.toml", toml({"demand": "forecast.csv"} | keys)), home=home.root)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"curve": [[5, 30], [10, 10], [25, 9]]}, r"curve: the curve is not concave: vertex \[10, 10\]"),
        ({"curve": [[5, 10], [10, 20]]}, r"curve: vertex \[10, 20\] follows \[5, 10\]"),
        ({"curve": [[5.5, 10]]}, "whole and not negative"),
        ({"curve": "steep"}, "curve: expected a list"),
        ({"arrivals": [1, -2, 3, 4]}, 'arrivals item 2 is "-2"'),
        ({"departures": [1, 2, 3.5, 4]}, 'departures item 3 is "3.5"; expected a whole number'),
        ({"arrivals": [1, True, 3, 4]}, "arrivals item 2"),
        ({"arrivals": [1, 2, 3]}, "arrivals has 3 slots and departures has 4"),
        ({"alpha": 1.2}, 'alpha is "1.2"; expected less than or equal to 1'),
        ({"alpha": [0.5, 0.5, -1, 0.5]}, "alpha item 3"),
        ({"gamma": [1, 1]}, "gamma has 2 values for 4 slots"),
        ({"gamma": float("nan")}, "gamma"),
        ({"power": 0}, "power"),
        ({"alhpa": 0.5}, 'unknown key "alhpa"; did you mean "alpha"'),
        ({"sustained_curves": {20: [[1, 1]]}}, "sustained_curves.20"),
        ({"sustained": True}, "needs sustained_curves"),
        ({"sustained": False, "sustained_curves": {"60": [[9, 9]]}}, "sustained_curves needs sustained = true"),
        ({"airport": "SFO"}, "curve and airport both choose the capacity"),
        ({"start": "noon"}, "start: expected a time"),
        ({"arrivals": [1] * 1345, "departures": [1] * 1345}, "1,345 slots; a scenario may have 1 to 1,344"),
        ({"arrivals": [1, 2, 3, 10**9]}, "arrivals item 4"),
        ({"growth": 20}, "slot 2 has 640 arrivals, over the limit of 500"),
    ],
)
def test_a_bad_scenario_is_refused_at_the_place_of_its_fault(home, keys, message):
    path = home.write("bad.toml", toml(PAPER | keys))
    with pytest.raises(AircapError, match=f"bad.toml: .*{message}"):
        allocate(path)


def test_arrays_serve_as_lists():
    assert allocate({key: np.array(value) for key, value in PAPER.items()}).cost == 15


def test_growth_scales_the_total():
    slots = allocate(PAPER | {"growth": 1.2}).to_dict()["slots"]
    assert sum(slot["arrival_demand"] for slot in slots) == round(79 * 1.2)
    assert sum(slot["departure_demand"] for slot in slots) == round(85 * 1.2)


def test_a_forecast_runs_across_midnight(home):
    result = with_forecast(home, FORECAST, **CURVE)
    assert (result.cost, times(result)) == (15, ["23:30", "23:45", "00:00", "00:15"])
    dated = with_forecast(home, FORECAST, start="2024-12-31 23:45", slots=2, **CURVE)
    assert times(dated) == ["2024-12-31T23:45", "2025-01-01T00:00"]


def test_a_forecast_runs_through_a_clock_change(home):
    clock = ["00:45", "01:00", "01:15", "01:30", "01:45", "01:00"]
    lines = ["airport,time,arrivals,departures", *(f"JFK,2024-11-03 {time},1,1" for time in clock)]
    assert times(with_forecast(home, lines, **CURVE))[-2:] == ["2024-11-03T01:45-04:00", "2024-11-03T01:00-05:00"]


def test_a_forecasts_own_alpha_beats_the_key(home):
    lines = [FORECAST[0] + ",alpha", *(line + ",0.7" for line in FORECAST[1:])]
    assert with_forecast(home, lines, alpha=0.1, **CURVE).cost == 17


def test_an_hourly_forecast_is_spread_with_a_warning(home):
    result = with_forecast(home, [FORECAST[0], "12:00,10,4", "13:00,3,0"], **CURVE)
    assert result.plan.rates == [(3, 1), (3, 1), (2, 1), (2, 1), (1, 0), (1, 0), (1, 0), (0, 0)]
    assert "hourly" in result.warnings[0]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (FORECAST[:2] + FORECAST[3:], "forecast.csv line 3: a gap: expected 23:45 but found 00:00"),
        (FORECAST[:3] + FORECAST[2:], "forecast.csv line 4: a repeated or misplaced time"),
        ([*FORECAST, "00:30,n/a,3"], 'forecast.csv line 6: arrivals is "n/a"'),
        ([*FORECAST, "00:30,,"], "forecast.csv line 6: arrivals is empty"),
        (["time,arrivals", "12:00,3"], "no column for departures"),
        (["airport," + FORECAST[0], "SFO,12:00,1,1", "LAX,12:00,1,1"], "the rows are for LAX, SFO"),
    ],
)
def test_a_bad_forecast_is_refused_at_its_line(home, lines, message):
    with pytest.raises(AircapError, match=message):
        with_forecast(home, lines, **CURVE)


flight_lists = st.lists(
    st.tuples(st.sampled_from(["arrival", "departure"]), st.integers(0, 59), st.sampled_from([0, 0, 0, 0, 1])),
    min_size=1,
    max_size=25,
)


@given(flight_lists, st.integers(0, 2), st.sampled_from([{}, {"sustained_curves": {30: [[2, 5], [5, 2]]}}]))
def test_flights_get_times_within_the_rates_in_order_and_never_early(listed, initial, sustained):
    flights = [
        {"flight": f"F{i}", "direction": direction, "time": f"12:{minute:02}", "exempt": bool(exempt)}
        for i, (direction, minute, exempt) in enumerate(listed)
    ]
    keys = {"flights": flights, "start": "12:00", "curve": [[1, 3], [3, 1]], "initial_arrival_queue": initial}
    try:
        result = allocate(keys | sustained)
    except AircapError as error:
        assert "exempt flights alone" in str(error)  # noqa: PT017
        assert sum(exempt for *_, exempt in listed) > 3
        return
    for side, direction in enumerate(("arrival", "departure")):
        mine = sorted((f for f in result.flights if f.direction == direction), key=lambda f: f.scheduled_seconds)
        timed = [f for f in mine if f.controlled_seconds is not None]
        in_slot = Counter(f.controlled_seconds // 900 for f in timed)
        unnamed = [rates[side] - in_slot[slot] for slot, rates in enumerate(result.plan.rates)]
        assert min(unnamed) >= 0
        assert len(mine) - len(timed) + (0 if side else initial) - sum(unnamed) == result.slots[-1][2 + side]
        assert all(f.controlled_seconds >= f.scheduled_seconds for f in timed)
        assert all(f.controlled_seconds == f.scheduled_seconds for f in mine if f.exempt)
        turns = [10**9 if f.controlled_seconds is None else f.controlled_seconds for f in mine if not f.exempt]
        assert turns == sorted(turns)


def test_flights_are_spread_through_their_slot_and_the_rest_are_listed_as_queued(home):
    lines = ["flight,direction,scheduled", *(f"A{i},arr,23:45" for i in range(7)), "D1,dep,00:10"]
    flights = with_forecast(home, lines, curve=[[3, 3]], start="23:45").to_dict()["flights"]
    assert [flight["controlled_time"] for flight in flights] == [
        "23:45:00", "23:50:00", "23:55:00", "00:00:00", "00:05:00", "00:10:00", None, "00:10:00",
    ]  # fmt: skip
    assert flights[6]["status"] == "queued"


@pytest.fixture
def airport(home):
    fog = count_lines(start="2024-02-01", slots=101, most=5, conditions="North,IFR")
    home.write("inputs/sfo.csv", [*count_file(slots=400), *fog])
    return home.build()


def test_estimated_curves_follow_the_forecast_weather_and_are_sustained_by_default(airport):
    lines = ["time,arrivals,departures,weather", *(f"12:{15 * i:02},12,12,VFR" for i in range(4)), "13:00,0,0,ifr"]
    result = with_forecast(airport, lines, airport="ksfo", configuration="North")
    used = [slot["curve_id"] for slot in result.to_dict()["slots"]]
    assert used == ["SFO.North.VFR.15min.rank.p95"] * 4 + ["SFO.North.IFR.15min.rank.p95"]
    hourly = airport.one("SELECT max_total FROM curves WHERE curve_id = 'SFO.North.VFR.60min.rank.p95'")
    assert sum(map(sum, result.plan.rates[:4])) <= hourly
    assert {len(result.plan.problem.slots[slot].condition.curves) for slot in (0, 4)} == {4}  # IFR borrows its hour
    loose = with_forecast(airport, lines, airport="SFO", configuration="North", sustained=False)
    assert sum(map(sum, loose.plan.rates[:4])) > hourly


def test_a_condition_with_no_curve_lists_those_there_are(airport):
    demand = {"arrivals": [1], "departures": [1], "airport": "SFO"}
    with pytest.raises(AircapError, match=r'weather LIFR; SFO has curves for: .*"North" in IFR'):
        allocate(demand | {"weather": "LIFR"}, home=airport.root)
    with pytest.raises(AircapError, match=r"it has .*rank 90"):
        allocate(demand | {"percentile": 80}, home=airport.root)
    with pytest.raises(AircapError, match="line 2: weather is missing"):
        with_forecast(airport, ["time,arrivals,departures,weather", "12:00,1,1,"], airport="SFO")


def test_every_kind_of_scenario_is_published_and_a_bad_one_stops_no_other(airport):
    airport.write("scenarios/bare [1].csv", ["airport," + FORECAST[0], "SFO,2024-03-01 12:00,30,30"])
    airport.write("scenarios/trade-off.toml", toml(PAPER | {"alternatives": True}))
    airport.write("scenarios/list.csv", ["flight,direction,time,exempt", "=A1,A,12:00,", "B2,A,12:01,yes"])
    airport.write("scenarios/flights.toml", toml({"demand": "list.csv", "curve": [[1, 1]]}))
    airport.write("scenarios/bad.toml", toml(PAPER | {"alpha": 2}))
    assert "scenarios/bad.toml: alpha" in airport.run(status=1).stderr
    assert airport.sql("SELECT scenario, status FROM scenario_files ORDER BY 1") == [
        ("bad", "refused"), ("bare [1]", "solved"), ("flights", "solved"), ("trade-off", "solved"),
    ]  # fmt: skip
    assert airport.one("SELECT slot_start::VARCHAR FROM allocations WHERE scenario = 'bare [1]'") == (
        "2024-03-01 20:00:00+00"
    )
    assert airport.one("SELECT count(*) FROM alternative_allocations") == 12 * 4
    assert airport.sql("SELECT flight, status FROM flight_times ORDER BY 1") == [("=A1", "queued"), ("B2", "served")]
    assert "'=A1" in airport.aircap("sql", "SELECT flight FROM flight_times", "--format", "csv").stdout

    airport.write("scenarios/trade-off.toml", "not toml")
    (airport.root / "scenarios/bare [1].csv").unlink()
    airport.run(status=1)
    assert airport.sql("SELECT DISTINCT scenario FROM allocations") == [("flights",)]


def test_the_command_prints_the_documented_json(home):
    printed = json.loads(home.aircap("allocate", home.write("a.toml", toml(PAPER)), "--format", "json").stdout)
    assert (printed["cost"], printed["optimal"], printed["constant"]["cost"]) == (15, True, 27.5)
    for plan in (printed, printed["constant"], printed["greedy"]):
        assert plan["slots"][1].keys() >= {"arrivals", "departures", "arrival_queue", "departure_queue"}
