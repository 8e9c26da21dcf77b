"""Slow, plain answers that share no code with aircap."""

from fractions import Fraction
from itertools import pairwise, product


def height(vertices, arrivals):
    """The curve's value, or -1 past its end."""
    if arrivals <= vertices[0][0]:
        return vertices[0][1]
    for (u0, v0), (u1, v1) in pairwise(vertices):
        if arrivals <= u1:
            return v0 + Fraction(v1 - v0, u1 - u0) * (arrivals - u0)
    return -1


def least_concave_height(points, arrivals):
    """The highest that a point further right, or a chord between two points, reaches at `arrivals`."""
    flat = [v for u, v in points if u >= arrivals]
    chords = [height([a, b], arrivals) for a in points for b in points if a[0] < arrivals < b[0]]
    return max(flat + chords, default=-1)


def by_slot(scenario, key, default):
    value = scenario.get(key, default)
    return value if isinstance(value, list) else [value] * len(scenario["arrivals"])


def slot_curves(scenario):
    return scenario.get("curves") or [scenario["curve"]] * len(scenario["arrivals"])


def queues(scenario, rates):
    x, y = scenario.get("initial_arrival_queue", 0), scenario.get("initial_departure_queue", 0)
    for a, d, (u, v) in zip(scenario["arrivals"], scenario["departures"], rates, strict=False):
        x, y = x + a - u, y + d - v
        yield x, y


def cost(scenario, rates):
    k, alphas, gammas = scenario.get("power", 1), by_slot(scenario, "alpha", 0.5), by_slot(scenario, "gamma", 1)
    terms = [a * x**k + (1 - a) * y**k for a, (x, y) in zip(alphas, queues(scenario, rates), strict=True)]
    if scenario.get("objective") == "terminal":
        return terms[-1]
    return sum(gamma * term for gamma, term in zip(gammas, terms, strict=True))


def within_capacity(scenario, rates):
    """`rates` may be only the first slots' rates."""
    curves, limits = slot_curves(scenario), by_slot(scenario, "max_arrivals", 10**9)
    shapes = [[height(curve, u) for u in range(curve[-1][0] + 1)] for curve in curves]
    for i, (u, v) in enumerate(rates):
        if min(u, v) < 0 or u > limits[i] or v > height(curves[i], u):
            return False
        for minutes, curve in scenario.get("sustained_curves", {}).items():
            first = i + 1 - int(minutes) // 15
            if first >= 0 and all(shape == shapes[i] for shape in shapes[first:i]):
                arrivals, departures = map(sum, zip(*rates[first : i + 1], strict=True))
                if departures > height(curve, arrivals):
                    return False
    return True


def feasible(scenario, rates):
    return all(min(pair) >= 0 for pair in queues(scenario, rates)) and within_capacity(scenario, rates)


def holds_a_flight_with_room(scenario, rates):
    return any(
        waiting[side] and within_capacity(scenario, [*rates[:i], (u + 1 - side, v + side), *rates[i + 1 :]])
        for i, ((u, v), waiting) in enumerate(zip(rates, queues(scenario, rates), strict=True))
        for side in (0, 1)
    )


def every_plan(scenario):
    plans = [[]]
    for curve in slot_curves(scenario):
        pairs = list(product(range(curve[-1][0] + 1), range(curve[0][1] + 1)))
        plans = [[*plan, pair] for plan in plans for pair in pairs if feasible(scenario, [*plan, pair])]
    return plans


def served(scenario, capacities):
    """The flights that these capacities would serve."""
    rates = []
    for u, v in capacities:
        *_, (x, y) = queues(scenario, [*rates, (0, 0)])
        rates.append((min(u, x), min(v, y)))
    return rates
