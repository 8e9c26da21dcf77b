"""The scenarios in scenarios/, each planned on the stored curves, or coordinated, or refused with its reason."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from aircap.capacity.tables.capacities import Capacities, Corrections
from aircap.capacity.tables.curves import Airports, Curves, CurveVertices, Observations
from aircap.capacity.tables.spacing import Airfields
from aircap.delay.tables import (
    MEASURED_AND_FITTED,
    BusyDays,
    Declarations,
    DelaysByGrowth,
    PracticalCapacities,
    Punctualities,
)
from aircap.errors import OWN_FAULT, AircapError, contained, located
from aircap.home.files import files_in, stem_of
from aircap.home.paths import Home
from aircap.home.settings import PLANNING_KEYS, Settings
from aircap.home.toml_tables import is_toml
from aircap.names.groups import slug
from aircap.plans.scenarios.allocation import solve
from aircap.plans.scenarios.coordination import coordinate
from aircap.plans.scenarios.limited_scenario import LimitedScenario
from aircap.plans.scenarios.scenario import Scenario
from aircap.plans.scenarios.scenario_files import demand_files, keys_in, resolve, resolve_limited
from aircap.plans.steps.plan_rows import Rows, coordination_rows, plan_rows
from aircap.plans.tables import allocations as tables
from aircap.plans.tables.coordinations import (
    CoordinatedFlights,
    CoordinatedSeriesRows,
    Coordinations,
    CoordinationWindows,
)
from aircap.store.database import Database
from aircap.store.stage import Check
from aircap.store.step import Built, Step, Tables, one_by_one
from aircap.store.store import Store
from aircap.traffic.reading.formats import read_bytes
from aircap.traffic.tables.forecasts import Forecasts, Winds
from aircap.traffic.tables.inputs import Counts


class Checksums(NamedTuple):
    """They trace a plan to its files."""

    sha256: str | None = None
    demand_file: str | None = None
    demand_sha256: str | None = None


class ScenarioFile(NamedTuple):
    """With its scenario, which holds the curves that it names; or else with the reason why it is refused."""

    name: str
    file: str
    scenario: Scenario | LimitedScenario | None = None
    checksums: Checksums = Checksums()
    refusal: str | None = None


def read_scenarios(store: Store, settings: Settings) -> dict[str, ScenarioFile]:
    """By scenario_id."""
    return {key: _read(store, store.home, settings, paths) for key, paths in _paths_by_id(store.home).items()}


def build_allocations(_: Database, scenario_id: str, source: ScenarioFile) -> Built:
    """A plan's waits are simulated afterwards, so that the next solve need not wait for them."""
    scenario = source.scenario
    rows_of: Callable[[], Rows] = dict
    try:
        with located(source.file), contained():
            if isinstance(scenario, LimitedScenario):
                rows_of = partial(coordination_rows, scenario, coordinate(scenario))
            elif scenario:
                rows_of = partial(plan_rows, scenario, solve(scenario))
    except AircapError as error:
        source = source._replace(refusal=str(error))
    return partial(_rows, scenario_id, source, rows_of)


def _rows(scenario_id: str, source: ScenarioFile, rows_of: Callable[[], Rows]) -> Tables:
    rows, refusal = {}, source.refusal
    try:
        with located(source.file), contained():
            rows = rows_of()
    except AircapError as error:
        refusal = str(error)
    status, checksums = ("refused", Checksums()) if refusal else ("solved", source.checksums)
    rows[tables.ScenarioFiles] = [{"file": source.file, "status": status, "message": refusal, **checksums._asdict()}]
    return {
        table: [{**row, "scenario": source.name, "scenario_id": scenario_id} for row in of_table]
        for table, of_table in rows.items()
    }


def scenarios_failed_on(database: Database) -> list[str]:
    return database.column("SELECT scenario_id FROM scenario_files WHERE contains(message, $words)", words=OWN_FAULT)


def _paths_by_id(home: Home) -> dict[str, list[Path]]:
    """A forecast that a TOML file names is not a scenario itself."""
    files = list(files_in(home.scenarios))
    named = set[Path]()
    for path in files:
        with suppress(ValueError):
            named.update((path.parent / name).resolve() for name in demand_files(path))
    paths = defaultdict(list)
    for path in sorted(files, key=lambda path: not is_toml(path)):
        if is_toml(path) or path.resolve() not in named:
            paths[slug(stem_of(path))].append(path)
    return paths


def _read(database: Database, home: Home, settings: Settings, paths: Sequence[Path]) -> ScenarioFile:
    path, *namesakes = paths
    name, file = stem_of(path), home.name(path)
    try:
        with located(file), contained():
            keys = keys_in(path)
            scenario = (resolve_limited if "limits" in keys else resolve)(
                name, keys, path.parent, settings, database.rows
            )
            if namesakes:
                raise AircapError(f"{home.name(namesakes[0])} has the same name; rename one")
            return ScenarioFile(name, file, scenario, _checksums(path))
    except AircapError as error:
        return ScenarioFile(name, file, refusal=str(error))


def _checksums(path: Path) -> Checksums:
    names = demand_files(path)
    of_scenario, *others = (
        sha256(read_bytes(file)).hexdigest() for file in (path, *(path.parent / name for name in names))
    )
    return Checksums(of_scenario, "\n".join(names) or None, "\n".join(others) or None)


ALLOCATIONS = Step(
    description="Each scenario's best split of capacity and its baselines; or, if it has limits, its least retiming.",
    key="scenario_id",
    tables=(
        tables.Allocations,
        tables.AllocationSummaries,
        tables.AllocationHours,
        tables.BaselineAllocations,
        tables.Alternatives,
        tables.AlternativeAllocations,
        tables.FlightTimes,
        tables.AllocationParts,
        tables.AllocationComparisons,
        tables.AllocationConstraints,
        Coordinations,
        CoordinatedSeriesRows,
        CoordinatedFlights,
        CoordinationWindows,
        tables.ScenarioFiles,
    ),
    looks_up=(
        Curves,
        CurveVertices,
        Corrections,
        Observations,
        Capacities,
        Airfields,
        *MEASURED_AND_FITTED,
        Punctualities,
        Airports,
        Declarations,
        BusyDays,
        PracticalCapacities,
        DelaysByGrowth,
        Counts,
        Forecasts,
        Winds,
    ),
    settings=(*PLANNING_KEYS, "airports", "files", "inputs.max_bad_percent"),
    files=("scenario_folder",),
    parts=read_scenarios,
    build=one_by_one(build_allocations),
    checks=(
        Check("plans_fit_their_curves", "Each plan, baseline and alternative lies under its curves."),
        Check("retimings_keep_their_limits", "No flight moves too far, and limits that are said to be met are."),
    ),
    to_try_again=scenarios_failed_on,
    in_parallel=False,  # solves would take time from each other's limits
)
