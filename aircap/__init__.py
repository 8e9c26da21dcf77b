"""Airport capacity curves from traffic history, and the best split of that capacity (Gilbo, 1993)."""

from aircap.airfields.airfield import Airfield
from aircap.allocation.plan import Plan
from aircap.api import airfield_curves, allocate, estimate_curve
from aircap.curves.curve import CapacityCurve
from aircap.curves.estimation import Estimate
from aircap.errors import AircapError
from aircap.scenarios.allocation import Allocation

__all__ = [
    "AircapError",
    "Airfield",
    "Allocation",
    "CapacityCurve",
    "Estimate",
    "Plan",
    "airfield_curves",
    "allocate",
    "estimate_curve",
]
