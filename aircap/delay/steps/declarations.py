"""One airport's declaration, on its capacities to quote and in its latest year's weather."""

from statistics import median_high
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from aircap.capacity.quoting.bases import AT_LEAST
from aircap.capacity.quoting.capacity import Capacity
from aircap.capacity.stored_capacities import quoted_capacities
from aircap.capacity.stored_curves import airport_caveats
from aircap.capacity.tables.capacities import Capacities
from aircap.capacity.tables.curves import Airports, Curves, CurveVertices
from aircap.delay.latest_year import latest_year
from aircap.delay.past_capacities import PastCapacities
from aircap.delay.queues.declaration import OperatingDay, level_at, levels_of
from aircap.delay.queues.service import calibration_of
from aircap.delay.queues.usual_day import in_quarter_hours, past_days
from aircap.delay.stored_fits import DelayFits, measurement_caveats, punctuality_of
from aircap.delay.tables import MEASURED_AND_FITTED, Declarations, DelaysByDeclaration, Punctualities, UsualDays
from aircap.home.settings import DAY_FILTERS, Filters, Settings
from aircap.names.caveats import caveats_to_text
from aircap.names.groups import ALL
from aircap.store.database import Database
from aircap.store.scope import Scope
from aircap.store.step import Step, Tables, one_by_one
from aircap.store.store import Store
from aircap.traffic.tables.inputs import Counts, DataWarnings


class GivenToDeclaration(NamedTuple):
    filters: Filters
    limit_minutes: float


def airports_with_usual_days(store: Store, settings: Settings) -> dict[str, GivenToDeclaration]:
    given = GivenToDeclaration(settings.filters, settings.delay.limit_minutes)
    return dict.fromkeys(store.column("SELECT DISTINCT airport FROM usual_days"), given)


def build_declarations(database: Database, airport: str, given: GivenToDeclaration) -> Tables:
    """There is none on a lower bound, which says nothing of what more could be scheduled."""
    known = quoted_capacities(database.rows, airport).only(_has_room_both_ways)
    if (pooled := known.by_group.get((ALL, ALL))) is None or pooled.basis == AT_LEAST:
        return {}
    slots = latest_year(database, airport, given.filters)
    days = past_days(in_quarter_hours(slots))
    day = OperatingDay.of(np.array(database.rows("SELECT arrivals, departures FROM usual_days ORDER BY local_time")))
    past = PastCapacities.of(known, days, day)
    [(basis, _)] = past.slots_by_basis.most_common(1)
    if basis == AT_LEAST:
        return {}
    services = list(map(DelayFits.of(database.rows, airport).service, past.capacities))
    punctuality = punctuality_of(database.rows, airport)
    levels = levels_of(services, days.codes, day, punctuality)
    caveats = (*airport_caveats(database.rows, airport), *past.caveats(), *measurement_caveats(database.rows, airport))
    declared = level_at(levels, given.limit_minutes)
    of_airport = {
        "airport": airport,
        "mean_wait_minutes": declared.mean_wait_minutes,
        "limit_minutes": given.limit_minutes,
        "basis": basis,
        "operating_from": day.first_hour,
        "operating_hours": day.hours,
        "punctuality": punctuality.source,
        **calibration_of([services[code] for code in past.slots]),
        "caveat": caveats_to_text(caveats),
        **_busiest_hours(slots),
    }
    return {
        Declarations: [limit._asdict() | of_airport for limit in declared.limits],
        DelaysByDeclaration: [{"airport": airport, **level._asdict()} for level in levels],
    }


def _has_room_both_ways(capacity: Capacity) -> bool:
    return bool(capacity.hourly.max_arrivals and capacity.hourly.max_departures)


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
            *MEASURED_AND_FITTED,
            UsualDays,
        ),
        "airport",
    ),
    settings=("delay.limit_minutes", *DAY_FILTERS),
    is_optional=True,
    parts=airports_with_usual_days,
    build=one_by_one(build_declarations),
)
