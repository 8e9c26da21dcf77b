"""A declaration and a coordination in words and rows, for the command line and the report alike."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from typing import Any, Literal

from aircap.capacity.quoting.bases import IN_WORDS
from aircap.delay import SCATTERED, on_the_rates
from aircap.delay.queues.declaration import Declaration
from aircap.names.plurals import counted, sentence
from aircap.plans.coordination.schedule import STEP_MINUTES
from aircap.plans.scenarios.coordination import CoordinatedFlight, LimitWindow, breaches

SIMULATION_MARGIN = 0.02  # of a mean wait

Rows = list[dict[str, Any]]


def declaration_sentences(declaration: Declaration) -> Iterator[str]:
    """The first is the answer."""
    hourly, _ = declaration.limits
    figure = f"{counted(hourly.total or 0, 'movement')} an hour"
    yield (
        f"{declaration.airport} could declare {figure}, to keep the mean wait for the runway to "
        f"{declaration.limit_minutes:g} minute{'s' * (declaration.limit_minutes != 1)}."
    )
    yield (
        f"A schedule that is filled to the limits {declaration.operating_day}, half of it arrivals, would wait "
        f"{declaration.mean_wait_minutes:.1f} minutes a flight, in the weather as it comes."
    )
    yield f"The limits rest on the capacity to quote, {IN_WORDS[declaration.basis]}."
    usual, most = declaration.usual_busiest_hour, declaration.most_scheduled_an_hour
    if most is None:
        yield f"Its schedules are not known. On the median day, {usual} flights were flown in the busiest hour."
    else:
        yield f"On the median day, {usual} flights were scheduled in the busiest hour, and on the fullest, {most}."


def notes_on_the_wait(declaration: Declaration) -> str:
    rates = on_the_rates(calibrated=declaration.calibrated, arrivals_calibrated=declaration.arrivals_calibrated)
    return f"{SCATTERED[declaration.punctuality]} {sentence(rates)}"


def limit_rows(limits: Iterable[Mapping[str, Any]]) -> Rows:
    return [
        {"in any": f"{limit['minutes']} minutes"} | {name: limit[name] for name in ("arrivals", "departures", "total")}
        for limit in limits
    ]


def coordination_sentences(summary: Mapping[str, Any], flights: int) -> Iterator[str]:
    """`summary` is a row of `coordinations`, or the same from `Coordination.to_dict`. The first is the answer."""
    moves = (
        f"{summary['flights_moved']:,} of the {counted(flights, 'flight')}, by "
        f"{summary['minutes_moved']:,} minutes in all"
    )
    if not summary["limits_met"]:
        yield f"The limits cannot be met with moves of up to {summary['max_shift_minutes']} minutes. {_remedy(summary)}"
        yield (
            f"The nearest retiming that was found moves {moves}. It drops none, and is still over the limits."
            if summary["flights_moved"]
            else "No flight is moved, and none is dropped."
        )
    elif not summary["flights_moved"]:
        yield f"The schedule of {counted(flights, 'flight')} meets the limits, so none moves."
    else:
        proof = (
            "No retiming moves fewer minutes."
            if summary["optimal"]
            else "That is not proved to be the least, as the search reached its limit; raise time_limit_seconds."
        )
        yield f"To meet the limits, move {moves}. {proof}"
    yield _waits(summary["expected_wait_before_minutes"], summary["expected_wait_after_minutes"], summary)


def rules_of(summary: Mapping[str, Any]) -> str:
    turnarounds = (
        f"The schedule has {counted(summary['turnarounds'], 'turnaround')}, and each keeps "
        f"{summary['turnaround_minutes']} minutes on the ground, or what it has if that is less."
        if summary["turnarounds"]
        else "No arrival and departure are paired by a registration, so no turnaround is kept."
    )
    shift = f"a flight may move by up to {summary['max_shift_minutes']} minutes"
    return f"Times are rounded down to steps of {STEP_MINUTES} minutes, and {shift}. {turnarounds}"


def _remedy(summary: Mapping[str, Any]) -> str:
    if summary["least_max_shift_minutes"]:
        return f"The least that would do is max_shift_minutes = {summary['least_max_shift_minutes']}."
    if summary["no_shift_will_do"]:
        return "No max_shift_minutes would do; raise the limits, or take flights out."
    return "The search for a max_shift_minutes that would do reached its limit; raise time_limit_seconds."


def _waits(before: float | None, after: float | None, summary: Mapping[str, Any]) -> str:
    if before is None or after is None:
        return "The expected wait is not known."
    at_most = "at most " * summary["on_lower_bound"]
    if not summary["flights_moved"]:
        return f"The expected wait for the runway is {at_most}{before:.2f} minutes a flight."
    if abs(after - before) <= SIMULATION_MARGIN * before:
        change = "a difference too small for the simulation to tell"
    else:
        change = f"{abs(after - before):.2f} {'less' if after < before else 'more'}"
    return (
        f"The expected wait for the runway is {at_most}{before:.2f} minutes a flight before, and {at_most}{after:.2f} "
        f"after: {change}."
    )


def breach_rows(windows: Sequence[LimitWindow], flights: Literal["scheduled", "proposed"]) -> Rows:
    has_days = spans_days(window.start_time for window in windows)
    return [
        {
            "from": time_in_words(window.start_time, with_day=has_days),
            "to": time_in_words(window.end_time),
            "counted": window.counted,
            "flights": getattr(window, flights),
            "limit": window.most_flights,
            "over by": getattr(window, flights) - window.most_flights,
        }
        for window in breaches(windows, flights)
    ]


def move_rows(flights: Sequence[CoordinatedFlight], start_time: str) -> Rows:
    """By their scheduled times. With no dates, those before the scenario's start are of the next day."""
    has_days = spans_days(time for flight in flights for time in (flight.scheduled, flight.proposed))
    moved = sorted(
        (flight for flight in flights if flight.shift_minutes),
        key=lambda flight: (flight.scheduled < start_time, flight.scheduled, flight.flight, flight.direction),
    )
    return [
        {
            "flight": flight.flight,
            "direction": flight.direction,
            "scheduled": time_in_words(flight.scheduled, with_day=has_days),
            "proposed": time_in_words(flight.proposed, with_day=has_days),
            "shift, minutes": flight.shift_minutes,
        }
        for flight in moved
    ]


def spans_days(times: Iterable[str]) -> bool:
    return len({time.partition("T")[0] for time in times if "T" in time}) > 1


def time_in_words(time: str, *, with_day: bool = False) -> str:
    """
    >>> time_in_words("2024-07-12T08:05:00+08:00", with_day=True), time_in_words("08:05:00")
    ('12 Jul 08:05', '08:05')
    """
    day, _, time_of_day = time.rpartition("T")
    return f"{(on := date.fromisoformat(day)).day} {on:%b} {time_of_day[:5]}" if with_day else time_of_day[:5]
