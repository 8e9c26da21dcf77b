"""One airport's planning curves, each with its band, months and verdict; and outside figures beside them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import polars as pl

from aircap.capacity.curves.hulls import MIXES, Hulls
from aircap.capacity.diagnostics import rates, verdicts
from aircap.capacity.diagnostics.judging import Flown, Planning, flown_by_group, judgements
from aircap.capacity.diagnostics.stability import Months
from aircap.capacity.steps.observations import filtered, slots_of
from aircap.capacity.stored_curves import StoredCurve, airport_caveats, stored_curves
from aircap.capacity.tables import diagnostics as tables
from aircap.capacity.tables.curves import Airports, Curves, CurveVertices
from aircap.capacity.tables.spacing import SpacingBands
from aircap.home.settings import FILTERS, PLANNING_KEYS, CurveSettings, Filters, Settings
from aircap.names.caveats import Caveats
from aircap.names.groups import Group
from aircap.names.methods import SPACING
from aircap.names.slots import SLOT_MINUTES
from aircap.sql import statement
from aircap.store.database import Database
from aircap.store.scope import Scope
from aircap.store.stage import Check
from aircap.store.step import Built, Step, Tables, one_by_one
from aircap.store.store import Store
from aircap.store.table import Table
from aircap.traffic.tables.inputs import Counts
from aircap.traffic.tables.rates import RateRows

Columns: TypeAlias = Mapping[str, Sequence[Any]]
CurvesByWindow: TypeAlias = Mapping[tuple[Group, int], StoredCurve]  # by group and minutes


def airports_to_diagnose(store: Store, settings: Settings) -> dict[str, tuple[CurveSettings, Filters]]:
    airports = store.column("SELECT airport FROM airports UNION SELECT airport FROM working.rate_rows")
    return dict.fromkeys(airports, (settings.curves, settings.filters))


def build_curve_diagnostics(database: Database, airport: str, given: tuple[CurveSettings, Filters]) -> Built:
    settings, filters = given
    return partial(
        _diagnose_airport,
        airport,
        settings,
        stored=stored_curves(database.rows, airport),
        slots=rates.plausible_called_rates(filtered(slots_of(database, airport, with_demand=True), filters)),
        caveats=airport_caveats(database.rows, airport),
        declared=database.frame(statement("capacity/curve_diagnostics/declared"), airport=airport),
        band_percent=database.mapping(statement("capacity/curve_diagnostics/spacing_bands"), airport=airport),
    )


def _diagnose_airport(
    airport: str,
    settings: CurveSettings,
    *,
    stored: Sequence[StoredCurve],
    slots: pl.DataFrame,
    caveats: Caveats,
    declared: pl.DataFrame,
    band_percent: Mapping[str, Sequence[float]],
) -> Tables:
    curves = {(curve.group, curve.window_minutes): curve for curve in stored if curve.is_planning}
    spacing = {(curve.group, curve.window_minutes): curve for curve in stored if curve.method == SPACING}
    by_conditions = flown_by_group(slots, {60, *(minutes for _, minutes in curves)})
    flown = {Group(airport, *conditions): of_group for conditions, of_group in by_conditions.items()}

    rows: dict[type[Table], list[Columns]] = defaultdict(list)
    for group in dict.fromkeys(group for group, _ in curves):
        for table, columns in _diagnose_group(group, curves, spacing, flown[group], settings, caveats):
            rows[table].append(columns)
    for curve in spacing.values():
        reach, share = Hulls.of(curve.curve).reach()[0], np.array(band_percent[curve.group.id]) / 100
        rows[tables.CurveBands].append(_band(curve.curve_id, (reach * (1 - share)).clip(0), reach * (1 + share)))
    return {
        **{table: _stacked(pieces).with_columns(airport=pl.lit(airport)) for table, pieces in rows.items()},
        tables.PeakRates: [_peak_rates(group, flown) for group in sorted(flown)],
        tables.RateComparisons: list(_rate_comparisons(declared, curves, flown, settings.planning_method)),
    }


def _stacked(pieces: Sequence[Columns]) -> pl.DataFrame:
    """One frame for an airport, as one for each of its curves would take longer than the sums that fill it."""
    columns = {name: [value for piece in pieces for value in piece[name]] for name in pieces[0]}
    return pl.DataFrame(columns, strict=False).fill_nan(None)


def _size_an_hour(stored: StoredCurve) -> float:
    return float(Hulls.of(stored.curve).mean_total()[0]) * 60 / stored.window_minutes


def _diagnose_group(
    group: Group,
    curves: CurvesByWindow,
    spacing: CurvesByWindow,
    flown: Flown,
    settings: CurveSettings,
    caveats: Caveats,
) -> Iterator[tuple[type[Table], Columns]]:
    by_window = {minutes: planning for (other, minutes), planning in curves.items() if other == group}
    estimates = {minutes: planning.estimate for minutes, planning in by_window.items()}
    by_spacing = {minutes: stored.curve for (other, minutes), stored in spacing.items() if other == group}

    def percent_of(size: float, *others: tuple[Group, int]) -> float | None:
        base = next((_size_an_hour(curves[key]) for key in others if key in curves), None)
        return 100 * size / base if base else None

    rows, how_estimated = [], Planning(*settings.planning, settings.min_observations)
    judged = judgements(flown, estimates, by_spacing, by_window, how_estimated, caveats)
    for (minutes, planning), judgement in zip(by_window.items(), judged, strict=True):
        resampled, size = judgement.stability, _size_an_hour(planning)
        good_weather = [(group._replace(weather=weather), minutes) for weather in ("VFR", "VMC")]
        rows.append(
            {
                "curve_id": planning.curve_id,
                "verdict": judgement.verdict,
                "reason": judgement.reason,
                "days": resampled.days,
                "band_percent": verdicts.band_percent(resampled),
                "held_out_coverage": resampled.held_out_coverage,
                "month_spread_percent": resampled.months.spread_percent if resampled.months else None,
                "recent_change": verdicts.recent_departure(resampled),
                "limited_by_demand": judgement.limited_by_demand,
                "size_per_hour": size,
                "percent_of_15_minutes": percent_of(size, (group, SLOT_MINUTES)),
                "percent_of_good_weather": percent_of(size, *good_weather),
                "percent_of_spacing": judgement.percent_of_spacing,
            }
        )
        if resampled.band:
            yield tables.CurveBands, _band(planning.curve_id, resampled.band.low, resampled.band.high)
        if resampled.months:
            yield from _monthly(planning.curve_id, resampled.months)
    yield tables.CurveDiagnostics, {name: [row[name] for row in rows] for name in rows[0]}


def _band(curve_id: str, low: np.ndarray, high: np.ndarray) -> Columns:
    return {
        "curve_id": [curve_id] * len(MIXES),
        "arrival_share": MIXES.round(1).tolist(),
        "low_total": low.tolist(),
        "high_total": high.tolist(),
    }


def _monthly(curve_id: str, by_month: Months) -> Iterator[tuple[type[Table], Columns]]:
    months, corners = by_month.months.astype(str), by_month.hulls.corners
    yield (
        tables.MonthlyCurves,
        {
            "curve_id": [curve_id] * len(months),
            "local_month": months.tolist(),
            "observations": by_month.observations.tolist(),
            "size": by_month.mean_totals.tolist(),
            "change_percent": by_month.change_percent.tolist(),
            "departs": by_month.departs.tolist(),
        },
    )
    yield (
        tables.MonthlyCurveVertices,
        {
            "curve_id": [curve_id] * int(corners.sum()),
            "local_month": np.repeat(months, corners.sum(axis=1)).tolist(),
            "arrivals": by_month.hulls.arrivals[corners].tolist(),
            "departures": by_month.hulls.departures[corners].tolist(),
        },
    )


def _peak_rates(group: Group, flown: Mapping[Group, Flown]) -> dict[str, Any]:
    of_group, everything = flown[group].slots, flown[Group(group.airport)].slots
    hours = flown[group].windows.get(60, of_group.clear())
    return {
        **group._asdict(),
        "group_id": group.id,
        "percent_of_time": 100 * int(of_group["slot_minutes"].sum()) / int(everything["slot_minutes"].sum()),
        "hours": hours.height,
        **rates.peak_hours(hours),
    }


class _OutsideFigure(NamedTuple):
    name: str
    rate: rates.Rate
    file: str | None = None  # that declares it
    slots: int | None = None  # in which it was called


def _rate_comparisons(
    declared: pl.DataFrame, curves: CurvesByWindow, flown: Mapping[Group, Flown], method: str
) -> Iterator[dict[str, Any]]:
    figures: dict[tuple[Group, int], list[_OutsideFigure]] = defaultdict(list)
    for row in declared.to_dicts():
        group = Group(row["airport"], row["configuration"], row["weather"])
        rate = rates.Rate(row["arrivals"], row["departures"], row["total"])
        figures[group, row["window_minutes"]].append(_OutsideFigure(row["name"], rate, file=row["file"]))
    for group in (group for group, minutes in curves if minutes == 60):
        for arrivals, departures, slots in rates.usual_called_rates(flown[group].slots):
            figures[group, 60].append(_OutsideFigure("called", rates.Rate(arrivals, departures, None), slots=slots))

    for (group, minutes), of_window in figures.items():
        placements = [rates.NO_CURVE] * len(of_window)
        if (planning := curves.get((group, minutes))) and (histogram := flown[group].histogram(minutes)):
            placements = rates.compare([figure.rate for figure in of_window], histogram, planning.curve, method)
        for figure, placement in zip(of_window, placements, strict=True):
            yield {
                **group._asdict(),
                "window_minutes": minutes,
                "curve_id": planning.curve_id if planning else None,
                "name": figure.name,
                "file": figure.file,
                "slots": figure.slots,
                **figure.rate._asdict(),
                **placement._asdict(),
            }


CURVE_DIAGNOSTICS = Step(
    description="Each planning curve's band, months and verdict, with outside figures beside it.",
    key="airport",
    tables=(
        tables.CurveDiagnostics,
        tables.CurveBands,
        tables.MonthlyCurves,
        tables.MonthlyCurveVertices,
        tables.PeakRates,
        tables.RateComparisons,
    ),
    reads=Scope((Counts, Airports, Curves, CurveVertices, SpacingBands, RateRows), "airport"),
    settings=("curves.min_observations", *PLANNING_KEYS, *FILTERS),
    is_optional=True,
    in_processes=True,
    parts=airports_to_diagnose,
    build=one_by_one(build_curve_diagnostics),
    checks=(Check("planning_curves_all_judged", "Every planning curve has one verdict, and nothing else has."),),
)
