"""An airfield's runways, and how they lie to each other. What is not modelled is refused by name."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import combinations, product
from typing import NamedTuple

from aircap.capacity.airfields.keys import AirfieldKeys, PairKeys
from aircap.capacity.airfields.standards import OWN
from aircap.capacity.spacing.separation import (
    CLOSE,
    CONVERGING,
    CROSSING,
    DEPENDENT,
    INDEPENDENT,
    LIFT_OFF_FT,
    SAME_RUNWAY,
    SIDE_BY_SIDE,
    Succession,
)
from aircap.capacity.spacing.streams import (
    ARRIVAL,
    DEPARTURE,
    DIRECTIONS,
    Stream,
    runways_for,
    strip,
    turn,
)
from aircap.errors import AircapError, located, suggestion
from aircap.names.conditions import INSTRUMENT, VISUAL
from aircap.names.plurals import listed

LAYOUTS = (INDEPENDENT, CLOSE, DEPENDENT, CROSSING, CONVERGING)
# The FAA's distances between centrelines.
CLOSE_FT, TWO_APPROACHES_FT, THREE_APPROACHES_FT = 2500, 3600, 3900
OPPOSITE_TURN = 17  # tens of degrees, or more, between two headings
USUAL_INTERSECTION_FT = 5000  # the middle of a 10,000 ft runway

_ROLES = {"arrivals": (ARRIVAL,), "departures": (DEPARTURE,), "mixed": DIRECTIONS}


class RunwayPair(NamedTuple):
    runways: tuple[str, str]
    layout: str
    centrelines_ft: float | None = None
    intersection_ft: tuple[float, float] | None = None  # from each runway's threshold

    def to_the_intersection(self, runway: str) -> float:
        return self.intersection_ft[self.runways.index(runway)] if self.intersection_ft else USUAL_INTERSECTION_FT


class RunwayLayout(NamedTuple):
    streams: Sequence[Stream]
    stated: Mapping[frozenset[str], RunwayPair]  # how two runways lie, where the file says
    assumed_independent: Sequence[tuple[str, str]]  # the other pairs that have a new runway

    @property
    def pairs(self) -> list[RunwayPair]:
        return list(self.stated.values())

    def succession(self, leader: Stream, follower: Stream, approaches: str = INSTRUMENT) -> Succession | None:
        """None unless the follower may have to wait. Pilots who can see each other need no stagger."""
        directions = leader.direction, follower.direction
        if leader.runway == follower.runway:
            return Succession(*directions, SAME_RUNWAY)
        if (pair := self.stated.get(frozenset((leader.runway, follower.runway)))) is None:
            return None
        if pair.layout in (CROSSING, CONVERGING):
            feet, other_feet = (pair.to_the_intersection(each.runway) for each in (leader, follower))
            have_lifted_off = directions == (DEPARTURE, DEPARTURE) and min(feet, other_feet) > LIFT_OFF_FT
            return Succession(*directions, pair.layout, feet, have_lifted_off or pair.layout == CONVERGING)
        if pair.layout == DEPENDENT and directions == (ARRIVAL, ARRIVAL) and approaches == INSTRUMENT:
            return Succession(*directions, DEPENDENT, pair.centrelines_ft or CLOSE_FT)
        if pair.layout == CLOSE:
            is_paired = approaches == VISUAL and leader.direction == follower.direction
            return Succession(*directions, SIDE_BY_SIDE if is_paired else CLOSE)
        return None

    def successions(self, approaches: str) -> dict[tuple[Stream, Stream], Succession]:
        return {
            (leader, follower): succession
            for leader, follower in product(self.streams, self.streams)
            if (succession := self.succession(leader, follower, approaches))
        }

    def notes(self, approaches: Collection[str] = (), *, has_weights: bool = True) -> Iterator[str]:
        if pairs := ", ".join(map(listed, self.assumed_independent)):
            yield f"no entry in pairs says otherwise, so these are taken to be independent: {pairs}"
        meeting = [pair for pair in self.pairs if pair.layout in (CROSSING, CONVERGING)]
        if pairs := ", ".join(listed(pair.runways) for pair in meeting if not pair.intersection_ft):
            yield (
                f"the file does not say where these meet, so that is taken as {USUAL_INTERSECTION_FT:,} ft from each "
                f"threshold: {pairs}"
            )
        if VISUAL in approaches and any(each.layout == SIDE_BY_SIDE for each in self.successions(VISUAL).values()):
            yield "on visual approaches, flights use the close parallels side by side, which needs local approval"
        if not has_weights and any(each.is_in_the_air for each in self.successions(INSTRUMENT).values()):
            yield "some paths cross in the air, but no class is known to be heavy, so none waits for wake there"
        for way in sorted({*DIRECTIONS} - {stream.direction for stream in self.streams}):
            yield f'no runway takes {way}s, so it has no capacity for them; give one the role "mixed" if it should'


def layout_of(keys: AirfieldKeys, existing: Collection[Stream] = ()) -> RunwayLayout:
    """The file's runways are added to the `existing` ones, or give them new roles."""
    streams = _streams(keys, existing)
    stated: dict[frozenset[str], RunwayPair] = {}
    for number, given in enumerate(keys.pairs, 1):
        with located(f"pairs item {number}"):
            if frozenset(given.runways) in stated:
                raise AircapError("these runways are in an earlier pair too; keep one")
            pair = stated[frozenset(given.runways)] = _pair(given, streams)
            if pair.layout == CONVERGING and keys.standard == OWN:
                raise AircapError(
                    "converging runways are not modelled for your own standard, whose classes have no known weight; "
                    f'if none is heavy, use layout = "{CROSSING}"'
                )
    old, runways = {stream.runway for stream in existing}, sorted({stream.runway for stream in streams})
    new_pairs = [pair for pair in combinations(runways, 2) if not old.issuperset(pair)]
    layout = RunwayLayout(streams, stated, [pair for pair in new_pairs if frozenset(pair) not in stated])

    close = [runway for pair in stated.values() if pair.layout == CLOSE for runway in pair.runways]
    if repeated := next((runway for runway in close if close.count(runway) > 1), None):
        raise AircapError(f"{repeated} is close to two others, and three close parallels are not modelled")
    for first, second in new_pairs:
        if strip(first) == strip(second):
            raise AircapError(f"{first} and {second} are two ends of one runway; name only the end in use")
        if turn(first, second) >= OPPOSITE_TURN:
            raise AircapError(f"{first} and {second} face each other, and opposite-direction use is not modelled")
        if turn(first, second) > 1 and (first, second) in layout.assumed_independent:
            raise AircapError(
                f'{first} and {second} are not parallel; add [[pairs]] with runways = ["{first}", "{second}"] and '
                f'layout = "{CROSSING}", "{CONVERGING}" or "{INDEPENDENT}"'
            )
    return layout


