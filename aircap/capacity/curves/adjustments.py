"""Changes to a curve, and curves made from others."""

from fractions import Fraction

import numpy as np

from aircap.capacity.curves.curve import CapacityCurve, ceilings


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


def lower_of(one: CapacityCurve, other: CapacityCurve) -> CapacityCurve:
    """The whole pairs that lie under both."""
    length = min(one.max_arrivals, other.max_arrivals) + 1
    return CapacityCurve.over(np.arange(length), np.minimum(ceilings(one)[:length], ceilings(other)[:length]))


def higher_of(one: CapacityCurve, other: CapacityCurve) -> CapacityCurve:
    """The least curve over both."""
    return CapacityCurve.over(*np.transpose([*one.vertices, *other.vertices]))


def rounded_up(curve: CapacityCurve, factor: float) -> CapacityCurve:
    """As `scaled`, but it holds the whole of the scaled curve.

    >>> rounded_up(CapacityCurve([(31, 35)]), 1 / 4).vertices
    ((0, 9), (8, 9))
    """
    return CapacityCurve.over(*np.ceil(np.round(factor * np.transpose(curve.vertices), 6)).astype(int))


def is_nowhere_lower(curve: CapacityCurve, than: CapacityCurve) -> bool:
    return all(curve.envelopes(*vertex) for vertex in than.vertices)


def carried_over(corrected: CapacityCurve, estimate: CapacityCurve, longer: CapacityCurve) -> CapacityCurve:
    """What a longer window's curve must become so that it does not undo a raised one.

    At each mix of arrivals and departures it grows in the proportion that the corrected curve did. It never shrinks.

    >>> estimate, hourly = CapacityCurve([(10, 10)]), CapacityCurve([(36, 36)])
    >>> carried_over(CapacityCurve([(10, 15)]), estimate, hourly).vertices
    ((0, 54), (36, 54))
    """
    if is_nowhere_lower(estimate, corrected):
        return longer
    heights = ceilings(longer).tolist()
    edge = [*enumerate(heights), *((longer.max_arrivals, departures) for departures in range(heights[-1]))]
    points = list(edge)
    for arrivals, departures in edge:
        was, now = (_stretch(curve, arrivals, departures) for curve in (estimate, corrected))
        if was and now > was:
            points.append((int(arrivals * now / was), int(departures * now / was)))
    if not (estimate.max_arrivals and estimate.max_departures):  # then some mixes have no proportion to keep
        points += scaled(corrected, max(longer.max_total / (estimate.max_total or 1), 1)).vertices
    return CapacityCurve.over(*np.array(points).T)


def _stretch(curve: CapacityCurve, arrivals: int, departures: int) -> Fraction:
    """The factor that takes a pair to the curve; 0 for the pair (0, 0)."""
    loads = ((bound, a * arrivals + d * departures) for a, d, bound in curve.constraints)
    return min((Fraction(bound, load) for bound, load in loads if load), default=Fraction(0))
