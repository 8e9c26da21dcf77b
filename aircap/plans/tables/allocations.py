"""Tables of scenarios and their plans."""

import polars as pl

from aircap.capacity.tables.curves import Inequality
from aircap.plans.tables import columns as plan_columns
from aircap.store import columns as c
from aircap.store.table import Instant, Table, WallTime, column


class ScenarioFiles(Table):
    """One row for each scenario in scenarios/, solved or not."""

    scenario: str = plan_columns.scenario()
    file: str = column("The scenario's file, as a path from the home folder.", "path")
    status: str = column("solved or refused.", "category", isin=("solved", "refused"))
    message: str = column("Why the scenario was refused.", "text", nullable=True)
    sha256: str = column("The SHA-256 of the file that was solved.", "hex digest", nullable=True)
    demand_file: str = column("The forecasts or flight list that it names, one to a line.", "path", nullable=True)
    demand_sha256: str = column("Their SHA-256, likewise.", "hex digest", nullable=True)
    scenario_id: str = plan_columns.scenario_id()

    class Config:
        name = "scenario_files"
        unique = ("scenario",)


class _PlannedSlots(Table):
    scenario: str = plan_columns.scenario()
    slot: int = column("The slot's place in the scenario, from 1.", "ordinal", ge=1)
    arrivals: int = c.flights("Arrivals served in the slot.")
    departures: int = c.flights("Departures served in the slot.")
    arrival_queue: int = c.flights("Arrivals waiting at the slot's end.")
    departure_queue: int = c.flights("Departures waiting at the slot's end.")


class _Demanded(_PlannedSlots):
    arrival_demand: int = c.flights("New arrivals in the slot, after growth.")
    departure_demand: int = c.flights("New departures in the slot, after growth.")
    curve_id: str = column("The slot's 15-minute curve; null for an inline one.", "identifier", nullable=True)


class Allocations(_Demanded):
    """The best plan for each scenario, slot by slot: of a network, the sum over its airports; under uncertain weather,
    the likeliest outcome's."""

    slot_start: Instant = column("When the slot starts, if date and zone are known.", "instant", nullable=True)
    local_start: WallTime = column("The same on the local clock, if the date is known.", "local time", nullable=True)
    local_time: pl.Time = column("The local time of day, if the scenario has times.", "time of day", nullable=True)
    scenario_id: str = plan_columns.scenario_id()

    class Config:
        name = "allocations"
        unique = ("scenario", "slot")


class AllocationParts(_Demanded):
    """An extended scenario's plan for each of its parts. A configuration has only the slots in which it is used."""

    kind: str = column("configuration, outcome, airport, link or fix.", "category")
    part: str = column("Its name.", "name")
    probability: float = column("Of an outcome.", "share", nullable=True)
    released: int = c.flights("In an outcome, the arrivals released to reach the airport in this slot.", nullable=True)
    air_queue: int = c.flights("In an outcome, those of the arrival queue that wait in the air.", nullable=True)
    scenario_id: str = plan_columns.scenario_id()

    class Config:
        name = "allocation_parts"
        unique = ("scenario", "kind", "part", "slot")


class AllocationComparisons(Table):
    """An extended scenario's cost, against other ways to plan it."""

    scenario: str = plan_columns.scenario()
    compared_with: str = column("The other way.", "text")
    cost: float = column("Its cost.", "weighted queue", ge=0)
    saving: float = column("That, less the plan's. Against a perfect forecast, minus its worth.", "weighted queue")
    gain_percent: float = column("The saving, against the other way's cost.", "percent", nullable=True)
    scenario_id: str = plan_columns.scenario_id()

    class Config:
        name = "allocation_comparisons"
        unique = ("scenario", "compared_with")


class BaselineAllocations(_PlannedSlots):
    """The baseline plans for each scenario, slot by slot."""

    baseline: str = column("constant or greedy.", "category", isin=("constant", "greedy"))
    scenario_id: str = plan_columns.scenario_id()

    class Config:
        name = "baseline_allocations"
        unique = ("scenario", "baseline", "slot")


