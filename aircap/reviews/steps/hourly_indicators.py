"""One airport's punctuality and additional times, from its single flights."""

import polars as pl

from aircap.delay.queues.additional_times import TAXI_IN, TAXI_OUT, TERMINAL, caveats_on, with_additional_time
from aircap.delay.timed_flights import FLIGHT_TABLES, timed_flights
from aircap.home.settings import REFERENCE_KEY, Settings
from aircap.names.caveats import caveats_to_text
from aircap.reviews.figures import indicators as named
from aircap.reviews.tables import HourlyIndicators
from aircap.sql import statement
from aircap.store.database import Database
from aircap.store.scope import Scope
from aircap.store.step import Step, Tables, one_by_one
from aircap.store.store import Store
from aircap.traffic.reading.zones import to_local

PHASES = {named.TAXI_OUT_TIME: TAXI_OUT, named.TAXI_IN_TIME: TAXI_IN, named.TERMINAL_TIME: TERMINAL}
PUNCTUALITIES = {named.ARRIVAL_PUNCTUALITY: "arrival", named.DEPARTURE_PUNCTUALITY: "departure"}


def airports_with_timed_flights(store: Store, settings: Settings) -> dict[str, float]:
    airports = store.column(statement("reviews/indicators/with_timed_flights"))
    return dict.fromkeys(airports, settings.delay.reference_percentile)


def build_hourly_indicators(database: Database, airport: str, reference_percentile: float) -> Tables:
    flights, parts = timed_flights(database, airport), []
    for indicator, direction in PUNCTUALITIES.items():
        timed = flights.filter(direction=direction).filter(pl.col("seconds_late").count().over("month") > 0)
        is_punctual = pl.col("seconds_late") < named.LATE_SECONDS
        parts.append(_by_hour(timed.with_columns(value=100.0 * is_punctual, by_place=False), "time", indicator))
    for indicator, phase in PHASES.items():
        timed = with_additional_time(flights, phase, reference_percentile)
        hours = _by_hour(timed.with_columns(value="minutes"), "ready", indicator)
        parts.append(hours.with_columns(caveat=pl.lit(caveats_to_text(caveats_on(hours, phase)), pl.String)))
    return {HourlyIndicators: pl.concat(parts, how="diagonal").with_columns(airport=pl.lit(airport))}


def _by_hour(flights: pl.DataFrame, time: str, indicator: named.Indicator) -> pl.DataFrame:
    return (
        flights.group_by(local_hour=to_local(flights, time, "timezone").dt.truncate("1h"))
        .agg(
            pl.col("value").sort().mean().round(3),
            flights=pl.len(),
            measured=pl.col("value").count(),
            by_place=pl.col("value").filter("by_place").count(),
        )
        .with_columns(indicator=pl.lit(indicator.name))
        .sort("local_hour")
    )


HOURLY_INDICATORS = Step(
    description="Punctuality and the three additional times, hour by hour.",
    key="airport",
    tables=(HourlyIndicators,),
    reads=Scope(FLIGHT_TABLES, "airport"),
    settings=(REFERENCE_KEY,),
    parts=airports_with_timed_flights,
    build=one_by_one(build_hourly_indicators),
)
