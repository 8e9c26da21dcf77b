"""Coordinating series over many days: against enumeration and a separate implementation, and as users meet it."""

import json
import signal
import subprocess
from collections import Counter
from datetime import date, timedelta
from itertools import pairwise, product

import numpy as np
import polars as pl
import pytest
from playwright.sync_api import expect
from seasons import MONDAY, as_csv, banked_day, changi_weeks

import aircap
from aircap import AircapError

from browsing import browser_page, faults_of
from homes import AIRCAP, toml
from report_pages import rows_of, sentences_of
from ssim_files import Leg, ssim

A, D = "arrival", "departure"
DAYS, DAY = 3, 1440


def random_season(seed):
    """Four series about 08:00 or about midnight, each on some of three days. Most are flown by two aircraft."""
    random = np.random.default_rng(seed)
    around = int(random.choice([480, 480, 1430]))
    flights = []
    for number in range(4):
        direction, minute = (A, D)[number % 2], (around + 5 * int(random.integers(4))) % DAY
        priority, aircraft = (None, 1, 2, 7)[random.integers(4)], f"G{number // 2}" if random.random() < 0.9 else None
        for day in np.flatnonzero((random.random(DAYS) < 0.7) | (np.arange(DAYS) == random.integers(DAYS))).tolist():
            flight = {"flight": f"ZZ{number}", "direction": direction, "minute": DAY * day + minute}
            own_priority = 2 if random.random() < 0.1 else priority
            flights.append(
                flight | {"priority": own_priority, "registration": aircraft, "exempt": random.random() < 0.04}
            )
    first = (around + 5 * int(random.integers(-2, 3))) % DAY
    hours = {"from": f"{first // 60:02}:{first % 60:02}", "until": "24:00" if first > 1400 else "08:15"}
    limits = [
        {"minutes": int(random.choice([5, 10, 15])), "total": int(random.integers(1, 3))},
        {
            "minutes": int(random.choice([5, 15])),
            str(random.choice(["arrivals", "total"])): int(random.integers(2)),
            **hours,
        },
    ]
    return flights, {"limits": limits, "max_shift_minutes": 10, "turnaround_minutes": 10, "slots": 96 * DAYS}


def obeys(flights, minutes, keys):
    """The rules as the manual words them."""
    if not all(0 <= at < DAYS * DAY for at in minutes):
        return False
    if any(flight["exempt"] and at != flight["minute"] for flight, at in zip(flights, minutes, strict=True)):
        return False
    for aircraft in ("G0", "G1"):
        own = sorted((f["minute"], f["direction"], n) for n, f in enumerate(flights) if f["registration"] == aircraft)
        for (lands, first, i), (leaves, second, j) in pairwise(own):
            if (first, second) == (A, D) and minutes[j] - minutes[i] < min(keys["turnaround_minutes"], leaves - lands):
                return False
    for limit in keys["limits"]:
        for counted, directions in (("arrivals", [A]), ("total", [A, D])):
            in_window = Counter(
                start
                for flight, at in zip(flights, minutes, strict=True)
                for start in range(max(at - limit["minutes"] + 5, 0), at + 5, 5)
                if flight["direction"] in directions
                and limit.get("from", "00:00")
                <= f"{start % DAY // 60:02}:{start % 60:02}"
                < limit.get("until", "24:00")
            )
            if counted in limit and max(in_window.values(), default=0) > limit[counted]:
                return False
    return True


def minutes_by_priority(flights, minutes):
    moves = [(flight["priority"], abs(at - flight["minute"])) for flight, at in zip(flights, minutes, strict=True)]
    return [sum(moved for priority, moved in moves if priority == each) for each in (1, 2, 7, None)]


