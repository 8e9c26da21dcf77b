"""Uncertain weather: how many arrivals to release now, when waiting in the air costs more than on the ground."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import pulp

from aircap.allocation.plan import Plan, rounded
from aircap.allocation.problem import Problem
from aircap.allocation.programme import Queues
from aircap.extensions.parts import Extended, Part
from aircap.extensions.solving import minimise, plain, solution, whole


class Outcome(NamedTuple):
    name: str
    probability: float
    problem: Problem


@dataclass(frozen=True)
class Outcomes:
    """The outcomes share their demand and weights. A slot's weather is seen as it starts."""

    outcomes: Sequence[Outcome]
    air_cost: float  # of waiting in the air, as a multiple of waiting on the ground
    lead_slots: int  # how long before its slot an arrival is released

    def solve(self, seconds: float) -> Extended:
        foreseen = [plain(outcome.problem, seconds / 4).plan for outcome in self.outcomes]
        likeliest = max(range(len(self.outcomes)), key=lambda index: self.outcomes[index].probability)
        parts, bound = self._solve(seconds)
        trusting, _ = self._solve(seconds / 2, (likeliest, foreseen[likeliest]))
        comparisons = {
            f"planning for the likeliest outcome, {self.outcomes[likeliest].name}": self._mean(
                [p.plan for p in trusting]
            ),
            "a perfect forecast": self._mean(foreseen),
        }
        parts = min(parts, trusting, key=lambda each: self._mean([part.plan for part in each]))
        main = replace(parts[likeliest].plan, cost=self._mean([part.plan for part in parts]))
        return Extended(solution(main, bound), parts, comparisons)

    def _mean(self, plans: Sequence[Plan]) -> float:
        return rounded(outcome.probability * plan.cost for outcome, plan in zip(self.outcomes, plans, strict=True))

    def _alike_for(self, one: int, other: int) -> int:
        """The slots that pass before two outcomes can be told apart: for ever, if they never differ."""
        pairs = zip(self.outcomes[one].problem.slots, self.outcomes[other].problem.slots, strict=True)
        never = len(self.outcomes[one].problem.slots)
        return next((index for index, (a, b) in enumerate(pairs) if a.condition != b.condition), never)

    def _solve(self, seconds: float, trusted: tuple[int, Plan] | None = None) -> tuple[list[Part], float | None]:
        """With a `trusted` outcome, its plan's arrivals are released for as long as it may still be the true one."""
        model, terms = pulp.LpProblem("outcomes"), []
        queues = [Queues(model, outcome.problem, f"outcome_{i}_") for i, outcome in enumerate(self.outcomes)]
        ground = [
            [model.add_variable(f"ground_{q.name}", 0, q.upBound, "Integer") for q in own.variables[0]]
            for own in queues
        ]
        for number, (outcome, own, held) in enumerate(zip(self.outcomes, queues, ground, strict=True)):
            problem, waiting = outcome.problem, own.variables[0]
            for slot, queue, (before, after) in zip(
                problem.slots, waiting, pairwise([problem.initial_queues[0], *held]), strict=True
            ):
                model += after <= queue
                model += after <= before + slot.demand[0]
            for (per_arrival, per_departure), queue, on_ground, departures in zip(
                problem.weights, waiting, held, own.variables[1], strict=True
            ):
                costs = (
                    (per_arrival, on_ground),
                    (per_arrival * self.air_cost, queue - on_ground),
                    (per_departure, departures),
                )
                terms += [(outcome.probability * weight, flights) for weight, flights in costs]
            if number:  # it suffices to tie each outcome to the earlier one that it resembles longest
                twin = max(range(number), key=lambda other: self._alike_for(number, other))
                alike = self._alike_for(number, twin)
                for side in (0, 1):
                    for mine, theirs in zip(own.variables[side][:alike], queues[twin].variables[side], strict=False):
                        model += mine - theirs == 0  # PuLP 4 compares two bare variables by identity
                for mine, theirs in zip(held[: alike + self.lead_slots], ground[twin], strict=False):
                    model += mine - theirs == 0
        if trusted:
            for on_ground, planned in zip(ground[trusted[0]], trusted[1].slots, strict=True):
                model += on_ground == planned.arrival_queue

        def read() -> list[Part]:
            return [
                self._part(*each)
                for each in zip(self.outcomes, (q.plan() for q in queues), map(whole, ground), strict=True)
            ]

        return minimise(model, terms, seconds, read)

    def _part(self, outcome: Outcome, plan: Plan, ground: list[int]) -> Part:
        problem = outcome.problem
        airborne = [slot.arrival_queue - held for slot, held in zip(plan.slots, ground, strict=True)]
        steps = zip(problem.slots, pairwise([problem.initial_queues[0], *ground]), strict=True)
        figures: dict[str, Sequence[float]] = {
            "probability": [outcome.probability] * len(ground),
            "released": [before + slot.demand[0] - after for slot, (before, after) in steps],
            "air_queue": airborne,
        }
        dearer = (weights[0] * (self.air_cost - 1) * n for weights, n in zip(problem.weights, airborne, strict=True))
        return Part("outcome", outcome.name, replace(plan, cost=rounded([plan.cost, *dearer])), figures=figures)
