"""Airport capacity curves from traffic history, and the best split of that capacity (Gilbo, 1993)."""

from aircap.api import airfield_curves, allocate, coordinate, declare, estimate_curve, practical_capacity, review
from aircap.capacity.airfields.airfield import Airfield
from aircap.capacity.curves.curve import CapacityCurve
from aircap.capacity.curves.estimation import Estimate
from aircap.delay.queues.declaration import Declaration
from aircap.delay.queues.practical import PracticalCapacity
from aircap.errors import AircapError
from aircap.frames import read_counts, read_curve, read_table
from aircap.notebooks import draw_in_jupyter as _draw_in_jupyter
from aircap.plans.allocation.plan import Plan
from aircap.plans.scenarios.allocation import Allocation
from aircap.plans.scenarios.coordination import Coordination
from aircap.reviews.review import Review

__all__ = [
    "AircapError",
    "Airfield",
    "Allocation",
    "CapacityCurve",
    "Coordination",
    "Declaration",
    "Estimate",
    "Plan",
    "PracticalCapacity",
    "Review",
    "airfield_curves",
    "allocate",
    "coordinate",
    "declare",
    "estimate_curve",
    "practical_capacity",
    "read_counts",
    "read_curve",
    "read_table",
    "review",
]

_draw_in_jupyter()
