"""The configuration that an airport has most often used in such a wind at such an hour: a vote of nearest neighbours.

Winds are compared as vectors, so that two light ones are alike whatever their directions.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from aircap.arrays import Floats, Integers
from aircap.names.slots import DAYTIME_HOURS

NEIGHBOURS = 30  # past hours
HOUR_WEIGHT_KT = 3  # the time of day is a point on a circle of this radius, so midnight and noon are 6 knots apart
LEAST_HOURS = 72
TRIAL_DAYS = 28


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
    configurations: Integers  # each hour's, as an index of the names
    days: Integers
    hours: Integers
    points: Floats

    @classmethod
    def of(cls, configurations: Sequence[str], days: Sequence[int], winds: Sequence[WindAtHour]) -> Self:
        names, indexes = np.unique(configurations, return_inverse=True)
        return cls(names.tolist(), indexes, np.array(days), np.array([wind.hour for wind in winds]), _points(winds))

    def likeliest(self, winds: Sequence[WindAtHour]) -> list[str]:
        return [self.names[index] for index in self._vote(_points(winds), first=0)]

    def trial(self) -> Trial:
        hours = right = right_by_commonest = 0
        for day in np.unique(self.days)[-TRIAL_DAYS:]:
            first_earlier = int((self.days >= day).sum())
            tried = (self.days == day) & np.isin(self.hours, DAYTIME_HOURS)
            if len(self.days) - first_earlier >= LEAST_HOURS and tried.any():
                used, commonest = self.configurations[tried], np.bincount(self.configurations[first_earlier:]).argmax()
                hours += len(used)
                right += int((self._vote(self.points[tried], first_earlier) == used).sum())
                right_by_commonest += int((used == commonest).sum())
        return Trial(hours, right, right_by_commonest)

    def _vote(self, points: Floats, first: int) -> Integers:
        """Among the hours from `first` on. All that are as near as the last neighbour vote, so order is no matter."""
        past, voters = self.points[first:], self.configurations[first:]
        distances = ((past**2).sum(axis=1) - 2 * points @ past.T).round(6)  # squared, less a constant for each point
        last = min(NEIGHBOURS, len(past)) - 1
        is_near = distances <= np.partition(distances, last, axis=1)[:, [last]]
        return np.array([np.bincount(voters[near]).argmax() for near in is_near])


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
            HOUR_WEIGHT_KT * np.sin(time_of_day),
            HOUR_WEIGHT_KT * np.cos(time_of_day),
        ]
    )
