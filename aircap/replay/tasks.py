"""Split a replay into tasks, and store what comes back."""

from collections.abc import Sequence
from itertools import groupby
from math import ceil

from aircap.errors import AircapError, located, suggestion
from aircap.home.paths import Home
from aircap.names.airports import find_airport
from aircap.replay.days import Replayed, Task, published_settings
from aircap.store.published import open_published
from aircap.store.working import Store
from aircap.tables.replays import Replays, SkippedReplays

LEAST_TASKS = 4  # a task is an airport's month, or part of one where that would leave workers idle


def tasks_for(
    home: Home, airports: Sequence[str], months: tuple[str, str], growths: Sequence[float], *, sustained: bool
) -> list[Task]:
    by_month = []
    with open_published(home) as database:
        settings, known = published_settings(database), database.frame("report/airports")["airport"].to_list()
        for name in airports:
            with located(name):
                if (airport := find_airport(name, settings.airports).code) not in known:
                    raise AircapError(f"there are no counts for it; {suggestion(airport, known)}")
                days = [
                    day for (day,) in database.rows("replay/days", airport=airport, first=months[0], last=months[1])
                ]
                if not days:
                    raise AircapError(f"there are no counts from {months[0]} to {months[1]}; see the table airports")
            by_month += [(airport, tuple(own)) for _, own in groupby(days, key=lambda day: day[:7])]
    by_month = list(dict.fromkeys(by_month))
    pieces = ceil(LEAST_TASKS / len(by_month))
    return [
        Task(airport, list(days[piece::pieces]), sorted(set(growths)), sustained)
        for airport, days in by_month
        for piece in range(min(pieces, len(days)))
    ]


def store_results(store: Store, results: Sequence[tuple[Task, Replayed]]) -> None:
    """A day that is replayed again replaces its rows, so none is ever doubled."""
    with store.transaction():
        for task, _ in results:
            which = {"airport": task.airport, "days": list(task.days)}
            store.execute("replay/forget", **which, growths=list(task.growths), sustained=task.sustained)
            store.execute("replay/forget_skipped", **which)
        store.insert(Replays, [row for _, found in results for row in found.planned])
        store.insert(SkippedReplays, [row for _, found in results for row in found.skipped])
