"""Several airports in one plan: a departure from one becomes arrival demand at another, so delay travels."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pulp

from aircap.allocation.deadlines import Deadline
from aircap.allocation.engines import best_plan
from aircap.allocation.highs import Model
from aircap.allocation.plan import Plan, rounded
from aircap.allocation.problem import UNLIMITED, Problem, Slot
from aircap.allocation.programme import Queues
from aircap.curves.curve import Pair
from aircap.extensions.parts import Comparison, Extended, Part, Planned, cheapest
from aircap.extensions.solving import Formulation, as_good_as, search, whole
from aircap.extensions.streams import Stream, contain, plan_of_stream

Flown: TypeAlias = Sequence[Sequence[int]]  # for each link, the flights that left in each slot


class Link(NamedTuple):
    origin: str
    destination: str
    flights: Sequence[int]  # by the slot in which they want to leave; they are among the origin's departures
    flying_slots: int


class Airspace(NamedTuple):
    airports: Sequence[str]
    sides: Sequence[int]
    limits: Sequence[int]

    def carries(self, airport: str, side: int) -> bool:
        return airport in self.airports and side in self.sides


@dataclass(frozen=True)
class Network:
    """An airport's own arrival demand leaves out the flights that come by a link."""

    airports: Mapping[str, Problem]
    links: Sequence[Link]
    airspaces: Sequence[Airspace]

    def solve(self, deadline: Deadline) -> Extended:
        for_own_plans, scheduled = deadline.share(1 / 5), [link.flights for link in self.links]
        own = {
            name: best_plan(self._fed(name, scheduled), for_own_plans.share(1 / (len(self.airports) - done)))
            for done, name in enumerate(self.airports)
        }
        own_plans = {name: solution.plan for name, solution in own.items()}
        alone = self._carried_out(own_plans)
        found = search(self._formulate, alone, deadline.share(2 / 3))
        is_proved = all(solution.optimal for solution in own.values())
        if alone.cost > found.bound:  # other ties may serve the airports better
            best_alone = search(partial(self._formulate, own_plans=own_plans), alone, deadline)
            alone, is_proved = best_alone.planned, is_proved and best_alone.solution.optimal
            found = found._replace(planned=cheapest(found.planned, alone))
        flown = (part.plan.rates for part in found.planned.parts if part.kind == "link")
        airborne = sum(n for link, rates in zip(self.links, flown, strict=True) for _, n in rates[-link.flying_slots :])
        return Extended(found, [Comparison("each airport planning alone", alone.cost, is_proved)], airborne)

    def _formulate(self, model: Model, own_plans: Mapping[str, Plan] | None = None) -> Formulation:
        streams = [Stream(model, f"link_{number}", 1, link.flights) for number, link in enumerate(self.links)]
        left_by, queues = [stream.served_by[1:] for stream in streams], {}
        for number, (name, problem) in enumerate(self.airports.items()):
            come_by = [self._inbound(name, left_by, index) for index in range(len(problem.slots))]
            queues[name] = Queues(model, problem, f"airport_{number}_", come_by)
            leaving = [stream for stream, link in zip(streams, self.links, strict=True) if link.origin == name]
            contain(model, queues[name], leaving)
        for airspace in self.airspaces:
            for index, limit in enumerate(airspace.limits):
                model.require(_traffic(airspace, queues, index) <= limit)
        if own_plans:
            self._follow_own_plans(model, queues, own_plans)

        def read() -> Planned:
            flown = [whole(stream.served) for stream in streams]
            return self._planned({name: own.plan(self._fed(name, flown)) for name, own in queues.items()}, flown)

        return Formulation([term for own in queues.values() for term in own.terms()], read)

    def _follow_own_plans(self, model: Model, queues: Mapping[str, Queues], own_plans: Mapping[str, Plan]) -> None:
        """Each airport serves what one of its own best plans says, unless its queue is empty or an airspace is full.

        Which of those plans, and which departures go first, is all one to the airport, so it is left to the search.
        """
        is_full = [
            [model.integer(f"full_{number}_{index}", 1) for index in range(len(airspace.limits))]
            for number, airspace in enumerate(self.airspaces)
        ]
        for airspace, flags in zip(self.airspaces, is_full, strict=True):
            for index, limit in enumerate(airspace.limits):
                model.require(_traffic(airspace, queues, index) >= limit * flags[index])
        for number, (name, plan) in enumerate(own_plans.items()):
            intended = as_good_as(model, plan.problem, plan.cost, f"own_{number}_")
            for index, slot in enumerate(plan.problem.slots):
                curve, here = slot.condition.curves[1], range(index, index + 1)
                for side, most in enumerate((curve.max_arrivals, curve.max_departures)):
                    is_empty = model.integer(f"empty_{number}_{index}_{side}", 1)
                    all_so_far = intended.variables[side][index].upBound
                    model.require(queues[name].variables[side][index] + all_so_far * is_empty <= all_so_far)
                    blocked = [
                        full[index] for a, full in zip(self.airspaces, is_full, strict=True) if a.carries(name, side)
                    ]
                    short = intended.served(here)[side] - queues[name].served(here)[side]
                    model.require(short <= most * pulp.lpSum([is_empty, *blocked]))

    def _planned(self, plans: Mapping[str, Plan], flown: Flown) -> Planned:
        links = [
            Part("link", f"{k.origin} to {k.destination}", plan_of_stream(self.airports[k.origin], 1, k.flights, left))
            for k, left in zip(self.links, flown, strict=True)
        ]
        summed = _summed([plan.problem for plan in plans.values()])
        total = Plan.serving(summed, _sums([plan.rates for plan in plans.values()]))
        main = replace(total, cost=rounded(plan.cost for plan in plans.values()))
        return Planned(main, [*(Part("airport", name, plan) for name, plan in plans.items()), *links])

    def _inbound(self, name: str, by_link: Sequence[Sequence[Any]], index: int) -> Any:
        """The sum, over the links into an airport, of their values one flying time before slot `index`."""
        return sum(
            values[index - link.flying_slots]
            for link, values in zip(self.links, by_link, strict=True)
            if link.destination == name and index >= link.flying_slots
        )

    def _fed(self, name: str, left: Flown) -> Problem:
        """An airport's problem, given when each link's flights left."""
        problem = self.airports[name]
        slots = [
            replace(slot, demand=(slot.demand[0] + self._inbound(name, left, index), slot.demand[1]))
            for index, slot in enumerate(problem.slots)
        ]
        return replace(problem, slots=slots)

    def _carried_out(self, own_plans: Mapping[str, Plan]) -> Planned:
        """One way that it may go when each airport plans for its flights as scheduled, and they come when they can.

        Each serves what it planned, then whatever else waits and fits. Departures leave in the order that they
        came, and shared airspace goes to planned flights first, in the order in which the airports are listed.
        """
        rates = {name: plan.rates for name, plan in own_plans.items()}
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
        return self._planned({name: Plan.serving(self._fed(name, left), rates[name]) for name in rates}, left)

    def _serve(self, index: int, rates: dict[str, list[Pair]], waiting: Mapping[str, Pair]) -> None:
        """Turn one slot's planned rates into what is served."""
        planned, spare = {name: rates[name][index] for name in rates}, [a.limits[index] for a in self.airspaces]
        for name in rates:
            rates[name][index] = (0, 0)
        for wanted in (planned, waiting):
            for name, problem in self.airports.items():
                for side in (0, 1):
                    shared = [n for n, a in enumerate(self.airspaces) if a.carries(name, side)]
                    (u, v), heights = rates[name][index], problem.room(rates[name], index)
                    fits = int(heights[u]) - v if side else int((heights >= v).sum()) - 1 - u
                    short = min(wanted[name][side], waiting[name][side]) - (u, v)[side]
                    more = max(min(short, fits, *(spare[n] for n in shared)), 0)
                    rates[name][index] = (u, v + more) if side else (u + more, v)
                    for n in shared:
                        spare[n] -= more


def _traffic(airspace: Airspace, queues: Mapping[str, Queues], index: int) -> Any:
    served = (queues[name].served(range(index, index + 1)) for name in airspace.airports)
    return pulp.lpSum(pair[side] for pair in served for side in airspace.sides)


def _summed(problems: Sequence[Problem]) -> Problem:
    demand = _sums([[slot.demand for slot in problem.slots] for problem in problems])
    [initial] = _sums([[problem.initial_queues] for problem in problems])
    return Problem([Slot(pair, UNLIMITED) for pair in demand], initial)


def _sums(by_airport: Sequence[Sequence[Pair]]) -> list[Pair]:
    return [(u, v) for u, v in np.sum(by_airport, axis=0).tolist()]
