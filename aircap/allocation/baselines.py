"""The plans that the best one is measured against. They obey the same curves."""

import numpy as np

from aircap.allocation import dynamic
from aircap.allocation.plan import Plan, Solution
from aircap.allocation.problem import Problem
from aircap.curves.curve import undominated


def constant(problem: Problem, deadline: float) -> Solution | None:
    """The best plan with one sustainable pair of rates for each stretch of unchanged conditions.

    There is none if no one pair serves the exempt flights of every slot in a stretch.
    """
    stages = []
    for stretch in problem.stretches:
        per_slot = [
            heights[::length] // length
            for length, heights in problem.slots[stretch.start].condition.ceilings.items()
            if length <= len(stretch)
        ]
        shortest = min(map(len, per_slot))
        choices = undominated(np.min([heights[:shortest] for heights in per_slot], axis=0))
        stages.append(dynamic.stage(problem, stretch, np.array(choices).T))
    return dynamic.search(problem, stages, deadline) if all(len(s.arrivals) for s in stages) else None


def greedy(problem: Problem) -> Plan:
    """The plan that takes the best rates for each slot alone; in a tie, the most flights, then arrivals."""
    rates = [slot.exempt for slot in problem.slots]
    x, y = problem.initial_queues
    k = float(problem.power)
    for index, slot in enumerate(problem.slots):
        x, y = x + slot.demand[0], y + slot.demand[1]
        heights = enumerate(problem.room(rates, index)[: x + 1].tolist())
        options = [(u, min(v, y)) for u, v in heights if u >= slot.exempt[0] and v >= slot.exempt[1]]
        costs = [slot.alpha * (x - u) ** k + (1 - slot.alpha) * (y - v) ** k for u, v in options]
        good_enough = min(costs) * (1 + 1e-13)
        _, u, v = max((u + v, u, v) for (u, v), cost in zip(options, costs, strict=True) if cost <= good_enough)
        rates[index] = u, v
        x, y = x - u, y - v
    return Plan.serving(problem, rates)
