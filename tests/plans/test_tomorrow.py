"""One scenario, written once, gives a true plan every night: its day, demand, weather and configuration."""

import re
from collections import Counter
from datetime import date, timedelta
from math import cos, dist, exp, pi, radians, sin
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from aircap import AircapError, CapacityCurve, allocate, steps
from aircap.capacity.quoting.capacity import AirportCapacities, Capacity
from aircap.home.settings import Settings
from aircap.names.conditions import CATEGORIES, WORST_FIRST
from aircap.plans.forecasts.configurations import FLOW_HOUR_WEIGHT_KT, NEIGHBOURS, WindAtHour, WindHistory
from aircap.plans.forecasts.usual_demand import mean_of_ordinary_days
from aircap.plans.scenarios import timing
from aircap.store.stage import Run
from aircap.store.working import open_store
from aircap.tables import SCHEMA

from homes import HEADER, TestHome, toml, utc
from report_pages import rows_of, sentences_of, text_of
from without_dagster import run_stages

NEW_YORK = ZoneInfo("America/New_York")
NIGHTLY = {
    "airport": "CLT",
    "start": "tomorrow 05:00",
    "slots": 76,
    "demand": "usual",
    "weather": "forecast",
    "configuration": "forecast",
}
EVENING = "2021-01-14 20:00"  # a Thursday, at Charlotte. In UTC it is Friday
MOST = {"VFR": 10, "MVFR": 8, "IFR": 6}  # flights each way in a slot. LIFR has no curve
SKIES = {"VFR": "P6SM SCT050", "MVFR": "P6SM BKN020", "IFR": "2SM BR OVC007", "LIFR": "1/4SM FG VV001"}
TAF = f"""202101142330 TAF KCLT 142330Z 1500/1606 36010KT {SKIES["IFR"]}
  FM151400 18010KT {SKIES["VFR"]} TEMPO 1517/1519 {SKIES["MVFR"]}="""


