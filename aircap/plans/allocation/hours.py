"""A plan by the hour, which is how rates are set and delay is watched.

Many pairs of rates cover what an hour serves, and a tower wants the steady ones. So each hour has the point of its
curve at the airport's usual split. Where that does not cover it, one other point is kept for as long as it can be.
"""

from collections.abc import Sequence
from functools import reduce
from itertools import cycle, islice
from typing import NamedTuple

import numpy as np

from aircap.arrays import Integers
from aircap.capacity.curves.curve import undominated
from aircap.capacity.quoting.bases import AT_LEAST
from aircap.plans.allocation.directions import Traffic
from aircap.plans.allocation.plan import Plan
from aircap.plans.allocation.problem import Problem
from aircap.plans.allocation.windows import heights_of, mean_curve

SLOTS_AN_HOUR = 4
EVEN_SPLIT = 0.5


class PlannedHour(NamedTuple):
    arrival_demand: int
    departure_demand: int
    arrivals: int
    departures: int
    arrival_rate: int | None  # an hour. There is none to set on a lower bound
    departure_rate: int | None
    over_capacity: bool  # whether its demand does not fit under its curve


def planned_hours(plan: Plan, hours: Sequence[range], arrival_share: float = EVEN_SPLIT) -> list[PlannedHour]:
    """Each has up to four slots in a row. A part of an hour has the rates of a whole one like it."""
    problem = plan.problem
    demands, served = (
        [Traffic(*np.sum(by_slot[hour.start : hour.stop], axis=0).tolist()) for hour in hours]
        for by_slot in ([slot.demand for slot in problem.slots], plan.rates)
    )
    points = [
        [Traffic(*point) for point in undominated(_room(problem, list(islice(cycle(hour), SLOTS_AN_HOUR))))]
        for hour in hours
    ]
    covering = [_covering(*each) for each in zip(points, served, map(len, hours), strict=True)]
    planned = []
    for index, rates in enumerate(_steady_rates(points, covering, arrival_share)):
        hour, demand = hours[index], demands[index]
        room, is_a_bound = _room(problem, hour), any(problem.slots[slot].condition.basis == AT_LEAST for slot in hour)
        is_over = demand.arrivals >= len(room) or bool(demand.departures > room[demand.arrivals])
        arrival_rate, departure_rate = (None, None) if is_a_bound else rates
        planned.append(PlannedHour(*demand, *served[index], arrival_rate, departure_rate, is_over))
    return planned


def _covering(points: Sequence[Traffic], served: Traffic, slots: int) -> list[Traffic]:
    """For a part of an hour, those that keep up with its pace, if any does."""

    def above(times: float) -> list[Traffic]:
        return [point for point in points if all(np.greater_equal(point, np.multiply(served, times)))]

    return above(SLOTS_AN_HOUR / slots) or above(1)


def _steady_rates(
    points: Sequence[Sequence[Traffic]], covering: Sequence[Sequence[Traffic]], arrival_share: float
) -> list[Traffic]:
    """For each hour, from the points of its curve and those of them that cover it."""

    def nearest_the_split(choices: Sequence[Traffic]) -> Traffic:
        return max(choices, key=lambda p: (min(p.arrivals * (1 - arrival_share), p.departures * arrival_share), sum(p)))

    usual, rates = list(map(nearest_the_split, points)), list[Traffic]()
    while (first := len(rates)) < len(points):
        end, kept = first + 1, [usual[first]] if usual[first] in covering[first] else covering[first]
        while usual[first] not in kept and end < len(points) and usual[end] not in covering[end]:
            if not (still := [point for point in kept if point in covering[end]]):
                break
            end, kept = end + 1, still
        rates += [nearest_the_split(kept)] * (end - first)
    return rates


def _room(problem: Problem, slots: Sequence[int]) -> Integers:
    """The most departures beside 0, 1, ... arrivals: by each slot's own curve and limits, and by their joint curve.

    An airport's own joint curve stands alone. Its quarter-hours can be lower only by their rounding to whole flights.
    """
    conditions = [problem.slots[index].condition for index in slots]
    apart = reduce(_side_by_side, map(problem.own_room, slots))
    if not any(len(slots) in condition.curves for condition in conditions):
        return apart
    together = heights_of(mean_curve(tuple(condition.over(len(slots)) for condition in conditions)))
    if all(condition.curve_id for condition in conditions) and all(
        problem.slots[i].limits == (None, None) for i in slots
    ):
        return together
    return np.asarray(np.minimum(apart[: len(together)], together[: len(apart)]))


def _side_by_side(one: Integers, other: Integers) -> Integers:
    room = np.zeros(len(one) + len(other) - 1, int)
    np.maximum.at(room, np.add.outer(np.arange(len(one)), np.arange(len(other))), np.add.outer(one, other))
    return room
