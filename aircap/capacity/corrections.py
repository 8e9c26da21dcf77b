"""corrections.toml: an expert's changes to the capacity to quote. docs/corrections.md describes it."""

from collections import defaultdict
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, StringConstraints, model_validator

from aircap.capacity.curves.adjustments import capped, scaled
from aircap.capacity.curves.curve import CapacityCurve
from aircap.capacity.stated_curves import StatedCurve
from aircap.errors import AircapError, located
from aircap.home.paths import Home
from aircap.home.settings import Settings
from aircap.home.toml_tables import Count, TomlTable, read_toml
from aircap.names import conditions as spellings
from aircap.names.airports import find_airport
from aircap.names.groups import ALL, Conditions, Group

REPLACE, SCALE, CAP = "replace", "scale", "cap"

Said = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]


class Correction(TomlTable):
    airport: str
    configuration: Annotated[str, AfterValidator(spellings.configuration)] = ALL
    weather: Annotated[str, AfterValidator(spellings.weather)] = ALL
    window_minutes: Literal[15, 30, 45, 60] = 15
    author: Said
    reason: Said
    curve: StatedCurve | None = None
    scale: Annotated[float, Field(gt=0, le=3, strict=True)] | None = None
    max_arrivals: Count | None = None
    max_departures: Count | None = None
    max_total: Count | None = None

    @model_validator(mode="after")
    def _one_change(self) -> Self:
        caps = (self.max_arrivals, self.max_departures, self.max_total) != (None, None, None)
        if (self.curve is not None) + (self.scale is not None) + caps != 1:
            raise AircapError("give one change: curve, scale, or caps (max_arrivals, max_departures, max_total)")
        if "UNKNOWN" in (self.configuration, self.weather):
            raise AircapError("UNKNOWN has no curve; name a condition, or ALL")
        return self

    @property
    def action(self) -> str:
        return REPLACE if self.curve else SCALE if self.scale else CAP

    @property
    def conditions(self) -> Conditions:
        return self.configuration, self.weather

    def covers(self, group: Conditions) -> bool:
        return all(named in (ALL, its) for named, its in zip(self.conditions, group, strict=True))

    def applied_to(self, estimate: CapacityCurve | None) -> CapacityCurve | None:
        """Only a replacement can do without an estimate."""
        if self.curve or estimate is None:
            return self.curve
        if self.scale:
            return scaled(estimate, self.scale)
        return capped(estimate, self.max_arrivals, self.max_departures, self.max_total)

    def for_a_window(self, times_as_long: float) -> Self:
        """With the same rates."""
        caps = self.model_dump(include={"max_arrivals", "max_departures", "max_total"}, exclude_none=True)
        longer = {name: int(cap * times_as_long) for name, cap in caps.items()}
        return self.model_copy(update={**longer, "curve": self.curve and scaled(self.curve, times_as_long)})


class CorrectionFile(TomlTable):
    correction: tuple[Correction, ...] = ()


def load_corrections(home: Home, settings: Settings) -> dict[str, list[Correction]]:
    """By airport. A fault here stops the run: a plan must never quietly lose its correction."""
    by_airport = defaultdict[str, list[Correction]](list)
    with located(home.corrections.name):
        entries = CorrectionFile.of(read_toml(home.corrections) if home.corrections.exists() else {}).correction
        for number, entry in enumerate(entries, 1):
            with located(f"correction item {number}"):
                code = find_airport(entry.airport, settings.airports).code
                entry = entry.model_copy(update={"airport": code})
                if any(_clash(entry, earlier) for earlier in by_airport[code]):
                    group = Group(code, *entry.conditions)
                    raise AircapError(f"{group} is corrected twice at {entry.window_minutes} minutes; keep one")
                by_airport[code].append(entry)
    return dict(by_airport)


def _clash(one: Correction, other: Correction) -> bool:
    """Of two curves or scales for one group and window, the later may be meant to revise the other."""
    is_one_curve = (one.conditions, one.window_minutes) == (other.conditions, other.window_minutes)
    return is_one_curve and one.action == other.action != CAP
