"""The paper's integer programme in PuLP, solved by HiGHS.

The variables are the queues alone: the flights served in a window are what was waiting, plus what came, less
what is left. HiGHS proves this form optimal several times sooner than the one with rates as variables too.
"""

from collections.abc import Iterable, Mapping, Sequence
from math import isfinite
from time import monotonic
from typing import Any, NamedTuple

import highspy
import numpy as np
import pulp

from aircap.allocation.baselines import greedy
from aircap.allocation.filling import fill
from aircap.allocation.plan import Plan, Solution
from aircap.allocation.problem import Problem
from aircap.errors import AircapError

MAX_TERM = 1e10  # past this, a difference of one flight is lost in the solver's tolerances

# These take about a third off the time of a sustained day.
TUNING = {"mip_allow_restart": False, "mip_pscost_minreliable": 0, "mip_heuristic_run_feasibility_jump": False}


class Outcome(NamedTuple):
    found: bool
    finished: bool
    bound: float


class Queues:
    """One airport's queue variables in a model, held to its curves."""

    def __init__(self, model: Any, problem: Problem, prefix: str = "", inbound: Sequence[Any] | None = None) -> None:
        """`inbound` are further arrivals by the end of each slot, which other variables decide."""
        self.problem = problem
        come = (np.array([slot.demand for slot in problem.slots]).cumsum(axis=0) + problem.initial_queues).T.tolist()
        self.variables = [
            [
                model.add_variable(f"{prefix}{name}_{i + 1}", 0, None if inbound else most, "Integer")
                for i, most in enumerate(side)
            ]
            for name, side in zip(("arrival_queue", "departure_queue"), come, strict=True)
        ]
        if inbound:
            come[0] = [own + more for own, more in zip(come[0], inbound, strict=True)]
        # Flights served before each slot, and after the last.
        self._served = [
            [0, *(total - left for total, left in zip(side, queues, strict=True))]
            for side, queues in zip(come, self.variables, strict=True)
        ]
        for index, slot in enumerate(problem.slots):
            arrivals, departures = self.served(range(index, index + 1))
            model += arrivals >= slot.exempt[0]
            model += departures >= slot.exempt[1]
            if slot.max_arrivals is not None:
                model += arrivals <= slot.max_arrivals
        for window in problem.windows():
            arrivals, departures = self.served(window)
            for a, d, limit in problem.slots[window.start].condition.curves[len(window)].constraints:
                model += a * arrivals + d * departures <= limit

    def served(self, window: range) -> list[Any]:
        """The arrivals and the departures served in a run of slots."""
        return [side[window.stop] - side[window.start] for side in self._served]

    def terms(self) -> list[tuple[float, Any]]:
        """Each queue with its weight."""
        return [
            (weight, self.variables[side][index])
            for index, weights in enumerate(self.problem.weights)
            for side, weight in enumerate(weights)
        ]

    def plan(self, problem: Problem | None = None) -> Plan:
        """The plan that the solver found. With inbound flights, give the problem that has them as demand."""
        served = np.rint([[pulp.value(total) for total in side] for side in self._served]).astype(int)
        return Plan.serving(problem or self.problem, map(tuple, np.diff(served).T.tolist()))


def linear_model(problem: Problem) -> Any:
    """The model whose objective is the cost itself, as a `pulp.LpProblem`."""
    if problem.power != 1:
        raise AircapError("the model is linear only at power = 1")
    model = pulp.LpProblem("aircap")
    model += pulp.lpSum(weight * queue for weight, queue in Queues(model, problem).terms())
    return model


def run(
    model: Any, deadline: float, *, whole: bool = True, gap: float = 0, tuning: Mapping[str, object] = TUNING
) -> Outcome:
    """The status is read from HiGHS, because PuLP calls a time-out optimal."""
    seconds = max(deadline - monotonic(), 0.001)
    model.solve(pulp.HiGHS(mip=whole, msg=False, gapRel=gap, timeLimit=seconds, **tuning))
    status, info = model.solverModel.getModelStatus(), model.solverModel.getInfo()
    finished = status in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible)
    found = info.primal_solution_status == highspy.kSolutionStatusFeasible
    bound = info.mip_dual_bound if whole else info.objective_function_value if finished else 0.0
    return Outcome(found, finished, bound if isfinite(bound) else 0.0)


def solve(problem: Problem, deadline: float) -> Solution:
    best = greedy(problem)
    _require_exactness(problem, best)
    if best.cost == 0:
        return Solution(best, 0.0)
    model = pulp.LpProblem("aircap")
    queues = Queues(model, problem)
    terms = [(weight, queue) for weight, queue in queues.terms() if weight]
    scale = max(weight for weight, _ in terms)
    powers = _Powers(model, problem.power, [queue for _, queue in terms])
    model += pulp.lpSum(w / scale * term for (w, _), term in zip(terms, powers.terms, strict=True))

    bound = 0.0
    for whole in (True,) if problem.power == 1 else (False, True):  # the relaxation finds most chords cheaply
        while True:
            outcome = run(model, deadline, whole=whole)
            bound = max(bound, outcome.bound * scale)
            if whole and outcome.found:
                best = min(queues.plan(), best, key=lambda plan: plan.cost)
            if not (outcome.found and outcome.finished and powers.tighten()):
                break
    best = fill(problem, best)
    return Solution(best, best.cost if outcome.found and outcome.finished else bound)


def _require_exactness(problem: Problem, feasible: Plan) -> None:
    remedy = "set sustained = false" if problem.sustained else 'set engine = "dynamic"'
    if problem.power < 1:
        raise AircapError(
            f"a power under 1 is not convex, so HiGHS cannot solve it exactly; use a power of 1 or more, or {remedy}"
        )
    longest = max(max(slot.arrival_queue, slot.departure_queue) for slot in feasible.slots)
    if longest**problem.power > MAX_TERM:
        raise AircapError(
            f"a queue of {longest} to the power {problem.power:g} is too large for HiGHS to solve exactly; "
            f"lower the power, or {remedy}"
        )


class _Powers:
    """queue ** power, for a power over 1, as the highest of its chords between neighbouring whole numbers.

    That is exact at whole numbers. Chords are added only around the values that the solver tries.
    """

    def __init__(self, model: Any, power: float, queues: list[Any]) -> None:
        self._model, self._power = model, power
        self._queues = queues if power != 1 else []
        self._chords: list[set[int]] = [set() for _ in self._queues]
        self.terms = [model.add_variable(f"power_{i}", 0) for i in range(len(self._queues))] or queues
        for index, queue in enumerate(self._queues):
            doublings = (2**n - 1 for n in range(int(queue.upBound).bit_length() + 1))
            self._add(index, (start for start in doublings if start**power <= MAX_TERM))

    def tighten(self) -> bool:
        """Add the chords that the last solution slipped under. False if there were none."""
        values = [round(queue.value()) for queue in self._queues]
        loose = [(i, at) for i, at in enumerate(values) if not {at - 1, at} & self._chords[i]]
        for index, value in enumerate(values) if loose else ():
            self._add(index, range(max(value - 4, 0), value + 4))
        return bool(loose)

    def _add(self, index: int, starts: Iterable[int]) -> None:
        for start in sorted(set(starts) - self._chords[index]):
            low, high = start**self._power, (start + 1) ** self._power
            self._model += self.terms[index] >= low + (high - low) * (self._queues[index] - start)
            self._chords[index].add(start)
