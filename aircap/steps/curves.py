"""One group's capacity curves, at every window, method and level, with an expert's corrections beside them."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from aircap.airports import find_airport
from aircap.corrections import Correction
from aircap.curves.adjusting import carried_over, scaled
from aircap.curves.curve import SLOT_MINUTES, CapacityCurve
from aircap.curves.estimation import Estimate, measured, percentile_curves, threshold_curve
from aircap.curves.group import CORRECTED, Group
from aircap.curves.histogram import Histogram
from aircap.settings import Curves as CurveSettings
from aircap.steps.observations import OBSERVATIONS
from aircap.steps.step import Built, Check, Step
from aircap.store.working import Store
from aircap.tables.curves import Corrections, CurveConstraints, Curves, CurveVertices

Level = tuple[int, str, float | None]  # window, method and percentile

_UNOBSERVED = Histogram(np.zeros(1, int), np.zeros(1, int), np.zeros((1, 1), int))


def _inputs(store: Store) -> dict[str, object]:
    observed = OBSERVATIONS.outputs(store)
    corrected = {group.id: changes for group, changes in store.corrections.items()}
    return {key: (observed.get(key), corrected.get(key), store.settings.curves) for key in observed.keys() | corrected}


def histograms_of(store: Store, group_id: str) -> dict[int, Histogram]:
    """By window, those with enough observations for a curve."""
    found = {}
    for pairs in store.frame("curves/histograms", group_id=group_id).partition_by("window_minutes"):
        if pairs["frequency"].sum() >= store.settings.curves.min_observations:
            arrivals, departures, frequency = (pairs[n].to_numpy() for n in ("arrivals", "departures", "frequency"))
            found[pairs["window_minutes"][0]] = Histogram(arrivals, departures, frequency[:, None])
    return found


def _build(store: Store, group_id: str) -> Built:
    settings, known = store.settings.curves, store.rows("curves/group", group_id=group_id)
    group = Group(*known[0][:3]) if known else next(group for group in store.corrections if group.id == group_id)
    histograms = histograms_of(store, group_id)
    estimates = [found for minutes, seen in histograms.items() for found in _estimates(minutes, seen, settings)]
    planning = {level[0]: estimate.curve for level, estimate in estimates if level[1:] == settings.planning}
    corrections = []
    for minutes, correction, curve in _corrected(planning, store.corrections.get(group, {})):
        ids = {
            "curve_id": curve and group.curve_id(minutes, CORRECTED, None),
            "estimate_id": group.curve_id(minutes, *settings.planning) if minutes in planning else None,
        }
        stated = {"author": correction.author, "reason": correction.reason, "action": correction.action}
        derived = {"window_minutes": minutes, "derived": minutes != correction.window_minutes}
        corrections.append(group._asdict() | {"group_id": group_id} | ids | stated | derived)
        if curve:
            estimates.append(((minutes, CORRECTED, None), measured(histograms.get(minutes, _UNOBSERVED), curve)))

    shared = group._asdict() | {
        "icao": find_airport(group.airport, store.settings).icao,
        "caveat": known[0][3] if known else None,
    }
    curves: list[dict[str, Any]] = []
    vertices: list[dict[str, Any]] = []
    constraints: list[dict[str, Any]] = []
    for (minutes, method, percentile), estimate in estimates:
        curve = estimate.curve
        key = {"curve_id": group.curve_id(minutes, method, percentile, estimate.threshold), "group_id": group_id}
        curves.append(
            {
                **shared,
                **key,
                **vars(estimate),
                **{name: getattr(curve, name) for name in ("max_arrivals", "max_departures", "max_total")},
                "window_minutes": minutes,
                "method": method,
                "percentile": percentile,
                "coverage": estimate.coverage if estimate.observations else None,
                "is_planning": (method, percentile) == settings.planning,
            }
        )
        vertices += [
            {**key, "position": index + 1, "arrivals": arrivals, "departures": departures}
            for index, (arrivals, departures) in enumerate(curve.vertices)
        ]
        constraints += [key | constraint._asdict() for constraint in curve.constraints]
    most = max((estimate.observations for _, estimate in estimates), default=0)
    return Built(
        {Curves: curves, CurveVertices: vertices, CurveConstraints: constraints, Corrections: corrections},
        {"group": str(group), "curves": len(curves), "observations": most},
    )


def _estimates(minutes: int, histogram: Histogram, settings: CurveSettings) -> Iterator[tuple[Level, Estimate]]:
    for method, percentiles in settings.levels.items():
        for percentile, estimate in zip(percentiles, percentile_curves(histogram, method, percentiles), strict=True):
            yield (minutes, method, percentile), estimate
    for threshold in sorted(set(settings.thresholds)) if "frequency" in settings.methods else ():
        if found := threshold_curve(histogram, "frequency", threshold):
            yield (minutes, "frequency", None), found


def _corrected(
    planning: Mapping[int, CapacityCurve], corrections: Mapping[int, Correction]
) -> Iterator[tuple[int, Correction, CapacityCurve | None]]:
    """Each stated correction, and those that a 15-minute one implies for the longer windows that have none."""
    curves = {minutes: stated.applied_to(planning.get(minutes)) for minutes, stated in corrections.items()}
    yield from ((minutes, corrections[minutes], curve) for minutes, curve in sorted(curves.items()))
    if (short := curves.get(SLOT_MINUTES)) and SLOT_MINUTES in planning:
        stated = corrections[SLOT_MINUTES]
        for minutes in sorted(planning.keys() - corrections.keys()):
            longer = planning[minutes]
            implied = (
                scaled(longer, stated.scale) if stated.scale else carried_over(short, planning[SLOT_MINUTES], longer)
            )
            if implied:
                yield minutes, stated, implied


CURVES = Step(
    name="curves",
    column="group_id",
    tables=(Curves, CurveVertices, CurveConstraints, Corrections),
    inputs=_inputs,
    build=_build,
    checks=(
        Check("curves_are_concave", "Each curve starts on the axis, never rises, and bends down at every vertex."),
        Check("curves_cover_their_percentile", "Each curve envelopes what it says, and at least what was asked."),
        Check("lower_percentiles_lie_inside", "Of one method, a lower percentile's curve lies inside a higher one's."),
    ),
)
