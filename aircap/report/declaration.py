"""A declaration in words and rows, for the command line, the profile and the workbook alike."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from typing import Any

from aircap.capacity.quoting.bases import IN_WORDS
from aircap.delay import SCATTERED
from aircap.delay.queues.declaration import Declaration
from aircap.names.limits import MOST_LIMIT_MINUTES
from aircap.names.plurals import counted, listed


def declaration_sentences(declaration: Declaration) -> tuple[str, str]:
    """The answer, and how it differs from today."""
    minutes = f"{declaration.limit_minutes:g} minute{'s' * (declaration.limit_minutes != 1)}"
    answer = (
        f"{declaration.airport} could declare {counted(declaration.movements, 'movement')} a day, and up to "
        f"{declaration.limits[0].total} in an hour, to keep the mean wait for the runway to {minutes}."
    )
    wait = declaration.busy_day_wait_minutes
    today = (
        f"the {declaration.busy_day_movements:,} of its busy day, whose flights can expect to wait "
        f"{f'over {MOST_LIMIT_MINUTES}' if wait is None else f'{wait:.1f}'} minutes"
    )
    if not (more := declaration.movements - declaration.busy_day_movements):
        return answer, f"That is as many as {today}."
    word, most = "more" if more > 0 else "fewer", max(abs(hour.more_movements) for hour in declaration.hours)
    each = f"{'up to ' * (most > 1)}{most} {word} an hour"
    return answer, f"That is {abs(more):,} {word} than {today}: {each}, {_hours_that_change(declaration)}."


def _hours_that_change(declaration: Declaration) -> str:
    if all(hour.more_movements for hour in declaration.hours):
        return "all day and night"
    runs = [list(run) for changes, run in groupby(declaration.hours, lambda hour: bool(hour.more_movements)) if changes]
    return f"from {listed([f'{run[0].hour:02}:00 to {run[-1].hour + 1:02}:00' for run in runs])}"


def declaration_grounds(declaration: Declaration) -> Iterator[str]:
    """What it rests on, and what it does not promise."""
    if day := declaration.busy_day.day:
        timed = "scheduled" if declaration.busy_day.is_scheduled else "flown"
        yield f"The busy day is {day:%A} {day.day} {day:%B %Y}, as {timed}: the most typical of its busiest days."
        yield SCATTERED[declaration.punctuality or "assumed"]
    else:
        yield "Its busiest days show no steady pattern, so the busy day is a mean one, on which flights come at random."
    yield f"The waits are on the capacity to quote, {IN_WORDS[declaration.basis]}, in the weather as it comes."
    if (added_up := sum(hour.total for hour in declaration.hours)) > declaration.movements:
        yield (
            f"Each hour's limit admits the fullest 60 minutes that start in it, so the limits add up to {added_up:,}. "
            f"A schedule of over {declaration.movements:,} a day can meet them, and may wait longer."
        )


def hour_rows(declaration: Declaration) -> list[dict[str, Any]]:
    return [
        {
            "hour": f"{hour.hour:02}:00",
            "busy day": hour.busy_day_movements,
            "could take": hour.movements,
            "change": hour.more_movements,
            "limit on arrivals": hour.arrivals,
            "limit on departures": hour.departures,
            "limit on both": hour.total,
        }
        for hour in declaration.hours
    ]


def limit_rows(limits: Iterable[Mapping[str, Any]]) -> list[dict[str, Any]]:
    """Of limits by a scenario's keys."""
    limits = list(limits)
    has_times = any("from" in limit for limit in limits)
    return [
        {"in any": f"{limit['minutes']} minutes"}
        | (
            {"starting": f"{limit['from']} to {limit['until']}" if "from" in limit else "at any time"}
            if has_times
            else {}
        )
        | {name: limit[name] for name in ("arrivals", "departures", "total")}
        for limit in limits
    ]
