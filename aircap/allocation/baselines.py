"""The plans that the best one is measured against. They obey the same curves."""

import numpy as np

from aircap.allocation import dynamic
from aircap.allocation.deadlines import Deadline
from aircap.allocation.directions import Traffic
from aircap.allocation.plan import Plan, Solution
from aircap.allocation.problem import Problem, Slot
from aircap.allocation.windows import heights_of
from aircap.curves.curve import Integers, Pair, undominated

MOST_TIES_FOLLOWED = 500
LOOK_BACK = 3  # slots that can share a window with the next
TIE = 1 + 1e-13


def constant(problem: Problem, deadline: Deadline) -> Solution | None:
    """The best plan with one sustainable pair of rates for each stretch of unchanged conditions.

    There is none if no one pair serves the exempt flights of every slot in a stretch.
    """
    stages = []
    for stretch in problem.stretches:
        per_slot = [
            heights_of(curve)[::length] // length
            for length, curve in problem.slots[stretch.start].condition.curves.items()
            if length <= len(problem.slots)
        ]
        shortest = min(map(len, per_slot))
        choices = undominated(np.min([heights[:shortest] for heights in per_slot], axis=0))
        stages.append(dynamic.stage(problem, stretch, np.array(choices).T))
    return dynamic.search(problem, stages, deadline) if all(len(s.arrivals) for s in stages) else None


def quick_plan(problem: Problem) -> Plan:
    """One plan that takes the best rates for each slot alone: a start for the searches."""
    rates: list[Pair] = [slot.exempt for slot in problem.slots]
    queues = problem.initial_queues
    for index, slot in enumerate(problem.slots):
        waiting = Traffic(queues.arrivals + slot.demand.arrivals, queues.departures + slot.demand.departures)
        rates[index] = arrivals, departures = best_rates(slot, waiting, problem.room(rates, index), problem.power)
        queues = Traffic(waiting.arrivals - arrivals, waiting.departures - departures)
    return Plan.serving(problem, rates)


def best_rates(slot: Slot, waiting: Pair, room: Integers, power: float) -> Pair:
    """Those that leave the slot's own cost least; in a tie, the most flights, then the most arrivals."""
    x, y = waiting
    options = [
        (u, min(v, y))
        for u, v in enumerate(room[: x + 1].tolist())
        if u >= slot.exempt.arrivals and v >= slot.exempt.departures
    ]
    costs = [slot.alpha * (x - u) ** float(power) + (1 - slot.alpha) * (y - v) ** float(power) for u, v in options]
    good_enough = min(costs) * TIE
    _, u, v = max((u + v, u, v) for (u, v), cost in zip(options, costs, strict=True) if cost <= good_enough)
    return u, v


def greedy(problem: Problem, deadline: Deadline) -> Plan:
    """The cheapest of the plans that take the best rates for each slot alone.

    Several rates may be best for a slot, and a baseline must not lose by the luck of a tie. So every tie is followed:
    a state is the queues and recent rates that some choices lead to, and the least cost of getting there.
    """
    queues = np.array([problem.initial_queues])
    costs: np.ndarray = np.zeros(1)
    recent = np.zeros((1, LOOK_BACK if problem.sustained else 0, 2), int)
    trail = []
    for index, slot in enumerate(problem.slots):
        origins, rates = _tied_rates(problem, index, queues + slot.demand, recent)
        queues = queues[origins] + slot.demand - rates
        costs = costs[origins] + queues ** float(problem.power) @ problem.weights[index]
        recent = np.concatenate([recent[origins], rates[:, None]], axis=1)[:, 1:]
        if len(costs) > 1:
            kept = _cheapest_of_each(np.hstack([queues, recent.reshape(len(costs), -1)]), costs)
            kept = kept[: 1 if deadline.has_passed else MOST_TIES_FOLLOWED]
            origins, rates, queues, costs, recent = (each[kept] for each in (origins, rates, queues, costs, recent))
        trail.append((origins, rates))
    state, chosen = 0, []
    for origins, rates in reversed(trail):
        chosen.append(tuple(rates[state].tolist()))
        state = origins[state]
    return Plan.serving(problem, reversed(chosen))


def _tied_rates(problem: Problem, index: int, waiting: Integers, recent: Integers) -> tuple[Integers, Integers]:
    """Each state's best rates for the slot, most arrivals first, with the number of the state that each is for."""
    slot, own = problem.slots[index], problem.own_room(index)
    arrivals = np.arange(min(len(own), waiting[:, 0].max() + 1))
    departures = np.minimum(own[arrivals], waiting[:, 1:])
    for window, heights in problem.long_windows_through[index]:
        used = recent[:, LOOK_BACK - (index - window.start) :].sum(axis=1)
        for later in problem.slots[index + 1 : window.stop]:
            used += later.exempt
        left = np.append(heights, -1)[np.minimum(used[:, :1] + arrivals, len(heights))] - used[:, 1:]
        departures = np.minimum(departures, left)
    landing_queue = waiting[:, :1] - arrivals
    possible = (landing_queue >= 0) & (arrivals >= slot.exempt.arrivals) & (departures >= slot.exempt.departures)
    possible[:, :-1] &= ~possible[:, 1:] | (departures[:, :-1] > departures[:, 1:])  # none holds a flight for nothing
    power = float(problem.power)
    costs = slot.alpha * landing_queue.clip(0) ** power + (1 - slot.alpha) * (waiting[:, 1:] - departures) ** power
    costs[~possible] = np.inf
    origins, landed = (places[::-1] for places in np.nonzero(costs <= costs.min(axis=1, keepdims=True) * TIE))
    return origins, np.stack([landed, departures[origins, landed]], axis=1)


def _cheapest_of_each(states: Integers, costs: np.ndarray) -> Integers:
    """The index of the cheapest of each distinct row, by rising cost."""
    by_cost = np.argsort(costs, kind="stable")
    by_state = by_cost[np.lexsort(states[by_cost].T)]
    is_first = np.ones(len(costs), bool)
    is_first[by_state[1:]] = (states[by_state[1:]] != states[by_state[:-1]]).any(axis=1)
    return by_cost[is_first[by_cost]]
