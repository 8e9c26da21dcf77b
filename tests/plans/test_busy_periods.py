"""The engine for sustained limits, against the plain model. benchmarks/allocation.py does the same on whole days."""

import pytest

from aircap.plans.allocation.comparison import compare
from aircap.plans.allocation.deadlines import Deadline

from congested_scenarios import changing_weather, plain_cost


@pytest.mark.parametrize("first_seed", range(0, 200, 50))
def test_six_hours_of_changing_weather_cost_what_the_plain_model_finds(first_seed):
    beats_greedy = 0
    for seed in range(first_seed, first_seed + 50):
        problem = changing_weather(seed, slots=24)
        found = compare(problem, "auto", Deadline())
        plan = found.best.plan
        assert (plan.cost, found.best.optimal) == (pytest.approx(plain_cost(problem), abs=1e-6), True), seed
        assert all(problem.fits(plan.rates, index) for index in range(24)), seed
        beats_greedy += plan.cost < found.greedy.cost
    assert beats_greedy >= 5
