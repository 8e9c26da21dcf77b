"""An integer programme in PuLP that HiGHS solves, and that stops on time or at Ctrl-C."""

from collections.abc import Callable, Mapping
from concurrent.futures import Future, wait
from functools import partial
from math import isfinite
from threading import Event, Thread
from typing import Any, NamedTuple

import highspy
import pulp

from aircap.plans.allocation.deadlines import Deadline

SECONDS_TO_STOP = 1.0  # HiGHS nearly always stops sooner. If not, it is left to stop by itself

# These take about a third off the time of a sustained day.
TUNING = {"mip_allow_restart": False, "mip_pscost_minreliable": 0, "mip_heuristic_run_feasibility_jump": False}


class OutOfTimeError(Exception):
    """The deadline passed while a model was being built."""


class Status(NamedTuple):
    found: bool  # a solution, which the variables now hold
    finished: bool  # that solution is the best, or there is none
    bound: float


NOTHING_FOUND = Status(found=False, finished=False, bound=0.0)


class Model:
    """Building a large model takes seconds too, so each new constraint looks at the clock."""

    def __init__(self, name: str, deadline: Deadline, tuning: Mapping[str, object] = TUNING) -> None:
        self.problem, self.deadline, self._tuning = pulp.LpProblem(name), deadline, tuning

    def integer(self, name: str, most: int | None = None) -> Any:
        return self.problem.add_variable(name, 0, most, "Integer")

    def real(self, name: str) -> Any:
        return self.problem.add_variable(name, 0)

    def require(self, constraint: Any) -> None:
        if self.deadline.has_passed:
            raise OutOfTimeError
        self.problem += constraint

    def minimise(self, objective: Any, *, integral: bool = True) -> Status:
        self.problem.setObjective(objective)
        return in_a_thread(partial(self._solve, integral), self.deadline)

    def _solve(self, integral: bool, is_stopped: Callable[[], bool]) -> Status:
        def interrupt_if_asked(kind: Any, message: str, progress: Any, answer: Any, data: Any) -> None:
            answer.user_interrupt = is_stopped()

        solver = pulp.HiGHS(
            mip=integral,
            msg=False,
            gapRel=0,
            timeLimit=max(self.deadline.seconds_left, 0.001),
            callbackTuple=(interrupt_if_asked, None),
            callbacksToActivate=[highspy.cb.HighsCallbackType.kCallbackMipInterrupt],
            **self._tuning,
        )
        self.problem.solve(solver)
        return status_of(self.problem.solverModel, integral)


def in_a_thread(
    solve: Callable[[Callable[[], bool]], Status], deadline: Deadline, while_waiting: Callable[[], None] = lambda: None
) -> Status:
    """Python hears Ctrl-C only between calls to HiGHS. `solve` is given a way to ask whether it should stop."""
    if deadline.has_passed:
        return NOTHING_FOUND
    status, stop = Future[Status](), Event()

    def work() -> None:
        try:
            status.set_result(solve(stop.is_set))
        except Exception as error:
            status.set_exception(error)
        finally:
            highspy.Highs.resetGlobalScheduler(False)  # this thread's workers would otherwise outlive it

    solving = Thread(target=work, name="HiGHS")
    solving.start()
    try:
        while not (status.done() or deadline.has_passed):
            wait([status], min(deadline.seconds_left, 0.2))  # a join that is interrupted loses its thread
            while_waiting()
    finally:
        stop.set()
        solving.join(SECONDS_TO_STOP)
    return status.result() if status.done() else NOTHING_FOUND


def status_of(solver: highspy.Highs, integral: bool) -> Status:
    """From HiGHS itself, because PuLP calls a time-out optimal."""
    info = solver.getInfo()
    finished = solver.getModelStatus() in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible)
    bound = info.mip_dual_bound if integral else info.objective_function_value if finished else 0.0
    is_feasible = info.primal_solution_status == highspy.kSolutionStatusFeasible
    return Status(is_feasible, finished, bound if isfinite(bound) else 0.0)
