"""An airfield that starts from a real airport's measured spacing, and changes its runways or its fleet."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from aircap.arrays import Floats
from aircap.capacity.airfields.fleet import Fleet, by_class, fleet_of, separation_of
from aircap.capacity.airfields.keys import AirfieldKeys
from aircap.capacity.airfields.layout import RunwayLayout, layout_of
from aircap.capacity.diagnostics.headroom import is_outflown
from aircap.capacity.spacing.capacity import Timing, Two, capacity
from aircap.capacity.spacing.gaps import Pair
from aircap.capacity.spacing.hourly_curve import HourlyCurve
from aircap.capacity.spacing.separation import CLOSE, CONVERGING, CROSSING
from aircap.capacity.spacing.streams import ARRIVAL, DEPARTURE, DIRECTIONS, Stream, streams_named_in
from aircap.capacity.spacing.timing import Measured, conflict_notes, timing_of
from aircap.errors import AircapError
from aircap.names.caveats import Caveat, CaveatKind
from aircap.names.groups import ALL, Group
from aircap.names.plurals import listed
from aircap.sql import Query, statement

LEAST_FLEET_SHARE = 0.02  # rarer classes are left out of the present fleet, since their pairs cannot be measured


class Changed(NamedTuple):
    layout: RunwayLayout
    curve: HourlyCurve
    limited_by: str
    notes: list[str]


def changed_airport(keys: AirfieldKeys, airport: str, query: Query) -> Changed:
    group = Group(airport, keys.configuration, keys.weather)
    existing = _streams_of(group, query)
    measured, flown = _measurements(airport, query)
    layout = layout_of(keys, existing)
    if any(pair.layout == CONVERGING for pair in layout.pairs):
        raise AircapError(
            "converging runways are not modelled from measured spacing; use a standard, or, if few flights are heavy, "
            f'layout = "{CROSSING}"'
        )
    timing, notes = timing_of(layout.streams, measured, group.weather)
    timing = timing._replace(cycles=_cycles_in(layout, timing, existing))
    if keys.fleet:
        longer, sources = _longer_by(keys, measured, flown)
        timing, notes = _lengthened(timing, longer), [*notes, sources]
    notes = [*_doubts_about(group, query), *conflict_notes(timing), *notes]
    return Changed(layout, capacity(timing)[0], _limited_by(timing), notes)


def _limited_by(timing: Timing) -> str:
    """The intervals and cycles that would raise the total if they were 1% shorter. Each is so in one resample."""
    streams, twos = sorted(timing.intervals), [two for two, cycle in timing.cycles.items() if cycle is not None]
    factors = dict(zip([*streams, *twos], 1 - np.eye(len(streams) + len(twos)) / 100, strict=True))
    shortened = capacity(
        Timing(
            {stream: seconds * factors[stream] for stream, seconds in timing.intervals.items()},
            {two: None if cycle is None else cycle * factors[two] for two, cycle in timing.cycles.items()},
        )
    )
    total = capacity(timing).max_total
    binding = {key for index, key in enumerate(factors) if shortened[index].max_total > total + 1e-6}
    alone = [str(stream) for stream in streams if stream in binding]
    limits = [f"the measured intervals of {listed(alone)}"] if alone else []
    limits += [
        f"arrivals and departures taking turns on {one.runway}"
        if one.runway == other.runway
        else f"{one} and {other} taking turns"
        for one, other in sorted(sorted(two) for two in twos if two in binding)
    ]
    return ", and by ".join(limits)


def _doubts_about(group: Group, query: Query) -> list[str]:
    """A what-if is no better than the data that it starts from. It is made before the planning curve and its verdict,
    so the busy hours stand in for that curve."""
    [(caveat, busy_percent)] = query(statement("capacity/airfields/doubts"), group_id=group.id)
    return [
        str(doubt) for doubt in (caveat, Caveat(CaveatKind.OUTFLOWN) if is_outflown(busy_percent) else None) if doubt
    ]


def _streams_of(group: Group, query: Query) -> list[Stream]:
    spacing_of = {
        Group(group.airport, row.configuration, row.weather): row
        for row in query(statement("capacity/airfields/groups"), airport=group.airport)
    }
    if not spacing_of:
        raise AircapError(f"{group.airport} has no measured spacing; it needs a flight list with runways in inputs/")
    if group not in spacing_of:
        others = "; ".join(
            f'configuration "{other.configuration}" with weather {other.weather}' for other in spacing_of
        )
        raise AircapError(f"there is no spacing curve for {group}; {group.airport} has: {others}")
    if (spacing := spacing_of[group]).vertices_an_hour is None:
        raise AircapError(f"there is no spacing curve for {group} ({spacing.notes}); add more days, or use a standard")
    return streams_named_in(spacing.runways)


def _measurements(airport: str, query: Query) -> tuple[Measured, Counter[str]]:
    """Also how many flights of each wake class led a pair."""
    intervals, flown = {}, Counter[str]()
    for row in query(statement("capacity/airfields/intervals"), airport=airport):
        pair = Pair(row.runway, row.weather, row.leader, row.follower, row.leader_wake, row.follower_wake)
        if row.interval_seconds is not None:
            intervals[pair] = np.array([row.interval_seconds])
        if pair.runway == pair.weather == ALL != pair.leader_wake:
            flown[pair.leader_wake] += row.pairs
    cycles: dict[str, dict[Two, Floats]] = defaultdict(dict)
    for row in query(statement("capacity/airfields/conflicts"), airport=airport):
        two = Two((Stream(row.runway, row.direction), Stream(row.other_runway, row.other_direction)))
        cycles[row.weather][two] = np.array([row.cycle_seconds])
    return Measured(intervals, cycles), flown


def _cycles_in(layout: RunwayLayout, timing: Timing, existing: Sequence[Stream]) -> dict[Two, Floats | None]:
    """What the file says of two runways comes first, and follows the rules for a medium jet. Otherwise a new role
    inherits its runway's measured conflicts."""
    separation = separation_of(AirfieldKeys.model_construct(), ["M"])
    by_runways: dict[frozenset[str], Floats] = {}
    for two, cycle in sorted(timing.cycles.items(), key=lambda item: 0 if item[1] is None else item[1][0]):
        if cycle is not None:
            by_runways[frozenset(stream.runway for stream in two)] = cycle
    cycles = dict(timing.cycles)
    for first, second in combinations(layout.streams, 2):
        two, runways = Two((first, second)), frozenset((first.runway, second.runway))
        there, back = layout.succession(first, second), layout.succession(second, first)
        if runways not in layout.stated:
            if runways in by_runways and not two.issubset(existing):
                cycles.setdefault(two, by_runways[runways])
        elif there is None or back is None:
            cycles.pop(two, None)
        elif there.layout == CLOSE and first.direction == second.direction:
            cycles[two] = timing.intervals[first] + timing.intervals[second]
        else:
            cycles[two] = (separation.seconds(there) + separation.seconds(back)).ravel()
    return cycles