def test_small_random_seasons_with_priorities_equal_enumeration():
    seen = Counter()
    for seed in range(120):
        flights, keys = random_season(seed)
        retimings = [
            [flight["minute"] + shifts[int(flight["flight"][2:])] for flight in flights]
            for shifts in product(range(-10, 11, 5), repeat=4)
        ]
        costs = [minutes_by_priority(flights, each) for each in retimings if obeys(flights, each, keys)]
        typed = [
            {name: flight[name] for name in flight if name != "minute"}
            | {"time": MONDAY + timedelta(minutes=flight["minute"])}
            for flight in flights
        ]
        found = aircap.coordinate(keys | {"flights": typed, "start": MONDAY})
        minutes = [flight["minute"] + each.shift_minutes for flight, each in zip(flights, found.flights, strict=True)]
        assert (found.limits_met, found.optimal, obeys(flights, minutes, keys)) == (bool(costs),) * 3, seed
        assert obeys(flights, minutes, keys | {"limits": []}), seed
        assert len({(each.flight, each.shift_minutes) for each in found.flights}) == len(found.series) == 4, seed
        if costs:
            assert minutes_by_priority(flights, minutes) == min(costs), seed
            assert all(each.in_the_way for each in found.series if each.shift_minutes), seed
            seen["priority costs minutes"] += sum(min(costs)) > min(map(sum, costs))
            unpaired = [flight | {"registration": None} for flight in flights]
            cheaper = (each for each in retimings if minutes_by_priority(flights, each) < min(costs))
            seen["turnaround"] += any(obeys(unpaired, each, keys) for each in cheaper)
        seen["not met" if not costs else "moved" if found.minutes_moved else "fits"] += 1
    assert min(seen[kind] for kind in ("priority costs minutes", "turnaround", "not met", "moved")) >= 2, seen


@pytest.mark.parametrize("week", range(2))
def test_changis_week_equals_a_separate_implementation_and_its_export_reads_back(reference, home, week):
    keys = json.loads((reference / "expected/series.json").read_text())[week]
    expected, keys["demand"] = keys.pop("minutes_moved"), str(reference / keys["demand"])
    scenario = home.write("week.toml", toml(keys))
    result = json.loads(home.aircap("coordinate", scenario, "--format", "json").stdout)
    assert (result["minutes_moved"], result["optimal"], result["gap"], len(result["series"])) == (
        expected,
        True,
        0,
        1562,
    )
    shifts = {
        (row["flight"], row["direction"], row["scheduled"][11:], row["shift_minutes"]) for row in result["flights"]
    }
    assert (len(shifts), sum(bool(each[-1]) for each in shifts)) == (1562, result["series_moved"])

    exported = home.write("retimed.csv", home.aircap("coordinate", scenario, "--format", "csv").stdout)
    again = aircap.coordinate(keys | {"demand": str(exported)})
    assert (again.minutes_moved, len(again.flights), len(again.series)) == (0, 6904, 1562)


SUMMER = {"first": date(2030, 3, 4), "last": date(2030, 10, 6)}  # 31 weeks, in which London's clocks go forward
ONE_A_STEP = {"airport": "LHR", "limits": [{"minutes": 5, "total": 1}]}


@pytest.mark.parametrize(("time_mode", "summers_local_time"), [("U", "09:"), ("L", "08:")])
def test_an_ssim_season_keeps_its_series_on_its_own_clock_when_the_clocks_change(home, time_mode, summers_local_time):
    periods = [("+0000", SUMMER | {"last": date(2030, 3, 30)}), ("+0100", SUMMER | {"first": date(2030, 3, 31)})]
    legs = [
        Leg("LHR", f"0810{offset}", destination, f"0940{offset}", number, weekdays=weekdays, **period)
        for offset, period in periods
        for number, destination, weekdays in ((1, "EDI", "1234567"), (2, "GLA", " 2 4   "))
    ]
    keys = ONE_A_STEP | {"demand": str(home.write("summer.ssim", ssim(legs, time_mode)))}
    found = aircap.coordinate(keys, home=home.root)
    [daily, twice_a_week] = found.series
    assert (daily.flights, daily.days, daily.shift_minutes, found.minutes_moved) == (217, "1234567", 0, 62 * 5)
    assert twice_a_week[:8] == ("ZZ", "ZZ2", D, "0204000", "2030-03-05", "2030-10-03", 62, "08:10")
    assert (twice_a_week.offered in ("08:05", "08:15"), twice_a_week.in_the_way) == (True, "1 movement in 5 minutes")
    assert f"T{summers_local_time}" in found.flights[-1].proposed

    exported = home.aircap("coordinate", home.write("summer.toml", toml(keys)), "--format", "csv").stdout
    again = aircap.coordinate(keys | {"demand": str(home.write("retimed.csv", exported))}, home=home.root)
    assert ([each.requested for each in again.series], again.minutes_moved) == (["08:10", twice_a_week.offered], 0)


