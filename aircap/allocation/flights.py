"""A controlled time for each flight, within a plan's rates."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from aircap.allocation.plan import Plan
from aircap.curves.curve import SLOT_MINUTES, Pair

SLOT_SECONDS = SLOT_MINUTES * 60
DIRECTIONS = ("arrival", "departure")


class Flight(NamedTuple):
    identifier: str
    direction: str
    scheduled: int  # seconds from the start of the first slot
    exempt: bool = False


def controlled_times(flights: Sequence[Flight], plan: Plan, initial_queues: Pair) -> list[int | None]:
    """Seconds from the start for each flight, or None for one still queued at the end.

    Flights are served in schedule order, after the initial queue, at even intervals through their slot and
    never early. Exempt flights keep their scheduled times and take their share of the slot's rate.
    """
    times: list[int | None] = [None] * len(flights)
    in_order = sorted(range(len(flights)), key=lambda i: flights[i].scheduled)
    for side, direction in enumerate(DIRECTIONS):
        waiting: list[int | None] = [None] * initial_queues[side]
        exempt: dict[int, list[int | None]] = defaultdict(list)
        for i in in_order:
            if flights[i].direction == direction:
                (exempt[flights[i].scheduled // SLOT_SECONDS] if flights[i].exempt else waiting).append(i)
        queue = iter(waiting)
        for slot, rates in enumerate(plan.rates):
            served = [next(queue) for _ in range(rates[side] - len(exempt[slot]))] + exempt[slot]
            served.sort(key=lambda i: -1 if i is None else flights[i].scheduled)
            for position, index in enumerate(served):
                if index is not None:
                    flight, turn = (
                        flights[index],
                        slot * SLOT_SECONDS + position * SLOT_SECONDS // len(served),
                    )
                    times[index] = flight.scheduled if flight.exempt else max(flight.scheduled, turn)
    return times
