"""The stages in the order of the data, and the one way to run them, for Dagster's assets and for any other caller.

A stage builds only on tables that are up to date, and so does publishing. Otherwise new counts could be published
beside old curves, by a run of only some assets.
"""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl

from aircap.capacity.steps.airfields import AIRFIELDS
from aircap.capacity.steps.curve_diagnostics import CURVE_DIAGNOSTICS
from aircap.capacity.steps.curves import CURVES
from aircap.capacity.steps.observations import OBSERVATIONS
from aircap.capacity.steps.runway_spacings import RUNWAY_SPACINGS
from aircap.delay.steps.practical_capacities import PRACTICAL_CAPACITIES
from aircap.delay.steps.punctuality import PUNCTUALITY
from aircap.delay.steps.taxi_delays import TAXI_DELAYS, TERMINAL_DELAYS
from aircap.errors import AircapError
from aircap.home.paths import Home
from aircap.home.settings import Settings
from aircap.plans.steps.allocations import ALLOCATIONS
from aircap.plans.steps.replays import REPLAYS
from aircap.report.site import write_report
from aircap.report.summary import Summary, summarise
from aircap.reviews.steps.hourly_indicators import HOURLY_INDICATORS
from aircap.reviews.steps.indicators import MONTHLY_INDICATORS
from aircap.store import publishing
from aircap.store.stage import Run, Stage, Update
from aircap.store.working import open_store
from aircap.tables import SCHEMA
from aircap.traffic.steps.counts import COUNTS
from aircap.traffic.steps.data_warnings import DATA_WARNINGS
from aircap.traffic.steps.movement_counts import MOVEMENT_COUNTS
from aircap.traffic.steps.source_files import SOURCE_FILES, read_changed_files
from aircap.traffic.steps.winds import WINDS

STAGES: tuple[Stage, ...] = (
    SOURCE_FILES,
    MOVEMENT_COUNTS,
    COUNTS,
    DATA_WARNINGS,
    WINDS,
    OBSERVATIONS,
    RUNWAY_SPACINGS,
    AIRFIELDS,
    CURVES,
    CURVE_DIAGNOSTICS,
    PUNCTUALITY,
    TAXI_DELAYS,
    TERMINAL_DELAYS,
    PRACTICAL_CAPACITIES,
    HOURLY_INDICATORS,
    MONTHLY_INDICATORS,
    ALLOCATIONS,
    REPLAYS,
)


def upstream_of(stage: Stage) -> list[Stage]:
    """In order, the stages that make its parents, and theirs."""
    needed, upstream = set(stage.parents), list[Stage]()
    for earlier in reversed(STAGES):
        if needed.intersection(earlier.tables):
            needed.update(earlier.parents)
            upstream.insert(0, earlier)
    return upstream


def require_up_to_date(stages: Iterable[Stage], run: Run) -> None:
    """They come in order. Only the first that is behind is named, since the rest cannot be judged on its tables."""
    for stage in stages:
        if stage.name not in run.up_to_date and stage.is_behind(run):
            raise AircapError(
                f"this run builds on {stage.name}, which is out of date, so nothing was published; "
                "select it too, with the assets that follow it, or launch the job refresh"
            )
        run.up_to_date.add(stage.name)


def update(stage: Stage, run: Run) -> Update:
    require_up_to_date(upstream_of(stage), run)
    changes = stage.update(run)
    # A selection with a gap in it runs in any order, so a stage that builds on this one may have been judged already.
    run.up_to_date.difference_update(later.name for later in STAGES if stage in upstream_of(later))
    run.up_to_date.add(stage.name)
    return changes


def publish(run: Run, last_check: Callable[[], None] = lambda: None) -> None:
    """Replace capacity.duckdb, if any table has changed. `last_check` may still prevent that, by raising."""
    require_up_to_date(STAGES, run)
    if not publishing.is_current(run.store, run.settings):
        run.progress("Publishing", 0, 1)
        publishing.publish(run.store, run.settings, last_check)
        run.progress("Publishing", 1, 1)


def write_pages(run: Run) -> list[str]:
    """Bring the report in line with capacity.duckdb, and return the names of the files that were written."""
    if not publishing.is_current(run.store, run.settings):
        raise AircapError("capacity_duckdb is out of date, so the report was not written; select it too")
    return write_report(run.store, run.progress)


def counts_of(files: Mapping[str, Path], settings: Settings) -> tuple[pl.DataFrame, Summary]:
    """The stages from files to counts, in a home that lasts for one call."""
    with TemporaryDirectory(prefix="aircap-") as folder, open_store(Home(Path(folder)), SCHEMA) as store:
        run = Run(store, settings)
        read_changed_files(store, files, settings, run.progress, prune=False)
        for stage in (MOVEMENT_COUNTS, COUNTS, DATA_WARNINGS):
            update(stage, run)
        return store.frame("FROM counts ORDER BY airport, slot_start"), summarise(store)
