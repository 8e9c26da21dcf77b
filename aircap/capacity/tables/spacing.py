"""Tables of the intervals between movements, of the capacity that follows from them, and of what-if airfields."""

from functools import partial

from aircap.capacity.tables.curves import GroupTable
from aircap.store import columns as c
from aircap.store.table import Table, column

_direction = partial(column, unit="category", isin=("arrival", "departure"))
_an_hour = partial(column, unit="flights an hour", ge=0, nullable=True)


class RunwaySpacings(Table):
    """The interval between successive movements on a runway, when the second was waiting for the first. A row with ALL
    pools the others, so choose the level that you want before you add or average."""

    airport: str = c.airport()
    runway: str = column("The runway end, or ALL.", "name")
    weather: str = c.weather()
    leader: str = _direction("The first movement: arrival or departure.")
    follower: str = _direction("The second movement: arrival or departure.")
    leader_wake: str = column("The first's wake class, or ALL.", "category")
    follower_wake: str = column("The second's wake class, or ALL.", "category")
    interval_seconds: float = column(
        "The mean interval; null where there are too few pairs, which is under 10 waiting.",
        "seconds",
        gt=0,
        nullable=True,
    )
    spread_seconds: float = column(
        "Its standard deviation from pair to pair; null too where times are to the minute.", "seconds", nullable=True
    )
    waiting_pairs: int = column("The sample: an estimate of the pairs in which the second was waiting.", "pairs", ge=0)
    pairs: int = column("All the pairs under six minutes apart, waiting or not.", "pairs", ge=1)
    to_the_minute: bool = column("True if the times were read as rounded to the minute.", "flag")

    class Config:
        name = "runway_spacings"
        unique = ("airport", "runway", "weather", "leader", "follower", "leader_wake", "follower_wake")


class RunwayConflicts(Table):
    """Movements on two runways that are seldom close in time, so that one must wait for the other."""

    airport: str = c.airport()
    weather: str = c.weather()
    runway: str = column("One runway end.", "name")
    direction: str = _direction("Its movements: arrival or departure.")
    other_runway: str = column("The other runway end.", "name")
    other_direction: str = _direction("Its movements: arrival or departure.")
    cycle_seconds: float = column(
        "From a movement on one runway, through one on the other, to the next, while both are waiting.", "seconds", gt=0
    )
    close_pairs: int = column("The evidence: how often the two were close in time, in a sample.", "pairs", ge=0)
    close_pairs_if_free: float = column("How often they would have been, had they been independent.", "pairs", ge=0)

    class Config:
        name = "runway_conflicts"
        unique = ("airport", "weather", "runway", "direction", "other_runway", "other_direction")


class _HourlyCurveColumns(Table):
    runways: str = column("Those for arrivals, a bar, and those for departures.", "label", nullable=True)
    arrivals_an_hour: float = _an_hour("The most arrivals; null if there is no curve.")
    departures_an_hour: float = _an_hour("The most departures.")
    total_an_hour: float = _an_hour("The most arrivals and departures together.")
    vertices_an_hour: str = column("The curve's [arrivals, departures] corners, not rounded.", "JSON", nullable=True)
    notes: str = column("What it rests on that you should know; or why there is no curve.", "text", nullable=True)


class SpacingCurves(_HourlyCurveColumns, GroupTable):
    """What each group's runways can do, by their measured intervals. Airspace, taxiways, stands or rules may bind
    sooner. Each is in curves too, in whole flights and at every window, with the method `spacing`."""

    class Config:
        name = "spacing_curves"
        unique = ("group_id",)


class SpacingBands(Table):
    """How far each spacing curve's 90% band reaches on either side. It is published in curve_bands."""

    group_id: str = c.group_id()
    arrival_share: float = column("The share of the movements that are arrivals.", "share", ge=0, le=1)
    percent: float = column("Against the curve at that mix.", "percent", ge=0)
    airport: str = c.airport()

    class Config:
        name = "working.spacing_bands"
        unique = ("group_id", "arrival_share")


class _AirfieldFile(Table):
    airfield: str = column("The airfield: its file's name without the extension.", "name")
    airfield_id: str = column(
        "The name, made safe for paths and unlike any airport's code. It stands as the airport in curves.", "identifier"
    )
    file: str = column("The file, as a path from the home folder.", "path")
    status: str = column("solved or refused.", "category", isin=("solved", "refused"))
    message: str = column("Why it was refused.", "text", nullable=True)
    airport: str = column("The real airport that it starts from or is drawn beside, if any.", "code", nullable=True)
    group_id: str = column("The group of that airport.", "identifier", nullable=True)


class Airfields(_HourlyCurveColumns, _AirfieldFile):
    """The files in airfields/, and what their runways could do. Airspace, taxiways, stands or rules may bind sooner.
    Each is in curves too, in whole flights and at every window, with the method `airfield`. One with both kinds of
    approach has its instrument figures in the main columns; in curves, those have the weathers ALL and IMC, and its
    visual ones VMC."""

    measured: bool = column("Whether it starts from the airport's measured spacing.", "flag", nullable=True)
    compared_with: str = column("The airfield that its gain is taken over, if it names one.", "name", nullable=True)
    pairs: str = column("How two runways lie, for each entry of the file's pairs.", "JSON", nullable=True)
    approaches: str = column(
        "instrument, visual or both; null if measured.",
        "category",
        isin=("instrument", "visual", "both"),
        nullable=True,
    )
    limited_by: str = column("The constraints that bind at total_an_hour.", "text", nullable=True)
    visual_total_an_hour: float = _an_hour("With both kinds of approach, the most movements on visual ones.")
    visual_vertices_an_hour: str = column("The corners of that curve.", "JSON", nullable=True)
    visual_limited_by: str = column("The constraints that bind on it.", "text", nullable=True)

    class Config:
        name = "airfields"
        unique = ("airfield_id",)
