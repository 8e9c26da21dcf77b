"""A scenario's demand by slot, from lists, a forecast or flights."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, time, tzinfo
from fractions import Fraction
from itertools import accumulate, pairwise
from math import floor
from typing import Any, NamedTuple

from aircap.delay.queues.expected import SLOTS_A_DAY
from aircap.errors import AircapError, located
from aircap.names.limits import MANY_DAYS
from aircap.names.plurals import counted, some_of
from aircap.plans.allocation.flights import SLOT_SECONDS, Flight
from aircap.plans.scenarios.clock import NO_DATE, Clock, earliest, exists, placed
from aircap.plans.scenarios.keys import MAX_FLIGHTS_A_SLOT, MAX_SEASON_SLOTS, MAX_SLOTS, ScenarioKeys, the_longest_span

Row = Mapping[str, Any]  # a row of a forecast or flight list; "place" says where the user finds it

OUTSIDE = "at other times"
MOST_GROWTH_OF_A_SCHEDULE = 3
HOUR_SECONDS = 4 * SLOT_SECONDS


@dataclass(frozen=True)
class Demand:
    rows: Sequence[Row]  # one a slot: arrivals, departures, and whatever else the forecast gives
    clock: Clock | None
    flights: Sequence[Flight] = ()
    warnings: list[str] = field(default_factory=list)
    is_schedule: bool = False  # and not a forecast of each slot's mean
    notes: tuple[str, ...] = ()  # where it comes from
    left_out: Mapping[str, int] = field(default_factory=dict)  # of a file's flights, how many for each reason


class Span(NamedTuple):
    """As the scenario asks for it, with "tomorrow" made a date."""

    start: datetime | time | None
    slots: int | None
    is_season: bool = False  # it is to be coordinated, and not planned

    def is_too_long(self, slots: int) -> bool:
        """A season's last flights may land on the days after it."""
        return slots > (MAX_SEASON_SLOTS + 2 * SLOTS_A_DAY if self.is_season else MAX_SLOTS)


def from_lists(keys: ScenarioKeys, span: Span, zone: tzinfo | None) -> Demand:
    arrivals, departures = keys.arrivals or [], keys.departures or []
    if len(arrivals) != len(departures):
        raise AircapError(
            f"arrivals has {len(arrivals)} slots and departures has {len(departures)}; give one value a slot in each"
        )
    rows = [{"arrivals": a, "departures": d} for a, d in zip(arrivals, departures, strict=True)]
    with located("start"):
        return Demand(rows, Clock(placed(span.start, zone)) if span.start else None)


def from_forecast(rows: Sequence[Row], span: Span, zone: tzinfo | None) -> Demand:
    """Rows must follow each other by 15 minutes, or all by an hour. `start` picks the first."""
    rows = [row for row in rows if row["arrivals"] or row["departures"] or exists(row["time"], zone)] or rows
    moments = _moments(rows, zone)
    if moments[0].date() == NO_DATE:  # in file order, so across midnight too
        steps = (Clock(before).seconds_to(after) for before, after in pairwise(moments))
        clock, seconds = Clock(moments[0]), list(accumulate(steps, initial=0))
    else:
        clock = Clock(earliest(moments))
        seconds = [clock.seconds_to(moment) for moment in moments]
    timed = sorted(zip(seconds, rows, strict=True), key=lambda pair: pair[0])
    warnings = []
    if len(timed) > 1 and all(at % HOUR_SECONDS == 0 for at in seconds) and HOUR_SECONDS in seconds:
        warnings.append(
            "the forecast is hourly, so each hour's flights were spread evenly over its four slots; for its peaks, "
            "give quarter-hours"
        )
        timed = [(at + part * SLOT_SECONDS, _quarter(row, part)) for at, row in timed for part in range(4)]
    if repeated := _repeated_hour(clock, dict(timed)):
        warnings.append(
            "the forecast has nothing for the hour that the clocks repeat, so it was given no demand; if it has any, "
            "list it again"
        )
        timed = sorted(timed + repeated, key=lambda pair: pair[0])
    first = 0
    if span.start:
        start = placed(span.start, zone)
        first = clock.seconds_to(start)
        if first not in dict(timed):
            raise AircapError(f"start: the forecast has no slot at {Clock(start).label(0)}")
        clock = Clock(clock.at(first) if clock.dated else start)
    timed = [(at - first, row) for at, row in timed if at >= first][: span.slots]
    for index, (at, row) in enumerate(timed):
        if at != index * SLOT_SECONDS:
            fault = "a gap" if at > index * SLOT_SECONDS else "a repeated or misplaced time"
            raise AircapError(
                f"{row['place']}: {fault}: expected {clock.label(index * SLOT_SECONDS)} but found "
                f"{clock.label(at)}; give one row every 15 minutes, with zeros where there is no demand"
            )
    return Demand([row for _, row in timed], clock, warnings=warnings)


