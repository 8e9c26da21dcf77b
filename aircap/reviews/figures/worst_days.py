"""A period's worst days: by measured delay where there is any, and otherwise by peaks that fell short of the usual.

A day's bad hours are the shortest run that holds two thirds of its excess over the usual day. A cause is named only if
the data shows it in those hours, or just before them.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from itertools import groupby
from statistics import median
from typing import NamedTuple

import numpy as np

from aircap.capacity.quoting.bases import AT_LEAST
from aircap.capacity.quoting.capacity import AirportCapacities
from aircap.names.groups import UNKNOWN
from aircap.names.plurals import listed, some_of

MOST_DAYS = 5
SHARE_OF_EXCESS = 2 / 3
HOURS_BEFORE = 2  # a queue outlasts its cause
LEAST_OF_A_WEEKDAY = 3  # days, for that weekday to have a usual figure of its own
LEAST_EXCESS, LEAST_SHORTFALL = 0.1, 0.03  # of the usual delay, and of the usual peak
UNUSUAL_SHARE = 0.2  # of the period's days, at that hour
GOOD_WEATHER = ("VFR", "VMC", UNKNOWN)


class ReviewedHour(NamedTuple):
    day: date
    hour: int
    movements: int
    delay_minutes: float  # additional, of all its measured flights
    configuration: str  # UNKNOWN if it was only inferred, since such a one follows the traffic
    weather: str
    is_forecast: bool  # of its weather
    arrival_demand: int | None  # None where only what was flown is known
    departure_demand: int | None


class WorstDay(NamedTuple):
    day: date
    causes: tuple[str, ...]  # none, if the data shows none
    hours: str
    measure: str  # delay_minutes or peak
    value: float
    usual: float
    percent_of_usual_traffic: int | None = None  # beside a peak, since a holiday's is low too


def most_delayed(
    minutes: Mapping[date, float], hours: Sequence[ReviewedHour], capacities: AirportCapacities
) -> list[WorstDay]:
    """`minutes` are each day's, in all."""
    usual = median(minutes.values())
    days = sorted(
        (day for day in minutes if minutes[day] > usual + LEAST_EXCESS * abs(usual)), key=lambda d: -minutes[d]
    )
    explain = _Explaining(hours, capacities, lambda hour: hour.delay_minutes)
    return [
        WorstDay(day, *explain(day), "delay_minutes", round(minutes[day]), round(usual)) for day in days[:MOST_DAYS]
    ]


def with_lowest_peaks(
    peaks: Mapping[date, float],
    movements: Mapping[date, float],
    hours: Sequence[ReviewedHour],
    capacities: AirportCapacities,
) -> list[WorstDay]:
    """`peaks` and `movements` are of whole days."""
    usual, usual_movements = _usual_for_its_weekday(peaks), _usual_for_its_weekday(movements)
    short = (day for day in peaks if peaks[day] < (1 - LEAST_SHORTFALL) * usual[day])
    explain = _Explaining([hour for hour in hours if hour.day in peaks], capacities, lambda hour: -hour.movements)
    return [
        WorstDay(
            day,
            *explain(day),
            measure="peak",
            value=round(peaks[day], 1),
            usual=round(usual[day], 1),
            percent_of_usual_traffic=round(100 * movements[day] / usual_movements[day]),
        )
        for day in sorted(short, key=lambda day: peaks[day] - usual[day])[:MOST_DAYS]
    ]


def _usual_for_its_weekday(figures: Mapping[date, float]) -> dict[date, float]:
    """A quiet Saturday is not a bad day."""
    by_weekday = [[figure for day, figure in figures.items() if day.weekday() == weekday] for weekday in range(7)]
    medians = [median(each if len(each) >= LEAST_OF_A_WEEKDAY else figures.values()) for each in by_weekday]
    return {day: medians[day.weekday()] for day in figures}


class _Explaining:
    def __init__(
        self, hours: Sequence[ReviewedHour], capacities: AirportCapacities, badness: Callable[[ReviewedHour], float]
    ) -> None:
        self._capacities, self._badness = capacities, badness
        self._by_day, at_hour = defaultdict[date, list[ReviewedHour]](list), defaultdict[int, list[ReviewedHour]](list)
        for hour in hours:
            self._by_day[hour.day].append(hour)
            at_hour[hour.hour].append(hour)
        self._usual = {hour: median(map(badness, alike)) for hour, alike in at_hour.items()}
        self._in_use = {
            hour: Counter(each.configuration for each in alike if each.configuration != UNKNOWN)
            for hour, alike in at_hour.items()
        }

    def __call__(self, day: date) -> tuple[tuple[str, ...], str]:
        """Its causes, and its bad hours."""
        hours, excess = self._by_day[day], np.zeros(24)
        for hour in hours:
            excess[hour.hour] += max(self._badness(hour) - self._usual[hour.hour], 0)
        bad = min(
            (
                range(first, end)
                for first in range(24)
                for end in range(first + 1, 25)
                if excess[first:end].sum() >= SHARE_OF_EXCESS * excess.sum()
            ),
            key=lambda run: (len(run), -excess[run].sum()),
        )
        near = range(bad.start - HOURS_BEFORE, bad.stop)

        def cause(words: str, seen_in: Callable[[ReviewedHour], str | None], most_named: int = 24) -> str | None:
            return _cause(words, {hour.hour: seen_in(hour) for hour in hours}, near, most_named)

        causes = (
            cause("{} weather", _bad_weather),
            cause("the unusual configuration {}", self._unusual_configuration, most_named=1),
            cause("{} over capacity", self._over_capacity),
        )
        return tuple(filter(None, causes)), _in_words(bad)

    def _unusual_configuration(self, hour: ReviewedHour) -> str | None:
        in_use = self._in_use[hour.hour]
        is_unusual = 0 < in_use[hour.configuration] < UNUSUAL_SHARE * in_use.total()
        return hour.configuration if is_unusual else None

    def _over_capacity(self, hour: ReviewedHour) -> str | None:
        """Demand over a lower bound may well be under the capacity."""
        capacity = self._capacities.under(hour.configuration, hour.weather)
        if hour.arrival_demand is None or hour.departure_demand is None or not capacity or capacity.basis == AT_LEAST:
            return None
        return None if capacity.hourly.envelopes(hour.arrival_demand, hour.departure_demand) else "demand"


def _bad_weather(hour: ReviewedHour) -> str | None:
    return None if hour.weather in GOOD_WEATHER else f"{'forecast ' * hour.is_forecast}{hour.weather}"


def _cause(words: str, seen: Mapping[int, str | None], near: range, most_named: int) -> str | None:
    """What was seen, in each of its runs of hours that reaches into those that are `near`."""
    runs = [list(run) for is_seen, run in groupby(range(24), lambda hour: bool(seen.get(hour))) if is_seen]
    runs = [run for run in runs if set(run).intersection(near)]
    commonest_first = [name for name, _ in Counter(str(seen[hour]) for run in runs for hour in run).most_common()]
    what = some_of(commonest_first, most_named)
    return f"{words.format(what)}, {listed(list(map(_in_words, runs)))}" if runs else None


def _in_words(hours: Iterable[int]) -> str:
    return f"{min(hours):02}:00 to {max(hours) + 1:02}:00"
