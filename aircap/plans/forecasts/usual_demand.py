"""An airport's own recent traffic on a day of the week, as the demand for a plan."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import UTC, date, datetime, timedelta
from typing import NamedTuple

import numpy as np

from aircap.arrays import Floats
from aircap.delay.queues.expected import SLOTS_A_DAY
from aircap.errors import AircapError
from aircap.names.slots import DAYTIME_HOURS
from aircap.sql import Query, statement

WEEKS = 4
LEAST_KNOWN_SHARE = 0.95  # of a day's daytime slots. Some sources leave out those with no traffic
MOST_DEVIATION = 0.25  # from the median of the days' totals. A day that is further out was a holiday, or disrupted
MOST_APART = timedelta(weeks=13)  # from the latest of the days. One that is older flew another schedule
FIRST_LOOK_BACK = timedelta(weeks=26)  # ten years of counts are searched only if this much has too few days


class UsualDay(NamedTuple):
    days: list[date]  # that it is the mean of
    flights: Floats  # arrivals and departures in each quarter-hour from midnight


def usual_day(query: Query, airport: str, day: date, before: datetime) -> UsualDay:
    """From the latest whole days, up to `before`, that fall on that day's weekday."""
    for since in (before - FIRST_LOOK_BACK, datetime.min.replace(tzinfo=UTC)):
        rows = query(
            statement("plans/forecasts/recent_days"),
            airport=airport,
            weekday=day.isoweekday(),
            since=since,
            before=before,
            daytime=list(DAYTIME_HOURS),
            least_minutes=LEAST_KNOWN_SHARE * len(DAYTIME_HOURS) * 60,
            weeks=WEEKS,
        )
        if len({row.day for row in rows}) == WEEKS:
            break
    if not rows:
        raise AircapError(
            f"the counts of {airport} hold no whole {day:%A} before {before:%F}, so it has no usual demand; "
            "add its recent traffic to inputs/, or give a schedule"
        )
    days = defaultdict[date, Floats](lambda: np.zeros((SLOTS_A_DAY, 2)))
    for row in (row for row in rows if rows[-1].day - row.day <= MOST_APART):
        days[row.day][row.first : row.first + row.quarters] += np.array([row.arrivals, row.departures]) / row.quarters
    return mean_of_ordinary_days(days)


def mean_of_ordinary_days(days: Mapping[date, Floats]) -> UsualDay:
    median = np.median([flights.sum() for flights in days.values()])
    ordinary = [day for day, flights in days.items() if abs(flights.sum() - median) <= MOST_DEVIATION * median]
    chosen = sorted(ordinary or days)
    return UsualDay(chosen, np.mean([days[day] for day in chosen], axis=0))