def _longer_by(
    keys: AirfieldKeys, measured: Measured, flown: Mapping[str, int]
) -> tuple[dict[tuple[str, str], float], str]:
    """How many seconds the new fleet adds to each kind of pair, and a note of where that comes from."""
    common = {name: number for name, number in flown.items() if number >= LEAST_FLEET_SHARE * sum(flown.values())}
    if not (keys.present_fleet or common):
        raise AircapError(
            "the flight lists give no wake classes; state today's mix as present_fleet = { M = 90, H = 10 }"
        )
    source = "present_fleet" if keys.present_fleet else "the flight lists' wake classes"
    fleets = [Fleet.at_random(by_class(keys, source, keys.present_fleet or common)), fleet_of(keys)]
    longer, from_standard = {}, []
    for leader, follower in product(DIRECTIONS, DIRECTIONS):
        means = [_measured_mean(measured, Pair(ALL, ALL, leader, follower), fleet) for fleet in fleets]
        if None in means and leader == follower:
            means = [_standard_mean(keys, leader, fleet) for fleet in fleets]
            from_standard.append(f"{leader}s")
        present, new = means
        longer[leader, follower] = 0 if present is None or new is None else new - present
    arrivals, departures = longer[ARRIVAL, ARRIVAL], longer[DEPARTURE, DEPARTURE]
    changes = f"{arrivals:+.1f} s between arrivals and {departures:+.1f} s between departures"
    basis = (
        f"the {keys.standard} standard for {' and '.join(from_standard)}"
        if from_standard
        else "the measured wake pairs"
    )
    return longer, f"the new fleet makes {changes}, by {basis}"


def _measured_mean(measured: Measured, pair: Pair, fleet: Fleet) -> float | None:
    """None unless every pair of the fleet's classes was measured."""
    pairs = [
        pair._replace(leader_wake=first, follower_wake=second) for first, second in product(fleet.classes, repeat=2)
    ]
    if not all(each in measured.intervals for each in pairs):
        return None
    return float(fleet.pair_shares.ravel() @ [measured.intervals[each][0] for each in pairs])


def _standard_mean(keys: AirfieldKeys, direction: str, fleet: Fleet) -> float:
    separation = separation_of(keys, fleet.classes)
    seconds = separation.arrival_seconds if direction == ARRIVAL else separation.departure_seconds
    return float((fleet.pair_shares * seconds).sum())


def _lengthened(timing: Timing, longer: Mapping[tuple[str, str], float]) -> Timing:
    def there_and_back(two: Two) -> float:
        first, second = (stream.direction for stream in two)
        return longer[first, second] + longer[second, first]

    intervals = {
        stream: seconds + longer[stream.direction, stream.direction] for stream, seconds in timing.intervals.items()
    }
    if min(seconds[0] for seconds in intervals.values()) < 20:
        raise AircapError("the new fleet would leave under 20 s between flights; check present_fleet")
    cycles = {
        two: cycle if cycle is None else (cycle + there_and_back(two)).clip(1) for two, cycle in timing.cycles.items()
    }
    return Timing(intervals, cycles)
