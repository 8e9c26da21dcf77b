"""Capacity from spacing, against simulated runways whose intervals are known."""

import re
from itertools import product

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import aircap
from aircap.capacity.curves.hulls import MIXES
from aircap.capacity.spacing.gaps import Pair
from aircap.capacity.spacing.hourly_curve import HourlyCurve
from aircap.capacity.spacing.streams import Stream
from aircap.capacity.spacing.timing import NEVER, spacing_curve

from homes import TestHome, count_file, toml, utc
from measurements import spacing_of
from runways import SITES, A, D, Site, errors_percent, fly, one_runway, reach, rounded, with_doubles
from without_dagster import run_stages

MIXED, SEGREGATED, CROSSING = (SITES[name] for name in ("one mixed runway", "segregated runways", "crossing runways"))


def worst_error(flights, site, **options):
    return np.abs(errors_percent(spacing_of(flights, **options).curves["ALL", "ALL"].curve.vertices, site)).max()


def seconds(spacing, runway, *pair):
    return spacing.intervals[Pair(runway, "ALL", *pair)].seconds[0]


@pytest.mark.parametrize("name", SITES)
def test_the_curve_is_within_7_percent_at_every_mix_whatever_the_load(name):
    for load, banks in product((0.4, 0.7, 1), (False, True)):
        flights = fly(SITES[name], load, banks, days=10, seed=7)
        assert max(worst_error(flights, SITES[name]), worst_error(rounded(flights), SITES[name])) < 7, (load, banks)


@pytest.mark.parametrize(("site", "banks"), [(SEGREGATED, False), (SEGREGATED, True), (MIXED, False), (MIXED, True)])
def test_with_bad_timestamps_the_curve_is_still_within_7_percent(site, banks):
    flights = with_doubles(fly(site, 0.7, banks, days=10, bad_share=0.05), 0.03)
    assert worst_error(flights, site) < (4 if site is SEGREGATED else 7)
    assert worst_error(rounded(flights), site) < 7


@pytest.mark.parametrize("site", [MIXED, CROSSING], ids=["mixed", "crossing"])
def test_where_bad_timestamps_make_most_pairs_of_like_flights_the_curve_is_not_raised_and_says_so(site):
    """On a full runway, arrivals and departures alternate."""
    flights = with_doubles(fly(site, days=10, bad_share=0.05), 0.03)
    for listed in (flights, rounded(flights)):
        found = spacing_of(listed).curves["ALL", "ALL"]
        errors = errors_percent(found.curve.vertices, site)
        assert (errors.max() < 7, abs(errors[5]) < 7) == (True, True), errors
        assert any("bad timestamps made many of the pairs of departures" in note for note in found.notes)
    assert not any("bad" in note for note in spacing_of(rounded(fly(site, days=10))).curves["ALL", "ALL"].notes)


def test_the_false_pairs_that_are_expected_are_as_many_as_were_made():
    """Each flight at a wrong time makes a pair with the one before it and the one after."""
    flights = fly(SEGREGATED, days=10).filter(pl.col("time").dt.hour().is_between(7, 20))
    strays = flights.sample(fraction=0.04, seed=2)
    shifts = pl.Series(np.random.default_rng(2).integers(-600, 600, strays.height))
    found = spacing_of(pl.concat([flights, strays.with_columns(pl.col("time") + pl.duration(seconds=shifts))]))
    made = 2 * strays.filter(direction=D).height
    assert found.intervals[Pair("9R", "ALL", D, D)].false_pairs == pytest.approx(made, rel=0.15)


@pytest.mark.parametrize(("wake", "to_the_minute"), [(True, True), (True, False), (False, False)])
def test_heavy_aircraft_lower_the_curve_by_their_share(wake, to_the_minute):
    found = spacing_of(fly(SEGREGATED, 0.7, days=10, heavy_share=0.25, to_the_minute=to_the_minute), wake)
    assert seconds(found, "9L", A, A) == pytest.approx(88 * (1 + 0.25 * 0.6), rel=0.05)
    if wake:
        assert seconds(found, "9L", A, A, "H", "M") == pytest.approx(88 * 1.6, rel=0.05)
        assert seconds(found, "9L", A, A, "M", "H") == pytest.approx(88, rel=0.05)


def test_the_spread_and_the_sample_are_those_of_the_flights_that_waited():
    found = spacing_of(fly(SEGREGATED, 0.4, days=20)).intervals[Pair("9L", "ALL", A, A)]
    assert found.spread_seconds == pytest.approx(8.8, rel=0.25)
    assert found.waiting_pairs == pytest.approx(0.4 * 0.4 * 3600 / 88 * 16 * 20, rel=0.15)  # as many wait as the load