class AllocationSummaries(Table):
    """One row for each solved scenario. Delay is counted in whole slots, up to the scenario's end."""

    scenario: str = plan_columns.scenario()
    airport: str = c.airport(nullable=True)
    cost: float = column("The plan's cost.", "weighted queue", ge=0)
    constant_cost: float = column(
        "The cost at the best constant rates; null if extended, or if none serves the exempt flights.",
        "weighted queue",
        ge=0,
        nullable=True,
    )
    greedy_cost: float = column(
        "The cost of taking each slot alone; null if extended.", "weighted queue", ge=0, nullable=True
    )
    constant_gain_percent: float = plan_columns.constant_gain_percent()
    greedy_gain_percent: float = plan_columns.greedy_gain_percent()
    optimal: bool = column("Whether the plan is proved the best.", "flag")
    gap: float = column("How much less the best plan may cost; 0 when optimal.", "share of cost", ge=0, le=1)
    engine: str = column("dynamic or highs.", "name")
    sustained: bool = column("Whether curves of over 15 minutes constrain the plan.", "flag")
    arrivals_delayed: int = c.flights("Arrivals held past their own slot, first come, first served.")
    departures_delayed: int = c.flights("Departures held past their own slot, first come, first served.")
    fewest_arrivals_delayed: int = c.flights("The paper's count: the sum of the arrival queue's rises.")
    fewest_departures_delayed: int = c.flights("The paper's count: the sum of the departure queue's rises.")
    arrival_delay_minutes: int = column("The arrivals' total wait.", "minutes", ge=0)
    departure_delay_minutes: int = column("The departures' total wait.", "minutes", ge=0)
    longest_arrival_wait_minutes: int = column("The longest wait of an arrival.", "minutes", ge=0)
    longest_departure_wait_minutes: int = column("The longest wait of a departure.", "minutes", ge=0)
    final_arrival_queue: int = c.flights("Arrivals still waiting at the end.")
    final_departure_queue: int = c.flights("Departures still waiting at the end.")
    alternatives_complete: bool = column(
        "Whether alternatives holds the whole trade-off or a sample; null if none was asked for.",
        "flag",
        nullable=True,
    )
    warnings: str = column("What to know before acting on the plan, one to a line.", "text", nullable=True)
    scenario_id: str = plan_columns.scenario_id()
    final_airborne: int = c.flights("Of a network: flights between its airports at the end.", nullable=True)
    planned_wait_minutes: float = c.minutes("The mean wait in the plan's own queue, which leaves out chance.")
    expected_wait_minutes: float = plan_columns.expected_wait_minutes()
    expected_arrival_wait_minutes: float = c.minutes("The same for arrivals.")
    expected_departure_wait_minutes: float = c.minutes("The same for departures.")
    bad_day_wait_minutes: float = c.bad_day_wait_minutes()
    other_delay_minutes: float = c.other_delay_minutes()
    calibrated: bool = c.calibrated(nullable=True)
    arrivals_calibrated: bool = c.arrivals_calibrated(nullable=True)
    punctuality: str = plan_columns.punctuality()
    notes: str = column("Where the forecast, demand and capacity come from, one to a line.", "text", nullable=True)
    day_has_passed: bool = column("Whether the plan's last slot has ended; null with no date.", "flag", nullable=True)
    forecast_issued: Instant = plan_columns.forecast_issued()
    forecast_is_old: bool = column("Whether that was over 12 hours ago.", "flag", nullable=True)
    current_until: Instant = column(
        "When time alone next changes the plan, or those marks. The first run after that makes it again.",
        "instant",
        nullable=True,
    )
    worst_cost: float = column(
        "Of a plan on the prevailing weather: the cost of the best plan for the worst forecast.",
        "weighted queue",
        ge=0,
        nullable=True,
    )
    worst_expected_wait_minutes: float = plan_columns.worst_expected_wait_minutes()
    briefing: str = column(
        "The runways and rates, when delay builds, and the wait, one to a line.", "text", nullable=True
    )
    on_lower_bound: bool = plan_columns.on_lower_bound()
    ends: Instant = plan_columns.ends()
    date_moves_on: Instant = plan_columns.date_moves_on()
    as_of: Instant = column("The moment that the scenario holds the clock at, if any.", "instant", nullable=True)

    class Config:
        name = "allocation_summaries"
        unique = ("scenario",)


