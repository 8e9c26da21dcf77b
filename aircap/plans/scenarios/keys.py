"""The keys of a scenario. docs/scenarios.md describes them."""

import re
from collections.abc import Callable
from datetime import date, datetime, time
from enum import Enum, auto
from typing import Annotated, Any, Literal, NamedTuple, Self, TypeAlias, TypeVar

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Discriminator,
    Field,
    PlainValidator,
    StrictBool,
    Tag,
    model_validator,
)

from aircap.capacity.stated_curves import StatedCurve
from aircap.errors import AircapError, suggestion
from aircap.home.settings import Percentile
from aircap.home.toml_tables import Count, TomlTable
from aircap.names import conditions
from aircap.names.limits import SEASON_WEEKS
from aircap.names.methods import AIRFIELD, METHODS, SPACING
from aircap.names.slots import SLOT_MINUTES, STEP_MINUTES

MAX_SLOTS = 14 * 96  # of a plan
MAX_SEASON_SLOTS = SEASON_WEEKS * 7 * 96  # of a coordination
MAX_FLIGHTS_A_SLOT = 500
MAX_QUEUE = 10_000
MAX_POWER = 20
MAX_LIMITS = 500
DAY_MINUTES = 24 * 60
YEARS = range(1900, 3000)

USUAL, FORECAST, WORST_FORECAST, DECLARED = "usual", "forecast", "worst forecast", "declared"
DAYS_AHEAD = {"today": 0, "tomorrow": 1}


class RelativeStart(NamedTuple):
    days_ahead: int
    time: time


def _builtin(value: Any) -> Any:
    """NumPy, pandas and polars values as Python's own, and 12.0 as 12."""
    for method in ("tolist", "to_list"):
        if hasattr(value, method):
            return _builtin(getattr(value, method)())
    if isinstance(value, list | tuple | range):
        return [_builtin(item) for item in value]
    if isinstance(value, dict):
        return {str(key): _builtin(item) for key, item in value.items()}
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _moment(value: Any) -> datetime | time:
    if isinstance(value, str):
        text = value.strip()
        try:
            value = time.fromisoformat(text.zfill(5)) if ":" in text[:3] else datetime.fromisoformat(text)
        except ValueError:
            value = None
    if isinstance(value, date) and value.year not in YEARS:
        raise AircapError(f"the year is {value.year}; expected one from {YEARS[0]} to {YEARS[-1]}")
    if isinstance(value, datetime | time):
        return value
    if isinstance(value, date):
        return datetime.combine(value, time())
    raise AircapError('expected a time such as "12:00", "2024-01-31 12:00" or "2024-01-31T12:00Z"')


def _start(value: Any) -> datetime | time | RelativeStart:
    words = (
        re.fullmatch(r"(today|tomorrow)(?: +(?:at )?(.+))?", value.strip().lower()) if isinstance(value, str) else None
    )
    if not words:
        if isinstance(value, str) and value.strip()[:1].isalpha():
            raise AircapError('expected a time such as "12:00" or "2024-01-31 12:00", or "today" or "tomorrow 05:00"')
        return _moment(value)
    if not isinstance(time_of_day := _moment(words[2] or "00:00"), time) or time_of_day.tzinfo:
        raise AircapError(f'expected a time on the airport\'s clock, as in "{words[1]} 05:00"')
    return RelativeStart(DAYS_AHEAD[words[1]], time_of_day)


def _as_of(value: Any) -> datetime:
    if not isinstance(moment := _moment(value), datetime):
        raise AircapError('expected a date and a time, such as "2024-01-31 18:00"')
    return moment


def _weather(text: str) -> str:
    words = " ".join(text.lower().split())
    try:
        return words if words in (FORECAST, WORST_FORECAST) else conditions.weather(text)
    except AircapError as error:
        raise AircapError(f'{error}, "{FORECAST}" or "{WORST_FORECAST}"') from None


