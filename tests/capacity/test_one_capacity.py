"""The laws of the capacity to quote: on random evidence, and on every real airport."""

import re
from itertools import combinations

import duckdb
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import aircap
from aircap import CapacityCurve
from aircap.capacity.correcting import corrected
from aircap.capacity.corrections import Correction
from aircap.capacity.curves.estimation import percentile_curve
from aircap.capacity.curves.histogram import Histogram
from aircap.capacity.quoting.rules import Evidence, capacities_to_quote, saying_whose
from aircap.capacity.spacing.hourly_curve import HourlyCurve
from aircap.capacity.stored_capacities import quoted_capacities
from aircap.delay.queues.service import Service
from aircap.names.caveats import CaveatKind
from aircap.plans.allocation.directions import Traffic
from aircap.plans.allocation.hours import planned_hours
from aircap.plans.allocation.plan import Plan
from aircap.plans.allocation.problem import Condition, Problem, Slot
from aircap.store.published import open_published

import oracles
from homes import TestHome, toml

BEST_FIRST = ("VFR", "VMC", "MVFR", "IMC", "IFR", "LIFR")
WINDOWS = (15, 30, 45, 60)
GROUPS = [(name, weather) for name in ("ALL", "9 | 9", "27 | 27") for weather in ("ALL", "VFR", "MVFR", "IFR")]


def holds(curve, *points):
    return all(departures <= oracles.height(curve.vertices, arrivals) for arrivals, departures in points)


def is_under(lower, higher):
    return all(holds(higher.curves[m], *lower.curves[m].vertices) for m in lower.curves.keys() & higher.curves.keys())


