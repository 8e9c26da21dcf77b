"""An integer programme that goes to HiGHS as arrays, where writing it term by term in PuLP would take too long."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import highspy
import numpy as np

from aircap.arrays import Floats, Integers
from aircap.plans.allocation.deadlines import Deadline
from aircap.plans.allocation.highs import Status, in_a_thread, status_of


class Watcher(NamedTuple):
    """What is told of a solve while it lasts. The first two are called from HiGHS's own thread."""

    of_solution: Callable[[Floats], None]  # each that is better than the last
    of_bound: Callable[[float], None] = lambda _: None
    while_waiting: Callable[[], None] = lambda: None


class Matrix:
    """Every row has an upper bound."""

    def __init__(self) -> None:
        self._solver: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._solver.silent()
        self._is_integral = False

    def add_columns(self, least: Floats, most: Floats, *, integral: bool = True) -> Integers:
        """Returns their indexes."""
        first, count = self._solver.getNumCol(), len(least)
        columns = np.arange(first, first + count)
        self._solver.addVars(count, least, most)
        if integral:
            self._solver.changeColsIntegrality(count, columns, np.full(count, highspy.HighsVarType.kInteger.value))
            self._is_integral = True
        return columns

    def set_costs(self, columns: Integers, costs: Floats | Integers) -> None:
        self._solver.changeColsCost(len(columns), columns, costs)

    def add_rows(self, rows: Integers, columns: Integers, values: Integers, most: Floats | Integers) -> None:
        """From their terms, in any order. The `rows` are counted from the first of these."""
        width = max(self._solver.getNumCol(), 1)
        cells, cell_of_term = np.unique(rows * width + columns, return_inverse=True)
        sums = np.bincount(cell_of_term, values, len(cells))
        (rows, columns), sums = np.divmod(cells[sums != 0], width), sums[sums != 0]
        starts = rows.searchsorted(np.arange(len(most)))
        self._solver.addRows(len(most), np.full(len(most), -np.inf), most, len(sums), starts, columns, sums)

    def add_even_rows(self, columns: Integers, values: Integers, most: Floats | Integers) -> None:
        """Rows that all have as many terms, from a table of their columns and one of their values."""
        self.add_rows(np.arange(len(most)).repeat(columns.shape[1]), columns.ravel(), values.ravel(), most)

    def minimise(
        self, deadline: Deadline, tuning: Mapping[str, object], watcher: Watcher, start: Floats | None = None
    ) -> Status:
        """`start` is a solution to begin from. The watcher is given the last solution too."""
        solver = self._solver
        if not solver.getNumCol():  # which HiGHS takes for no problem at all
            self.add_columns(np.zeros(1), np.zeros(1))
        for option, value in {**tuning, "time_limit": max(deadline.seconds_left, 0.001)}.items():
            solver.setOptionValue(option, value)
        if start is not None:
            solver.setSolution(len(start), np.arange(len(start)), start)

        def solve(is_stopped: Callable[[], bool]) -> Status:
            def between_steps(event: highspy.HighsCallbackEvent) -> None:
                watcher.of_bound(event.data_out.mip_dual_bound)
                event.interrupt(is_stopped())

            solver.cbMipInterrupt.subscribe(between_steps)
            solver.cbMipImprovingSolution.subscribe(lambda event: watcher.of_solution(event.data_out.mip_solution))
            solver.run()
            if (status := status_of(solver, self._is_integral)).found:
                watcher.of_solution(np.array(solver.getSolution().col_value))
                watcher.of_bound(status.bound)
            return status

        return in_a_thread(solve, deadline, watcher.while_waiting)
