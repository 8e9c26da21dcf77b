"""Curves, read back from the working or the published database. Nothing else gathers a curve's vertices."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from aircap.capacity.curves.curve import CapacityCurve
from aircap.capacity.diagnostics.headroom import is_outflown
from aircap.errors import AircapError, suggestion
from aircap.names.caveats import Caveat, CaveatKind, Caveats, caveats_from_text
from aircap.names.conditions import VISUAL, approaches_in
from aircap.names.groups import ALL, UNKNOWN, Conditions, Group, airport_of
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
    coverage: float | None
    vertices: Sequence[Sequence[int]]

    @property
    def kind(self) -> str:
        """`planning` for a planning curve, and otherwise its method."""
        return PLANNING if self.is_planning else self.method

    @cached_property
    def curve(self) -> CapacityCurve:
        return CapacityCurve(self.vertices)


class Quoted(NamedTuple):
    basis: str
    curve_id: str


def stored_curves(
    query: Query, airport: str, group_id: str | None = None, *, every_level: bool = False
) -> list[StoredCurve]:
    """An airport's planning, corrected, spacing and airfield curves, or one group's; by group, then by rising window.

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
            coverage=row.coverage,
            vertices=row.vertices,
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


def quoted_curves(query: Query, airport: str) -> dict[Conditions, Quoted]:
    """Which curve `capacities` gives for each group. There is none without diagnostics."""
    rows = query(statement("capacity/capacities/quoted"), airport=airport)
    return {(row.configuration, row.weather): Quoted(row.basis, row.curve_id) for row in rows}


def airfield_id_of(query: Query, name: str) -> str | None:
    """Of an airfield that has a curve."""
    wanted = "SELECT airfield_id FROM airfields WHERE $name IN (airfield, airfield_id) AND status = 'solved'"
    return next((key for (key,) in query(wanted, name=name)), None)


def airfield_group_in(weather: str, groups: Collection[Conditions]) -> Conditions:
    """Of an airfield's groups. Its pooled curve is its only one, or else its instrument one."""
    wanted = ALL, "VMC" if approaches_in(weather) == VISUAL else "IMC"
    return wanted if wanted in groups and weather not in (ALL, UNKNOWN) else (ALL, ALL)


def require_airport(query: Query, airport: str) -> None:
    if airport not in (known := [code for (code,) in query("SELECT airport FROM airports")]):
        raise AircapError(f"there are no counts for {airport}; {suggestion(airport, known)}")


def airport_caveats(query: Query, airport: str) -> Caveats:
    """On its counts, and so on all its curves."""
    [(text,)] = query("SELECT max(caveat) FROM airports WHERE airport = $airport", airport=airport)
    return caveats_from_text(text)


def spacing_is_outflown(query: Query, group: Group) -> bool:
    rows = query(statement("capacity/curve_diagnostics/hourly_percent"), group_id=group.id)
    return any(is_outflown(percent) for (percent,) in rows)


def runway_caveats(on_the_data: Caveats, *, outflown: bool = False) -> Caveats:
    """What goes with any figure from a spacing curve or an airfield's."""
    return (*on_the_data, Caveat(CaveatKind.OUTFLOWN if outflown else CaveatKind.RUNWAYS_ONLY))