@pytest.fixture(scope="module")
def history(tmp_path_factory):
    """Six weeks up to that Thursday. The airport is always full, and uses the runways that face the wind."""
    home, counts, metars = TestHome(tmp_path_factory.mktemp("history")), [HEADER], []
    for slot in range(42 * 96):
        at = utc("2020-12-03 05:00") + timedelta(minutes=15 * slot)
        weather, is_north = list(MOST)[slot // 96 % 3], slot // 20 % 5 < 3
        counts.append(f"CLT,{at:%FT%RZ},{MOST[weather]},{MOST[weather]},{'North' if is_north else 'South'},{weather}")
        metars += [f"{at:%F %R} KCLT {at:%d%H%M}Z {'350' if is_north else '170'}08KT 10SM CLR"] * (slot % 4 == 0)
    home.write("inputs/counts.csv", counts)
    home.write("inputs/metars.txt", metars)
    home.write("inputs/taf.txt", TAF)
    home.write("aircap.toml", "[curves]\nmethods = []\nwindows_minutes = [15]")
    return home.build()


@pytest.fixture
def home(history, tmp_path):
    return history.copy(tmp_path / "home")


def plan(home, **keys):
    return allocate(NIGHTLY | {"as_of": EVENING, "sustained": False} | keys, home=home.root).to_dict()


def curves(result):
    """Each change of configuration and weather, with its local time."""
    named = [(slot["time"][11:16], slot["curve_id"].split(".")[1:3]) for slot in result["slots"]]
    return [f"{at} {' '.join(group)}" for i, (at, group) in enumerate(named) if not i or named[i - 1][1] != group]


def test_tomorrow_is_on_the_airports_clock_and_follows_the_forecast(history):
    result = plan(history)
    assert (result["slots"][0]["time"], len(result["slots"])) == ("2021-01-15T05:00-05:00", 76)
    assert curves(result) == ["05:00 North IFR", "09:00 South VFR"]
    assert curves(plan(history, weather="worst forecast"))[1:] == [
        "09:00 South VFR",
        "12:00 South MVFR",
        "14:00 South VFR",
    ]
    assert result["notes"][0] == "the forecast is the TAF issued at 18:30 local time on 14 January 2021 (142330Z)"
    assert re.search(
        r"right in 100% of the last 448 daytime hours, and the commonest .* in (5.|6.)%", result["notes"][1]
    )
    assert (result["warnings"], result["day_has_passed"], result["forecast_is_old"]) == ([], False, False)


def test_the_usual_demand_is_the_mean_of_the_last_four_such_weekdays(history):
    result, counts = plan(history), pl.read_csv(history.root / "inputs/counts.csv", try_parse_dates=True)
    local = pl.col("time").dt.convert_time_zone("America/New_York")
    ordinary = [date(2020, 12, 18), date(2020, 12, 25), date(2021, 1, 8)]  # the 1st had a third less traffic
    fridays = counts.filter(local.dt.date().is_in(ordinary), local.dt.hour() >= 5)
    assert sum(slot["arrival_demand"] for slot in result["slots"]) == round(fridays["arrivals"].sum() / 3)
    assert result["notes"][2].endswith("Friday 18 Dec, 25 Dec 2020 and 8 Jan 2021")
    assert "Friday 4 Dec, 11 Dec and 18 Dec 2020" in plan(history, as_of="2020-12-25 23:00", start="today")["notes"][-3]
    assert (
        "over 10 weeks before the plan"
        in plan(history, start="2021-06-04", weather="VFR", configuration="ALL")["warnings"][0]
    )


def test_a_holiday_is_no_usual_day():
    days = {date(2020, 11, day): np.full((96, 2), flights) for day, flights in ((5, 6), (12, 7), (19, 8), (26, 2))}
    usual = mean_of_ordinary_days(days)
    assert ([day.day for day in usual.days], usual.flights.max()) == ([5, 12, 19], 7)


@pytest.mark.parametrize(
    ("start", "as_of", "first", "slots"),
    [
        ("today", "2021-01-15T01:00Z", "2021-01-14T00:00-05:00", 96),
        ("Tomorrow", "2021-03-13 23:59", "2021-03-14T00:00-05:00", 92),
        ("tomorrow 2:30", "2021-03-13", "2021-03-14T03:30-04:00", 96),
        ("tomorrow 00:00", "2021-11-06 12:00", "2021-11-07T00:00-04:00", 100),
    ],
)
def test_with_no_slots_a_day_is_planned_through_a_clock_change(history, start, as_of, first, slots):
    result = plan(history, start=start, as_of=as_of, slots=None, weather="ALL", configuration="ALL")
    assert (result["slots"][0]["time"], len(result["slots"])) == (first, slots)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"start": "yesterday"}, 'start: expected a time .* or "today" or "tomorrow 05:00"'),
        ({"start": "tomorrow 25:00"}, "start: expected a time"),
        ({"as_of": "18:00"}, "as_of: expected a date and a time"),
        ({"start": "05:00"}, '"usual" needs an airport, and a start with a day'),
        ({"as_of": "2020-12-01"}, "hold no whole Wednesday before 2020-12-01"),
        ({"demand": None, "start": None, "slots": None, "arrivals": [1], "departures": [1]}, "a forecast is for a day"),
        ({"weather": "forcast"}, '"forecast" or "worst forecast"'),
        ({"configuration": "Nort"}, 'no 15-minute curve for CLT, configuration "Nort"'),
    ],
)
def test_a_bad_key_is_refused(history, keys, message):
    with pytest.raises(AircapError, match=message):
        plan(history, **keys)


def test_slots_past_the_forecast_and_weather_with_no_curve_take_a_safe_one_and_say_which(home):
    home.write("inputs/taf.txt", f"202101142330 TAF KCLT 142330Z 1500/1515 18010KT {SKIES['LIFR']}")
    result = plan(home.build())
    assert curves(result) == ["05:00 South IFR", "10:00 South ALL", "16:00 ALL ALL"]
    assert result["warnings"][0].startswith(
        "no forecast covers 10:00 to 24:00, so the curve for all weather is taken, the last wind"
    )
    assert result["warnings"][1] == (
        'CLT has no curve for "South" in LIFR, so 05:00 to 10:00 is planned on that for "South" in IFR, '
        "which may be too high"
    )


def test_a_later_forecast_replaces_an_earlier_one_as_far_as_it_reaches_and_may_cancel_it(home):
    later = f"202101150030 TAF AMD KCLT 150030Z 1512/1516 36010KT {SKIES['MVFR']} FM151310 36010KT {SKIES['IFR']}="
    home.write("inputs/later.txt", [later, "202101150040 TAF AMD KCLT 150040Z 1522/1606 CNL="])
    assert curves(plan(home.build(), configuration="ALL")) == [
        "05:00 ALL IFR", "07:00 ALL MVFR", "08:00 ALL IFR", "11:00 ALL VFR", "17:00 ALL ALL",
    ]  # fmt: skip


