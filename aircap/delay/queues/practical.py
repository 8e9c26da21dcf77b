"""Practical capacity: the traffic at which the mean wait for the runway reaches a limit."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import gcd, log
from typing import Any, NamedTuple, Self

import numpy as np

from aircap.arrays import Floats
from aircap.capacity.curves.curve import Pair
from aircap.delay.queues.expected import DemandKind, SimulatedDays, mean_demand, runs_for
from aircap.delay.queues.service import Edges, Service, calibration_of, service_rates
from aircap.names.limits import MOST_LIMIT_MINUTES

MOST_GROWTH = 100
SLIGHT_WAIT_MINUTES, MODEST_WAIT_MINUTES = 0.5, 1.5  # under these the wait rises slowly, so longer steps lose little
STEEPEST_RISE, NARROWEST_STEP = 1.6, 1.07  # in the wait, and in the traffic: a step that is over both is halved


class Load(NamedTuple):
    """One level of traffic."""

    growth: float  # what the demand is multiplied by
    movements: float
    busiest_hour: float
    mean_wait_minutes: float
    bad_day_wait_minutes: float


@dataclass(frozen=True)
class PracticalCapacity:
    """The traffic at which the mean wait for the runway reaches `limit_minutes`, and the waits at other levels.

    `growth` is a factor, so that 1.1 is a tenth more traffic. The three figures are None if the limit is never reached.
    """

    limit_minutes: float
    calibrated: bool  # whether the departures' rate is fitted to the airport's taxi times
    by_growth: tuple[Load, ...]
    warnings: tuple[str, ...] = ()
    arrivals_calibrated: bool = False  # whether theirs is fitted to its terminal times

    @classmethod
    def on(cls, services: Sequence[Service], limit_minutes: float, by_growth: Iterable[Load]) -> Self:
        return cls(limit_minutes, by_growth=tuple(by_growth), warnings=(), **calibration_of(services))

    @property
    def today(self) -> Load:
        """With the traffic as it is."""
        return next(load for load in self.by_growth if load.growth == 1)

    @property
    def growth(self) -> float | None:
        """Between two levels, the wait is taken to grow by a steady factor."""
        for below, above in pairwise([Load(0, 0, 0, 0, 0), *self.by_growth]):
            low, high = below.mean_wait_minutes, above.mean_wait_minutes
            if high >= self.limit_minutes:
                way = log(self.limit_minutes / low) / log(high / low) if low else self.limit_minutes / high
                growth = below.growth + way * (above.growth - below.growth)
                return round(growth, 3) if growth >= 0.5 else float(f"{growth:.4g}")
        return None

    @property
    def movements(self) -> int | None:
        """In a day, or in all of a scenario's slots."""
        return None if self.growth is None else round(self.growth * self.today.movements)

    @property
    def busiest_hour(self) -> int | None:
        return None if self.growth is None else round(self.growth * self.today.busiest_hour)

    def wait_at(self, movements: float) -> float | None:
        """The mean wait, between two levels as in `growth`. None past the last of them."""
        growth = movements / self.today.movements
        for below, above in pairwise([Load(0, 0, 0, 0, 0), *self.by_growth]):
            if above.growth >= growth:
                low, high = below.mean_wait_minutes, above.mean_wait_minutes
                way = (growth - below.growth) / (above.growth - below.growth)
                return round(low * (high / low) ** way if low else way * high, 2)
        return None

    def gain_over(self, other: "PracticalCapacity") -> int | None:
        return None if self.movements is None or other.movements is None else self.movements - other.movements

    def to_dict(self) -> dict[str, Any]:
        names = ("limit_minutes", "growth", "movements", "busiest_hour", "calibrated", "arrivals_calibrated")
        return {name: getattr(self, name) for name in names} | {
            "by_growth": [load._asdict() for load in self.by_growth]
        }


def waits_by_growth(
    demand: Floats,
    edges: Edges,
    erlang_k: float,
    most: Floats | None = None,
    queued: Pair = (0, 0),
    kind: DemandKind = "forecast",
) -> Sequence[Load]:
    """Until the wait passes any limit that may be set. It is empty if there is no demand, or none can be served.

    `edges` and `most` are as for `service_rates`. The directions share the curve as their traffic needs. Where
    the edges are of several days, each is simulated once.
    """
    wanted = np.vstack([mean_demand(demand, kind), [0, 0]])
    most = np.full(wanted.shape, np.inf) if most is None else most
    at_the_start = np.zeros(wanted.shape)
    at_the_start[0] = queued
    busiest_hour = np.convolve(demand.sum(axis=1), np.ones(4)).max()

    def load_at(growth: float) -> Load | None:
        rates = service_rates(growth * wanted + at_the_start, edges, most, np.zeros(wanted.shape, bool))
        runs = len(rates) if len(rates) > 1 else runs_for(len(demand), growth * demand.sum())
        waits = SimulatedDays.simulated(growth * demand, rates, erlang_k, runs, queued, kind=kind).waits
        if waits.mean is None or waits.bad_day is None:
            return None
        movements, busiest = (round(float(growth * total), 1) for total in (demand.sum(), busiest_hour))
        return Load(growth, movements, busiest, waits.mean, waits.bad_day)

    if (today := load_at(1)) is None:
        return []
    loads, twentieths = [today], 4
    while (growth := twentieths / 20) <= MOST_GROWTH:
        load = today if growth == 1 else load_at(growth)
        loads += [load] if load and growth != 1 else []
        if load and load.mean_wait_minutes > MOST_LIMIT_MINUTES:
            break
        twentieths += _step(twentieths, load.mean_wait_minutes if load else 0)
    return _filled_in(sorted(loads), load_at)


def _filled_in(loads: list[Load], load_at: Callable[[float], Load | None]) -> list[Load]:
    """With more levels wherever they lie too far apart to read a limit between them.

    The levels so far are shares of the demand that was given. Without this, the answer would depend on its size.
    """
    while (lightest := loads[0]).mean_wait_minutes > SLIGHT_WAIT_MINUTES and lightest.movements > 1:
        if (lighter := load_at(lightest.growth / 2)) is None:
            break
        loads.insert(0, lighter)
    place = 0
    while place < len(loads) - 1 and (below := loads[place]).mean_wait_minutes <= MOST_LIMIT_MINUTES:
        above = loads[place + 1]
        is_steep = above.mean_wait_minutes > max(STEEPEST_RISE * below.mean_wait_minutes, SLIGHT_WAIT_MINUTES)
        is_wide = above.growth > NARROWEST_STEP * below.growth
        if is_steep and is_wide and (between := load_at(float(f"{(below.growth + above.growth) / 2:.4g}"))):
            loads.insert(place + 1, between)
        else:
            place += 1
    return loads


def _step(twentieths: int, wait_minutes: float) -> int:
    """About a fifth of the traffic while the wait is slight, and down to a twentieth as it rises. None steps over 1."""
    step = 4 if wait_minutes < SLIGHT_WAIT_MINUTES else 2 if wait_minutes < MODEST_WAIT_MINUTES else 1
    return gcd(step, twentieths) if twentieths < 20 else step * (twentieths // 20)
