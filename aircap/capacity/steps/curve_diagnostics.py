"""One airport's planning curves, each with its band, months and verdict; and outside figures beside them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import polars as pl

from aircap.capacity.curves.histogram import Histogram
from aircap.capacity.curves.hulls import MIXES, Hulls
from aircap.capacity.curves.observations import by_group, windows, with_coded_conditions
from aircap.capacity.diagnostics import headroom, rates, verdicts
from aircap.capacity.diagnostics.saturation import in_each_direction, saturation
from aircap.capacity.diagnostics.stability import Months, stability
from aircap.capacity.steps.observations import filtered, slots_of
from aircap.capacity.stored_curves import StoredCurve, airport_caveats, stored_curves
from aircap.capacity.tables import diagnostics as tables
from aircap.capacity.tables.curves import Airports, Curves, CurveVertices
from aircap.capacity.tables.spacing import SpacingBands
from aircap.home.settings import FILTERS, PLANNING_KEYS, CurveSettings, Filters, Settings
from aircap.names.caveats import Caveat, CaveatKind, Caveats
from aircap.names.groups import CONDITIONS, Group
from aircap.names.methods import SPACING
from aircap.names.slots import SLOT_MINUTES
from aircap.sql import statement
from aircap.store.database import Database
from aircap.store.scope import Scope
from aircap.store.stage import Check
from aircap.store.step import Step, Tables, one_by_one
from aircap.store.store import Store
from aircap.store.table import Table
from aircap.traffic.tables.inputs import Counts
from aircap.traffic.tables.rates import RateRows


class Flown(NamedTuple):
    """What one airport flew."""

    slots: Mapping[Group, pl.DataFrame]
    windows: Mapping[tuple[Group, int], pl.DataFrame]  # by group and minutes


Columns: TypeAlias = Mapping[str, Sequence[Any]]
CurvesByWindow: TypeAlias = Mapping[tuple[Group, int], StoredCurve]  # by group and minutes


def airports_to_diagnose(store: Store, settings: Settings) -> dict[str, tuple[CurveSettings, Filters]]:
    airports = store.column("SELECT airport FROM airports UNION SELECT airport FROM working.rate_rows")
    return dict.fromkeys(airports, (settings.curves, settings.filters))


def build_curve_diagnostics(database: Database, airport: str, given: tuple[CurveSettings, Filters]) -> Tables:
    settings, filters = given
    stored = stored_curves(database.rows, airport)
    curves = {(curve.group, curve.window_minutes): curve for curve in stored if curve.is_planning}
    spacing = {(curve.group, curve.window_minutes): curve for curve in stored if curve.method == SPACING}
    history = _history(database, airport, filters, {60, *(minutes for _, minutes in curves)})
    caveats = airport_caveats(database.rows, airport)
    declared = database.frame(statement("capacity/curve_diagnostics/declared"), airport=airport)

    rows: dict[type[Table], list[Columns]] = defaultdict(list)
    for group in dict.fromkeys(group for group, _ in curves):
        for table, columns in _diagnose_group(group, curves, spacing, history, settings, caveats):
            rows[table].append(columns)
    band_percent = database.mapping(statement("capacity/curve_diagnostics/spacing_bands"), airport=airport)
    for curve in spacing.values():
        reach, share = Hulls.of(curve.curve).reach()[0], np.array(band_percent[curve.group.id]) / 100
        rows[tables.CurveBands].append(_band(curve.curve_id, (reach * (1 - share)).clip(0), reach * (1 + share)))
    return {
        **{table: _stacked(pieces).with_columns(airport=pl.lit(airport)) for table, pieces in rows.items()},
        tables.PeakRates: [_peak_rates(group, history) for group in sorted(history.slots)],
        tables.RateComparisons: list(_rate_comparisons(declared, curves, history, settings.planning_method)),
    }


def _stacked(pieces: Sequence[Columns]) -> pl.DataFrame:
    """One frame for an airport, as one for each of its curves would take longer than the sums that fill it."""
    columns = {name: [value for piece in pieces for value in piece[name]] for name in pieces[0]}
    return pl.DataFrame(columns, strict=False).fill_nan(None)


def _size_an_hour(stored: StoredCurve) -> float:
    return float(Hulls.of(stored.curve).mean_total()[0]) * 60 / stored.window_minutes


def _history(database: Database, airport: str, filters: Filters, windows_minutes: Iterable[int]) -> Flown:
    slots = filtered(with_coded_conditions(slots_of(database, airport, with_demand=True)), filters)
    slots = rates.plausible_called_rates(slots)
    dated = slots.select(
        "slot_start", "slot_minutes", "arrivals", "departures", *CONDITIONS, date=pl.col("local_start").dt.date()
    )
    untimed = slots.drop("slot_start", "local_start", "partial")  # each column is copied three times into the groups
    return Flown(
        slots={Group(airport, *conditions): slots for conditions, slots in by_group(untimed).items()},
        windows={
            (Group(airport, *conditions), minutes): observed
            for minutes in windows_minutes
            for conditions, observed in by_group(windows(dated, minutes).drop("slot_start", "slot_minutes")).items()
        },
    )


def _diagnose_group(
    group: Group,
    curves: CurvesByWindow,
    spacing: CurvesByWindow,
    history: Flown,
    settings: CurveSettings,
    caveats: Caveats,
) -> Iterator[tuple[type[Table], Columns]]:
    slots = history.slots[group]
    by_window = {minutes: planning for (other, minutes), planning in curves.items() if other == group}
    by_length = {length: part for (length,), part in slots.partition_by("slot_minutes", as_dict=True).items()}
    demands = {
        length: saturation(
            part, *((by_window[length].curve, by_window[length].coverage or 0) if length in by_window else (None, 0))
        )
        for length, part in by_length.items()
    }

    def percent_of(size: float, *others: tuple[Group, int]) -> float | None:
        base = next((_size_an_hour(curves[key]) for key in others if key in curves), None)
        return 100 * size / base if base else None

    rooms = {
        minutes: headroom.Headroom(
            headroom.percent_of(planning.curve, spacing[group, minutes].curve), spacing[group, 60].curve.max_total
        )
        for minutes, planning in by_window.items()
        if (group, minutes) in spacing
    }
    is_outflown = 60 in rooms and headroom.is_outflown(rooms[60].percent)

    rows = []
    for minutes, planning in by_window.items():
        arrivals, departures, dates = (
            c.to_numpy() for c in history.windows[group, minutes]["arrivals", "departures", "date"]
        )
        resampled = stability(arrivals, departures, dates, *settings.planning, settings.min_observations)
        feeding = (length for length in by_length if length <= minutes)
        demand = demands[max(feeding, key=lambda length: (length * by_length[length].height, length))]
        good_weather = [(group._replace(weather=weather), minutes) for weather in ("VFR", "VMC")]
        room = None if is_outflown else rooms.get(minutes)
        demand = verdicts.with_headroom(demand, room)
        if 60 in by_window:
            demand = in_each_direction(demand, by_window[60].curve, spacing[group, 60].curve if room else None)
        judged = verdicts.verdict(resampled, demand, settings.planning_percentile, caveats, room)
        size = _size_an_hour(planning)
        rows.append(
            {
                "curve_id": planning.curve_id,
                "verdict": judged.verdict,
                "reason": f"{judged.reason}; {Caveat(CaveatKind.OUTFLOWN)}" if is_outflown else judged.reason,
                "days": resampled.days,
                "band_percent": verdicts.band_percent(resampled),
                "held_out_coverage": resampled.held_out_coverage,
                "month_spread_percent": resampled.months.spread_percent if resampled.months else None,
                "recent_change": verdicts.recent_departure(resampled),
                "limited_by_demand": demand.limited_by_demand,
                "size_per_hour": size,
                "percent_of_15_minutes": percent_of(size, (group, SLOT_MINUTES)),
                "percent_of_good_weather": percent_of(size, *good_weather),
                "percent_of_spacing": rooms[minutes].percent if minutes in rooms else None,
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


def _peak_rates(group: Group, history: Flown) -> dict[str, Any]:
    of_group, everything = history.slots[group], history.slots[Group(group.airport)]
    hours = history.windows.get((group, 60), of_group.clear())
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
    declared: pl.DataFrame, curves: CurvesByWindow, history: Flown, method: str
) -> Iterator[dict[str, Any]]:
    figures: dict[tuple[Group, int], list[_OutsideFigure]] = defaultdict(list)
    for row in declared.to_dicts():
        group = Group(row["airport"], row["configuration"], row["weather"])
        rate = rates.Rate(row["arrivals"], row["departures"], row["total"])
        figures[group, row["window_minutes"]].append(_OutsideFigure(row["name"], rate, file=row["file"]))
    for group in (group for group, minutes in curves if minutes == 60):
        for arrivals, departures, slots in rates.usual_called_rates(history.slots[group]):
            figures[group, 60].append(_OutsideFigure("called", rates.Rate(arrivals, departures, None), slots=slots))

    for (group, minutes), of_window in figures.items():
        placements = [rates.NO_CURVE] * len(of_window)
        if planning := curves.get((group, minutes)):
            pairs = history.windows[group, minutes]
            histogram = Histogram.of(pairs["arrivals"].to_numpy(), pairs["departures"].to_numpy())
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
    parts=airports_to_diagnose,
    build=one_by_one(build_curve_diagnostics),
    checks=(Check("planning_curves_all_judged", "Every planning curve has one verdict, and nothing else has."),),
)
