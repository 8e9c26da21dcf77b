"""The rates that an airport keeps up while flights are waiting, and how its two directions share them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from aircap.curves.curve import SLOT_MINUTES, CapacityCurve
from aircap.delay.queue import Floats

ERLANG_K = 10  # service times then scatter by a third, as intervals do over a mix of wake classes
# Of a curve made from counts, which is a best case. The shorter its window, the luckier it is.
ASSUMED_SHARES = {15: 0.9, 30: 0.95, 45: 0.95, 60: 0.95}


class Fit(NamedTuple):
    """What an airport's taxi times say of one of its curves."""

    kept_share: float | None  # None if too few slots were saturated
    departures_an_hour: float | None  # the curve's most, times that share; None if the share is another group's
    other_minutes: float | None


@dataclass(frozen=True)
class Service:
    """A curve, with the share of its arrivals and of its departures that is kept up."""

    curve: CapacityCurve
    window_minutes: int
    arrival_share: float
    departure_share: float
    erlang_k: float = ERLANG_K
    other_minutes: float | None = None  # a departure's delay with other causes
    is_calibrated: bool = False

    @classmethod
    def on(cls, curve: CapacityCurve, window_minutes: int, fit: Fit | None = None, *, is_mean: bool = False) -> Self:
        """A curve from intervals `is_mean`: it is a mean rate already.

        A fit may be of a lower curve than this, such as before a correction. What it found beyond that curve is then
        not counted twice:

        >>> fit = Fit(kept_share=1.2, departures_an_hour=48, other_minutes=0)
        >>> [Service.on(CapacityCurve([(40, most)]), 60, fit).departure_share for most in (30, 40, 48, 60)]
        [1.2, 1.2, 1.0, 0.95]
        """
        assumed = 1.0 if is_mean else ASSUMED_SHARES[window_minutes]
        if fit is None or fit.kept_share is None:
            return cls(curve, window_minutes, assumed, assumed, other_minutes=fit.other_minutes if fit else None)
        share = fit.kept_share
        if fit.departures_an_hour is not None:
            share = min(
                share, max(fit.departures_an_hour * window_minutes / 60 / max(curve.max_departures, 1), assumed)
            )
        return cls(curve, window_minutes, assumed, share, other_minutes=fit.other_minutes, is_calibrated=True)


def loads_of(services: Sequence[Service]) -> Floats:
    """For each service and each edge of its curve, the share of a slot that an arrival, and a departure, takes up."""
    distinct = {service: index for index, service in enumerate(dict.fromkeys(services))}
    loads = np.zeros((len(distinct), max(len(service.curve.constraints) for service in distinct), 2))
    for service, index in distinct.items():
        edges = np.array(service.curve.constraints, float)
        kept = np.array([service.arrival_share, service.departure_share]) * SLOT_MINUTES / service.window_minutes
        loads[index, : len(edges)] = edges[:, :2] / np.maximum(edges[:, 2:], 1e-12) / kept
    return loads[[distinct[service] for service in services]]


def service_rates(wanted: Floats, loads: Floats, most: Floats, is_held: NDArray[np.bool_]) -> Floats:
    """The rate of each direction in each slot, and then in overtime, when the last flights are served.

    The directions share a slot in proportion to what they want, with what was left over before. Each may then go as
    fast as the curve allows beside the other, up to its `most`; or no faster than it wants, where it `is_held`.
    Each array has a row for each slot and one for overtime. `loads` may have an axis of days before that.

    Here 20 flights fit in a slot. The second is overloaded, and leaves 6 arrivals and 4 departures:

    >>> loads = loads_of([Service(CapacityCurve([(0, 20), (20, 0)]), 15, 1, 1)] * 3)
    >>> wanted = np.array([[5, 8], [18, 12], [0, 0]])
    >>> service_rates(wanted, loads, np.full((3, 2), np.inf), np.zeros((3, 2), bool)).round(6).tolist()
    [[12.0, 15.0], [12.0, 8.0], [16.0, 14.0]]
    """
    loads = np.moveaxis(loads, (-3, -2), (0, 1))  # slot, edge, any days, direction
    per_flight, beside = 1 / np.maximum(loads, 1e-30), loads[..., ::-1]
    unbounded = np.where(loads > 0, 0, np.inf)
    rates, left_over = [], np.zeros(loads.shape[2:])
    for slot, own in enumerate(loads):
        waiting = left_over + wanted[slot]
        asked = np.minimum(waiting, most[slot])
        served = asked / np.maximum((own * asked).sum(axis=-1, keepdims=True).max(axis=0), 1)
        room = ((1 - beside[slot] * served[..., ::-1]) * per_flight[slot] + unbounded[slot]).min(axis=0)
        rates.append(np.minimum(room, np.where(is_held[slot], asked, most[slot])))
        left_over = np.maximum(waiting - rates[-1], 0)
    # By taking turns, each direction can always have half of its most.
    rates[-1] = np.maximum(rates[-1], per_flight[-1].min(axis=0) / 2)
    return np.moveaxis(np.array(rates), 0, -2).round(9).clip(0)
