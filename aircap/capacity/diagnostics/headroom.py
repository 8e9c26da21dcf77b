"""How near a planning curve comes to what the runways' spacing allows."""

from typing import NamedTuple, Self

import numpy as np

from aircap.capacity.curves.curve import CapacityCurve
from aircap.capacity.curves.hulls import Hulls
from aircap.names.plurals import counted

FAR_BELOW_PERCENT = 80
NEAR_PERCENT = 90
FAR_ABOVE_PERCENT = 120  # over an hour, which luck cannot fill as it can a quarter-hour


class Headroom(NamedTuple):
    total: int  # the planning curve's most movements
    allowed: float  # by the spacing curve, at the same mix
    window_minutes: int

    @classmethod
    def of(cls, planning: CapacityCurve, spacing: CapacityCurve, window_minutes: int) -> Self:
        return cls(planning.max_total, _allowed(planning, spacing), window_minutes)

    @property
    def percent(self) -> float:
        return round(100 * self.total / self.allowed, 1)

    @property
    def evidence(self) -> str:
        """The percentage is of the two figures as they are shown.

        >>> Headroom(88, 97.2, 60).evidence
        'its 88 movements in 60 minutes are 91% of the 97 that the spacing curve allows at the same mix'
        """
        allowed, verb = max(round(self.allowed), 1), "is" if self.total == 1 else "are"
        return (
            f"its {counted(self.total, 'movement')} in {self.window_minutes} minutes {verb} {self.total / allowed:.0%} "
            f"of the {allowed} that the spacing curve allows at the same mix"
        )


def is_outflown(hourly_percent: float | None) -> bool:
    """Whether the counts disprove a spacing curve, as when the list is a sample, or of days when runways stood idle."""
    return hourly_percent is not None and hourly_percent > FAR_ABOVE_PERCENT


def percent_of(planning: CapacityCurve, spacing: CapacityCurve) -> float:
    """The planning curve's busiest point, against the spacing curve at the same mix of arrivals and departures.

    Other mixes are left aside, since even a full airport never flies most of them.

    >>> percent_of(CapacityCurve([(10, 40), (30, 30), (35, 5)]), CapacityCurve([(40, 60), (60, 20)]))
    64.3
    """
    return Headroom.of(planning, spacing, 60).percent


def _allowed(planning: CapacityCurve, spacing: CapacityCurve) -> float:
    busiest = np.array(
        [arrivals for arrivals, departures in planning.vertices if arrivals + departures == planning.max_total]
    )
    return max(float(Hulls.of(spacing).reach(busiest / max(planning.max_total, 1)).min()), 1e-9)
