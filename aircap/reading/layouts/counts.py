"""Files of arrivals and departures by slot."""

import polars as pl

from aircap.curves.group import ALL, UNKNOWN
from aircap.curves.observations import CONDITIONS
from aircap.reading import cells, fields
from aircap.reading.layout import Layout
from aircap.reading.rows import GOOD, Rows
from aircap.reading.slots import read_slot_minutes
from aircap.reading.times import read_wall_time
from aircap.reading.zones import place_in_time

VALUES = ("arrivals", "departures", "configuration", "weather", "arrival_demand", "departure_demand")


def read_counts(rows: Rows) -> pl.DataFrame:
    fields.read_airport(rows)
    read_wall_time(rows)
    seen_before = ~pl.struct("airport", "time").is_first_distinct()
    place_in_time(rows, "time", second_pass=seen_before)
    read_slot_minutes(rows)
    for name in ("arrivals", "departures"):
        rows.parse(name, cells.whole, pl.Int64, required=True)
    for name in ("arrival_demand", "departure_demand"):
        rows.parse(name, cells.whole, pl.Int64)
    fields.read_configuration(rows)
    fields.read_weather(rows)
    rows.add(**{name: pl.col(name).replace(ALL, UNKNOWN) for name in CONDITIONS})  # ALL names a pool, not a slot
    _reject_contradictions(rows)
    return rows.good.select("line", "airport", "slot_minutes", *VALUES, slot_start="time", local_start="time_local")


def _reject_contradictions(rows: Rows) -> None:
    slot = ("airport", "time", "slot_minutes")
    if rows.good.select(slot).is_duplicated().any():
        lines = pl.col("line").filter(GOOD)
        rows.reject(
            pl.struct(VALUES).filter(GOOD).n_unique().over(slot) > 1,
            pl.format(
                "lines {} and {} give this slot different values; keep one",
                lines.min().over(slot),
                lines.max().over(slot),
            ),
        )


PLAIN = Layout(
    name="counts",
    kind="counts",
    columns={
        **fields.AIRPORT,
        **fields.TIME,
        "arrivals": "arrivals arrival arr arrs landings actualarrivals arrivalcount",
        "departures": "departures departure dep deps takeoffs actualdepartures departurecount",
        "slot_minutes": "slotminutes",
        **fields.CONFIGURATION,
        **fields.WEATHER,
        "arrival_demand": "arrivaldemand arrdemand",
        "departure_demand": "departuredemand depdemand",
    },
    required="airport time/hour arrivals departures",
    convert=read_counts,
)
