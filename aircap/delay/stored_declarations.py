"""An airport's published declaration, read back at any limit on the wait."""

from aircap.capacity.quoting.bases import WHAT_WOULD_TELL
from aircap.capacity.stored_curves import require_airport
from aircap.delay.queues.declaration import Declaration, Level, OperatingDay
from aircap.errors import AircapError
from aircap.names.caveats import caveats_from_text
from aircap.sql import Query, statement


def stored_declaration(query: Query, airport: str) -> Declaration | None:
    """At the published limit."""
    rows = query(statement("delay/declarations/stored"), airport=airport)
    if not rows:
        return None
    [row] = rows
    return Declaration(
        **row.figures,
        operating_day=OperatingDay(row.operating_from, row.operating_hours),
        caveats=caveats_from_text(row.caveat),
        levels=tuple(Level(**level) for level in row.levels),
    )


def declaration_of(query: Query, airport: str) -> Declaration:
    require_airport(query, airport)
    if (declaration := stored_declaration(query, airport)) is None:
        if query(statement("delay/declarations/pooled_lower_bound"), airport=airport):
            raise AircapError(
                f"{airport} has no declaration, since its capacity is only a lower bound, from what it has flown; "
                f"{WHAT_WOULD_TELL}"
            )
        raise AircapError(
            f"{airport} has no declaration; it needs a capacity to quote that has room for both directions and is no "
            "lower bound in its usual weather, a whole day's counts, and `aircap run` without --tables-only"
        )
    return declaration
