"""The scenarios in scenarios/, each planned on the stored curves, or coordinated, or refused with its reason."""

from collections.abc import Callable
from functools import partial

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
from aircap.home.settings import PLANNING_KEYS
from aircap.plans.scenarios.allocation import solve
from aircap.plans.scenarios.coordination import coordinate
from aircap.plans.scenarios.limited_scenario import LimitedScenario
from aircap.plans.steps.plan_rows import Rows, coordination_rows, plan_rows
from aircap.plans.steps.scenario_sources import Checksums, ScenarioFile, ScenarioSource, scenario_sources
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
from aircap.traffic.tables.forecasts import Forecasts, Winds
from aircap.traffic.tables.inputs import Counts

LOOKED_UP = (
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
)


def build_allocations(_: Database, scenario_id: str, given: ScenarioSource) -> Built:
    """A plan's waits are simulated afterwards, so that the next solve need not wait for them."""
    source = given.read()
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
    looks_up=LOOKED_UP,
    settings=(*PLANNING_KEYS, "airports", "files", "inputs.max_bad_percent"),
    files=("scenario_folder",),
    parts=partial(scenario_sources, LOOKED_UP),
    build=one_by_one(build_allocations),
    checks=(
        Check("plans_fit_their_curves", "Each plan, baseline and alternative lies under its curves."),
        Check("retimings_keep_their_limits", "No flight moves too far, and limits that are said to be met are."),
    ),
    to_try_again=scenarios_failed_on,
    in_parallel=False,  # solves would take time from each other's limits
)
