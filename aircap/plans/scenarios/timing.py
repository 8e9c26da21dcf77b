"""A scenario against the present: what "tomorrow" is, and when its plan goes out of date."""

from datetime import UTC, datetime, time, timedelta, tzinfo
from typing import NamedTuple

from aircap.errors import AircapError, located
from aircap.plans.allocation.flights import SLOT_SECONDS
from aircap.plans.scenarios.clock import Clock, exists, instant_of, placed
from aircap.plans.scenarios.keys import RelativeStart, ScenarioKeys

OLD_FORECAST_HOURS = 12  # TAFs come at least every 6 hours, so by then one has been missed
PASSED = "the day of this plan has passed"


class Freshness(NamedTuple):
    """Each is None where it does not apply: to a plan with no date, or one that uses no forecast."""

    day_has_passed: bool | None = None
    forecast_issued: datetime | None = None
    forecast_is_old: bool | None = None
    current_until: datetime | None = None  # when the passing of time alone next changes the plan, or one of these
    ends: datetime | None = None
    date_moves_on: datetime | None = None  # the midnight at which "today" or "tomorrow" is another day
    as_of: datetime | None = None


def present() -> datetime:
    return datetime.now(UTC)


def now_of(keys: ScenarioKeys, zone: tzinfo | None) -> datetime:
    """`as_of`, or else the present, on the airport's clock. Where that is not known, UTC's stands in."""
    with located("as_of"):
        return placed(keys.as_of or present(), zone or UTC)


def start_of(keys: ScenarioKeys, now: datetime) -> datetime | time | None:
    if not isinstance(keys.start, RelativeStart):
        return keys.start
    start = datetime.combine(now.date() + timedelta(days=keys.start.days_ahead), keys.start.time)
    return start if exists(start, now.tzinfo) else start + timedelta(hours=1)


def slots_of_a_day(start: datetime, zone: tzinfo | None) -> int:
    """Until the same time on the next day: 96, unless the clocks change."""
    end = start.replace(tzinfo=None) + timedelta(days=1)
    clock = Clock(placed(start, zone))
    return clock.seconds_to(end if exists(end, zone) else end + timedelta(hours=1)) // SLOT_SECONDS


def freshness(keys: ScenarioKeys, now: datetime, clock: Clock | None, slots: int, issued: datetime | None) -> Freshness:
    """With `as_of`, time stands still."""
    if not (clock and clock.dated):
        if keys.as_of:
            raise AircapError("as_of needs a plan with a date; give start one, or remove as_of")
        return Freshness()
    end = instant_of(clock.at(slots * SLOT_SECONDS))
    old_from = issued and issued + timedelta(hours=OLD_FORECAST_HOURS)
    midnight = datetime.combine(now.date() + timedelta(days=1), time(), now.tzinfo).astimezone(UTC)
    date_moves_on = midnight if isinstance(keys.start, RelativeStart) else None
    changes = (end, old_from, date_moves_on)
    return Freshness(
        day_has_passed=end <= now,
        forecast_issued=issued,
        forecast_is_old=old_from <= now if old_from else None,
        current_until=None if keys.as_of else min((at for at in changes if at and at > now), default=None),
        ends=end,
        date_moves_on=date_moves_on,
        as_of=instant_of(now) if keys.as_of else None,
    )


def forecast_age(issued: datetime, as_of: datetime | None) -> str:
    """
    >>> forecast_age(datetime(2025, 3, 31, 17, 30, tzinfo=UTC), datetime(2025, 3, 31, 18, tzinfo=UTC))
    '0.5 hours'
    """
    hours = max(((as_of or present()) - issued) / timedelta(hours=1), 0)
    return f"{hours:.1f} hours" if hours < 10 else f"{hours:,.0f} hours"
