"""An airport's flights with their block and entry times, and the queues that those show."""

import polars as pl

from aircap.delay.queues.additional_times import Phase, queue_slots, with_additional_time, with_entry_sectors
from aircap.names.groups import CONDITIONS, UNKNOWN
from aircap.sql import statement
from aircap.store.database import Database
from aircap.traffic.reading.zones import to_local
from aircap.traffic.tables.inputs import FileFindings
from aircap.traffic.tables.movements import MovementRows, UncountedMovements

FLIGHT_TABLES = (MovementRows, UncountedMovements, FileFindings)


def timed_flights(database: Database, airport: str) -> pl.DataFrame:
    """Each with its local `month`."""
    flights = with_entry_sectors(database.frame(statement("delay/taxi_delays/flights"), airport=airport))
    return flights.with_columns(month=_month_of(to_local(flights, "time", "timezone")))


def scheduled_times(database: Database, airport: str) -> pl.DataFrame:
    """The `direction` of each flight that has one, and that time as `local_start`."""
    flights = database.frame(statement("delay/taxi_delays/flights"), airport=airport).drop_nulls("scheduled")
    return flights.select("direction", local_start=to_local(flights, "scheduled", "timezone"))


def slots_of_queue(database: Database, airport: str, phase: Phase, percentile: float) -> pl.DataFrame | None:
    """The airport's `queue_slots`, with all that a fit needs. None if no flight has a good time for the phase."""
    flights = with_additional_time(timed_flights(database, airport), phase, percentile)
    if flights.is_empty():
        return None
    slots = queue_slots(flights).with_columns(timezone=pl.lit(flights["timezone"].max()))
    local = to_local(slots, "slot_start", "timezone")
    counts = database.frame(statement("delay/taxi_delays/conditions"), airport=airport)
    return (
        slots.join(counts, "slot_start", "left", maintain_order="left")
        .with_columns(pl.col("arrivals", "departures").fill_null(0), pl.col(CONDITIONS).fill_null(UNKNOWN))
        .with_columns(pl.col("served").alias(f"{phase.direction}s"), local_start=local, month=_month_of(local))
    )


def _month_of(local: pl.Series) -> pl.Series:
    return local.dt.date().dt.month_start()