@pytest.mark.parametrize("hours", [0, 3, 24])
def test_two_ends_of_a_runway_are_one_runway(hours):
    """The ends change every few hours, or even from flight to flight."""
    flights = fly(MIXED, 0.8, days=10)
    turn = pl.col("time").dt.epoch("s") // (3600 * hours) if hours else pl.int_range(pl.len()).shuffle(1)
    assert (
        worst_error(
            flights.with_columns(runway=pl.when(turn % 2 == 0).then(pl.lit("9")).otherwise(pl.lit("27"))), MIXED
        )
        < 7
    )


@pytest.mark.parametrize("hours", [2, 8, 24])
def test_runways_that_are_used_by_turns_are_not_added_up(hours):
    spell = pl.col("time").dt.epoch("s") // (3600 * hours) % 2
    swapped = pl.col("runway").replace({"9L": "9R", "9R": "9L"})
    flights = fly(SEGREGATED, 0.8, days=10).with_columns(runway=pl.when(spell == 0).then("runway").otherwise(swapped))
    assert worst_error(flights, SEGREGATED) < 7


def test_close_parallels_that_work_as_one_runway_give_one_runways_curve():
    either = pl.Series(np.random.default_rng(0).choice(["9L", "9R"], 20_000))
    flights = fly(MIXED, 0.7, days=14)
    found = spacing_of(flights.with_columns(runway=either[: flights.height]))
    assert len(found.conflicts["ALL"]) == 4
    assert np.abs(errors_percent(found.curves["ALL", "ALL"].curve.vertices, MIXED)).max() < 7


def test_only_runways_that_conflict_are_said_to():
    assert spacing_of(fly(SITES["three runways"], 0.9, banks=True)).conflicts == {"ALL": {}}
    [(streams, conflict)] = spacing_of(fly(CROSSING, 0.5)).conflicts["ALL"].items()
    assert set(streams) == {("9", A), ("18", D)}
    assert conflict.cycle_seconds[0] == pytest.approx(120, rel=0.05)


