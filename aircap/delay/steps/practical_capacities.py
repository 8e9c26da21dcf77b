"""One airport's busy day, how far traffic of that shape can grow on each of its curves, and what it could declare."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import time
from functools import partial
from math import ceil
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from aircap.arrays import Floats
from aircap.capacity.airfields.record import BesideRecord
from aircap.capacity.quoting.bases import AT_LEAST, WHAT_WOULD_TELL
from aircap.capacity.quoting.capacity import AirportCapacities, Capacity
from aircap.capacity.stored_capacities import CurveChoice, airfield_capacities, chosen_capacities, quoted_capacities
from aircap.capacity.stored_curves import airport_caveats, stored_curves
from aircap.capacity.tables.capacities import Capacities
from aircap.capacity.tables.curves import Airports
from aircap.capacity.tables.spacing import Airfields
from aircap.delay import tables
from aircap.delay.latest_year import latest_year
from aircap.delay.past_capacities import PastCapacities
from aircap.delay.queues.additional_times import TAXI_OUT, TERMINAL
from aircap.delay.queues.busiest_days import busy_day_of, mean_day
from aircap.delay.queues.busy_day import BusyDay, OperatingDay
from aircap.delay.queues.declaration import Declaration
from aircap.delay.queues.expected import SLOTS_A_DAY, DemandKind, mean_demand, quietest_slot, runs_for
from aircap.delay.queues.past_days import PastDays, in_quarter_hours, past_days
from aircap.delay.queues.practical import PracticalCapacity, waits_by_growth
from aircap.delay.queues.punctuality import Punctuality
from aircap.delay.queues.service import ERLANG_K, NOT_FITTED, Edges, Service
from aircap.delay.steps.declarations import busiest_hours, declaration_rows
from aircap.delay.steps.taxi_delays import TAXI_DELAYS
from aircap.delay.stored_capacities import row_to_quote
from aircap.delay.stored_fits import DelayFits, measurement_caveats, punctuality_of
from aircap.delay.timed_flights import scheduled_times, slots_of_queue
from aircap.home.settings import DAY_FILTERS, REFERENCE_KEY, DelaySettings, Filters, Settings
from aircap.names.caveats import Caveat, CaveatKind, Caveats, caveats_to_text, has_kind
from aircap.names.groups import ALL, UNKNOWN, Conditions
from aircap.names.methods import PLANNING, SPACING
from aircap.names.plurals import counted
from aircap.names.slots import SLOT_MINUTES, STEP_MINUTES
from aircap.sql import statement
from aircap.store.database import Database
from aircap.store.scope import Scope
from aircap.store.step import Built, Step, Tables, one_by_one
from aircap.store.store import Store


class DayToGrow(NamedTuple):
    """The usual day: the mean day's movements, in the busy day's shape."""

    by_slot: Floats
    busiest_hour: float  # which may start within a slot
    kind: DemandKind


class _Basis(NamedTuple):
    name: str
    services: Sequence[Service]  # one for each of the past days' conditions
    caveats: Caveats
    airfield: str | None = None
    compared_with: str | None = None
    mostly_on: str | None = None  # in the row on the capacity to quote, its basis for most of the operating day


class WhatIf(NamedTuple):
    airfield: str
    group: Conditions  # the real one that it starts from
    is_measured: bool
    capacities: AirportCapacities
    total: float  # an hour, in its best weather
    compared_with: str | None  # another airfield

    @property
    def curve_id(self) -> str:
        return self.capacities.by_group[ALL, ALL].curve_ids[60]


class GivenToPracticalCapacity(NamedTuple):
    filters: Filters
    delay: DelaySettings
    what_ifs: Sequence[WhatIf]


def airports_with_what_ifs(store: Store, settings: Settings) -> dict[str, GivenToPracticalCapacity]:
    what_ifs, compared_with = defaultdict(list), store.mapping("SELECT airfield, compared_with FROM airfields")
    totals = store.mapping("SELECT airfield, coalesce(visual_total_an_hour, total_an_hour) FROM airfields")
    for row in store.rows(statement("delay/practical_capacities/airfields")):
        name, group = row.airfield, (row.configuration, row.weather)
        curves = airfield_capacities(store.rows, row.airfield_id)
        what_ifs[row.airport].append(WhatIf(name, group, row.measured, curves, totals[name], compared_with[name]))
    return {
        airport: GivenToPracticalCapacity(settings.filters, settings.delay, what_ifs[airport])
        for airport in store.column("SELECT airport FROM airports")
    }


def build_practical_capacities(database: Database, airport: str, given: GivenToPracticalCapacity) -> Built:
    slots = latest_year(database, airport, given.filters)
    quarters = _as_ready(database, airport, in_quarter_hours(slots), given)
    busy_day, mean = busy_day_of(quarters, scheduled_times(database, airport)), mean_day(quarters)
    if busy_day is None or mean is None:
        return {}
    punctuality = punctuality_of(database.rows, airport) if busy_day.day else None
    share = mean.sum() / busy_day.movements
    usual_day = DayToGrow((share * busy_day.by_slot).round(4), share * busy_day.busiest_hour, punctuality or "forecast")

    days = past_days(quarters)
    few_days = [Caveat(CaveatKind.FEW_DAYS, (counted(len(days.codes), "day"),))] if len(days.codes) < 7 else []
    caveats = (*few_days, *measurement_caveats(database.rows, airport))
    bases = [
        basis._replace(caveats=basis.caveats + caveats)
        for basis in _bases(database, airport, days, busy_day.operating_day, given.what_ifs)
    ]
    return partial(_rows, airport, busy_day, usual_day, days, bases, given.delay.limit_minutes, busiest_hours(slots))


def _rows(
    airport: str,
    busy_day: BusyDay,
    usual_day: DayToGrow,
    days: PastDays,
    bases: Sequence[_Basis],
    limit_minutes: float,
    busiest: Mapping[str, Any],
) -> Tables:
    capacities = {
        basis.name: (basis, capacity)
        for basis in bases
        if (capacity := practical_capacity_on(usual_day, days, basis.services, limit_minutes)).by_growth
    }
    rows: dict[Any, list[dict[str, Any]]] = {
        tables.PracticalCapacities: [
            _capacity_row(
                basis, capacity, capacities[basis.compared_with][1] if basis.compared_with in capacities else None
            )
            for basis, capacity in capacities.values()
        ],
        tables.DelaysByGrowth: [
            {"basis": name, **load._asdict()} for name in capacities for load in capacities[name][1].by_growth
        ],
        tables.UsualDays: _by_time_of_day(usual_day.by_slot, SLOT_MINUTES),
        tables.BusyDays: _by_time_of_day(
            np.array(busy_day.by_step), STEP_MINUTES, day=busy_day.day, scheduled=busy_day.is_scheduled
        ),
    }
    for basis, capacity in capacities.values():
        # A lower bound says nothing of what more could be scheduled.
        if basis.mostly_on and basis.mostly_on != AT_LEAST and capacity.movements is not None:
            declaration = Declaration(
                airport,
                basis.mostly_on,
                usual_day.kind.source if isinstance(usual_day.kind, Punctuality) else None,
                caveats=basis.caveats,
                busy_day=busy_day,
                capacity=capacity,
                **busiest,
            )
            rows |= declaration_rows(declaration)
    return {table: [{"airport": airport, **row} for row in of_table] for table, of_table in rows.items()}


def _by_time_of_day(flights: Floats, minutes: int, **others: object) -> list[dict[str, Any]]:
    return [
        {"local_time": time(*divmod(index * minutes, 60)), "arrivals": arrivals, "departures": departures, **others}
        for index, (arrivals, departures) in enumerate(flights.tolist())
    ]


def _as_ready(
    database: Database, airport: str, quarters: pl.DataFrame, given: GivenToPracticalCapacity
) -> pl.DataFrame:
    """A queue flattens peaks, so flights count when they were ready, if that is known."""
    for phase, measured in ((TAXI_OUT, "taxi_delays"), (TERMINAL, "terminal_delays")):
        if database.rows(f"FROM {measured} LIMIT 1"):
            slots = slots_of_queue(database, airport, phase, given.delay.reference_percentile)
            assert slots is not None
            moved = slots.select("slot_start", slot_minutes=SLOT_MINUTES, moved=pl.col("ready") - pl.col("served"))
            quarters = quarters.join(moved, ["slot_start", "slot_minutes"], "left", maintain_order="left")
            as_ready = (pl.col(f"{phase.direction}s") + pl.col("moved").fill_null(0)).clip(0)
            quarters = quarters.with_columns(as_ready).drop("moved")
    return quarters


def _bases(
    database: Database, airport: str, days: PastDays, operating_day: OperatingDay, what_ifs: Sequence[WhatIf]
) -> Iterator[_Basis]:
    """The capacity to quote; beside it, the planning or spacing curves that it is not named for; and each what-if."""
    query, fits = database.rows, DelayFits.of(database.rows, airport)
    choices = {each.kind: CurveChoice(each.method, each.percentile) for each in stored_curves(query, airport)}
    by_kind = {
        kind: chosen_capacities(query, airport, choices[kind]) for kind in (PLANNING, SPACING) if kind in choices
    }
    quoted = quoted_capacities(query, airport).only(_has_room_both_ways)
    pooled, spacing = quoted.by_group.get((ALL, ALL)), by_kind[SPACING].by_group if SPACING in by_kind else {}
    is_outflown = (ALL, ALL) in spacing and has_kind(spacing[ALL, ALL].caveats, CaveatKind.OUTFLOWN)
    on_the_data = airport_caveats(query, airport)
    on_the_runways = (*on_the_data, Caveat(CaveatKind.OUTFLOWN if is_outflown else CaveatKind.RUNWAYS_ONLY))

    for kind in (PLANNING, SPACING):
        is_quoted = pooled is not None and kind == row_to_quote(pooled.basis)
        known = quoted if is_quoted else by_kind.get(kind)
        if pooled and known and (ALL, ALL) in known.by_group:
            past = PastCapacities.of(known, days, operating_day)
            caveats = (
                (*on_the_data, *past.caveats()) if is_quoted else on_the_data if kind == PLANNING else on_the_runways
            )
            if kind == PLANNING and pooled.basis in (SPACING, AT_LEAST):
                remedy = WHAT_WOULD_TELL if is_quoted else "quote the other row"
                caveats = (Caveat(CaveatKind.LOWER_BOUND, (remedy,)), *caveats)
            [(commonest, _)] = past.slots_by_basis.most_common(1)
            mostly_on = commonest if is_quoted and pooled.basis != AT_LEAST else None
            yield _Basis(kind, list(map(fits.service, past.capacities)), caveats, mostly_on=mostly_on)

    by_name = {what_if.airfield: what_if for what_if in what_ifs}
    for what_if in what_ifs:
        other = by_name[what_if.compared_with] if what_if.compared_with else None
        compared_with = other.curve_id if other else None
        if what_if.is_measured and not other and (today := spacing.get(what_if.group)):
            compared_with = today.curve_ids[60]
            yield _Basis(compared_with, [fits.service(today)] * len(days.conditions), on_the_runways)
        of_runways = fits.for_group(SPACING, *what_if.group) if what_if.is_measured else NOT_FITTED
        as_it_comes = PastCapacities.of(what_if.capacities, days, operating_day).capacities
        services = [Service.on(each.hourly, 60, of_runways, is_mean=True) for each in as_it_comes]
        caveats = (
            *(on_the_runways if what_if.is_measured else (Caveat(CaveatKind.RUNWAYS_ONLY),)),
            *_what_if_caveats(database, what_if, other, days.conditions),
        )
        yield _Basis(what_if.curve_id, services, caveats, what_if.airfield, compared_with)


def _has_room_both_ways(capacity: Capacity) -> bool:
    return bool(capacity.hourly.max_arrivals and capacity.hourly.max_departures)


def _what_if_caveats(
    database: Database, what_if: WhatIf, other: WhatIf | None, conditions: Sequence[Conditions]
) -> Iterator[Caveat]:
    has_two_curves = any(each.curve_ids[60] != what_if.curve_id for each in what_if.capacities.by_group.values())
    if has_two_curves and any(weather == UNKNOWN for _, weather in conditions):
        yield Caveat(CaveatKind.INSTRUMENT_ASSUMED, (what_if.airfield,))
    records = "SELECT record_an_hour FROM capacities WHERE (configuration, weather) = ('ALL', 'ALL')"
    for record in database.column(records):
        if other and record and (beside := BesideRecord(other.total, record)).is_far:
            yield Caveat(CaveatKind.FAR_FROM_RECORD, (other.airfield, str(beside), str(record)))


def practical_capacity_on(
    usual_day: DayToGrow, days: PastDays, services: Sequence[Service], limit_minutes: float
) -> PracticalCapacity:
    """Every past day is simulated equally often. Its last conditions hold for late flights, and in overtime."""
    demand, kind = usual_day.by_slot, usual_day.kind
    start, slots_after_the_end = quietest_slot(demand), len(mean_demand(demand, kind)) - SLOTS_A_DAY + 1
    codes = np.tile(np.roll(days.codes, -start, axis=1), (ceil(runs_for(SLOTS_A_DAY) / len(days.codes)), 1))
    edges = Edges.of(services, np.pad(codes, ((0, 0), (0, slots_after_the_end)), "edge"))
    by_growth = [
        load._replace(busiest_hour=round(load.growth * usual_day.busiest_hour, 1))
        for load in waits_by_growth(np.roll(demand, -start, axis=0), edges, ERLANG_K, kind=kind)
    ]
    return PracticalCapacity.on(services, limit_minutes, by_growth)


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
    description="How far each airport's traffic can grow for a limit on the mean wait, and what it could declare.",
    key="airport",
    tables=(
        tables.PracticalCapacities,
        tables.DelaysByGrowth,
        tables.UsualDays,
        tables.BusyDays,
        tables.Declarations,
        tables.DeclarationHours,
        tables.DelaysByDeclaration,
    ),
    reads=Scope(
        (*TAXI_DELAYS.reads.tables, *tables.MEASURED_AND_FITTED, tables.Punctualities, Airports, Capacities),
        "airport",
    ),
    looks_up=(Airfields,),
    settings=("delay.limit_minutes", REFERENCE_KEY, *DAY_FILTERS),
    is_optional=True,
    in_processes=True,
    parts=airports_with_what_ifs,
    build=one_by_one(build_practical_capacities),
)
