"""From the files' rows to one count of arrivals and departures for each slot."""

from functools import partial

import dagster as dg

from aircap.assets.resources import ProgressResource, SettingsResource, StoreResource
from aircap.assets.tables import Results, check_specs, explaining_faults, table_specs, update_tables
from aircap.steps.counts import COUNTS, rows_by_month, settle_month
from aircap.steps.data_warnings import DATA_WARNINGS, files_by_airport, find_doubts
from aircap.steps.movement_counts import MOVEMENT_COUNTS, count_month, lists_by_month


@dg.multi_asset(
    specs=table_specs(MOVEMENT_COUNTS.tables, group="traffic", deps=["source_files"]),
    check_specs=check_specs(MOVEMENT_COUNTS),
)
@explaining_faults
def movement_counts(store: StoreResource, settings: SettingsResource, progress: ProgressResource) -> Results:
    """Flight lists counted by take-off and landing time, with inferred configurations."""
    outage = settings.inputs.outage
    yield from update_tables(
        store,
        MOVEMENT_COUNTS,
        progress,
        inputs=lists_by_month(store, outage),
        build=partial(count_month, outage=outage),
    )


@dg.multi_asset(
    specs=table_specs(COUNTS.tables, group="traffic", deps=["source_files", "movement_counts"]),
    check_specs=check_specs(COUNTS),
)
@explaining_faults
def counts(store: StoreResource, settings: SettingsResource, progress: ProgressResource) -> Results:
    """Arrivals and departures by slot, with overlap between files settled and conditions joined on."""
    outage = settings.inputs.outage
    yield from update_tables(
        store,
        COUNTS,
        progress,
        inputs=rows_by_month(store, outage),
        build=partial(settle_month, outage=outage),
    )


@dg.multi_asset(specs=table_specs(DATA_WARNINGS.tables, group="traffic", deps=["source_files", "counts"]))
@explaining_faults
def data_warnings(store: StoreResource, settings: SettingsResource, progress: ProgressResource) -> Results:
    """Reasons to doubt that the traffic is real or whole, each with its remedy."""
    outage = settings.inputs.outage
    yield from update_tables(
        store,
        DATA_WARNINGS,
        progress,
        inputs=files_by_airport(store, outage),
        build=partial(find_doubts, outage=outage),
    )
