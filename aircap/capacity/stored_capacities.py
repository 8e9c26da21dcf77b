"""An airport's capacities, read back from the working or the published database."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from aircap.capacity.diagnostics import SOUND
from aircap.capacity.quoting.bases import AT_LEAST
from aircap.capacity.quoting.capacity import AirportCapacities, Capacity
from aircap.capacity.stored_curves import StoredCurve, stored_curves
from aircap.names.caveats import Caveat, CaveatKind, caveats_from_text
from aircap.names.conditions import WEATHERS
from aircap.names.groups import ALL, Conditions
from aircap.names.methods import AIRFIELD, CORRECTED, PLANNING, SPACING
from aircap.sql import Query, statement


class CurveChoice(NamedTuple):
    method: str
    percentile: float | None

    def __str__(self) -> str:
        return self.method if self.percentile is None else f"{self.method} {self.percentile:g}"


def quoted_capacities(query: Query, airport: str, *, corrected: bool = True) -> AirportCapacities:
    """The capacity to quote."""
    stored = [curve for curve in stored_curves(query, airport) if curve.basis]
    rows = query(statement("capacity/curves/quoted"), airport=airport)
    caveats = {(row.configuration, row.weather): caveats_from_text(row.caveat) for row in rows}
    by_group = _by_group(curve for curve in stored if curve.method != CORRECTED)
    for group, changed in _by_group(curve for curve in stored if corrected and curve.method == CORRECTED).items():
        if before := by_group.get(group):
            curves, curve_ids = {**before.curves, **changed.curves}, {**before.curve_ids, **changed.curve_ids}
            changed = replace(changed, curves=curves, curve_ids=curve_ids, uncorrected=before)
        by_group[group] = changed
    return AirportCapacities(
        {group: replace(each, caveats=caveats.get(group, each.caveats)) for group, each in sorted(by_group.items())}
    )


def chosen_capacities(query: Query, airport: str, choice: CurveChoice) -> AirportCapacities:
    """The curves of one method and percentile, as they are. One from counts is a lower bound unless it is sound."""
    chosen = (
        each for each in stored_curves(query, airport, every_level=True) if (each.method, each.percentile) == choice
    )
    if choice.method == SPACING:
        return AirportCapacities({group: _of_runways(each, SPACING) for group, each in _by_group(chosen).items()})
    verdicts = verdicts_of(query, airport)
    return AirportCapacities(
        {
            group: replace(capacity, basis=PLANNING if verdicts.get(group) == SOUND else AT_LEAST)
            for group, capacity in _by_group(chosen).items()
        }
    )


def airfield_capacities(query: Query, airfield_id: str) -> AirportCapacities:
    """In every weather. Its pooled curve is its only one, or else its instrument one."""
    stored = _by_group(curve for curve in stored_curves(query, airfield_id) if curve.method == AIRFIELD)
    own = AirportCapacities({group: _of_runways(capacity, AIRFIELD) for group, capacity in stored.items()})
    by_weather = {(ALL, weather): own.under(ALL, weather) for weather in (ALL, *WEATHERS)}
    return AirportCapacities({group: replace(each, conditions=group) for group, each in by_weather.items() if each})


def verdicts_of(query: Query, airport: str) -> dict[Conditions, str | None]:
    """On each group's hourly planning curve."""
    rows = query(statement("capacity/curves/quoted"), airport=airport)
    return {(row.configuration, row.weather): row.verdict for row in rows}


def _by_group(curves: Iterable[StoredCurve]) -> dict[Conditions, Capacity]:
    """Each has the basis and the caveats of its longest curve."""
    of_group = defaultdict(list)
    for stored in sorted(curves, key=lambda stored: (stored.group, stored.window_minutes)):
        of_group[stored.group.conditions].append(stored)
    return {
        group: Capacity(
            group,
            {each.window_minutes: each.curve for each in stored},
            stored[-1].basis or stored[-1].method,
            stored[-1].caveats,
            {each.window_minutes: each.curve_id for each in stored},
        )
        for group, stored in of_group.items()
    }


def _of_runways(capacity: Capacity, basis: str) -> Capacity:
    return replace(capacity, basis=basis, caveats=(*capacity.caveats, Caveat(CaveatKind.RUNWAYS_ONLY)))
