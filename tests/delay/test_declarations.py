"""Declarations: against a simulation that shares no code with them, and the laws."""

import json
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from seasons import MONDAY, as_csv, banked_day

import aircap
from aircap import AircapError, CapacityCurve
from aircap.delay.queues.busy_day import BusyDay
from aircap.delay.queues.declaration import Declaration
from aircap.delay.queues.past_days import PastDays
from aircap.delay.queues.punctuality import Punctuality
from aircap.delay.queues.service import Service
from aircap.delay.steps.practical_capacities import DayToGrow, practical_capacity_on

from homes import TestHome, count_file, toml
from measurements import REAL_LIST_SETTINGS
from report_pages import rows_of, sentences_of, text_of
from runways import REAL_SCATTER, SITES, filled_to, fly, mean_wait, true_curve, wait_at_random

MIXED, SEGREGATED, CROSSING = SITES["one mixed runway"], SITES["segregated runways"], SITES["crossing runways"]
SIMULATED = {"SIMU1": MIXED, "SIMU2": SEGREGATED, "SIMU3": CROSSING}
LIMITS = (4, 6, 10)  # minutes, as airports use
EVEN_DAY = [0] * 6 + [48] * 16 + [0] * 2


def busy_day(by_hour):
    return BusyDay(tuple((flights / 24,) * 2 for flights in np.repeat(by_hour, 12).tolist()))


def declared(*hourly_curves, by_hour=EVEN_DAY, codes=((0,) * 96,), limit=4):
    """On a busy day that is scheduled evenly within each hour."""
    services, day = [Service(CapacityCurve(vertices), 60, 1, 1) for vertices in hourly_curves], busy_day(by_hour)
    usual_day = DayToGrow(day.by_slot, day.busiest_hour, Punctuality.of({}, {}))
    capacity = practical_capacity_on(usual_day, PastDays([], np.array(codes)), services, limit)
    return Declaration("SIMU", "spacing", "assumed", 0, None, (), day, capacity)


