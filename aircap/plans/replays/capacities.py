"""The capacity that a past month is planned on: the one that the months before it would have had quoted."""

from collections.abc import Mapping

import polars as pl

from aircap.capacity.curves.estimation import Estimate, percentile_curve
from aircap.capacity.diagnostics.judging import Planning, flown_by_group
from aircap.capacity.quoting.capacity import AirportCapacities
from aircap.capacity.quoting.evidence import MeasuredRunways, evidence_from
from aircap.capacity.quoting.rules import capacities_to_quote
from aircap.names.caveats import Caveats
from aircap.names.groups import Conditions
from aircap.names.slots import SLOT_MINUTES, WINDOWS_MINUTES


def earlier_capacities(
    slots: pl.DataFrame, spacing: Mapping[Conditions, MeasuredRunways], planning: Planning, on_the_data: Caveats
) -> AirportCapacities:
    """Those that have a 15-minute curve."""
    estimates: dict[Conditions, dict[int, Estimate]] = {}
    for group, flown in flown_by_group(slots, WINDOWS_MINUTES).items():
        for minutes in WINDOWS_MINUTES:
            if (histogram := flown.histogram(minutes)) and histogram.observations[0] >= planning.least_observations:
                curve = percentile_curve(histogram, planning.method, planning.percentile)
                estimate = Estimate(curve, None, int(histogram.observations[0]), int(histogram.enveloped(curve)[0]))
                estimates.setdefault(group, {})[minutes] = estimate
    evidence = evidence_from(slots, estimates, spacing, planning, on_the_data)
    return capacities_to_quote(evidence, planning.percentile, on_the_data).only(
        lambda each: SLOT_MINUTES in each.curves
    )
