"""Every subject's tables, as the store is handed them."""

from aircap.capacity.tables import capacities, curves, diagnostics, spacing
from aircap.delay import tables as delay
from aircap.plans.tables import allocations, coordinations, replays
from aircap.reviews import tables as reviews
from aircap.sql import statement
from aircap.store import records
from aircap.store.schema import Schema
from aircap.store.table import Table
from aircap.traffic.tables import FILE_TABLES, forecasts, inputs, movements, rates

TABLES: tuple[type[Table], ...] = tuple(
    model
    for module in (
        inputs,
        movements,
        rates,
        forecasts,
        curves,
        capacities,
        spacing,
        diagnostics,
        delay,
        reviews,
        allocations,
        coordinations,
        records,
        replays,
    )
    for model in vars(module).values()
    if isinstance(model, type) and model.__module__ == module.__name__ and model.__doc__
)
PUBLISHED = tuple(table for table in TABLES if table.is_published())

SCHEMA = Schema(
    tables=TABLES,
    of_files=FILE_TABLES,
    also_kept=(inputs.FileStates, replays.Replays, replays.SkippedReplays, records.Metadata),
    published_by_month=inputs.Counts,
    changed_in_place=(
        inputs.SourceFiles,
        records.Metadata,
        replays.Replays,
        replays.ReplayTotals,
        replays.SkippedReplays,
    ),
    before_publishing=statement("traffic/source_files/tally"),
    macros=statement("capacity/curves/departure_capacity"),
)
