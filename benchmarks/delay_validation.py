"""The validation page's section on delay."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from aircap.delay.stored_capacities import practical_capacities
from aircap.examples import simulation
from aircap.examples.homes import fill_with_demo
from aircap.home.paths import Home
from aircap.plans.replays.days import Task
from aircap.store.published import open_published

from from_tests import (
    month_errors,
    replayed,
    run_stages,
    true_wait,
)
from markdown_tables import markdown

MONTHS = {"PEK": ("2014-03", 31), "SIN": ("2024-07", 15)}

SECTION = """\
## Delay

### Against measured taxi times

Minutes a departure. Beijing's March 2014 is predicted from its February, and Changi's July 2024 from its June. An
hourly error is the mean absolute one, over the hours that have flights.

{months}

The level is right, and single hours gain little over the usual hour. What the runway queue does not explain is a mean
for each hour of the day.

The same days as [replays](replays.md), which do not know when flights were ready:

{replays}

Changi's days are replayed on their schedule, and Beijing's on their counts.

### Against measured terminal times

Minutes an arrival, from 100 NM. Changi's July 2024 is predicted from its June. No other airport at hand has two months
of entry times.

{terminal}

### Practical capacity

The demo's airport is simulated flight by flight, so its true wait is known. It was run for 90 days, with four seeds,
at the growth that aircap found for each limit.

{practical}

Both directions' rates are fitted, to the simulated taxi and terminal times.
"""


def _practical(home: Home) -> str:
    fill_with_demo(home)
    run_stages(home)
    rows = []
    with open_published(home) as database:
        for basis in ("spacing", "planning"):
            for limit in (4, 10):
                row = practical_capacities(database.rows, simulation.AIRPORT, limit)[basis]
                found = row.capacity
                wait = true_wait(found.growth)
                rows.append(
                    [row.name, limit, f"{found.growth:.2f}", found.movements, f"{wait:.1f} ({wait / limit - 1:+.0%})"]
                )
    return markdown(rows, ["on", "limit, minutes", "growth", "movements a day", "true mean wait there"])


def _month_row(real: Home, airport: str, table: str) -> list[str]:
    with open_published(real) as database:
        found = month_errors(database.connection, airport, MONTHS[airport][0], table)
    predicted = f"{found.predicted:.1f} ({found.predicted / found.measured - 1:+.0%})"
    runway = f"{found.runway:.1f} ({found.runway / found.measured:.0%} of measured)"
    return [
        airport,
        f"{found.measured:.1f}",
        predicted,
        runway,
        f"{found.hourly_error:.2f}",
        f"{found.usual_error:.2f}",
    ]


def delay_section(real: Home) -> str:
    """Of a home with the real flight lists."""
    months, replays = {airport: _month_row(real, airport, "taxi_delays") for airport in MONTHS}, []
    headings = ["airport", "measured", "predicted", "of it, runway queue", "hourly error", "the usual hour's"]
    for airport, (month, days) in MONTHS.items():
        task = Task(airport, [f"{month}-{day + 1:02}" for day in range(days)], [1], sustained=True)
        planned = replayed(real, task).planned
        own, runway, other = (
            np.average([day[name] for day in planned], weights=[day["flights"] for day in planned])
            for name in ("planned_wait_minutes", "expected_departure_wait_minutes", "other_delay_minutes")
        )
        replays.append([*months[airport][:2], *(f"{each:.1f}" for each in (own, runway, other, runway + other))])
    with TemporaryDirectory() as folder:
        return SECTION.format(
            months=markdown(list(months.values()), headings),
            terminal=markdown([_month_row(real, "SIN", "terminal_delays")], headings),
            replays=markdown(
                replays, ["airport", "measured", "the plans' own queues", "expected runway wait", "other", "together"]
            ),
            practical=_practical(Home(Path(folder))),
        )
