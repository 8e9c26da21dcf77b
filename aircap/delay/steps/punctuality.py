"""How far from their scheduled times one airport's flights were ready for the runway."""

from aircap.delay.queues.punctuality import EARLIEST_SLOTS, LATEST_SLOTS
from aircap.delay.tables import Punctualities
from aircap.delay.timed_flights import FLIGHT_TABLES
from aircap.home.settings import REFERENCE_KEY, Settings
from aircap.sql import statement
from aircap.store.database import Database
from aircap.store.scope import Scope
from aircap.store.step import Step, Tables, one_by_one
from aircap.store.store import Store
from aircap.traffic.reading.zones import to_local


def airports_with_schedules(store: Store, settings: Settings) -> dict[str, float]:
    airports = store.column("SELECT DISTINCT airport FROM working.movement_rows WHERE scheduled <> time")
    return dict.fromkeys(airports, settings.delay.reference_percentile)


def build_punctuality(database: Database, airport: str, reference_percentile: float) -> Tables:
    flights = database.frame(statement("delay/punctuality/flights"), reference_share=reference_percentile / 100)
    flights = flights.filter(flights["slots_late"].is_between(EARLIEST_SLOTS, LATEST_SLOTS))
    if flights.is_empty():
        return {}
    months = to_local(flights, "time", "timezone").dt.to_string("%Y-%m")
    tallies = flights.with_columns(local_month=months).group_by("airport", "local_month", "direction", "slots_late")
    return {Punctualities: tallies.len("flights").sort("local_month", "direction", "slots_late")}


PUNCTUALITY = Step(
    description="How early or late flights were, which is how a schedule is scattered for its expected wait.",
    key="airport",
    tables=(Punctualities,),
    reads=Scope(FLIGHT_TABLES, "airport"),
    settings=(REFERENCE_KEY,),
    parts=airports_with_schedules,
    build=one_by_one(build_punctuality),
)