def _streams(keys: AirfieldKeys, existing: Collection[Stream]) -> list[Stream]:
    old, names = sorted({stream.runway for stream in existing}), [runway.name for runway in keys.runways]
    for name in keys.closed:
        if strip(name) not in map(strip, old):
            raise AircapError(f"closed: {name} is not in use there; the runways are {', '.join(old)}")
    for name in names:
        if names.count(name) > 1 or strip(name) in map(strip, keys.closed):
            raise AircapError(f'runways: {name} is named twice; a runway for both directions has role = "mixed"')
    kept = [s for s in existing if s.runway not in names and strip(s.runway) not in map(strip, keys.closed)]
    added = [Stream(runway.name, direction) for runway in keys.runways for direction in _ROLES[runway.role]]
    if not (kept or added):
        raise AircapError("closed: no runway is left")
    return sorted([*kept, *added])


def _pair(given: PairKeys, streams: Sequence[Stream]) -> RunwayPair:
    first, second = given.runways
    known = sorted({stream.runway for stream in streams})
    if first == second or not {first, second} <= set(known):
        raise AircapError(f"expected two of the runways {', '.join(known)}")
    layout = _by_distance(given, streams) if given.layout is None else _named(given.layout)
    if given.layout and given.centrelines_ft and (layout != DEPENDENT or given.centrelines_ft < CLOSE_FT):
        raise AircapError(
            f'give either layout or centrelines_ft; only "{DEPENDENT}" takes both, from {CLOSE_FT:,} ft apart'
        )
    if (given.layout is None or layout in (CLOSE, DEPENDENT)) and turn(first, second) > 1:
        raise AircapError(f"{first} and {second} are not parallel")
    if given.intersection_ft and layout not in (CROSSING, CONVERGING):
        raise AircapError(f'intersection_ft goes with layout = "{CROSSING}" or "{CONVERGING}"; remove it, or set one')
    if layout in (CROSSING, CONVERGING) and turn(first, second) == 0:
        raise AircapError(f"{first} and {second} have one heading, so they cannot meet; check their names")
    return RunwayPair(given.runways, layout, given.centrelines_ft, given.intersection_ft)


def _named(text: str) -> str:
    name = " ".join(text.lower().split())
    if (layout := {"dependent": DEPENDENT, "intersecting": CROSSING}.get(name, name)) not in LAYOUTS:
        modelled = "only " + listed([f'"{each}"' for each in LAYOUTS]) + " ones are"
        raise AircapError(f'"{text}" runways are not modelled; {suggestion(name, LAYOUTS, otherwise=modelled)}')
    return layout


def _by_distance(given: PairKeys, streams: Sequence[Stream]) -> str:
    feet, landing = given.centrelines_ft or 0, runways_for(ARRIVAL, streams)
    parallel = {runway for runway in landing if turn(runway, given.runways[0]) <= 1}
    independent_ft = THREE_APPROACHES_FT if {*given.runways} < parallel else TWO_APPROACHES_FT
    return CLOSE if feet < CLOSE_FT else DEPENDENT if feet < independent_ft else INDEPENDENT
