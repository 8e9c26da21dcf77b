"""A capacity curve in flights an hour, before it is rounded to whole flights."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from aircap.arrays import Floats
from aircap.capacity.curves.curve import CapacityCurve

HOUR = 3600  # seconds
# How much an arrival and a departure count, in 201 proportions. The middle one counts them alike.
PRIORITIES = np.stack([np.linspace(0, 1, 201), np.linspace(1, 0, 201)], axis=1)


@dataclass(frozen=True, eq=False)
class HourlyCurve:
    """A curve is held as its best point under each priority, because curves then add and compare point by point.

    >>> landings, mixed = HourlyCurve.over([[40, 0]]), HourlyCurve.over([[0, 50], [28, 28], [36, 0]])
    >>> (landings + mixed).vertices
    [(0.0, 50.0), (40.0, 50.0), (68.0, 28.0), (76.0, 0.0)]
    """

    best: Floats

    @classmethod
    def over(cls, points: ArrayLike) -> Self:
        """The least curve over (arrivals, departures) points."""
        points = np.asarray(points, float)
        return cls(points[(PRIORITIES @ points.T).argmax(axis=1)])

    def __add__(self, other: Self) -> Self:
        """Both at once."""
        return type(self)(self.best + other.best)

    def __or__(self, other: Self) -> Self:
        """Either, or each for a part of the hour."""
        return type(self)(np.where((self._worth >= other._worth)[:, None], self.best, other.best))

    @property
    def _worth(self) -> Floats:
        return np.asarray((self.best * PRIORITIES).sum(axis=1))

    @property
    def max_arrivals(self) -> float:
        return float(self.best[-1, 0])

    @property
    def max_departures(self) -> float:
        return float(self.best[0, 1])

    @property
    def max_total(self) -> float:
        return float(self.best.sum(axis=-1).max())

    @property
    def vertices(self) -> list[tuple[float, float]]:
        """From the most departures to the most arrivals, to six decimal places."""
        points = sorted({(arrivals, departures) for arrivals, departures in self.best.round(6).tolist()}, reverse=True)
        corners = points[:1]
        for point in points:
            if point[1] > corners[-1][1]:
                corners.append(point)
        on_the_axis = [(0.0, corners[-1][1])] if corners[-1][0] else []
        return on_the_axis + corners[::-1]

    @property
    def edges(self) -> list[tuple[float, float, float]]:
        """The area under it, as (a, d, bound) such that a × arrivals + d × departures ≤ bound. Each a + d is 1.

        >>> HourlyCurve.over([[0, 50], [30, 20]]).edges
        [(1, 0, 30.0), (0, 1, 50.0), (0.5, 0.5, 25.0)]
        """
        edges: list[tuple[float, float, float]] = [(1, 0, self.max_arrivals), (0, 1, self.max_departures)]
        for (left, top), (right, bottom) in pairwise(self.best.tolist()):
            if min(right - left, top - bottom) > 1e-9:
                per_arrival = (top - bottom) / (top - bottom + right - left)
                edges.append((per_arrival, 1 - per_arrival, per_arrival * left + (1 - per_arrival) * top))
        return edges

    def reach(self, mixes: Floats) -> Floats:
        """The most movements when each share of them are arrivals."""
        use = PRIORITIES @ np.stack([mixes, 1 - mixes])
        return np.asarray((self._worth[:, None] / np.maximum(use, 1e-12)).min(axis=0))

    def in_window(self, minutes: int) -> CapacityCurve:
        """To the nearest whole flight. Rounding down would lose up to four an hour from a 15-minute curve.

        >>> HourlyCurve.over([[0, 50.4], [27.7, 27.7], [39, 0]]).in_window(15).vertices
        ((0, 13), (5, 9), (7, 7), (9, 3), (10, 0))
        """
        limits = self._worth * minutes / 60 + PRIORITIES.max(axis=1) / 2 - 1e-6
        arrivals = np.arange(int(limits[-1]) + 1)
        per_arrival, per_departure = PRIORITIES[:-1].T[:, :, None]
        departures = ((limits[:-1, None] - per_arrival * arrivals) / per_departure).min(axis=0)
        return CapacityCurve.over(arrivals, departures.clip(0).astype(np.int64))