def test_a_limits_hours_are_on_the_airports_clock_all_season(home):
    """08:55 in UTC is within a curfew until 09:00 in London before the clocks change, and not after."""
    legs = [Leg("LHR", "0855+0000", "EDI", "1000+0000", **SUMMER | {"first": date(2030, 3, day)}) for day in (4, 31)]
    curfew = {"airport": "LHR", "limits": [{"minutes": 5, "total": 0, "from": "00:00", "until": "09:00"}]}
    span = {"start": "2030-03-04 00:00", "slots": 31 * 672 - 4}
    files = (home.write(f"{n}.ssim", ssim([leg], "U")) for n, leg in enumerate(legs))
    found = [aircap.coordinate(curfew | span | {"demand": str(file)}, home=home.root) for file in files]
    assert [each.series[0].offered for each in found] == ["09:00", "08:55"]


TIMETABLE = [
    "flight,direction,scheduled,days,valid_from,valid_to,priority,exempt",
    "AB1,arrival,08:00,1234567,2030-04-01,2030-10-27,2,",
    "CD2,arrival,08:00,1,2030-04-01,2030-10-27,1,",
    "<b>3,arrival,08:05,1,2030-04-01,2030-10-27,,yes",
    "EF4,arrival,12:00,67,2030-04-01,2030-10-27,,",
    "EF5,arrival,12:00,7,2030-04-01,2030-10-27,,",
]
SEASON = ONE_A_STEP | {"demand": "summer.csv", "start": "2030-04-01 00:00", "slots": 30 * 672}


def test_a_timetables_season_is_published_by_series_on_a_page_that_sorts_and_filters(home):
    home.write("scenarios/summer.csv", TIMETABLE)
    scenario = home.write("scenarios/summer.toml", toml(SEASON))
    home.aircap("run")
    assert home.sql("SELECT flight, days, flights, abs(shift_minutes) FROM coordinated_series ORDER BY number") == [
        ("AB1", "1234567", 210, 5),
        ("CD2", "1000000", 30, 0),
        ("<b>3", "1000000", 30, 0),
        ("EF4", "0000067", 60, 0),
        ("EF5", "0000007", 30, 5),
    ]
    path = home.paths.report / "scenarios/summer.html"
    assert sentences_of(path) == home.aircap("coordinate", scenario).stdout.splitlines()[:3]
    assert sentences_of(path)[:2] == [
        "To meet the limits, move 2 of the 5 series, which is 240 of the 360 flights, by 1,200 minutes in all. "
        "Each priority in turn moves the least that it can.",
        "Of those minutes, there are 0 for priority 1, 1,050 for priority 2 and 150 for no priority.",
    ]
    assert [(row["Airline"], row["Minutes moved"]) for row in rows_of(path, "Airline")] == [
        ("AB", "1,050"),
        ("EF", "150"),
    ]
    assert path.stat().st_size < 200_000
    with browser_page(home.paths.report.as_uri()) as page:
        faults = faults_of(page)
        page.goto(path.as_uri())
        flights = page.locator(".series tbody tr:visible td:first-child")
        expect(page.locator("[data-place=calendar]")).to_contain_text("60 of 210 days")
        for order in (["AB1", "EF5"], ["EF5", "AB1"]):
            page.locator(".series").get_by_role("button", name="Flights").click()
            expect(flights).to_have_text(order)
        page.fill("#filter", "ef")
        page.reload()
        expect(flights).to_have_text(["EF5"])
        expect(page.locator("#shown")).to_have_text("1 of 2 series")
        assert faults == []

    exported = home.write("scenarios/summer.csv", home.aircap("coordinate", scenario, "--format", "csv").stdout)
    again = aircap.coordinate(SEASON | {"demand": str(exported)}, home=home.root)
    assert ({each.flight: each.priority for each in again.series}["AB1"], again.minutes_moved) == (2, 0)


@pytest.mark.parametrize("growth", [1.05, 1.5, 2.25])
def test_growth_adds_series_in_the_schedules_own_pattern(reference, home, growth):
    week = changi_weeks(reference, 1)
    keys = {"demand": str(home.write("week.csv", as_csv(week))), "limits": [{"minutes": 60, "total": 500}]}
    grown = pl.DataFrame(aircap.coordinate(keys | {"growth": growth}).flights, infer_schema_length=None)
    before = Counter(week.select("direction", pl.col("scheduled").dt.hour()).rows())
    after = Counter(grown.select("direction", pl.col("scheduled").str.slice(11, 2).cast(int)).rows())
    assert grown.height == pytest.approx(growth * week.height, abs=7)
    assert all(after[hour] == pytest.approx(growth * before[hour], abs=7) for hour in before)