def _configuration(text: str) -> str:
    return FORECAST if text.strip().lower() == FORECAST else conditions.configuration(text)


def _method(name: str) -> str:
    if name == AIRFIELD:
        raise AircapError('an airfield is chosen by its name, as in airfield = "NAME"')
    if name not in (*METHODS, SPACING):
        raise AircapError(f'"{name}" is not a method; {suggestion(name, (*METHODS, SPACING))}')
    return name


def _not_too_long(value: Any) -> Any:
    if isinstance(value, list) and not 1 <= len(value) <= MAX_SLOTS:
        raise AircapError(f"has {len(value):,} slots; a scenario may have 1 to {MAX_SLOTS:,} (14 days)")
    return value


T = TypeVar("T")
BySlot: TypeAlias = Annotated[list[T], BeforeValidator(_not_too_long)]
OneOrBySlot: TypeAlias = Annotated[
    Annotated[T, Tag("<one>")] | Annotated[BySlot[T], Tag("<list>")],
    Discriminator(lambda value: "<list>" if isinstance(value, list) else "<one>"),
]
Flights = Annotated[int, Field(ge=0, le=MAX_FLIGHTS_A_SLOT, strict=True)]
Queue = Annotated[int, Field(ge=0, le=MAX_QUEUE, strict=True)]
Moment = Annotated[datetime | time, PlainValidator(_moment)]


class FlightKeys(TomlTable):
    flight: str
    direction: Literal["arrival", "departure"]
    time: Moment
    exempt: StrictBool = False
    registration: Annotated[str, AfterValidator(lambda text: re.sub(r"[\W_]", "", text).upper())] | None = None
    priority: Annotated[int, Field(ge=1, strict=True)] | None = None


def _time_of_day(value: Any) -> str:
    """
    >>> _time_of_day("7:05"), _time_of_day(time(7, 5)), _time_of_day("24:00")
    ('07:05', '07:05', '24:00')
    """
    figures = re.fullmatch(r"(\d?\d):([0-5]\d)(?::00)?", str(value).strip())
    if not figures or (text := f"{figures[1]:0>2}:{figures[2]}") > "24:00":
        raise AircapError('expected a time of day from "00:00" to "24:00", on the airport\'s clock')
    if int(figures[2]) % STEP_MINUTES:
        raise AircapError(f"windows start every {STEP_MINUTES} minutes; give such a time")
    return text


TimeOfDay = Annotated[str, PlainValidator(_time_of_day)]


class LimitKeys(TomlTable):
    minutes: Annotated[int, Field(ge=STEP_MINUTES, le=DAY_MINUTES, multiple_of=STEP_MINUTES, strict=True)]
    arrivals: Count | None = None
    departures: Count | None = None
    total: Count | None = None
    from_time: Annotated[TimeOfDay | None, Field(alias="from")] = None
    until_time: Annotated[TimeOfDay | None, Field(alias="until")] = None

    @model_validator(mode="after")
    def _limits_something(self) -> Self:
        if self.arrivals is None and self.departures is None and self.total is None:
            raise AircapError("it limits nothing; give arrivals, departures or total")
        if (self.from_time is None) != (self.until_time is None):
            raise AircapError('give both from and until, as in from = "07:00", until = "24:00"; or neither')
        if self.from_time and self.until_time and self.from_time >= self.until_time:
            raise AircapError(
                f'from is "{self.from_time}", which is not before until, "{self.until_time}"; for hours that run past '
                'midnight, give one limit until "24:00" and another from "00:00"'
            )
        return self


def _list_or_declared(value: Any) -> Any:
    if isinstance(value, str) and value.strip().lower() == DECLARED:
        return DECLARED
    if not (isinstance(value, list) and 1 <= len(value) <= MAX_LIMITS):
        raise AircapError(
            f'expected "{DECLARED}", or a list of 1 to {MAX_LIMITS} limits, such as [{{ minutes = 60, total = 56 }}]'
        )
    return value


