"""Tables of the scenarios that have limits, and of their retimed schedules."""

from aircap.plans.tables import columns as plan_columns
from aircap.store import columns as c
from aircap.store.table import Instant, Table, column


class Coordinations(Table):
    """One row for each scenario that has limits. Such a scenario is coordinated, and has no row in allocations."""

    scenario: str = plan_columns.scenario()
    airport: str = c.airport(nullable=True)
    start_time: str = column("Of its span. Local, with as much of date and offset as is known.", "ISO 8601")
    end_time: str = column("Likewise.", "ISO 8601")
    limits: str = column("A list of {minutes, arrivals, departures, total}, some with from and until.", "JSON")
    max_shift_minutes: int = column("How far a flight may move, either way.", "minutes", ge=0)
    turnaround_minutes: int = column("The least time on the ground.", "minutes", ge=0)
    turnarounds: int = column("The arrivals that are paired with a departure by their registration.", "pairs", ge=0)
    limits_met: bool = column("If false, no retiming meets them, and this is the nearest that was found.", "flag")
    optimal: bool = column("Whether they are met, and it is proved that no retiming is better.", "flag")
    gap: float = column(
        "How much less the best retiming may move, for the first priority that is not proved. It is 0 when optimal, "
        "and null if the limits are not met.",
        "share of minutes",
        ge=0,
        le=1,
        nullable=True,
    )
    minutes_moved: int = column("By all the flights together.", "minutes", ge=0)
    flights_moved: int = c.flights("Those whose time changes.")
    series_moved: int = column("Likewise.", "series", ge=0)
    by_priority: str = column("A list of {priority, minutes_moved}, the first priority first.", "JSON")
    least_max_shift_minutes: int = column(
        "With which limits that are not met could be; null if there is none, or none was found.",
        "minutes",
        nullable=True,
    )
    no_shift_will_do: bool = column("Whether it is proved that no shift would meet the limits.", "flag")
    expected_wait_before_minutes: float = c.minutes("For the runway, as scheduled. Null with no capacity.")
    expected_wait_after_minutes: float = c.minutes("The same at the proposed times.")
    punctuality: str = plan_columns.punctuality()
    warnings: str = column("What to know before acting on it, one to a line.", "text", nullable=True)
    notes: str = column("Where the limits and the flights come from, one to a line.", "text", nullable=True)
    current_until: Instant = column("When time alone may next change it.", "instant", nullable=True)
    scenario_id: str = plan_columns.scenario_id()
    on_lower_bound: bool = plan_columns.on_lower_bound()
    ends: Instant = plan_columns.ends()
    date_moves_on: Instant = plan_columns.date_moves_on()
    forecast_issued: Instant = plan_columns.forecast_issued()
    arrivals_calibrated: bool = c.arrivals_calibrated(nullable=True)

    class Config:
        name = "coordinations"
        unique = ("scenario",)


class CoordinatedSeriesRows(Table):
    """Every series of each coordinated scenario, moved or not: the flights of one number and direction that have one
    time of day. Days and times are on the schedule's own clock."""

    scenario: str = plan_columns.scenario()
    airline: str = column("The code that the flight's identifier begins with.", "text", nullable=True)
    flight: str = column("The flight's identifier.", "text")
    direction: str = plan_columns.direction()
    days: str = column(
        "Of the week: 1030500 is Monday, Wednesday and Friday. Null with no dates.", "text", nullable=True
    )
    first_day: str = column("Of its period.", "ISO 8601", nullable=True)
    last_day: str = column("Likewise.", "ISO 8601", nullable=True)
    flights: int = c.flights("In the series.")
    requested: str = column("As scheduled.", "time of day")
    offered: str = column("As proposed.", "time of day")
    shift_minutes: int = column("Offered less requested time.", "minutes")
    priority: int = column("The first that any of its flights has.", "rank", ge=1, nullable=True)
    exempt: bool = column("Whether any of its flights is, so that it cannot move.", "flag")
    in_the_way: str = column(
        "The limit or turnaround that it would break if it alone kept its time.", "text", nullable=True
    )
    number: int = column("Its place, by the time of its first flight.", "position", ge=1)
    scenario_id: str = plan_columns.scenario_id()

    class Config:
        name = "coordinated_series"
        unique = ("scenario", "number")


class CoordinatedFlights(Table):
    """Every flight of each coordinated scenario, moved or not."""

    scenario: str = plan_columns.scenario()
    flight: str = column("The flight's identifier.", "text")
    direction: str = plan_columns.direction()
    scheduled: str = column("Local, with as much of date and offset as is known.", "ISO 8601")
    proposed: str = column("Likewise.", "ISO 8601")
    shift_minutes: int = column("Proposed less scheduled time.", "minutes")
    registration: str = column("The aircraft's, if the schedule gives it.", "text", nullable=True)
    exempt: bool = column("Whether the flight must keep its scheduled time.", "flag")
    priority: int = column("1 is first, and null is last.", "rank", ge=1, nullable=True)
    scenario_id: str = plan_columns.scenario_id()

    class Config:
        name = "coordinated_flights"
        unique = ("scenario", "flight", "direction", "scheduled")


class CoordinationWindows(Table):
    """Each coordinated scenario's rolling demand: for each number of each limit, every window that it holds in."""

    scenario: str = plan_columns.scenario()
    minutes: int = column("The limit's window.", "minutes", ge=5)
    counted: str = column("arrivals, departures or total.", "category", isin=("arrivals", "departures", "total"))
    most_flights: int = c.flights("The lowest limit that holds in the window.")
    step: int = column("The steps of 5 minutes from the scenario's start to the window's.", "steps", ge=0)
    start_time: str = column("Local, with as much of date and offset as is known.", "ISO 8601")
    end_time: str = column("Likewise. A flight at this time is not in the window.", "ISO 8601")
    scheduled: int = c.flights("In the window, as scheduled.")
    proposed: int = c.flights("In the window, at the proposed times.")
    scenario_id: str = plan_columns.scenario_id()

    class Config:
        name = "coordination_windows"
        unique = ("scenario", "minutes", "counted", "step")