@pytest.mark.parametrize(
    ("keys", "cell", "message"),
    [
        ({"slots": 31 * 672 + 1}, "2", "slots is 20,833, over the limit of 20,832 (31 weeks)"),
        ({"slots": 0}, "2", 'slots is "0"'),
        ({"start": "2031-01-06 00:00"}, "2", "there is no flight"),
        ({"growth": 0.9}, "2", "growth is 0.9, but it can only add series"),
        *(
            ({}, cell, f'summer.csv line 2: priority is "{cell}"; expected a whole')
            for cell in ("0", "-1", "1.5", "high")
        ),
    ],
)
def test_a_span_a_growth_or_a_priority_that_makes_no_sense_is_refused(home, keys, cell, message):
    home.write("summer.csv", [TIMETABLE[0], TIMETABLE[1].removesuffix("2,") + f"{cell},", *TIMETABLE[2:]])
    assert message in home.aircap("coordinate", home.write("summer.toml", toml(SEASON | keys)), status=1).stderr


def test_a_season_is_too_long_for_a_plan_and_32_weeks_for_a_season(home):
    keys = ONE_A_STEP | {"demand": str(home.write("summer.csv", TIMETABLE)), "curve": [[9, 9]]}
    assert len(aircap.coordinate(keys, home=home.root).flights) == 360
    with pytest.raises(AircapError, match=r"over the limit of 1,344 \(14 days\)"):
        aircap.allocate(SEASON | keys, home=home.root)
    with pytest.raises(AircapError, match="a timetable for many days"):
        aircap.allocate(keys, home=home.root)
    home.write("summer.csv", [line.replace("10-27", "11-10") for line in TIMETABLE])
    with pytest.raises(AircapError, match="a season of up to 31 weeks"):
        aircap.coordinate(keys, home=home.root)


def banked(home, ground_minutes, most_an_hour):
    home.write("day.csv", as_csv(banked_day(5000, ground_minutes)))
    limits = [{"minutes": 60, "arrivals": 310, "departures": 310, "total": most_an_hour}, {"minutes": 15, "total": 160}]
    return {"demand": "day.csv", "start": "2024-06-17 00:00", "slots": 96, "limits": limits}


def least_ground_minutes(result):
    flights = pl.DataFrame(result["flights"]).with_columns(pl.col("proposed").str.to_datetime())
    return flights.group_by("registration").agg(pl.col("proposed").diff().abs().max())["proposed"].min().seconds / 60


def test_10000_flights_with_turnarounds_are_proved_least(home):
    scenario = home.write("day.toml", toml(banked(home, range(45, 65, 5), 618)))
    result = json.loads(home.aircap("coordinate", scenario, "--format", "json").stdout)
    assert (result["optimal"], result["turnarounds"], result["breaches_after"]) == (True, 5000, [])
    assert (result["minutes_moved"] > 10_000, least_ground_minutes(result)) == (True, 45)


@pytest.mark.parametrize("is_stopped", [False, True], ids=["time limit", "Ctrl-C"])
def test_a_long_search_shows_its_progress_and_ends_with_its_best_answer_and_its_gap(home, is_stopped):
    """No turnaround has a minute to spare, and the proof would take many minutes."""
    scenario = home.write("day.toml", toml(banked(home, [45], 606) | {"time_limit_seconds": 3600 if is_stopped else 8}))
    with (home.root / "printed.json").open("w") as printed:
        command = [AIRCAP, "coordinate", scenario, "--format", "json"]
        with subprocess.Popen(command, stdout=printed, stderr=subprocess.PIPE, text=True) as process:
            try:
                assert any(line.startswith("The best retiming so far moves") for line in process.stderr)
                if is_stopped:
                    process.send_signal(signal.SIGINT)
                assert process.wait(60) == 0
            finally:
                process.kill()
    result = json.loads((home.root / "printed.json").read_text())
    assert (result["limits_met"], result["optimal"], result["breaches_after"]) == (True, False, [])
    assert (0 < result["gap"] <= 1, least_ground_minutes(result)) == (True, 45)
