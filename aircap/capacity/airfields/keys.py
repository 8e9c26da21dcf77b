"""The keys of an airfield file."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self, TypeAlias, TypeVar

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, StrictBool, Tag, model_validator

from aircap.capacity.airfields.standards import OWN, STANDARDS
from aircap.capacity.spacing.separation import Convention
from aircap.errors import AircapError, suggestion
from aircap.home.toml_tables import TomlTable
from aircap.names import conditions
from aircap.names.conditions import INSTRUMENT, VISUAL
from aircap.names.groups import ALL
from aircap.names.limits import SHARES_TOLERANCE

MOST_RUNWAYS = 8
MOST_CLASSES = 20


def _runway(value: Any) -> str:
    if not (isinstance(value, str | int) and (name := conditions.runway(str(value)))):
        raise AircapError(f'"{value}" is not a runway; expected a name such as "09L"')
    return name


def _standard(name: str) -> str:
    for known in STANDARDS:
        if known.lower() == name.strip().lower().replace(" ", "-"):
            return known
    raise AircapError(f'"{name}" is not a standard; {suggestion(name, STANDARDS)}')


def _approaches(value: Any) -> tuple[str, ...]:
    words = {str(word).strip().lower() for word in (value if isinstance(value, list | tuple) else [value])}
    if words == {"both"}:
        return INSTRUMENT, VISUAL
    if not words or not words <= {INSTRUMENT, VISUAL}:
        raise AircapError(f'expected "{INSTRUMENT}", "{VISUAL}", or both, as in ["{VISUAL}", "{INSTRUMENT}"]')
    return tuple(sorted(words))


def _two_distances(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise AircapError("expected two distances, one from each runway's threshold, as in [2000, 4500]")
    return value


def _adding_up(shares: Mapping[str, float]) -> dict[str, float]:
    total = sum(shares.values())
    if not any(abs(total / whole - 1) <= SHARES_TOLERANCE for whole in (1, 100)):
        raise AircapError(f"the shares add up to {total:g}; make them add up to 100, or to 1")
    return {name: share / total for name, share in shares.items()}


T = TypeVar("T")
OneOrByClass: TypeAlias = Annotated[
    Annotated[T, Tag("<one>")] | Annotated[dict[str, T], Tag("<table>")],
    Discriminator(lambda value: "<table>" if isinstance(value, dict) else "<one>"),
]
Runway = Annotated[str, BeforeValidator(_runway)]
Miles = Annotated[float, Field(ge=1, le=20, strict=True)]
Feet = Annotated[float, Field(ge=0, le=30_000, strict=True)]
Buffer = Annotated[float, Field(ge=0, le=300, strict=True)]
Seconds = Annotated[float, Field(ge=20, le=600, strict=True)]
Fleet = Annotated[
    dict[str, Annotated[float, Field(ge=0, strict=True)]], Field(max_length=MOST_CLASSES), AfterValidator(_adding_up)
]


class RunwayKeys(TomlTable):
    name: Runway
    role: Literal["arrivals", "departures", "mixed"]


class PairKeys(TomlTable):
    runways: tuple[Runway, Runway]
    layout: str | None = None
    centrelines_ft: Annotated[float, Field(gt=0, strict=True)] | None = None
    intersection_ft: Annotated[tuple[Feet, Feet], BeforeValidator(_two_distances)] | None = None

    @model_validator(mode="after")
    def _said_once(self) -> Self:
        if self.layout is None and self.centrelines_ft is None:
            raise AircapError("give either layout or centrelines_ft")
        return self


class RuleKeys(TomlTable):
    """What intervals are worked out from, where they are not measured."""

    approaches: Annotated[tuple[str, ...], BeforeValidator(_approaches)] = (INSTRUMENT,)
    order: Annotated[list[str], Field(min_length=1, max_length=1000)] | None = None
    speed_kt: OneOrByClass[Annotated[float, Field(ge=50, le=250, strict=True)]] | None = None
    occupancy_seconds: OneOrByClass[Annotated[float, Field(ge=0, le=300, strict=True)]] | None = None
    arrival_nm: dict[str, dict[str, Miles]] = Field(default_factory=dict)
    departure_seconds: dict[str, dict[str, Seconds]] = Field(default_factory=dict)
    least_arrival_nm: Miles = 3
    least_departure_seconds: Seconds = 60
    approach_nm: Annotated[float, Field(ge=0, le=30, strict=True)] = 6
    release_nm: Annotated[float, Field(ge=0.5, le=20, strict=True)] = 2
    convention: Convention = "leader joins"
    buffer_seconds: Buffer = 15
    gap_buffer_seconds: Buffer | None = None
    buffer: Literal["flat", "Harris"] = "flat"


class MeasuredKeys(TomlTable):
    """Which measured spacing to start from, and what of it changes."""

    configuration: Annotated[str, AfterValidator(conditions.configuration)] = ALL
    weather: Annotated[str, AfterValidator(conditions.weather)] = ALL
    closed: tuple[Runway, ...] = ()
    present_fleet: Fleet | None = None


class AirfieldKeys(RuleKeys, MeasuredKeys):
    airport: str | None = None
    compared_with: str | None = None
    measured: StrictBool = False
    standard: Annotated[str, AfterValidator(_standard)] = "ICAO"
    fleet: Fleet | None = None
    runways: Annotated[list[RunwayKeys], Field(max_length=MOST_RUNWAYS)] = Field(default_factory=list)
    pairs: Annotated[list[PairKeys], Field(max_length=MOST_RUNWAYS**2)] = Field(default_factory=list)

    @model_validator(mode="after")
    def _one_source_of_intervals(self) -> Self:
        """A key that would have no effect is refused, since its writer expects one."""
        if self.measured:
            if stray := sorted(self.model_fields_set & RuleKeys.model_fields.keys()):
                raise AircapError(f"{stray[0]} cannot change measured spacing; remove it, or remove measured = true")
            if self.airport is None:
                raise AircapError("measured = true needs the airport whose spacing was measured")
            if not self.fleet and (stray := sorted(self.model_fields_set & {"standard", "present_fleet"})):
                raise AircapError(
                    f"with measured = true, {stray[0]} matters only to a new fleet; give one, or remove it"
                )
        else:
            if stray := sorted(self.model_fields_set & MeasuredKeys.model_fields.keys()):
                raise AircapError(f"{stray[0]} needs measured = true, and an airport")
            if not self.runways:
                raise AircapError("there are no runways; add [[runways]] with a name and a role, or measured = true")
            if (self.fleet is None) == (self.order is None):
                raise AircapError("give the fleet once: as shares, such as fleet = { M = 85, H = 15 }, or as an order")
            if self.standard == OWN and VISUAL in self.approaches:
                raise AircapError(
                    "visual approaches are not modelled for your own standard, whose classes have no known weight; "
                    "remove approaches, and give the visual distances in arrival_nm"
                )
        return self
