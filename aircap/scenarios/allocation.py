"""A scenario, solved."""

from dataclasses import dataclass, field
from time import monotonic
from typing import Any, NamedTuple

from aircap.allocation.comparison import compare
from aircap.allocation.flights import SLOT_SECONDS, controlled_times
from aircap.allocation.plan import Plan, PlannedSlot
from aircap.scenarios.scenario import Scenario


class ControlledFlight(NamedTuple):
    """Times are seconds from the start of the first slot. A flight still queued at the end has no time."""

    flight: str
    direction: str
    exempt: bool
    scheduled_seconds: int
    controlled_seconds: int | None

    @property
    def delay_minutes(self) -> float | None:
        if self.controlled_seconds is None:
            return None
        return round((self.controlled_seconds - self.scheduled_seconds) / 60, 2)


@dataclass(frozen=True)
class Allocation:
    """The best plan for a scenario, beside its baselines.

    `constant` is None only where no one pair of rates can serve a stretch's exempt flights.
    """

    plan: Plan
    optimal: bool
    gap: float
    engine: str
    constant: Plan | None
    greedy: Plan
    alternatives: tuple[Plan, ...]
    alternatives_complete: bool | None
    flights: tuple[ControlledFlight, ...]
    warnings: tuple[str, ...]
    _scenario: Scenario = field(repr=False, compare=False)

    @property
    def cost(self) -> float:
        return self.plan.cost

    @property
    def slots(self) -> tuple[PlannedSlot, ...]:
        return self.plan.slots

    def to_dict(self) -> dict[str, Any]:
        """What `aircap allocate --format json` prints."""
        scenario, clock = self._scenario, self._scenario.clock
        best = _describe(self.plan)
        for index, (row, slot) in enumerate(zip(best["slots"], scenario.problem.slots, strict=True)):
            row |= {
                "slot": index + 1,
                "time": clock and clock.label(index * SLOT_SECONDS),
                "arrival_demand": slot.demand[0],
                "departure_demand": slot.demand[1],
                "curve_id": slot.condition.curve_id,
            }
        baselines = {"constant": self.constant, "greedy": self.greedy}
        return {
            "scenario": scenario.name,
            "optimal": self.optimal,
            "gap": self.gap,
            "engine": self.engine,
            **best,
            **{
                name: plan and {**_describe(plan), "gain_percent": gain_percent(self.plan, plan)}
                for name, plan in baselines.items()
            },
            "alternatives": [_describe(plan) for plan in self.alternatives],
            "alternatives_complete": self.alternatives_complete,
            "flights": [self._describe_flight(flight) for flight in self.flights],
            "warnings": list(self.warnings),
        }

    def _describe_flight(self, flight: ControlledFlight) -> dict[str, Any]:
        clock, controlled = self._scenario.clock, flight.controlled_seconds
        assert clock  # flights always have times
        return {
            "flight": flight.flight,
            "direction": flight.direction,
            "exempt": flight.exempt,
            "status": "queued" if controlled is None else "served",
            "slot": None if controlled is None else controlled // SLOT_SECONDS + 1,
            "scheduled_time": clock.label(flight.scheduled_seconds, "seconds"),
            "controlled_time": None if controlled is None else clock.label(controlled, "seconds"),
            "delay_minutes": flight.delay_minutes,
        }


def solve(scenario: Scenario) -> Allocation:
    keys, problem, warnings = scenario.keys, scenario.problem, list(scenario.warnings)
    compared = compare(problem, keys.engine, keys.time_limit_seconds)
    best, constant = compared.best, compared.constant
    if not best.optimal:
        warnings.append(
            f"the search reached its limit, and the best plan may cost up to {best.gap:.2%} less than this one; "
            "raise time_limit_seconds or shorten the scenario"
        )
    if constant is None:
        warnings.append("no constant pair of rates serves the exempt flights, so there is no constant baseline")
    elif not constant.optimal:
        warnings.append("the search for the constant baseline reached its limit; a better one may exist")
    others: tuple[Plan, ...] = ()
    complete = None
    if keys.alternatives:
        from aircap.allocation.alternatives import alternatives  # imports PuLP and HiGHS

        others, complete = alternatives(problem, monotonic() + keys.time_limit_seconds)
    times = controlled_times(scenario.flights, best.plan, problem.initial_queues) if scenario.flights else []
    return Allocation(
        plan=best.plan,
        optimal=best.optimal,
        gap=best.gap,
        engine=compared.engine,
        constant=constant.plan if constant else None,
        greedy=compared.greedy,
        alternatives=others,
        alternatives_complete=complete,
        flights=tuple(
            ControlledFlight(f.identifier, f.direction, f.exempt, f.scheduled, time)
            for f, time in zip(scenario.flights, times, strict=True)
        ),
        warnings=tuple(warnings),
        _scenario=scenario,
    )


def gain_percent(plan: Plan, baseline: Plan) -> float:
    """How much less the plan costs, as a percentage of the baseline's cost."""
    return round(100 * (1 - plan.cost / baseline.cost), 4) if baseline.cost else 0.0


def _describe(plan: Plan) -> dict[str, Any]:
    described: dict[str, Any] = {"cost": plan.cost}
    delays = (plan.arrival_delay, plan.departure_delay)
    for side, total, delay in zip(("arrival", "departure"), plan.total_queues, delays, strict=True):
        described |= {
            f"total_{side}_queue": total,
            f"{side}s_delayed": delay.flights,
            f"fewest_{side}s_delayed": delay.fewest_flights,
            f"{side}_delay_minutes": delay.minutes,
            f"longest_{side}_wait_minutes": delay.longest_wait_minutes,
            f"final_{side}_queue": delay.final_queue,
        }
    return described | {"slots": [slot._asdict() for slot in plan.slots]}
