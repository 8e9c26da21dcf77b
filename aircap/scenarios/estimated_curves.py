"""Estimated curves, looked up for a scenario's conditions."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from aircap.allocation.problem import Condition
from aircap.curves.curve import SLOT_MINUTES, WINDOWS_MINUTES, CapacityCurve
from aircap.curves.group import Group
from aircap.diagnostics import DOUBTFUL
from aircap.errors import AircapError
from aircap.sql import statement

Query = Callable[..., list[tuple[Any, ...]]]  # runs SQL on the working or the published database


class _Found(NamedTuple):
    minutes: int
    curve_id: str
    is_planning: bool
    caveat: str | None
    verdict: str | None
    grounds: str | None
    author: str | None  # of a corrected curve
    reason: str | None
    derived: bool | None
    vertices: list[list[int]]


def estimated_condition(
    query: Query, group: Group, level: tuple[str, float], *, sustained: bool, corrected: bool
) -> tuple[Condition, list[str]]:
    """The group's own curves and the warnings that go with them. No other group's curve ever stands in."""
    rows = query(statement("curves/of_group"), group_id=group.id, method=level[0], percentile=level[1])
    found = sorted((_Found(*row) for row in rows), key=lambda curve: curve.author is not None)
    chosen = {curve.minutes: curve for curve in found if corrected or not curve.author}
    if SLOT_MINUTES not in chosen:
        raise AircapError(_no_curve(query, group, *level))
    used = [curve for minutes, curve in sorted(chosen.items()) if sustained or minutes == SLOT_MINUTES]
    warnings = list(_warnings(group, used))
    if sustained and (lacking := [str(minutes) for minutes in WINDOWS_MINUTES if minutes not in chosen]):
        warnings.append(f"{group} has no {', '.join(lacking)}-minute curve, so the plan is not held to one")
    if not corrected and any(curve.author for curve in found):
        warnings.append(f"{group} has an expert's correction, which this plan does not use")
    curves = {curve.minutes // SLOT_MINUTES: CapacityCurve(curve.vertices) for curve in used}
    return Condition(curves, used[0].curve_id), warnings


def _warnings(group: Group, used: list[_Found]) -> Iterator[str]:
    if used[0].caveat:
        yield f"{group.airport}: {used[0].caveat}"
    if doubtful := next((curve for curve in used if curve.verdict in DOUBTFUL), None):
        yield f"the {doubtful.minutes}-minute estimate for {group} is doubtful ({doubtful.verdict}): {doubtful.grounds}"
    for curve in used:
        if curve.author and not curve.derived:
            yield f"the {curve.minutes}-minute curve for {group} was corrected by {curve.author}: {curve.reason}"
    if derived := [str(curve.minutes) for curve in used if curve.derived]:
        yield f"the {', '.join(derived)}-minute curves for {group} were changed in proportion to that correction"


def _no_curve(query: Query, group: Group, method: str, percentile: float) -> str:
    available = query(statement("curves/of_airport"), airport=group.airport)
    levels = [f"{m} {p:g}" for *condition, m, p in available if tuple(condition) == group[1:]]
    others = dict.fromkeys(f'configuration "{c}" with weather {w}' for c, w, _, _ in available)
    if levels:
        remedy = f"it has {', '.join(levels)}; choose one, or add it under [curves] in aircap.toml"
    elif others:
        remedy = f"{group.airport} has curves for: {'; '.join(others)}"
    else:
        airports = (
            ", ".join(
                airport
                for (airport,) in query(
                    "SELECT DISTINCT airport FROM curves WHERE window_minutes = 15 ORDER BY airport"
                )
            )
            or "none"
        )
        remedy = f"the airports with 15-minute curves are: {airports}"
    return f"there is no 15-minute {method} {percentile:g} curve for {group}; {remedy}"
