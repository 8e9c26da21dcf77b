"""The partitioned steps, in the order that data flows through them."""

from aircap.steps.allocations import ALLOCATIONS
from aircap.steps.counts import COUNTS
from aircap.steps.curves import CURVES
from aircap.steps.observations import OBSERVATIONS

STEPS = (COUNTS, OBSERVATIONS, CURVES, ALLOCATIONS)
