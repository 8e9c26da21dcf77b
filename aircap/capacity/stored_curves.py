"""Curves, read back from the working or the published database. Nothing else gathers a curve's vertices."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from aircap.capacity.curves.curve import CapacityCurve
from aircap.capacity.curves.estimation import Estimate
from aircap.errors import AircapError, suggestion
from aircap.names.caveats import Caveats, caveats_from_text
from aircap.names.groups import Conditions, Group, airport_of
from aircap.names.methods import PLANNING
from aircap.sql import Query, statement


@dataclass(frozen=True)
class StoredCurve:
    """A row of `curves`, with its vertices."""

    group: Group
    caveats: Caveats
    curve_id: str
    window_minutes: int
    method: str
    percentile: float | None
    threshold: int | None
    is_planning: bool
    observations: int
    enveloped: int
    vertices: Sequence[Sequence[int]]
    basis: str | None  # if it is part of the capacity to quote

    @property
    def kind(self) -> str:
        """`planning` for a planning curve, and otherwise its method."""
        return PLANNING if self.is_planning else self.method

    @cached_property
    def curve(self) -> CapacityCurve:
        return CapacityCurve(self.vertices)

    @property
    def estimate(self) -> Estimate:
        return Estimate(self.curve, self.threshold, self.observations, self.enveloped)


def stored_curves(
    query: Query, airport: str, group_id: str | None = None, *, every_level: bool = False
) -> list[StoredCurve]:
    """An airport's planning curves and those that are no estimates, or one group's; by group, then by rising window.

    With `every_level`, those at other percentiles and thresholds come too. An airfield stands as an airport.
    """
    rows = query(statement("capacity/curves/stored"), airport=airport, group_id=group_id, every_level=every_level)
    return [
        StoredCurve(
            group=Group(airport, row.configuration, row.weather),
            caveats=caveats_from_text(row.caveat),
            curve_id=row.curve_id,
            window_minutes=row.window_minutes,
            method=row.method,
            percentile=row.percentile,
            threshold=row.threshold,
            is_planning=row.is_planning,
            observations=row.observations,
            enveloped=row.enveloped,
            vertices=row.vertices,
            basis=row.basis,
        )
        for row in rows
    ]


def stored_curve(query: Query, curve_id: str) -> StoredCurve:
    if not (groups := query("SELECT group_id FROM curves WHERE curve_id = $id", id=curve_id)):
        known = (name for (name,) in query("SELECT curve_id FROM curves"))
        raise AircapError(
            f'there is no curve "{curve_id}"; {suggestion(curve_id, known, otherwise="see the table curves")}'
        )
    [(group_id,)] = groups
    of_group = stored_curves(query, airport_of(group_id), group_id, every_level=True)
    return next(stored for stored in of_group if stored.curve_id == curve_id)


def longest_by_kind(curves: Iterable[StoredCurve]) -> defaultdict[str, dict[Conditions, StoredCurve]]:
    """For each kind and group, the curve at its longest window."""
    longest = defaultdict[str, dict[Conditions, StoredCurve]](dict)
    for stored in sorted(curves, key=lambda stored: stored.window_minutes):
        longest[stored.kind][stored.group.conditions] = stored
    return longest


def airfield_id_of(query: Query, name: str) -> str | None:
    """Of an airfield that has a curve."""
    wanted = "SELECT airfield_id FROM airfields WHERE $name IN (airfield, airfield_id) AND status = 'solved'"
    return next((key for (key,) in query(wanted, name=name)), None)


def require_airport(query: Query, airport: str) -> None:
    if airport not in (known := [code for (code,) in query("SELECT airport FROM airports")]):
        raise AircapError(f"there are no counts for {airport}; {suggestion(airport, known)}")


def airport_caveats(query: Query, airport: str) -> Caveats:
    """On its counts, and so on all its curves."""
    [(text,)] = query("SELECT max(caveat) FROM airports WHERE airport = $airport", airport=airport)
    return caveats_from_text(text)
