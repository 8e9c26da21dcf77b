"""What a duty manager must know of a plan, in a few lines: the runways and rates, when delay builds, and the wait."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from aircap.names.groups import ALL
from aircap.names.plurals import counted, listed
from aircap.plans.allocation.expected_delay import ExpectedDelay
from aircap.plans.allocation.flights import SLOT_SECONDS
from aircap.plans.allocation.hours import PlannedHour
from aircap.plans.scenarios.clock import Clock
from aircap.plans.scenarios.forecast_conditions import WorstCase

MOST_PERIODS, MOST_RATES, MOST_SPANS = 6, 8, 6  # that are named. The table of hours has the rest


class BriefedHour(NamedTuple):
    slots: range
    configuration: str | None
    weather: str  # that it is planned on
    planned: PlannedHour
    wait_minutes: float | None

    @property
    def rates(self) -> tuple[int | None, int | None]:
        return self.planned.arrival_rate, self.planned.departure_rate


def periods(clock: Clock, hours: Sequence[BriefedHour]) -> Iterator[str]:
    """A line for each stretch on one configuration."""
    stretches = [list(run) for _, run in groupby(hours, lambda hour: hour.configuration)]
    for stretch in stretches[:MOST_PERIODS]:
        runways = f", on {stretch[0].configuration}" if stretch[0].configuration else ""
        yield f"{clock.in_words(slot for hour in stretch for slot in hour.slots)}{runways}: {_rates(clock, stretch)}"
    if len(stretches) > MOST_PERIODS:
        yield "later hours are in the table"


def delay_building(clock: Clock, hours: Sequence[BriefedHour], *, on_lower_bound: bool) -> str:
    capacity = "what the airport has flown" if on_lower_bound else "capacity"
    runs = [list(run) for is_over, run in groupby(hours, lambda hour: hour.planned.over_capacity) if is_over]
    spans = [clock.in_words(slot for hour in run for slot in hour.slots) for run in runs]
    named = listed([*spans[:MOST_SPANS], *["the other hours that are marked"] * (len(spans) > MOST_SPANS)])
    builds = "may build" if on_lower_bound else "builds"
    over = (
        f"delay {builds} in {named}, when demand passes {capacity}" if runs else f"no hour's demand passes {capacity}"
    )
    longest = max(hours, key=lambda hour: hour.wait_minutes or 0)
    if not round(longest.wait_minutes or 0, 1):
        return over
    wait = f"{'at most ' * on_lower_bound}{longest.wait_minutes:.1f} minutes"
    return f"{over}. The wait is longest in {clock.in_words(longest.slots)}: {wait}"


def the_wait(delay: ExpectedDelay, *, on_lower_bound: bool) -> Iterator[str]:
    if delay.expected_wait_minutes is not None:
        at_most = "at most " * on_lower_bound
        yield (
            f"expect a mean wait for the runway of {at_most}{delay.expected_wait_minutes:.1f} minutes, and "
            f"{at_most}{delay.bad_day_wait_minutes:.1f} on a bad day"
        )


def the_worst_case(worst: WorstCase, wait_minutes: float | None, *, on_lower_bound: bool) -> Iterator[str]:
    """`wait_minutes` is that of the plan for the worst forecast, beside one on the prevailing weather."""
    if worst.is_planned_on and worst.is_forecast:
        yield "this plan is on the worst forecast, which has its temporary and possible weather too"
    elif worst.is_planned_on:
        yield "this plan was to be on the worst forecast, and is on the prevailing weather instead"
    elif worst.differs and wait_minutes is not None:
        wait = f"{'at most ' * on_lower_bound}{wait_minutes:.1f} minutes"
        known = "so far as that is known, " * bool(worst.why_not_known)
        yield f"with the worst forecast, which has its temporary and possible weather too, {known}expect {wait}"
    elif not (worst.differs or worst.why_not_known):
        yield "the worst forecast is the same as the prevailing one"
    if worst.why_not_known:
        yield f"the worst case is not known: {worst.why_not_known}"


def _rates(clock: Clock, hours: Sequence[BriefedHour]) -> str:
    changes = [list(run) for _, run in groupby(hours, lambda hour: hour.rates)]
    said, has_named_them, last_weather = list[str](), False, ""
    for run in changes[:MOST_RATES]:
        (arrivals, departures), weathers = run[0].rates, dict.fromkeys(h.weather for h in run if h.weather != ALL)
        if arrivals is None or departures is None:
            rates = "no rate to set"
        elif has_named_them:
            rates = f"{arrivals} and {departures}"
        else:
            rates, has_named_them = (
                f"set {counted(arrivals, 'arrival')} and {counted(departures, 'departure')} an hour",
                True,
            )
        since = f"from {clock.at(run[0].slots.start * SLOT_SECONDS):%R}, " * bool(said)
        weather = f" ({listed(list(weathers))})" if weathers else ""
        said.append(f"{since}{rates}{weather * (weather != last_weather)}")
        last_weather = weather
    return "; ".join([*said, *["and then as in the table"] * (len(changes) > MOST_RATES)])
