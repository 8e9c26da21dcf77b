"""Tables of observations and capacity curves."""

from aircap.capacity.quoting.bases import BASES
from aircap.capacity.tables import columns as curve_columns
from aircap.store import columns as c
from aircap.store.table import Table, WallTime, column


class GroupTable(Table):
    group_id: str = c.group_id()
    airport: str = c.airport()
    configuration: str = c.configuration()
    weather: str = c.weather()


class Observations(GroupTable):
    """The histogram behind each curve: how often each pair of sums occurred in a group's sliding windows.
    Join it to curves on group_id and window_minutes."""

    window_minutes: int = c.window_minutes()
    arrivals: int = c.flights("Landings in the window.")
    departures: int = c.flights("Take-offs in the window.")
    frequency: int = column("The windows with exactly this pair.", "observations", ge=1)

    class Config:
        name = "observations"
        unique = ("group_id", "window_minutes", "arrivals", "departures")


class GroupsWithoutCurves(GroupTable):
    """Each group and window that has no curve from its counts, and why."""

    window_minutes: int = c.window_minutes()
    observations: int = curve_columns.observations()
    reason: str = column("Why there is no curve.", "text")

    class Config:
        name = "groups_without_curves"
        unique = ("group_id", "window_minutes")


class Groups(GroupTable):
    """The groups with enough observations for a curve at some window."""

    class Config:
        name = "working.groups"
        unique = ("group_id",)


class Airports(Table):
    """One row for each airport with counts."""

    airport: str = c.airport()
    first_slot: WallTime = column("The start of its first slot.", "local time")
    last_slot: WallTime = column("The start of its last slot.", "local time")
    slots: int = column("Its rows in counts.", "slots", ge=1)
    slots_used: int = column("Those that pass the filters in aircap.toml.", "slots", ge=0)
    quarter_hours_left_out: int = column("The 15-minute slots that do not.", "slots", ge=0)
    caveat: str = curve_columns.caveat()

    class Config:
        name = "airports"
        unique = ("airport",)


class Curves(Table):
    """One row for each capacity curve."""

    curve_id: str = curve_columns.curve_id()
    airport: str = c.airport()
    icao: str = column("The airport's ICAO code, if it is a listed airport.", "code", nullable=True)
    configuration: str = c.configuration()
    weather: str = c.weather()
    window_minutes: int = c.window_minutes()
    method: str = column(
        "How outliers were rejected; or `corrected` for an expert's curve, `spacing` for one from measured intervals, "
        "`adjusted` for one that the rules for the capacity to quote have changed, or `airfield` for a what-if, "
        "whose airfield_id stands as its airport.",
        "name",
    )
    percentile: float = column(
        "The share of observations asked for; null for a curve at a fixed threshold, or one not made from counts.",
        "percent",
        nullable=True,
        in_range={"min_value": 0, "max_value": 100},
    )
    threshold: int = column(
        "The least score that a pair needed to count, if scores were used.", "score", ge=1, nullable=True
    )
    observations: int = curve_columns.observations()
    enveloped: int = column("The observations on or under the curve.", "observations", ge=0)
    coverage: float = column(
        "The share of observations really on or under the curve.", "percent", ge=0, le=100, nullable=True
    )
    max_arrivals: int = c.flights("The most arrivals in a window.")
    max_departures: int = c.flights("The most departures in a window.")
    max_total: int = c.flights("The most arrivals and departures together in a window.")
    caveat: str = curve_columns.caveat()
    is_planning: bool = column("True for the planning method and percentile of the settings.", "flag")
    group_id: str = c.group_id()
    basis: str = column(
        "Of a curve that plans use: the capacity to quote, or that before its correction. Otherwise null.",
        "category",
        isin=BASES,
        nullable=True,
    )

    class Config:
        name = "curves"
        unique = ("curve_id",)


class CurveVertices(Table):
    """The corners of each curve, from (0, most departures) to the most arrivals. The drop to the axis is implied."""

    curve_id: str = curve_columns.curve_id()
    position: int = column("The vertex's place along the curve, from 1.", "ordinal", ge=1)
    arrivals: int = curve_columns.vertex_arrivals()
    departures: int = curve_columns.vertex_departures()
    group_id: str = c.group_id()

    class Config:
        name = "curve_vertices"
        unique = ("curve_id", "position")


class Inequality(Table):
    per_arrival: int = column("The coefficient of arrivals.", "coefficient", ge=0)
    per_departure: int = column("The coefficient of departures.", "coefficient", ge=0)
    bound: int = column("per_arrival × arrivals + per_departure × departures may not exceed this.", "flights", ge=0)


class CurveConstraints(Inequality):
    """Each curve as linear inequalities in whole numbers, for use in other models."""

    curve_id: str = curve_columns.curve_id()
    group_id: str = c.group_id()

    class Config:
        name = "curve_constraints"
        unique = ("curve_id", "per_arrival", "per_departure")
