"""A caveat is one reason why a figure may mislead. Code asks for its kind, and this module alone has its words.

A published table holds a figure's caveats in one text column, from which they can be read back.
"""

import re
from collections.abc import Iterable
from enum import Enum
from functools import cache
from typing import NamedTuple, TypeAlias

_SEPARATOR = "; "


class CaveatKind(Enum):
    """Each with its sentence, in which `{}` stands for a detail."""

    # On the traffic that was counted
    BTS = "BTS holds only the reporting carriers' domestic flights, so this curve understates capacity"
    ASPM_FLIGHTS = (
        "ASPM's flight lists leave out general aviation and military flights, so this curve may understate capacity"
    )
    ONE_AIRLINE = "the list holds the flights of one airline ({}), so this curve understates capacity if others fly"
    SAMPLE = "the list looks like a random sample of the flights, so this curve understates capacity"
    UNTIMED_FLIGHTS = (
        "many flights in the list have no runway time and are not counted, so this curve may understate capacity"
    )
    COUNTED_TWICE = "two lists that may hold the same flights are added up, so this curve may overstate capacity"
    UNFILTERED = "the source gives no demand or scheduled times, so the filter to saturated slots was not applied"

    # On its times
    RADIO_TIMES = (
        "OpenSky's times are the first and last radio contact, not runway times, and it lacks the aircraft that its "
        "receivers miss"
    )
    UNKNOWN_TIMES = "the list's departure and arrival times may be gate or radio times, not runway times"
    SCHEDULED_TIMES = (
        '"{}" goes by scheduled times, not runway times, so this curve shows the timetable and not the runways'
    )
    GATE_TIMES = '"{}" goes by gate times, not runway times, so this curve shows the gates and not the runways'
    TIMETABLE = (
        "the times bunch on multiples of five minutes, as scheduled times do, so this curve may show the timetable"
    )

    # On a curve that is made from intervals
    RUNWAYS_ONLY = "this is the runways' capacity: airspace, taxiways, stands or rules may bind sooner"
    OUTFLOWN = (
        "the airport has flown far more than its spacing curve allows, so the flight list understates its runways"
    )
    NO_GAIN = "no gain is given, since compared_with {}"
    INSTRUMENT_ASSUMED = "where the weather is not known, {} is taken to have instrument approaches"
    FAR_FROM_RECORD = (
        "the airfield {}, which a gain is over, is {} the record of {} movements an hour, so it may not describe "
        "today's runways"
    )

    # On a capacity to quote
    SHARED_CURVE = "the data cannot tell {} from {}, so they share a curve"
    HELD_UNDER_BETTER = "the curve for {} is held under that for {}, since worse weather cannot take more"
    RAISED_OVER_WORSE = "the curve for {} is raised to that for {}, since better weather cannot take less"
    RAISED_TO_OWN_HOURS = "the curve is raised to hold {}% of the hours that were flown"
    NO_HOURLY_CURVE = "too few whole hours were flown in some conditions, so theirs are held to a wider group's"
    ONE_CONFIGURATION = (
        "the figure for all configurations in {} is that of the runways {}, and the configurations in common use take "
        "{} movements an hour"
    )

    # On a wait
    WITHOUT_STANDS = (
        "many departures have no reference time for their own stand and runway, so a long way to the runway counts as "
        "delay, and additional taxi-out time and other delay are too high (by about a quarter, in a trial at Changi)"
    )
    ARRIVALS_WITHOUT_STANDS = (
        "many arrivals have no reference time for their own runway and stand, so a long way to the stand counts as "
        "delay, and additional taxi-in time is too high"
    )
    WITHOUT_ENTRY_POINTS = (
        "many arrivals have no reference time for their own entry point and runway, so a long way in counts as delay, "
        "and additional terminal time is too high"
    )
    FEW_DAYS = "the usual day rests on {}, whose chance peaks lengthen the waits"
    LOWER_BOUND = (
        "the planning curve is a lower bound, so waits on it are at most these, and other figures follow the traffic "
        "and not the runways: {}"
    )
    MIXED_BASES = "the basis changes with the conditions: it is {} of the operating day"

    NOTE = "{}"  # any other remark, such as one on how a runway was modelled. It comes last, since it fits any text


# Those that tell why a capacity to quote is not a planning or spacing curve as it stands.
ADJUSTMENTS = (
    CaveatKind.SHARED_CURVE,
    CaveatKind.HELD_UNDER_BETTER,
    CaveatKind.RAISED_OVER_WORSE,
    CaveatKind.RAISED_TO_OWN_HOURS,
    CaveatKind.NO_HOURLY_CURVE,
)


class Caveat(NamedTuple):
    kind: CaveatKind
    details: tuple[str, ...] = ()

    def __str__(self) -> str:
        return self.kind.value.format(*self.details)

    @property
    def without_its_curve(self) -> str:
        """One on the counts ends with what it means for a curve. This is for an answer that has none."""
        return str(self).partition(", so this curve")[0]


Caveats: TypeAlias = tuple[Caveat, ...]


def has_kind(caveats: Iterable[Caveat], kind: CaveatKind) -> bool:
    return any(caveat.kind is kind for caveat in caveats)


def caveats_to_text(caveats: Iterable[Caveat | str]) -> str | None:
    """Plain text stands for a note."""
    return _SEPARATOR.join(map(str, caveats)) or None


def caveats_from_text(text: str | None) -> Caveats:
    """
    >>> [caveat.kind.name for caveat in caveats_from_text(f"{Caveat(CaveatKind.FEW_DAYS, ('2 days',))}; it rained")]
    ['FEW_DAYS', 'NOTE']
    """
    return tuple(map(_caveat_in, text.split(_SEPARATOR))) if text else ()


@cache
def _caveat_in(sentence: str) -> Caveat:
    patterns = {kind: re.escape(kind.value).replace(r"\{\}", "(.*?)") for kind in CaveatKind}
    matches = ((kind, re.fullmatch(pattern, sentence, re.DOTALL)) for kind, pattern in patterns.items())
    return next(Caveat(kind, match.groups()) for kind, match in matches if match)
