"""Many curves at once, as arrays. Diagnostics draw hundreds for each that is published."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from aircap.arrays import Integers
from aircap.capacity.curves.curve import CapacityCurve

MIXES = np.linspace(0, 1, 11)  # the shares of arrivals at which curves are compared


@dataclass(frozen=True, eq=False)
class Hulls:
    """A row for each curve. One with fewer vertices than the others repeats its last."""

    arrivals: Integers
    departures: Integers

    @classmethod
    def over(cls, columns: Integers, tops: Integers) -> Self:
        """The least curves over the points (columns[j], tops[i, j]), where a top of -1 is no point.

        Each step goes to the point of gentlest fall, and in a tie to the furthest.
        """
        each, rows = np.arange(len(tops)), np.maximum.accumulate(tops[:, ::-1], axis=1)
        # Only a point higher than all to its right can be a vertex, so the others are left out.
        is_corner = np.diff(rows, prepend=-1) > 0
        row, place = np.nonzero(is_corner)
        counts = is_corner.sum(axis=1)
        slot = np.arange(len(row)) - (counts.cumsum() - counts)[row]
        across, heights = np.zeros((2, len(tops), max(counts.max(), 1)), dtype=np.int64)
        across[row, slot], heights[row, slot] = columns[-1 - place], rows[row, place]
        u, v = np.zeros(len(tops), dtype=np.int64), np.maximum(rows[:, -1], 0).astype(np.int64)
        path = [(u, v)]
        while (going := u < across[:, 0]).any():
            run = across - u[:, None]
            best = np.where(run > 0, (heights - v[:, None]) / np.maximum(run, 1), -np.inf).argmax(axis=1)
            u, v = np.where(going, across[each, best], u), np.where(going, heights[each, best], v)
            path.append((u, v))
        arrivals, departures = np.array(path).transpose(1, 2, 0)
        return cls(arrivals, departures)

    @classmethod
    def of(cls, curve: CapacityCurve) -> Self:
        return cls(*np.array(curve.vertices).T[:, None, :])

    def __getitem__(self, rows: slice | NDArray[np.bool_]) -> Self:
        return type(self)(self.arrivals[rows], self.departures[rows])

    def curve(self, index: int) -> CapacityCurve:
        vertices = zip(self.arrivals[index].tolist(), self.departures[index].tolist(), strict=True)
        return CapacityCurve(dict.fromkeys(vertices))

    def ceilings(self, columns: Integers) -> Integers:
        """The most whole departures at each of `columns`; -1 past a curve's end."""
        u, v = self.arrivals, self.departures
        segment = (u[:, 1:, None] < columns).sum(axis=1, dtype=np.int16).clip(max=max(u.shape[1] - 2, 0))
        here = segment + np.arange(len(u))[:, None] * u.shape[1]
        there = here + (u.shape[1] > 1)
        u0, v0 = u.take(here), v.take(here)
        heights = v0 + (v.take(there) - v0) * (columns - u0) // np.maximum(u.take(there) - u0, 1)
        return np.where(columns > u[:, -1:], -1, heights)

    @property
    def corners(self) -> NDArray[np.bool_]:
        """Which vertices are a curve's own, and not repeats of its last."""
        return np.diff(self.arrivals, prepend=-1) > 0

    def inequalities(self) -> tuple[Integers, Integers, Integers]:
        """As `CapacityCurve.constraints`, but with a column for every edge, flat and repeated ones too."""
        u, v = self.arrivals, self.departures
        fall, run, one, none = -np.diff(v), np.diff(u), np.ones_like(u[:, :1]), np.zeros_like(u[:, :1])
        common = np.maximum(np.gcd(fall, run), 1)
        fall, run = fall // common, run // common
        bound = np.hstack([u[:, -1:], v[:, :1], fall * u[:, :-1] + run * v[:, :-1]])
        return np.hstack([one, none, fall]), np.hstack([none, one, run]), bound

    def reach(self, mixes: NDArray[np.float64] = MIXES) -> NDArray[np.float64]:
        """The most movements in a window when each share of them are arrivals."""
        # The axes are the edge, the mix and the curve. numpy is quickest with the longest last.
        per_arrival, per_departure, bound = (np.ascontiguousarray(side.T, float) for side in self.inequalities())
        use = per_arrival[:, None] * mixes[:, None] + per_departure[:, None] * (1 - mixes[:, None])
        with np.errstate(divide="ignore", invalid="ignore"):  # an edge that a mix does not use is no limit to it
            return np.ascontiguousarray(np.fmin.reduce(bound[:, None] / use).T)

    def mean_total(self) -> NDArray[np.float64]:
        """One figure for a curve: its reach, averaged over the mixes. The published tables call it `size`."""
        return np.asarray(self.reach().mean(axis=1))
