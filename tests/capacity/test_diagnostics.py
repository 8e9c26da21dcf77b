"""Verdicts, bands, filters and outside figures, on simulated airports whose truth is known."""

import numpy as np
import polars as pl
import pytest

from aircap import allocate, estimate_curve

from calibration import band_hit_rates
from homes import HEADER, count_file, count_lines
from slot_simulation import simulate

PLANNING = "DEMO.ALL.ALL.15min.rank.p95"


def load(home, counts, settings="[curves]\nwindows_minutes = [15, 60]"):
    home.write("inputs/counts.csv", counts.select(pl.exclude("planted", "configuration", "weather")).write_csv())
    home.write("aircap.toml", settings)
    return home.build(diagnostics=True)


def verdict(home):
    return home.sql("SELECT verdict, reason FROM curve_diagnostics WHERE curve_id = ?", PLANNING)[0]


def test_the_90_percent_band_holds_the_long_run_curve_80_to_98_percent_of_the_time():
    whole, at_a_mix = band_hit_rates(simulate(seed=5, days=4500, traffic=0.9), days=45, minutes=60)
    assert 80 <= whole <= 98
    assert at_a_mix >= 90


def test_a_saturated_airport_is_sound_and_a_drop_is_flagged_in_its_month(home):
    counts = simulate(days=181, traffic=1.1)
    assert verdict(load(home, counts))[0] == "sound"
    assert home.sql("SELECT count(*), count_if(departs) FROM monthly_curves") == [(12, 0)]
    in_may = pl.col("time").dt.month() == 5
    sides = pl.col("arrivals", "departures")
    load(home, counts.with_columns(pl.when(in_may).then(sides * 85 // 100).otherwise(sides).name.keep()))
    assert home.sql("SELECT local_month, count(*) FROM monthly_curves WHERE departs GROUP BY 1") == [("2025-05", 2)]
    assert verdict(home)[0] == "unstable"
    assert "2025-05 is" in verdict(home)[1]


@pytest.mark.parametrize(("traffic", "judged"), [(0.1, "limited by demand"), (0.5, "not known")])
def test_a_quiet_airport_has_only_a_lower_bound_and_its_plans_say_so(home, traffic, judged):
    assert verdict(load(home, simulate(days=40, traffic=traffic)))[0] == judged
    assert home.one("SELECT basis FROM capacities") == "at least"
    plan = allocate({"airport": "DEMO", "arrivals": [1], "departures": [1]}, home=home.root)
    assert "a lower bound, so the waits may be too long" in plan.warnings[-1]


@pytest.mark.parametrize(("share", "judged"), [(1, "sound"), (0.4, "not known"), (0.2, "limited by demand")])
@pytest.mark.parametrize(("full", "idle"), [("arrivals", "departures"), ("departures", "arrivals")])
def test_a_ceiling_in_one_direction_says_nothing_of_the_other(home, full, idle, share, judged):
    counts = simulate(days=20)
    flights = np.random.default_rng(0).poisson(16, counts.height).clip(max=15)
    load(home, counts.with_columns(**{full: flights, idle: (share * flights).astype(int)}))
    assert home.sql("SELECT DISTINCT verdict FROM curve_diagnostics") == [(judged,)]


def test_a_plan_is_on_the_capacity_to_quote_unless_it_names_another_curve(demo):
    rush = {"airport": "DEMO", "weather": "VFR", "arrivals": [15] * 12, "departures": [11] * 12}
    quoted, spacing, flown = (
        allocate(rush | keys, home=demo.root) for keys in ({}, {"method": "spacing"}, {"method": "rank"})
    )
    assert (quoted.plan, quoted.expected_delay) == (spacing.plan, spacing.expected_delay)
    assert flown.cost > quoted.cost
    assert "the configurations in common use take 91 to 112" in quoted.warnings[0]


@pytest.mark.parametrize(("extra", "limited"), [(0, True), (6, False)])
def test_stated_demand_decides_over_the_shape_of_the_counts(home, extra, limited):
    counts = simulate(days=20).with_columns(
        arrival_demand=pl.col("arrivals") + extra, departure_demand=pl.col("departures") + extra
    )
    assert load(home, counts).one("SELECT bool_and(limited_by_demand = ?) FROM curve_diagnostics", limited)


def test_a_few_days_are_too_little_and_what_they_cannot_tell_is_null(home):
    assert verdict(load(home, simulate(days=3))) == ("too little data", "it rests on 3 days, and needs 14")
    assert home.sql("SELECT DISTINCT held_out_coverage, band_percent FROM curve_diagnostics") == [(None, None)]


def test_the_figures_equal_those_worked_out_plainly(home):
    counts = simulate(days=60)
    load(home, counts)
    earlier = estimate_curve(counts[: 45 * 96]).curve
    later = [earlier.envelopes(*pair) for pair in counts[45 * 96 :]["arrivals", "departures"].rows()]
    held_out = home.one("SELECT held_out_coverage FROM curve_diagnostics WHERE curve_id = ?", PLANNING)
    assert held_out == pytest.approx(100 * np.mean(later))
    february = "SELECT arrivals, departures FROM monthly_curve_vertices WHERE curve_id = ? AND local_month = '2025-02'"
    assert tuple(sorted(home.sql(february, PLANNING))) == estimate_curve(counts[31 * 96 : 59 * 96]).curve.vertices
    hourly = np.convolve(counts["arrivals"] + counts["departures"], np.ones(4), "valid")
    assert home.sql("SELECT percent_of_time, p95_total, p99_total FROM peak_rates") == [
        pytest.approx((100, *np.percentile(hourly, [95, 99])))
    ]
    assert 50 < home.one("SELECT min(percent_of_15_minutes) FROM curve_diagnostics") < 100


def test_the_demos_capacity_falls_with_its_weather(demo):
    query = "SELECT percent_of_good_weather FROM curve_diagnostics WHERE curve_id = 'DEMO.9L_9R.IFR.15min.rank.p95'"
    assert demo.one(query) == pytest.approx(76, abs=3)


def test_tables_only_skips_diagnostics_and_publishes_none_that_is_stale(home):
    home.write("inputs/sfo.csv", count_file(conditions=","))
    home.write("inputs/lax.csv", count_file("LAX", conditions=","))
    home.run()
    assert (home.one("SELECT count(*) FROM curve_diagnostics"), home.paths.report.exists()) == (0, False)
    home.build(diagnostics=True).write("inputs/lax.csv", count_file("LAX", seed=2, conditions=","))
    home.run()
    assert home.sql("SELECT DISTINCT airport FROM curve_diagnostics") == [("SFO",)]


@pytest.mark.parametrize(
    ("filters", "observations"),
    [
        ("first_day = 2024-01-02\nlast_day = 2024-01-03", [192, 189]),
        ("local_hours = [22, 6]", [160, 160 - 6 * 3]),
        ("saturated_only = true", [240, 120]),
    ],
)
def test_filters_choose_the_slots(home, filters, observations):
    lines = count_lines("KEF", slots=480, conditions=",")
    wanted = (f"{line},{99 if index % 12 < 6 else 0}" for index, line in enumerate(lines))
    home.write("inputs/kef.csv", [f"{HEADER},arrival_demand", *wanted])
    home.write("aircap.toml", f"[filters]\n{filters}")
    query = "SELECT observations FROM curves WHERE is_planning AND window_minutes IN (15, 60) ORDER BY window_minutes"
    assert [count for (count,) in home.build().sql(query)] == observations


def test_the_saturation_filter_says_where_it_could_not_apply(home):
    home.write("inputs/sfo.csv", count_file())
    home.write("aircap.toml", "[filters]\nsaturated_only = true")
    assert "was not applied" in home.build().one("SELECT DISTINCT caveat FROM curves")


def test_declared_and_called_rates_are_placed_against_the_curves(home):
    days = [1 + i // 24 + 15 * (i >= 96) for i in range(200)]  # two stretches, each too short for an outage
    hours = [f"KEF,2024-01-{days[i]:02} {i % 24}:00,{i % 100 + 1},0,{800 if i < 30 else 80},0" for i in range(200)]
    home.write("aircap.toml", "[inputs]\noutage_hours = 168")
    home.write("inputs/hours.csv", ["airport,time,arrivals,departures,AAR,ADR", *hours])
    rows = ["KEF,,half,50,", "KEF,,top,95,", "KEF,,over,101,", "KEF,IFR,fog,10,", "KEF,,sum,,97", "Total,,,256,97"]
    home.write("inputs/rates.csv", ["airport,weather,name,arrival_rate,total_rate", *rows])
    query = "SELECT name, position, round(percent_of_curve), percentile, slots FROM rate_comparisons ORDER BY name"
    assert home.build(diagnostics=True).sql(query) == [
        ("called", "inside", 84, 80, 170),
        ("fog", "no curve", None, None, None),
        ("half", "inside", 53, 50, None),
        ("over", "outside", 106, None, None),
        ("sum", "outside", 102, 96.5, None),
        ("top", "on", 100, 94.5, None),
    ]
