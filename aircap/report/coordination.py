"""A coordination in words and rows, for the command line and the report alike."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from typing import Any, Literal

from aircap.names.plurals import counted, listed
from aircap.names.slots import STEP_MINUTES
from aircap.plans.scenarios.coordination import CoordinatedSeries, LimitWindow, breaches

SIMULATION_MARGIN = 0.02  # of a mean wait
MOST_BREACHES = 40  # in a table

Rows = list[dict[str, Any]]


def coordination_sentences(summary: Mapping[str, Any], series: Sequence[CoordinatedSeries]) -> Iterator[str]:
    """`summary` is `Coordination.summary`, or the same from `coordinations`. The first is the answer."""
    flights = sum(each.flights for each in series)
    moved = f"{summary['flights_moved']:,} of the {counted(flights, 'flight')}"
    if flights > len(series):
        moved = f"{summary['series_moved']:,} of the {len(series):,} series, which is {moved}"
    moves = f"{moved}, by {summary['minutes_moved']:,} minutes in all"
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
        yield f"To meet the limits, move {moves}. {_proof(summary)}"
        if len(summary["by_priority"]) > 1:
            shares = [
                f"{each['minutes_moved']:,} for {f'priority {rank}' if (rank := each['priority']) else 'no priority'}"
                for each in summary["by_priority"]
            ]
            yield f"Of those minutes, there are {listed(shares)}."
    yield _waits(summary["expected_wait_before_minutes"], summary["expected_wait_after_minutes"], summary)


def _proof(summary: Mapping[str, Any]) -> str:
    has_priorities = len(summary["by_priority"]) > 1
    if summary["optimal"]:
        return (
            "Each priority in turn moves the least that it can."
            if has_priorities
            else "No retiming moves fewer minutes."
        )
    whose = " of the first priority that is not settled" * has_priorities
    return (
        f"The search ended before it was proved least: the best may move up to {max(summary['gap'], 0.001):.1%} fewer "
        f"minutes{whose}. It runs for up to time_limit_seconds."
    )


def rules_of(summary: Mapping[str, Any]) -> str:
    turnarounds = (
        f"The schedule has {counted(summary['turnarounds'], 'turnaround')}, and each keeps "
        f"{summary['turnaround_minutes']} minutes on the ground, or what it has if that is less."
        if summary["turnarounds"]
        else "No arrival and departure are paired by a registration, so no turnaround is kept."
    )
    shift = f"a series moves whole, by up to {summary['max_shift_minutes']} minutes"
    return f"Times are rounded down to steps of {STEP_MINUTES} minutes, and {shift}. {turnarounds}"


def _remedy(summary: Mapping[str, Any]) -> str:
    if summary["least_max_shift_minutes"]:
        return f"The least that would do is max_shift_minutes = {summary['least_max_shift_minutes']}."
    if summary["no_shift_will_do"]:
        return "No max_shift_minutes would do; raise the limits, or take flights out."
    return "The search ended before it found a max_shift_minutes that would do."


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


def breach_table(windows: Sequence[LimitWindow], flights: Literal["scheduled", "proposed"]) -> tuple[str, Rows]:
    """What the rows are, and the rows. They come by time."""
    over, caption = breaches(windows, flights), "for each limit and hour, the window that is furthest over"
    if len(over) > MOST_BREACHES:
        caption += f"; the worst {MOST_BREACHES} of {len(over):,}"
        worst = sorted(over, key=lambda window: window.most_flights - getattr(window, flights))[:MOST_BREACHES]
        over = sorted(worst, key=lambda window: window.step)
    has_days = spans_days(window.start_time for window in windows)
    return caption, [
        {
            "from": time_in_words(window.start_time, with_day=has_days),
            "to": time_in_words(window.end_time),
            "counted": window.counted,
            "flights": getattr(window, flights),
            "limit": window.most_flights,
            "over by": getattr(window, flights) - window.most_flights,
        }
        for window in over
    ]


def airline_rows(series: Sequence[CoordinatedSeries]) -> Rows:
    """Of the airlines that move, the most minutes first."""
    by_airline = defaultdict(list)
    for each in series:
        by_airline[each.airline or "not known"].append(each)
    rows = [
        {
            "airline": airline,
            "series": len(own),
            "series moved": len(moved),
            "flights moved": sum(each.flights for each in moved),
            "minutes moved": sum(each.flights * abs(each.shift_minutes) for each in moved),
            "longest shift, minutes": max(abs(each.shift_minutes) for each in moved),
        }
        for airline, own in sorted(by_airline.items())
        if (moved := [each for each in own if each.shift_minutes])
    ]
    return sorted(rows, key=lambda row: -row["minutes moved"])


def move_rows(series: Sequence[CoordinatedSeries]) -> Rows:
    """By airline, and then by time. A schedule of one day has no need of days."""
    moved = sorted(
        (each for each in series if each.shift_minutes),
        key=lambda each: (not each.airline, each.airline, each.requested, each.flight, each.direction),
    )
    has_days = len({day for each in series for day in (each.first_day, each.last_day)}) > 1
    has_priorities = any(each.priority for each in series)
    return [
        {"flight": each.flight, "direction": each.direction}
        | (
            {"days": each.days, "from": each.first_day, "to": each.last_day, "flights": each.flights}
            if has_days
            else {}
        )
        | ({"priority": each.priority} if has_priorities else {})
        | {
            "requested": each.requested,
            "offered": each.offered,
            "shift, minutes": each.shift_minutes,
            "in the way": each.in_the_way,
        }
        for each in moved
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
