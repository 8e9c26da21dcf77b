"""All that bears on one planning curve, brought together for its verdict."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import NamedTuple

import polars as pl

from aircap.capacity.curves.curve import CapacityCurve
from aircap.capacity.curves.estimation import Estimate
from aircap.capacity.curves.histogram import Histogram
from aircap.capacity.curves.observations import by_group, windows, with_coded_conditions
from aircap.capacity.diagnostics import verdicts
from aircap.capacity.diagnostics.headroom import Headroom, is_outflown
from aircap.capacity.diagnostics.saturation import Saturation, in_each_direction, saturation
from aircap.capacity.diagnostics.stability import Stability, stability
from aircap.names.caveats import Caveat, CaveatKind, Caveats
from aircap.names.groups import CONDITIONS, Conditions


class Planning(NamedTuple):
    """How planning curves are estimated."""

    method: str
    percentile: float
    least_observations: int


class Flown(NamedTuple):
    """What one group flew."""

    slots: pl.DataFrame
    windows: Mapping[int, pl.DataFrame]  # by minutes, where it has any

    def histogram(self, minutes: int) -> Histogram | None:
        pairs = self.windows.get(minutes)
        return None if pairs is None else Histogram.of(pairs["arrivals"].to_numpy(), pairs["departures"].to_numpy())


class Judgement(NamedTuple):
    verdict: str
    reason: str
    stability: Stability
    limited_by_demand: bool | None
    percent_of_spacing: float | None


def flown_by_group(slots: pl.DataFrame, windows_minutes: Iterable[int]) -> dict[Conditions, Flown]:
    """The slots are one airport's, in order."""
    slots = with_coded_conditions(slots)
    dated = slots.select(
        "slot_start", "slot_minutes", "arrivals", "departures", *CONDITIONS, date=pl.col("local_start").dt.date()
    )
    observed = {
        minutes: by_group(windows(dated, minutes).drop("slot_start", "slot_minutes")) for minutes in windows_minutes
    }
    untimed = slots.drop("slot_start", "local_start", "partial")  # each column is copied three times into the groups
    return {
        group: Flown(of_group, {minutes: each[group] for minutes, each in observed.items() if group in each})
        for group, of_group in by_group(untimed).items()
    }


def judgements(
    flown: Flown,
    estimates: Mapping[int, Estimate],
    spacing: Mapping[int, CapacityCurve],
    windows_minutes: Iterable[int],
    planning: Planning,
    on_the_data: Caveats,
) -> Iterator[Judgement]:
    """The group's planning curve at each of those windows. A spacing curve that the counts disprove has no say."""
    rooms = {each: Headroom.of(estimates[each].curve, spacing[each], each) for each in estimates.keys() & spacing}
    is_disproved = 60 in rooms and is_outflown(rooms[60].percent)
    slots = {length: flown.slots.filter(flown.slots["slot_minutes"] == length) for length in (60, 15)}

    @cache
    def saturation_of(length: int) -> Saturation:
        if of_a_slot := estimates.get(length):
            return saturation(slots[length], of_a_slot.curve, of_a_slot.coverage)
        return saturation(slots[length], None, 0)

    for minutes in windows_minutes:
        room = None if is_disproved else rooms.get(minutes)
        commonest = max((length for length in slots if length <= minutes), key=lambda each: each * slots[each].height)
        demand = verdicts.with_headroom(saturation_of(commonest), room)
        if 60 in estimates:
            demand = in_each_direction(demand, estimates[60].curve, spacing[60] if room else None)

        observed = flown.windows[minutes]
        arrivals, departures, dates = (observed[name].to_numpy() for name in ("arrivals", "departures", "date"))
        resampled = stability(arrivals, departures, dates, *planning)
        verdict, reason = verdicts.verdict(resampled, demand, planning.percentile, on_the_data, room)
        yield Judgement(
            verdict=verdict,
            reason=f"{reason}; {Caveat(CaveatKind.OUTFLOWN)}" if is_disproved else reason,
            stability=resampled,
            limited_by_demand=demand.limited_by_demand,
            percent_of_spacing=rooms[minutes].percent if minutes in rooms else None,
        )
