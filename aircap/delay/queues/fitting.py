"""Fit one direction's queue to the additional times that were measured, and predict each month from the year before it.

A slot is saturated if its queue is long and demand has outrun the planning curve: a queue alone will not do, since
flights that are held for another cause make one too. The service rate is the share of the curve that moved in those
slots, which is above 1 where the curve is limited by demand. What a queue at that rate leaves unexplained is other
delay. An hour is then predicted as

    usual delay + slope × (simulated wait − usual simulated wait)

where "usual" is the mean at that hour of the day. With 6 minutes, a slope of 0.5, and 5 where 3 is usual, that is 7.

`slots` are those of `queue_slots`, each with its `arrivals`, `departures`, conditions, `local_start` and `month`.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
import polars as pl

from aircap.arrays import Floats
from aircap.capacity.curves.curve import CapacityCurve
from aircap.capacity.curves.estimation import percentile_curve
from aircap.capacity.curves.histogram import Histogram
from aircap.capacity.curves.observations import by_group, windows
from aircap.capacity.spacing.streams import ARRIVAL
from aircap.delay.queues.queue import waits
from aircap.delay.queues.service import ASSUMED_SHARES, ERLANG_K
from aircap.named_rows import first_row
from aircap.names.groups import ALL, CONDITIONS, Conditions, wider_groups
from aircap.names.slots import SLOT_MINUTES

LEAST_FLIGHTS = 200  # measured, for a fit
LEAST_SATURATED = 15  # slots, for a group to have a rate of its own
LEAST_QUEUE, LEAST_BACKLOG = 0.5, 0.2  # of what the curve allows in a slot
FLIGHTS_SIMULATED = 300_000  # in each pass over some months, within 2 to 20 runs


class ServiceShare(NamedTuple):
    """The service rate as a share of the curve, and the slots that show it."""

    share: float
    saturated_slots: int


def room_for(direction: str, slots: pl.DataFrame, curve: CapacityCurve, window_minutes: int = 60) -> Floats:
    """What the curve allows in each slot, beside the slot's flights in the other direction."""
    if direction == ARRIVAL:
        others, turned = slots["departures"], CapacityCurve.over(*np.transpose(curve.vertices)[::-1])
    else:
        others, turned = slots["arrivals"], curve
    beside, allowed = np.transpose(turned.vertices) * SLOT_MINUTES / window_minutes
    return np.asarray(np.interp(others.to_numpy(), beside, allowed)).clip(0.1)


def is_saturated(slots: pl.DataFrame, room: Floats) -> pl.Series:
    """A long queue was measured at the slot's start, and demand had outrun the curve.

    A queue alone will not do: flights that are held for another cause make one too, and move slowly.
    """
    excess = np.append(0, (slots["ready"].to_numpy() - room).cumsum())
    backlog = (excess - np.minimum.accumulate(excess))[:-1]
    return pl.Series(
        (slots["queue"].to_numpy() >= np.maximum(LEAST_QUEUE * room, 2)) & (backlog >= LEAST_BACKLOG * room)
    )


def saturated_slots(
    slots: pl.DataFrame, direction: str, group: Conditions, planning: CapacityCurve, minutes: int = 60
) -> pl.DataFrame:
    in_group = [pl.col(name) == value for name, value in zip(CONDITIONS, group, strict=True) if value != ALL]
    return slots.filter(is_saturated(slots, room_for(direction, slots, planning, minutes)), *in_group)


def service_share(saturated: pl.DataFrame, direction: str, hourly: CapacityCurve) -> ServiceShare | None:
    """The flights that were served in those slots, against what the curve allows in them.

    The curve may be higher than the one that they were chosen by, and the queue must be long for it too.
    """
    room = room_for(direction, saturated, hourly)
    is_long = saturated["queue"].to_numpy() >= LEAST_QUEUE * room
    if is_long.sum() < LEAST_SATURATED or not (served := saturated["served"].to_numpy()[is_long].sum()):
        return None
    return ServiceShare(round(served / room[is_long].sum(), 3), int(is_long.sum()))


def service_shares(
    slots: pl.DataFrame,
    direction: str,
    planning: Mapping[Conditions, CapacityCurve],
    curves: Mapping[Conditions, CapacityCurve],
) -> dict[Conditions, ServiceShare]:
    """Of each hourly curve whose group had enough slots that were saturated by its `planning` curve."""
    fits = {
        group: service_share(saturated_slots(slots, direction, group, planning[group]), direction, curves[group])
        for group in planning
        if group in curves
    }
    return {group: fit for group, fit in fits.items() if fit}


