import json
from itertools import groupby, product

import highspy
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from aircap import AircapError, allocate
from aircap.plans.allocation import dynamic

import oracles
from homes import PAPER, toml
from random_scenarios import curves


@st.composite
def scenarios(draw, slots=3, most=3, sustained=False, powers=(1, 1, 2, 1.5)):
    count = draw(st.integers(1, slots))

    def each(values):
        return draw(st.lists(values, min_size=count, max_size=count))

    scenario = {
        "arrivals": each(st.integers(0, most + 1)),
        "departures": each(st.integers(0, most + 1)),
        "curves": each(st.sampled_from(draw(st.lists(curves(most), min_size=1, max_size=2)))),
        "alpha": each(st.sampled_from([0.5, 0, 0.3, 0.7, 1])),
        "gamma": each(st.sampled_from([1, 1, 0.5, 0])),
        "power": draw(st.sampled_from(powers)),
        "objective": draw(st.sampled_from(["total", "total", "terminal"])),
        "initial_arrival_queue": draw(st.integers(0, 2)),
        "initial_departure_queue": draw(st.integers(0, 2)),
    }
    if scenario["objective"] == "terminal":
        del scenario["gamma"]
    for limit in ("max_arrivals", "max_departures"):
        if draw(st.booleans()):
            scenario[limit] = each(st.integers(0, most))
    if sustained:
        lengths = draw(st.sets(st.sampled_from([2, 3, 4]), min_size=1))
        scenario["sustained_curves"] = {str(15 * n): draw(curves(n * most * 3 // 4)) for n in sorted(lengths)}
    return scenario


def assert_sound(scenario, result):
    for plan in (result.plan, result.constant, result.greedy):
        assert oracles.feasible(scenario, plan.rates)
        assert plan.cost == pytest.approx(oracles.cost(scenario, plan.rates))
        assert [slot[2:] for slot in plan.slots] == list(oracles.queues(scenario, plan.rates))
        assert result.cost <= plan.cost + 1e-9
    assert not oracles.holds_a_flight_with_room(scenario, result.plan.rates)


@pytest.mark.parametrize("engine", ["dynamic", "highs"])
@pytest.mark.parametrize(
    ("alpha", "cost", "rows"),
    [
        (0.5, 15.0, [(13, 30, 0, 5), (25, 7, 7, 0), (17, 27, 14, 1), (21, 21, 3, 0)]),
        (0.7, 17.0, [(13, 30, 0, 5), (25, 7, 7, 0), (21, 21, 10, 7), (20, 22, 0, 5)]),
    ],
)
def test_the_papers_table_2(engine, alpha, cost, rows):
    result = allocate(PAPER | {"alpha": alpha, "engine": engine})
    assert (result.cost, list(result.slots), result.optimal) == (cost, rows, True)


@pytest.mark.parametrize(("alpha", "cost"), [(0.5, 27.5), (0.7, 27.7)])
def test_the_papers_table_3_has_constant_rates_of_21_and_21(alpha, cost):
    constant = allocate(PAPER | {"alpha": alpha}).constant
    assert constant.cost == cost
    assert [slot[2:] for slot in constant.slots] == [(0, 14), (11, 0), (14, 7), (3, 6)]


@pytest.mark.parametrize(("alpha", "fewest", "in_turn"), [(0.5, (14, 6), (24, 6)), (0.7, (10, 12), (17, 17))])
def test_the_papers_delayed_flights(alpha, fewest, in_turn):
    plan = allocate(PAPER | {"alpha": alpha}).plan
    assert (plan.arrival_delay.fewest_flights, plan.departure_delay.fewest_flights) == fewest
    assert (plan.arrival_delay.flights, plan.departure_delay.flights) == in_turn


def test_the_55_reference_cases_give_their_cost_with_feasible_plans(reference):
    cases = [json.loads(line) for line in (reference / "expected/allocations.jsonl").read_text().splitlines()]
    assert len(cases) == 55
    for case in cases:
        result = allocate(case["scenario"])
        assert result.optimal
        assert result.cost == pytest.approx(case["cost"], abs=1e-5)
        assert oracles.feasible(case["scenario"], result.plan.rates)
        assert oracles.cost(case["scenario"], result.plan.rates) == pytest.approx(case["cost"], abs=1e-5)


@given(scenarios(powers=(1, 1, 2, 1.5, 0.5)))
def test_both_engines_equal_enumeration(scenario):
    least = min(oracles.cost(scenario, plan) for plan in oracles.every_plan(scenario))
    for engine in ("dynamic", "highs") if scenario["power"] >= 1 else ("dynamic",):
        result = allocate(scenario | {"engine": engine})
        assert result.cost == pytest.approx(least)
        assert_sound(scenario, result)


@given(scenarios(slots=4, most=2, sustained=True))
def test_a_sustained_plan_equals_enumeration(scenario):
    result = allocate(scenario)
    assert result.cost == pytest.approx(min(oracles.cost(scenario, p) for p in oracles.every_plan(scenario)))
    assert_sound(scenario, result)


@given(scenarios(slots=12, most=25))
@settings(max_examples=50)
def test_the_engines_agree_on_larger_cases(scenario):
    by_states, by_highs = (allocate(scenario | {"engine": engine}) for engine in ("dynamic", "highs"))
    assert by_states.cost == pytest.approx(by_highs.cost)
    assert_sound(scenario, by_states)
    assert_sound(scenario, by_highs)


@given(scenarios(slots=10, most=12, sustained=True, powers=(1,)))
@settings(max_examples=50)
def test_larger_sustained_plans_are_sound_and_repeatable(scenario):
    result = allocate(scenario)
    assert_sound(scenario, result)
    assert allocate(scenario).slots == result.slots


@given(scenarios(slots=4))
def test_the_constant_baseline_is_the_best_pair_for_each_stretch(scenario):
    options = [
        [[(u, int(oracles.height(curve, u)))] * length for u in range(curve[-1][0] + 1)]
        for curve, length in ((curve, len(list(run))) for curve, run in groupby(scenario["curves"]))
    ]
    limits = oracles.limits(scenario)
    costs = []
    for choice in product(*options):
        capacities = [pair for stretch in choice for pair in stretch]
        capped = [tuple(map(min, pair, most)) for pair, most in zip(capacities, limits, strict=True)]
        costs.append(oracles.cost(scenario, oracles.served(scenario, capped)))
    assert allocate(scenario).constant.cost == pytest.approx(min(costs))


@given(scenarios(slots=4))
def test_the_greedy_baseline_is_best_in_each_slot_alone(scenario):
    rates, k = allocate(scenario).greedy.rates, scenario["power"]
    for index, alpha in enumerate(scenario["alpha"]):
        terms = {}
        for pair in product(range(4), repeat=2):
            if oracles.feasible(scenario, [*rates[:index], pair]):
                *_, (x, y) = oracles.queues(scenario, [*rates[:index], pair])
                terms[pair] = alpha * x**k + (1 - alpha) * y**k
        assert terms[rates[index]] == pytest.approx(min(terms.values()))


@given(st.lists(st.tuples(st.integers(0, 400), st.integers(0, 9), st.integers(0, 5)), min_size=1, max_size=60))
def test_states_are_dropped_exactly_when_another_is_no_worse(states):
    x, y, cost = np.array(states).T
    kept = [states[index] for index in dynamic._undominated_states(x, y, cost.astype(float))]
    assert kept == sorted(
        {s for s in states if not any(o != s and all(a <= b for a, b in zip(o, s, strict=True)) for o in states)}
    )


@given(scenarios(slots=8, most=6))
def test_delays_are_those_of_flights_served_in_turn(scenario):
    plan = allocate(scenario).plan
    joined = [0] * scenario["initial_arrival_queue"]
    joined += [slot for slot, count in enumerate(scenario["arrivals"]) for _ in range(count)]
    left = [slot for slot, (count, _) in enumerate(plan.rates) for _ in range(count)]
    still_there = len(joined) - len(left)
    waits = [15 * (out - came) for came, out in zip(joined, left + [len(plan.slots)] * still_there, strict=True)]
    delay = plan.arrival_delay
    assert (delay.flights, delay.minutes) == (sum(wait > 0 for wait in waits), sum(waits))
    assert (delay.longest_wait_minutes, delay.final_queue) == (max(waits, default=0), still_there)


def test_the_papers_example_has_twelve_alternatives():
    result = allocate(PAPER | {"alternatives": True})
    assert result.alternatives_complete
    assert [plan.total_queues for plan in result.alternatives] == [
        (13, 29), (14, 26), (15, 24), (16, 21), (17, 17), (18, 15),
        (19, 14), (20, 12), (21, 11), (22, 9), (24, 6), (26, 5),
    ]  # fmt: skip
    assert all(oracles.feasible(PAPER, plan.rates) for plan in result.alternatives)


@given(st.booleans().flatmap(lambda sustained: scenarios(sustained=sustained, powers=(1,))))
@settings(max_examples=30)
def test_alternatives_are_the_plans_that_enumeration_leaves_unbeaten(scenario):
    totals = {
        tuple(map(sum, zip(*oracles.queues(scenario, plan), strict=True))) for plan in oracles.every_plan(scenario)
    }
    unbeaten = [t for t in sorted(totals) if not any(o != t and o[0] <= t[0] and o[1] <= t[1] for o in totals)]
    assert [plan.total_queues for plan in allocate(scenario | {"alternatives": True}).alternatives] == unbeaten


def congested(slots):
    demand = np.random.default_rng(1).poisson(21, (2, slots)).tolist()
    return PAPER | {"arrivals": demand[0], "departures": demand[1]}


def test_a_long_trade_off_is_a_stated_sample():
    result = allocate(congested(96) | {"alternatives": True})
    arrivals, departures = zip(*(plan.total_queues for plan in result.alternatives), strict=True)
    assert result.alternatives_complete is False
    assert len(arrivals) > 3
    assert (list(arrivals), list(departures)) == (sorted(set(arrivals)), sorted(set(departures), reverse=True))


@pytest.mark.parametrize("engine", ["dynamic", "highs"])
def test_a_solve_that_runs_out_of_time_gives_its_best_plan_and_an_honest_gap(engine):
    scenario = congested(120) | {"growth": 1.2}
    least = allocate(scenario).cost
    result = allocate(scenario | {"engine": engine, "time_limit_seconds": 1e-6})
    assert not result.optimal
    assert result.cost * (1 - result.gap) <= least <= result.cost <= min(result.greedy.cost, result.constant.cost)
    assert "time_limit_seconds" in result.warnings[0]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"power": 0.5, "sustained_curves": {30: [[40, 40]]}}, "cannot solve it exactly"),
        ({"power": 12, "engine": "highs"}, "too large for HiGHS to solve exactly"),
        ({"engine": "dynamic", "sustained_curves": {30: [[40, 40]]}}, "cannot obey sustained limits"),
    ],
)
def test_a_combination_that_cannot_be_solved_exactly_says_so(keys, message):
    with pytest.raises(AircapError, match=message):
        allocate(PAPER | keys)


@pytest.mark.parametrize("name", ["model.lp", "model.mps"])
def test_the_written_model_has_the_plans_cost_as_its_optimum(home, name):
    home.aircap("allocate", home.write("a.toml", toml(PAPER | {"alpha": 0.7})), "--write-model", home.root / name)
    solver = highspy.Highs()
    solver.readModel(str(home.root / name))
    solver.run()
    assert solver.getObjectiveValue() == pytest.approx(17)
