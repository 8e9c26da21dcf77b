"""Demand by arrival or departure fix, each with its own limit (Gilbo, 1997)."""

from collections.abc import Sequence
from dataclasses import dataclass

import pulp

from aircap.allocation.problem import Problem
from aircap.allocation.programme import Queues
from aircap.extensions.parts import Extended, Part
from aircap.extensions.solving import minimise, plain, solution
from aircap.extensions.streams import Stream, contain


@dataclass(frozen=True)
class Fix:
    name: str
    side: int
    demand: Sequence[int]
    limits: Sequence[int | None]


@dataclass(frozen=True)
class Fixes:
    problem: Problem
    fixes: Sequence[Fix]

    def solve(self, seconds: float) -> Extended:
        model = pulp.LpProblem("fixes")
        queues = Queues(model, self.problem)
        streams = [Stream(model, f"fix_{number}", fix.side, fix.demand) for number, fix in enumerate(self.fixes)]
        contain(model, queues, streams)
        for fix, stream in zip(self.fixes, streams, strict=True):
            for flights, limit in zip(stream.served, fix.limits, strict=True):
                if limit is not None:
                    model += flights <= limit
        (plan, *through), bound = minimise(
            model, queues.terms(), seconds, lambda: [queues.plan(), *(stream.plan(self.problem) for stream in streams)]
        )
        parts = [Part("fix", fix.name, own) for fix, own in zip(self.fixes, through, strict=True)]
        return Extended(
            solution(plan, bound), parts, {"no limits at the fixes": plain(self.problem, seconds).plan.cost}
        )
