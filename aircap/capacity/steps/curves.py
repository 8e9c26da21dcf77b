"""Groups' capacity curves, at every window, method and level; and from those, the capacity to quote.

An airport's groups are estimated together, as the samples of one histogram. The capacity of each bears on the others'.
"""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import polars as pl

from aircap.capacity.correcting import corrected
from aircap.capacity.corrections import Correction, load_corrections
from aircap.capacity.curves.curve import CapacityCurve
from aircap.capacity.curves.estimation import Estimate, Fits, percentile_curves, threshold_curves
from aircap.capacity.curves.histogram import Histogram
from aircap.capacity.curves.hulls import Hulls
from aircap.capacity.diagnostics.headroom import is_outflown, percent_of
from aircap.capacity.diagnostics.judging import Planning
from aircap.capacity.quoting.evidence import MeasuredRunways, evidence_from
from aircap.capacity.quoting.rules import Evidence, capacities_to_quote, saying_whose
from aircap.capacity.spacing.hourly_curve import HourlyCurve
from aircap.capacity.steps.capacity_rows import CapacityRows
from aircap.capacity.steps.curve_rows import Family, constraint_rows, curve_rows, vertex_rows
from aircap.capacity.steps.observations import filtered, slots_of
from aircap.capacity.stored_curves import airport_caveats
from aircap.capacity.tables.capacities import Capacities, CapacityPoints, Corrections
from aircap.capacity.tables.curves import Airports, CurveConstraints, Curves, CurveVertices, Groups, Observations
from aircap.capacity.tables.spacing import Airfields, SpacingCurves
from aircap.home.settings import FILTERS, PLANNING_KEYS, CurveSettings, Filters, Settings
from aircap.names.airports import listed_airports
from aircap.names.caveats import Caveat, CaveatKind, Caveats, caveats_from_text, caveats_to_text
from aircap.names.groups import Conditions, Group, airport_of
from aircap.names.methods import ADJUSTED, AIRFIELD, CORRECTED, SPACING
from aircap.names.slots import WINDOWS_MINUTES
from aircap.sql import statement
from aircap.store.database import Database
from aircap.store.scope import Scope
from aircap.store.stage import Check
from aircap.store.step import Built, Step, Tables
from aircap.store.store import Store
from aircap.traffic.tables.inputs import Counts


class Modelled(NamedTuple):
    """A curve made from intervals, and not from counts."""

    group: Group
    method: str
    runways: str
    vertices_an_hour: str  # JSON
    notes: Caveats

    @property
    def hourly(self) -> HourlyCurve:
        return HourlyCurve.over(json.loads(self.vertices_an_hour))


class GivenToCurves(NamedTuple):
    """What an airport's curves are made from, besides its counts."""

    airport: str
    settings: CurveSettings
    filters: Filters
    corrections: Sequence[Correction]
    modelled: Sequence[Modelled]


def groups_with_curves(store: Store, settings: Settings) -> dict[str, GivenToCurves]:
    corrections, modelled = load_corrections(store.home, settings), defaultdict(list)
    groups = [Group._make(row) for row in store.rows("SELECT airport, configuration, weather FROM working.groups")]
    groups += [Group(entry.airport, *entry.conditions) for entries in corrections.values() for entry in entries]
    for row in store.rows(statement("capacity/curves/modelled")):
        groups.append(group := Group(row.airport, row.configuration, row.weather))
        notes = caveats_from_text(row.notes)
        modelled[row.airport].append(Modelled(group, row.method, row.runways, row.vertices_an_hour, notes))
    return {
        group.id: GivenToCurves(code, settings.curves, settings.filters, corrections.get(code, ()), modelled[code])
        for group in groups
        for code in [group.airport]
    }


class _StoredTraffic(NamedTuple):
    """What is stored of an airport's traffic."""

    groups: Mapping[str, Group]  # that have enough observations
    pairs: pl.DataFrame
    slots: pl.DataFrame  # that have passed the filters
    caveats: Caveats


def build_curves(database: Database, by_group: Mapping[str, GivenToCurves]) -> Built:
    given = next(iter(by_group.values()))
    rows = database.rows("SELECT airport, configuration, weather FROM working.groups")
    counted = _StoredTraffic(
        groups={group.id: group for group in map(Group._make, rows)},
        pairs=database.frame("SELECT group_id, window_minutes, arrivals, departures, frequency FROM observations"),
        slots=filtered(slots_of(database, given.airport, with_demand=True), given.filters),
        caveats=airport_caveats(database.rows, given.airport) if rows else (),
    )
    return partial(_groups_rows, counted, given, list(by_group))


def _groups_rows(counted: _StoredTraffic, given: GivenToCurves, group_ids: Sequence[str]) -> Tables:
    """The whole airport is worked out, and the rows of the groups that were asked for are kept."""
    tables = _airports_rows(counted, given)
    frames = {table: rows if isinstance(rows, pl.DataFrame) else table.frame(rows) for table, rows in tables.items()}
    return {table: frame.filter(pl.col("group_id").is_in(group_ids)) for table, frame in frames.items()}


