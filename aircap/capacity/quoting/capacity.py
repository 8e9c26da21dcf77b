"""A group's capacity, and which of an airport's applies under any conditions."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

from aircap.capacity.curves.adjustments import scaled
from aircap.capacity.curves.curve import CapacityCurve
from aircap.capacity.quoting.bases import AT_LEAST
from aircap.names.caveats import Caveat, Caveats
from aircap.names.conditions import WORST_FIRST
from aircap.names.groups import ALL, UNKNOWN, Conditions

# For each weather: its own curve, that of its class, and those of worse weather.
_NO_BETTER = {
    "VFR": ("VFR", "VMC", "MVFR", "IFR", "IMC", "LIFR"),
    "VMC": ("VMC", "VFR", "MVFR", "IFR", "IMC", "LIFR"),
    "MVFR": ("MVFR", "IFR", "IMC", "LIFR"),
    "IMC": ("IMC", "IFR", "LIFR"),
    "IFR": ("IFR", "IMC", "LIFR"),
    "LIFR": ("LIFR",),
    ALL: (ALL,),
}
_LAST_RESORTS = ("IFR", "IMC", "MVFR", ALL, "VMC", "VFR")


@dataclass(frozen=True)
class Capacity:
    conditions: Conditions
    curves: Mapping[int, CapacityCurve]  # by the window's minutes
    basis: str
    caveats: Caveats = ()
    curve_ids: Mapping[int, str] = field(default_factory=dict)  # if the curves are stored
    uncorrected: "Capacity | None" = None  # if an expert has changed it

    @property
    def longest_window(self) -> int:
        return max(self.curves)

    @cached_property
    def hourly(self) -> CapacityCurve:
        """Its longest curve, scaled to an hour if that is shorter."""
        return self.curves.get(60) or scaled(self.curves[self.longest_window], 60 / self.longest_window)

    @property
    def total(self) -> int:
        """The most movements an hour."""
        return self.hourly.max_total

    def changed(self, curves: Mapping[int, CapacityCurve], why: Caveat) -> Self:
        """With those curves in place of its own, and with the caveat if its longest then differs."""
        merged = {**self.curves, **curves}
        is_told = merged[max(merged)] != self.curves.get(max(merged))
        return replace(self, curves=merged, caveats=tuple(dict.fromkeys([*self.caveats, *[why] * is_told])))


@dataclass(frozen=True)
class AirportCapacities:
    by_group: Mapping[Conditions, Capacity]

    def only(self, is_kept: Callable[[Capacity], object]) -> Self:
        return type(self)({group: capacity for group, capacity in self.by_group.items() if is_kept(capacity)})

    def under(self, configuration: str, weather: str, *, is_named: bool = False) -> Capacity | None:
        """The group's own capacity, or the nearest safe one. None only if there is nothing to choose from.

        A configuration that has no curve for such weather, or worse, may borrow the lower one of all configurations.
        A configuration's lower bound may be a lull's, as at night. So unless the user has named the configuration,
        that gives way to its weather's.

        >>> totals = {("North", "VFR"): 30, ("North", "IFR"): 20, ("South", "VFR"): 28, (ALL, "IFR"): 21}
        >>> curves = {group: {60: CapacityCurve([(total, 0)])} for group, total in totals.items()}
        >>> known = AirportCapacities({group: Capacity(group, curves[group], "planning") for group in curves})
        >>> known.under("North", "MVFR").conditions, known.under("South", "IFR").conditions
        (('North', 'IFR'), ('ALL', 'IFR'))
        """
        configuration, weather = (ALL if name == UNKNOWN else name for name in (configuration, weather))
        usable = self if is_named else self.only(lambda each: each.conditions[0] == ALL or each.basis != AT_LEAST)
        its_own, pooled = (usable._nearest(name, weather) for name in (configuration, ALL))
        if pooled and (configuration, weather) in self.by_group.keys() - usable.by_group.keys():
            return usable._kept_in_weather_order(pooled, configuration, weather)
        if its_own and is_safe(weather, its_own):
            return its_own
        return min(filter(None, (its_own, pooled)), key=lambda capacity: capacity.total, default=None)

    def _nearest(self, configuration: str, weather: str) -> Capacity | None:
        groups = ((configuration, other) for other in (*_NO_BETTER[weather], *_LAST_RESORTS))
        return next((self.by_group[group] for group in groups if group in self.by_group), None)

    def _kept_in_weather_order(self, borrowed: Capacity, configuration: str, weather: str) -> Capacity:
        """No more than the configuration takes in better weather, and no less than it takes in worse."""
        if weather == ALL:
            return borrowed
        place = WORST_FIRST.index(weather)
        worse, better = (
            [self.by_group[configuration, other] for other in weathers if (configuration, other) in self.by_group]
            for weathers in (WORST_FIRST[:place], WORST_FIRST[place + 1 :])
        )
        lowered = min([borrowed, *better], key=lambda capacity: capacity.total)
        return max([lowered, *worse], key=lambda capacity: capacity.total)


def is_safe(weather: str, taken: Capacity) -> bool:
    """Whether the capacity that is taken is for weather no better than that."""
    return taken.conditions[1] in _NO_BETTER[weather]
