"""One solved scenario as rows: its plan, baselines, alternatives, flight times, parts and constraints; or its
retimed schedule."""

import json
from collections.abc import Iterator, Mapping
from datetime import UTC
from itertools import groupby
from typing import Any, TypeAlias

from aircap.names.slots import SLOT_MINUTES
from aircap.plans.allocation.flights import SLOT_SECONDS
from aircap.plans.allocation.problem import Problem
from aircap.plans.allocation.windows import Window
from aircap.plans.scenarios.allocation import Allocation, constrained_problems
from aircap.plans.scenarios.coordination import Coordination
from aircap.plans.scenarios.limited_scenario import LimitedScenario
from aircap.plans.scenarios.scenario import Scenario
from aircap.plans.tables import allocations as tables
from aircap.plans.tables.coordinations import (
    CoordinatedFlights,
    CoordinatedSeriesRows,
    Coordinations,
    CoordinationWindows,
)
from aircap.store.table import Table

BASELINES = ("constant", "greedy")

Rows: TypeAlias = dict[type[Table], list[dict[str, Any]]]


def plan_rows(scenario: Scenario, allocation: Allocation) -> Rows:
    """The columns are named as in `Allocation.to_dict()`, so that the tables and the JSON say the same."""
    result, problems = allocation.to_dict(), constrained_problems(allocation)
    summary = {
        **result,
        "airport": scenario.airport,
        "sustained": any(problem.sustained for problem in problems.values()),
        **_one_to_a_line(result),
        **scenario.freshness._asdict(),
    }
    for name in BASELINES:
        summary[f"{name}_cost"] = result[name]["cost"] if result[name] else None
        summary[f"{name}_gain_percent"] = result[name]["gain_percent"] if result[name] else None
    alternatives = list(enumerate(result["alternatives"], 1))
    return {
        tables.AllocationSummaries: [summary],
        tables.Allocations: [{**row, **_times(scenario, index)} for index, row in enumerate(result["slots"])],
        tables.AllocationHours: [{**row, **_times(scenario, row["first_slot"] - 1)} for row in result["hours"]],
        tables.BaselineAllocations: [
            row for name in BASELINES if result[name] for row in _slot_rows(result[name], baseline=name)
        ],
        tables.Alternatives: [{**plan, "alternative": number} for number, plan in alternatives],
        tables.AlternativeAllocations: [
            row for number, plan in alternatives for row in _slot_rows(plan, alternative=number)
        ],
        tables.FlightTimes: result["flights"],
        tables.AllocationComparisons: result["comparisons"],
        tables.AllocationParts: [row for part in result["parts"] for row in _part_rows(part)],
        tables.AllocationConstraints: [
            row for part, problem in problems.items() for row in _constraint_rows(part, problem)
        ],
    }


def coordination_rows(scenario: LimitedScenario, coordination: Coordination) -> Rows:
    summary = coordination.summary
    as_json = {name: json.dumps(summary[name]) for name in ("limits", "by_priority")}
    return {
        Coordinations: [summary | _one_to_a_line(summary) | as_json | scenario.freshness._asdict()],
        CoordinatedSeriesRows: [each._asdict() | {"number": n} for n, each in enumerate(coordination.series, 1)],
        CoordinatedFlights: [flight._asdict() for flight in coordination.flights],
        CoordinationWindows: [window._asdict() for window in coordination.windows],
    }


def _one_to_a_line(result: Mapping[str, Any]) -> dict[str, str | None]:
    return {name: "\n".join(result.get(name, ())) or None for name in ("warnings", "notes", "briefing")}


def _slot_rows(plan: Mapping[str, Any], **label: object) -> list[dict[str, Any]]:
    return [{**label, "slot": number, **row} for number, row in enumerate(plan["slots"], 1)]


def _part_rows(part: Mapping[str, Any]) -> list[dict[str, Any]]:
    of_outcomes_only = {"probability": None, "released": None, "air_queue": None}
    return [{"kind": part["kind"], "part": part["part"], **of_outcomes_only, **row} for row in part["slots"]]


def _constraint_rows(part: str | None, problem: Problem) -> Iterator[dict[str, Any]]:
    """Windows of one length that follow each other under one curve share their rows."""

    def run_of(numbered: tuple[int, Window]) -> tuple[object, ...]:
        number, window = numbered
        return len(window.slots), window.curve, window.slots.start - number

    for _, run in groupby(enumerate(problem.windows), run_of):
        windows = [window for _, window in run]
        first, last = windows[0], windows[-1]
        for constraint in first.curve.constraints:
            yield {
                "part": part,
                "first_slot": first.slots.start + 1,
                "last_slot": last.slots.stop,
                "window_minutes": len(first.slots) * SLOT_MINUTES,
                **constraint._asdict(),
            }


def _times(scenario: Scenario, index: int) -> dict[str, Any]:
    if not (clock := scenario.clock):
        return dict.fromkeys(("slot_start", "local_start", "local_time"))
    moment = clock.at(index * SLOT_SECONDS)
    return {
        "slot_start": moment.astimezone(UTC) if moment.tzinfo else None,
        "local_start": moment.replace(tzinfo=None) if clock.dated else None,
        "local_time": moment.time(),
    }