def test_the_band_holds_the_long_run_curve_in_at_least_21_samples_of_30():
    flights = fly(SEGREGATED, 0.5, days=8 * 30, seed=3)
    long_run = spacing_of(flights).curves["ALL", "ALL"].curve.reach(MIXES)
    held = []
    for sample in flights.with_columns(week=pl.col("time").dt.ordinal_day().sub(1) // 8).partition_by("week")[:30]:
        found = spacing_of(sample).curves["ALL", "ALL"]
        held.append((np.abs(long_run / found.curve.reach(MIXES) - 1) <= found.band).all())
        assert found.band.max() < 0.12
    assert sum(held) >= 21


def test_the_curve_ignores_the_order_of_rows():
    flights = fly(MIXED, 0.7, days=3, to_the_minute=True)
    first, second = (
        spacing_of(own).curves["ALL", "ALL"] for own in (flights, flights.sample(fraction=1, shuffle=True, seed=1))
    )
    assert first.curve.vertices == second.curve.vertices


STREAMS = [Stream(runway, way) for runway in ("9L", "9C", "9R") for way in (A, D)]
_seconds = st.integers(40, 200).map(lambda seconds: np.array([float(seconds)]))
_twos = st.frozensets(st.sampled_from(STREAMS), min_size=2, max_size=2)
timings = st.tuples(
    st.dictionaries(st.sampled_from(STREAMS), _seconds, min_size=2),
    st.dictionaries(_twos, st.none() | _seconds, max_size=6),
)


def curve_of(intervals, cycles):
    """A cycle is there and back, or None for two streams that never alternate."""
    timing = {(stream, stream): seconds for stream, seconds in intervals.items()}
    for (one, other), cycle in cycles.items():
        if one in intervals and other in intervals:
            timing[one, other] = timing[other, one] = NEVER if cycle is None else cycle / 2
    return spacing_curve(timing)


def is_under(lower, higher):
    return all(
        higher.in_window(minutes).envelopes(*vertex)
        for minutes in (15, 60)
        for vertex in lower.in_window(minutes).vertices
    )


@settings(max_examples=60)
@given(timings, st.data())
def test_a_longer_interval_a_conflict_or_a_stream_less_never_raises_the_curve(timing, data):
    intervals, cycles = timing
    stream, two = data.draw(st.sampled_from(sorted(intervals))), data.draw(_twos)
    cycle = cycles.get(two, np.zeros(1))
    for worse in (
        ({**intervals, stream: intervals[stream] + data.draw(st.integers(1, 40))}, cycles),
        (intervals, {**cycles, two: None if cycle is None else cycle + 30}),
        ({own: value for own, value in intervals.items() if own != stream}, cycles),
    ):
        assert is_under(curve_of(*worse), curve_of(*timing))


def test_a_runways_curve_is_the_best_of_all_sequences():
    """Every repeating order of up to six flights, each as soon after the last as its pair allows."""
    for aa, dd, ad, da in [(95, 75, 55, 65), (90, 60, 95, 35), (80, 70, 90, 90), (60, 100, 50, 55)]:
        gaps = {(A, A): aa, (D, D): dd, (A, D): ad, (D, A): da}
        points = [
            np.array([order.count(A), order.count(D)])
            * 3600
            / sum(gaps[pair] for pair in zip(order, order[1:] + order[:1], strict=True))
            for length in range(1, 7)
            for order in product((A, D), repeat=length)
        ]
        timing = {(Stream("9", first), Stream("9", then)): np.array([gap]) for (first, then), gap in gaps.items()}
        assert spacing_curve(timing).reach(MIXES) == pytest.approx(HourlyCurve.over(points).reach(MIXES), rel=0.003)


@given(
    st.lists(st.tuples(st.floats(0, 90), st.floats(0, 90)), min_size=1, max_size=5), st.sampled_from([15, 30, 45, 60])
)
def test_whole_flights_lie_within_half_a_flight(points, minutes):
    hourly = HourlyCurve.over(points)
    curve = hourly.in_window(minutes)
    assert abs(curve.max_arrivals - hourly.max_arrivals * minutes / 60) <= 0.501
    assert abs(curve.max_departures - hourly.max_departures * minutes / 60) <= 0.501
    assert -1.01 <= curve.max_total - hourly.max_total * minutes / 60 <= 0.501


# In a home


@pytest.fixture(scope="module")
def quiet(tmp_path_factory):
    """A runway at 40% of its capacity for 16 days. Every fourth day is IFR, with intervals a quarter longer."""
    home, slower = TestHome(tmp_path_factory.mktemp("quiet")), Site(one_runway("9", 120, 95, 70, 80), MIXED.rates, 0, 0)
    is_ifr = pl.col("time").dt.day() % 4 == 0
    flights = pl.concat([fly(MIXED, 0.4, days=16).filter(~is_ifr), fly(slower, 0.4, days=16).filter(is_ifr)])
    home.write("inputs/flights.csv", flights.drop("wake").write_csv())
    hours = flights.select("airport", pl.col("time").dt.truncate("1h")).unique()
    home.write(
        "inputs/weather.csv",
        hours.with_columns(weather=pl.when(is_ifr).then(pl.lit("IFR")).otherwise(pl.lit("VFR"))).write_csv(),
    )
    demand = {"airport": "SIMU", "weather": "VFR", "arrivals": [7] * 8, "departures": [7] * 8}
    home.write("scenarios/flown.toml", toml(demand))
    home.write("scenarios/spaced.toml", toml(demand | {"method": "spacing"}))
    return home.build(diagnostics=True)


in_a_home = pytest.mark.xdist_group("spacing")


@in_a_home
def test_spacing_curves_are_published_at_every_window_by_weather_with_bands(quiet):
    hourly = {weather: quiet.vertices(f"SIMU.ALL.{weather}.60min.spacing") for weather in ("VFR", "IFR")}
    assert np.abs(errors_percent(hourly["VFR"], MIXED)).max() < 7
    assert [reach(hourly["IFR"], share) for share in (0, 0.5, 1)] == pytest.approx([3600 / 95, 48, 30], rel=0.07)
    query = "SELECT window_minutes, max_total, is_planning FROM curves WHERE curve_id LIKE 'SIMU.9_9.VFR%spacing'"
    assert quiet.sql(f"{query} ORDER BY 1") == [(m, pytest.approx(m, rel=0.07), False) for m in (15, 30, 45, 60)]
    band = "SELECT low_total, high_total FROM curve_bands WHERE curve_id = ? AND arrival_share = 0.5"
    [(low, high)] = quiet.sql(band, "SIMU.ALL.VFR.60min.spacing")
    assert 52 < low < reach(hourly["VFR"], 0.5) < high < 68


@in_a_home
def test_a_planning_curve_far_below_spacing_is_limited_by_demand_and_plans_say_so(quiet):
    [(percent, verdict, reason)] = quiet.sql(
        "SELECT percent_of_spacing, verdict, reason FROM curve_diagnostics WHERE curve_id = ?",
        "SIMU.ALL.VFR.60min.rank.p95",
    )
    planning, spacing = (
        quiet.one("SELECT max_total FROM curves WHERE curve_id = ?", f"SIMU.ALL.VFR.60min.{name}")
        for name in ("rank.p95", "spacing")
    )
    assert percent == pytest.approx(100 * planning / spacing, abs=6)
    flown, share, allowed = map(int, re.match(r"its (\d+) movements .* (\d+)% of the (\d+) ", reason).groups())
    assert (verdict, flown, share) == ("limited by demand", planning, round(100 * planning / allowed))
    assert quiet.sql("SELECT basis, total_an_hour FROM capacities WHERE group_id = 'SIMU.ALL.VFR'") == [
        ("spacing", spacing)
    ]
    (by_default, silence), (spaced, caveat) = quiet.sql(
        "SELECT cost, warnings FROM allocation_summaries ORDER BY scenario"
    )
    assert (by_default, silence, spaced) == (0, None, 0)
    assert ("airspace, taxiways, stands or rules may bind sooner" in caveat, "doubtful" in caveat) == (True, False)


@in_a_home
@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"percentile": 90}, "no percentile"),
        ({"weather": "LIFR"}, 'SIMU has spacing curves for: "9 | 9" in all weather'),
        ({"airport": "SFO"}, "it needs a flight list with runways"),
        ({"method": "spaceing"}, 'did you mean "spacing"'),
    ],
)
def test_a_scenario_that_cannot_have_a_spacing_curve_says_why(quiet, keys, message):
    with pytest.raises(aircap.AircapError) as error:
        aircap.allocate(
            {"airport": "SIMU", "method": "spacing", "arrivals": [1], "departures": [1]} | keys, home=quiet.root
        )
    assert message in str(error.value)


