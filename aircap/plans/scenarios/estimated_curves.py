"""Published curves, looked up for a scenario's conditions."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from aircap.capacity.diagnostics import DOUBTFUL, LIMITED
from aircap.capacity.diagnostics.bases import AT_LEAST
from aircap.capacity.stored_curves import (
    StoredCurve,
    airfield_id_of,
    longest_by_kind,
    quoted_curves,
    runway_caveats,
    spacing_is_outflown,
    stored_curves,
)
from aircap.delay.queues.service import Fit, Service
from aircap.delay.stored_fits import DelayFits, taxi_caveats
from aircap.errors import AircapError, suggestion
from aircap.names.caveats import caveats_to_text
from aircap.names.groups import Conditions, Group
from aircap.names.methods import AIRFIELD, CORRECTED, SPACING
from aircap.names.slots import SLOT_MINUTES, WINDOWS_MINUTES
from aircap.plans.allocation.problem import Condition
from aircap.sql import Query, statement


class CurveChoice(NamedTuple):
    method: str
    percentile: float | None

    def __str__(self) -> str:
        return self.method if self.percentile is None else f"{self.method} {self.percentile:g}"


def estimated_condition(
    query: Query, group: Group, level: CurveChoice, *, sustained: bool, corrected: bool
) -> tuple[Condition, list[str]]:
    """The group's own curves and the warnings that go with them. No other group's curve ever stands in."""
    of_group = stored_curves(query, group.airport, group.id, every_level=True)
    chosen = {curve.window_minutes: curve for curve in of_group if (curve.method, curve.percentile) == level}
    corrections = {curve.window_minutes: curve for curve in of_group if curve.method == CORRECTED}
    if corrected:
        chosen |= corrections
    if SLOT_MINUTES not in chosen:
        raise AircapError(_no_curve(query, group, level))
    used = [curve for minutes, curve in sorted(chosen.items()) if sustained or minutes == SLOT_MINUTES]
    has_spacing = any(curve.method == SPACING for curve in of_group)
    is_too_low = has_spacing and spacing_is_outflown(query, group)
    if level.method == SPACING:
        caveats = runway_caveats(used[0].caveats, outflown=is_too_low)
        warnings = [f"{group.airport} is planned on spacing curves: {caveats_to_text(caveats)}"]
    else:
        warnings = list(_warnings(query, group, used, has_spacing=has_spacing and not is_too_low))
    if sustained and (lacking := [str(minutes) for minutes in WINDOWS_MINUTES if minutes not in chosen]):
        warnings.append(f"{group} has no {', '.join(lacking)}-minute curve, so the plan is not held to one")
    if corrections and not corrected:
        warnings.append(f"{group} has an expert's correction, which this plan does not use")
    fits = DelayFits.of(query, group.airport)
    if fits.by_curve:
        warnings += (f"{group.airport}: {caveat}" for caveat in taxi_caveats(query, group.airport))
    planning = {curve.window_minutes: curve for curve in of_group if curve.is_planning}
    longest, quoted = chosen[max(chosen)], quoted_curves(query, group.airport).get(group.conditions)
    if quoted and quoted.basis == AT_LEAST and longest.curve_id == quoted.curve_id:
        warnings.append(f"{group.airport} is planned on what it has flown, a lower bound, so the waits may be too long")
    services = {curve.curve_id: fits.service(curve, planning.get(curve.window_minutes)) for curve in of_group}
    condition = _condition(used, services[longest.curve_id])
    if quoted and quoted.basis != AT_LEAST and quoted.curve_id != longest.curve_id:
        condition = replace(condition, quoted_service=services[quoted.curve_id])
    return condition, list(dict.fromkeys(warnings))


def airfield_conditions(query: Query, name: str, *, sustained: bool) -> tuple[dict[Conditions, Condition], str]:
    """For each of its groups, and the warning that goes with them."""
    if (airfield_id := airfield_id_of(query, name)) is None:
        known = [key for (key,) in query("SELECT DISTINCT airport FROM curves WHERE method = $method", method=AIRFIELD)]
        remedy = suggestion(name, known, otherwise=f"add or mend airfields/{name}.toml, and run `aircap run`")
        raise AircapError(f'there is no curve for the airfield "{name}"; {remedy}')
    stored = [curve for curve in stored_curves(query, airfield_id) if curve.method == AIRFIELD]
    fit, conditions = _airfield_fit(query, airfield_id), {}
    for group, longest in longest_by_kind(stored)[AIRFIELD].items():
        curves = [curve for curve in stored if curve.group.conditions == group]
        service = Service.on(longest.curve, longest.window_minutes, fit, is_mean=True)
        conditions[group] = _condition(curves if sustained else curves[:1], service)
    return conditions, f"the airfield {name} is a what-if: {caveats_to_text(runway_caveats(stored[0].caveats))}"


def _airfield_fit(query: Query, airfield_id: str) -> Fit | None:
    """An airfield that starts from measured spacing serves the same share of its curve as the real one does."""
    for row in query(statement("delay/practical_capacities/airfields")):
        if row.measured and row.airfield_id == airfield_id:
            return DelayFits.of(query, row.airport).for_group(SPACING, row.configuration, row.weather)
    return None


def _condition(used: list[StoredCurve], service: Service) -> Condition:
    curves = {stored.window_minutes // SLOT_MINUTES: stored.curve for stored in used}
    return Condition(curves, used[0].curve_id, service=service)


def _warnings(query: Query, group: Group, used: list[StoredCurve], *, has_spacing: bool) -> Iterator[str]:
    """A window's verdict is that on its planning curve, whichever curve is used."""
    methods = {curve.window_minutes: curve.method for curve in used}
    if used[0].caveats:
        yield f"{group.airport}: {caveats_to_text(used[0].caveats)}"

    verdicts = query(statement("plans/allocations/verdicts"), group_id=group.id)
    doubts = [row for row in verdicts if row.window_minutes in methods and row.verdict in DOUBTFUL]
    for doubt in doubts[:1] if CORRECTED not in methods.values() else ():
        yield f"the {doubt.window_minutes}-minute estimate for {group} is doubtful ({doubt.verdict}): {doubt.reason}"
    if has_spacing and CORRECTED not in methods.values() and any(doubt.verdict == LIMITED for doubt in doubts):
        yield f'to plan {group.airport} on what its runways can do, and not on what was flown, set method = "{SPACING}"'
    for minutes, author, reason in query(statement("plans/allocations/corrections"), group_id=group.id):
        if methods.get(minutes) == CORRECTED:
            yield f"the capacity of {group.airport} was corrected by {author}: {reason}"


def _no_curve(query: Query, group: Group, level: CurveChoice) -> str:
    rows = query(statement("plans/allocations/levels"), airport=group.airport)
    available = [
        (Group(group.airport, row.configuration, row.weather), CurveChoice(row.method, row.percentile)) for row in rows
    ]
    if level.method == SPACING:
        available = [(other, its_level) for other, its_level in available if its_level == level]
    levels = [str(its_level) for other, its_level in available if other == group]
    others = dict.fromkeys(
        f'configuration "{other.configuration}" with weather {other.weather}' for other, _ in available
    )
    if levels:
        remedy = f"it has {', '.join(levels)}; choose one, or add it under [curves] in aircap.toml"
    elif others:
        remedy = f"{group.airport} has {'spacing ' * (level.method == SPACING)}curves for: {'; '.join(others)}"
    elif level.method == SPACING:
        remedy = "it needs a flight list with runways and enough pairs (see spacing_curves), or else an airfield file"
    else:
        airports = ", ".join(airport for (airport,) in query(statement("plans/allocations/airports"))) or "none"
        remedy = f"the airports with 15-minute curves are: {airports}"
    return f"there is no 15-minute {level} curve for {group}; {remedy}"
