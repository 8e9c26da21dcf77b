"""An airfield that starts from a real airport's measured spacing, and changes its runways or its fleet."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import permutations, product
from typing import NamedTuple

import numpy as np

from aircap.arrays import Floats
from aircap.capacity.airfields.binding import binding_in_words
from aircap.capacity.airfields.fleet import Fleet, by_class, fleet_of, separation_of
from aircap.capacity.airfields.keys import AirfieldKeys
from aircap.capacity.airfields.layout import RunwayLayout, layout_of
from aircap.capacity.airfields.standards import OWN, STANDARDS
from aircap.capacity.diagnostics.headroom import is_outflown
from aircap.capacity.spacing.gaps import Pair
from aircap.capacity.spacing.hourly_curve import HourlyCurve
from aircap.capacity.spacing.runway_system import RunwaySystem, StreamSuccessions
from aircap.capacity.spacing.separation import CLOSE
from aircap.capacity.spacing.streams import ARRIVAL, DEPARTURE, DIRECTIONS, Stream, streams_named_in
from aircap.capacity.spacing.timing import NEVER, Measured, Timing, Two, conflict_notes, measured_successions, timing_of
from aircap.errors import AircapError
from aircap.names.caveats import Caveat, CaveatKind
from aircap.names.groups import ALL, Group, conditions_in_words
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
    timing, notes = timing_of(layout.streams, measured, group.weather)
    timing = _with_inherited_conflicts(timing, layout, existing)
    if keys.fleet:
        longer, sources = _longer_by(keys, measured, flown)
        timing, notes = _lengthened(timing, longer), [*notes, sources]
    fleet = _known_fleet(keys, flown)
    has_weights = fleet is not None and keys.standard != OWN
    successions = _successions(timing, layout, keys, fleet)
    system = RunwaySystem.as_measured(successions)
    notes = [*_doubts_about(group, query), *conflict_notes(successions), *notes, *layout.notes(has_weights=has_weights)]
    return Changed(layout, system.curve, binding_in_words(system.binding, successions, occupancy_binds=False), notes)


def _doubts_about(group: Group, query: Query) -> list[str]:
    """A what-if is no better than the data that it starts from. It is made before the planning curve and its verdict,
    so the busy hours stand in for that curve."""
    [doubts] = query(statement("capacity/airfields/doubts"), group_id=group.id)
    outflown = Caveat(CaveatKind.OUTFLOWN) if is_outflown(doubts.busy_percent) else None
    return [str(doubt) for doubt in (doubts.caveat, outflown) if doubt]


def _streams_of(group: Group, query: Query) -> list[Stream]:
    spacing_of = {
        Group(group.airport, row.configuration, row.weather): row
        for row in query(statement("capacity/airfields/groups"), airport=group.airport)
    }
    if not spacing_of:
        raise AircapError(f"{group.airport} has no measured spacing; it needs a flight list with runways in inputs/")
    if group not in spacing_of:
        others = "; ".join(conditions_in_words(*other.conditions) for other in spacing_of)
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


def _with_inherited_conflicts(timing: Timing, layout: RunwayLayout, existing: Sequence[Stream]) -> Timing:
    """A new role has the longest of the conflicts that were measured between its runway and another."""
    longest = {
        (leader.runway, follower.runway): seconds
        for (leader, follower), seconds in sorted(timing.items(), key=lambda item: item[1][0])
        if seconds is not NEVER
    }
    inherited = {
        (leader, follower): longest[leader.runway, follower.runway]
        for leader, follower in permutations(layout.streams, 2)
        if (leader.runway, follower.runway) in longest and not {leader, follower}.issubset(existing)
    }
    return {**inherited, **timing}


def _known_fleet(keys: AirfieldKeys, flown: Mapping[str, int]) -> Fleet | None:
    """The file's, or else the one that was flown, if its classes are the standard's."""
    if keys.fleet:
        return fleet_of(keys)
    is_of_the_standard = flown and flown.keys() <= STANDARDS[keys.standard].weights.keys()
    return Fleet.at_random(flown) if is_of_the_standard else None


def _successions(timing: Timing, layout: RunwayLayout, keys: AirfieldKeys, fleet: Fleet | None) -> StreamSuccessions:
    """What the file says of two runways replaces what was measured, and follows the standard's rules."""
    fleet = fleet or Fleet.at_random({"M": 1})
    successions = measured_successions(timing)
    for leader, follower in permutations(layout.streams, 2):
        if frozenset((leader.runway, follower.runway)) in layout.stated:
            successions.pop((leader, follower), None)
            if stated := layout.succession(leader, follower):
                is_one_queue = stated.layout == CLOSE and leader.direction == follower.direction
                by_the_rules = (fleet.pair_shares * separation_of(keys, fleet.classes).seconds(stated)).sum()
                seconds = timing[follower, follower][0] if is_one_queue else by_the_rules
                successions[leader, follower] = stated._replace(measured_seconds=float(seconds))
    return successions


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
    lengthened = {
        (leader, follower): (seconds + longer[leader.direction, follower.direction]).clip(1)
        for (leader, follower), seconds in timing.items()
    }
    if min(seconds[0] for (leader, follower), seconds in lengthened.items() if leader == follower) < 20:
        raise AircapError("the new fleet would leave under 20 s between flights; check present_fleet")
    return lengthened