@in_a_home
def test_filters_apply_and_a_repeated_or_removed_list_leaves_no_trace(quiet, tmp_path):
    home = quiet.copy(tmp_path / "home")
    home.write("inputs/again.csv", (home.root / "inputs/flights.csv").read_bytes())
    assert home.build().tables("runway_spacings", "spacing_curves") == quiet.tables("runway_spacings", "spacing_curves")
    home.write(
        "aircap.toml", "[airports.SIMU]\ntimezone = 'UTC'\n[filters]\nfirst_day = 2024-01-04\nlast_day = 2024-01-04"
    )
    assert home.build().sql("SELECT DISTINCT weather FROM runway_spacings ORDER BY 1") == [("ALL",), ("IFR",)]
    for path in home.paths.inputs.iterdir():
        path.unlink()
    home.write("inputs/counts.csv", count_file("SIMU"))
    assert home.build(prune=True).sql("FROM runway_spacings") == home.sql("FROM curves WHERE method = 'spacing'") == []


def test_too_few_pairs_one_direction_and_other_times_give_no_curve_and_say_so(home):
    flights = fly(SEGREGATED, 0.6, days=2).drop("wake")
    home.write("inputs/few.csv", flights.gather_every(9).with_columns(airport=pl.lit("FEW")).write_csv())
    home.write("inputs/one.csv", flights.filter(direction=A).with_columns(airport=pl.lit("ONE")).write_csv())
    due = flights.with_columns(airport=pl.lit("DUE")).rename({"time": "scheduled"})
    home.write("inputs/due.csv", due.write_csv())
    home.write("aircap.toml", '[[files]]\npattern = "due.csv"\ncolumns = { time = "scheduled" }')
    warnings = home.run().stderr
    assert "FEW has no spacing curve: too few pairs" in warnings
    assert "ONE has no spacing curve: no departures" in warnings
    assert "DUE has no spacing curve: no movement that names its runway has a true runway time" in warnings
    assert home.sql("FROM curves WHERE method = 'spacing'") == []
    assert home.one(
        "SELECT interval_seconds FROM runway_spacings WHERE airport = 'ONE' AND runway = '9L'"
    ) == pytest.approx(88, rel=0.05)


