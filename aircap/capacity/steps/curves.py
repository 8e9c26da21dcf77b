"""Groups' capacity curves, at every window, method and level, with corrected and modelled curves beside them.

An airport's groups are estimated together, as the samples of one histogram.
"""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from aircap.capacity.corrections import Corrected, Correction, corrected_curves, covering, load_corrections
from aircap.capacity.curves.curve import CapacityCurve
from aircap.capacity.curves.estimation import Fits, percentile_curves, threshold_curves
from aircap.capacity.curves.histogram import Histogram
from aircap.capacity.curves.hulls import Hulls
from aircap.capacity.spacing.hourly_curve import HourlyCurve
from aircap.capacity.steps.curve_rows import Family, constraint_rows, curve_rows, vertex_rows
from aircap.capacity.stored_curves import airport_caveats
from aircap.capacity.tables.curves import (
    Airports,
    Corrections,
    CurveConstraints,
    Curves,
    CurveVertices,
    Groups,
    Observations,
)
from aircap.capacity.tables.spacing import Airfields, SpacingCurves
from aircap.home.settings import PLANNING_KEYS, CurveSettings, Settings
from aircap.names.airports import listed_airports
from aircap.names.caveats import Caveats, caveats_from_text, caveats_to_text
from aircap.names.groups import Group, airport_of
from aircap.names.methods import AIRFIELD, CORRECTED
from aircap.names.slots import WINDOWS_MINUTES
from aircap.sql import statement
from aircap.store.database import Database
from aircap.store.scope import Scope
from aircap.store.stage import Check
from aircap.store.step import Step, Tables
from aircap.store.store import Store


class Modelled(NamedTuple):
    """A curve made from intervals, and not from counts."""

    method: str
    vertices_an_hour: str  # JSON
    notes: Caveats


class GivenToGroup(NamedTuple):
    """What a group's curves are made from, besides its observations."""

    group: Group
    settings: CurveSettings
    corrections: Mapping[int, Correction]  # by window
    modelled: Sequence[Modelled]


def groups_with_curves(store: Store, settings: Settings) -> dict[str, GivenToGroup]:
    observed = map(Group._make, store.rows("SELECT airport, configuration, weather FROM working.groups"))
    corrections, modelled = load_corrections(store.home, settings), defaultdict(list)
    for row in store.rows(statement("capacity/curves/modelled")):
        group = Group(row.airport, row.configuration, row.weather)
        modelled[group].append(Modelled(row.method, row.vertices_an_hour, caveats_from_text(row.notes)))
    return {
        group.id: GivenToGroup(group, settings.curves, covering(corrections, group), modelled.get(group, ()))
        for group in (*observed, *corrections, *modelled)
    }


def build_curves(database: Database, given: Mapping[str, GivenToGroup]) -> Tables:
    """The groups are all of one airport."""
    groups = {group_id: each.group for group_id, each in given.items()}
    [(airport, settings)] = {(each.group.airport, each.settings) for each in given.values()}
    is_observed = bool(database.rows("FROM working.groups WHERE airport = $airport", airport=airport))
    on_the_counts = airport_caveats(database.rows, airport) if is_observed else ()
    pairs = database.frame(
        "SELECT group_id, window_minutes, arrivals, departures, frequency FROM observations WHERE airport = $airport",
        airport=airport,
    ).filter(pl.col("group_id").is_in(list(groups)))

    families = list(_estimates(pairs, groups, settings))
    correction_rows = []
    for group, _, corrections, _ in (each for each in given.values() if each.corrections):
        planning = _planning_curves(families, group, settings)
        for corrected in corrected_curves(group, planning, corrections):
            minutes = corrected.window_minutes
            estimate_id = group.curve_id(minutes, *settings.planning) if minutes in planning else None
            correction_rows.append(_correction_row(group, corrected, estimate_id))
            if corrected.curve:
                families.append(_given(group, minutes, CORRECTED, corrected.curve, pairs))
    caveats = {}  # of the curves that have notes of their own
    for group, _, _, modelled in given.values():
        for method, vertices, notes in modelled:
            hourly = HourlyCurve.over(json.loads(vertices))
            for minutes in WINDOWS_MINUTES:
                families.append(_given(group, minutes, method, hourly.in_window(minutes), pairs))
                caveats[group.curve_id(minutes, method, None)] = caveats_to_text(
                    notes if method == AIRFIELD else (*on_the_counts, *notes)
                )
    if not families:
        return {Corrections: correction_rows}

    is_real = pl.col("method") != AIRFIELD
    curves = curve_rows(families, settings.planning).with_columns(
        icao=pl.when(is_real).then(pl.lit(listed.icao if (listed := listed_airports().get(airport)) else None)),
        caveat=pl.col("curve_id").replace_strict(
            caveats, default=caveats_to_text(on_the_counts), return_dtype=pl.String
        ),
    )
    return {
        Curves: curves,
        CurveVertices: vertex_rows(families),
        CurveConstraints: constraint_rows(families),
        Corrections: correction_rows,
    }


