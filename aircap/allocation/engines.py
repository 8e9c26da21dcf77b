"""The exact engines behind one interface, and the choice between them."""

from collections.abc import Callable
from typing import Literal, TypeAlias

from aircap.allocation import dynamic
from aircap.allocation.plan import Plan, Solution
from aircap.allocation.problem import Problem

EngineName: TypeAlias = Literal["dynamic", "highs"]

# Queues this long last for days. The states then multiply, while the integer programme turns easy.
OVERLOAD_FLIGHTS = 2000


def _highs(problem: Problem, deadline: float) -> Solution:
    from aircap.allocation import programme  # most plans need neither PuLP nor HiGHS: spare their import

    return programme.solve(problem, deadline)


ENGINES: dict[EngineName, Callable[[Problem, float], Solution]] = {"dynamic": dynamic.solve, "highs": _highs}


def fastest(problem: Problem, greedy: Plan) -> EngineName:
    """The engine that solves the problem exactly in the least time."""
    longest = max(slot.arrival_queue + slot.departure_queue for slot in greedy.slots)
    return "highs" if problem.sustained or (problem.power == 1 and longest > OVERLOAD_FLIGHTS) else "dynamic"
