"""One group's capacity curves, at every window, method and level."""

from collections.abc import Iterator
from typing import Any

from aircap.airports import find_airport
from aircap.curves.estimation import Estimate, Estimator
from aircap.curves.group import Group
from aircap.curves.histogram import Histogram
from aircap.settings import Curves as CurveSettings
from aircap.steps.observations import OBSERVATIONS
from aircap.steps.step import Built, Check, Step
from aircap.store.working import Store
from aircap.tables.curves import CurveConstraints, Curves, CurveVertices


def _inputs(store: Store) -> dict[str, object]:
    return {group_id: (digest, store.settings.curves) for group_id, digest in OBSERVATIONS.outputs(store).items()}


def _build(store: Store, group_id: str) -> Built:
    settings = store.settings.curves
    *conditions, caveat = store.rows("curves/group", group_id=group_id)[0]
    group = Group(*conditions)
    shared = {**group._asdict(), "icao": find_airport(group.airport, store.settings).icao, "caveat": caveat}
    curves: list[dict[str, Any]] = []
    vertices: list[dict[str, Any]] = []
    constraints: list[dict[str, Any]] = []
    for pairs in store.frame("curves/histograms", group_id=group_id).partition_by("window_minutes"):
        minutes = pairs["window_minutes"][0]
        histogram = Histogram(*(pairs[name].to_numpy() for name in ("arrivals", "departures", "frequency")))
        if histogram.observations < settings.min_observations:
            continue
        for method, percentile, estimate in _estimates(histogram, settings):
            curve = estimate.curve
            key = {
                "curve_id": group.curve_id(minutes, method, percentile, estimate.threshold),
                "group_id": group_id,
            }
            curves.append(
                shared
                | key
                | {"window_minutes": minutes, "method": method, "percentile": percentile}
                | {name: getattr(estimate, name) for name in ("threshold", "observations", "enveloped", "coverage")}
                | {name: getattr(curve, name) for name in ("max_arrivals", "max_departures", "max_total")}
                | {"is_planning": (method, percentile) == (settings.planning_method, settings.planning_percentile)}
            )
            vertices += [
                key | {"position": index + 1, "arrivals": arrivals, "departures": departures}
                for index, (arrivals, departures) in enumerate(curve.vertices)
            ]
            constraints += [key | constraint._asdict() for constraint in curve.constraints]
    facts = {
        "group": str(group),
        "curves": len(curves),
        "observations": max(c["observations"] for c in curves),
    }
    return Built({Curves: curves, CurveVertices: vertices, CurveConstraints: constraints}, facts)


def _estimates(histogram: Histogram, settings: CurveSettings) -> Iterator[tuple[str, float | None, Estimate]]:
    methods = {"frequency", *(method for method, _ in settings.levels)}
    estimators = {method: Estimator(histogram, method) for method in methods}
    for method, percentile in settings.levels:
        yield method, percentile, estimators[method].percentile_curve(percentile)
    for threshold in sorted(set(settings.thresholds)) if "frequency" in settings.methods else ():
        if estimate := estimators["frequency"].threshold_curve(threshold):
            yield "frequency", None, estimate


CURVES = Step(
    name="curves",
    column="group_id",
    tables=(Curves, CurveVertices, CurveConstraints),
    inputs=_inputs,
    build=_build,
    checks=(
        Check(
            "curves_are_concave",
            "Each curve starts on the axis, never rises, and bends down at every vertex.",
        ),
        Check("curves_cover_their_percentile", "Each curve envelopes what it says, and at least what was asked."),
        Check(
            "lower_percentiles_lie_inside",
            "Of one method, a lower percentile's curve lies inside a higher one's.",
        ),
    ),
)