class AllocationHours(Table):
    """Each plan that has times and no extension, by the hours of the clock."""

    scenario: str = plan_columns.scenario()
    first_slot: int = column("The hour's first slot in allocations.", "ordinal", ge=1)
    slots: int = column("4, or fewer where the plan starts or ends within the hour.", "slots", ge=1, le=4)
    local_start: WallTime = column(
        "When it starts on the local clock, if the date is known.", "local time", nullable=True
    )
    local_time: pl.Time = column("The local time of day.", "time of day")
    configuration: str = column("As the scenario states it, or as forecast.", "label", nullable=True)
    weather: str = column("The worst prevailing weather in it, if that is forecast.", "category", nullable=True)
    worst_weather: str = column("The same with a TAF's TEMPO and PROB groups too.", "category", nullable=True)
    arrival_demand: int = c.flights("New arrivals.")
    departure_demand: int = c.flights("New departures.")
    arrivals: int = c.flights("Arrivals served.")
    departures: int = c.flights("Departures served.")
    arrival_rate: int = column(
        "The rate to set: with the next, a point on its hourly curve. Null where that is only a lower bound.",
        "flights an hour",
        ge=0,
        nullable=True,
    )
    departure_rate: int = column("The departures beside those.", "flights an hour", ge=0, nullable=True)
    over_capacity: bool = column("Whether its demand does not fit under its hourly curve.", "flag")
    expected_wait_minutes: float = c.minutes("The mean wait for the runway of the flights that become ready in it.")
    worst_expected_wait_minutes: float = plan_columns.worst_expected_wait_minutes()
    scenario_id: str = plan_columns.scenario_id()

    class Config:
        name = "allocation_hours"
        unique = ("scenario", "first_slot")


class AllocationConstraints(Inequality):
    """The curves that each plan obeys, inline ones too: every window inside the stretch meets each inequality.
    A window across a change of condition has a curve, and so rows, of its own."""

    scenario: str = plan_columns.scenario()
    part: str = column("The outcome or airport; null for the scenario's own plan.", "name", nullable=True)
    first_slot: int = column("The first slot of a stretch whose windows have one curve.", "ordinal", ge=1)
    last_slot: int = column("Its last slot.", "ordinal", ge=1)
    window_minutes: int = c.window_minutes()
    scenario_id: str = plan_columns.scenario_id()

    class Config:
        name = "allocation_constraints"
        unique = ("scenario", "part", "window_minutes", "first_slot", "per_arrival", "per_departure")


class Alternatives(Table):
    """For scenarios that ask: the plans that no other beats on both total queues."""

    scenario: str = plan_columns.scenario()
    alternative: int = plan_columns.alternative()
    total_arrival_queue: int = column("The arrival queue, summed over the slots.", "flight-slots", ge=0)
    total_departure_queue: int = column("The departure queue, summed over the slots.", "flight-slots", ge=0)
    cost: float = column("Its cost by the scenario's own weights.", "weighted queue", ge=0)
    scenario_id: str = plan_columns.scenario_id()

    class Config:
        name = "alternatives"
        unique = ("scenario", "alternative")


class AlternativeAllocations(_PlannedSlots):
    """The plans in alternatives, slot by slot."""

    alternative: int = plan_columns.alternative()
    scenario_id: str = plan_columns.scenario_id()

    class Config:
        name = "alternative_allocations"
        unique = ("scenario", "alternative", "slot")


class FlightTimes(Table):
    """For scenarios that list flights: a controlled time for each."""

    scenario: str = plan_columns.scenario()
    flight: str = column("The flight's identifier.", "text")
    direction: str = plan_columns.direction()
    exempt: bool = column("Whether the flight keeps its scheduled time.", "flag")
    status: str = column("served, or queued at the scenario's end.", "category", isin=("served", "queued"))
    slot: int = column("The slot that serves it.", "ordinal", ge=1, nullable=True)
    scheduled_time: str = column("Local, with as much of date and offset as is known.", "ISO 8601")
    controlled_time: str = column("Likewise; null for a flight still queued.", "ISO 8601", nullable=True)
    delay_minutes: float = column(
        "Controlled less scheduled time. A flight that is not held may still be spaced out within its slot.",
        "minutes",
        ge=0,
        nullable=True,
    )
    scenario_id: str = plan_columns.scenario_id()
    held: bool = column(
        "Whether it waits past its own slot, as the summary's delayed flights do.", "flag", nullable=True
    )

    class Config:
        name = "flight_times"
        unique = ("scenario", "flight", "direction", "scheduled_time")
