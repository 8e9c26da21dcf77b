"""An airport's published declaration, read back at any limit on the wait."""

from aircap.capacity.quoting.bases import WHAT_WOULD_TELL
from aircap.capacity.stored_curves import require_airport
from aircap.delay.queues.busy_day import BusyDay
from aircap.delay.queues.declaration import Declaration
from aircap.delay.stored_capacities import practical_capacities, quoted_of
from aircap.errors import AircapError
from aircap.names.caveats import caveats_from_text
from aircap.sql import Query, statement


def stored_declaration(query: Query, airport: str, limit_minutes: float | None = None) -> Declaration | None:
    """The limit is the published one, unless another is given."""
    rows = query(statement("delay/declarations/stored"), airport=airport)
    if not rows or (quoted := quoted_of(practical_capacities(query, airport, limit_minutes))) is None:
        return None
    [row] = rows
    return Declaration(
        **row.figures,
        caveats=caveats_from_text(row.caveat),
        busy_day=BusyDay(tuple(map(tuple, row.by_step)), row.day, row.scheduled),
        capacity=quoted.capacity,
    )


def declaration_of(query: Query, airport: str, limit_minutes: float | None = None) -> Declaration:
    require_airport(query, airport)
    if (declaration := stored_declaration(query, airport, limit_minutes)) is None:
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