def _airports_rows(counted: _StoredTraffic, given: GivenToCurves) -> Tables:
    airport, settings = given.airport, given.settings
    observed, pairs, slots, on_the_counts = counted
    families = list(_estimates(pairs, observed, settings))

    evidence = evidence_from(
        slots,
        _planning_curves(families, settings),
        {m.group.conditions: MeasuredRunways(m.runways, m.hourly) for m in given.modelled if m.method == SPACING},
        Planning(*settings.planning, settings.min_observations),
        on_the_counts,
        judged_minutes=max(settings.windows_minutes),
    )
    uncorrected = capacities_to_quote(evidence, settings.planning_percentile, on_the_counts)
    capacities, changes = corrected(uncorrected, given.corrections)
    quoted = CapacityRows(
        airport, saying_whose(capacities, evidence), evidence, settings.planning, given.corrections, changes
    )

    caveats = {}  # of the curves that have some of their own
    for each in given.modelled:
        for minutes in WINDOWS_MINUTES:
            families.append(_given(each.group, minutes, each.method, each.hourly.in_window(minutes), pairs))
            of_spacing = (*on_the_counts, *each.notes, *_if_outflown(evidence.get(each.group.conditions)))
            caveats[each.group.curve_id(minutes, each.method, None)] = (
                each.notes if each.method == AIRFIELD else of_spacing
            )
    for curve in (curve for curve in quoted.curves if curve.method in (ADJUSTED, CORRECTED)):
        families.append(_given(curve.group, curve.minutes, curve.method, curve.curve, pairs))
        caveats[curve.curve_id] = curve.caveats
    if not families:
        return quoted.tables()

    curve_id, listed = pl.col("curve_id"), listed_airports().get(airport)
    texts = {key: caveats_to_text(of_curve) for key, of_curve in caveats.items()}
    bases = {curve.curve_id: curve.basis for curve in quoted.curves}
    curves = curve_rows(families, settings.planning).with_columns(
        icao=pl.when(pl.col("method") != AIRFIELD).then(pl.lit(listed.icao if listed else None)),
        caveat=curve_id.replace_strict(texts, default=caveats_to_text(on_the_counts), return_dtype=pl.String),
        basis=curve_id.replace_strict(bases, default=None, return_dtype=pl.String),
    )
    return {
        Curves: curves,
        CurveVertices: vertex_rows(families),
        CurveConstraints: constraint_rows(families),
        **quoted.tables(),
    }


def _if_outflown(evidence: Evidence | None) -> Caveats:
    if evidence and evidence.spacing and 60 in evidence.planning:
        return (Caveat(CaveatKind.OUTFLOWN),) * is_outflown(percent_of(evidence.planning[60], evidence.spacing[60]))
    return ()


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


def _planning_curves(families: Sequence[Family], settings: CurveSettings) -> dict[Conditions, dict[int, Estimate]]:
    """By group and window."""
    curves = defaultdict[Conditions, dict[int, Estimate]](dict)
    for family in families:
        for index, member in enumerate(family.members):
            if (family.method, member.percentile) == settings.planning:
                estimate = Estimate(family.hulls.curve(index), member.threshold, member.observations, member.enveloped)
                curves[member.group.conditions][family.minutes] = estimate
    return dict(curves)


def _given(group: Group, minutes: int, method: str, curve: CapacityCurve, pairs: pl.DataFrame) -> Family:
    """A curve that was not estimated, with the observations that it envelopes."""
    histogram = _histogram(pairs.filter(group_id=group.id, window_minutes=minutes), [group.id])
    return Family.of(minutes, method, [group], [None], Fits(Hulls.of(curve), None), histogram)


CURVES = Step(
    description="Capacity curves that reject outliers, for each airport, configuration and weather; and the "
    "capacity to quote.",
    key="group_id",
    tables=(Curves, CurveVertices, CurveConstraints, Capacities, CapacityPoints, Corrections),
    reads=Scope((Observations, Groups, Airports, Counts), "airport", lambda group_id: (airport_of(group_id),) * 2),
    looks_up=(SpacingCurves, Airfields),
    settings=(
        "curves.methods",
        "curves.percentiles",
        "curves.thresholds",
        "curves.windows_minutes",
        "curves.min_observations",
        *PLANNING_KEYS,
        *FILTERS,
        "airports",
    ),
    files=("corrections_toml",),
    parts=groups_with_curves,
    build=build_curves,
    batch_of=airport_of,
    in_processes=True,
    checks=(
        Check("curves_are_concave", "Each curve starts on the axis, never rises, and bends down at every vertex."),
        Check("curves_cover_their_percentile", "Each curve envelopes what it says, and at least what was asked."),
        Check("lower_percentiles_lie_inside", "Of one method, a lower percentile's curve lies inside a higher one's."),
        Check("lower_bounds_were_flown", "A planning curve that is quoted is no more than the record."),
    ),
)
