"""aircap.toml. Every key is optional; docs/settings.md describes them."""

import codecs
import re
from collections.abc import Iterable
from datetime import date, timedelta
from fnmatch import fnmatch
from operator import attrgetter
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, StrictBool, model_validator

from aircap.errors import AircapError, located, suggestion
from aircap.home.paths import Home
from aircap.home.toml_tables import TomlTable, read_toml
from aircap.names.limits import DEFAULT_LIMIT_MINUTES, MOST_LIMIT_MINUTES
from aircap.names.methods import METHODS
from aircap.names.timezones import zone_names


def _timezone(name: str) -> str:
    if name not in zone_names():
        nearest = suggestion(name, zone_names(), otherwise='expected a name such as "Europe/Paris"')
        raise AircapError(f'"{name}" is not a time zone; {nearest}')
    return name


def _method(name: str) -> str:
    if name not in METHODS:
        raise AircapError(f'"{name}" is not a method; {suggestion(name, METHODS)}')
    return name


def _encoding(name: str) -> str:
    try:
        b"a".decode(name, errors="replace")
    except LookupError:
        raise AircapError(f'"{name}" is not an encoding; expected one such as "cp1252" or "gbk"') from None
    return codecs.lookup(name).name


def _cron(text: str) -> str:
    from croniter import croniter  # few homes set a schedule, so the rest are spared its import

    has_five_fields = re.fullmatch(r"([\d*,/-]+ +){3}[\w*,/-]+ +[\w*,/-]+|@(hourly|daily|weekly|monthly)", text)
    if not (has_five_fields and croniter.is_valid(text, strict=True)):
        raise AircapError(
            f'"{text}" names no time; expected five cron fields (minute 0-59, hour 0-23, day, month and weekday), '
            'such as "0 2 * * *"'
        )
    return text


def _month(text: str) -> str:
    if not re.fullmatch(r"(19|2[0-9])[0-9]{2}-(0[1-9]|1[0-2])", text):
        raise AircapError('expected a month such as "2021-01"')
    return text


def _address(text: str) -> str:
    if not re.fullmatch(r"https?://[^\s/]+\S*", text):
        raise AircapError("expected an address that starts with https:// or http://")
    return text


Address = Annotated[str, AfterValidator(_address)]
TimeZone = Annotated[str, AfterValidator(_timezone)]
Method = Annotated[str, AfterValidator(_method)]
Percentile = Annotated[float, Field(gt=0, le=100, strict=True)]
Hour = Annotated[int, Field(ge=0, le=24, strict=True)]
Positive = Annotated[int, Field(ge=1, le=10**9, strict=True)]
Amount = Annotated[float, Field(ge=0, le=10**6, strict=True)]


# Keys that steps use together.
PLANNING_KEYS = ("curves.planning_method", "curves.planning_percentile")
REFERENCE_KEY = "delay.reference_percentile"
DAY_FILTERS = ("filters.first_day", "filters.last_day")
FILTERS = (*DAY_FILTERS, "filters.local_hours", "filters.saturated_only")


class CurveSettings(TomlTable):
    methods: tuple[Method, ...] = ("frequency", "rank")
    percentiles: tuple[Percentile, ...] = (100, 99.5, 95, 90)
    thresholds: tuple[Positive, ...] = (2, 3)
    windows_minutes: Annotated[tuple[Literal[15, 30, 45, 60], ...], Field(min_length=1)] = (15, 30, 45, 60)
    min_observations: Positive = 100
    planning_method: Method = "rank"
    planning_percentile: Percentile = 95

    @property
    def planning(self) -> tuple[str, float]:
        return self.planning_method, float(self.planning_percentile)

    @property
    def levels(self) -> dict[str, list[float]]:
        """Each method's rising percentiles, with the planning curve whether or not it was asked for."""
        asked = {(method, float(p)) for method in self.methods for p in self.percentiles} | {self.planning}
        return {method: sorted(p for m, p in asked if m == method) for method, _ in sorted(asked)}


class Filters(TomlTable):
    first_day: date | None = None
    last_day: date | None = None
    local_hours: tuple[Hour, Hour] | None = None
    saturated_only: StrictBool = False

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.first_day and self.last_day and self.first_day > self.last_day:
            raise AircapError("first_day is after last_day")
        return self


class Inputs(TomlTable):
    max_bad_percent: Annotated[float, Field(ge=0, le=100, strict=True)] = 5
    settle_seconds: Annotated[float, Field(ge=0, le=3600, strict=True)] = 1
    overdue_days: Annotated[int, Field(ge=0, le=10_000, strict=True)] = 45
    outage_hours: Annotated[float, Field(ge=1, le=168, strict=True)] = 12

    @property
    def outage(self) -> timedelta:
        return timedelta(hours=self.outage_hours)


class AirportSettings(TomlTable):
    name: str | None = None
    timezone: TimeZone | None = None
    other_codes: tuple[Annotated[str, AfterValidator(str.upper)], ...] = ()
    busy_at_night: StrictBool = False