@dataclass(frozen=True)
class DelayModel:
    """What some months say of one direction's delay."""

    direction: str
    curves: Mapping[Conditions, CapacityCurve]  # their 60-minute planning curves
    shares: Mapping[Conditions, ServiceShare]
    by_hour: pl.DataFrame  # of the day: the `usual` minutes measured, and the `usual_queue`'s
    other_minutes: float  # a flight, over all hours: measured, less the queue's
    slope: float  # measured minutes more than usual, for each minute that the simulated queue is longer than usual

    @classmethod
    def fitted(cls, slots: pl.DataFrame, direction: str, planning: tuple[str, float]) -> Self | None:
        if slots["measured"].sum() < LEAST_FLIGHTS:
            return None
        curves = dict(hourly_curves(slots, *planning))
        shares = service_shares(slots, direction, curves, curves)
        hours = _hours(slots, _rates(slots, direction, curves, shares))
        by_hour = hours.group_by("hour_of_day").agg(usual=_mean("measured_minutes"), usual_queue=_mean("queue_minutes"))
        excess, queue_excess = (
            pl.col("measured_minutes") - pl.col("usual"),
            pl.col("queue_minutes") - pl.col("usual_queue"),
        )
        fitted = first_row(
            hours.join(by_hour, "hour_of_day", maintain_order="left").select(
                other=(_mean("measured_minutes") - _mean("queue_minutes")).clip(0).round(2),
                slope=(_mean(excess * queue_excess) / _mean(queue_excess**2)).fill_nan(0).clip(0, 1),
            )
        )
        return cls(direction, curves, shares, by_hour, fitted.other, fitted.slope)

    def predicted(self, slots: pl.DataFrame) -> pl.DataFrame:
        """For each `local_hour`: `predicted_minutes`, and the `runway_minutes` of them.

        Ready times are only estimates, so an hour's simulated queue varies more than the true one. `slope` undoes that.
        """
        rates = _rates(slots, self.direction, self.curves, self.shares)
        hours = _hours(slots, rates).join(self.by_hour, "hour_of_day", "left")
        hours = hours.with_columns(pl.col("usual").fill_null(self.other_minutes), pl.col("usual_queue").fill_null(0))
        change = self.slope * (pl.col("queue_minutes") - pl.col("usual_queue"))
        predicted = (pl.col("usual") + change).clip(0)
        runway = (pl.col("usual_queue") + change).clip(0, predicted)
        return hours.select("local_hour", predicted_minutes=predicted, runway_minutes=runway)


def measured_hours(slots: pl.DataFrame, **more: pl.Expr) -> pl.DataFrame:
    """Each `local_hour` that has measured `flights`, with their mean `measured_minutes`."""
    flights = pl.col("measured").sum()
    return (
        slots.group_by(local_hour=pl.col("local_start").dt.truncate("1h"))
        .agg(flights=flights, measured_minutes=pl.col("minutes").sum() / flights, **more)
        .filter(pl.col("flights") > 0)
        .with_columns(hour_of_day=pl.col("local_hour").dt.hour())
        .sort("local_hour")
    )


def _mean(minutes: str | pl.Expr) -> pl.Expr:
    return pl.col("flights").dot(minutes) / pl.col("flights").sum()


def hourly_curves(slots: pl.DataFrame, method: str, percentile: float) -> Iterator[tuple[Conditions, CapacityCurve]]:
    for group, hours in by_group(windows(slots.with_columns(slot_minutes=SLOT_MINUTES), 60)).items():
        histogram = Histogram.of(hours["arrivals"].to_numpy(), hours["departures"].to_numpy())
        yield group, percentile_curve(histogram, method, percentile)


def _rates(
    slots: pl.DataFrame,
    direction: str,
    curves: Mapping[Conditions, CapacityCurve],
    shares: Mapping[Conditions, ServiceShare],
) -> Floats:
    """Each slot has the curve and share of the narrowest group that has both."""
    rates = np.zeros(slots.height)
    for conditions, in_condition in slots.with_row_index().group_by(CONDITIONS):
        group = next((group for group in wider_groups(*conditions) if group in shares), (ALL, ALL))
        share = shares[group].share if group in shares else ASSUMED_SHARES[60]
        rates[in_condition["index"].to_numpy()] = share * room_for(direction, in_condition, curves[group])
    return rates


def _hours(slots: pl.DataFrame, rates: Floats) -> pl.DataFrame:
    """With the `queue_minutes` of each. The flights of each slot are known, so only their moments are random."""
    ready = slots["ready"].to_numpy()
    runs = np.clip(FLIGHTS_SIMULATED // (ready.sum() + 1), 2, 20)
    waited = waits(np.tile(ready, (runs, 1)), np.append(rates, rates.mean()), ERLANG_K).mean(axis=0)
    return measured_hours(
        slots.with_columns(waited=waited), queue_minutes=pl.col("waited").sum() / pl.col("ready").sum()
    )
