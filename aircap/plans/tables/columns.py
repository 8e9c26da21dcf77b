"""Columns that several of this subject's tables have, each defined once."""

from functools import partial

from aircap.store.columns import minutes
from aircap.store.table import column

scenario = partial(column, "The scenario: its file's name without the extension.", "name")
scenario_id = partial(column, "The scenario's name, made safe for paths.", "identifier")
alternative = partial(column, "The plan's place by rising arrival queue, from 1.", "ordinal", ge=1)
day = partial(column, "The day, on the airport's clock.", "date")
direction = partial(column, "arrival or departure.", "category", isin=("arrival", "departure"))
constant_gain_percent = partial(column, "How much less the plan costs than constant.", "percent", nullable=True)
greedy_gain_percent = partial(column, "How much less the plan costs than greedy.", "percent", nullable=True)
expected_wait_minutes = partial(minutes, "The mean wait for the runway, with random demand and service.")
worst_expected_wait_minutes = partial(minutes, "The expected wait under the worst forecast.")
punctuality = partial(
    column,
    "How a schedule was scattered for the expected wait: measured or assumed. Null for a forecast, or with no wait.",
    "category",
    isin=("measured", "assumed"),
    nullable=True,
)
on_lower_bound = partial(
    column, "Whether some of the capacity is only a lower bound, so the waits are at most these.", "flag"
)
ends = partial(column, "When its last slot ends; null with no date.", "instant", nullable=True)
date_moves_on = partial(
    column, 'For "today" or "tomorrow", the midnight at which that changes.', "instant", nullable=True
)
forecast_issued = partial(
    column, "When its latest forecast was made; if none covers it, the airport's latest.", "instant", nullable=True
)
