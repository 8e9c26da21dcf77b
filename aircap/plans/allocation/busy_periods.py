"""The integer programme of programme.py at a power of 1, made quick for the days that real airports have.

Three things make it so. Each busy period is solved alone. At first it has only the constraints that its relaxation
comes near. And its variables are the arrival queue and the total queue: most curves trade one arrival for about one
departure, so HiGHS learns much by branching on the total, and little by branching on either direction.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple, Self

import numpy as np

from aircap.arrays import Flags, Floats, Integers
from aircap.plans.allocation.deadlines import Deadline
from aircap.plans.allocation.highs import TUNING
from aircap.plans.allocation.matrix import Matrix, Watcher
from aircap.plans.allocation.objective import LARGEST_COEFFICIENT, TOLERANCE
from aircap.plans.allocation.plan import Plan, Solution
from aircap.plans.allocation.problem import Problem
from aircap.plans.allocation.spare_capacity import use_spare_capacity

WIDEST_RANGE = 1e4  # of the weights. Past it, programme.py takes more care of the solver's tolerances
QUIET_SLOTS = 4  # on each side of a busy period, so that it has all the windows that reach into it
NEAR_FLIGHTS = 1  # from its limit in the relaxation, for a constraint to be in the first solve
_TUNING = {**TUNING, "presolve": "off", "mip_rel_gap": 0}
# The plan that is known is mostly the best, or nearly, so a first solve only has to prove that. If a few branches do
# not, the day is a hard one, and goes twice as fast with all its constraints.
_NO_HEURISTICS = {f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost")}
_TO_PROVE = _TUNING | _NO_HEURISTICS | {"mip_max_nodes": 20}


def suits(problem: Problem) -> bool:
    weights = [weight for of_slot in problem.weights for weight in of_slot if weight]
    return problem.power == 1 and max(weights, default=0) <= WIDEST_RANGE * min(weights, default=0)


class _Constraints(NamedTuple):
    """`queues` have a row for the start and for each slot's end, with the arrival queue and the total queue. A window
    serves what was waiting at its start, plus what came, less what is waiting at its end. So each constraint is

        factors · (queues[start] - queues[stop]) <= room
    """

    start: Integers
    stop: Integers
    factors: Integers
    room: Integers

    @classmethod
    def of(cls, problem: Problem) -> Self:
        rows = [(w.slots.start, w.slots.stop, *each) for w in problem.windows for each in w.curve.constraints]
        for index, slot in enumerate(problem.slots):
            for (a, d), exempt, most in zip(((1, 0), (0, 1)), slot.exempt, slot.limits, strict=True):
                rows.append((index, index + 1, -a, -d, -exempt))
                rows += [] if most is None else [(index, index + 1, a, d, most)]
        start, stop, per_arrival, per_departure, limit = np.array(rows).T
        come = np.cumsum([(0, 0), *(slot.demand for slot in problem.slots)], axis=0)
        arrivals, departures = (come[stop] - come[start]).T
        factors = np.column_stack([per_arrival - per_departure, per_departure])
        return cls(start, stop, factors, limit - per_arrival * arrivals - per_departure * departures)

    def only(self, chosen: Flags) -> Self:
        return type(self)(*(each[chosen] for each in self))

    def spare(self, queues: Floats | Integers) -> Floats:
        """In each constraint, about in flights. It is negative where the queues break it."""
        used = (self.factors * (queues[self.start] - queues[self.stop])).sum(axis=1)
        return np.asarray((self.room - used) / np.maximum(abs(self.factors.sum(axis=1)), abs(self.factors[:, 1])))


def solve(problem: Problem, deadline: Deadline, known: Plan) -> Solution:
    """The best plan; the `known` one, if the deadline leaves no time to find a better."""
    if not known.cost:
        return Solution(use_spare_capacity(problem, known), 0)
    search = _Search(problem, known)
    periods, whole = list(_busy_periods(search.queues)), range(len(problem.slots))
    bound = sum(search.improve(each, deadline.share(1 / (len(periods) - n))) for n, each in enumerate(periods))
    if not search.is_least(whole, bound) and periods != [whole]:
        bound = max(bound, search.improve(whole, deadline))
    plan = use_spare_capacity(problem, search.plan)
    return Solution(plan, plan.cost if search.is_least(whole, bound) else bound / search.scale)


def _busy_periods(queues: Integers) -> Iterator[range]:
    """The slots near any that ends with a queue. No plan costs less in them than it could if they were all there is."""
    reach = np.ones(2 * QUIET_SLOTS + 1)
    is_busy = np.convolve(queues[:, 1], reach)[QUIET_SLOTS + 1 : -QUIET_SLOTS] > 0
    edges = np.flatnonzero(np.diff(is_busy, prepend=False, append=False))
    return (range(start, stop) for start, stop in edges.reshape(-1, 2).tolist())


class _Search:
    """It holds the best plan so far, as its `queues`. Costs are multiplied by `scale`, to suit HiGHS."""

    def __init__(self, problem: Problem, known: Plan) -> None:
        self._problem, self._constraints = problem, _Constraints.of(problem)
        by_direction = [problem.initial_queues, *((slot.arrival_queue, slot.departure_queue) for slot in known.slots)]
        self.queues: Integers = np.cumsum(by_direction, axis=1)
        come = np.cumsum([problem.initial_queues, *(slot.demand for slot in problem.slots)], axis=0)
        self._longest_queues = come.cumsum(axis=1)
        weights = np.array([(0, 0), *problem.weights])
        self.scale = float(min(LARGEST_COEFFICIENT / weights.max(), 1000 / weights[weights > 0].min()))
        self._costs = (self.scale * np.column_stack([weights[:, 0] - weights[:, 1], weights[:, 1]])).round(9)

    @property
    def plan(self) -> Plan:
        joined = np.array([slot.demand for slot in self._problem.slots])
        served = joined - np.diff(np.diff(self.queues, axis=1, prepend=0), axis=0)
        return Plan.serving(self._problem, map(tuple, served.tolist()))

    def is_least(self, slots: range, bound: float) -> bool:
        ends = slice(slots.start + 1, slots.stop + 1)
        cost = float((self._costs * self.queues)[ends].sum())
        return cost - bound <= max(1e-9 * cost, 10 * TOLERANCE)

    def improve(self, slots: range, deadline: Deadline) -> float:
        """Returns a cost that no plan can beat in those slots."""
        every = self._constraints
        own = every.only((every.start >= slots.start) & (every.stop <= slots.stop))
        bound, relaxed = self._solve(slots, own, deadline, _TUNING, integral=False)
        if relaxed is None:
            return bound
        near = own.only(own.spare(relaxed) < NEAR_FLIGHTS)
        for constraints, share, tuning in ((near, 1 / 3, _TO_PROVE), (own, 1, _TUNING)):
            if not self.is_least(slots, bound):
                bound = max(bound, self._solve(slots, constraints, deadline.share(share), tuning)[0])
        return bound

    def _solve(
        self,
        slots: range,
        constraints: _Constraints,
        deadline: Deadline,
        tuning: Mapping[str, object],
        *,
        integral: bool = True,
    ) -> tuple[float, Floats | None]:
        """Its bound, and its last solution. One that is whole, breaks no constraint and is better is kept."""
        ends, found = slice(slots.start, slots.stop + 1), list[Floats]()
        costs = self._costs[ends].copy()
        least, most = np.zeros(costs.shape), self._longest_queues[ends].astype(float)
        least[0] = most[0] = self.queues[0] if slots.start == 0 else 0
        costs[0] = 0

        matrix = Matrix()
        columns = matrix.add_columns(least.ravel(), most.ravel(), integral=integral).reshape(-1, 2)
        matrix.set_costs(columns.ravel(), costs.ravel())
        at_both_ends = np.hstack([columns[constraints.start - slots.start], columns[constraints.stop - slots.start]])
        matrix.add_even_rows(at_both_ends, np.hstack([constraints.factors, -constraints.factors]), constraints.room)
        arrivals_less_total = np.tile([1, -1], (len(columns), 1))
        matrix.add_even_rows(columns, arrivals_less_total, np.zeros(len(columns)))

        def take(values: Floats) -> None:
            found.append(queues := self.queues.astype(float))
            queues[ends] = np.reshape(values, (-1, 2))
            whole = queues.round().astype(int)
            is_better = (self._costs * whole).sum() < (self._costs * self.queues).sum()
            if is_better and self._constraints.spare(whole).min() >= 0 and (whole[:, 0] <= whole[:, 1]).all():
                self.queues = whole

        start = self.queues[ends].ravel().astype(float) if integral else None
        status = matrix.minimise(deadline, tuning, Watcher(take), start)
        return max(status.bound, 0), found[-1] if found else None
