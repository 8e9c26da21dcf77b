"""Estimated curves, looked up for a scenario's conditions."""

from collections.abc import Callable
from typing import Any

from aircap.allocation.problem import Condition
from aircap.curves.curve import SLOT_MINUTES, WINDOWS_MINUTES, CapacityCurve
from aircap.curves.group import Group
from aircap.errors import AircapError

Query = Callable[..., list[tuple[Any, ...]]]  # runs a statement of sql/ on the working or the published database


def estimated_condition(
    query: Query, group: Group, method: str, percentile: float, *, sustained: bool
) -> tuple[Condition, list[str]]:
    """The group's own curves and the warnings that go with them. No other group's curve ever stands in."""
    found = query("curves/of_group", group_id=group.id, method=method, percentile=percentile)
    curves = {minutes // SLOT_MINUTES: CapacityCurve(vertices) for minutes, vertices, _ in found}
    if 1 not in curves:
        raise AircapError(_no_curve(query, group, method, percentile))
    lacking = [str(minutes) for minutes in WINDOWS_MINUTES if minutes // SLOT_MINUTES not in curves]
    warnings = [f"{group.airport}: {found[0][2]}"] if found[0][2] else []
    if sustained and lacking:
        warnings.append(f"{group} has no {', '.join(lacking)}-minute curve, so the plan is not held to one")
    curve_id = group.curve_id(SLOT_MINUTES, method, percentile)
    return Condition(curves if sustained else {1: curves[1]}, curve_id), warnings


def _no_curve(query: Query, group: Group, method: str, percentile: float) -> str:
    available = query("curves/of_airport", airport=group.airport)
    levels = [f"{m} {p:g}" for *condition, m, p in available if tuple(condition) == group[1:]]
    others = dict.fromkeys(f'configuration "{c}" with weather {w}' for c, w, _, _ in available)
    if levels:
        remedy = f"it has {', '.join(levels)}; choose one, or add it under [curves] in aircap.toml"
    elif others:
        remedy = f"{group.airport} has curves for: {'; '.join(others)}"
    else:
        airports = ", ".join(airport for (airport,) in query("curves/airports")) or "none"
        remedy = f"the airports with 15-minute curves are: {airports}"
    return f"there is no 15-minute {method} {percentile:g} curve for {group}; {remedy}"
