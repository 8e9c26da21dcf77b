"""Several airports in one plan: a departure from one becomes arrival demand at another, so delay travels."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pulp

from aircap.allocation.plan import Plan, rounded
from aircap.allocation.problem import Condition, Problem, Slot
from aircap.allocation.programme import Queues
from aircap.extensions.parts import Extended, Part
from aircap.extensions.solving import minimise, plain, solution
from aircap.extensions.streams import Stream, contain


class Link(NamedTuple):
    origin: str
    destination: str
    flights: Sequence[int]  # by the slot in which they want to leave; they are among the origin's departures
    flying_slots: int


class Airspace(NamedTuple):
    airports: Sequence[str]
    sides: Sequence[int]
    limits: Sequence[int]


@dataclass(frozen=True)
class Network:
    """An airport's own arrival demand leaves out the flights that come by a link."""

    airports: Mapping[str, Problem]
    links: Sequence[Link]
    airspaces: Sequence[Airspace]

    def solve(self, seconds: float) -> Extended:
        model = pulp.LpProblem("network")
        streams = [Stream(model, f"link_{number}", 1, link.flights) for number, link in enumerate(self.links)]
        queues = {}
        for number, (name, problem) in enumerate(self.airports.items()):
            come_by = [self._inbound(name, [s.served_by[1:] for s in streams], i) for i in range(len(problem.slots))]
            queues[name] = Queues(model, problem, f"airport_{number}_", come_by)
            contain(
                model, queues[name], [s for s, link in zip(streams, self.links, strict=True) if link.origin == name]
            )
        for airspace in self.airspaces:
            for index, limit in enumerate(airspace.limits):
                served = (queues[name].served(range(index, index + 1)) for name in airspace.airports)
                model += pulp.lpSum(pair[side] for pair in served for side in airspace.sides) <= limit

        def read() -> list[Part]:
            flown = [stream.plan(self.airports[link.origin]) for stream, link in zip(streams, self.links, strict=True)]
            left = [[departures for _, departures in plan.rates] for plan in flown]
            return [
                *(Part("airport", name, own.plan(self._fed(name, left))) for name, own in queues.items()),
                *(
                    Part("link", f"{k.origin} to {k.destination}", plan)
                    for k, plan in zip(self.links, flown, strict=True)
                ),
            ]

        parts, bound = minimise(model, [term for own in queues.values() for term in own.terms()], seconds, read)
        plans = [part.plan for part in parts if part.kind == "airport"]
        total = Plan.serving(self._summed([plan.problem for plan in plans]), _sums([plan.rates for plan in plans]))
        main = replace(total, cost=rounded(plan.cost for plan in plans))
        return Extended(solution(main, bound), parts, {"each airport planning alone": self._alone(seconds / 4)})

    def _inbound(self, name: str, by_link: Sequence[Sequence[Any]], index: int) -> Any:
        """The sum, over the links into an airport, of their values one flying time before slot `index`."""
        return sum(
            values[index - link.flying_slots]
            for link, values in zip(self.links, by_link, strict=True)
            if link.destination == name and index >= link.flying_slots
        )

    def _fed(self, name: str, left: Sequence[Sequence[int]]) -> Problem:
        """An airport's problem, given when each link's flights left."""
        problem = self.airports[name]
        slots = [
            replace(slot, demand=(slot.demand[0] + self._inbound(name, left, index), slot.demand[1]))
            for index, slot in enumerate(problem.slots)
        ]
        return replace(problem, slots=slots)

    @staticmethod
    def _summed(problems: Sequence[Problem]) -> Problem:
        demand = _sums([[slot.demand for slot in problem.slots] for problem in problems])
        [initial] = _sums([[problem.initial_queues] for problem in problems])
        return Problem([Slot(pair, Condition({})) for pair in demand], initial)

    def _alone(self, seconds: float) -> float:
        """The cost when each airport plans for its linked flights as scheduled, and then they come when they can.

        Each serves what it planned, then whatever else waits and fits. Departures leave in the order that they
        came, and shared airspace goes to planned flights first, in the order in which the airports are listed.
        """
        scheduled = [link.flights for link in self.links]
        rates = {name: plain(self._fed(name, scheduled), seconds).plan.rates for name in self.airports}
        left = [[0] * len(link.flights) for link in self.links]
        arrivals = {name: problem.initial_queues[0] for name, problem in self.airports.items()}
        departures: dict[str, list[int | None]] = {n: [None] * p.initial_queues[1] for n, p in self.airports.items()}
        for index in range(len(next(iter(rates.values())))):
            for name, problem in self.airports.items():
                arrivals[name] += problem.slots[index].demand[0] + self._inbound(name, left, index)
                linked = [
                    n for n, link in enumerate(self.links) if link.origin == name for _ in range(link.flights[index])
                ]
                departures[name] += [*linked, *[None] * (problem.slots[index].demand[1] - len(linked))]
            self._serve(index, rates, {name: (arrivals[name], len(departures[name])) for name in rates})
            for name in rates:
                landed, gone = rates[name][index]
                arrivals[name] -= landed
                for number in departures[name][:gone]:
                    if number is not None:
                        left[number][index] += 1
                del departures[name][:gone]
        return rounded(Plan.serving(self._fed(name, left), rates[name]).cost for name in rates)

    def _serve(
        self, index: int, rates: dict[str, list[tuple[int, int]]], waiting: Mapping[str, tuple[int, int]]
    ) -> None:
        """Turn one slot's planned rates into what is served."""
        planned, spare = {name: rates[name][index] for name in rates}, [a.limits[index] for a in self.airspaces]
        for name in rates:
            rates[name][index] = (0, 0)
        for wanted in (planned, waiting):
            for name, problem in self.airports.items():
                for side in (0, 1):
                    shared = [n for n, a in enumerate(self.airspaces) if name in a.airports and side in a.sides]
                    (u, v), heights = rates[name][index], problem.room(rates[name], index)
                    fits = int(heights[u]) - v if side else int((heights >= v).sum()) - 1 - u
                    short = min(wanted[name][side], waiting[name][side]) - (u, v)[side]
                    more = max(min(short, fits, *(spare[n] for n in shared)), 0)
                    rates[name][index] = (u, v + more) if side else (u + more, v)
                    for n in shared:
                        spare[n] -= more


def _sums(by_airport: Sequence[Sequence[tuple[int, int]]]) -> list[tuple[int, int]]:
    return [(u, v) for u, v in np.sum(by_airport, axis=0).tolist()]
