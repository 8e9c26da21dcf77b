"""On the same runways, worse weather is nowhere above better weather."""

from collections.abc import Callable, Collection, Mapping
from itertools import pairwise

from aircap.capacity.curves.adjustments import higher_of, lower_of
from aircap.capacity.quoting.capacity import Capacity
from aircap.names.caveats import Caveat, CaveatKind
from aircap.names.conditions import WORST_FIRST
from aircap.names.groups import Conditions


def held_under(worse: Capacity, better: Capacity) -> Capacity:
    curves = {minutes: lower_of(worse.curves[minutes], better.curves[minutes]) for minutes in _windows(worse, better)}
    return worse.changed(curves, Caveat(CaveatKind.HELD_UNDER_BETTER, (worse.conditions[1], better.conditions[1])))


def in_weather_order(
    capacities: Mapping[Conditions, Capacity],
    firm: Collection[Conditions],
    hold: Callable[[Capacity, Capacity], Capacity] = held_under,
) -> dict[Conditions, Capacity]:
    """Each is held under the nearest better weather that is `firm`. Then each is raised to hold all worse weather,
    since what the runways can do in that, they can do in better."""
    ordered = dict(capacities)
    for configuration in {configuration for configuration, _ in capacities}:
        worst_first = [(configuration, weather) for weather in WORST_FIRST if (configuration, weather) in capacities]
        ceiling = None
        for group in reversed(worst_first):
            ordered[group] = hold(ordered[group], ceiling) if ceiling else ordered[group]
            ceiling = ordered[group] if group in firm else ceiling
        for worse, better in pairwise(worst_first):
            ordered[better] = _raised_over(ordered[better], ordered[worse])
    return ordered


def _raised_over(better: Capacity, worse: Capacity) -> Capacity:
    curves = {minutes: higher_of(better.curves[minutes], worse.curves[minutes]) for minutes in _windows(worse, better)}
    return better.changed(curves, Caveat(CaveatKind.RAISED_OVER_WORSE, (better.conditions[1], worse.conditions[1])))


def _windows(one: Capacity, other: Capacity) -> list[int]:
    return sorted(one.curves.keys() & other.curves.keys())
