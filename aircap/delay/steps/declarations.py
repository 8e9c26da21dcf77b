"""One airport's declaration, which follows from its practical capacity on the capacity to quote."""

from collections.abc import Mapping
from statistics import median_high
from typing import Any

import polars as pl

from aircap.delay.queues.declaration import Declaration
from aircap.delay.tables import DeclarationHours, Declarations, DelaysByDeclaration
from aircap.names.caveats import caveats_to_text
from aircap.store.table import Table


def declaration_rows(declaration: Declaration) -> Mapping[type[Table], list[dict[str, Any]]]:
    result: dict[str, Any] = declaration.to_dict() | {"caveat": caveats_to_text(declaration.caveats)}
    return {
        Declarations: [result | highest for highest in result["limits"][:2]],
        DeclarationHours: result["hours"],
        DelaysByDeclaration: [level._asdict() for level in declaration.levels],
    }


def busiest_hours(slots: pl.DataFrame) -> dict[str, Any]:
    """Of the days that have scheduled counts; or, with none, of what was flown. An hour is any four slots in a row."""
    scheduled = pl.col("scheduled_arrivals") + pl.col("scheduled_departures")
    is_scheduled = slots.select(scheduled.count()).item() > 0
    flights = scheduled if is_scheduled else pl.col("arrivals") + pl.col("departures")
    by_day = (
        slots.select("slot_start", day=pl.col("local_start").dt.date(), flights=flights)
        .drop_nulls()
        .group_by("day")
        .agg(busiest=pl.col("flights").rolling_sum_by("slot_start", "1h").max())
    )
    busiest = by_day["busiest"].to_list()
    return {
        "usual_busiest_hour": median_high(busiest),
        "most_scheduled_an_hour": max(busiest) if is_scheduled else None,
    }