def random_evidence(seed):
    """Each group has its own traffic and spacing, in no order. Some have few hours, and some no spacing."""
    random, evidence = np.random.default_rng(seed), {}
    for group in GROUPS:
        quarters = random.poisson(random.uniform(1, 12, 2), (150, 2))
        count = 140 if group == ("ALL", "ALL") else random.choice([0, 5, 140, 140])
        sums = {m: np.lib.stride_tricks.sliding_window_view(quarters, m // 15, axis=0).sum(axis=2) for m in WINDOWS}
        windows = WINDOWS if count > 100 else WINDOWS[: random.integers(3)]
        most = random.uniform(20, 70, 2)
        spacing = HourlyCurve.over([[most[0], 0], 0.8 * most, [0, most[1]]])
        evidence[group] = Evidence(
            planning={m: percentile_curve(Histogram.of(*sums[m].T), "rank", 95) for m in windows},
            spacing={m: spacing.in_window(m) for m in WINDOWS} if random.random() < 0.6 else {},
            runways="9 | 9" if group[0] == "ALL" else group[0],
            hours=Histogram.of(*sums[60][:count].T) if count else None,
            verdict=random.choice(["sound", "not known"]) if count > 100 else None,
        )
    return evidence


airports = st.integers(0, 10**6).map(random_evidence)
changes = st.one_of(
    st.fixed_dictionaries({"scale": st.sampled_from([0.5, 0.9, 1.05, 1.5])}),
    st.dictionaries(st.sampled_from(["max_arrivals", "max_departures", "max_total"]), st.integers(3, 30), min_size=1),
    st.fixed_dictionaries({"curve": st.tuples(st.integers(3, 20), st.integers(3, 20)).map(lambda pair: [list(pair)])}),
)


def entry(group, change):
    signed = {"airport": "SFO", "author": "Tower", "reason": "Works"}
    return Correction.of(signed | dict(zip(("configuration", "weather"), group, strict=True)) | change)


entries = st.lists(
    st.builds(entry, st.sampled_from(GROUPS), changes), max_size=3, unique_by=lambda each: each.conditions
)


def quoted(evidence):
    return capacities_to_quote(evidence, 95, ())


@settings(max_examples=40)
@given(airports, entries)
def test_worse_weather_is_nowhere_above_better_with_or_without_corrections(evidence, entries):
    by_group = corrected(quoted(evidence), entries)[0].by_group
    for configuration in {name for name, _ in GROUPS}:
        in_order = [by_group[configuration, weather] for weather in BEST_FIRST if (configuration, weather) in by_group]
        assert all(is_under(worse, better) for better, worse in combinations(in_order, 2))


@settings(max_examples=40)
@given(airports)
def test_nine_tenths_of_a_groups_own_hours_lie_under_its_figure(evidence):
    for group, capacity in quoted(evidence).by_group.items():
        if (hours := evidence[group].hours) and (capacity.basis != "at least" or evidence[group].verdict):
            pairs = zip(hours.arrivals, hours.departures, hours.frequency[:, 0], strict=True)
            assert sum(times for *pair, times in pairs if holds(capacity.hourly, pair)) >= 0.9 * hours.observations[0]


@settings(max_examples=40)
@given(airports)
def test_a_group_with_no_hourly_curve_is_held_to_the_one_above_it(evidence):
    pooled = {group: each._replace(spacing={}) for group, each in evidence.items() if group[1] == "ALL"}
    by_group = quoted(pooled).by_group
    for group, capacity in by_group.items():
        assert capacity.curves.keys() == {*WINDOWS}
        assert 60 in pooled[group].planning or holds(by_group["ALL", "ALL"].hourly, *capacity.hourly.vertices)


@settings(max_examples=40)
@given(airports)
def test_a_configuration_that_aircap_picks_is_never_on_a_lower_bound_of_its_own(evidence):
    capacities = quoted(evidence)
    for group in GROUPS:
        taken = capacities.under(*group)
        assert taken.conditions[0] == "ALL" or taken.basis != "at least"
        assert group not in capacities.by_group or capacities.under(*group, is_named=True).conditions == group


@settings(max_examples=40)
@given(airports, entries, st.sampled_from(GROUPS), st.integers(3, 30))
def test_one_more_cap_raises_nothing_and_a_raise_lowers_nothing(evidence, entries, group, most):
    capacities = quoted(evidence)
    before = corrected(capacities, entries)[0].by_group
    capped = corrected(capacities, [*entries, entry(group, {"max_total": most})])[0].by_group
    assert all(is_under(capped[each], before[each]) for each in before)
    assert group not in capped or capped[group].total <= 4 * most
    raised = corrected(capacities, [entry(group, {"scale": 1.05})])[0].by_group
    assert all(is_under(capacity, raised[each]) for each, capacity in capacities.by_group.items())


@settings(max_examples=20)
@given(airports, st.sampled_from(GROUPS), st.sampled_from([{"scale": 1}, {"max_arrivals": 500}]))
def test_a_correction_that_changes_nothing_changes_no_basis(evidence, group, change):
    assert corrected(quoted(evidence), [entry(group, change)]) == (quoted(evidence), [])


@settings(max_examples=20)
@given(airports)
def test_a_pooled_figure_that_is_one_configurations_says_so(evidence):
    by_group = saying_whose(quoted(evidence), evidence).by_group
    pooled, theirs = by_group["ALL", "ALL"], [("9 | 9", "ALL"), ("27 | 27", "ALL")]
    whose = [caveat.details for caveat in pooled.caveats if caveat.kind is CaveatKind.ONE_CONFIGURATION]
    if pooled.basis != "spacing":
        assert whose == []
    elif all(evidence[group].verdict for group in theirs):
        [(_, runways, figures)] = whose
        assert (runways, {*map(int, re.findall(r"\d+", figures))}) == ("9 | 9", {by_group[g].total for g in theirs})


@settings(max_examples=20)
@given(airports)
def test_on_a_lower_bound_and_on_no_other_basis_a_wait_is_at_most_and_there_is_no_rate_to_set(evidence):
    for capacity in quoted(evidence).by_group.values():
        condition = Condition.on(capacity, Service.on(capacity.hourly, 60), basis=capacity.basis, sustained=True)
        problem = Problem([Slot(Traffic(0, 0), condition)] * 4)
        [hour] = planned_hours(Plan.serving(problem, [Traffic(0, 0)] * 4), [range(4)])
        is_a_bound = capacity.basis == "at least"
        assert (problem.is_on_lower_bound, hour.arrival_rate is None, hour.departure_rate is None) == (is_a_bound,) * 3


def test_two_weathers_that_the_data_cannot_tell_apart_share_a_curve():
    def sound(*vertices):
        return Evidence({60: CapacityCurve(vertices)}, {}, None, None, "sound")

    by_group = quoted({("ALL", "MVFR"): sound((40, 50)), ("ALL", "IFR"): sound((45, 47))}).by_group
    assert by_group["ALL", "IFR"].hourly == by_group["ALL", "MVFR"].hourly == CapacityCurve([(40, 50)])


# Real airports

BEIJING = """
[[files]]
pattern = "*_processed.csv"
airport = "PEK"
encoding = "gbk"
columns = { date = "mission_full_date", runway = "rwy" }
[[files]]
pattern = "arr_*"
direction = "arrival"
columns = { time = "a_arr_time" }
[[files]]
pattern = "dep_*"
direction = "departure"
columns = { time = "a_dep_time" }
"""
LISTS = f"""{BEIJING}
[[files]]
pattern = "SIN-*"
airport = "SIN"
timezone = "UTC"
[[files]]
pattern = "LSZH-*"
columns = {{ origin = "ADEP", destination = "ADES", departure = "START", arrival = "STOP" }}
"""
REAL = {
    "counts": (["counts/*/*", "quarter-hours/*"], ""),
    "lists": (
        [f"movements/{name}/*" for name in ("clt", "jfk", "nasa-short", "sin", "pek*", "opensky", "bts")]
        + ["weather/asos-jfk.txt"],
        LISTS,
    ),
}


@pytest.fixture(scope="module", params=REAL)
def real(request, tmp_path_factory, reference):
    patterns, settings_text = REAL[request.param]
    home = TestHome(tmp_path_factory.mktemp(request.param))
    home.add(*(path for pattern in patterns for path in reference.glob(f"data/{pattern}")))
    home.write("aircap.toml", settings_text)
    return home.build(diagnostics=True)


BREACHES = {
    "worse weather is above better": f"""
        FROM capacity_points worse JOIN capacities better USING (airport, configuration)
        WHERE list_position({list(BEST_FIRST)}, better.weather) < list_position({list(BEST_FIRST)}, worse.weather)
            AND (better.group_id, worse.window_minutes) IN (SELECT (group_id, window_minutes) FROM capacity_points)
            AND NOT EXISTS (
                FROM capacity_points p WHERE (p.group_id, p.window_minutes, p.arrivals)
                    = (better.group_id, worse.window_minutes, worse.arrivals) AND p.departures >= worse.departures)""",
    "under nine tenths of its hours": """
        SELECT group_id FROM observations o SEMI JOIN capacities USING (group_id)
        LEFT JOIN capacity_points p USING (group_id, window_minutes, arrivals) WHERE window_minutes = 60
        GROUP BY group_id
        HAVING coalesce(sum(frequency) FILTER (o.departures <= p.departures), 0) < 0.9 * sum(frequency)""",
    "a plan with no hourly curve": """
        SELECT group_id FROM curves WHERE basis IS NOT NULL GROUP BY group_id HAVING max(window_minutes) < 60""",
    "a lower bound that was never flown": "FROM capacities WHERE basis = 'at least' AND total_an_hour > record_an_hour",
    "a declaration on a lower bound": """
        FROM declarations d JOIN capacities c USING (airport)
        WHERE d.basis = 'at least' OR (configuration, weather, c.basis) = ('ALL', 'ALL', 'at least')""",
    "points that are not the figures": """
        SELECT group_id FROM capacities c LEFT JOIN (FROM capacity_points WHERE window_minutes = 60) p USING (group_id)
        GROUP BY ALL HAVING NOT coalesce(
            max(arrivals + departures) = max(total_an_hour) AND count(*) = 1 + max(arrivals_an_hour)
            AND bool_and(p.basis = c.basis AND departures = floor(departure_capacity(curve_id, arrivals))), false)""",
    "one configuration's figure that does not say so": """
        FROM capacities c WHERE (configuration, weather, basis) = ('ALL', 'ALL', 'spacing')
            AND NOT contains(caveat, 'in common use') AND 1 < (
                SELECT count(*) FROM capacities o JOIN peak_rates USING (group_id, airport, configuration, weather)
                WHERE o.airport = c.airport AND configuration <> 'ALL' AND weather = 'ALL' AND percent_of_time > 15)""",
}


@pytest.mark.xdist_group("one capacity")
class TestRealAirports:
    @pytest.mark.parametrize("breach", BREACHES)
    def test_no_table_breaks_a_law(self, real, breach):
        assert real.one("SELECT count(DISTINCT airport) FROM capacities") >= 9
        assert real.sql(BREACHES[breach]) == []

    def test_a_configuration_that_aircap_picks_is_never_on_a_lull(self, real):
        with open_published(real.paths) as database:
            airports = database.column("SELECT airport FROM airports")
            by_airport = [quoted_capacities(database.rows, airport) for airport in airports]
        taken = [capacities.under(*group) for capacities in by_airport for group in capacities.by_group]
        assert any(group[0] != "ALL" for capacities in by_airport for group in capacities.by_group)
        assert [each.conditions for each in taken if each.conditions[0] != "ALL" and each.basis == "at least"] == []

    def test_a_plan_sets_a_point_of_the_quoted_curve_or_on_a_lower_bound_none(self, real):
        by_the_quarter = "group_id IN (SELECT group_id FROM capacity_points WHERE window_minutes = 15)"
        for *group, key, basis in real.sql(
            f"SELECT airport, configuration, weather, group_id, basis FROM capacities WHERE {by_the_quarter}"
        ):
            keys = dict(zip(("airport", "configuration", "weather"), group, strict=True))
            light = {"start": "08:00", "arrivals": [1, 0] * 4, "departures": [0, 1] * 4}
            plan = aircap.allocate(keys | light, home=real.root).to_dict()
            [rates] = {(hour["arrival_rate"], hour["departure_rate"]) for hour in plan["hours"]}
            points = "SELECT arrivals, departures FROM capacity_points WHERE group_id = ? AND window_minutes = 60"
            assert rates in ([(None, None)] if basis == "at least" else real.sql(points, key))
            assert ("of at most" in str(plan["briefing"])) == plan["on_lower_bound"] == (basis == "at least")

    def test_five_percent_more_everywhere_lowers_nothing_and_tables_only_gives_the_same(self, real, tmp_path):
        home, more = real.copy(tmp_path / "home"), {"author": "Tower", "reason": "New exits", "scale": 1.05}
        assert home.build().tables("capacities", "capacity_points") == real.tables("capacities", "capacity_points")
        codes = [code for (code,) in home.sql("SELECT DISTINCT airport FROM capacities")]
        home.write("corrections.toml", "".join(f"[[correction]]\n{toml(more | {'airport': code})}" for code in codes))
        totals = "SELECT group_id, total_an_hour FROM capacities"
        after = dict(home.build().sql(totals))
        assert all(total <= after[key] <= 1.05 * total + 1 for key, total in real.sql(totals))


def test_a_curve_that_does_not_exist_has_no_height(demo):
    assert demo.one("SELECT departure_capacity('DEMO.ALL.ALL.60min.rank.p95', 999)") is None
    with pytest.raises(duckdb.Error, match="there is no curve"):
        demo.sql("SELECT departure_capacity('DEMO.ALL.ALL.60min.rank.p96', 40)")
