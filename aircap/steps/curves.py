"""Groups' capacity curves, at every window, method and level, with an expert's corrections beside them.

An airport's groups are estimated together, as the samples of one histogram.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from aircap.curves.curve import CapacityCurve
from aircap.curves.estimation import Fits, percentile_curves, threshold_curves
from aircap.curves.group import CORRECTED, Group
from aircap.curves.histogram import Histogram
from aircap.curves.hulls import Hulls
from aircap.home.corrections import corrected_curves
from aircap.home.settings import Curves as CurveSettings
from aircap.names.airports import find_airport
from aircap.steps.observations import OBSERVATIONS
from aircap.steps.step import Batch, Check, Step
from aircap.store.working import Store
from aircap.tables.curves import Corrections, CurveConstraints, Curves, CurveVertices
from aircap.tables.table import Records, Table


class Drawn(NamedTuple):
    """Curves of one window and method. Each sequence has an item for each hull."""

    minutes: int
    method: str
    groups: Sequence[Group]
    percentiles: Sequence[float | None]
    fits: Fits
    histogram: Histogram
    exists: np.ndarray | None = None


def _inputs(store: Store) -> dict[str, object]:
    observed, settings = OBSERVATIONS.outputs(store), repr(store.settings.curves)
    corrected = {group.id: changes for group, changes in store.corrections.items()}
    return {key: (observed.get(key), corrected.get(key), settings) for key in observed.keys() | corrected}


def _airport_of(group_id: str) -> str:
    return group_id.partition(".")[0]


def _build(store: Store, group_ids: Sequence[str]) -> Batch:
    settings, airport = store.settings.curves, _airport_of(group_ids[0])
    known = store.rows("curves/groups", airport=airport)
    groups = {group.id: group for group in (*(Group(*row[:3]) for row in known), *store.corrections)}
    pairs = store.frame("curves/histograms", airport=airport).filter(pl.col("group_id").is_in(list(group_ids)))
    drawn, planning = [], dict[Group, dict[int, CapacityCurve]]()
    for (minutes,), window in pairs.partition_by("window_minutes", as_dict=True).items():
        ids, histogram = _histogram(window, settings.min_observations)
        for found in _estimates(minutes, [groups[key] for key in ids], histogram, settings) if ids else ():
            drawn.append(found)
            for index, (group, percentile) in enumerate(zip(found.groups, found.percentiles, strict=True)):
                if (found.method, percentile) == settings.planning and group in store.corrections:
                    planning.setdefault(group, {})[minutes] = found.fits.hulls.curve(index)

    corrections = []
    for group in (groups[key] for key in group_ids if groups[key] in store.corrections):
        estimates = planning.get(group, {})
        for minutes, stated, curve in corrected_curves(estimates, store.corrections[group]):
            corrections.append(
                group._asdict()
                | {"author": stated.author, "reason": stated.reason, "action": stated.action, "group_id": group.id}
                | {"window_minutes": minutes, "derived": minutes != stated.window_minutes}
                | {"curve_id": curve and group.curve_id(minutes, CORRECTED, None)}
                | {"estimate_id": group.curve_id(minutes, *settings.planning) if minutes in estimates else None}
            )
            if curve:
                drawn.append(_correction(group, minutes, curve, pairs))

    shared = {"icao": find_airport(airport, store.settings.airports).icao, "caveat": known[0][3] if known else None}
    parts = [_records(each, shared, settings) for each in drawn]
    records = {table: pl.concat(part[table] for part in parts) for table in (parts[0] if parts else ())}
    facts: dict[str, Any] = {key: {"group": str(groups[key]), "curves": 0, "observations": 0} for key in group_ids}
    if parts:
        for key, count, most in records[Curves].group_by("group_id").agg(pl.len(), pl.max("observations")).rows():
            facts[key] |= {"curves": count, "observations": most}
    return Batch({**records, Corrections: corrections}, facts)


def _histogram(pairs: pl.DataFrame, least_observations: int) -> tuple[list[str], Histogram]:
    """A sample for each group that has enough observations."""
    pairs = pairs.filter(pl.col("frequency").sum().over("group_id") >= least_observations)
    ids = pairs["group_id"].unique().sort().to_list()
    if not ids:
        return ids, Histogram(np.zeros(1, int), np.zeros(1, int), np.zeros((1, 1), int))
    sample = pairs["group_id"].cast(pl.Enum(ids)).to_physical().cast(pl.Int64)
    arrivals, departures, frequency = (pairs[name].to_numpy() for name in ("arrivals", "departures", "frequency"))
    return ids, Histogram.split(arrivals, departures, [sample.to_numpy()], frequency)[0]


def _estimates(minutes: int, groups: list[Group], histogram: Histogram, settings: CurveSettings) -> Iterator[Drawn]:
    for method, percentiles in settings.levels.items():
        each = [percentile for percentile in percentiles for _ in groups]
        fits = percentile_curves(histogram, method, percentiles)
        yield Drawn(minutes, method, groups * len(percentiles), each, fits, histogram)
    if "frequency" in settings.methods and (thresholds := sorted(set(settings.thresholds))):
        fits, exists = threshold_curves(histogram, "frequency", thresholds)
        yield Drawn(minutes, "frequency", groups * len(thresholds), [None] * len(exists), fits, histogram, exists)


def _correction(group: Group, minutes: int, curve: CapacityCurve, pairs: pl.DataFrame) -> Drawn:
    _, histogram = _histogram(pairs.filter(group_id=group.id, window_minutes=minutes), 1)
    return Drawn(minutes, CORRECTED, [group], [None], Fits(Hulls.of(curve), None), histogram)


def _records(drawn: Drawn, shared: Mapping[str, Any], settings: CurveSettings) -> dict[type[Table], pl.DataFrame]:
    (hulls, thresholds), count = drawn.fits, len(drawn.groups)
    exists = np.ones(count, bool) if drawn.exists is None else drawn.exists
    levels = [None] * count if thresholds is None else thresholds.tolist()
    keys = pl.DataFrame(
        {
            "curve_id": [
                group.curve_id(drawn.minutes, drawn.method, percentile, threshold)
                for group, percentile, threshold in zip(drawn.groups, drawn.percentiles, levels, strict=True)
            ],
            "group_id": [group.id for group in drawn.groups],
        }
    )
    observations, enveloped = np.resize(drawn.histogram.observations, count), drawn.histogram.enveloped_by(hulls)
    same = {**shared, "window_minutes": drawn.minutes, "method": drawn.method}
    curves = {
        **keys.to_dict(),
        **{name: [getattr(group, name) for group in drawn.groups] for name in Group._fields},
        "percentile": drawn.percentiles,
        "threshold": levels,
        "observations": observations,
        "enveloped": enveloped,
        "coverage": pl.Series(100 * enveloped / np.where(observations, observations, np.nan), nan_to_null=True),
        "max_arrivals": hulls.arrivals[:, -1],
        "max_departures": hulls.departures[:, 0],
        "max_total": (hulls.arrivals + hulls.departures).max(axis=1),
        "is_planning": [(drawn.method, percentile) == settings.planning for percentile in drawn.percentiles],
    }
    curve, position = np.nonzero(hulls.corners & exists[:, None])
    vertices = {"arrivals": hulls.arrivals[curve, position], "departures": hulls.departures[curve, position]}
    per_arrival, per_departure, bound = hulls.inequalities()
    binding = exists[:, None] & ((per_arrival > 0) | (np.arange(bound.shape[1]) == 1))  # no flat or repeated edge
    limits = {"per_arrival": per_arrival[binding], "per_departure": per_departure[binding], "bound": bound[binding]}
    found: dict[type[Table], Records] = {
        Curves: pl.DataFrame(curves).with_columns(**{n: pl.lit(v) for n, v in same.items()}).filter(exists),
        CurveVertices: keys[curve].with_columns(pl.DataFrame({"position": position + 1, **vertices})),
        CurveConstraints: keys[binding.nonzero()[0]].with_columns(pl.DataFrame(limits)),
    }
    return {table: table.frame(rows) for table, rows in found.items()}


CURVES = Step(
    name="curves",
    column="group_id",
    tables=(Curves, CurveVertices, CurveConstraints, Corrections),
    inputs=_inputs,
    build=_build,
    batch_of=_airport_of,
    checks=(
        Check("curves_are_concave", "Each curve starts on the axis, never rises, and bends down at every vertex."),
        Check("curves_cover_their_percentile", "Each curve envelopes what it says, and at least what was asked."),
        Check("lower_percentiles_lie_inside", "Of one method, a lower percentile's curve lies inside a higher one's."),
    ),
)
