"""Solve a problem: the best plan, with its baselines."""

from dataclasses import dataclass
from time import monotonic
from typing import Literal

from aircap.allocation import baselines
from aircap.allocation.engines import ENGINES, EngineName, fastest
from aircap.allocation.filling import fill
from aircap.allocation.plan import Plan, Solution
from aircap.allocation.problem import Problem
from aircap.errors import AircapError


@dataclass(frozen=True)
class Comparison:
    best: Solution
    engine: EngineName
    constant: Solution | None
    greedy: Plan


def compare(problem: Problem, engine: EngineName | Literal["auto"], seconds: float) -> Comparison:
    """Each search gets `seconds`. One that is cut short still returns a plan no worse than the baselines."""
    exempt = [slot.exempt for slot in problem.slots]
    for index, pair in enumerate(exempt):
        if any(pair) and not problem.fits(exempt, index):
            raise AircapError(
                f"slot {index + 1}: the exempt flights alone ({pair[0]} arrivals and {pair[1]} departures in this "
                "slot) exceed the capacity; exempt fewer flights"
            )
    greedy = baselines.greedy(problem)
    chosen = fastest(problem, greedy) if engine == "auto" else engine
    best = ENGINES[chosen](problem, monotonic() + seconds)
    constant = baselines.constant(problem, monotonic() + seconds)
    if not best.optimal:
        plans = [best.plan, greedy, *([constant.plan] if constant else [])]
        best = Solution(fill(problem, min(plans, key=lambda plan: plan.cost)), best.bound)
    return Comparison(best, chosen, constant, greedy)