def test_with_no_wind_in_the_history_the_configuration_is_all(home):
    (home.root / "inputs/metars.txt").unlink()
    result = plan(home.build(prune=True))
    assert curves(result) == ["05:00 ALL IFR", "09:00 ALL VFR"]
    assert "has no wind beside its configurations" in result["warnings"][0]


def test_a_worst_forecast_costs_less_only_on_chosen_curves_and_is_then_put_down_to_them(home):
    counts = home.root / "inputs/counts.csv"
    home.write("inputs/counts.csv", counts.read_text().replace(",8,8,", ",12,12,"))
    quoted, chosen = (plan(home.build(), configuration="ALL", growth=1.3, method=each) for each in (None, "rank"))
    assert (quoted["worst_cost"] == quoted["cost"], chosen["worst_cost"] < chosen["cost"]) == (True, True)
    assert "only because some curve for worse weather is the higher" in chosen["warnings"][-1]


@pytest.mark.parametrize(
    ("tempo", "weather", "last_line"),
    [
        ("", "forecast", "the worst forecast is the same as the prevailing one"),
        ("MVFR", "forecast", "with the worst forecast, which has its temporary and possible weather too, expect "),
        ("MVFR", "worst forecast", "this plan is on the worst forecast"),
        ("LIFR", "forecast", "the worst case is not known: CLT has no curve for the LIFR that may come in 12:00 to 14"),
    ],
)
def test_the_briefing_says_what_is_known_of_the_worst_case(home, tempo, weather, last_line):
    change = f"TEMPO 1517/1519 {SKIES[tempo]}" if tempo else ""
    home.write("inputs/taf.txt", f"202101142330 TAF KCLT 142330Z 1500/1606 36010KT {SKIES['VFR']} {change}=")
    assert plan(home.build(), weather=weather)["briefing"][-1].startswith(last_line)


def test_extended_scenarios_use_the_forecast_too(history):
    outcomes = [{"name": name, "probability": 0.5, "weather": name} for name in ("forecast", "worst forecast")]
    result = plan(history, start="tomorrow 12:00", slots=4, weather=None, outcomes=outcomes)
    assert [part["slots"][0]["curve_id"].split(".")[2] for part in result["parts"]] == ["VFR", "MVFR"]
    assert result["forecast_issued"] == "2021-01-14T23:30:00+00:00"


skies = st.sampled_from(sorted(SKIES.values()))
changes = st.tuples(
    st.sampled_from(["BECMG", "TEMPO", "PROB30", "PROB40 TEMPO"]), st.integers(9, 16), st.integers(1, 4), skies
)


@st.composite
def tafs(draw, issued):
    groups = [
        f"{kind} 15{hour:02}/15{hour + hours:02} {sky}"
        for kind, hour, hours, sky in draw(st.lists(changes, max_size=4))
    ]
    stamp, wind = draw(issued), draw(st.sampled_from(["36010KT", "18010KT"]))
    return (
        f"202101{stamp} TAF KCLT {stamp}Z 1506/15{draw(st.integers(17, 20))} {wind} {draw(skies)} {' '.join(groups)}="
    )


BY_THE_EVENING, AFTER_IT = st.sampled_from(["141730", "142330", "150100"]), st.sampled_from(["150101", "150530"])
MORNING = {"slots": 40, "growth": 1.1}


@settings(max_examples=6)
@given(st.lists(tafs(BY_THE_EVENING), min_size=1, max_size=2), st.lists(tafs(AFTER_IT), min_size=1, max_size=2))
def test_the_worst_forecast_never_costs_less_and_nothing_issued_later_changes_a_plan(
    history, tmp_path_factory, early, late
):
    home = history.copy(tmp_path_factory.mktemp("tafs") / "home")
    home.write("inputs/taf.txt", early)
    prevailing, worst = plan(home.build(), **MORNING), plan(home, weather="worst forecast", **MORNING)
    assert worst["cost"] >= prevailing["cost"]
    assert (prevailing["worst_cost"], prevailing["worst_expected_wait_minutes"]) == (
        worst["cost"],
        worst["expected_wait_minutes"],
    )
    home.write("inputs/a-later-taf.txt", late)
    lamp = ["timestamp,forecast_timestamp,cloud_ceiling,visibility", "2021-01-15 01:30,2021-01-15 12:00,1,1"]
    home.write("inputs/KCLT_lamp.csv", lamp)
    assert plan(home.build(), **MORNING) == prevailing


