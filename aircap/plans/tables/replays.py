"""Tables that `aircap replay` fills. Their delays are modelled, not measured."""

import polars as pl

from aircap.plans.tables import columns as plan_columns
from aircap.store import columns as c
from aircap.store.table import Table, column


class _Costs(Table):
    airport: str = c.airport()
    growth: float = column("What the demand was multiplied by.", "factor", ge=0)
    sustained: bool = column("Whether the 30 to 60-minute curves applied.", "flag")
    flights: int = c.flights("The demand, after growth.")
    cost: float = column("The best plan's cost, at α = 0.5.", "weighted queue", ge=0)
    constant_cost: float = column("The cost at the best constant rates.", "weighted queue", ge=0)
    greedy_cost: float = column("The cost of taking each slot alone.", "weighted queue", ge=0)
    optimal: bool = column("Whether every plan is proved the best.", "flag")
    pooled_slots: int = column("Slots on another group's curves, as their own were lacking or a lull's.", "slots", ge=0)
    current: bool = column("False once the counts, settings or code behind it have changed.", "flag")


class Replays(_Costs):
    """Each past day, planned on the capacity to quote of earlier months alone. It starts with no queue, and runs on
    past midnight until its flights are served."""

    day: pl.Date = plan_columns.day()
    demand_source: str = column("scheduled, or the observed counts.", "category", isin=("scheduled", "observed"))
    gap: float = column("How much less the best plan may cost; 0 when optimal.", "share of cost", ge=0, le=1)
    delay_minutes: int = column("The total wait of the day's flights, after midnight too.", "minutes", ge=0)
    final_queue: int = c.flights("Flights still waiting at midnight.")
    inputs_digest: str = c.digest()
    warnings: str = column(
        "Curves that stood in or are lower bounds, and any caveat on taxi times, one to a line.", "text", nullable=True
    )
    expected_wait_minutes: float = plan_columns.expected_wait_minutes()
    expected_departure_wait_minutes: float = c.minutes("The same for departures.")
    bad_day_wait_minutes: float = c.bad_day_wait_minutes()
    other_delay_minutes: float = c.other_delay_minutes()
    calibrated: bool = c.calibrated(nullable=True)

    class Config:
        name = "replays"
        unique = ("airport", "day", "growth", "sustained")


class ReplayTotals(_Costs):
    """The replays of each airport and growth, added up."""

    days: int = column("The days replayed.", "days", ge=1)
    constant_gain_percent: float = plan_columns.constant_gain_percent()
    greedy_gain_percent: float = plan_columns.greedy_gain_percent()
    minutes_a_flight: float = column(
        "The mean wait in the plans' own queues, without chance.", "minutes", nullable=True
    )
    final_queue: int = c.flights("Flights that waited past midnight.", nullable=True)
    expected_wait_minutes: float = plan_columns.expected_wait_minutes()
    expected_departure_wait_minutes: float = c.minutes("The same for departures.")
    bad_day_wait_minutes: float = c.minutes("The mean of the days' bad_day_wait_minutes.")
    other_delay_minutes: float = c.other_delay_minutes()
    calibrated: bool = c.calibrated(nullable=True)

    class Config:
        name = "replay_totals"
        unique = ("airport", "growth", "sustained")


class SkippedReplays(Table):
    """Days that were asked for and could not be replayed. A run removes those that now could be."""

    airport: str = c.airport()
    day: pl.Date = plan_columns.day()
    reason: str = column("Why not.", "text")

    class Config:
        name = "skipped_replays"
        unique = ("airport", "day")
