"""The evidence on each of an airport's groups, from its slots and its curves."""

from collections.abc import Mapping
from typing import NamedTuple

import polars as pl

from aircap.capacity.curves.estimation import Estimate
from aircap.capacity.diagnostics.judging import Planning, flown_by_group, judged
from aircap.capacity.quoting.rules import Evidence
from aircap.capacity.spacing.hourly_curve import HourlyCurve
from aircap.names.caveats import Caveats
from aircap.names.groups import Conditions
from aircap.names.slots import WINDOWS_MINUTES


class MeasuredRunways(NamedTuple):
    runways: str
    curve: HourlyCurve


def evidence_from(
    slots: pl.DataFrame,
    planning_curves: Mapping[Conditions, Mapping[int, Estimate]],
    spacing: Mapping[Conditions, MeasuredRunways],
    planning: Planning,
    on_the_data: Caveats,
) -> dict[Conditions, Evidence]:
    """`slots` have passed the filters, and the planning curves are by window."""
    flown, evidence = flown_by_group(slots, [60]), {}
    for group in sorted({*flown, *planning_curves, *spacing}):
        estimates, measured = planning_curves.get(group, {}), spacing.get(group)
        by_spacing = {minutes: measured.curve.in_window(minutes) for minutes in WINDOWS_MINUTES} if measured else {}
        judgement = judged(flown[group], estimates, by_spacing, 60, planning, on_the_data) if 60 in estimates else None
        evidence[group] = Evidence(
            planning={minutes: estimate.curve for minutes, estimate in estimates.items()},
            spacing=by_spacing,
            runways=measured.runways if measured else None,
            hours=flown[group].histogram(60) if group in flown else None,
            verdict=judgement.verdict if judgement else None,
        )
    return evidence
