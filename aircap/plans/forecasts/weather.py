"""The stored forecasts, slot by slot."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from aircap.names import conditions
from aircap.names.groups import UNKNOWN
from aircap.names.slots import SLOT_MINUTES
from aircap.sql import Query, statement

_SLOT = timedelta(minutes=SLOT_MINUTES)


class Forecast(NamedTuple):
    """A row of `forecasts`, or what one forecast says of one slot."""

    source: str
    issued: datetime
    valid_from: datetime
    valid_to: datetime
    weather: str
    worst_weather: str
    wind_degrees: int | None
    wind_kt: float | None
    place: str  # its file and line, which tell apart two that were issued at once


def forecast_by_slot(
    query: Query, airport: str, starts: Sequence[datetime], as_of: datetime | None
) -> list[Forecast | None]:
    """Each slot has the latest forecast that covers it. None where there is none, or that one was cancelled."""
    periods = _stored(query, "covering", airport=airport, as_of=as_of, start=starts[0], end=starts[-1] + _SLOT)
    return [_of_slot([p for p in periods if p.valid_from < start + _SLOT and p.valid_to > start]) for start in starts]


def latest_forecast(query: Query, airport: str, as_of: datetime | None) -> Forecast | None:
    """Its last stretch."""
    return next(iter(_stored(query, "latest", airport=airport, as_of=as_of)), None)


def _stored(query: Query, name: str, **parameters: object) -> list[Forecast]:
    rows = query(statement(f"plans/forecasts/{name}"), **parameters)
    instants = ("issued", "valid_from", "valid_to")
    return [Forecast(**row._asdict() | {name: getattr(row, name).astimezone(UTC) for name in instants}) for row in rows]


def _of_slot(periods: Sequence[Forecast]) -> Forecast | None:
    """They come with the latest forecast's first. Where that changes within the slot, the worse weather holds."""
    latest = [period for period in periods if (period.issued, period.place) == (periods[0].issued, periods[0].place)]
    if (weather := conditions.worst(period.weather for period in latest)) == UNKNOWN:
        return None
    return latest[0]._replace(weather=weather, worst_weather=conditions.worst(p.worst_weather for p in latest))
