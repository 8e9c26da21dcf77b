"""An airport's or an airfield's published capacities, as a scenario asks for them and is told of them."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property

from aircap.capacity.diagnostics import DOUBTFUL, LIMITED
from aircap.capacity.quoting.bases import AT_LEAST, IN_WORDS
from aircap.capacity.quoting.capacity import AirportCapacities, Capacity
from aircap.capacity.stored_capacities import (
    CurveChoice,
    airfield_capacities,
    chosen_capacities,
    quoted_capacities,
    verdicts_of,
)
from aircap.capacity.stored_curves import airfield_id_of
from aircap.delay.queues.service import NOT_FITTED, FitsByDirection, Service
from aircap.delay.stored_fits import DelayFits, measurement_caveats
from aircap.errors import AircapError, suggestion
from aircap.names.caveats import ADJUSTMENTS, CaveatKind, caveats_to_text
from aircap.names.groups import ALL, Conditions, Group, conditions_in_words
from aircap.names.methods import AIRFIELD, CORRECTED, SPACING
from aircap.names.plurals import listed
from aircap.names.slots import SLOT_MINUTES, WINDOWS_MINUTES
from aircap.plans.allocation.problem import Condition
from aircap.sql import Query, statement

_NOTED = (CaveatKind.RUNWAYS_ONLY, CaveatKind.SHARED_CURVE, CaveatKind.NO_HOURLY_CURVE)  # the profile has the rest


@dataclass(frozen=True)
class AirportCurves:
    query: Query
    airport: str
    choice: CurveChoice | None  # in place of the capacity to quote
    corrected: bool
    sustained: bool

    @cached_property
    def capacities(self) -> AirportCapacities:
        """Those that can be planned on. A correction of planning curves goes with them, if they are the choice."""
        by_group = dict(self._quoted.by_group) if self.corrected else {}
        if self.choice:
            of_counts = {group: each for group, each in by_group.items() if _is_corrected_from_counts(each)}
            by_group = {**chosen_capacities(self.query, self.airport, self.choice).by_group, **of_counts}
        elif not self.corrected:
            by_group = dict(quoted_capacities(self.query, self.airport, corrected=False).by_group)
        return AirportCapacities(by_group).only(lambda capacity: SLOT_MINUTES in capacity.curves)

    @property
    def arrival_share(self) -> float | None:
        """Of all that the airport has flown."""
        [row] = self.query(statement("plans/allocations/arrival_share"), airport=self.airport)
        return row.share  # type: ignore[no-any-return]

    def condition(self, group: Conditions) -> Condition:
        """On the group's own curves."""
        if (capacity := self.capacities.by_group.get(group)) is None:
            raise AircapError(self._no_curve(group))
        basis = None if self.choice else capacity.basis
        return Condition.on(capacity, self._fits.service(capacity), basis=basis, sustained=self.sustained)

    def notes(self, groups: Collection[Conditions]) -> Iterator[str]:
        used = [self.capacities.by_group[group] for group in groups]
        if used and not self.choice:
            bases = dict.fromkeys(IN_WORDS[capacity.basis] for capacity in used if capacity.basis != AT_LEAST)
            yield ", ".join(filter(None, [f"the capacity is the one to quote for {self.airport}", listed(list(bases))]))
            caveats = dict.fromkeys(caveat for capacity in used for caveat in capacity.caveats)
            yield from (str(caveat) for caveat in caveats if caveat.kind in _NOTED)

    def warnings(self, groups: Collection[Conditions]) -> Iterator[str]:
        used = [self.capacities.by_group[group] for group in groups]
        caveats = dict.fromkeys(caveat for capacity in used for caveat in capacity.caveats)
        if self.choice and self.choice.method == SPACING:
            yield f"{self.airport} is planned on spacing curves: {caveats_to_text(caveats)}"
        else:
            yield from (f"{self.airport}: {caveat}" for caveat in caveats if caveat.kind not in (*_NOTED, *ADJUSTMENTS))
        for capacity in used:
            yield from self._warnings_on(capacity)
        if self._fits.by_curve:
            yield from (f"{self.airport}: {caveat}" for caveat in measurement_caveats(self.query, self.airport))
        if any(capacity.basis == AT_LEAST for capacity in used):
            no_rates = "" if self.choice else ", and those hours have no rates to set"
            on_a_bound = f"{self.airport} is planned on what it has flown, a lower bound"
            yield f"{on_a_bound}, so the waits may be too long{no_rates}"

    @cached_property
    def _quoted(self) -> AirportCapacities:
        return quoted_capacities(self.query, self.airport)

    @cached_property
    def _fits(self) -> DelayFits:
        return DelayFits.of(self.query, self.airport)

    @cached_property
    def _verdicts(self) -> dict[Conditions, str | None]:
        return verdicts_of(self.query, self.airport)

    def _warnings_on(self, capacity: Capacity) -> Iterator[str]:
        group, quoted = Group(self.airport, *capacity.conditions), self._quoted.by_group.get(capacity.conditions)
        if capacity.basis == AT_LEAST and (verdict := self._verdicts.get(group.conditions)) in DOUBTFUL:
            yield f"the estimate for {group} is doubtful ({verdict})"
            if verdict == LIMITED and quoted and quoted.basis == SPACING:
                yield f"to plan {self.airport} on what its runways can do, remove method and percentile"
        if self.sustained and (lacking := [str(each) for each in WINDOWS_MINUTES if each not in capacity.curves]):
            yield f"{group} has no {', '.join(lacking)}-minute curve, so the plan is not held to one"
        if _is_corrected(capacity):
            for row in self.query(statement("plans/allocations/corrections"), group_id=group.id):
                yield f"the capacity of {self.airport} was corrected by {row.author}: {row.reason}"
        elif quoted and _is_corrected(quoted):
            yield f"{group} has an expert's correction, which this plan does not use"

    def _no_curve(self, wanted: Conditions) -> str:
        method = self.choice.method if self.choice else None
        rows = self.query(statement("plans/allocations/levels"), airport=self.airport)
        levels = [
            str(CurveChoice(row.method, row.percentile)) for row in rows if (row.configuration, row.weather) == wanted
        ]
        others = [conditions_in_words(*group) for group in self.capacities.by_group]
        if levels and method != SPACING:
            remedy = f"it has {', '.join(levels)}; choose one, or add it under [curves] in aircap.toml"
        elif others:
            remedy = f"{self.airport} has {'spacing ' * (method == SPACING)}curves for: {'; '.join(others)}"
        elif method == SPACING:
            remedy = (
                "it needs a flight list with runways and enough pairs (see spacing_curves), or else an airfield file"
            )
        else:
            airports = ", ".join(row.airport for row in self.query(statement("plans/allocations/airports"))) or "none"
            remedy = f"the airports with 15-minute curves are: {airports}"
        kind = f"{self.choice} curve" if self.choice else "curve"
        return f"there is no 15-minute {kind} for {Group(self.airport, *wanted)}; {remedy}"