@pytest.mark.parametrize("limit", LIMITS)
@pytest.mark.parametrize("site", [MIXED, SEGREGATED, CROSSING], ids=["mixed", "apart", "crossing"])
def test_on_the_true_curve_the_declared_total_is_within_5_percent_of_the_simulated_one(site, limit):
    def wait_at(hourly):
        half = (hourly + 1) // 2
        limits = [
            {"minutes": minutes, "arrivals": each_way, "departures": each_way, "total": total}
            for minutes, each_way, total in ((60, half, hourly), (15, -(-3 * half // 10), -(-3 * hourly // 10)))
        ]
        return mean_wait(site, filled_to(limits, range(6, 22)))

    curve = CapacityCurve.over(*np.transpose(true_curve(site)).round().astype(int))
    total = declared(curve.vertices, limit=limit).limits[0].total
    assert wait_at(round(0.95 * total)) < limit < wait_at(round(1.05 * total))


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
def test_from_a_flight_list_the_declared_movements_are_within_5_percent_of_the_simulated_ones(airports, airport, limit):
    declaration, site = aircap.declare(airport, limit_minutes=limit, home=airports.root), SIMULATED[airport]
    assert (declaration.basis, declaration.operating_day, declaration.busy_day.day) == ("spacing", (6, 16), None)
    assert (
        wait_at_random(site, 0.95 * declaration.movements) < limit < wait_at_random(site, 1.05 * declaration.movements)
    )


curves = st.lists(st.tuples(st.integers(4, 40), st.integers(4, 40)), min_size=1, max_size=3).map(
    lambda points: CapacityCurve.over(*np.transpose(points)).vertices
)


@settings(max_examples=min(10, settings().max_examples))
@given(curves, curves, st.lists(st.integers(0, 60), min_size=24, max_size=24).filter(lambda hours: sum(hours) > 50))
def test_a_longer_wait_never_allows_fewer_flights_and_a_day_that_meets_the_target_is_admitted(good, bad, by_hour):
    found = declared(good, bad, by_hour=by_hour, codes=[[0] * 96, [0] * 40 + [1] * 56])
    by_wait = [
        replace(found, capacity=replace(found.capacity, limit_minutes=wait)) for wait in np.arange(0.5, 20.1, 0.5)
    ]
    assert (np.diff([[limit[1:4] for limit in each.limits] for each in by_wait], axis=0) >= 0).all()
    for each in by_wait:
        highest, _, *hourly = (limit[1:4] for limit in each.limits)
        assert (highest, highest[-1]) == (tuple(np.max(hourly, axis=0)), each.capacity.busiest_hour)
        assert np.sum([hour[1:3] for hour in each.hours], axis=0).tolist() == [sum(by_hour), each.movements]
        if each.busy_day_wait_minutes is not None and each.busy_day_wait_minutes < each.limit_minutes:
            assert (each.busy_day.rolling(60) <= np.repeat(hourly, 12, axis=0) + 1e-9).all()


def test_bad_weather_lowers_a_declaration_by_how_often_it_comes_and_not_at_night():
    def movements(*days):
        return declared([(40, 40)], [(28, 28)], codes=days).movements

    fair, foul, foul_night = [0] * 96, [1] * 96, [0] * 8 + [1] * 4 + [0] * 84
    assert (
        movements(foul)
        < movements(fair, foul)
        < movements(*[fair] * 19, foul)
        < movements(fair)
        == movements(foul_night)
    )


def test_the_operating_day_may_run_past_midnight():
    day = busy_day([9, 5, 1, 0, 0, 2, 20, *[12] * 6, 2, *[16] * 10]).operating_day
    assert (day, str(day)) == ((6, 20), "from 06:00 to 02:00")


def test_the_command_the_tables_the_profile_and_practical_capacity_give_one_answer(airports):
    printed = json.loads(airports.aircap("declare", "simu1", "--format", "json").stdout)
    highest, hourly = printed["limits"][:2], printed["limits"][2:]
    of_airport = "WHERE airport = 'SIMU1'"
    assert airports.sql(
        f"SELECT minutes, arrivals, departures, total FROM declarations {of_airport} ORDER BY 1 DESC"
    ) == [tuple(limit.values()) for limit in highest]
    assert airports.sql(
        f"""SELECT 60, arrivals, departures, total, format('{{:02}}:00', hour), format('{{:02}}:00', hour + 1)
        FROM declaration_hours {of_airport} ORDER BY hour"""
    ) == [tuple(limit.values()) for limit in hourly]
    figures = [(printed["movements"], highest[0]["total"])]
    assert airports.sql(f"SELECT sum(movements), max(total) FROM declaration_hours {of_airport}") == figures
    assert (
        airports.sql(f"SELECT movements, busiest_hour FROM practical_capacities {of_airport} AND basis = 'spacing'")
        == figures
    )

    page, said = airports.paths.report / "airports/SIMU1.html", airports.aircap("declare", "SIMU1").stdout.splitlines()
    assert text_of(page, "//div[@class='lead']/p") == " ".join(said[:2])
    assert sentences_of(page)[-1].endswith(f"{printed['movements']:,} movements a day. That is what it could declare.")
    assert [int(row["Limit on both"]) for row in rows_of(page, "Limit on both")] == [each["total"] for each in hourly]
    assert "The limits over the busy day" in page.read_text()

    longer = airports.aircap("declare", "SIMU1", "--limit", 8, "--format", "csv", "--plot", airports.root / "a.svg")
    level = f"SELECT arrivals, departures, total FROM delays_by_declaration {of_airport} AND mean_wait_minutes <= 8"
    assert tuple(map(int, longer.stdout.splitlines()[1].split(",")[1:4])) == max(
        airports.sql(level), key=lambda row: row[2]
    )
    assert "What SIMU1 could declare" in aircap.declare("SIMU1", home=airports.root)._repr_svg_()
    assert "mean wait of 8 minutes" in (airports.root / "a.svg").read_text()


def test_a_scheduled_day_that_just_meets_the_target_is_admitted_to_the_five_minutes(home):
    """Ten days have one timetable, and the seven fullest have another flight too."""
    timetable = banked_day(300, range(45, 90, 5)).drop("registration")
    extra = timetable.head(1).with_columns(flight=pl.lit("YY1"))
    days = [
        pl.concat([timetable, *[extra] * (day >= 3)]).with_columns(pl.col("scheduled") + timedelta(days=day))
        for day in range(10)
    ]
    flown = pl.concat(days).with_columns(airport=pl.lit("SFO"), time=pl.col("scheduled") + timedelta(minutes=7))
    home.write("inputs/flights.csv", as_csv(flown))
    correction = {"airport": "SFO", "window_minutes": 60, "curve": [[24, 24]], "author": "A", "reason": "B"}
    home.write("corrections.toml", f"[[correction]]\n{toml(correction)}")
    found = aircap.declare("SFO", home=home.build(diagnostics=True).root)
    assert (found.busy_day.day >= date(2024, 6, 20), found.busy_day.is_scheduled, found.busy_day_movements) == (
        True,
        True,
        601,
    )

    def minutes_to_move(limit_minutes):
        limits = aircap.declare("SFO", limit_minutes=limit_minutes, home=home.root).to_dict()["limits"]
        keys = {"demand": str(home.write("day.csv", as_csv(days[7]))), "start": MONDAY + timedelta(days=7), "slots": 96}
        return aircap.coordinate(keys | {"limits": limits}).minutes_moved

    assert minutes_to_move(found.busy_day_wait_minutes + 0.01) == 0 < minutes_to_move(0.7 * found.busy_day_wait_minutes)


def test_londons_highest_hours_are_within_5_percent_of_their_own_declarations(home, reference):
    home.add(reference / "data/counts/as-published/europe-hourly-2023.csv")
    home.write("aircap.toml", '[[files]]\npattern = "europe-*"\nairports = ["LHR", "LGW"]')
    home.build(diagnostics=True)
    heathrow, gatwick = (
        aircap.declare(each, limit_minutes=10, home=home.root).limits[0].total for each in ("LHR", "LGW")
    )
    assert (0.95 * 88 <= heathrow <= 1.05 * 92, 0.95 * 55 <= gatwick <= 1.05 * 55) == (True, True)


def test_changis_12_july_needs_under_400_minutes_to_meet_its_declaration(home, reference):
    home.write("aircap.toml", REAL_LIST_SETTINGS)
    home.add(*(reference / "data/movements/sin").iterdir())
    day = home.write("day.csv", (reference / "data/schedules/sin-2024-07-12.csv").read_text())
    keys = {"airport": "SIN", "demand": str(day), "start": "2024-07-12 00:00", "slots": 96, "limits": "declared"}
    found = aircap.coordinate(keys, home=home.build(diagnostics=True).root)
    assert (found.optimal, found.minutes_moved < 400) == (True, True)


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
    assert (after.basis, before.movements < 24 * 40, 64 < after.movements / 24 < 76) == ("corrected", True, True)
