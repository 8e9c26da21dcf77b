"""Serve every flight that there is room for.

A solver is free to hold a flight whose wait costs nothing, as at α = 1 or under the terminal objective.
"""

from aircap.allocation.plan import Plan
from aircap.allocation.problem import Problem
from aircap.curves.curve import Pair


def fill(problem: Problem, plan: Plan) -> Plan:
    """The plan with flights moved earlier until none can be. No queue grows, so neither does the cost."""
    rates = plan.rates
    queues = [[slot[2 + side] for slot in plan.slots] for side in (0, 1)]
    moved = True
    while moved:
        moved = False
        for index in range(len(rates)):
            for side in (0, 1):
                while queues[side][index] and _serve_one_more(problem, rates, queues[side], index, side):
                    moved = True
    return Plan.serving(problem, rates)


def _serve_one_more(problem: Problem, rates: list[Pair], queue: list[int], index: int, side: int) -> bool:
    """Take one flight from the slot that empties the queue (or from past the end), else from one close by."""
    emptied = queue.index(0, index) if 0 in queue[index:] else len(rates)
    past_its_windows = max((slots.stop for slots, _ in problem.long_windows_through[index]), default=0)
    sharing_a_window = range(index + 1, min(emptied, past_its_windows))
    for source in (emptied, *sharing_a_window):
        trial = rates.copy()
        trial[index] = _plus(rates[index], side, 1)
        if source < len(rates):
            trial[source] = _plus(rates[source], side, -1)
            if trial[source][side] < problem.slots[source].exempt[side]:
                continue
        if problem.fits(trial, index):
            rates[:] = trial
            queue[index:source] = [waiting - 1 for waiting in queue[index:source]]
            return True
    return False


def _plus(pair: Pair, side: int, change: int) -> Pair:
    return (pair[0], pair[1] + change) if side else (pair[0] + change, pair[1])
