"""One airport's usual day, and how far it can grow on each of its curves."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import time
from math import ceil
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from aircap.arrays import Floats
from aircap.capacity.airfields.record import BesideRecord
from aircap.capacity.diagnostics.bases import WHAT_WOULD_TELL
from aircap.capacity.stored_curves import (
    Quoted,
    StoredCurve,
    airfield_group_in,
    airport_caveats,
    longest_by_kind,
    quoted_curves,
    runway_caveats,
    spacing_is_outflown,
    stored_curves,
)
from aircap.capacity.tables.curves import Airports, Corrections
from aircap.capacity.tables.diagnostics import Capacities, CurveDiagnostics
from aircap.capacity.tables.spacing import Airfields
from aircap.delay.latest_year import latest_year
from aircap.delay.queues.expected import SLOTS_A_DAY, quietest_slot, runs_for
from aircap.delay.queues.practical import PracticalCapacity, waits_by_growth
from aircap.delay.queues.service import ERLANG_K, Edges, Service
from aircap.delay.queues.usual_day import PastDays, in_quarter_hours, past_days, usual_demand
from aircap.delay.steps.taxi_delays import TAXI_DELAYS, taxi_slots
from aircap.delay.stored_fits import DelayFits, taxi_caveats
from aircap.delay.tables import DelayModels, DelaysByGrowth, PracticalCapacities, TaxiDelays, UsualDays
from aircap.home.settings import DAY_FILTERS, Filters, Settings
from aircap.names.caveats import Caveat, CaveatKind, Caveats, caveats_to_text
from aircap.names.groups import ALL, UNKNOWN, Conditions, Group, wider_groups
from aircap.names.methods import AIRFIELD, CORRECTED, PLANNING, SPACING
from aircap.names.plurals import counted
from aircap.names.slots import SLOT_MINUTES
from aircap.sql import statement
from aircap.store.database import Database
from aircap.store.scope import Scope
from aircap.store.step import Step, Tables, one_by_one
from aircap.store.store import Store


class _Basis(NamedTuple):
    name: str
    services: Sequence[Service]  # one for each of the past days' conditions
    caveats: Caveats
    airfield: str | None = None
    compared_with: str | None = None


class WhatIf(NamedTuple):
    airfield: str
    group: Conditions  # the real one that it starts from
    is_measured: bool
    curves: Mapping[Conditions, StoredCurve]
    total: float  # an hour, in its best weather
    compared_with: str | None  # another airfield


class GivenToPracticalCapacity(NamedTuple):
    filters: Filters
    limit_minutes: float
    what_ifs: Sequence[WhatIf]


def airports_with_what_ifs(store: Store, settings: Settings) -> dict[str, GivenToPracticalCapacity]:
    what_ifs, compared_with = defaultdict(list), store.mapping("SELECT airfield, compared_with FROM airfields")
    totals = store.mapping("SELECT airfield, coalesce(visual_total_an_hour, total_an_hour) FROM airfields")
    for row in store.rows(statement("delay/practical_capacities/airfields")):
        name, group = row.airfield, (row.configuration, row.weather)
        curves = longest_by_kind(stored_curves(store.rows, row.airfield_id))[AIRFIELD]
        what_ifs[row.airport].append(WhatIf(name, group, row.measured, curves, totals[name], compared_with[name]))
    return {
        airport: GivenToPracticalCapacity(settings.filters, settings.delay.limit_minutes, what_ifs[airport])
        for airport in store.column("SELECT airport FROM airports")
    }


def build_practical_capacities(database: Database, airport: str, given: GivenToPracticalCapacity) -> Tables:
    quarters = _as_ready(database, airport, given.filters)
    if (demand := usual_demand(quarters)) is None:
        return {}
    days, limit = past_days(quarters), given.limit_minutes
    few_days = [Caveat(CaveatKind.FEW_DAYS, (counted(len(days.codes), "day"),))] if len(days.codes) < 7 else []
    caveats = (*few_days, *taxi_caveats(database.rows, airport))
    capacities = {
        basis.name: (basis._replace(caveats=basis.caveats + caveats), capacity)
        for basis in _bases(database, airport, days.conditions, given.what_ifs)
        if (capacity := _practical_capacity(demand, days, basis.services, limit)).by_growth
    }
    rows: dict[Any, list[dict[str, Any]]] = {
        PracticalCapacities: [
            _capacity_row(
                basis, capacity, capacities[basis.compared_with][1] if basis.compared_with in capacities else None
            )
            for basis, capacity in capacities.values()
        ],
        DelaysByGrowth: [
            {"basis": name, **load._asdict()} for name in capacities for load in capacities[name][1].by_growth
        ],
        UsualDays: [
            {"local_time": time(*divmod(slot * SLOT_MINUTES, 60)), "arrivals": arrivals, "departures": departures}
            for slot, (arrivals, departures) in enumerate(demand.tolist())
        ],
    }
    return {table: [{"airport": airport, **row} for row in of_table] for table, of_table in rows.items()}


def _as_ready(database: Database, airport: str, filters: Filters) -> pl.DataFrame:
    """The latest year in quarter-hours. A queue flattens peaks, so departures count when they were ready, if known."""
    quarters = in_quarter_hours(latest_year(database, airport, filters))
    is_measured = database.rows("FROM taxi_delays WHERE airport = $airport LIMIT 1", airport=airport)
    if is_measured and (taxiing := taxi_slots(database, airport)) is not None:
        moved = taxiing.select("slot_start", slot_minutes=SLOT_MINUTES, moved=pl.col("ready") - pl.col("departures"))
        quarters = quarters.join(moved, ["slot_start", "slot_minutes"], "left", maintain_order="left")
        return quarters.with_columns((pl.col("departures") + pl.col("moved").fill_null(0)).clip(0))
    return quarters


def _bases(
    database: Database, airport: str, conditions: Sequence[Conditions], what_ifs: Sequence[WhatIf]
) -> Iterator[_Basis]:
    stored, fits = longest_by_kind(stored_curves(database.rows, airport)), DelayFits.of(database.rows, airport)
    pooled = quoted_curves(database.rows, airport).get((ALL, ALL))
    trusted = set(database.rows(statement("delay/practical_capacities/trusted_groups")))
    on_the_data = airport_caveats(database.rows, airport)
    on_the_runways = runway_caveats(on_the_data, outflown=spacing_is_outflown(database.rows, Group(airport)))

    def services_on(curves: Mapping[Conditions, StoredCurve]) -> list[Service]:
        """A configuration's curve from counts may be a lull's, so unless trusted it gives way to its weather's."""
        usable = {
            group: fits.service(curve, stored[PLANNING].get(group))
            for group, curve in curves.items()
            if group[0] == ALL or curve.method == SPACING or group in trusted
        }
        return [next(usable[group] for group in wider_groups(*each) if group in usable) for each in conditions]

    if (ALL, ALL) in (from_counts := stored[PLANNING] | stored[CORRECTED]):
        yield _Basis(PLANNING, services_on(from_counts), (*_lower_bound_caveat(pooled), *on_the_data))
    if (ALL, ALL) in stored[SPACING]:
        # A correction of the whole airport would leave nothing of these curves, and is in the row above.
        corrected = {} if (ALL, ALL) in stored[CORRECTED] else stored[CORRECTED]
        yield _Basis(SPACING, services_on(stored[SPACING] | corrected), on_the_runways)

    by_name = {what_if.airfield: what_if for what_if in what_ifs}
    for what_if in what_ifs:
        other = by_name[what_if.compared_with] if what_if.compared_with else None
        compared_with = other.curves[ALL, ALL].curve_id if other else None
        if what_if.is_measured and not other and (today := stored[SPACING].get(what_if.group)):
            compared_with = today.curve_id
            yield _Basis(compared_with, [fits.service(today)] * len(conditions), on_the_runways)
        fit = fits.for_group(SPACING, *what_if.group) if what_if.is_measured else None
        as_it_comes = [what_if.curves[airfield_group_in(weather, what_if.curves)] for _, weather in conditions]
        services = [Service.on(each.curve, each.window_minutes, fit, is_mean=True) for each in as_it_comes]
        caveats = (
            *(on_the_runways if what_if.is_measured else (Caveat(CaveatKind.RUNWAYS_ONLY),)),
            *_what_if_caveats(database, what_if, other, conditions),
        )
        yield _Basis(what_if.curves[ALL, ALL].curve_id, services, caveats, what_if.airfield, compared_with)


