"""An airport's published practical capacities, read back at any limit."""

from collections.abc import Mapping
from typing import NamedTuple

from aircap.capacity.quoting.bases import AT_LEAST
from aircap.delay.queues.practical import Load, PracticalCapacity
from aircap.names.caveats import Caveat, Caveats, caveats_from_text
from aircap.names.methods import PLANNING, SPACING
from aircap.sql import Query, statement


class OnBasis(NamedTuple):
    name: str  # for a reader
    capacity: PracticalCapacity
    gained_movements: int | None  # of an airfield, over the runways that it is compared with
    caveats: Caveats
    other_delay_minutes: float | None = None
    gained_over: str | None = None  # the name of those
    is_quoted: bool = False  # it rests on the capacity to quote, and that is no lower bound


def row_to_quote(pooled_basis: str) -> str:
    """The name of the row that is on the capacity to quote."""
    return SPACING if pooled_basis == SPACING else PLANNING


def practical_capacities(query: Query, airport: str, limit_minutes: float | None = None) -> dict[str, OnBasis]:
    """By basis. The limit is the published one, unless another is given."""
    pooled = query(statement("delay/practical_capacities/pooled_basis"), airport=airport)
    to_quote = next((row_to_quote(row.basis) for row in pooled if row.basis != AT_LEAST), None)
    rows = query(statement("delay/practical_capacities/practical"), airport=airport)
    by_basis = {
        row.basis: OnBasis(
            "capacity to quote" if row.basis == to_quote else row.name,
            PracticalCapacity(
                limit_minutes or row.limit_minutes,
                row.calibrated,
                tuple(map(Load._make, row.loads)),
                arrivals_calibrated=row.arrivals_calibrated,
            ),
            None,
            caveats_from_text(row.caveat),
            row.other_delay_minutes,
            is_quoted=row.basis == to_quote,
        )
        for row in rows
    }
    for row in rows:
        if other := by_basis.get(row.compared_with):
            gain = by_basis[row.basis].capacity.gain_over(other.capacity)
            by_basis[row.basis] = by_basis[row.basis]._replace(gained_movements=gain, gained_over=other.name)
    return by_basis


def quoted_of(by_basis: Mapping[str, OnBasis]) -> OnBasis | None:
    return next((each for each in by_basis.values() if each.is_quoted), None)


def caveats_of(by_basis: Mapping[str, OnBasis]) -> list[Caveat]:
    """Each once, though several bases may have it."""
    return list(dict.fromkeys(caveat for basis in by_basis.values() for caveat in basis.caveats))
