"""Solve an extended model, and the plain problems that it is compared with."""

from collections.abc import Callable, Sequence
from math import inf
from time import monotonic
from typing import Any, TypeVar

import pulp

from aircap.allocation import programme
from aircap.allocation.baselines import greedy
from aircap.allocation.engines import ENGINES, fastest
from aircap.allocation.plan import Plan, Solution
from aircap.allocation.problem import Problem
from aircap.errors import AircapError

T = TypeVar("T")

# These models are closed by branching, not by cuts: a choice of configurations is proved several times sooner.
TUNING = {
    **programme.TUNING,
    "mip_pool_soft_limit": 10,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 2,
}


def minimise(
    model: Any, terms: Sequence[tuple[float, Any]], seconds: float, read: Callable[[], T], infeasible: str = ""
) -> tuple[T, float | None]:
    """What `read` makes of the best solution found, and a bound on its cost unless it is proved the best.

    `terms` are all the queues with their weights. Where one costs nothing, the queues are then made as short as
    that cost allows, so that no flight is held for no reason.
    """
    deadline, scale = monotonic() + seconds, max(weight for weight, _ in terms) or 1
    cost = pulp.lpSum(weight / scale * queue for weight, queue in terms)
    everything = pulp.lpSum(queue for _, queue in terms)
    model.setObjective(cost if any(weight for weight, _ in terms) else everything)
    outcome = programme.run(model, deadline, tuning=TUNING)
    if not (outcome.found or outcome.finished):
        outcome = programme.run(model, inf, gap=1)._replace(finished=False)  # the first plan found is better than none
    if not outcome.found:
        raise AircapError(infeasible or "no plan obeys every limit")
    found = read()
    if outcome.finished and len({bool(weight) for weight, _ in terms}) > 1:
        model += cost <= pulp.value(cost) + 1e-7
        model.setObjective(everything)
        if programme.run(model, deadline, tuning=TUNING).found:
            found = read()
    return found, None if outcome.finished else outcome.bound * scale


def plain(problem: Problem, seconds: float) -> Solution:
    return ENGINES[fastest(problem, greedy(problem))](problem, monotonic() + seconds)


def solution(plan: Plan, bound: float | None) -> Solution:
    return Solution(plan, plan.cost if bound is None else bound)


def whole(expressions: Sequence[Any]) -> list[int]:
    return [round(pulp.value(expression)) for expression in expressions]
