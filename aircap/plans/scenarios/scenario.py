"""A scenario, resolved: its keys, files and estimated curves turned into one problem."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

from aircap.names.groups import Conditions
from aircap.plans.allocation.deadlines import Deadline
from aircap.plans.allocation.flights import Flight
from aircap.plans.allocation.problem import Problem
from aircap.plans.extensions.parts import Extended
from aircap.plans.scenarios.clock import Clock
from aircap.plans.scenarios.forecast_conditions import SlotForecast, WorstCase
from aircap.plans.scenarios.keys import ScenarioKeys
from aircap.plans.scenarios.timing import Freshness


class Extension(Protocol):
    def solve(self, deadline: Deadline) -> Extended: ...


@dataclass(frozen=True)
class Scenario:
    name: str
    keys: ScenarioKeys
    airport: str | None
    problem: Problem
    clock: Clock | None
    flights: Sequence[Flight]
    warnings: tuple[str, ...]
    timezone: str | None  # the airport's
    notes: tuple[str, ...]  # where its forecast and its demand come from
    left_out: Mapping[str, int]  # of its file's flights, how many for each reason
    freshness: Freshness
    forecast: Sequence[SlotForecast]  # empty if it uses none
    at_worst: Problem | None  # under the worst forecast, if it is on the prevailing one
    worst_case: WorstCase | None
    conditions: Sequence[Conditions]  # of each slot, as stated or forecast. Empty for inline curves
    arrival_share: float  # the airport's usual split
    extension: Extension | None = None  # then `problem` is only its first part's
