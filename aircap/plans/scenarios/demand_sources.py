"""Where a scenario's demand comes from: its own keys, a file, or the airport's usual traffic."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta, tzinfo
from pathlib import Path
from typing import NamedTuple

import numpy as np

from aircap.errors import AircapError, located
from aircap.home.settings import Settings
from aircap.names.airports import find_airport, unknown_zone_message
from aircap.names.plurals import counted, listed
from aircap.names.slots import SLOT_MINUTES
from aircap.names.timezones import time_zone
from aircap.plans.allocation.flights import SLOT_SECONDS
from aircap.plans.forecasts.usual_demand import usual_day
from aircap.plans.scenarios import demand, timing
from aircap.plans.scenarios.clock import Clock, instant_of, placed
from aircap.plans.scenarios.demand import OUTSIDE, Demand, Span
from aircap.plans.scenarios.keys import FORECAST, MAX_SLOTS, USUAL, RelativeStart, ScenarioKeys, the_longest_span
from aircap.sql import Query

RECENT = timedelta(weeks=10)  # two monthly files late, and the schedule may well have changed
UNREAD = "bad or without a time"


class Place(NamedTuple):
    airport: str | None
    timezone: str | None
    now: datetime  # on its clock

    @property
    def zone(self) -> tzinfo | None:
        return time_zone(self.timezone) if self.timezone else None


def names_a_file(stated: str, folder: Path) -> bool:
    return stated != USUAL or (folder / stated).is_file()


def demand_of(
    keys: ScenarioKeys, folder: Path, settings: Settings, query: Query, *, is_season: bool = False
) -> tuple[Place, Demand]:
    """A demand file may be what names the airport. If it `is_season`, it is to be coordinated and not planned."""
    if keys.slots and keys.slots > MAX_SLOTS and not is_season:
        raise AircapError(f"slots is {keys.slots:,}, over {the_longest_span(is_season=False)} for a plan; lower it")
    with located("airport"):
        airport = None if keys.airport is None else find_airport(keys.airport, settings.airports).code
    place = _place(airport, keys, settings)
    if keys.arrivals is not None:
        wanted = demand.from_lists(keys, _span(keys, place), place.zone)
    elif keys.demand is None:
        wanted = demand.from_typed_flights(keys, _span(keys, place)._replace(is_season=is_season), place.zone)
    elif names_a_file(keys.demand, folder):
        place, wanted = _from_file(folder, keys.demand, keys, place, settings, is_season=is_season)
    else:
        with located("demand"):
            wanted = _usual(keys, place, query)
    if not place.timezone and (
        isinstance(keys.start, RelativeStart) or FORECAST in f"{keys.weather} {keys.configuration}"
    ):
        cause = unknown_zone_message(place.airport) if place.airport else "no airport is named"
        wanted.warnings.append(f"the airport's clock is taken to be UTC, since {cause}")
    if keys.as_of:
        held_at = f"the clock is held at {place.now:%R} on {place.now.day} {place.now:%B %Y}"
        wanted = replace(wanted, notes=(*wanted.notes, f"{held_at}, and later forecasts and traffic are not used"))
    if keys.is_schedule is not None:
        wanted = replace(wanted, is_schedule=keys.is_schedule)
    return place, demand.sized(wanted, keys, is_season=is_season)


def _place(airport: str | None, keys: ScenarioKeys, settings: Settings) -> Place:
    timezone = find_airport(airport, settings.airports).timezone if airport else None
    return Place(airport, timezone, timing.now_of(keys, time_zone(timezone) if timezone else None))


def _span(keys: ScenarioKeys, place: Place, *, has_no_end: bool = False) -> Span:
    """With no `slots`, "tomorrow" lasts a day, and so does demand that has no end of its own."""
    start = timing.start_of(keys, place.now)
    if keys.slots or not (isinstance(start, datetime) and (has_no_end or isinstance(keys.start, RelativeStart))):
        return Span(start, keys.slots)
    with located("start"):
        return Span(start, timing.slots_of_a_day(start, place.zone))


def _from_file(
    folder: Path, name: str, keys: ScenarioKeys, place: Place, settings: Settings, *, is_season: bool
) -> tuple[Place, Demand]:
    from aircap.plans.scenarios.demand_files import read_demand  # polars takes longer to import than a plan to make

    file = read_demand(folder / name, name, place.airport, _days(_span(keys, place, has_no_end=True)), settings)
    place = _place(file.airport, keys, settings)
    span = _span(keys, place, has_no_end=bool(file.rows[0].get("is_timetable")))._replace(is_season=is_season)
    if not file.has_flights:
        wanted = demand.from_forecast(file.rows, span, place.zone)
    else:
        with located(name):
            wanted = demand.from_flights(file.rows, span, place.zone)
        left_out = {**wanted.left_out, **({UNREAD: file.bad_rows} if file.bad_rows else {})}
        wanted = replace(wanted, left_out=left_out, notes=(_account(name, len(wanted.flights), left_out),))
    warnings = [*(f"{name}: {warning}" for warning in wanted.warnings), *file.warnings]
    return place, replace(wanted, warnings=warnings, notes=(*wanted.notes, *file.notes), is_schedule=file.is_schedule)


def _days(span: Span) -> tuple[date, date] | None:
    if not isinstance(span.start, datetime):
        return None
    return span.start.date(), (span.start + timedelta(minutes=SLOT_MINUTES * (span.slots or MAX_SLOTS))).date()


def _account(name: str, planned: int, left_out: Mapping[str, int]) -> str:
    reasons = sorted(left_out.items(), key=lambda item: item[0] == OUTSIDE)
    tallies = [_tally(count, reason) for reason, count in reasons]
    others = f". Left out: {listed(tallies)}" if tallies else ""
    return f"the demand is {counted(planned, 'flight')} from {name}{others}"


def _tally(count: int, reason: str) -> str:
    if reason in ("code share", "duplicate", "overflight"):
        return counted(count, reason)
    return f"{count:,} {'by ' * (reason == 'train or bus')}{reason}"


def _usual(keys: ScenarioKeys, place: Place, query: Query) -> Demand:
    """The running total is rounded, not each slot, so that a quiet night keeps its few flights."""
    start, slots, _ = _span(keys, place, has_no_end=True)
    if not (place.airport and isinstance(start, datetime) and slots):
        raise AircapError('"usual" needs an airport, and a start with a day, such as start = "tomorrow 05:00"')
    clock = Clock(placed(start, place.zone))
    moments = [clock.at(index * SLOT_SECONDS) for index in range(slots)]
    before = min(instant_of(moment) for moment in (clock.start, place.now))
    weekdays = {moment.strftime("%A"): moment.date() for moment in moments}
    usual = {weekday: usual_day(query, place.airport, day, before) for weekday, day in weekdays.items()}
    means = [usual[f"{at:%A}"].flights[(at.hour * 60 + at.minute) // SLOT_MINUTES] for at in moments]
    flights = np.diff(np.floor(np.cumsum(means, axis=0).round(6) + 0.5).astype(int), axis=0, prepend=0)
    sources = [f"{weekday} {_days_in_words(each.days)}" for weekday, each in usual.items()]
    latest = max(each.days[-1] for each in usual.values())
    warnings = []
    if clock.start.date() - latest > RECENT:
        warnings.append(
            f"the usual demand rests on traffic up to {latest}, over {RECENT.days // 7} weeks before the plan; add the "
            "airport's later months to inputs/, or give a schedule"
        )
    return Demand(
        [{"arrivals": arrivals, "departures": departures} for arrivals, departures in flights.tolist()],
        clock,
        warnings=warnings,
        notes=(f"the demand is the usual one: the mean of what was flown on {'; and '.join(sources)}",),
    )


def _days_in_words(days: Sequence[date]) -> str:
    """
    >>> _days_in_words([date(2023, 12, 19), date(2023, 12, 26), date(2024, 1, 2)])
    '19 Dec, 26 Dec 2023 and 2 Jan 2024'
    """
    last_of_its_year = {day.year: day for day in days}.values()
    return listed([f"{day.day} {day:%b}{f' {day.year}' * (day in last_of_its_year)}" for day in days])
