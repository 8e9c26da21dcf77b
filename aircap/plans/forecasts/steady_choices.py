"""One choice for each hour, where each change has a cost and nothing is chosen for only a moment."""

import numpy as np

from aircap.arrays import Floats, Integers

LEAST_HOURS = 2


def steadiest(costs: Floats, change_cost: float, most_changes: int | None = None) -> Integers:
    """The cheapest choices, given the cost of each (column) in each hour (row). Each lasts LEAST_HOURS or more.

    >>> costs = np.array([[0, 2], [0, 2], [3, 0], [0, 2], [0, 2], [3, 0], [3, 0], [3, 0]])
    >>> steadiest(costs, change_cost=2).tolist(), steadiest(costs, 2, most_changes=0).tolist()
    ([0, 0, 0, 0, 0, 1, 1, 1], [1, 1, 1, 1, 1, 1, 1, 1])
    """
    choices = _cheapest(costs, change_cost)
    if most_changes is not None and np.count_nonzero(np.diff(choices)) > most_changes:
        return steadiest(costs, 1.25 * change_cost + 0.1, most_changes)
    return choices


def _cheapest(costs: Floats, change_cost: float) -> Integers:
    """By dynamic programming on the hour at which the last choice began."""
    so_far = np.vstack([np.zeros(costs.shape[1]), costs.cumsum(axis=0)])
    hours, least_hours = len(costs), min(LEAST_HOURS, len(costs))
    least, last_run = np.full(hours + 1, np.inf), {}
    least[0] = -change_cost
    for end in range(least_hours, hours + 1):
        starts = slice(end - least_hours + 1)
        totals = least[starts, None] + change_cost + so_far[end] - so_far[starts]
        last_run[end] = np.unravel_index(totals.round(9).argmin(), totals.shape)
        least[end] = totals[last_run[end]]
    choices, end = np.zeros(hours, int), hours
    while end:
        start, choice = map(int, last_run[end])
        choices[start:end], end = choice, start
    return choices