@given(
    st.sets(st.tuples(st.sampled_from(["North", "ALL"]), st.sampled_from(CATEGORIES)), min_size=1), st.integers(-9, 9)
)
def test_worse_weather_never_takes_a_higher_curve(groups, pooled_is_higher_by):
    totals = {
        (name, weather): 20 + 3 * WORST_FIRST.index(weather) + pooled_is_higher_by * (name == "ALL")
        for name, weather in groups
    }
    known = {group: Capacity(group, {60: CapacityCurve([(total, 0)])}, "planning") for group, total in totals.items()}
    taken = [AirportCapacities(known).under("North", weather).total for weather in CATEGORIES]
    assert taken == sorted(taken)


winds = st.builds(
    WindAtHour, st.integers(0, 23), st.none() | st.integers(1, 36).map(lambda tens: 10 * tens), st.integers(0, 30)
)


@given(st.lists(st.tuples(winds, st.sampled_from("ABC")), min_size=1, max_size=80), winds)
def test_one_hours_flow_is_the_commonest_when_nearer_hours_count_more(past, wind):
    def point(hour, degrees, knots):
        vector = (knots * sin(radians(degrees)), knots * cos(radians(degrees))) if degrees else (0, 0)
        return *vector, FLOW_HOUR_WEIGHT_KT * sin(hour * pi / 12), FLOW_HOUR_WEIGHT_KT * cos(hour * pi / 12)

    distances = [dist(point(*wind), point(*then)) for then, _ in past]
    reach, votes = max(sorted(distances)[:NEIGHBOURS][-1], 1), Counter()
    for (_, name), distance in zip(past, distances, strict=True):
        votes[name] += exp(-2 * (distance / reach) ** 2)
    history = WindHistory.of([name for _, name in past], [0] * len(past), [then for then, _ in past])
    [chosen] = history.likeliest([wind], [[False] * len(votes)])
    assert votes[chosen] == pytest.approx(max(votes.values()), rel=1e-4)


def test_runways_that_cannot_take_an_hours_demand_are_not_chosen_for_it():
    hours = [hour for _ in range(5) for hour in range(23, -1, -1)]
    used = ["36R | 36R" if hour < 8 else "36L, 36R | 36R" for hour in hours]
    history = WindHistory.of(used, [0] * len(hours), [WindAtHour(hour, 360, 8) for hour in hours])
    morning = [WindAtHour(hour, 360, 8) for hour in range(1, 12)]
    as_usual, with_a_bank = (
        history.likeliest(morning, [[False, wind.hour >= first] for wind in morning]) for first in (24, 5)
    )
    assert (as_usual.count("36R | 36R"), with_a_bank.count("36R | 36R")) == (7, 4)


def test_a_choice_is_tried_only_on_days_that_it_has_not_seen():
    """Each day has a wind and a configuration of its own, so only a look at the day itself could be right."""
    days = [day for day in range(6, 0, -1) for _ in range(48)]
    hours = [WindAtHour(12, 60 * day, 20) for day in days]
    assert WindHistory.of([f"day {day}" for day in days], days, hours).trial() == (4 * 48, 0, 0)


def test_the_hours_add_up_to_the_plan(history):
    result = plan(history, start="tomorrow 08:30", slots=12, max_departures=[10] * 8 + [0, 0, 10, 10])
    hours = pl.DataFrame(result["hours"])
    assert hours["slots", "weather", "arrival_rate", "departure_rate", "over_capacity"].rows() == [
        (2, "IFR", 24, 24, True),
        (4, "VFR", 40, 40, False),
        (4, "VFR", 40, 20, True),
        (2, "VFR", 40, 40, False),
    ]
    assert hours["departures"].sum() == sum(slot["departures"] for slot in result["slots"])
    weights = hours["arrival_demand"] + hours["departure_demand"]
    mean_wait = (hours["expected_wait_minutes"] * weights).sum() / weights.sum()
    assert mean_wait == pytest.approx(result["expected_wait_minutes"], abs=0.05)


def rebuilt(home):
    with open_store(home.paths, SCHEMA) as store:
        run = Run(store, Settings.load(home.paths))
        updates = {stage.name: steps.update(stage, run).rebuilt for stage in steps.STAGES}
        steps.publish(run)
        return {name: list(parts) for name, parts in updates.items() if parts}, steps.write_pages(run)


