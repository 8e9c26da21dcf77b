"""An expert's changes to a curve."""

from fractions import Fraction

import numpy as np

from aircap.curves.curve import CapacityCurve, ceilings
from aircap.curves.hulls import Hulls


def scaled(curve: CapacityCurve, factor: float) -> CapacityCurve:
    """The whole pairs under the curve when both axes are multiplied by `factor`.

    >>> scaled(CapacityCurve([(10, 20), (20, 10)]), 0.9).vertices
    ((0, 18), (9, 18), (18, 9))
    """
    top, bottom = Fraction(factor).limit_denominator(10_000).as_integer_ratio()
    arrivals = np.arange(curve.max_arrivals * top // bottom + 1)
    limits = [(bound * top - a * bottom * arrivals) // (d * bottom) for a, d, bound in curve.constraints if d]
    return CapacityCurve.over(arrivals, np.min(limits, axis=0))


def capped(curve: CapacityCurve, arrivals: int | None, departures: int | None, total: int | None) -> CapacityCurve:
    """
    >>> capped(CapacityCurve([(10, 20), (20, 10)]), 18, None, 25).vertices
    ((0, 20), (5, 20), (18, 7))
    """
    heights = ceilings(curve)[: None if arrivals is None else arrivals + 1]
    if departures is not None:
        heights = np.minimum(heights, departures)
    if total is not None:
        heights = np.minimum(heights, total - np.arange(len(heights)))[: total + 1]
    return CapacityCurve.over(np.arange(len(heights)), heights)


def carried_over(corrected: CapacityCurve, estimate: CapacityCurve, longer: CapacityCurve) -> CapacityCurve | None:
    """What a longer window's curve must become so that it does not undo a raised one; None if none was raised.

    It has the corrected curve's shape, and keeps the proportion that the two estimates had.
    """
    if all(estimate.envelopes(*vertex) for vertex in corrected.vertices):
        return None
    short_size, long_size = (float(Hulls.of(curve).size()[0]) for curve in (estimate, longer))
    return scaled(corrected, long_size / short_size) if short_size else None
