"""Why a series was moved: what would be broken if it alone went back to the time that it asked for."""

import numpy as np

from aircap.arrays import Integers
from aircap.delay.queues.declaration import Limit
from aircap.names.plurals import counted
from aircap.plans.coordination.schedule import Schedule


def in_the_way(schedule: Schedule, shifts: Integers) -> dict[int, str]:
    """For each series that has moved, the limit that it would pass in most windows, or else its turnaround. A retiming
    that is not the least may have moved a series with no need."""
    rooms = [limit.most - schedule.rolling_demand(limit, shifts) for limit in schedule.rolling_limits]
    turnarounds, reasons = schedule.turnarounds, {}
    for series in np.flatnonzero(shifts).tolist():
        flights, passed = schedule.series[series], []
        requested, offered = schedule.steps[flights], schedule.steps[flights] + shifts[series]
        for limit, room in zip(schedule.rolling_limits, rooms, strict=True):
            if schedule.is_counted[limit.counted][flights[0]]:
                starts = (requested[:, None] - np.arange(limit.width)).clip(0).ravel()
                windows = [starts, starts + limit.width]
                [gained] = np.diff(requested.searchsorted(windows) - offered.searchsorted(windows), axis=0)
                if len(stated_by := limit.stated_by[starts[gained > room[starts].clip(0)]]):
                    passed.append((len(stated_by), limit.counted, int(np.bincount(stated_by).argmax())))
        if passed:
            _, kind, index = max(passed)
            reasons[series] = _in_words(schedule.limits[index], kind)
            continue
        gone_back = shifts.copy()
        gone_back[series] = 0
        for broken in np.flatnonzero(turnarounds.are_broken_by(gone_back))[:1]:
            other = turnarounds.arrival[broken] + turnarounds.departure[broken] - series
            reasons[series] = f"turnaround with {schedule.flights[schedule.series[other][0]].identifier}"
    return reasons


def _in_words(limit: Limit, kind: str) -> str:
    """
    >>> _in_words(Limit(60, total=56, from_time="07:00", until_time="16:00"), "total")
    '56 movements in 60 minutes, 07:00 to 16:00'
    """
    flights = counted(getattr(limit, kind), "movement" if kind == "total" else kind.removesuffix("s"))
    return f"{flights} in {limit.minutes} minutes{f', {limit.from_time} to {limit.until_time}' * bool(limit.from_time)}"
