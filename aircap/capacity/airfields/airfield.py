"""From an airfield's keys to its curves."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from aircap.capacity.airfields.binding import binding_in_words
from aircap.capacity.airfields.fleet import fleet_of, separation_of
from aircap.capacity.airfields.keys import AirfieldKeys
from aircap.capacity.airfields.layout import RunwayPair, layout_of
from aircap.capacity.airfields.standards import OWN
from aircap.capacity.curves.curve import CapacityCurve
from aircap.capacity.spacing.hourly_curve import HourlyCurve
from aircap.capacity.spacing.runway_system import RunwaySystem
from aircap.capacity.spacing.streams import label_of
from aircap.errors import located
from aircap.home.settings import Settings
from aircap.names.airports import find_airport
from aircap.names.groups import Group
from aircap.names.slots import WINDOWS_MINUTES
from aircap.sql import Query


@dataclass(frozen=True)
class Airfield:
    """The capacity of an airfield's runways. Airspace, taxiways, stands or rules may bind sooner."""

    name: str
    airport: str | None  # that it starts from or is compared with
    group_id: str | None  # of that airport
    runways: str  # for arrivals | for departures
    vertices_an_hour: Sequence[tuple[float, float]]  # (arrivals, departures), not rounded to whole flights
    arrival_seconds: Mapping[str, Mapping[str, float]]  # by the leader's class and the follower's; empty if measured
    departure_seconds: Mapping[str, Mapping[str, float]]
    notes: Sequence[str]
    limited_by: str = ""  # the constraints that bind at the highest total, in words
    approaches: str | None = None  # instrument or visual; None if measured
    pairs: Sequence[RunwayPair] = ()
    visual: "Airfield | None" = None  # the same runways on visual approaches, if the file asks for both kinds

    @property
    def curves(self) -> dict[int, CapacityCurve]:
        """In whole flights, by the window's minutes."""
        hourly = HourlyCurve.over(self.vertices_an_hour)
        return {minutes: hourly.in_window(minutes) for minutes in WINDOWS_MINUTES}

    @property
    def arrivals_an_hour(self) -> float:
        return self.vertices_an_hour[-1][0]

    @property
    def departures_an_hour(self) -> float:
        return self.vertices_an_hour[0][1]

    @property
    def total_an_hour(self) -> float:
        return max(arrivals + departures for arrivals, departures in self.vertices_an_hour)

    def to_dict(self) -> dict[str, Any]:
        """What `aircap airfield --format json` prints."""
        return {
            "airfield": self.name,
            "airport": self.airport,
            "runways": self.runways,
            "arrivals_an_hour": self.arrivals_an_hour,
            "departures_an_hour": self.departures_an_hour,
            "total_an_hour": self.total_an_hour,
            "vertices_an_hour": [list(vertex) for vertex in self.vertices_an_hour],
            "curves": {str(minutes): list(map(list, curve.vertices)) for minutes, curve in self.curves.items()},
            "arrival_seconds": self.arrival_seconds,
            "departure_seconds": self.departure_seconds,
            "notes": list(self.notes),
            "limited_by": self.limited_by,
            "approaches": self.approaches,
            "visual": self.visual and self.visual.to_dict(),
        }


def resolve_airfield(name: str, given: Mapping[str, Any], settings: Settings, query: Query) -> Airfield:
    keys = AirfieldKeys.of(given)
    with located("airport"):
        airport = None if keys.airport is None else find_airport(keys.airport, settings.airports).code
    group_id = Group(airport, keys.configuration, keys.weather).id if airport else None
    if keys.measured:
        from aircap.capacity.airfields.measured import changed_airport  # polars is slow to import

        assert airport
        layout, curve, limited_by, notes = changed_airport(keys, airport, query)
        runways = label_of(layout.streams)
        return Airfield(name, airport, group_id, runways, curve.vertices, {}, {}, notes, limited_by, pairs=layout.pairs)

    layout, fleet = layout_of(keys), fleet_of(keys)

    def on(approaches: str) -> Airfield:
        separation, successions = separation_of(keys, fleet.classes, approaches), layout.successions(approaches)
        system = RunwaySystem(successions, separation.seconds, fleet.pair_shares)
        is_vacating = separation.arrival_seconds == separation.occupancy_seconds[:, None]
        occupancy_binds = fleet.pair_shares[is_vacating].sum() > 0.5
        return Airfield(
            name,
            airport,
            group_id,
            label_of(layout.streams),
            system.curve.vertices,
            arrival_seconds=_by_pair(fleet.classes, separation.arrival_seconds.round(2).tolist()),
            departure_seconds=_by_pair(fleet.classes, separation.departure_seconds.tolist()),
            notes=list(layout.notes(keys.approaches, has_weights=keys.standard != OWN)),
            limited_by=binding_in_words(system.binding, successions, occupancy_binds=occupancy_binds),
            approaches=approaches,
            pairs=layout.pairs,
        )

    first, *visual = map(on, keys.approaches)
    return replace(first, visual=visual[0]) if visual else first


def _by_pair(classes: Sequence[str], rows: Sequence[Sequence[float]]) -> dict[str, dict[str, float]]:
    return {leader: dict(zip(classes, row, strict=True)) for leader, row in zip(classes, rows, strict=True)}