def from_flights(rows: Sequence[Row], span: Span, zone: tzinfo | None) -> Demand:
    """The plan runs from `start`, or the first flight's quarter-hour, for `slots` or to the last flight.

    Flights outside it are left out, and so is any row that has a `reason`.
    """
    moments = _moments(rows, zone, folding=False)
    flying = [moment for moment, row in zip(moments, rows, strict=True) if not row.get("reason")] or moments
    clock = Clock(placed(span.start, zone) if span.start else _first_slot(flying))
    if not clock.dated and moments[0].date() != NO_DATE:
        first = earliest(flying)
        clock = Clock(placed(datetime.combine(first.date(), clock.start.time()), first.tzinfo))
    length = span.slots or max(map(clock.seconds_to, flying)) // SLOT_SECONDS + 1
    if span.is_too_long(length):
        raise AircapError(
            MANY_DAYS
            if rows[0].get("is_timetable") and not span.start
            else f"the flights run over {length:,} slots from {clock.label(0)}, over "
            f"{the_longest_span(is_season=span.is_season)}; set start and slots"
        )
    days = clock.start.date(), clock.at(length * SLOT_SECONDS - 1).date()
    flights, left_out, met = [], Counter[str](), Counter[tuple[str, str, int]]()
    for row, moment in zip(rows, moments, strict=True):
        is_inside = 0 <= (seconds := clock.seconds_to(moment)) < length * SLOT_SECONDS
        if is_inside and not row.get("reason"):
            name, direction, is_exempt = row["flight"], row["direction"], bool(row.get("exempt"))
            met[name, direction, seconds] += 1
            if (number := met[name, direction, seconds]) > 1:  # flights with no identifier may share a name
                name = f"{name} ({number})"
            written = row["time"] if isinstance(row["time"], datetime) else moment
            priority = _priority_in(row) if span.is_season else None
            flights.append(Flight(name, direction, seconds, written, is_exempt, row.get("registration"), priority))
        elif is_inside or not row.get("is_timetable") or days[0] <= moment.date() <= days[1]:
            left_out[row["reason"] if is_inside else OUTSIDE] += 1
    if not flights:
        raise AircapError(
            _no_flights(clock, max(length, 1), flying, left_out, is_timetable=bool(rows[0].get("is_timetable")))
        )
    warnings = list(_days_without_flights(clock, length, flying))
    return Demand(_by_slot(flights, length), clock, flights, warnings, left_out=dict(sorted(left_out.items())))


def _priority_in(row: Row) -> int | None:
    """A plan has no use for it, so the reader leaves it as text."""
    if (stated := row.get("priority")) is None or not (text := str(stated).strip()):
        return None
    if not (figures := re.fullmatch(r"0*([1-9][0-9]{0,8})(?:[.,]0+)?", text)):
        raise AircapError(
            f'{row["place"]}: priority is "{text}"; expected a whole number from 1, which is first, or an empty cell'
        )
    return int(figures[1])


