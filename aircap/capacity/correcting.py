"""An expert's corrections, applied to the capacity to quote."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from aircap.capacity.corrections import CAP, REPLACE, SCALE, Correction
from aircap.capacity.curves.adjustments import carried_over, higher_of, is_nowhere_lower, lower_of, rounded_up, scaled
from aircap.capacity.curves.curve import CapacityCurve
from aircap.capacity.quoting.bases import AT_LEAST
from aircap.capacity.quoting.capacity import AirportCapacities, Capacity
from aircap.capacity.quoting.weather_order import in_weather_order
from aircap.names.groups import ALL, Conditions
from aircap.names.methods import CORRECTED


class ChangeMade(NamedTuple):
    """That an entry has made to a group."""

    entry: Correction
    conditions: Conditions
    windows_minutes: Sequence[int]  # whose curves it has changed


def corrected(
    capacities: AirportCapacities, entries: Sequence[Correction]
) -> tuple[AirportCapacities, list[ChangeMade]]:
    """Every entry that covers a group applies: replacements first, then scales, and caps last, so that they hold.

    A weather that an expert has changed by name stays as stated, and the others are put in order around it.
    """
    in_order = sorted(entries, key=_turn)
    by_group, changes = {}, list[ChangeMade]()
    for group in sorted({*capacities.by_group, *(entry.conditions for entry in entries)}):
        capacity = capacities.by_group.get(group) or Capacity(group, {}, CORRECTED)
        curves = dict(capacity.curves)
        for entry in (entry for entry in in_order if entry.covers(group)):
            reached = dict(_applied(entry, curves, until=_taken_over_at(entry, entries)))
            if changed := sorted(minutes for minutes, curve in reached.items() if curve != curves.get(minutes)):
                changes.append(ChangeMade(entry, group, changed))
            curves |= reached
        if curves:
            by_group[group] = replace(capacity, curves=curves)
    named = {change.conditions for change in changes if change.entry.weather != ALL}
    ordered = in_weather_order(by_group, named) if changes else by_group
    marked = {group: _marked(capacity, capacities.by_group.get(group)) for group, capacity in ordered.items()}
    is_left = {group for group, capacity in marked.items() if capacity != capacities.by_group.get(group)}
    return AirportCapacities(marked), [change for change in changes if change.conditions in is_left]


def _turn(entry: Correction) -> tuple[int, bool, bool, int]:
    """Of two replacements the narrower comes later, and so stands. A configuration is narrower than a weather."""
    action = (REPLACE, SCALE, CAP).index(entry.action)
    return action, entry.configuration != ALL, entry.weather != ALL, entry.window_minutes


def _taken_over_at(entry: Correction, entries: Sequence[Correction]) -> int | None:
    """The next longer window at which its own group has an entry of its kind. A cap holds at every longer window."""
    alike = (other for other in entries if (other.conditions, other.action) == (entry.conditions, entry.action))
    longer = (other.window_minutes for other in alike if other.window_minutes > entry.window_minutes)
    return None if entry.action == CAP else min(longer, default=None)


def _applied(
    entry: Correction, curves: Mapping[int, CapacityCurve], until: int | None
) -> Iterator[tuple[int, CapacityCurve]]:
    """At its own window, and at the others that would undo it."""
    stated = entry.window_minutes
    before, after = curves.get(stated), entry.applied_to(curves.get(stated))
    if after:
        yield stated, after
    for minutes, curve in curves.items():
        times = minutes / stated
        if stated < minutes < (until or minutes + 1):
            if entry.curve and before:
                raised = carried_over(entry.curve, before, curve)
                is_lowered = not is_nowhere_lower(entry.curve, before)
                yield minutes, lower_of(raised, scaled(entry.curve, times)) if is_lowered else raised
            else:
                yield minutes, entry.for_a_window(times).applied_to(curve) or curve
        elif minutes < stated and before and after and not is_nowhere_lower(before, after):
            yield minutes, higher_of(curve, rounded_up(after, times))


def _marked(capacity: Capacity, before: Capacity | None) -> Capacity:
    """A lower bound stays one unless its hourly curve has changed."""
    if before and capacity.curves == before.curves:
        return before
    is_still_a_bound = before and before.basis == AT_LEAST and capacity.hourly == before.hourly
    return replace(capacity, basis=AT_LEAST if is_still_a_bound else CORRECTED, uncorrected=before)
