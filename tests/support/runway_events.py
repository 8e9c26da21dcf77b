"""Runways flown flight by flight under the rules of docs/airfields.md, with its defaults. It takes only the tables of
the standards from aircap.

Every queue is always full, and its wake classes come at random. A flight goes as soon as the rules allow. A departure
goes only if it holds no arrival up by more than the controller's patience, which is tried at several values.
"""

from functools import cache
from itertools import combinations

import numpy as np

from aircap.capacity.airfields.standards import STANDARDS

BUFFER = 15
PATIENCES = (0, 10, 20, 30, 40, 50, 59, 75, 90, 120, 180)  # seconds, up to the longest wake interval
ROLES = {"arrivals": "A", "departures": "D", "mixed": "AD"}


def passes(knots, feet, occupancy):
    """The seconds until an arrival has rolled that far, or has turned off."""
    seconds, speed, rolled = 0, knots * 6076 / 3600, 0
    while rolled < feet and seconds < occupancy:
        seconds, rolled, speed = seconds + 0.05, rolled + 0.05 * speed, max(speed - 0.05 * 4, 0)
    return seconds


def rules(keys):
    """The least seconds from a flight of one queue and class to a flight of another, or None if they are free."""
    standard, pairs = STANDARDS[keys["standard"]], {frozenset(pair["runways"]): pair for pair in keys["pairs"]}

    def in_trail(leader, follower, miles):
        """The leader is 6 NM out with the follower `miles` behind it, or the follower closes up to that."""
        ahead, behind = standard.speed_kt[leader] / 3600, standard.speed_kt[follower] / 3600
        return max((6 + miles) / behind - 6 / ahead, miles / behind) + BUFFER

    @cache
    def seconds(first, leader, second, follower):
        (runway, way), (other_runway, other_way) = first, second
        pair = pairs.get(frozenset((runway, other_runway)), {})
        apart, two_miles = pair.get("centrelines_ft", np.inf), 2 * 3600 / standard.speed_kt[follower]
        if runway == other_runway or apart < 2500:
            return {
                "AA": in_trail(leader, follower, standard.arrival_nm.get(leader, {}).get(follower, 3)),
                "AD": standard.occupancy_seconds[leader] * (runway == other_runway),
                "DA": two_miles + BUFFER,
                "DD": standard.departure_seconds.get(leader, {}).get(follower, 60),
            }[way + other_way]
        if apart < 3600 and way == other_way == "A":
            return in_trail(leader, follower, np.sqrt(6076**2 - apart**2) / 6076)
        if pair.get("layout") not in ("crossing", "converging"):
            return None
        feet = pair.get("intersection_ft", [5000, 5000])[pair["runways"].index(runway)]
        landed = passes(standard.speed_kt[leader], feet, standard.occupancy_seconds[leader])
        rolled = np.sqrt(feet / 3)
        clear = {"AA": landed + BUFFER, "AD": landed, "DA": max(rolled, two_miles) + BUFFER, "DD": rolled}
        in_the_air = way == other_way == "D" and min(pair.get("intersection_ft", [0])) > 5300
        has_wake = leader in ("H", "J") and (in_the_air or pair["layout"] == "converging")
        wake = standard.departure_seconds[leader].get(follower, 0) if has_wake else 0
        return max(clear[way + other_way], wake)

    return seconds


def fly(queues, fleet, seconds, patience, flights):
    """Arrivals and departures an hour."""
    random, shares = np.random.default_rng(0), np.array(list(fleet.values())) / 100
    waiting = {queue: random.choice(list(fleet), flights + 1, p=shares).tolist() for queue in queues}
    ready, flown, now = dict.fromkeys(queues, 0.0), {"A": 0, "D": 0}, 0

    def between(first, second):
        return seconds(first, waiting[first][-1], second, waiting[second][-1])

    def may_roll(queue):
        in_the_way = (other for other in queues if other[1] == "A" and between(queue, other) is not None)
        return all(ready[queue] + between(queue, other) <= ready[other] + patience for other in in_the_way)

    for _ in range(flights):
        departures = [queue for queue in queues if queue[1] == "D" and may_roll(queue)]
        queue = min([*departures, *(queue for queue in queues if queue[1] == "A")], key=ready.get)
        if queue[1] == "A":  # a departure that is allowed goes ahead of it
            queue = min((each for each in departures if between(each, queue) is not None), key=ready.get, default=queue)
        time, leader = ready[queue], waiting[queue].pop()
        flown[queue[1]], now = flown[queue[1]] + 1, max(now, time)
        for other in queues:
            if (wait := seconds(queue, leader, other, waiting[other][-1])) is not None:
                ready[other] = max(ready[other], time + wait)
    return 3600 * flown["A"] / now, 3600 * flown["D"] / now


def simulated_points(keys, flights=4000):
    """(arrivals, departures) an hour, for every choice of queues to serve and every patience."""
    queues = [(runway["name"], way) for runway in keys["runways"] for way in ROLES[runway["role"]]]
    seconds = rules(keys)
    return np.array(
        [
            fly(served, keys["fleet"], seconds, patience, flights)
            for count in range(1, len(queues) + 1)
            for served in combinations(queues, count)
            for patience in (PATIENCES if len({way for _, way in served}) > 1 else [0])
        ]
    )


def errors_percent(vertices, points):
    """Of a curve against the simulation, in the most flights that each allows. An arrival counts from nothing to
    everything, in five steps; the middle one is the total."""
    weights = np.array([[0, 0.25, 0.5, 0.75, 1], [1, 0.75, 0.5, 0.25, 0]])
    modelled, simulated = (np.array(vertices) @ weights).max(axis=0), (points @ weights).max(axis=0)
    return 100 * (modelled - simulated) / np.maximum(simulated, 1e-9)