def from_typed_flights(keys: ScenarioKeys, span: Span, zone: tzinfo | None) -> Demand:
    """These were typed for this plan, so one that it would leave out is a slip."""
    rows = [{**vars(flight), "place": f"flights item {i + 1}"} for i, flight in enumerate(keys.flights or ())]
    demand = from_flights(rows, span, zone)
    assert demand.clock
    seen: dict[tuple[str, str, int], str] = {}
    for row, moment in zip(rows, _moments(rows, zone, folding=False), strict=True):
        if not 0 <= (seconds := demand.clock.seconds_to(moment)) < len(demand.rows) * SLOT_SECONDS:
            raise AircapError(
                f"{row['place']}: {row['flight']} at {demand.clock.label(seconds)} is outside the plan, which has "
                f"{len(demand.rows):,} slots from {demand.clock.label(0)}; change start or slots"
            )
        if (first := seen.setdefault((row["flight"], row["direction"], seconds), row["place"])) != row["place"]:
            raise AircapError(f"{row['place']}: {row['flight']} repeats {first}; keep one")
    return replace(demand, is_schedule=True, warnings=[])


def _by_slot(flights: Sequence[Flight], length: int) -> list[Row]:
    slots = [
        dict.fromkeys(("arrivals", "departures", "exempt_arrivals", "exempt_departures"), 0) for _ in range(length)
    ]
    for flight in flights:
        slot = slots[flight.scheduled // SLOT_SECONDS]
        slot[f"{flight.direction}s"] += 1
        slot[f"exempt_{flight.direction}s"] += flight.exempt
    return list(slots)


def _no_flights(
    clock: Clock, length: int, moments: Sequence[datetime], left_out: Mapping[str, int], *, is_timetable: bool
) -> str:
    span = f"there is no flight from {clock.label(0)} to {clock.label(length * SLOT_SECONDS)}"
    if reasons := sorted(left_out.keys() - {OUTSIDE}):
        return f"{span}, but for those that are left out ({', '.join(reasons)}); change start or slots"
    first, last = (Clock(moment).label(0) for moment in (min(moments), max(moments)))
    extent = "" if is_timetable else f", as the flights run from {first} to {last}"
    return f"{span}{extent}; change start or slots, or renew the schedule"


def _days_without_flights(clock: Clock, length: int, moments: Sequence[datetime]) -> Iterator[str]:
    """A schedule may have run out. A plan that only ends in the small hours of a day does not need its flights."""
    noons = (moment for index in range(length) if (moment := clock.at(index * SLOT_SECONDS)).hour == 12)
    if clock.dated and (days := sorted({noon.date() for noon in noons} - {moment.date() for moment in moments})):
        yield f"no flight is listed on {some_of(list(map(str, days)), most=14)}; check that the schedule reaches so far"


def sized(demand: Demand, keys: ScenarioKeys, *, is_season: bool = False) -> Demand:
    """The demand over `slots` and times `growth`, within the limits."""
    if demand.flights and keys.growth != 1:
        if not is_season:
            raise AircapError("growth cannot scale a list of flights; give the demand by slot, or list more flights")
        return sized(_with_more_series(demand, keys.growth), keys.model_copy(update={"growth": 1}))
    rows = demand.rows[: keys.slots]
    if keys.slots and keys.slots > len(rows):
        raise AircapError(f"slots is {keys.slots} but the demand has {len(rows)}; add slots, of zeros if need be")
    if len(rows) > MAX_SLOTS and not demand.flights:
        raise AircapError(
            f"the demand has {len(rows):,} slots, over the limit of {MAX_SLOTS:,} (14 days); set start and slots"
        )
    for name in ("arrivals", "departures"):
        values = grown([row[name] for row in rows], keys.growth)
        if (most := max(values)) > MAX_FLIGHTS_A_SLOT:
            raise AircapError(
                f"slot {values.index(most) + 1} has {most:,} {name}, over the limit of {MAX_FLIGHTS_A_SLOT}"
            )
        rows = [{**row, name: value} for row, value in zip(rows, values, strict=True)]
    return replace(demand, rows=rows)


def _with_more_series(demand: Demand, growth: float) -> Demand:
    """Series are copied evenly through the day, so that each direction and hour grows alike. A copy is a new request:
    it has no priority, no exemption and no aircraft yet."""
    if not 1 < growth <= MOST_GROWTH_OF_A_SCHEDULE:
        raise AircapError(
            f"growth is {growth:g}, but it can only add series to a schedule, up to {MOST_GROWTH_OF_A_SCHEDULE} times "
            "its size; for fewer flights, choose them and take them out"
        )
    by_series, added, owed = defaultdict(list), list[Flight](), defaultdict[str, Fraction](Fraction)
    for flight in demand.flights:
        by_series[flight.series].append(flight)
    for flights in sorted(by_series.values(), key=lambda flights: flights[0].written.time()):
        direction = flights[0].direction
        owed[direction] += (Fraction(str(growth)) - 1) * len(flights)
        for copy in range(1, floor(owed[direction] / len(flights) + Fraction(1, 2)) + 1):
            added += (Flight(f"{each.identifier} +{copy}", direction, each.scheduled, each.written) for each in flights)
            owed[direction] -= len(flights)
    grown_to, note = [*demand.flights, *added], f'growth adds {counted(len(added), "flight")}, named as in "AB1 +1"'
    return replace(demand, rows=_by_slot(grown_to, len(demand.rows)), flights=grown_to, notes=(*demand.notes, note))


def grown(counts: Sequence[int], growth: float) -> list[int]:
    """The running total is rounded, not each slot, so that quiet slots grow too.

    >>> grown([2, 2, 2, 2, 2], 1.2)
    [2, 3, 2, 3, 2]
    """
    top, bottom = Fraction(str(growth)).as_integer_ratio()
    totals = [(2 * total * top + bottom) // (2 * bottom) for total in accumulate(counts, initial=0)]
    return [after - before for before, after in pairwise(totals)]


def _moments(rows: Sequence[Row], zone: tzinfo | None, *, folding: bool = True) -> list[datetime]:
    moments, seen = [], set[datetime | time]()
    for row in rows:
        with located(row["place"]):
            moments.append(placed(row["time"].replace(fold=folding and row["time"] in seen), zone))
            kinds = {(moment.date() == NO_DATE, moment.tzinfo is None) for moment in (moments[0], moments[-1])}
            if len(kinds) > 1:
                raise AircapError("give a date and an offset with every time, or with none")
        seen.add(row["time"])
    return moments


def _repeated_hour(clock: Clock, rows: Mapping[int, Row]) -> list[tuple[int, Row]]:
    """Empty slots for the second pass of a clock change, which schedules with 24 hours a day leave out."""
    return [
        (at + part * SLOT_SECONDS, {**rows[at - SLOT_SECONDS], "arrivals": 0, "departures": 0})
        for at in (known + SLOT_SECONDS for known in rows)
        if at not in rows and at + HOUR_SECONDS in rows and clock.at(at).fold and clock.at(at).minute == 0
        for part in range(4)
    ]


def _quarter(row: Row, part: int) -> Row:
    shares = ("arrivals", "departures", "max_arrivals", "max_departures")
    return {**row, **{name: (row[name] + 3 - part) // 4 for name in shares if row.get(name) is not None}}


def _first_slot(moments: list[datetime]) -> datetime:
    first = earliest(moments)
    if first.date() == NO_DATE and any(
        (after - before).total_seconds() > 12 * HOUR_SECONDS for before, after in pairwise(sorted(moments))
    ):
        raise AircapError("the flights may run across midnight; give their dates, or set start")
    return first.replace(minute=first.minute // 15 * 15, second=0, microsecond=0)