Limits: TypeAlias = Annotated[
    Annotated[str, Tag("<one>")] | Annotated[list[LimitKeys], Tag("<list>")],
    Discriminator(lambda value: "<list>" if isinstance(value, list) else "<one>"),
    BeforeValidator(_list_or_declared),
]


class Role(Enum):
    """What the rest of aircap must know of a key. It stands in the key's `Annotated` type."""

    WHOLE_SCENARIO = auto()  # one airport of a network cannot have its own
    CHOOSES_CURVE = auto()  # it gives way to the inline curve of a configuration or an outcome
    PLANS_ONLY = auto()  # a coordination has no use for it


class Needs(NamedTuple):
    """What a key has no effect without. It stands in the key's `Annotated` type too."""

    what: str
    is_given: Callable[[Any], object]  # asked of all the keys


class PlainDocument(TomlTable):
    @classmethod
    def keys_that(cls, role: Role) -> list[str]:
        return [name for name, key in cls.model_fields.items() if role in key.metadata]

    @model_validator(mode="before")
    @classmethod
    def _builtin_values(cls, keys: Any) -> Any:
        return _builtin(keys)

    @model_validator(mode="after")
    def _each_has_an_effect(self) -> Self:
        for name in sorted(self.model_fields_set):
            for mark in type(self).model_fields[name].metadata:
                if isinstance(mark, Needs) and getattr(self, name) is not None and not mark.is_given(self):
                    raise AircapError(f"{name} needs {mark.what}; add that, or remove {name}")
        return self


def the_longest_span(*, is_season: bool) -> str:
    return (
        f"the limit of {MAX_SEASON_SLOTS:,} ({SEASON_WEEKS} weeks)"
        if is_season
        else f"the limit of {MAX_SLOTS:,} (14 days)"
    )


def by_slot(name: str, stated: Any, count: int) -> list[Any]:
    if isinstance(stated, list) and len(stated) != count:
        raise AircapError(f"{name} has {len(stated)} values for {count} slots; give one for each slot")
    return stated if isinstance(stated, list) else [stated] * count


_WHOLE, _CURVE, _PLANS = Role.WHOLE_SCENARIO, Role.CHOOSES_CURVE, Role.PLANS_ONLY
_NEEDS_LIMITS = Needs("limits", lambda keys: keys.limits)
_NEEDS_ESTIMATES = Needs(
    "an airport's own curves, and no inline curve or airfield",
    lambda keys: not (keys.curve or keys.curves or keys.airfield),
)
_NEEDS_SUSTAINED = Needs("sustained = true", lambda keys: keys.sustained is not False)
_NEEDS_TOTAL = Needs('objective = "total"', lambda keys: keys.objective == "total")


