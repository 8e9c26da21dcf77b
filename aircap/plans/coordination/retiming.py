"""The search for a schedule's least retiming; or, with none, for the nearest and the least shift that allows one."""

from collections.abc import Callable
from math import ceil, isfinite

import numpy as np

from aircap.arrays import Flags, Floats, Integers
from aircap.plans.allocation.deadlines import Deadline
from aircap.plans.allocation.highs import TUNING, Status
from aircap.plans.allocation.matrix import Watcher
from aircap.plans.coordination.programme import Programme, Reach, TooLargeError
from aircap.plans.coordination.schedule import Schedule

ROUGH_GAP = 0.02  # for the solves that only supply a good retiming, and prove nothing
NEAREST_GAP, ANY_GAP = 0.0001, 1.0
FIRST_PRIORITY_WEIGHT = 100  # against the last, in the rough solve that comes before each priority's own


def _tuning(gap: float, *, needs_a_first: bool = False) -> dict[str, object]:
    """Presolving takes longer than it saves. So does the feasibility jump, but under tight limits it finds a first
    retiming in a tenth of the time."""
    return {**TUNING, "presolve": "off", "mip_rel_gap": gap, "mip_heuristic_run_feasibility_jump": needs_a_first}


class RetimingSearch:
    """It can be stopped at any moment, and then holds the best retiming so far and what is proved of it."""

    def __init__(self, schedule: Schedule, most_shift: int, while_waiting: Callable[[], None]) -> None:
        self.best: Integers | None = None  # each series' shift
        self.has_none = False  # it is proved that no retiming meets the limits
        self._schedule, self._reach, self._while_waiting = schedule, Reach.of(schedule, most_shift), while_waiting
        self._kept = np.zeros(len(schedule.turnarounds.arrival), bool)  # the turnarounds that have been in the way
        self._bounds = [0] * len(schedule.priorities)  # in steps, if the earlier priorities move as little as in `best`
        self._offer(np.zeros(len(schedule.series), int))

    def gap_of(self, shifts: Integers) -> float:
        """The share by which a retiming's minutes may be too many, for the first priority that is not proved."""
        by_priority = zip(self._schedule.steps_moved(shifts), self._bounds, strict=True)
        return next((1 - bound / steps for steps, bound in by_priority if bound < steps), 0.0)

    def for_any(self, deadline: Deadline) -> None:
        self._minimise(self._schedule.flights_by_priority.sum(axis=1), deadline, ANY_GAP)

    def for_the_least(self, deadline: Deadline) -> None:
        """One priority's solve cares nothing for the later ones. So a rough one that weighs them all comes first, and
        a search that is stopped has moved none of them far for nothing."""
        by_priority = self._schedule.flights_by_priority.T
        if len(by_priority) > 1:
            weights = np.geomspace(FIRST_PRIORITY_WEIGHT, 1, len(by_priority)).round().astype(int)
            self._minimise(weights @ by_priority, deadline.share(1 / 3), ROUGH_GAP)
        for rank, flights in enumerate(by_priority):
            self._minimise(flights, deadline.share(1 if rank == len(by_priority) - 1 else 1 / 2), 0, rank)

    def _minimise(self, costs: Integers, deadline: Deadline, gap: float, rank: int | None = None) -> None:
        """Turnarounds make the programme large, and few are ever in the way. So it is solved from two sides, until they
        meet. Sharing out each turnaround's spare time gives a retiming that keeps them all. Keeping only those that
        have been broken so far gives a lower bound.

        With a `rank`, the costs are those of that priority, and no earlier one may move more than it does now.
        """
        turnarounds, near, bound = self._schedule.turnarounds, np.zeros(len(costs), int), 0.0

        def is_done() -> bool:
            is_near_enough = self.best is not None and (1 - gap) * int(abs(self.best) @ costs) <= _whole_steps(bound)
            return is_near_enough or self.has_none or deadline.has_passed

        def raise_bound(steps: float) -> None:
            if rank is not None and isfinite(steps):
                self._bounds[rank] = max(self._bounds[rank], _whole_steps(steps))

        while not is_done():
            if not self._kept.all():
                reach, none = self._reach.sharing_spare_time(self._schedule, near), np.zeros_like(self._kept)
                self._solve(self._programme(reach, none, costs, rank), deadline.share(1 / 3), max(gap, ROUGH_GAP))
                if is_done():
                    return
            programme = self._programme(self._reach, self._kept, costs, rank)
            status, shifts = self._solve(programme, deadline, gap, raise_bound, start=self.best)
            self.has_none = status.finished and not status.found
            if shifts is None or not (broken := turnarounds.are_broken_by(shifts)).any():
                return
            self._kept, near, bound = self._kept | broken, shifts, status.bound

    def _programme(self, reach: Reach, kept: Flags, costs: Integers, rank: int | None) -> Programme:
        programme = Programme(self._schedule, reach, kept, costs)
        if self.best is not None and rank:
            for earlier in self._schedule.flights_by_priority.T[:rank]:
                programme.limit_cost(earlier, int(abs(self.best) @ earlier))
        return programme

    def _solve(
        self,
        programme: Programme,
        deadline: Deadline,
        gap: float,
        raise_bound: Callable[[float], None] = lambda _: None,
        start: Integers | None = None,
    ) -> tuple[Status, Integers | None]:
        """With the last retiming that it found."""
        found: list[Integers] = []

        def take(values: Floats) -> None:
            found.append(programme.shifts_in(values))
            self._offer(found[-1])

        watcher = Watcher(take, raise_bound, self._while_waiting)
        values = None if start is None else programme.values_of(start)
        status = programme.matrix.minimise(deadline, _tuning(gap, needs_a_first=self.best is None), watcher, values)
        return status, found[-1] if found else None

    def _offer(self, shifts: Integers) -> None:
        schedule = self._schedule
        is_better = self.best is None or schedule.steps_moved(shifts) < schedule.steps_moved(self.best)
        if is_better and not schedule.turnarounds.are_broken_by(shifts).any() and not schedule.excess(shifts):
            self.best = shifts


