"""The least time from one movement to the next, by separation rules and by how their runways lie.

An arrival's time is when it crosses the threshold, and a departure's when it starts to roll. Every matrix has the
leader's wake class in rows, and the follower's in columns.

On one runway, an arrival follows another by the least distance over its own speed, with what a slower follower loses
along the shared path, and the buffer; but never within the leader's occupancy. A departure follows an arrival by that
occupancy. An arrival follows a departure by `release_nm` over its speed, and the gap's buffer.

On crossing runways, each waits until the leader has reached the intersection, by an assumed rate of slowing or of
gathering speed. So a departure's distance to the intersection holds arrivals up only beyond about 8,000 ft. On
dependent parallels, the distance is the part of the diagonal that lies along the track.

Where two paths cross in the air, the wake interval of departures applies too. Flights that fly side by side on close
parallels are a buffer apart, unless the follower has a wake minimum to keep.
"""

from dataclasses import dataclass
from math import sqrt
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from aircap.arrays import Floats
from aircap.capacity.spacing.hourly_curve import HOUR
from aircap.capacity.spacing.streams import ARRIVAL, DEPARTURE

SAME_RUNWAY, INDEPENDENT = "same runway", "independent"
CLOSE, DEPENDENT, CROSSING, CONVERGING = "close parallel", "dependent parallel", "crossing", "converging"
SIDE_BY_SIDE = "side by side"  # close parallels in one direction, while pilots can see each other
CONFLICT = "conflict"  # two runways that were seen to hinder each other, however they lie

FEET_A_MILE = 6076
# Between arrivals on dependent parallels, and on those that are this far apart or more (JO 7110.65, 5-9-6).
DIAGONAL_NM, WIDE_DIAGONAL_NM, WIDE_FT = 1, 1.5, 3600
# Assumed, in feet a second each second. A jet then lifts off at 150 kt after 5,300 ft, and stops from 140 kt in 7,000.
ACCELERATION, DECELERATION = 6, 4
LIFT_OFF_FT = 5300

# When the distance must hold, if the follower is the slower. Textbooks differ, by up to a fifth in capacity.
Convention: TypeAlias = Literal["leader joins", "follower joins", "leader lands"]


class Succession(NamedTuple):
    """One movement behind another that is in its way."""

    leader: str  # arrival or departure
    follower: str
    layout: str = SAME_RUNWAY
    feet: float = 0  # between dependent parallels; or from the leader's threshold to the intersection
    is_in_the_air: bool = False  # whether both are, where their paths cross
    measured_seconds: float | None = None  # in place of the rules


@dataclass(frozen=True)
class Separation:
    speed_kt: Floats  # on approach, for each class
    occupancy_seconds: Floats  # of the runway after landing, for each class
    airborne_seconds: Floats  # where two paths cross in the air
    wake_on_approach: NDArray[np.bool_]  # whether the standard has a wake minimum for the pair
    wake_on_departure: NDArray[np.bool_]
    arrival_nm: Floats  # along the approach
    threshold_nm: Floats  # as the leader lands
    departure_seconds: Floats
    approach_nm: float  # the length of the path that all arrivals share
    release_nm: float  # how far out the next arrival must be when a departure rolls
    convention: Convention
    buffer_seconds: float
    buffer_shrinks: bool  # Harris's: a gap that opens by itself needs less
    gap_buffer_seconds: float  # before an arrival that follows a departure

    def seconds(self, succession: Succession) -> Floats:
        leader, follower, layout, feet = succession.leader, succession.follower, succession.layout, succession.feet
        if layout in (CROSSING, CONVERGING):
            seconds = np.maximum(self._across(leader, follower, feet), self.airborne_seconds * succession.is_in_the_air)
        elif layout == DEPENDENT:
            diagonal_nm = WIDE_DIAGONAL_NM if feet >= WIDE_FT else DIAGONAL_NM
            along_track_nm = sqrt(max(diagonal_nm**2 - (feet / FEET_A_MILE) ** 2, 0))
            seconds = self._on_approach(np.array(along_track_nm))
        elif layout == SIDE_BY_SIDE:
            has_wake = self.wake_on_approach if leader == ARRIVAL else self.wake_on_departure
            seconds = np.where(has_wake, self.seconds(Succession(leader, follower)), self.buffer_seconds)
        elif leader == follower:  # for wake, close parallels are one runway
            seconds = self.arrival_seconds if leader == ARRIVAL else self.departure_seconds
        elif leader == DEPARTURE:
            seconds = self._release_seconds + self.gap_buffer_seconds
        else:  # on a close parallel, the departure need not wait for the arrival to vacate
            seconds = self.occupancy_seconds[:, None] * (layout == SAME_RUNWAY)
        return np.broadcast_to(seconds, self.arrival_nm.shape)

    @property
    def arrival_seconds(self) -> Floats:
        """From one landing to the next on a runway."""
        at_the_threshold = self._with_buffer(self.threshold_nm * self._pace, self.threshold_nm)
        in_the_air = np.maximum(self._on_approach(self.arrival_nm), at_the_threshold)
        return np.asarray(np.maximum(in_the_air, self.occupancy_seconds[:, None]))

    @property
    def _pace(self) -> Floats:
        """Seconds a mile."""
        return HOUR / self.speed_kt

    @property
    def _opening(self) -> Floats:
        """The seconds that a slower follower loses in each mile."""
        return np.maximum(self._pace[None, :] - self._pace[:, None], 0)

    @property
    def _release_seconds(self) -> Floats:
        """From a departure's roll to the next landing, for each class of that arrival."""
        return self.release_nm * self._pace

    def _on_approach(self, miles: Floats) -> Floats:
        opens_over_nm: dict[Convention, Floats | float] = {
            "leader joins": self.approach_nm,
            "follower joins": self.approach_nm - miles,
            "leader lands": 0,
        }
        return self._with_buffer(miles * self._pace + opens_over_nm[self.convention] * self._opening, miles)

    def _with_buffer(self, seconds: Floats, miles: Floats) -> Floats:
        # The credit is bounded, so that a wider separation cannot shorten the interval behind a much faster leader.
        credit = miles * np.minimum(self._opening, self._pace[:, None]) if self.buffer_shrinks else 0
        return np.asarray(seconds + np.maximum(self.buffer_seconds - credit, 0))

    def _across(self, leader: str, follower: str, feet: float) -> Floats:
        """The follower waits until the leader has passed the intersection, or has left its runway before it."""
        if leader == ARRIVAL:
            speed = self.speed_kt * FEET_A_MILE / HOUR
            speed_there = np.sqrt((speed**2 - 2 * DECELERATION * feet).clip(0))
            passing = np.where(speed_there > 0, (speed - speed_there) / DECELERATION, np.inf)
            clear = np.minimum(passing, self.occupancy_seconds)[:, None]
            return np.asarray(clear + self.buffer_seconds * (follower == ARRIVAL))
        clear = np.array(sqrt(2 * feet / ACCELERATION))
        return clear if follower == DEPARTURE else np.maximum(clear, self._release_seconds) + self.gap_buffer_seconds
