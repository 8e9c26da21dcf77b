"""One airport's declaration, on its capacities to quote and in its latest year's weather."""

from collections import Counter
from collections.abc import Iterator, Mapping
from statistics import median_high
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from aircap.capacity.diagnostics.bases import AT_LEAST
from aircap.capacity.stored_curves import airport_caveats, longest_by_kind, quoted_curves, stored_curves
from aircap.capacity.tables.curves import Airports, Curves, CurveVertices
from aircap.capacity.tables.diagnostics import Capacities
from aircap.delay.latest_year import latest_year
from aircap.delay.queues.declaration import OperatingDay, level_at, levels_of
from aircap.delay.queues.service import Service
from aircap.delay.queues.usual_day import in_quarter_hours, past_days
from aircap.delay.stored_fits import DelayFits, punctuality_of, taxi_caveats
from aircap.delay.tables import Declarations, DelayModels, DelaysByDeclaration, Punctualities, TaxiDelays, UsualDays
from aircap.home.settings import DAY_FILTERS, Filters, Settings
from aircap.names.caveats import Caveat, CaveatKind, caveats_to_text
from aircap.names.groups import ALL, Conditions, wider_groups
from aircap.names.methods import PLANNING, SPACING
from aircap.names.plurals import listed
from aircap.store.database import Database
from aircap.store.scope import Scope
from aircap.store.step import Step, Tables, one_by_one
from aircap.store.store import Store
from aircap.traffic.tables.inputs import Counts, DataWarnings


class GivenToDeclaration(NamedTuple):
    filters: Filters
    limit_minutes: float


class _QuotedService(NamedTuple):
    basis: str
    service: Service


def airports_with_usual_days(store: Store, settings: Settings) -> dict[str, GivenToDeclaration]:
    given = GivenToDeclaration(settings.filters, settings.delay.limit_minutes)
    return dict.fromkeys(store.column("SELECT DISTINCT airport FROM usual_days"), given)


def build_declarations(database: Database, airport: str, given: GivenToDeclaration) -> Tables:
    by_group = _capacities(database, airport)
    if (ALL, ALL) not in by_group:
        return {}
    slots = latest_year(database, airport, given.filters)
    conditions, codes = past_days(in_quarter_hours(slots))
    capacities = [next(by_group[group] for group in wider_groups(*each) if group in by_group) for each in conditions]
    day = OperatingDay.of(np.array(database.rows("SELECT arrivals, departures FROM usual_days ORDER BY local_time")))
    punctuality = punctuality_of(database.rows, airport)
    levels = levels_of([capacity.service for capacity in capacities], codes, day, punctuality)

    slots_by_basis = Counter[str]()
    in_use = dict(zip(*np.unique(codes[:, day.slots()], return_counts=True), strict=True))
    for code, count in in_use.items():
        slots_by_basis[capacities[code].basis] += int(count)
    declared = level_at(levels, given.limit_minutes)
    of_airport = {
        "airport": airport,
        "mean_wait_minutes": declared.mean_wait_minutes,
        "limit_minutes": given.limit_minutes,
        "basis": slots_by_basis.most_common()[0][0],
        "operating_from": day.first_hour,
        "operating_hours": day.hours,
        "punctuality": punctuality.source,
        "calibrated": all(capacities[code].service.is_calibrated for code in in_use),
        "caveat": caveats_to_text(_caveats(database, airport, slots_by_basis)),
        **_busiest_hours(slots),
    }
    return {
        Declarations: [limit._asdict() | of_airport for limit in declared.limits],
        DelaysByDeclaration: [{"airport": airport, **level._asdict()} for level in levels],
    }


def _capacities(database: Database, airport: str) -> dict[Conditions, _QuotedService]:
    """Those that have room for both directions. A configuration's lower bound may be a lull's, so it is left out."""
    stored, fits = stored_curves(database.rows, airport), DelayFits.of(database.rows, airport)
    by_id, planning = {each.curve_id: each for each in stored}, longest_by_kind(stored)[PLANNING]
    capacities = {
        group: _QuotedService(quoted.basis, fits.service(by_id[quoted.curve_id], planning.get(group)))
        for group, quoted in quoted_curves(database.rows, airport).items()
        if group[0] == ALL or quoted.basis != AT_LEAST
    }
    return {
        group: capacity
        for group, capacity in capacities.items()
        if capacity.service.curve.max_arrivals and capacity.service.curve.max_departures
    }


def _caveats(database: Database, airport: str, slots_by_basis: Counter[str]) -> Iterator[Caveat]:
    yield from airport_caveats(database.rows, airport)
    if len(slots_by_basis) > 1:
        shares = [f'"{basis}" for {_percent(basis, slots_by_basis)}' for basis, _ in slots_by_basis.most_common()]
        yield Caveat(CaveatKind.MIXED_BASES, (listed(shares),))
    if SPACING in slots_by_basis:
        yield Caveat(CaveatKind.RUNWAYS_ONLY)
    yield from taxi_caveats(database.rows, airport)


def _percent(basis: str, slots_by_basis: Mapping[str, int]) -> str:
    percent = 100 * slots_by_basis[basis] / sum(slots_by_basis.values())
    return "under 1%" if percent < 1 else "over 99%" if percent > 99 else f"{percent:.0f}%"


def _busiest_hours(slots: pl.DataFrame) -> dict[str, Any]:
    """Of the days that have scheduled counts; or, with none, of what was flown. An hour is any four slots in a row."""
    is_scheduled = slots["scheduled"].count() > 0
    flights = pl.col("scheduled") if is_scheduled else pl.col("arrivals") + pl.col("departures")
    by_day = (
        slots.select("slot_start", day=pl.col("local_start").dt.date(), flights=flights)
        .drop_nulls()
        .group_by("day")
        .agg(busiest=pl.col("flights").rolling_sum_by("slot_start", "1h").max())
    )
    busiest = by_day["busiest"].to_list()
    return {
        "usual_busiest_hour": median_high(busiest),
        "most_scheduled_an_hour": max(busiest) if is_scheduled else None,
    }


DECLARATIONS = Step(
    description="The most flights that each airport could let be scheduled, for a limit on the mean wait.",
    key="airport",
    tables=(Declarations, DelaysByDeclaration),
    reads=Scope(
        (
            Counts,
            DataWarnings,
            Airports,
            Curves,
            CurveVertices,
            Capacities,
            Punctualities,
            TaxiDelays,
            DelayModels,
            UsualDays,
        ),
        "airport",
    ),
    settings=("delay.limit_minutes", *DAY_FILTERS),
    is_optional=True,
    parts=airports_with_usual_days,
    build=one_by_one(build_declarations),
)