class FileOptions(TomlTable):
    """How to read the files whose path or name matches `pattern`."""

    pattern: str
    columns: dict[str, str] = Field(default_factory=dict)
    values: dict[str, dict[str, str]] = Field(default_factory=dict)
    ignore: tuple[str, ...] = ()
    airport: str | None = None
    airports: tuple[str, ...] | None = None
    direction: Literal["arrival", "departure"] | None = None
    timezone: TimeZone | None = None
    ignore_offsets: StrictBool = False
    runway_times: StrictBool = False
    adds_up: StrictBool = False
    date_format: str | None = None
    encoding: Annotated[str, AfterValidator(_encoding)] | None = None
    slot_minutes: Literal[15, 60] | None = None
    month: Annotated[str, AfterValidator(_month)] | None = None

    def matches(self, path: str) -> bool:
        """Whether the pattern matches the path, or any tail of it."""
        parts = path.lower().split("/")
        return any(fnmatch("/".join(parts[start:]), self.pattern.lower()) for start in range(len(parts)))


class Fetch(TomlTable):
    bts_url: Address = "https://transtats.bts.gov/PREZIP"
    mesonet_url: Address = "https://mesonet.agron.iastate.edu/cgi-bin/request/asos.py"
    taf_url: Address = "https://aviationweather.gov/api/data/taf"


class Resources(TomlTable):
    memory_gb: Annotated[float, Field(ge=1, le=10**6, strict=True)] = 4
    threads: Annotated[int, Field(ge=1, le=1024, strict=True)] | None = None


class DelaySettings(TomlTable):
    limit_minutes: Annotated[float, Field(gt=0, le=MOST_LIMIT_MINUTES, strict=True)] = DEFAULT_LIMIT_MINUTES
    reference_percentile: Annotated[float, Field(ge=0, le=50, strict=True)] = 10


class CostSettings(TomlTable):
    """Of a minute's delay. The defaults are EUROCONTROL's Standard Inputs (edition 10), for scheduled flights."""

    taxi_eur: Amount = 62
    terminal_eur: Amount = 84
    price_year: Annotated[int, Field(ge=1950, le=2200, strict=True)] | None = None  # of those, if they are stated
    taxi_fuel_kg: Amount = 12.7
    terminal_fuel_kg: Amount = 38.6
    co2_per_fuel: Amount = 3.15


class Replay(TomlTable):
    dask_scheduler: Annotated[str, Field(pattern=r"^(tcp|tls)://.+:\d+$")] | None = None


class NightlyRun(TomlTable):
    cron: Annotated[str, AfterValidator(_cron)] = "0 2 * * *"
    timezone: TimeZone = "UTC"
    fetch_forecasts: StrictBool = False


class Settings(TomlTable):
    curves: CurveSettings = Field(default_factory=CurveSettings)
    filters: Filters = Field(default_factory=Filters)
    inputs: Inputs = Field(default_factory=Inputs)
    airports: dict[str, AirportSettings] = Field(default_factory=dict)
    files: tuple[FileOptions, ...] = ()
    fetch: Fetch = Field(default_factory=Fetch)
    resources: Resources = Field(default_factory=Resources)
    delay: DelaySettings = Field(default_factory=DelaySettings)
    costs: CostSettings = Field(default_factory=CostSettings)
    replay: Replay = Field(default_factory=Replay)
    schedule: NightlyRun = Field(default_factory=NightlyRun)

    @classmethod
    def load(cls, home: Home) -> Self:
        with located("aircap.toml"):
            return cls.of(read_toml(home.settings) if home.settings.exists() else {})

    @model_validator(mode="after")
    def _upper_case_codes(self) -> Self:
        for code in list(self.airports):
            self.airports[code.strip().upper()] = self.airports.pop(code)
        return self

    def value_of(self, key: str) -> object:
        """Of a key such as `airports` or `curves.percentiles`."""
        return attrgetter(key)(self)

    def only(self, keys: Iterable[str]) -> "Settings":
        """With any other key at its default.

        >>> settings = Settings.of({"curves": {"min_observations": 5, "planning_percentile": 90}})
        >>> curves = settings.only(["curves.min_observations"]).curves
        >>> curves.min_observations, curves.planning_percentile
        (5, 95)
        """
        kept = Settings()
        for key in keys:
            section, _, name = key.partition(".")
            value = self.value_of(key)
            kept = kept.model_copy(
                update={section: getattr(kept, section).model_copy(update={name: value}) if name else value}
            )
        return kept

    def entries_for(self, *names: str) -> list[FileOptions]:
        """Those that match one of a file's paths."""
        return [entry for entry in self.files if any(map(entry.matches, names))]

    def options_for(self, *names: str) -> FileOptions:
        """All its entries in one, later ones winning key by key."""
        merged: dict[str, object] = {}
        columns: dict[str, str] = {}
        values: dict[str, dict[str, str]] = {}
        for entry in self.entries_for(*names):
            merged |= entry.model_dump(exclude_unset=True)
            columns |= entry.columns
            values |= entry.values
        return FileOptions.of(merged | {"pattern": "*", "columns": columns, "values": values})

    def for_reading(self, file: str) -> "Settings":
        """Only the settings that an input file is read with. It is read again when these change.

        An entry may match a sheet or an archive's member, and those are not known until the file is opened.
        """
        is_one_table = re.search(r"(?i)\.(csv|tsv|txt|psv|parquet)(\.(gz|bz2|xz))?$", file)
        return Settings(
            files=tuple(entry for entry in self.files if entry.matches(file) or not is_one_table),
            airports=self.airports,
            inputs=Inputs(max_bad_percent=self.inputs.max_bad_percent),
        )
