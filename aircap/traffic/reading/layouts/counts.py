"""Files of arrivals and departures by slot."""

import re
from dataclasses import replace

import polars as pl

from aircap.errors import AircapError
from aircap.names.groups import CONDITIONS
from aircap.traffic.reading import cells, fields, publishers
from aircap.traffic.reading.layout import Layout
from aircap.traffic.reading.rows import GOOD, Rows
from aircap.traffic.reading.slots import read_slot_minutes
from aircap.traffic.reading.times import read_wall_time
from aircap.traffic.reading.weather_fields import WEATHER, read_weather
from aircap.traffic.reading.zones import place_in_time

EXTRAS = (
    "arrival_demand",
    "departure_demand",
    "scheduled_arrivals",
    "scheduled_departures",
    "arrival_rate",
    "departure_rate",
)
VALUES = ("arrivals", "departures", *CONDITIONS, *EXTRAS)

SCHEDULED_COLUMNS = {
    "arrivals": "scheduledarrivals scharr oagarr schedarr arrivalsformetriccomputation metricarr arrct",
    "departures": "scheduleddepartures schdep oagdep scheddep departuresformetriccomputation metricdep depct",
}


def read_counts(rows: Rows) -> pl.DataFrame:
    fields.read_airport(rows)
    read_wall_time(rows)
    place_in_time(rows, "time", second_pass=~pl.col("time").is_first_distinct())
    read_slot_minutes(rows)
    for name in ("arrivals", "departures"):
        rows.parse(name, cells.integer, pl.Int64, required=True)
    for name in EXTRAS:
        rows.parse_optional(name, cells.or_missing(cells.integer) if "rate" in name else cells.integer, pl.Int64)
    fields.read_configuration(rows)
    read_weather(rows)
    fields.forget_conditions_named_all(rows)
    _reject_contradictions(rows)
    return rows.good.select(
        "line", "airport", "slot_minutes", *VALUES, slot_start="time", local_start="time_local", partial=False
    )


def read_generic(rows: Rows) -> pl.DataFrame:
    if re.search(r"(?i)schedul|forecast", rows.title):
        rows.warn(
            "its title speaks of a schedule or forecast, and only actual counts are evidence of capacity; if it is "
            "one, move it to scenarios/"
        )
    return read_counts(rows).with_columns(
        scheduled_arrivals=pl.coalesce("scheduled_arrivals", "arrival_demand"),
        scheduled_departures=pl.coalesce("scheduled_departures", "departure_demand"),
    )


def read_aspm(rows: Rows) -> pl.DataFrame:
    """ASPM's demand includes the flights left over from earlier slots, so it does not stand in for a schedule."""
    fields.read_aspm_title(rows)
    return read_counts(rows)


def refuse_scheduled(rows: Rows) -> pl.DataFrame:
    raise AircapError(
        f'"{rows.labels["arrivals"]}" counts flights by scheduled time, which is demand and not throughput; use the '
        "file as a scenario's demand, and for history export counts by wheels time (ASPM's efficiency counts)"
    )


def _reject_contradictions(rows: Rows) -> None:
    slot = ("airport", "time", "slot_minutes")
    if rows.good.select(slot).hash_rows().n_unique() < rows.good.height:
        lines = pl.col("line").filter(GOOD)
        rows.reject(
            pl.struct(VALUES).filter(GOOD).n_unique().over(slot) > 1,
            pl.format(
                "lines {} and {} give this slot different values; keep one",
                lines.min().over(slot),
                lines.max().over(slot),
            ),
        )


GENERIC = Layout(
    name="counts",
    kind="counts",
    columns={
        **fields.AIRPORT,
        **fields.TIME,
        "arrivals": "actualarrivals arrivals arrival arr arrs landings arrivalcount",
        "departures": "actualdepartures departures departure dep deps takeoffs departurecount",
        "slot_minutes": "slotminutes",
        **fields.CONFIGURATION,
        **WEATHER,
        "arrival_demand": "arrivaldemand arrdemand",
        "departure_demand": "departuredemand depdemand",
        "scheduled_arrivals": SCHEDULED_COLUMNS["arrivals"],
        "scheduled_departures": SCHEDULED_COLUMNS["departures"],
        "arrival_rate": "arrivalrate aar arrrate capacityaar",
        "departure_rate": "departurerate adr deprate",
    },
    required="airport time/hour arrivals departures",
    convert=read_generic,
)

ASPM = Layout(
    name="ASPM counts",
    kind="counts",
    columns={
        **GENERIC.columns,
        "arrivals": "effarr arrivalsforefficiencycomputation etmsarr",
        "departures": "effdep departuresforefficiencycomputation etmsdep",
    },
    required="time/hour arrivals departures",
    convert=read_aspm,
    only_from=publishers.ASPM,
)

EUROCONTROL = replace(
    GENERIC,
    name="EUROCONTROL counts",
    columns={**GENERIC.columns, "airport": "icao", "time": "bin", "arrivals": "arrs", "departures": "deps"},
    only_from=publishers.EUROCONTROL,
)

SCHEDULED = Layout(
    name="counts by scheduled time",
    kind="counts",
    columns=SCHEDULED_COLUMNS,
    required="arrivals departures",
    convert=refuse_scheduled,
)