def _whole_steps(bound: float) -> int:
    return ceil(bound - 1e-6)


def nearest_retiming(
    schedule: Schedule, most_shift: int, deadline: Deadline, while_waiting: Callable[[], None]
) -> Integers:
    """For limits that cannot be met. It keeps every turnaround."""
    reach, turnarounds = Reach.of(schedule, most_shift), schedule.turnarounds
    unmoved, costs = np.zeros(len(schedule.series), int), schedule.flights_by_priority.sum(axis=1)

    def nearest_within(reach: Reach, deadline: Deadline) -> Integers:
        programme = Programme(schedule, reach, np.zeros(len(turnarounds.arrival), bool), costs, may_exceed=True)
        found = [unmoved]
        watcher = Watcher(lambda values: found.append(programme.shifts_in(values)), while_waiting=while_waiting)
        programme.matrix.minimise(deadline, _tuning(NEAREST_GAP), watcher)
        return found[-1] if schedule.excess(found[-1]) <= schedule.excess(unmoved) else unmoved

    shifts = nearest_within(reach, deadline.share(1 / 2 if len(turnarounds.arrival) else 1))
    if turnarounds.are_broken_by(shifts).any():
        return nearest_within(reach.sharing_spare_time(schedule, shifts), deadline)
    return shifts


def least_shift(
    schedule: Schedule, too_small: int, deadline: Deadline, while_waiting: Callable[[], None]
) -> tuple[int | None, bool]:
    """The least shift, in steps, with which the limits can be met, or None if there is none; and if that is known."""
    enough, stride = None, 1
    while enough is None or enough - too_small > 1:
        if too_small >= schedule.length - 1 or schedule.has_too_many_flights:
            return None, True
        shift = min(too_small + stride, schedule.length - 1) if enough is None else (too_small + enough) // 2
        search = RetimingSearch(schedule, shift, while_waiting)
        try:
            search.for_any(deadline)
        except TooLargeError:
            return None, False
        if search.best is not None:
            enough = shift
        elif search.has_none:
            too_small, stride = shift, 2 * stride
        else:
            return None, False
    return enough, True
