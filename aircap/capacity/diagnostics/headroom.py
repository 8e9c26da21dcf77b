"""How near a planning curve comes to what the runways' spacing allows."""

from typing import NamedTuple

import numpy as np

from aircap.capacity.curves.curve import CapacityCurve
from aircap.capacity.curves.hulls import Hulls

FAR_BELOW_PERCENT = 80
NEAR_PERCENT = 90
FAR_ABOVE_PERCENT = 120  # over an hour, which luck cannot fill as it can a quarter-hour


class Headroom(NamedTuple):
    percent: float
    spacing_an_hour: int  # the spacing curve's most movements

    @property
    def evidence(self) -> str:
        return (
            f"it reaches {self.percent:.0f}% of the spacing curve, by which the runways can take up to "
            f"{self.spacing_an_hour} movements an hour"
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
    busiest = np.array(
        [arrivals for arrivals, departures in planning.vertices if arrivals + departures == planning.max_total]
    )
    reach = Hulls.of(spacing).reach(busiest / max(planning.max_total, 1))
    return round(float(100 * planning.max_total / reach.min()), 1)
