"""The capacities that an airport had on its past days, in the conditions as they came."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np

from aircap.capacity.quoting.capacity import AirportCapacities, Capacity
from aircap.delay.queues.busy_day import OperatingDay
from aircap.delay.queues.past_days import PastDays
from aircap.names.caveats import Caveat, CaveatKind
from aircap.names.methods import SPACING
from aircap.names.plurals import listed


class PastCapacities(NamedTuple):
    capacities: list[Capacity]  # one for each of the past days' conditions
    slots: Counter[int]  # of the operating days, by the index of their conditions

    @classmethod
    def of(cls, known: AirportCapacities, days: PastDays, operating_day: OperatingDay) -> Self:
        """`known` has the pooled group, so any conditions have a capacity."""
        capacities = [capacity for conditions in days.conditions if (capacity := known.under(*conditions))]
        return cls(capacities, Counter(np.ravel(days.codes[:, operating_day.slots]).tolist()))

    @property
    def slots_by_basis(self) -> Counter[str]:
        by_basis = Counter[str]()
        for code, slots in sorted(self.slots.items()):
            by_basis[self.capacities[code].basis] += slots
        return by_basis

    def caveats(self) -> Iterator[Caveat]:
        by_basis = self.slots_by_basis
        if len(by_basis) > 1:
            shares = [f'"{basis}" for {_percent(slots / by_basis.total())}' for basis, slots in by_basis.most_common()]
            yield Caveat(CaveatKind.MIXED_BASES, (listed(shares),))
        if any((each.uncorrected or each).basis == SPACING for each in map(self.capacities.__getitem__, self.slots)):
            yield Caveat(CaveatKind.RUNWAYS_ONLY)


def _percent(share: float) -> str:
    return "under 1%" if share < 0.01 else "over 99%" if share > 0.99 else f"{share:.0%}"
