"""The constraints that limit an airfield's total, in words."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from itertools import combinations

from aircap.capacity.spacing.separation import (
    CLOSE,
    CONFLICT,
    CONVERGING,
    CROSSING,
    DEPENDENT,
    SAME_RUNWAY,
    SIDE_BY_SIDE,
    Succession,
)
from aircap.capacity.spacing.streams import ARRIVAL, DEPARTURE, Stream, left_to_right
from aircap.names.plurals import listed

OCCUPANCY = "occupancy"

_WORDS = {
    ARRIVAL: "the separation between arrivals on {}",
    OCCUPANCY: "the time that arrivals take to vacate {}",
    DEPARTURE: "the interval between departures on {}",
    SAME_RUNWAY: "arrivals and departures taking turns on {}",
    CLOSE: "the close parallels {}, which count as one runway for wake",
    SIDE_BY_SIDE: "the pairs that fly side by side on {}",
    CONFLICT: "flights taking turns on {}",
    DEPENDENT: "the stagger between the approaches to {}",
    CROSSING: "the crossing of {}",
    CONVERGING: "the converging paths of {}",
}


def binding_in_words(
    binding: Iterable[Collection[Stream]],
    successions: Mapping[tuple[Stream, Stream], Succession],
    *,
    occupancy_binds: bool,
) -> str:
    """Of sets of streams that are in each other's way."""
    names: dict[str, set[str]] = defaultdict(set)
    for streams in binding:
        across = [(one, other) for one, other in combinations(streams, 2) if one.runway != other.runway]
        for one, other in across:
            layout, runways = successions[one, other].layout, (one.runway, other.runway)
            as_one = ["/".join(sorted(runways, key=left_to_right))]
            names[layout].update(as_one if layout in (CLOSE, SIDE_BY_SIDE) else runways)
        for stream in () if across else streams:
            alone = OCCUPANCY if occupancy_binds and stream.direction == ARRIVAL else stream.direction
            names[SAME_RUNWAY if len(streams) > 1 else alone].add(stream.runway)
    return ", and by ".join(
        words.format(listed(sorted(names[kind], key=lambda name: left_to_right(name.partition("/")[0]))))
        for kind, words in _WORDS.items()
        if names[kind]
    )
