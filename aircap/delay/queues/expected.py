"""Both directions' queues over many simulated days, and the waits that they give."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Self, TypeAlias

import numpy as np

from aircap.arrays import Floats
from aircap.capacity.curves.curve import Pair
from aircap.delay.queues.punctuality import Punctuality
from aircap.delay.queues.queue import SEED, random_flights, waits, whole_flights

SLOTS_A_DAY = 96
BAD_DAY_PERCENTILE = 90
MOST_FLIGHTS = 10_000_000  # in all the runs, which then take about a second


# A forecast gives each slot's mean. Observed counts have had their randomness already, so only the moments within each
# slot are random. A schedule is given by how punctual its flights are.
DemandKind: TypeAlias = Literal["forecast", "observed"] | Punctuality


def mean_demand(demand: Floats, kind: DemandKind) -> Floats:
    """The flights that become ready in each slot. A schedule's late ones add slots."""
    return kind.mean_demand(demand) if isinstance(kind, Punctuality) else demand


class Waits(NamedTuple):
    """Minutes a flight. None where there is no flight, or where some could never be served."""

    mean: float | None
    arrivals: float | None
    departures: float | None
    bad_day: float | None  # the mean wait that one day in ten passes


@dataclass(frozen=True)
class SimulatedDays:
    """Simulated days: for each, and for each direction, its flights and the minutes that they waited in all."""

    flights: Floats
    minutes: Floats
    chance: Floats  # of each day, in proportion
    # Of one airport's days in one outcome: for each slot, the flights that became ready in it, and their minutes.
    by_slot: Floats = field(default_factory=lambda: np.zeros((0, 2)))

    @classmethod
    def simulated(
        cls,
        demand: Floats,
        rates: Floats,
        erlang_k: float,
        runs: int,
        queued: Pair = (0, 0),
        seed: int = 0,
        kind: DemandKind = "forecast",
    ) -> Self:
        """`rates` are as `service_rates` gives them, for `mean_demand`. Each day of a longer run counts as a day."""
        days = range(0, max(len(demand) - SLOTS_A_DAY // 2, 1), SLOTS_A_DAY)
        flights, minutes = np.zeros((2, runs, len(days), 2))
        by_slot = []
        for way in range(2):
            its_seed, its_rates = SEED + 2 * seed + way, rates[..., way]
            if isinstance(kind, Punctuality):
                counts = kind.flights(demand, way, runs, its_seed)
            else:
                counts = (whole_flights if kind == "observed" else random_flights)(demand[:, way], runs, its_seed)
            if its_rates[..., -1].all():
                waited = waits(counts, its_rates, erlang_k, queued[way], its_seed)
            else:
                waited = np.full(counts.shape, np.inf if counts.any() or queued[way] else 0)
            counts[:, 0] += queued[way]
            flights[..., way], minutes[..., way] = (np.add.reduceat(each, days, axis=1) for each in (counts, waited))
            by_slot.append(np.column_stack([counts.sum(axis=0), waited.sum(axis=0)]))
        return cls(flights.reshape(-1, 2), minutes.reshape(-1, 2), np.ones(runs * len(days)), np.sum(by_slot, axis=0))

    @classmethod
    def together(cls, airports: Sequence[Self]) -> Self:
        if len(airports) == 1:
            return airports[0]
        flights, minutes = np.sum([(days.flights, days.minutes) for days in airports], axis=0)
        return cls(flights, minutes, airports[0].chance)

    @classmethod
    def one_of(cls, outcomes: Sequence[tuple[Self, float]]) -> Self:
        """Each with its probability."""
        parts = [
            (days.flights, days.minutes, days.chance * probability) for days, probability in outcomes if probability
        ]
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def wait_in(self, slots: slice) -> float | None:
        """The mean wait of the flights that become ready in those slots."""
        flights, minutes = self.by_slot[slots].sum(axis=0)
        return _minutes_each(minutes, flights)

    @property
    def waits(self) -> Waits:
        flights, minutes = self.chance @ self.flights, self.chance @ self.minutes
        daily = self.minutes.sum(axis=1) / np.maximum(self.flights.sum(axis=1), 1)
        bad_day = np.percentile(daily, BAD_DAY_PERCENTILE, weights=self.chance, method="inverted_cdf")
        return Waits(
            mean=_minutes_each(minutes.sum(), flights.sum()),
            arrivals=_minutes_each(minutes[0], flights[0]),
            departures=_minutes_each(minutes[1], flights[1]),
            bad_day=_minutes_each(bad_day, float(flights.any())),
        )


def quietest_slot(demand: Floats) -> int:
    """The middle of the quietest two hours. A day that starts there starts with no queue."""
    total = demand.sum(axis=1)
    return int(np.sum([np.roll(total, shift) for shift in range(-4, 4)], axis=0).argmin())


def runs_for(slots: int, flights: float = 0) -> int:
    """Enough to know a busy day's mean wait to about 2%. It is the same for any demand but a vast one."""
    return int(min(np.clip(24_000 // slots, 250, 2000), max(MOST_FLIGHTS // (flights + 1), 10)))


def _minutes_each(minutes: float, flights: float) -> float | None:
    return round(float(minutes / flights), 2) if flights and np.isfinite(minutes) else None