def _is_corrected(capacity: Capacity) -> bool:
    return capacity.basis == CORRECTED or capacity.uncorrected is not None


def _is_corrected_from_counts(capacity: Capacity) -> bool:
    return _is_corrected(capacity) and (capacity.uncorrected or capacity).basis != SPACING


@dataclass(frozen=True)
class AirfieldCurves:
    query: Query
    name: str
    sustained: bool

    @cached_property
    def capacities(self) -> AirportCapacities:
        return airfield_capacities(self.query, self._id)

    @property
    def has_one_curve(self) -> bool:
        return len({capacity.curve_ids[SLOT_MINUTES] for capacity in self.capacities.by_group.values()}) == 1

    @property
    def warning(self) -> str:
        return f"the airfield {self.name} is a what-if: {caveats_to_text(self.capacities.by_group[ALL, ALL].caveats)}"

    def condition(self, group: Conditions) -> Condition:
        capacity = self.capacities.by_group[group]
        service = Service.on(capacity.hourly, 60, self._fits, is_mean=True)
        return Condition.on(capacity, service, basis=None, sustained=self.sustained)

    @cached_property
    def _id(self) -> str:
        if (airfield_id := airfield_id_of(self.query, self.name)) is None:
            rows = self.query("SELECT DISTINCT airport FROM curves WHERE method = $method", method=AIRFIELD)
            otherwise = f"add or mend airfields/{self.name}.toml, and run `aircap run`"
            remedy = suggestion(self.name, [row.airport for row in rows], otherwise=otherwise)
            raise AircapError(f'there is no curve for the airfield "{self.name}"; {remedy}')
        return airfield_id

    @cached_property
    def _fits(self) -> FitsByDirection:
        """An airfield that starts from measured spacing serves the same share of its curve as the real one does."""
        for row in self.query(statement("delay/practical_capacities/airfields")):
            if row.measured and row.airfield_id == self._id:
                return DelayFits.of(self.query, row.airport).for_group(SPACING, row.configuration, row.weather)
        return NOT_FITTED
