"""A controlled time for each flight, within a plan's rates."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime, time
from fractions import Fraction
from typing import NamedTuple

from aircap.names.slots import SLOT_MINUTES
from aircap.plans.allocation.directions import Direction
from aircap.plans.allocation.plan import Plan

SLOT_SECONDS = SLOT_MINUTES * 60


class Flight(NamedTuple):
    identifier: str
    direction: str
    scheduled: int  # seconds from the start of the first slot
    written: datetime  # the same time, on the schedule's own clock
    exempt: bool = False
    registration: str | None = None
    priority: int | None = None  # in a coordination. 1 is first, and None is last

    @property
    def series(self) -> tuple[str, str, time]:
        """The flights of one number and direction that have one time of day are a series."""
        return self.identifier, self.direction, self.written.time()


def controlled_times(flights: Sequence[Flight], plan: Plan) -> list[int | None]:
    """Seconds from the start for each flight, or None for one still queued at the end.

    Flights are served in schedule order, after the initial queue, and never early. Each follows the one before at
    the interval that the curve allows, or closer where that is needed to fit the rest into the slot. Exempt flights
    keep their scheduled times and take their share of the slot's rate.
    """
    times: list[int | None] = [None] * len(flights)
    in_order = sorted(range(len(flights)), key=lambda i: flights[i].scheduled)
    for direction in Direction:
        waiting: list[int | None] = [None] * plan.problem.initial_queues[direction]
        exempt: dict[int, list[int | None]] = defaultdict(list)
        for i in in_order:
            if flights[i].direction == direction.word:
                (exempt[flights[i].scheduled // SLOT_SECONDS] if flights[i].exempt else waiting).append(i)
        queue = iter(waiting)
        for slot, rates in enumerate(plan.rates):
            served = [next(queue) for _ in range(rates[direction] - len(exempt[slot]))] + exempt[slot]
            served.sort(key=lambda i: -1 if i is None else flights[i].scheduled)
            interval = Fraction(SLOT_SECONDS, _most_flights(plan, slot, direction) or 1)
            free_from = Fraction(slot * SLOT_SECONDS)
            for position, index in enumerate(served):
                turn = min(free_from, (slot + 1) * SLOT_SECONDS - (len(served) - position) * interval)
                if index is not None:
                    flight = flights[index]
                    times[index] = flight.scheduled if flight.exempt else max(flight.scheduled, int(turn))
                    turn = max(turn, Fraction(flight.scheduled))
                free_from = turn + interval
    return times


def _most_flights(plan: Plan, slot: int, direction: Direction) -> int:
    """That the slot's curve has room for in one direction, beside the plan's flights in the other."""
    planned, room = plan.slots[slot], plan.problem.own_room(slot)
    if direction is Direction.DEPARTURE:
        return int(room[planned.arrivals])
    return int((room >= planned.departures).sum()) - 1
