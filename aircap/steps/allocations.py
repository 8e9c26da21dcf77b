"""One scenario's plan, baselines, alternatives and flight times."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import UTC
from hashlib import sha256
from itertools import groupby
from pathlib import Path
from typing import Any

from aircap.allocation.flights import SLOT_SECONDS
from aircap.allocation.problem import Problem
from aircap.allocation.windows import Window
from aircap.curves.curve import SLOT_MINUTES
from aircap.curves.group import slug
from aircap.errors import AircapError, located
from aircap.home.files import files_in
from aircap.home.paths import Home
from aircap.reading.formats import read_bytes
from aircap.scenarios.allocation import Allocation, constrained_problems, solve
from aircap.scenarios.scenario import Scenario
from aircap.scenarios.scenario_files import demand_files, is_toml, load, scenario_name
from aircap.steps.step import Built, Check, Step, singly
from aircap.store.working import Store
from aircap.tables import plans
from aircap.tables.table import Table

_UNTRACED = dict.fromkeys(("sha256", "demand_file", "demand_sha256"))


def scenario_files(home: Home) -> dict[str, list[Path]]:
    """The files of each scenario, by partition key. A forecast that a TOML file names is not a scenario itself."""
    files = list(files_in(home.scenarios))
    named = set[Path]()
    for path in files:
        with suppress(ValueError):
            named.update((path.parent / name).resolve() for name in demand_files(path))
    found = defaultdict(list)
    for path in sorted(files, key=lambda path: not is_toml(path)):
        if is_toml(path) or path.resolve() not in named:
            found[slug(scenario_name(path))].append(path)
    return found


def _load(store: Store, paths: list[Path]) -> Scenario:
    with located(store.home.name(paths[0])):
        scenario = load(paths[0], store.settings, store.rows)
        if len(paths) > 1:
            raise AircapError(f"{store.home.name(paths[1])} has the same name; rename one")
    return scenario


def _checksums(path: Path) -> dict[str, str | None]:
    names = demand_files(path)
    own, *others = (sha256(read_bytes(file)).hexdigest() for file in (path, *(path.parent / name for name in names)))
    return {"sha256": own, "demand_file": "\n".join(names) or None, "demand_sha256": "\n".join(others) or None}


def _inputs(store: Store) -> dict[str, object]:
    found: dict[str, object] = {}
    for key, paths in scenario_files(store.home).items():
        try:
            found[key] = store.home.name(paths[0]), _load(store, paths), _checksums(paths[0])
        except AircapError as error:
            found[key] = str(error)
    return found


def _build(store: Store, key: str) -> Built:
    paths = scenario_files(store.home)[key]
    name, file = scenario_name(paths[0]), store.home.name(paths[0])
    records: dict[type[Table], list[dict[str, Any]]]
    try:
        scenario = _load(store, paths)
        with located(file):
            allocation = solve(scenario)
    except AircapError as error:
        records = {plans.ScenarioFiles: [{"file": file, "status": "refused", "message": str(error), **_UNTRACED}]}
        facts = {"refused": str(error)}
    else:
        records = {plans.ScenarioFiles: [{"file": file, "status": "solved", "message": None, **_checksums(paths[0])}]}
        records |= _records(scenario, allocation)
        summary = records[plans.AllocationSummaries][0]
        facts = {fact: summary[fact] for fact in ("cost", "constant_cost", "greedy_cost", "optimal", "warnings")}
    keys = {"scenario": name, "scenario_id": key}
    return Built({table: [row | keys for row in rows] for table, rows in records.items()}, facts)


def _records(scenario: Scenario, allocation: Allocation) -> dict[type[Table], list[dict[str, Any]]]:
    result, baselines = allocation.to_dict(), ("constant", "greedy")
    problems = constrained_problems(allocation)
    summary = result | {
        "airport": scenario.airport,
        "sustained": any(problem.sustained for problem in problems.values()),
        "warnings": "\n".join(result["warnings"]) or None,
        **{f"{name}_{of}": result[name] and result[name][of] for name in baselines for of in ("cost", "gain_percent")},
    }
    alternatives = [plan | {"alternative": index + 1} for index, plan in enumerate(result["alternatives"])]
    return {
        plans.AllocationSummaries: [summary],
        plans.Allocations: [row | _times(scenario, index) for index, row in enumerate(result["slots"])],
        plans.BaselineAllocations: [
            row for name in baselines if result[name] for row in _numbered(result[name], baseline=name)
        ],
        plans.Alternatives: alternatives,
        plans.AlternativeAllocations: [
            row for plan in alternatives for row in _numbered(plan, alternative=plan["alternative"])
        ],
        plans.FlightTimes: result["flights"],
        plans.AllocationComparisons: result["comparisons"],
        plans.AllocationParts: [
            dict.fromkeys(("probability", "released", "air_queue")) | part | row
            for part in result["parts"]
            for row in part["slots"]
        ],
        plans.AllocationConstraints: [
            row | {"part": part} for part, problem in problems.items() for row in _constraints(problem)
        ],
    }


def _constraints(problem: Problem) -> Iterator[dict[str, int]]:
    """Windows of one length that follow each other under one curve share their rows."""

    def run_of(numbered: tuple[int, Window]) -> tuple[object, ...]:
        number, (slots, curve) = numbered
        return len(slots), curve, slots.start - number

    for _, run in groupby(enumerate(problem.windows), run_of):
        windows = [window for _, window in run]
        first, last = windows[0].slots, windows[-1].slots
        span = {"first_slot": first.start + 1, "last_slot": last.stop, "window_minutes": len(first) * SLOT_MINUTES}
        yield from (span | constraint._asdict() for constraint in windows[0].curve.constraints)


def _numbered(plan: Mapping[str, Any], **label: object) -> list[dict[str, Any]]:
    return [row | label | {"slot": index + 1} for index, row in enumerate(plan["slots"])]


def _times(scenario: Scenario, index: int) -> dict[str, Any]:
    if not (clock := scenario.clock):
        return dict.fromkeys(("slot_start", "local_start", "local_time"))
    moment = clock.at(index * SLOT_SECONDS)
    return {
        "slot_start": moment.astimezone(UTC) if moment.tzinfo else None,
        "local_start": moment.replace(tzinfo=None) if clock.dated else None,
        "local_time": moment.time(),
    }


ALLOCATIONS = Step(
    name="allocations",
    column="scenario_id",
    tables=(
        plans.Allocations,
        plans.AllocationSummaries,
        plans.BaselineAllocations,
        plans.Alternatives,
        plans.AlternativeAllocations,
        plans.FlightTimes,
        plans.AllocationParts,
        plans.AllocationComparisons,
        plans.AllocationConstraints,
        plans.ScenarioFiles,
    ),
    inputs=_inputs,
    build=singly(_build),
    in_parallel=False,  # solves would take time from each other's limits
    checks=(Check("plans_fit_their_curves", "Each plan, baseline and alternative lies under its curves."),),
)