def test_a_spacing_curve_that_the_counts_disprove_is_no_ceiling_and_says_so(home):
    """The list is of three days on one runway. Later there were more, and random traffic never filled them."""
    home.write("inputs/flights.csv", fly(MIXED, 0.7, days=3).drop("wake").write_csv())
    slots = pl.datetime_range(utc("2024-02-01"), utc("2024-03-10"), "15m", eager=True)
    arrivals, departures = np.random.default_rng(0).poisson(11, (2, len(slots)))
    counts = {"airport": "SIMU", "time": slots, "arrivals": arrivals, "departures": departures}
    home.write("inputs/counts.csv", pl.DataFrame(counts).write_csv())
    run_stages(home.paths, with_report=True)
    rows = home.sql(
        "SELECT percent_of_spacing > 120, verdict, reason FROM curve_diagnostics WHERE curve_id LIKE '%ALL.ALL%'"
    )
    assert {(far, verdict, "understates its runways" in reason) for far, verdict, reason in rows} == {
        (True, "not known", True)
    }
    demand = {"airport": "SIMU", "arrivals": [9], "departures": [9]}
    flown, spaced = (aircap.allocate(demand | keys, home=home.root).warnings for keys in ({}, {"method": "spacing"}))
    assert ("set method" in "".join(flown), "understates its runways" in spaced[0]) == (False, True)
    assert "understates its runways" in home.one("SELECT caveat FROM practical_capacities WHERE basis = 'spacing'")
    page = (home.paths.report / "airports/SIMU.html").read_text(encoding="utf-8")
    assert ("can take <b>at least" in page, "With its usual day" in page, "by the spacing" in page) == (
        True,
        False,
        False,
    )


def test_a_what_if_keeps_the_doubts_about_the_spacing_that_it_starts_from(home, reference):
    """Zurich's list is a sample of its flights, and its hourly counts are whole."""
    home.add(*reference.glob("data/movements/apdf/*"))
    home.write("aircap.toml", '[[files]]\npattern = "europe-*"\nairports = ["ZRH"]')
    measured = home.write("airfields/same.toml", 'airport = "ZRH"\nmeasured = true')
    home.write(
        "airfields/by-rule.toml", 'airport = "ZRH"\nfleet = { M = 1 }\nrunways = [{ name = "14", role = "mixed" }]'
    )

    def doubts(texts):
        return {("random sample" in text, "understates its runways" in text) for text in texts}

    def said_of(name, *others):
        plan = aircap.allocate({"airfield": name, "arrivals": [9], "departures": [9]}, home=home.root)
        page = (home.paths.report / f"airfields/{name}.html").read_text(encoding="utf-8")
        tables = home.sql(
            f"SELECT caveat FROM curves WHERE airport = '{name}' "
            f"UNION SELECT caveat FROM practical_capacities WHERE airfield = '{name}'"
        )
        return doubts([plan.warnings[0], page, *(caveat or "" for (caveat,) in tables), *others])

    run_stages(home.paths, with_report=True)
    assert said_of("same") == {(True, False)}
    home.add(*reference.glob("data/counts/as-published/europe-hourly*"))
    run_stages(home.paths, with_report=True)
    assert said_of("same", "; ".join(aircap.airfield_curves(measured, home=home.root).notes)) == {(True, True)}
    assert said_of("by-rule") == {(False, False)}
    assert doubts([home.one("SELECT caveat FROM practical_capacities WHERE basis = 'spacing'")]) == {(True, True)}


def test_real_airports_come_near_their_outside_figures(home, reference):
    for folder in ("clt", "nasa-short", "sin"):
        home.add(*(reference / "data/movements" / folder).iterdir())
    home.write("aircap.toml", '[[files]]\npattern = "SIN-*"\nairport = "SIN"\ntimezone = "UTC"')
    totals = dict(
        home.build().sql("SELECT airport, max_total FROM curves WHERE curve_id LIKE '%.ALL.ALL.60min.spacing'")
    )
    for airport, low, high in (("CLT", 176, 182), ("SEA", 100, 112), ("MEM", 144, 160), ("SIN", 65, 65)):
        assert 0.85 * low <= totals[airport] <= 1.1 * high
    # Seattle's 16L and 16C are 800 ft apart, and Charlotte's three runways are independent.
    conflicts = home.sql("SELECT airport, runway, other_runway FROM runway_conflicts WHERE airport IN ('SEA', 'CLT')")
    assert (("SEA", "16C", "16L") in conflicts, {row[0] for row in conflicts}) == (True, {"SEA"})
    departures = """SELECT interval_seconds FROM runway_spacings WHERE airport = 'SIN' AND runway = 'ALL'
        AND weather = 'ALL' AND leader = 'departure' AND follower = leader
        AND leader_wake = ? AND follower_wake = 'M'"""
    assert [home.one(departures, wake) for wake in "HJ"] == pytest.approx(
        [130, 190], abs=10
    )  # ICAO: 120 and 180 or more


@pytest.mark.parametrize("scatter", [0.15, 0.2, 0.25])
def test_crossing_runways_are_within_7_percent_when_intervals_vary_as_real_ones_do(scatter):
    site = SITES["crossing runways"]
    assert worst_error(fly(site, 0.6, days=21, scatter=scatter), site) < 7
