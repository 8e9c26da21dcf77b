"""Airport capacity curves from traffic history, and the best split of that capacity (Gilbo, 1993)."""

from aircap.allocation.plan import Plan
from aircap.api import allocate, estimate_curve
from aircap.curves.curve import CapacityCurve
from aircap.curves.estimation import Estimate
from aircap.errors import AircapError
from aircap.scenarios.allocation import Allocation

__all__ = ["AircapError", "Allocation", "CapacityCurve", "Estimate", "Plan", "allocate", "estimate_curve"]
