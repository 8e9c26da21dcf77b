"""From counts to capacity curves (the paper's section II), their verdicts, and the what-if airfields beside them."""

from functools import partial

import dagster as dg

from aircap.assets.curve_partitions import GROUPS, report_partitions
from aircap.assets.resources import Options, ProgressResource, SettingsResource, StoreResource
from aircap.assets.tables import Results, check_specs, explaining_faults, table_spec, table_specs, update_tables
from aircap.home.corrections import load_corrections
from aircap.steps.airfields import AIRFIELDS, read_airfields, store_airfield
from aircap.steps.curve_diagnostics import DIAGNOSTICS, curves_by_airport, diagnose_airport
from aircap.steps.curves import CURVES, estimate_curves, modelled_curves, observations_by_group
from aircap.steps.observations import OBSERVATIONS, counts_by_airport, observe_airport
from aircap.tables.curves import Curves


@dg.multi_asset(
    specs=table_specs(OBSERVATIONS.tables, group="capacity", deps=["counts", "data_warnings", "aircap_toml"]),
    check_specs=check_specs(OBSERVATIONS),
)
@explaining_faults
def observations(store: StoreResource, settings: SettingsResource, progress: ProgressResource) -> Results:
    """Sliding 15, 30, 45 and 60-minute sums, split by airport, configuration and weather."""
    yield from update_tables(
        store,
        OBSERVATIONS,
        progress,
        inputs=counts_by_airport(store, settings.curves, settings.filters),
        build=partial(observe_airport, settings=settings.curves, filters=settings.filters),
    )


@dg.multi_asset(
    specs=table_specs(
        AIRFIELDS.tables, group="capacity", deps=["airfield_folder", "spacing_curves", "airports", "observations"]
    )
)
@explaining_faults
def airfields(store: StoreResource, settings: SettingsResource, progress: ProgressResource) -> Results:
    """What each airfield's runways could do, by separation standards or by an airport's measured spacing."""
    rows = read_airfields(store, store.home, settings)
    yield from update_tables(store, AIRFIELDS, progress, inputs=rows, build=partial(store_airfield, rows=rows))


@dg.multi_asset(
    specs=table_specs(
        CURVES.tables,
        group="capacity",
        deps=["observations", "spacing_curves", "airfields", "corrections_toml", "aircap_toml"],
    ),
    check_specs=check_specs(CURVES),
)
@explaining_faults
def curves(
    context: dg.AssetExecutionContext,
    store: StoreResource,
    settings: SettingsResource,
    options: Options,
    progress: ProgressResource,
) -> Results:
    """Capacity curves that reject outliers, for each airport, configuration and weather."""
    corrections, modelled = load_corrections(store.home, settings), modelled_curves(store)
    yield from update_tables(
        store,
        CURVES,
        progress,
        inputs=observations_by_group(store, settings.curves, corrections, modelled),
        build=partial(estimate_curves, settings=settings.curves, corrections=corrections, modelled=modelled),
    )
    yield from report_partitions(context.instance, store, with_pictures=not options.tables_only)


# Dagster fixes a run's partitions before it starts, but the groups are found in the data as it goes. So this asset is
# never launched by itself: the step above makes its table, and reports the partitions that changed.
curves_by_group = table_spec(Curves, "capacity", deps=["curve_vertices"], partitions_def=GROUPS)


@dg.multi_asset(
    specs=table_specs(DIAGNOSTICS.tables, group="diagnostics", deps=["curves", "curve_vertices", "counts"]),
    check_specs=check_specs(DIAGNOSTICS),
)
@explaining_faults
def curve_diagnostics(
    store: StoreResource, settings: SettingsResource, options: Options, progress: ProgressResource
) -> Results:
    """Each planning curve's band, months and verdict, with outside figures beside it."""
    inputs = curves_by_airport(store, settings.curves)
    yield from update_tables(
        store,
        DIAGNOSTICS,
        progress,
        inputs=DIAGNOSTICS.already_built(store, inputs) if options.tables_only else inputs,
        build=partial(diagnose_airport, settings=settings.curves, filters=settings.filters),
    )