def _what_if_caveats(
    database: Database, what_if: WhatIf, other: WhatIf | None, conditions: Sequence[Conditions]
) -> Iterator[Caveat]:
    if len(what_if.curves) > 1 and any(weather == UNKNOWN for _, weather in conditions):
        yield Caveat(CaveatKind.INSTRUMENT_ASSUMED, (what_if.airfield,))
    records = "SELECT record_an_hour FROM capacities WHERE (configuration, weather) = ('ALL', 'ALL')"
    for (record,) in database.rows(records):
        if other and record and (beside := BesideRecord(other.total, record)).is_far:
            yield Caveat(CaveatKind.FAR_FROM_RECORD, (other.airfield, str(beside), str(record)))


def _lower_bound_caveat(pooled: Quoted | None) -> Caveats:
    if pooled and pooled.basis in (PLANNING, CORRECTED):
        return ()
    remedy = "quote the spacing curves' figure" if pooled and pooled.basis == SPACING else WHAT_WOULD_TELL
    return (Caveat(CaveatKind.LOWER_BOUND, (remedy,)),)


def _practical_capacity(demand: Floats, days: PastDays, services: Sequence[Service], limit: float) -> PracticalCapacity:
    """Every past day is simulated equally often."""
    start = quietest_slot(demand)
    codes = np.tile(np.roll(days.codes, -start, axis=1), (ceil(runs_for(SLOTS_A_DAY) / len(days.codes)), 1))
    edges = Edges.of(services, np.hstack([codes, codes[:, -1:]]))
    by_growth = waits_by_growth(np.roll(demand, -start, axis=0), edges, ERLANG_K)
    return PracticalCapacity(limit, all(service.is_calibrated for service in services), tuple(by_growth))


def _capacity_row(basis: _Basis, capacity: PracticalCapacity, real: PracticalCapacity | None) -> dict[str, Any]:
    today = capacity.today
    return capacity.to_dict() | {
        "basis": basis.name,
        "usual_movements": round(today.movements),
        "mean_wait_minutes": today.mean_wait_minutes,
        "bad_day_wait_minutes": today.bad_day_wait_minutes,
        "other_delay_minutes": basis.services[0].other_minutes,
        "airfield": basis.airfield,
        "compared_with": basis.compared_with,
        "gained_movements": capacity.gain_over(real) if real else None,
        "caveat": caveats_to_text(basis.caveats),
    }


PRACTICAL_CAPACITIES = Step(
    description="Each airport's usual day, and how far it can grow until the mean wait reaches a limit.",
    key="airport",
    tables=(PracticalCapacities, DelaysByGrowth, UsualDays),
    reads=Scope(
        (*TAXI_DELAYS.reads.tables, TaxiDelays, DelayModels, Airports, Corrections, CurveDiagnostics, Capacities),
        "airport",
    ),
    looks_up=(Airfields,),
    settings=("delay.limit_minutes", *DAY_FILTERS),
    is_optional=True,
    parts=airports_with_what_ifs,
    build=one_by_one(build_practical_capacities),
)