class ScenarioKeys(PlainDocument):
    # Demand
    arrivals: BySlot[Flights] | None = None
    departures: BySlot[Flights] | None = None
    demand: str | None = None
    flights: Annotated[list[FlightKeys], Field(min_length=1)] | None = None
    start: Annotated[Annotated[datetime | time | RelativeStart, PlainValidator(_start)] | None, _WHOLE] = None
    as_of: Annotated[Annotated[datetime, PlainValidator(_as_of)] | None, _WHOLE] = None
    slots: Annotated[int, Field(ge=1, strict=True)] | None = None
    growth: Annotated[float, Field(ge=0, le=100, strict=True), _WHOLE] = 1
    initial_arrival_queue: Queue = 0
    initial_departure_queue: Queue = 0

    # Capacity
    curve: Annotated[StatedCurve | None, _CURVE] = None
    curves: Annotated[BySlot[StatedCurve] | None, _CURVE] = None
    airport: str | None = None
    configuration: Annotated[OneOrBySlot[Annotated[str, AfterValidator(_configuration)]] | None, _CURVE] = None
    weather: Annotated[OneOrBySlot[Annotated[str, AfterValidator(_weather)]] | None, _CURVE] = None
    airfield: Annotated[str | None, _CURVE] = None
    method: Annotated[Annotated[str, AfterValidator(_method)] | None, _CURVE] = None
    percentile: Annotated[Percentile | None, _CURVE] = None
    corrected: Annotated[StrictBool, _CURVE, _NEEDS_ESTIMATES] = True
    max_arrivals: OneOrBySlot[Count] | None = None
    max_departures: OneOrBySlot[Count] | None = None
    sustained: StrictBool | None = None
    sustained_curves: Annotated[dict[Literal["30", "45", "60"], StatedCurve], _NEEDS_SUSTAINED] = Field(
        default_factory=dict
    )

    # Cost
    alpha: Annotated[OneOrBySlot[Annotated[float, Field(ge=0, le=1, strict=True)]], _PLANS] = 0.5
    gamma: Annotated[OneOrBySlot[Annotated[float, Field(ge=0, le=1e9, strict=True)]], _PLANS, _NEEDS_TOTAL] = 1
    power: Annotated[float, Field(gt=0, le=MAX_POWER, strict=True), _PLANS, _WHOLE] = 1
    objective: Annotated[Literal["total", "terminal"], _PLANS] = "total"

    # Expected delay
    is_schedule: StrictBool | None = None
    kept_share: Annotated[float, Field(ge=0.1, le=2, strict=True)] | None = None
    erlang_k: Annotated[float, Field(ge=1, le=1000, strict=True)] | None = None

    # Coordination
    limits: Limits | None = None
    max_shift_minutes: Annotated[int, Field(ge=0, le=MAX_SLOTS * SLOT_MINUTES, strict=True), _NEEDS_LIMITS] = 30
    turnaround_minutes: Annotated[int, Field(ge=0, le=DAY_MINUTES, strict=True), _NEEDS_LIMITS] = 45

    # Solving
    engine: Annotated[Literal["auto", "dynamic", "highs"], _PLANS, _WHOLE] = "auto"
    time_limit_seconds: Annotated[float, Field(gt=0, strict=True), _WHOLE] = 60
    alternatives: Annotated[StrictBool, _PLANS, _WHOLE] = False

    @model_validator(mode="after")
    def _one_source_each(self) -> Self:
        if (self.arrivals is None) != (self.departures is None):
            raise AircapError("give both arrivals and departures; use zeros for a direction with no demand")
        if len(self._given("arrivals", "demand", "flights")) != 1:
            raise AircapError(
                'give the demand once: as arrivals and departures, demand = "file.csv" or "usual", or flights'
            )
        inline = self._given("curve", "curves")
        estimated = self._given("airport", "configuration", "weather", "method", "percentile")
        if inline and self.demand is not None and self.airport is not None:  # it chooses the flights and the clock
            estimated.remove("airport")
        if len(inline) > 1 or (inline and estimated):
            first, second = (inline + estimated)[:2]
            raise AircapError(f"{first} and {second} both choose the capacity; keep one")
        if self.airfield is not None and (other := [n for n in inline + estimated if n not in ("airport", "weather")]):
            raise AircapError(f"airfield and {other[0]} both choose the capacity; keep one")
        if self.method == SPACING and self.percentile:
            raise AircapError("a spacing curve has no percentile; remove one of the two keys")
        if self.sustained and inline and not self.sustained_curves:
            raise AircapError("sustained = true needs sustained_curves beside an inline curve")
        return self

    @model_validator(mode="after")
    def _fits_its_kind(self) -> Self:
        if self.slots and self.slots > (MAX_SEASON_SLOTS if self.limits else MAX_SLOTS):
            raise AircapError(
                f"slots is {self.slots:,}, over {the_longest_span(is_season=bool(self.limits))}; lower it"
            )
        if not self.limits and any(flight.priority for flight in self.flights or ()):
            raise AircapError("a flight's priority needs limits; add those, or remove priority")
        return self

    def _given(self, *names: str) -> list[str]:
        return [name for name in names if getattr(self, name) is not None]
