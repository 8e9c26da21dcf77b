"""Columns that several tables have, each defined once. Those of curves and of plans are with their subjects."""

from functools import partial
from typing import Any

from aircap.names.conditions import WEATHERS
from aircap.names.groups import ALL
from aircap.names.slots import WINDOWS_MINUTES
from aircap.store.table import column

file = partial(column, "The input file, as a path from the home folder.", "path")
part = partial(column, "The sheet or archive member, if the file has any.", "name", nullable=True)
line = partial(column, "The line or row of the file, from 1.", "line number", ge=1)
line_if_any = partial(
    column, "The line of the file; null for a count made from movements.", "line number", nullable=True
)
month = partial(column, "The month in UTC, as YYYY-MM.", "month")
airport = partial(column, "The airport, by its IATA code where it has one.", "code")
slot_start = partial(column, "When the slot starts.", "instant")
local_start = partial(column, "When the slot starts, on the airport's clock.", "local time")
slot_minutes = partial(column, "The length of the slot.", "minutes", isin=(15, 60))
group_id = partial(column, "The airport, configuration and weather in one: the Dagster partition.", "identifier")
configuration = partial(column, "The group's runway configuration, or ALL.", "label")
weather = partial(column, "The group's weather category, or ALL.", "category", isin=(*WEATHERS, ALL))
window_minutes = partial(column, "The length of the window.", "minutes", isin=WINDOWS_MINUTES)
wind_degrees = partial(column, "Where the wind is from; null if calm or variable.", "degrees", nullable=True)
wind_kt = partial(column, "The wind's speed.", "knots", ge=0)
digest = partial(column, "Changes when the rows do.", "digest")


def flights(description: str, **checks: Any) -> Any:
    return column(description, "flights", ge=0, **checks)


arrivals = partial(flights, "Landings in the slot.")
departures = partial(flights, "Take-offs in the slot.")
scheduled_arrivals = partial(flights, "Arrivals scheduled for the slot, if the source says.", nullable=True)
scheduled_departures = partial(flights, "Departures scheduled for the slot, if the source says.", nullable=True)
partial_traffic = partial(column, "True if the source holds only part of the traffic, as BTS does.", "flag")
minutes = partial(column, unit="minutes", ge=0, nullable=True)
bad_day_wait_minutes = partial(minutes, "The mean wait that one day in ten passes.")
other_delay_minutes = partial(minutes, "A departure's delay with other causes, where taxi times show it.")
calibrated = partial(column, "Whether the departures' rate is fitted to the airport's taxi times, or assumed.", "flag")
arrivals_calibrated = partial(column, "Whether the arrivals' rate is fitted to its terminal times, or assumed.", "flag")
