"""One airport's planning curves, each with its band, months and verdict; and outside figures beside them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import polars as pl

from aircap.curves.curve import SLOT_MINUTES, CapacityCurve
from aircap.curves.group import Group
from aircap.curves.histogram import Histogram
from aircap.curves.hulls import MIXES, Hulls
from aircap.curves.observations import by_group, windows, with_coded_conditions
from aircap.diagnostics import rates, verdicts
from aircap.diagnostics.saturation import saturation
from aircap.diagnostics.stability import Months, stability
from aircap.steps.observations import OBSERVATIONS, filtered, slots_of
from aircap.steps.step import Built, Check, Step, singly
from aircap.store.working import Store
from aircap.tables import diagnostics as tables
from aircap.tables.table import Table


class Planning(NamedTuple):
    curve_id: str
    curve: CapacityCurve
    coverage: float
    size_per_hour: float


Curves = Mapping[tuple[Group, int], Planning]
Windows = Mapping[int, Mapping[tuple[str, str], pl.DataFrame]]  # by length, then configuration and weather


def _inputs(store: Store) -> dict[str, object]:
    observed, declared = OBSERVATIONS.inputs(store), dict(store.rows("diagnostics/declared_by_airport"))
    planning = store.settings.curves.planning
    return {airport: (observed.get(airport), declared.get(airport), planning) for airport in observed.keys() | declared}


def _build(store: Store, airport: str) -> Built:
    slots = filtered(with_coded_conditions(slots_of(store, airport, demand=True)), store.settings.filters)
    [(caveat,)] = store.rows("diagnostics/caveat", airport=airport)
    slots = rates.plausible_called_rates(slots)
    curves = {}
    for curve_id, *conditions, minutes, coverage, vertices in store.rows("diagnostics/planning", airport=airport):
        curve = CapacityCurve(vertices)
        per_hour = float(Hulls.of(curve).mean_total()[0]) * 60 / minutes
        curves[Group(airport, *conditions), minutes] = Planning(curve_id, curve, coverage, per_hour)
    pairs = slots.select("slot_start", "slot_minutes", "arrivals", "departures", "configuration", "weather",
                         date=pl.col("local_start").dt.date())  # fmt: skip
    grouped = {minutes: by_group(windows(pairs, minutes)) for minutes in {60, *(minutes for _, minutes in curves)}}
    own_slots = by_group(slots)

    found: dict[type[Table], list[pl.DataFrame]] = defaultdict(list)
    for group in dict.fromkeys(group for group, _ in curves):
        for table, rows in _diagnose(store, group, curves, grouped, own_slots[group[1:]], caveat):
            found[table].append(table.frame(rows.with_columns(airport=pl.lit(airport))))
    records = {table: pl.concat(frames) for table, frames in found.items()}
    peaks = [_peak_rates(Group(airport, *key), rows, slots, grouped[60]) for key, rows in sorted(own_slots.items())]
    compared = list(_rate_comparisons(store, airport, curves, grouped, own_slots))
    tally = records[tables.CurveDiagnostics]["verdict"].value_counts().sort("verdict").rows() if curves else []
    return Built({**records, tables.PeakRates: peaks, tables.RateComparisons: compared}, dict(tally))


def _diagnose(
    store: Store, group: Group, curves: Curves, grouped: Windows, slots: pl.DataFrame, caveat: str | None
) -> Iterator[tuple[type[Table], pl.DataFrame]]:
    settings = store.settings.curves
    own = {minutes: planning for (other, minutes), planning in curves.items() if other == group}
    by_length = {length: part for (length,), part in slots.partition_by("slot_minutes", as_dict=True).items()}
    demands = {
        length: saturation(part, *((own[length].curve, own[length].coverage) if length in own else (None, 0)))
        for length, part in by_length.items()
    }

    def percent_of(planning: Planning, *others: tuple[Group, int]) -> float | None:
        base = next((curves[key].size_per_hour for key in others if key in curves), None)
        return 100 * planning.size_per_hour / base if base else None

    rows = []
    for minutes, planning in own.items():
        arrivals, departures, dates = (
            c.to_numpy() for c in grouped[minutes][group[1:]]["arrivals", "departures", "date"]
        )
        found = stability(arrivals, departures, dates, *settings.planning, settings.min_observations)
        feeding = (length for length in by_length if length <= minutes)
        demand = demands[max(feeding, key=lambda length: (length * by_length[length].height, length))]
        good_weather = [(group._replace(weather=weather), minutes) for weather in ("VFR", "VMC")]
        rows.append(
            verdicts.verdict(found, demand, settings.planning_percentile, caveat)._asdict()
            | {
                "curve_id": planning.curve_id,
                "days": found.days,
                "band_percent": verdicts.band_percent(found),
                "held_out_coverage": found.held_out_coverage,
                "month_spread_percent": found.months.spread_percent if found.months else None,
                "recent_change": verdicts.recent_departure(found),
                "limited_by_demand": demand.limited_by_demand,
                "size_per_hour": planning.size_per_hour,
                "percent_of_15_minutes": percent_of(planning, (group, SLOT_MINUTES)),
                "percent_of_good_weather": percent_of(planning, *good_weather),
            }
        )
        if found.band:
            edges = {"arrival_share": MIXES.round(1), "low_total": found.band.low, "high_total": found.band.high}
            yield tables.CurveBands, pl.DataFrame({"curve_id": planning.curve_id, **edges})
        if found.months:
            yield from _monthly(planning.curve_id, found.months)
    yield tables.CurveDiagnostics, pl.DataFrame(rows)


def _monthly(curve_id: str, found: Months) -> Iterator[tuple[type[Table], pl.DataFrame]]:
    months, hulls = pl.Series(found.months.astype(str).tolist()), found.hulls
    figures = {"observations": found.observations, "size": found.mean_totals, "departs": found.departs}
    change = pl.Series(found.change_percent, nan_to_null=True)
    yield (
        tables.MonthlyCurves,
        pl.DataFrame({"curve_id": curve_id, "local_month": months, "change_percent": change, **figures}),
    )
    corners = hulls.corners
    vertices = {"arrivals": hulls.arrivals[corners], "departures": hulls.departures[corners]}
    yield (
        tables.MonthlyCurveVertices,
        pl.DataFrame({"curve_id": curve_id, "local_month": months[corners.nonzero()[0]], **vertices}),
    )


def _peak_rates(
    group: Group, own: pl.DataFrame, slots: pl.DataFrame, hours: Mapping[tuple[str, str], pl.DataFrame]
) -> dict[str, Any]:
    observed = hours.get(group[1:], own.clear())
    share = 100 * int(own["slot_minutes"].sum()) / int(slots["slot_minutes"].sum())
    figures = {"group_id": group.id, "percent_of_time": share, "hours": observed.height}
    return group._asdict() | figures | rates.peak_hours(observed)


def _rate_comparisons(
    store: Store, airport: str, curves: Curves, grouped: Windows, own_slots: Mapping[tuple[str, str], pl.DataFrame]
) -> Iterator[dict[str, Any]]:
    figures: dict[tuple[Group, int], list[dict[str, Any]]] = defaultdict(list)
    for row in store.frame("diagnostics/declared", airport=airport).to_dicts():
        figures[Group(airport, row["configuration"], row["weather"]), row["window_minutes"]].append(row)
    for group, minutes in curves:
        for arrivals, departures, slots in rates.usual_called_rates(own_slots[group[1:]]) if minutes == 60 else ():
            called = {"name": "called", "arrivals": arrivals, "departures": departures, "slots": slots}
            figures[group, minutes].append(called)
    for (group, minutes), rows in figures.items():
        placed: list[dict[str, Any]] = [{"position": "no curve"}] * len(rows)
        if planning := curves.get((group, minutes)):
            pairs = grouped[minutes][group[1:]]
            placed = rates.compare(
                [(row["arrivals"], row["departures"], row.get("total")) for row in rows],
                Histogram.of(pairs["arrivals"].to_numpy(), pairs["departures"].to_numpy()),
                planning.curve,
                store.settings.curves.planning_method,
            )
        blank = dict.fromkeys(column.name for column in tables.RateComparisons.table_columns())
        shared = group._asdict() | {"window_minutes": minutes, "curve_id": planning and planning.curve_id}
        yield from (blank | row | shared | place for row, place in zip(rows, placed, strict=True))


DIAGNOSTICS = Step(
    name="curve_diagnostics",
    column="airport",
    tables=(
        tables.CurveDiagnostics,
        tables.CurveBands,
        tables.MonthlyCurves,
        tables.MonthlyCurveVertices,
        tables.PeakRates,
        tables.RateComparisons,
    ),
    inputs=_inputs,
    build=singly(_build),
    checks=(Check("planning_curves_all_judged", "Every planning curve has one verdict, and nothing else has."),),
    optional=True,
)
