"""The keys that extend a scenario. docs/extensions.md describes them."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, StrictBool, model_validator

from aircap.capacity.stated_curves import StatedCurve
from aircap.errors import AircapError
from aircap.home.toml_tables import Count, TomlTable
from aircap.plans.scenarios.keys import BySlot, Flights, Needs, OneOrBySlot, PlainDocument

MOST_PARTS = 30

Name = Annotated[str, Field(min_length=1)]
Side = Literal["arrival", "departure"]


class PartKeys(TomlTable):
    """Whatever is not given here is the scenario's own."""

    name: Name
    curve: StatedCurve | None = None
    curves: BySlot[StatedCurve] | None = None
    sustained_curves: dict[Literal["30", "45", "60"], StatedCurve] | None = None


class CandidateKeys(PartKeys):
    usable: OneOrBySlot[StrictBool] = True


class OutcomeKeys(PartKeys):
    probability: Annotated[float, Field(gt=0, le=1, strict=True)]
    weather: OneOrBySlot[str] | None = None
    configuration: OneOrBySlot[str] | None = None
    known_in_slot: Annotated[int, Field(ge=1, strict=True)] | None = None


class FixKeys(TomlTable):
    name: Name
    direction: Side
    demand: BySlot[Flights]
    limit: OneOrBySlot[Count] | None = None


class LinkKeys(TomlTable):
    origin: Name
    destination: Name
    flights: BySlot[Flights]
    flying_slots: Annotated[int, Field(ge=1, le=100, strict=True)]


class AirspaceKeys(TomlTable):
    airports: Annotated[list[Name], Field(min_length=1)]
    limit: OneOrBySlot[Count]
    direction: Side | None = None


KINDS = ("configurations", "outcomes", "airports", "fixes")


def _needs(kind: str) -> Needs:
    return Needs(f"at least one entry in {kind}", lambda keys: getattr(keys, kind))


_OF_CONFIGURATIONS, _OF_OUTCOMES, _OF_AIRPORTS, _OF_FIXES = map(_needs, KINDS)


class ExtensionKeys(PlainDocument):
    configurations: Annotated[list[CandidateKeys], Field(max_length=MOST_PARTS), _OF_CONFIGURATIONS] = Field(
        default_factory=list
    )
    change_loss: Annotated[float, Field(ge=0, le=1, strict=True), _OF_CONFIGURATIONS] = 1
    min_slots_between_changes: Annotated[int, Field(ge=1, strict=True), _OF_CONFIGURATIONS] = 4
    initial_configuration: Annotated[str | None, _OF_CONFIGURATIONS] = None

    outcomes: Annotated[list[OutcomeKeys], Field(max_length=MOST_PARTS), _OF_OUTCOMES] = Field(default_factory=list)
    air_cost: Annotated[float, Field(ge=1, le=1000, strict=True), _OF_OUTCOMES] = 2
    lead_slots: Annotated[int, Field(ge=0, strict=True), _OF_OUTCOMES] = 2

    airports: Annotated[list[dict[str, Any]], Field(max_length=MOST_PARTS), _OF_AIRPORTS] = Field(default_factory=list)
    links: Annotated[list[LinkKeys], Field(max_length=MOST_PARTS**2), _OF_AIRPORTS] = Field(default_factory=list)
    airspaces: Annotated[list[AirspaceKeys], Field(max_length=MOST_PARTS), _OF_AIRPORTS] = Field(default_factory=list)

    fixes: Annotated[list[FixKeys], Field(max_length=MOST_PARTS), _OF_FIXES] = Field(default_factory=list)

    @property
    def kind(self) -> str:
        return next(kind for kind in KINDS if getattr(self, kind))

    @model_validator(mode="after")
    def _one_extension(self) -> Self:
        kinds = [kind for kind in KINDS if getattr(self, kind)]
        if len(kinds) > 1:
            raise AircapError(f"{kinds[0]} and {kinds[1]} do not combine; give each a scenario of its own")
        return self
