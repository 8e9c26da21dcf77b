"""The exact engines behind one interface, and the choice between them."""

from typing import Literal, TypeAlias

from aircap.plans.allocation import dynamic
from aircap.plans.allocation.baselines import quick_plan
from aircap.plans.allocation.deadlines import Deadline
from aircap.plans.allocation.plan import Plan, Solution
from aircap.plans.allocation.problem import Problem
from aircap.plans.allocation.spare_capacity import use_spare_capacity

EngineName: TypeAlias = Literal["dynamic", "highs"]

# Queues this long last for days. The states then multiply, while the integer programme turns easy.
OVERLOAD_FLIGHTS = 2000


def best_plan(
    problem: Problem, deadline: Deadline, known: Plan | None = None, engine: EngineName | None = None
) -> Solution:
    """Never dearer than the `known` plan, even if the search is cut short."""
    known = known or quick_plan(problem)
    if (engine or fastest(problem, known)) == "highs":
        from aircap.plans.allocation import busy_periods, programme  # many plans need no HiGHS: spare its import

        return (busy_periods.solve if busy_periods.suits(problem) else programme.solve)(problem, deadline, known)
    solution = dynamic.solve(problem, deadline)
    return (
        solution if solution.plan.cost <= known.cost else Solution(use_spare_capacity(problem, known), solution.bound)
    )


def fastest(problem: Problem, known: Plan) -> EngineName:
    """The engine that solves the problem exactly in the least time."""
    longest = max(slot.arrival_queue + slot.departure_queue for slot in known.slots)
    return "highs" if problem.sustained or (problem.power == 1 and longest > OVERLOAD_FLIGHTS) else "dynamic"
