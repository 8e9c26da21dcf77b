"""The partitioned steps, in the order that data flows through them."""

from aircap.steps.allocations import ALLOCATIONS
from aircap.steps.counts import COUNTS
from aircap.steps.curves import CURVES
from aircap.steps.data_warnings import DATA_WARNINGS
from aircap.steps.diagnostics import DIAGNOSTICS
from aircap.steps.movements import MOVEMENT_COUNTS
from aircap.steps.observations import OBSERVATIONS

STEPS = (MOVEMENT_COUNTS, COUNTS, DATA_WARNINGS, OBSERVATIONS, CURVES, DIAGNOSTICS, ALLOCATIONS)
