"""Choose the sequence of configurations along with the rates (Bertsimas, Frankovich and Odoni, 2011)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import pulp

from aircap.allocation.filling import fill
from aircap.allocation.plan import Plan
from aircap.allocation.problem import Condition, Problem
from aircap.allocation.programme import Queues
from aircap.curves.adjusting import scaled
from aircap.curves.curve import CapacityCurve
from aircap.extensions.parts import Extended, Part
from aircap.extensions.solving import minimise, plain, solution, whole

CLOSED = Condition({1: CapacityCurve([(0, 0)])})


@dataclass(frozen=True)
class Choice:
    """`candidates` give each configuration's condition in each slot, or None where it cannot be used."""

    problem: Problem
    candidates: Mapping[str, Sequence[Condition | None]]
    change_loss: float  # the share of capacity lost in a new configuration's first slot
    least_slots: int  # from one change to the next
    initial: str | None

    def solve(self, seconds: float) -> Extended:
        model = pulp.LpProblem("configurations")
        queues = Queues(model, self._under([Condition({})] * len(self.problem.slots)))
        in_use, fresh = self._sequence(model)
        shares = [
            self._rates(model, number, name, in_use[name], fresh[name]) for number, name in enumerate(self.candidates)
        ]
        for index in range(len(self.problem.slots)):
            for side, served in enumerate(queues.served(range(index, index + 1))):
                model += served == pulp.lpSum(share[index][side] for share in shares)

        def read() -> tuple[list[str], Plan]:
            used = {name: whole(flags) for name, flags in in_use.items()}
            names = [next(name for name in used if used[name][index]) for index in range(len(self.problem.slots))]
            chosen = self.following(names)
            return names, fill(chosen, Plan.serving(chosen, queues.plan().rates))

        stuck = "no sequence of usable configurations keeps min_slots_between_changes; lower it, or make more usable"
        (names, plan), bound = minimise(model, queues.terms(), seconds, read, stuck)
        alone = {name: plain(self.following([name] * len(names)), seconds / 4).plan for name in self.candidates}
        best = min(alone, key=lambda name: alone[name].cost)
        if alone[best].cost <= plan.cost and all(self.candidates[best]):  # never change for nothing
            names, plan = [best] * len(names), alone[best]
        parts = [
            Part("configuration", name, plan, [index for index, used in enumerate(names) if used == name])
            for name in dict.fromkeys(names)
        ]
        return Extended(solution(plan, bound), parts, {f"the best single configuration, {best}": alone[best].cost})

    def following(self, names: Sequence[str]) -> Problem:
        """The plain problem under one sequence. A configuration is closed while it cannot be used."""
        conditions = []
        for index, (before, name) in enumerate(zip([self.initial or names[0], *names], names, strict=False)):
            conditions.append((self._changed if name != before else self.candidates)[name][index] or CLOSED)
        return self._under(conditions)

    @cached_property
    def _changed(self) -> Mapping[str, Sequence[Condition | None]]:
        def reduced(condition: Condition) -> Condition:
            return replace(condition, curves={1: scaled(condition.curves[1], 1 - self.change_loss)})

        if not self.change_loss:
            return self.candidates
        return {name: [each and reduced(each) for each in slots] for name, slots in self.candidates.items()}

    def _under(self, conditions: Sequence[Condition]) -> Problem:
        slots = [replace(slot, condition=each) for slot, each in zip(self.problem.slots, conditions, strict=True)]
        return replace(self.problem, slots=slots)

    def _sequence(self, model: Any) -> tuple[dict[str, list[Any]], dict[str, list[Any]]]:
        """For each configuration and slot: whether it is in use, and whether it has just come into use."""
        in_use, fresh = {}, {}
        for number, (name, conditions) in enumerate(self.candidates.items()):
            in_use[name], fresh[name] = used, new = [
                [
                    model.add_variable(f"{what}_{number}_{i}", 0, int(bool(c)), "Integer")
                    for i, c in enumerate(conditions)
                ]
                for what in ("in_use", "fresh")
            ]
            before = [used[0] if self.initial is None else int(self.initial == name), *used]
            for index in range(len(conditions)):
                model += new[index] >= used[index] - before[index]
                model += new[index] + before[index] <= 1
                model += pulp.lpSum(new[max(index + 1 - self.least_slots, 0) : index + 1]) <= used[index]
        for flags in zip(*in_use.values(), strict=True):
            model += pulp.lpSum(flags) == 1
        return in_use, fresh

    def _rates(self, model: Any, number: int, name: str, used: list[Any], new: list[Any]) -> list[list[Any]]:
        """The flights served under one configuration: its curves, times whether it is in use."""

        def under(tag: str, conditions: Sequence[Condition | None], flags: Sequence[Any]) -> list[list[Any]]:
            rates = [[model.add_variable(f"{s}_{tag}_{number}_{i}", 0) for s in "uv"] for i in range(len(flags))]
            alone = self._under([condition or CLOSED for condition in conditions])
            for window in alone.windows():
                curves = alone.slots[window.start].condition.curves
                active = pulp.lpSum(flags[i] for i in window)
                for a, d, bound in curves[len(window)].constraints:
                    # A window that is only partly under this configuration is held by its slots' own curve alone.
                    most = max(a * u + d * v for u, v in curves[1].vertices)
                    slack = max((len(window) - 1) * most - bound, 0)
                    limit = bound * active if len(window) == 1 else bound + slack * (len(window) - active)
                    model.addConstraint(pulp.lpSum(a * rates[i][0] + d * rates[i][1] for i in window) <= limit)
            return rates

        if not self.change_loss:
            return under("steady", self.candidates[name], used)
        steady = under("steady", self.candidates[name], [flag - first for flag, first in zip(used, new, strict=True)])
        changed = under("fresh", self._changed[name], new)
        return [[one[0] + other[0], one[1] + other[1]] for one, other in zip(steady, changed, strict=True)]
