"""The evidence on each of an airport's groups, from its slots and its curves."""

from collections.abc import Mapping
from typing import NamedTuple

import polars as pl

from aircap.capacity.curves.estimation import Estimate
from aircap.capacity.diagnostics.judging import Planning, flown_by_group, judgements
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
    judged_minutes: int = 60,
) -> dict[Conditions, Evidence]:
    """`slots` have passed the filters, and the planning curves are by window.

    The verdict is on the hourly one, unless the settings ask for none so long.
    """
    flown, evidence = flown_by_group(slots, {60, judged_minutes}), {}
    for group in sorted({*flown, *planning_curves, *spacing}):
        estimates, measured = planning_curves.get(group, {}), spacing.get(group)
        by_spacing = {minutes: measured.curve.in_window(minutes) for minutes in WINDOWS_MINUTES} if measured else {}
        verdict = None
        if judged_minutes in estimates:
            [judgement] = judgements(flown[group], estimates, by_spacing, [judged_minutes], planning, on_the_data)
            verdict = judgement.verdict
        evidence[group] = Evidence(
            planning={minutes: estimate.curve for minutes, estimate in estimates.items()},
            spacing=by_spacing,
            runways=measured.runways if measured else None,
            hours=flown[group].histogram(60) if group in flown else None,
            verdict=verdict,
        )
    return evidence
