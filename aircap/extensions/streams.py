"""A stream: the part of one direction's flights that uses a fix, or flies to one airport. It has its own queue."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import Any

import pulp

from aircap.allocation.plan import Plan
from aircap.allocation.problem import Condition, Problem
from aircap.allocation.programme import Queues
from aircap.extensions.solving import whole


class Stream:
    def __init__(self, model: Any, name: str, side: int, demand: Sequence[int]) -> None:
        self.side, self.demand, come = side, demand, list(accumulate(demand))
        self.queues = [model.add_variable(f"{name}_{i + 1}", 0, most, "Integer") for i, most in enumerate(come)]
        self.served_by = [0, *(total - left for total, left in zip(come, self.queues, strict=True))]  # before each slot
        self.served = [after - before for before, after in pairwise(self.served_by)]
        for flights in self.served:
            model += flights >= 0

    def plan(self, within: Problem) -> Plan:
        def pair(flights: int) -> tuple[int, int]:
            return (0, flights) if self.side else (flights, 0)

        slots = [
            replace(slot, demand=pair(flights), condition=Condition({}))
            for slot, flights in zip(within.slots, self.demand, strict=True)
        ]
        return Plan.serving(Problem(slots), map(pair, whole(self.served)))


def contain(model: Any, queues: Queues, streams: Sequence[Stream]) -> None:
    """Make the streams part of the airport's flights. The rest, too, can be neither lost nor invented."""
    for side in {stream.side for stream in streams}:
        own = [stream for stream in streams if stream.side == side]
        for index, queue in enumerate(queues.variables[side]):
            model += pulp.lpSum(stream.queues[index] for stream in own) <= queue
            model += pulp.lpSum(stream.served[index] for stream in own) <= queues.served(range(index, index + 1))[side]
