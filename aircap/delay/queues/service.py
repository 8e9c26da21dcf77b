"""Service rates: how fast an airport serves flights while they wait, and how its two directions share a curve."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from aircap.arrays import Floats, Integers
from aircap.capacity.curves.curve import CapacityCurve
from aircap.names.slots import SLOT_MINUTES

ERLANG_K = 10  # service times then scatter by a third, as intervals do over a mix of wake classes
# Of a curve made from counts, which is a best case. The shorter its window, the luckier it is.
ASSUMED_SHARES = {15: 0.9, 30: 0.95, 45: 0.95, 60: 0.95}


class Fit(NamedTuple):
    """What an airport's measured times say of one direction on one of its curves."""

    service_share: float | None = None  # None if too few slots were saturated
    flights_an_hour: float | None = None  # the curve's most, times that share; None if the share is another group's
    other_minutes: float | None = None

    def share_of(self, most_an_hour: float, assumed: float) -> float:
        """A fit may be of a lower curve, such as before a correction. What it found beyond that is not counted twice:

        >>> [Fit(service_share=1.2, flights_an_hour=48).share_of(most, assumed=0.95) for most in (30, 40, 48, 60)]
        [1.2, 1.2, 1.0, 0.95]
        """
        if self.service_share is None or self.flights_an_hour is None:
            return self.service_share or assumed
        return min(self.service_share, max(self.flights_an_hour / max(most_an_hour, 1), assumed))


class FitsByDirection(NamedTuple):
    arrivals: Fit = Fit()
    departures: Fit = Fit()


NOT_FITTED = FitsByDirection()


@dataclass(frozen=True)
class Service:
    """A curve, with each direction's service rate as a share of it."""

    curve: CapacityCurve
    window_minutes: int
    arrival_share: float
    departure_share: float
    erlang_k: float = ERLANG_K
    other_minutes: float | None = None  # a departure's delay with other causes
    is_calibrated: bool = False  # for departures
    is_calibrated_for_arrivals: bool = False

    @classmethod
    def on(
        cls, curve: CapacityCurve, window_minutes: int, fits: FitsByDirection = NOT_FITTED, *, is_mean: bool = False
    ) -> Self:
        """A curve from intervals `is_mean`: it is a mean rate already."""
        assumed, windows_an_hour = 1.0 if is_mean else ASSUMED_SHARES[window_minutes], 60 / window_minutes
        return cls(
            curve,
            window_minutes,
            arrival_share=fits.arrivals.share_of(curve.max_arrivals * windows_an_hour, assumed),
            departure_share=fits.departures.share_of(curve.max_departures * windows_an_hour, assumed),
            other_minutes=fits.departures.other_minutes,
            is_calibrated=fits.departures.service_share is not None,
            is_calibrated_for_arrivals=fits.arrivals.service_share is not None,
        )


def calibration_of(services: Sequence[Service]) -> dict[str, bool]:
    """Whether each direction's rate is fitted in them all, by the names that results give it."""
    return {
        "calibrated": all(service.is_calibrated for service in services),
        "arrivals_calibrated": all(service.is_calibrated_for_arrivals for service in services),
    }


class Edges(NamedTuple):
    """Curves scaled to their service rates, edge by edge.

    Each array's axes are the slot, the edge, the direction and the day. The last slot is overtime, in which the last
    flights are served.
    """

    load: Floats  # the share of the slot that one flight takes up
    alone: Floats  # the flights that the edge allows with none of the other direction
    cost: Floats  # the flights that each one of the other direction takes from that

    @classmethod
    def of(cls, services: Sequence[Service], codes: Integers | None = None) -> Self:
        """One service for each slot; or, with `codes`, the index of each day's (row) and slot's (column)."""
        distinct = {service: index for index, service in enumerate(dict.fromkeys(services))}
        load = np.zeros((len(distinct), max(len(service.curve.constraints) for service in distinct), 2))
        for service, index in distinct.items():
            edges = np.array(service.curve.constraints, float)
            per_slot = (
                np.array([service.arrival_share, service.departure_share]) * SLOT_MINUTES / service.window_minutes
            )
            load[index, : len(edges)] = edges[:, :2] / np.maximum(edges[:, 2:], 1e-12) / per_slot
        alone = np.divide(1, load, out=np.full_like(load, np.inf), where=load > 0)
        cost = np.divide(load[..., ::-1], load, out=np.zeros_like(load), where=load > 0)
        indexes = np.array([distinct[service] for service in services])
        indexes = indexes[None] if codes is None else indexes[codes]
        return cls(*(np.ascontiguousarray(np.moveaxis(each[indexes], 0, -1)) for each in (load, alone, cost)))


def service_rates(wanted: Floats, edges: Edges, most: Floats, is_held: NDArray[np.bool_]) -> Floats:
    """For each day and slot, the rate of each direction. The other arrays have a row for each slot.

    The directions share a slot in proportion to what they want, with what was left over before. Each may then go as
    fast as the curve allows beside the other, up to its `most`; or no faster than it wants, where it `is_held`.

    Here 20 flights fit in a slot. The second is overloaded, and leaves 6 arrivals and 4 departures for overtime:

    >>> edges = Edges.of([Service(CapacityCurve([(0, 20), (20, 0)]), 15, 1, 1)] * 3)
    >>> wanted = np.array([[5, 8], [18, 12], [0, 0]])
    >>> service_rates(wanted, edges, np.full((3, 2), np.inf), np.zeros((3, 2), bool)).round(6).tolist()
    [[[12.0, 15.0], [12.0, 8.0], [16.0, 14.0]]]
    """
    wanted, most, is_held = wanted[..., None], most[..., None], is_held[..., None]
    rates, left_over = [], np.zeros(edges.load.shape[2:])
    for slot, (load, alone, cost) in enumerate(zip(*edges, strict=True)):
        waiting = left_over + wanted[slot]
        asked = np.minimum(waiting, most[slot])
        served = asked / np.maximum((load[:, 0] * asked[0] + load[:, 1] * asked[1]).max(axis=0), 1)
        room = (alone - cost * served[::-1]).min(axis=0)
        rates.append(np.minimum(room, np.where(is_held[slot], asked, most[slot])))
        left_over = np.maximum(waiting - rates[-1], 0)
    # By taking turns, each direction can always have half of its most.
    rates[-1] = np.maximum(rates[-1], edges.alone[-1].min(axis=0) / 2)
    return np.moveaxis(np.array(rates), -1, 0).round(9).clip(0)
