"""Whether a group's busiest slots were held down by capacity, or only by demand.

A ceiling shows in the tail: the distance from the 90th to the 99th percentile of a slot's movements, in square roots
of the former. Flights that come at random give 1.05 or more. The limits are rules of thumb, from simulated airports.
"""

from typing import NamedTuple

import numpy as np
import polars as pl

from aircap.capacity.curves.curve import CapacityCurve
from aircap.capacity.curves.histogram import Histogram
from aircap.capacity.diagnostics.headroom import FAR_BELOW_PERCENT

LEAST_BUSY_HOUR = 20  # movements; any single runway can do more
LEAST_KNOWN_SHARE = 0.5
# From the 90th to the 99th percentile of movements, in square roots of the former. Flights that come as they
# please give 1.05 or more; a ceiling cuts the tail short. But a long tail proves nothing:
# Amsterdam, Frankfurt and Zurich have one, and have flown more in an hour than they declare.
CUT_TAIL, FREE_TAIL = 0.7, 0.9
LEAST_BALANCE = 0.5  # of one direction's most against the other's. Over a day they are equal, so less is a lull


class Saturation(NamedTuple):
    limited_by_demand: bool | None  # None where the data cannot tell
    evidence: str
    has_ceiling: bool | None = None  # where the evidence is the tail of the counts, and that is clear


def demand(direction: str) -> pl.Expr:
    return pl.coalesce(f"{direction}_demand", f"scheduled_{direction}s")


DEMAND_KNOWN = demand("arrival").is_not_null() | demand("departure").is_not_null()
SATURATED = (demand("arrival") > pl.col("arrivals")) | (demand("departure") > pl.col("departures"))


def saturation(slots: pl.DataFrame, curve: CapacityCurve | None, coverage: float) -> Saturation:
    """`slots` are all of one length, and `curve` is the curve of that window, if there is one."""
    busy, peak = np.percentile((slots["arrivals"] + slots["departures"]).to_numpy(), [90, 99])
    hourly = peak * 60 / slots["slot_minutes"][0]
    if hourly < LEAST_BUSY_HOUR:
        return Saturation(True, f"even its busiest slots run at only {hourly:.0f} movements an hour")
    known = slots.filter(DEMAND_KNOWN)
    known = known if known.height >= LEAST_KNOWN_SHARE * slots.height else known.clear()
    if known.height and (exceeded := 100 * known.select(SATURATED.fill_null(False).mean()).item()) < 2:
        return Saturation(True, f"demand exceeded throughput in only {exceeded:.1f}% of slots")
    beyond = None
    if curve and known.height:
        wanted = known.select(
            pl.coalesce(demand(direction), f"{direction}s").alias(direction) for direction in ("arrival", "departure")
        )
        pairs = Histogram.of(*(column.to_numpy() for column in wanted))
        beyond = 100 - 100 * pairs.enveloped(curve)[0] / known.height
        if beyond >= 2 * max(100 - coverage, 5):
            return Saturation(False, f"demand lay beyond the curve in {beyond:.0f}% of slots")
    tail = (peak - busy) / np.sqrt(max(busy, 1))
    counts = f"the busiest tenth of slots has {busy:.0f} movements or more and the busiest hundredth {peak:.0f}"
    if tail <= CUT_TAIL:
        return Saturation(False, f"its counts pile up against a ceiling: {counts}", has_ceiling=True)
    if beyond is not None:
        return Saturation(True, f"demand lay beyond the curve in only {beyond:.0f}% of slots")
    if tail >= FREE_TAIL:
        evidence = f"its counts show no ceiling, as is so both at a quiet airport and at some full hubs: {counts}"
        return Saturation(None, evidence, has_ceiling=False)
    return Saturation(None, "the source gives no demand, and the counts show no clear ceiling")


def in_each_direction(overall: Saturation, hourly: CapacityCurve, spacing: CapacityCurve | None = None) -> Saturation:
    """A curve can meet a ceiling in one direction while the other is in a lull, as at night.

    >>> in_each_direction(Saturation(False, "it is full"), CapacityCurve([(40, 13)]))[:2]
    (True, 'its departures reach only 13 an hour, which any runway can pass')
    """
    (fewest, direction), (most, other) = sorted(
        [(hourly.max_arrivals, "arrivals"), (hourly.max_departures, "departures")]
    )
    runways_allow = getattr(spacing, f"max_{direction}", None)
    if overall.limited_by_demand or (runways_allow is not None and 100 * fewest >= FAR_BELOW_PERCENT * runways_allow):
        return overall
    if fewest < LEAST_BUSY_HOUR:
        return Saturation(True, f"its {direction} reach only {fewest} an hour, which any runway can pass")
    if fewest < LEAST_BALANCE * most:
        return Saturation(None, f"its {direction} reach only {fewest} an hour against {most} {other}, as in a lull")
    return overall
