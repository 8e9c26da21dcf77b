"""The configurations that an airport would use through a day, given its winds.

Each hour has a vote among the past hours that were most like it in wind and time of day. Winds are compared as vectors,
so that two light ones are alike whatever their directions. The day is then chosen as a whole: first the flow, which is
the way that the runways point, and then the configuration within it. An hour's cost is how unlikely the vote makes a
choice, and a change costs as much as it is unlikely at that airport.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from math import ceil, log
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from aircap.arrays import Floats, Integers
from aircap.capacity.spacing.streams import streams_named_in, turn
from aircap.names.slots import DAYTIME_HOURS
from aircap.plans.forecasts.steady_choices import steadiest

NEIGHBOURS = 30  # past hours
HOUR_WEIGHT_KT = 3  # the time of day is a point on a circle of this radius, so midnight and noon are 6 knots apart
LEAST_HOURS = 72
TRIAL_DAYS = 28
WIDEST_FLOW = 4  # tens of degrees between the runways of two configurations of one flow
TOO_SMALL_COST = 100  # above any vote: a tower opens the runways that it needs
FLOW_HOUR_WEIGHT_KT = 1.5  # the flow follows the wind more than the clock


class WindAtHour(NamedTuple):
    hour: int  # on the airport's clock
    degrees: int | None  # None if calm or variable
    knots: float


class Trial(NamedTuple):
    """Of forecasting past daytime hours, each from the days before its own."""

    hours: int
    right: int
    right_by_commonest: int  # by always taking the configuration that had been used most


@dataclass(frozen=True)
class WindHistory:
    """Past hours, the latest first."""

    names: list[str]
    flows: Integers  # of each of those
    configurations: Integers  # each hour's, as an index of the names
    days: Integers
    hours: Integers
    points: Floats

    @classmethod
    def of(cls, configurations: Sequence[str], days: Sequence[int], winds: Sequence[WindAtHour]) -> Self:
        names, indexes = np.unique(configurations, return_inverse=True)
        flows, hours = _flows(names.tolist(), np.bincount(indexes)), np.array([wind.hour for wind in winds])
        return cls(names.tolist(), flows, indexes, np.array(days), hours, _points(winds))

    def likeliest(self, winds: Sequence[WindAtHour], is_too_small: Sequence[Sequence[bool]]) -> list[str]:
        """For hours in a row. `is_too_small` has, for each hour and name, whether its demand would not fit."""
        return [self.names[index] for index in self._chosen(_points(winds), 0, np.array(is_too_small))]

    def trial(self) -> Trial:
        hours = right = right_by_commonest = 0
        for day in np.unique(self.days)[-TRIAL_DAYS:]:
            first_earlier, of_day = int((self.days >= day).sum()), np.flatnonzero(self.days == day)[::-1]
            is_tried = np.isin(self.hours[of_day], DAYTIME_HOURS)
            if len(self.days) - first_earlier >= LEAST_HOURS and is_tried.any():
                used, commonest = self.configurations[of_day], np.bincount(self.configurations[first_earlier:]).argmax()
                hours += int(is_tried.sum())
                right += int((self._chosen(self.points[of_day], first_earlier) == used)[is_tried].sum())
                right_by_commonest += int((used == commonest)[is_tried].sum())
        return Trial(hours, right, right_by_commonest)

    def _chosen(self, points: Floats, first: int, is_too_small: NDArray[np.bool_] | bool = False) -> Integers:
        """By the hours from `first` on. The flow changes no more often than it did in those."""
        past = self.configurations[first:]
        flow_votes, votes = (self._votes(points, first, weight) for weight in (FLOW_HOUR_WEIGHT_KT, HOUR_WEIGHT_KT))
        is_of_flow = self.flows[:, None] == np.arange(self.flows.max() + 1)
        reversals_an_hour = np.count_nonzero(np.diff(self.flows[past])) / len(past)
        flows = steadiest(
            _surprise(flow_votes @ is_of_flow), _cost_of(reversals_an_hour), ceil(reversals_an_hour * len(points))
        )
        costs = _surprise(votes) + TOO_SMALL_COST * is_too_small
        change_cost, chosen = _cost_of(np.count_nonzero(np.diff(past)) / len(past)), list[int]()
        for flow, hours in groupby(range(len(points)), flows.__getitem__):
            members = np.flatnonzero(is_of_flow[:, flow])
            members = members[np.argsort(-np.bincount(past, minlength=len(self.names))[members], kind="stable")]
            chosen += members[steadiest(costs[list(hours)][:, members], change_cost)].tolist()
        return np.array(chosen)

    def _votes(self, points: Floats, first: int, hour_weight_kt: float) -> Floats:
        """For each point and configuration. A past hour counts less the further it is; the last neighbour, 1 in 7."""
        scale = np.array([1, 1, hour_weight_kt, hour_weight_kt])
        points, past = points * scale, self.points[first:] * scale
        squared = ((points**2).sum(axis=1)[:, None] + (past**2).sum(axis=1) - 2 * points @ past.T).round(6)
        last = min(NEIGHBOURS, len(past)) - 1
        weights = np.exp(-2 * squared / np.partition(squared, last, axis=1)[:, [last]].clip(1))
        return np.asarray(weights @ (self.configurations[first:, None] == np.arange(len(self.names))))


def _surprise(votes: Floats) -> Floats:
    """A choice with no vote is unlikely, and not impossible."""
    return np.asarray(-np.log((votes + 0.5) / (votes.sum(axis=1, keepdims=True) + 1)))


def _cost_of(changes_an_hour: float) -> float:
    return -log(max(changes_an_hour, 1e-4))


def _flows(names: Sequence[str], hours_used: Integers) -> Integers:
    """Each configuration's, by its first runway. One that names no runways is a flow of its own.

    >>> _flows(["18L | 18R", "36L | 36R", "1 | 36R", "West"], np.array([5, 9, 1, 1])).tolist()
    [1, 0, 0, 2]
    """
    flows, leaders = np.zeros(len(names), int), list[str | None]()
    for index in np.argsort(-hours_used, kind="stable"):
        runway = next((stream.runway for stream in streams_named_in(names[index])), None)
        alike = (flow for flow, other in enumerate(leaders) if runway and other and turn(runway, other) <= WIDEST_FLOW)
        flows[index] = next(alike, len(leaders))
        leaders += [runway] * int(flows[index] == len(leaders))
    return flows


def _points(winds: Sequence[WindAtHour]) -> Floats:
    hours, degrees, knots = np.array(list(zip(*winds, strict=True)), float)
    knots, direction, time_of_day = (
        np.where(np.isnan(degrees), 0, knots),
        np.radians(np.nan_to_num(degrees)),
        2 * np.pi * hours / 24,
    )
    return np.column_stack(
        [
            knots * np.sin(direction),
            knots * np.cos(direction),
            np.sin(time_of_day),
            np.cos(time_of_day),
        ]
    )
