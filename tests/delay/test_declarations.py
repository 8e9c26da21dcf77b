"""Declarations: against a simulation that shares no code with them, and the laws."""

import json

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import aircap
from aircap import AircapError, CapacityCurve
from aircap.delay.queues.declaration import Level, OperatingDay, filled_schedule, level_at, levels_of
from aircap.delay.queues.punctuality import Punctuality
from aircap.delay.queues.service import Service

from homes import TestHome, count_file
from runways import REAL_SCATTER, SITES, filled_to, fly, mean_wait, true_curve

MIXED, SEGREGATED, CROSSING = SITES["one mixed runway"], SITES["segregated runways"], SITES["crossing runways"]
SIMULATED = {"SIMU1": MIXED, "SIMU2": SEGREGATED, "SIMU3": CROSSING}
LIMITS = (4, 6, 10)  # minutes, as airports use


def levels(*hourly_curves, codes=((0,) * 96,), hours=16):
    services = [Service(CapacityCurve(vertices), 60, 1, 1) for vertices in hourly_curves]
    return levels_of(services, np.array(codes), OperatingDay(6, hours), Punctuality.of({}, {}))


def assert_within_5_percent(site, total, limit_minutes):
    """Of the total at which the simulated wait reaches the limit. The wait at it is far less sure: see validation."""

    def wait_at(hourly):
        limits = Level((hourly + 1) // 2, (hourly + 1) // 2, hourly, 0).limits
        return mean_wait(site, filled_to([limit._asdict() for limit in limits], range(6, 22)))

    assert wait_at(round(0.95 * total)) < limit_minutes < wait_at(round(1.05 * total))


@pytest.mark.parametrize("limit", LIMITS)
@pytest.mark.parametrize("site", [MIXED, SEGREGATED, CROSSING], ids=["mixed", "apart", "crossing"])
def test_on_the_true_curve_the_declared_total_is_within_5_percent_of_the_simulated_one(site, limit):
    curve = CapacityCurve.over(*np.transpose(true_curve(site)).round().astype(int))
    assert_within_5_percent(site, level_at(levels(curve.vertices), limit).total, limit)


@pytest.fixture(scope="module")
def airports(tmp_path_factory):
    """SIMU1 to 3 have flight lists. SFO has a month of light counts, and LAX too few for a curve."""
    home = TestHome(tmp_path_factory.mktemp("declaring"))
    for airport, site in SIMULATED.items():
        flights = fly(site, load=0.6, days=21, scatter=REAL_SCATTER)
        home.write(f"inputs/{airport}.csv", flights.with_columns(airport=pl.lit(airport)).write_csv())
    home.write("inputs/sfo.csv", count_file(slots=30 * 96, conditions=","))
    home.write("inputs/lax.csv", count_file("LAX", slots=20, conditions=","))
    home.aircap("run")
    return home


@pytest.mark.parametrize("limit", LIMITS)
@pytest.mark.parametrize("airport", SIMULATED)
def test_from_a_flight_list_the_declared_total_is_within_5_percent_of_the_simulated_one(airports, airport, limit):
    declaration = aircap.declare(airport, limit_minutes=limit, home=airports.root)
    assert (declaration.basis, declaration.operating_day) == ("spacing", (6, 16))
    assert_within_5_percent(SIMULATED[airport], declaration.limits[0].total, limit)


@given(st.integers(1, 400), st.integers(1, 24))
def test_the_schedule_that_is_simulated_reaches_the_limits_and_breaks_none(total, hours):
    half, schedule = (total + 1) // 2, filled_schedule(total, hours)
    for limit in Level(half, half, total, 0).limits:
        width = limit.minutes // 15
        rolling = [np.convolve(flights, np.ones(width)).max() for flights in (*schedule.T, schedule.sum(axis=1))]
        assert (rolling[0] <= limit.arrivals, rolling[1] <= limit.departures, rolling[2]) == (True, True, limit.total)
    assert schedule.sum() == total * hours


curves = st.lists(st.tuples(st.integers(4, 40), st.integers(4, 40)), min_size=1, max_size=3).map(
    lambda points: CapacityCurve.over(*np.transpose(points)).vertices
)


@settings(max_examples=min(10, settings().max_examples))
@given(curves, curves, st.integers(1, 18))
def test_a_longer_wait_never_allows_fewer_flights(good, bad, hours):
    found = levels(good, bad, codes=[[0] * 96, [0] * 40 + [1] * 56], hours=hours)
    declared = [level_at(found, wait) for wait in np.arange(0.1, 20.01, 0.1)]
    assert (np.diff([level.limits for level in declared], axis=0) >= 0).all()
    assert all(max(level[:2]) <= level.total <= sum(level[:2]) for level in found)
    assert found[-1].mean_wait_minutes > 20


def test_bad_weather_lowers_a_declaration_by_how_often_it_comes_and_not_at_night():
    def total(*days):
        return level_at(levels([(40, 40)], [(28, 28)], codes=days), 4).total

    fair, foul, foul_night = [0] * 96, [1] * 96, [1] * 12 + [0] * 84
    assert total(foul) < total(fair, foul) < total(*[fair] * 19, foul) < total(fair) == total(foul_night)


def test_the_direction_with_more_room_gets_the_higher_limit_and_a_day_filled_to_it_waits_no_longer_than_a_fifth_more():
    level = level_at(levels([(41, 54)]), 4)
    assert level.arrivals == (level.total + 1) // 2 < level.departures
    hour = [
        (60 * n // most, way)
        for way, most in (("arrival", level.total - level.departures), ("departure", level.departures))
        for n in range(most)
    ]
    day = [(minute + 60 * start, way) for start in range(6, 22) for minute, way in hour]
    assert mean_wait(SEGREGATED, day, scatter=0.3) < 1.2 * 4


def test_the_operating_day_may_run_past_midnight():
    by_hour = np.array([9, 5, 1, 0, 0, 2, 20, *[12] * 6, 2, *[16] * 10])
    day = OperatingDay.of(np.column_stack([by_hour.repeat(4)] * 2))
    assert (day, str(day)) == ((6, 20), "from 06:00 to 02:00")


def test_the_command_the_table_and_the_profile_give_one_answer(airports):
    printed = json.loads(airports.aircap("declare", "simu1", "--format", "json").stdout)
    rows = airports.sql(
        "SELECT minutes, arrivals, departures, total, mean_wait_minutes FROM declarations WHERE airport = 'SIMU1' "
        "ORDER BY minutes DESC"
    )
    assert rows == [(*limit.values(), printed["mean_wait_minutes"]) for limit in printed["limits"]]
    page = (airports.paths.report / "airports/SIMU1.html").read_text()
    assert airports.aircap("declare", "SIMU1").stdout.splitlines()[0] in page
    assert "The limit against the wait" in page
    longer = airports.aircap("declare", "SIMU1", "--limit", 8, "--format", "csv", "--plot", airports.root / "a.svg")
    assert int(longer.stdout.splitlines()[1].split(",")[3]) > rows[0][3]
    assert "What SIMU1 could declare" in aircap.declare("SIMU1", home=airports.root)._repr_svg_()
    assert "mean wait of 8 minutes" in (airports.root / "a.svg").read_text()


def test_on_a_lower_bound_or_with_no_capacity_it_is_refused(airports):
    assert airports.one("SELECT basis FROM capacities WHERE airport = 'SFO'") == "at least"
    assert "its capacity is only a lower bound" in airports.aircap("declare", "SFO", status=1).stderr
    assert airports.sql("FROM declarations WHERE airport = 'SFO'") == []
    assert "LAX has no declaration; it needs" in airports.aircap("declare", "LAX", status=1).stderr
    assert "there are no counts for JFK" in airports.aircap("declare", "JFK", status=1).stderr
    for limit in (0, -1, 21, "nan"):
        airports.aircap("declare", "SFO", "--limit", limit, status=2)
        with pytest.raises(AircapError, match="limit_minutes"):
            aircap.declare("SFO", limit_minutes=float(limit), home=airports.root)


def test_it_follows_a_correction_and_gives_the_busiest_scheduled_hours(home):
    """Each day has 40 flights an hour scheduled, and 48 in one hour; one day has 60 then."""
    times = pl.datetime_range(pl.datetime(2024, 1, 1), pl.datetime(2024, 1, 8), "15m", closed="left", eager=True)
    due = 5 + (times.dt.hour() == 9) * (1 + 1.5 * (times.dt.day() == 3))
    counts = {"airport": "SFO", "time": times, "arrivals": 5, "departures": 5}
    scheduled = {"scheduled_arrivals": due.floor().cast(int), "scheduled_departures": due.ceil().cast(int)}
    home.write("inputs/sfo.csv", pl.DataFrame(counts | scheduled).write_csv())

    def declared_on(each_way):
        correction = (
            f"airport = 'SFO'\nwindow_minutes = 60\ncurve = [[{each_way}, {each_way}]]\nauthor = 'A'\nreason = 'B'"
        )
        home.write("corrections.toml", f"[[correction]]\n{correction}")
        return aircap.declare("SFO", home=home.build(diagnostics=True).root)

    before, after = declared_on(21), declared_on(40)
    assert (before.usual_busiest_hour, before.most_scheduled_an_hour, before.operating_day.hours) == (48, 60, 24)
    assert (after.basis, before.limits[0].total < 40, 64 < after.limits[0].total < 76) == ("corrected", True, True)