MARKS = "SELECT day_has_passed, forecast_is_old, current_until FROM allocation_summaries WHERE scenario = ?"


def test_time_alone_moves_a_plan_on_and_marks_it_and_a_new_forecast_rebuilds_nothing_else(home, monkeypatch):
    def at(local_time):
        monkeypatch.setattr(timing, "present", lambda: utc(local_time).replace(tzinfo=NEW_YORK))

    morning = NIGHTLY | {"slots": 24, "sustained": False}
    home.write("scenarios/nightly.toml", toml(morning))
    home.write("scenarios/friday.toml", toml(morning | {"start": "2021-01-15 05:00"}))
    home.write("scenarios/untimed.toml", toml({"airport": "CLT", "arrivals": [1], "departures": [1]}))
    at(EVENING)
    run_stages(home.paths, with_report=True)
    assert [home.sql(MARKS, name)[0] for name in ("nightly", "friday", "untimed")] == [
        (False, False, utc("2021-01-15 05:00")),
        (False, False, utc("2021-01-15 11:30")),
        (None, None, None),
    ]
    at("2021-01-14 23:59")
    assert rebuilt(home) == ({}, [])

    at("2021-01-15 00:01")
    assert rebuilt(home)[0] == {"allocations": ["nightly"]}
    assert (
        home.one("SELECT min(local_start)::TEXT FROM allocations WHERE scenario = 'nightly'") == "2021-01-16 05:00:00"
    )

    at("2021-01-15 07:00")
    rebuilt(home)
    assert home.sql(MARKS, "friday")[0][:2] == (False, True)
    assert "The forecast is old: it was issued at 18:30" in text_of(home.paths.report / "scenarios/friday.html")

    home.write("inputs/next.txt", f"202101151130 TAF KCLT 151130Z 1600/1618 36010KT {SKIES['MVFR']}=")
    parts, pages = rebuilt(home)
    assert parts == {"source_files": ["inputs/next.txt"], "allocations": ["nightly"]}
    assert "airports/CLT.html" not in pages

    at("2021-01-15 11:00")
    assert "the day has passed for the scenario friday" in home.aircap("run").stderr
    assert "The day of this plan has passed" in text_of(home.paths.report / "scenarios/friday.html")
    assert [row["Out of date"] for row in rows_of(home.paths.report / "index.html", "Scenario")] == [
        "day has passed",
        "",
        "",
    ]


def test_the_page_opens_with_the_hours_over_capacity_and_has_the_figures_of_the_tables(demo):
    page = demo.paths.report / "scenarios/simulated-tomorrow.html"
    assert text_of(page, "//p[@class='facts']").startswith("Tuesday 1 April 2025")
    assert "the TAF issued at 17:30 UTC on 31 March 2025" in text_of(page)
    hours = demo.sql(
        """SELECT hour(local_start), over_capacity, arrival_rate, expected_wait_minutes, worst_expected_wait_minutes
        FROM allocation_hours WHERE scenario = 'simulated-tomorrow' ORDER BY first_slot"""
    )
    for row, (hour, is_over, rate, *waits) in zip(rows_of(page, "Hour"), hours, strict=True):
        assert (row["Hour"], row["Over capacity"], row["Arrival rate to set"]) == (
            f"{hour:02}:00",
            "yes" if is_over else "",
            str(rate),
        )
        assert [float(row[name]) for name in ("Expected wait, minutes", "Its wait, minutes")] == pytest.approx(
            waits, abs=0.0501
        )
    east, west, delay, _, worst, _, age = sentences_of(page)
    assert east.startswith(f"05:00 to 13:00, on 9L | 9R: set {hours[0][2]} arrivals")
    assert (west[:34], age) == ("13:00 to 24:00, on 27L, 27R | 27R:", "The forecast is 0.5 hours old.")
    spans = re.findall(r"(\d\d):00 to (\d\d):00", delay.partition(", when")[0])
    named = {hour for start, end in spans for hour in range(int(start), int(end))}
    assert named == {hour for hour, is_over, *_ in hours if is_over}
    wait = demo.one("SELECT worst_expected_wait_minutes FROM allocation_summaries WHERE worst_cost > cost")
    assert worst.endswith(f"expect {wait:.1f} minutes.")