def _estimates(pairs: pl.DataFrame, groups: Mapping[str, Group], settings: CurveSettings) -> Iterator[Family]:
    """At each window, for the groups that have enough observations there."""
    thresholds = sorted(set(settings.thresholds)) if "frequency" in settings.methods else []
    for (minutes,), window in pairs.partition_by("window_minutes", as_dict=True).items():
        window = window.filter(pl.col("frequency").sum().over("group_id") >= settings.min_observations)
        if window.is_empty():
            continue
        ids = window["group_id"].unique().sort().to_list()
        samples, histogram = [groups[key] for key in ids], _histogram(window, ids)
        for method, percentiles in settings.levels.items():
            fits = percentile_curves(histogram, method, percentiles)
            yield Family.of(minutes, method, samples, percentiles, fits, histogram)
        if thresholds:
            fits, exists = threshold_curves(histogram, "frequency", thresholds)
            yield Family.of(minutes, "frequency", samples, [None] * len(thresholds), fits, histogram).only(exists)


def _histogram(pairs: pl.DataFrame, group_ids: Sequence[str]) -> Histogram:
    """With a sample for each group."""
    if pairs.is_empty():
        return Histogram(np.zeros(1, int), np.zeros(1, int), np.zeros((1, 1), int))
    sample = pairs["group_id"].cast(pl.Enum(group_ids)).to_physical().cast(pl.Int64)
    arrivals, departures, frequency = (pairs[name].to_numpy() for name in ("arrivals", "departures", "frequency"))
    return Histogram.split(arrivals, departures, [sample.to_numpy()], frequency)[0]


def _planning_curves(families: Sequence[Family], group: Group, settings: CurveSettings) -> dict[int, CapacityCurve]:
    """By window."""
    return {
        family.minutes: family.hulls.curve(index)
        for family in families
        for index, member in enumerate(family.members)
        if member.group == group and (family.method, member.percentile) == settings.planning
    }


def _given(group: Group, minutes: int, method: str, curve: CapacityCurve, pairs: pl.DataFrame) -> Family:
    """A curve that was not estimated, with the observations that it envelopes."""
    histogram = _histogram(pairs.filter(group_id=group.id, window_minutes=minutes), [group.id])
    return Family.of(minutes, method, [group], [None], Fits(Hulls.of(curve), None), histogram)


def _correction_row(group: Group, corrected: Corrected, estimate_id: str | None) -> dict[str, Any]:
    minutes, stated, curve, is_derived = corrected
    return {
        **group._asdict(),
        "group_id": group.id,
        "window_minutes": minutes,
        "action": stated.action,
        "author": stated.author,
        "reason": stated.reason,
        "derived": is_derived,
        "curve_id": group.curve_id(minutes, CORRECTED, None) if curve else None,
        "estimate_id": estimate_id,
    }


CURVES = Step(
    description="Capacity curves that reject outliers, for each airport, configuration and weather.",
    key="group_id",
    tables=(Curves, CurveVertices, CurveConstraints, Corrections),
    reads=Scope((Observations, Groups, Airports), "airport", lambda group_id: (airport_of(group_id),) * 2),
    looks_up=(SpacingCurves, Airfields),
    settings=(
        "curves.methods",
        "curves.percentiles",
        "curves.thresholds",
        "curves.min_observations",
        *PLANNING_KEYS,
        "airports",
    ),
    files=("corrections_toml",),
    parts=groups_with_curves,
    build=build_curves,
    batch_of=airport_of,
    checks=(
        Check("curves_are_concave", "Each curve starts on the axis, never rises, and bends down at every vertex."),
        Check("curves_cover_their_percentile", "Each curve envelopes what it says, and at least what was asked."),
        Check("lower_percentiles_lie_inside", "Of one method, a lower percentile's curve lies inside a higher one's."),
    ),
)
