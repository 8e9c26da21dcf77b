"""The capacity of any runways together, as a small linear programme. Its intervals are measured, or a standard's.

Its unknowns are the streams' rates. Any set of streams that are all in each other's way must take turns, and so has a
capacity curve of its own, from the gaps that one stream leaves for the others. The set's arrivals and departures must
lie under that curve. The airfield's curve is the most that all the streams can fly while every set's do.

A gap holds a departure if it is as long as arrival to departure and departure to arrival together, and one more for
each interval between departures beyond that. Each wake pair's gap is stretched in turn, the cheapest first. The
programme's shadow prices tell which constraints bind.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, cached_property, reduce
from itertools import combinations, pairwise, permutations
from operator import or_
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from aircap.arrays import Floats
from aircap.capacity.spacing.hourly_curve import HOUR, HourlyCurve
from aircap.capacity.spacing.separation import CLOSE, Succession
from aircap.capacity.spacing.streams import ARRIVAL, DEPARTURE, Stream
from aircap.capacity.spacing.turns import taking_turns

if TYPE_CHECKING:
    from highspy import Highs

MOST_IN_TURN = 4  # streams in one repeating order: two mixed runways' worth
ONE_FLIGHT = {ARRIVAL: (1, 0), DEPARTURE: (0, 1)}

Streams: TypeAlias = tuple[Stream, ...]
# By leader and follower: each stream behind itself, and behind those in its way.
StreamSuccessions: TypeAlias = Mapping[tuple[Stream, Stream], Succession]
# For some streams, what each leader (row) is to each follower. Sets of streams that are alike in this share a curve.
_Successions: TypeAlias = tuple[tuple[Succession, ...], ...]

_SLIGHT = 1e-5  # a weight, or a number of flights an hour, that only breaks ties


class RunwaySystem:
    def __init__(
        self, successions: StreamSuccessions, seconds: Callable[[Succession], Floats], pair_shares: Floats
    ) -> None:
        """`seconds` and `pair_shares` are by the leader's wake class and the follower's."""
        self._successions, self._pair_shares = successions, pair_shares
        self._streams = sorted({leader for leader, _ in successions})
        self._flights = np.array([ONE_FLIGHT[stream.direction] for stream in self._streams], float)
        self._seconds = cache(seconds)
        self._mean = cache(lambda succession: float((pair_shares * self._seconds(succession)).sum()))
        self._curve_of = cache(self._in_turn_or_at_rest)

    @classmethod
    def as_measured(cls, successions: StreamSuccessions) -> "RunwaySystem":
        """A measured interval is a mean over the fleet, which is then of one class."""
        return cls(successions, lambda succession: np.array([[succession.measured_seconds]]), np.ones((1, 1)))

    @cached_property
    def curve(self) -> HourlyCurve:
        if len(self._streams) <= 2 and len(self._successions) == len(self._streams) ** 2:  # one set is all there is
            return self._curve_of(self._among(self._streams))
        programme = self._programme()

        def best(weights: Floats) -> Floats:
            self._maximise(programme, weights)
            return np.asarray(np.array(programme.getSolution().col_value) @ self._flights).clip(0)

        def corners_between(left: Floats, right: Floats) -> list[Floats]:
            outward = np.array([left[1] - right[1], right[0] - left[0]])
            if outward.min() < _SLIGHT:
                return []
            weights = outward / outward.sum()
            if weights @ ((corner := best(weights)) - left) < _SLIGHT:
                return []
            return [*corners_between(left, corner), corner, *corners_between(corner, right)]

        most_departures, most_arrivals = best(np.array([_SLIGHT, 1])), best(np.array([1, _SLIGHT]))
        return HourlyCurve.over([most_departures, *corners_between(most_departures, most_arrivals), most_arrivals])

    @property
    def binding(self) -> list[Streams]:
        """The sets of streams that limit the total. A set is not named where a part of it would do."""
        programme = self._programme(slack_a_stream=10 * _SLIGHT)
        self._maximise(programme, np.ones(2))
        prices = programme.getSolution().row_dual
        return sorted({streams for (streams, _), price in zip(self._limits, prices, strict=True) if abs(price) > 1e-6})

    def _maximise(self, programme: "Highs", weights: Floats) -> None:
        programme.changeColsCost(len(self._streams), np.arange(len(self._streams)), -self._flights @ weights)
        programme.run()

    def _programme(self, slack_a_stream: float = 0) -> "Highs":
        """PuLP would take longer to import, and to build this for each corner, than all the rest takes."""
        from highspy import Highs, kHighsInf

        column_of = {stream: column for column, stream in enumerate(self._streams)}
        programme = Highs()  # type: ignore[no-untyped-call]
        programme.silent()
        programme.addVars(len(column_of), np.zeros(len(column_of)), np.full(len(column_of), kHighsInf))
        for streams, (per_arrival, per_departure, bound) in self._limits:
            factors = [per_arrival if stream.direction == ARRIVAL else per_departure for stream in streams]
            columns = [column_of[stream] for stream in streams]
            programme.addRow(-kHighsInf, bound + slack_a_stream * len(streams), len(streams), columns, factors)
        return programme

    @cached_property
    def _limits(self) -> list[tuple[Streams, tuple[float, float, float]]]:
        """Each edge of each set's curve."""
        edges = cache(lambda successions: self._curve_of(successions).edges)
        return [(streams, edge) for streams in self._in_each_others_way() for edge in edges(self._among(streams))]

    def _among(self, streams: Sequence[Stream]) -> _Successions:
        return tuple(tuple(self._successions[one, other] for other in streams) for one in streams)

    def _in_each_others_way(self) -> list[Streams]:
        """The largest such sets, and every part of them that can fly in one repeating order."""
        largest: list[Streams] = [()]
        for new in self._streams:
            joined = {(*(old for old in streams if (old, new) in self._successions), new) for streams in largest}
            candidates = {*largest, *joined}
            largest = [one for one in candidates if not any({*one} < {*other} for other in candidates)]
        sizes = range(1, MOST_IN_TURN + 1)
        return sorted({*largest, *(part for each in largest for size in sizes for part in combinations(each, size))})

    def _in_turn_or_at_rest(self, successions: _Successions) -> HourlyCurve:
        """Of a set of streams: the best of all flying in turn, and of some resting."""
        count, first = len(successions), successions[0][0]
        if count == 1:
            return HourlyCurve.over([HOUR / self._mean(first) * np.array(ONE_FLIGHT[first.leader])])
        parts = {
            tuple(tuple(successions[leader][follower] for follower in part) for leader in part)
            for part in combinations(range(count), min(count - 1, MOST_IN_TURN))
        }
        curves = [self._curve_of(part) for part in sorted(parts)]
        is_one_queue = any(each.layout == CLOSE and each.leader == each.follower for row in successions for each in row)
        if count <= MOST_IN_TURN and not is_one_queue:
            curves += [HourlyCurve.over(self._filling_gaps(successions, index)) for index in range(count)]
        return reduce(or_, curves)

    def _filling_gaps(self, successions: _Successions, first: int) -> Floats:
        """Corners in (arrivals, departures), when the other streams fill the gaps in the `first`, one flight of each
        at a time and in their best order."""
        others = [index for index in range(len(successions)) if index != first]
        own, *theirs = (successions[index][index] for index in (first, *others))
        by_order, rounds = zip(*self._cycles(successions, first, others), strict=True)
        gaps, cycles, shares = self._seconds(own).ravel(), np.min(by_order, axis=0).ravel(), self._pair_shares.ravel()

        # Where the others' own interval is longer than the cycle, it reaches into the next gap.
        if theirs == [own]:
            # Two like streams keep in step, so the two gaps share the excess. Each length of it is a kind of gap.
            intervals, kind = np.unique(gaps, return_inverse=True)
            cycles = np.maximum(cycles[:, None], (cycles[:, None] + intervals) / 2).ravel()
            gaps, shares = gaps.repeat(len(intervals)), np.outer(shares, np.bincount(kind, shares)).ravel()
        else:
            cycles = np.max([np.maximum.outer(cycles, self._seconds(each).ravel()) @ shares for each in theirs], axis=0)

        corners = taking_turns(gaps, cycles, shares, filling=max(min(rounds), *map(self._mean, theirs)))
        flights = np.array([ONE_FLIGHT[each.leader] for each in (own, *theirs)])
        return np.asarray(corners @ [flights[0], flights[1:].sum(axis=0)])

    def _cycles(self, successions: _Successions, first: int, others: Sequence[int]) -> Iterator[tuple[Floats, float]]:
        """For each order of the others: the seconds from the first stream through them and back, for each of its wake
        pairs; and the seconds that each further round of them adds."""
        shares = self._pair_shares.sum(axis=1)
        for order in permutations(others):
            through = sum(self._mean(successions[leader][follower]) for leader, follower in pairwise(order))
            there = self._seconds(successions[first][order[0]]) @ shares
            back = shares @ self._seconds(successions[order[-1]][first])
            yield there[:, None] + through + back, through + self._mean(successions[order[-1]][order[0]])
