"""Two lists that cover the same airport and hours are two versions of its traffic, or two parts of it.

They are versions if their flights have the same names, or coincide in time beyond chance. They are parts if they do
not, and name different flights or runways. Otherwise the files cannot tell: they name neither, or their names differ
while their times or hourly counts coincide. Only on one runway do such times overrule the names, as two
aircraft cannot share it.
"""

from datetime import timedelta

import numpy as np
import polars as pl

from aircap.arrays import Integers
from aircap.traffic.counting.pairing import Coincidence, Pairs, coincidence, is_covered, nearest_pairs

VERSIONS, PARTS, CANNOT_TELL = "versions", "parts", "cannot tell"

# How far a correction may have moved a flight: one that is known by its name; one with none; one under a new name.
NAMED_WITHIN_SECONDS = 3 * 3600
UNNAMED_WITHIN_SECONDS = (0, 10, 30, 60, 120, 300)
RENAMED_WITHIN_SECONDS = (0, 10, 30, 60)
ONE_RUNWAY_SECONDS = 10  # no two aircraft use a runway as close together as this

LEAST_PAIRED_SHARE = 0.5  # of the shorter list, in the hours that both cover, for the two to be versions
LEAST_PAIRED_BY_NAME = 3
MOST, NEARLY_ALL = 0.8, 0.95  # shares of a list's rows
FEW_BY_CHANCE = 5  # with fewer coincidences expected, two unnamed flights at one time are taken for one
# Two parts' hourly counts differ at least as Poisson counts do, so that (a − b)² / (a + b) averages 1 or more. Over 24
# hours, it averages under a third about one time in a thousand.
ALIKE_DISPERSION, LEAST_HOURS_TO_BE_ALIKE = 1 / 3, 24

_APART_SECONDS = 10**8  # added to the times of each airport, direction or name, so that none meets another's


