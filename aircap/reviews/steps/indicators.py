"""One airport's indicators, month by month."""

import numpy as np

from aircap.capacity.tables.capacities import Capacities
from aircap.capacity.tables.curves import Airports
from aircap.home.settings import CostSettings, Settings
from aircap.reviews.figures.indicators import INDICATORS
from aircap.reviews.stored_days import stored_days
from aircap.reviews.tables import HourlyIndicators, Indicators, Reviews
from aircap.sql import statement
from aircap.store.database import Database
from aircap.store.scope import Scope
from aircap.store.step import Step, Tables, one_by_one
from aircap.store.store import Store
from aircap.traffic.tables.inputs import Counts
from aircap.traffic.tables.rates import RateRows


def airports_to_review(store: Store, settings: Settings) -> dict[str, CostSettings]:
    airports = store.column("SELECT airport FROM airports UNION SELECT airport FROM hourly_indicators")
    return dict.fromkeys(airports, settings.costs)


def build_indicators(database: Database, airport: str, costs: CostSettings) -> Tables:
    totals = database.rows(statement("reviews/indicators/total_an_hour"), airport=airport)
    total_an_hour, basis = totals[0] if totals else (None, None)
    days = stored_days(database, airport, total_an_hour, costs)
    samples = np.array([days.within(month) for month in days.months], float)
    values = {
        (month, name): indicator.rounded(value)
        for name, indicator in INDICATORS.items()
        for month, value in zip(days.months, days.values(indicator, samples), strict=True)
        if not np.isnan(value)
    }
    if not values:
        return {}
    latest = days.month_to_review({month for month, _ in values})
    return {
        Indicators: [
            {"airport": airport, "month": str(month), "indicator": name, "value": value}
            for (month, name), value in values.items()
        ],
        Reviews: [
            {
                "airport": airport,
                "month": str(latest),
                "whole_days": days.whole_days_in(latest),
                "total_an_hour": total_an_hour,
                "basis": basis,
            }
        ],
    }


MONTHLY_INDICATORS = Step(
    description="Each airport's indicators, month by month.",
    key="airport",
    tables=(Indicators, Reviews),
    reads=Scope((Counts, HourlyIndicators, RateRows, Capacities), "airport"),
    looks_up=(Airports,),
    settings=("costs",),
    parts=airports_to_review,
    build=one_by_one(build_indicators),
)
