"""An integer programme that is too large to write term by term in PuLP, and goes to HiGHS as arrays."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import highspy
import numpy as np
import polars as pl

from aircap.arrays import Floats, Integers
from aircap.plans.allocation.deadlines import Deadline
from aircap.plans.allocation.highs import Status, in_a_thread, status_of


class Watcher(NamedTuple):
    """What is told of a solve while it lasts. The first two are called from HiGHS's own thread."""

    of_solution: Callable[[Floats], None]  # each that is better than the last
    of_bound: Callable[[float], None]
    while_waiting: Callable[[], None]


class Matrix:
    """Every column is a whole number, and every row has an upper bound."""

    def __init__(self) -> None:
        self._solver: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._solver.silent()

    def add_columns(self, least: Floats, most: Floats) -> Integers:
        """Returns their indexes."""
        first, count = self._solver.getNumCol(), len(least)
        columns = np.arange(first, first + count)
        self._solver.addVars(count, least, most)
        self._solver.changeColsIntegrality(count, columns, np.full(count, highspy.HighsVarType.kInteger.value))
        return columns

    def set_costs(self, columns: Integers, costs: Floats | Integers) -> None:
        self._solver.changeColsCost(len(columns), columns, costs)

    def add_rows(self, terms: pl.DataFrame, most: Floats | Integers) -> None:
        """Each of the `terms` has a `row`, counted from the first of these, a `column` and a `value`."""
        terms = (
            terms.group_by("row", "column")
            .agg(pl.col("value").sum())
            .filter(pl.col("value") != 0)
            .sort("row", "column")
        )
        starts = terms["row"].to_numpy().searchsorted(np.arange(len(most)))
        columns, values = terms["column"].to_numpy(), terms["value"].to_numpy()
        self._solver.addRows(len(most), np.full(len(most), -np.inf), most, terms.height, starts, columns, values)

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
            if (status := status_of(solver, integral=True)).found:
                watcher.of_solution(np.array(solver.getSolution().col_value))
                watcher.of_bound(status.bound)
            return status

        return in_a_thread(solve, deadline, watcher.while_waiting)