class ListComparison:
    """Of one list's movements with those of the lists that are preferred to it. Each array has the preferred first."""

    def __init__(self, preferred: pl.DataFrame, other: pl.DataFrame, outage: timedelta) -> None:
        self._rows, self._outage = pl.concat([preferred, other]), outage.total_seconds()
        self._is_other = np.arange(self._rows.height) >= preferred.height
        self._partner = np.full(self._rows.height, -1)
        to_the_minute = any((side["time"].dt.second() == 0).mean() >= NEARLY_ALL for side in (preferred, other))  # type: ignore[operator]
        self._resolution = 3600 if self._rows["to_the_hour"].any() else 60 if to_the_minute else 1
        self._is_shared = self._covered_by_other_side(margin=0)
        self._shorter = self._fewer(self._is_shared)
        self._names_belie_times = False

        for name in ("flight", "registration"):
            self._pair_by_name(name)
        if not other["adds_up"].any() and not preferred["adds_up"].all():
            self._pair_by_time()

    @property
    def verdict(self) -> str:
        paired = self._fewer(self._partner >= 0)
        if paired and paired >= LEAST_PAIRED_SHARE * self._shorter:
            return VERSIONS
        names_other_flights = self._are_named(self._is_shared) and not (
            self._names_belie_times or self._have_alike_hours()
        )
        return PARTS if names_other_flights or self.are_parts_whatever_their_names else CANNOT_TELL

    @property
    def are_parts_whatever_their_names(self) -> bool:
        """Since the user says so, or they use different runways."""
        sides = self._sides(self._is_shared)
        ours, theirs = (set(self._rows["runway"].filter(side).drop_nulls()) for side in sides)
        on_other_runways = self._both_give("runway", self._is_shared) and ours.isdisjoint(theirs)
        return on_other_runways or any(self._rows["adds_up"].filter(side).all() for side in sides)

    @property
    def movements(self) -> pl.DataFrame:
        """Both sides' rows. `is_shared` is true in the hours that the other side covers. `is_paired` is true of a
        flight that it has too, and `is_unchanged` if it gives the same time and no other name."""
        partner = pl.Series(self._partner).replace(-1, None)
        time, flight = (pl.col(name) == self._rows[name].gather(partner) for name in ("time", "flight"))
        return self._rows.with_columns(
            is_preferred=~self._is_other,
            is_shared=self._is_shared,
            is_paired=self._partner >= 0,
            is_unchanged=time & flight.fill_null(True),
        )

    def _have_alike_hours(self) -> bool:
        """As a list and its copy have, even when each flight has been renamed and moved by some minutes."""
        hour = np.unique(self._times() // 3600, return_inverse=True)[1]
        ours, theirs = (np.bincount(hour, side) for side in self._sides(self._is_shared))
        is_busy = ours + theirs > 0
        dispersion = (ours - theirs)[is_busy] ** 2 / (ours + theirs)[is_busy]
        return len(dispersion) >= LEAST_HOURS_TO_BE_ALIKE and bool(dispersion.mean() < ALIKE_DISPERSION)

    def _pair_by_name(self, name: str) -> None:
        """A bare number may be no more than the row's."""
        has_name = self._rows[name].str.contains("[A-Z]").fill_null(False).to_numpy()
        pairs = self._nearest(has_name & (self._partner < 0), self._times(name), NAMED_WITHIN_SECONDS)
        in_shared_hours = (self._is_shared[pairs.first] | self._is_shared[pairs.second]).sum()
        if in_shared_hours >= max(LEAST_PAIRED_BY_NAME, LEAST_PAIRED_SHARE * self._shorter):
            self._accept(pairs)

    def _pair_by_time(self) -> None:
        """From the nearest outwards, wherever the flights that are left coincide beyond chance."""
        candidates = self._covered_by_other_side(margin=max(UNNAMED_WITHIN_SECONDS)) & (self._partner < 0)
        have_runways, are_named = self._both_give("runway", candidates), self._are_named(candidates)
        times = self._times("runway") if have_runways else self._times()
        are_corrected = False
        for within in RENAMED_WITHIN_SECONDS if are_named else UNNAMED_WITHIN_SECONDS:
            left = candidates & (self._partner < 0)
            ours, theirs = self._sides(left)
            agreement = coincidence(times[ours], times[theirs], within, self._resolution, self._outage)
            if not agreement.is_beyond_chance:
                if within == 0:
                    self._pair_unnamed_at_one_time(left, times, agreement)
            elif are_named and not (have_runways and within <= ONE_RUNWAY_SECONDS):
                self._names_belie_times = True
            else:
                self._accept(self._nearest(left, times, within))
                are_corrected = within > 0
        # Where most were corrected a little, the rest of the shorter list were corrected by more.
        if are_corrected and self._fewer(candidates & (self._partner >= 0)) >= MOST * self._fewer(candidates):
            self._accept(self._nearest(candidates & (self._partner < 0), self._times(), int(self._outage)))

    def _pair_unnamed_at_one_time(self, these: np.ndarray, times: Integers, agreement: Coincidence) -> None:
        """Unless the lists are so busy that chance explains most such pairs."""
        same = self._nearest(these, times, within=0)
        is_a_copy = len(same.first) >= NEARLY_ALL * max(side.sum() for side in self._sides(these))
        if is_a_copy or agreement.by_chance < max(FEW_BY_CHANCE, agreement.near / 2):
            is_unnamed = (self._rows["flight"].is_null() & self._rows["registration"].is_null()).to_numpy()
            either_unnamed = is_unnamed[same.first] | is_unnamed[same.second]
            self._accept(Pairs(same.first[either_unnamed], same.second[either_unnamed]))

    def _times(self, *alike: str) -> Integers:
        """Far apart for rows that differ in airport, direction or those columns."""
        seconds = pl.col("time").dt.epoch("s") // self._resolution * self._resolution
        kind = pl.struct("airport", "direction", *alike).hash().rank("dense").cast(pl.Int64)
        return self._rows.select(seconds - seconds.min() + kind * _APART_SECONDS).to_series().to_numpy()

    def _covered_by_other_side(self, margin: int) -> np.ndarray:
        times, ours, theirs = self._times(), ~self._is_other, self._is_other
        sides = ((ours, theirs), (theirs, ours))
        return np.concatenate([is_covered(times[one], times[other], self._outage, margin) for one, other in sides])

    def _nearest(self, these: np.ndarray, times: Integers, within: int) -> Pairs:
        ours, theirs = map(np.flatnonzero, self._sides(these))
        pairs = nearest_pairs(times[ours], times[theirs], within)
        return Pairs(ours[pairs.first], theirs[pairs.second])

    def _accept(self, pairs: Pairs) -> None:
        self._partner[pairs.first], self._partner[pairs.second] = pairs.second, pairs.first

    def _sides(self, these: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return these & ~self._is_other, these & self._is_other

    def _fewer(self, these: np.ndarray) -> int:
        """On the side that has fewer of them."""
        return min(int(side.sum()) for side in self._sides(these))

    def _both_give(self, column: str, these: np.ndarray) -> bool:
        is_given = self._rows[column].is_not_null().to_numpy()
        return all((side & is_given).sum() >= MOST * side.sum() for side in self._sides(these))

    def _are_named(self, these: np.ndarray) -> bool:
        return self._both_give("flight", these) or self._both_give("registration", these)
