"""A scenario, solved."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

from aircap.delay.queues.expected import SimulatedDays
from aircap.errors import AircapError
from aircap.names import conditions
from aircap.names.groups import ALL
from aircap.names.slots import SLOT_MINUTES
from aircap.plans.allocation.comparison import BestAndBaselines, compare
from aircap.plans.allocation.deadlines import Deadline
from aircap.plans.allocation.directions import Direction
from aircap.plans.allocation.expected_delay import (
    ExpectedDelay,
    expected_delay,
    punctuality_in,
    simulated_days,
)
from aircap.plans.allocation.flights import SLOT_SECONDS, controlled_times
from aircap.plans.allocation.hours import planned_hours
from aircap.plans.allocation.plan import Plan, PlannedSlot, Solution
from aircap.plans.allocation.problem import Problem
from aircap.plans.extensions.parts import Extended, Part
from aircap.plans.scenarios import briefing
from aircap.plans.scenarios.briefing import BriefedHour
from aircap.plans.scenarios.scenario import Scenario


class ControlledFlight(NamedTuple):
    """Times are seconds from the start of the first slot. A flight still queued at the end has no time."""

    flight: str
    direction: str
    exempt: bool
    scheduled_seconds: int
    controlled_seconds: int | None

    @property
    def is_held(self) -> bool:
        """Past its own slot. Any other flight is at most spaced out within that."""
        served = self.controlled_seconds
        return served is None or served // SLOT_SECONDS > self.scheduled_seconds // SLOT_SECONDS

    @property
    def delay_minutes(self) -> float | None:
        if self.controlled_seconds is None:
            return None
        return round((self.controlled_seconds - self.scheduled_seconds) / 60, 2)


@dataclass(frozen=True)
class Allocation:
    """The best plan for a scenario, beside its baselines.

    An extended scenario has `comparisons`, the costs of other ways to plan, in place of `constant` and `greedy`.
    Otherwise `constant` is None only where no one pair of rates can serve a stretch's exempt flights.
    """

    plan: Plan
    optimal: bool
    gap: float
    engine: str
    constant: Plan | None
    greedy: Plan | None
    alternatives: tuple[Plan, ...]
    alternatives_complete: bool | None
    flights: tuple[ControlledFlight, ...]
    warnings: tuple[str, ...]
    comparisons: Mapping[str, float]
    _parts: Sequence[Part] = field(repr=False, compare=False)
    _scenario: Scenario = field(repr=False, compare=False)
    final_airborne: int | None = None  # of a network: the flights between its airports at the end
    worst_forecast: "Allocation | None" = None  # of a plan on the prevailing weather: the best plan for the worst

    @property
    def cost(self) -> float:
        return self.plan.cost

    @property
    def slots(self) -> tuple[PlannedSlot, ...]:
        return self.plan.slots

    @property
    def is_on_lower_bound(self) -> bool:
        """Whether some of its capacity is only what the airport has flown, so that the waits are at most these."""
        return any(plan.problem.is_on_lower_bound for plan in self._simulated_plans[0])

    @cached_property
    def expected_delay(self) -> ExpectedDelay:
        """The mean wait with random demand and service, and a bad day's. The plan's own queue leaves out chance."""
        return expected_delay(*self._simulated_plans, self._simulated_days)

    @cached_property
    def _simulated_days(self) -> SimulatedDays:
        return simulated_days(*self._simulated_plans)

    @property
    def _simulated_plans(self) -> tuple[list[Plan], list[float]]:
        """Each outcome's or airport's, or else the one plan; and any outcomes' probabilities."""
        plans = [part.plan for part in self._parts if part.kind in ("outcome", "airport")] or [self.plan]
        return plans, [part.figures["probability"][0] for part in self._parts if part.kind == "outcome"]

    def to_dict(self) -> dict[str, Any]:
        """What `aircap allocate --format json` prints."""
        scenario, best = self._scenario, _describe(self.plan) | {"slots": self._slots(self.plan)}
        baselines = {"constant": self.constant, "greedy": self.greedy}
        worst = self.worst_forecast
        return {
            "scenario": scenario.name,
            "optimal": self.optimal,
            "gap": self.gap,
            "engine": self.engine,
            **best,
            "final_airborne": self.final_airborne,
            **self.expected_delay._asdict(),
            "on_lower_bound": self.is_on_lower_bound,
            "punctuality": punctuality_in(scenario.problem),
            **{
                name: plan and {**_describe(plan), "gain_percent": gain_percent(self.cost, plan.cost)}
                for name, plan in baselines.items()
            },
            "alternatives": [_describe(plan) for plan in self.alternatives],
            "alternatives_complete": self.alternatives_complete,
            "flights": [self._describe_flight(flight) for flight in self.flights],
            "comparisons": [
                {
                    "compared_with": name,
                    "cost": cost,
                    "saving": round(cost - self.cost, 9),
                    "gain_percent": gain_percent(self.cost, cost),
                }
                for name, cost in self.comparisons.items()
            ],
            "parts": [self._describe_part(part) for part in self._parts],
            "warnings": list(self.warnings),
            "notes": list(scenario.notes),
            "left_out": dict(scenario.left_out),
            **{
                name: mark.isoformat() if isinstance(mark, datetime) else mark
                for name, mark in scenario.freshness._asdict().items()
            },
            "worst_cost": worst and worst.cost,
            "worst_expected_wait_minutes": worst and worst.expected_delay.expected_wait_minutes,
            "hours": list(map(self._describe_hour, self._hours)),
            "briefing": list(self._briefing()),
        }

    @cached_property
    def _hours(self) -> list[BriefedHour]:
        """Of the clock, so the first and the last may have fewer slots."""
        clock, count = self._scenario.clock, len(self.slots)
        if self._parts or not clock:
            return []
        firsts = [index for index in range(count) if not index or clock.at(index * SLOT_SECONDS).minute < SLOT_MINUTES]
        hours = [range(first, end) for first, end in pairwise([*firsts, count])]
        briefed = []
        for slots, planned in zip(hours, planned_hours(self.plan, hours, self._scenario.arrival_share), strict=True):
            stated = self._scenario.conditions[slots.start : slots.stop]
            runways = ", then ".join(dict.fromkeys(name for name, _ in stated if name != ALL))
            weathers = [weather for _, weather in stated if weather != ALL]
            weather = conditions.worst(weathers) if weathers else ALL
            briefed.append(BriefedHour(slots, runways or None, weather, planned, self._wait_in(slots)))
        return briefed

    def _wait_in(self, slots: range) -> float | None:
        """Late flights count with the last slot."""
        return self._simulated_days.wait_in(slice(slots.start, slots.stop if slots.stop < len(self.slots) else None))

    def _describe_hour(self, hour: BriefedHour) -> dict[str, Any]:
        clock, forecast = self._scenario.clock, self._scenario.forecast[hour.slots.start : hour.slots.stop]
        assert clock
        weathers = [slot.weather for slot in forecast if slot.weather]
        worst_weathers = [slot.worst_weather for slot in forecast if slot.worst_weather]
        return {
            "first_slot": hour.slots.start + 1,
            "slots": len(hour.slots),
            "time": clock.label(hour.slots.start * SLOT_SECONDS),
            **hour.planned._asdict(),
            "configuration": hour.configuration,
            "weather": conditions.worst(weathers) if weathers else None,
            "worst_weather": conditions.worst(worst_weathers) if worst_weathers else None,
            "expected_wait_minutes": hour.wait_minutes,
            "worst_expected_wait_minutes": self.worst_forecast and self.worst_forecast._wait_in(hour.slots),
        }

    def _briefing(self) -> Iterator[str]:
        """A plan of an hour or less, or with no times, is read slot by slot."""
        clock, is_bound, worst = self._scenario.clock, self.is_on_lower_bound, self.worst_forecast
        if clock and len(self._hours) > 1:
            yield from briefing.periods(clock, self._hours)
            yield briefing.delay_building(clock, self._hours, on_lower_bound=is_bound)
            yield from briefing.the_wait(self.expected_delay, on_lower_bound=is_bound)
        if worst_case := self._scenario.worst_case:
            wait = worst.expected_delay.expected_wait_minutes if worst else None
            yield from briefing.the_worst_case(worst_case, wait, on_lower_bound=bool(worst and worst.is_on_lower_bound))

    def _slots(self, plan: Plan) -> list[dict[str, Any]]:
        clock = self._scenario.clock
        return [
            planned._asdict()
            | {
                "slot": index + 1,
                "time": clock and clock.label(index * SLOT_SECONDS),
                "arrival_demand": slot.demand.arrivals,
                "departure_demand": slot.demand.departures,
                "curve_id": slot.condition.curve_id,
            }
            for index, (planned, slot) in enumerate(zip(plan.slots, plan.problem.slots, strict=True))
        ]

    def _describe_part(self, part: Part) -> dict[str, Any]:
        slots = [
            row | {name: values[index] for name, values in part.figures.items()}
            for index, row in enumerate(self._slots(part.plan))
            if part.slots is None or index in part.slots
        ]
        return {"kind": part.kind, "part": part.name, "slots": slots}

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
            "held": flight.is_held,
        }


def solve(scenario: Scenario) -> Allocation:
    """Where the worst forecast has other curves, it gets the time that is left."""
    deadline = Deadline.after(scenario.keys.time_limit_seconds)
    if scenario.at_worst is None or scenario.at_worst == scenario.problem:
        allocation = _solve(scenario, deadline)
        return replace(allocation, worst_forecast=allocation) if scenario.at_worst else allocation
    allocation = _solve(scenario, deadline.share(1 / 2))
    keys = scenario.keys.model_copy(update={"alternatives": False})
    try:
        worst = _solve(replace(scenario, problem=scenario.at_worst, keys=keys, warnings=()), deadline)
    except AircapError as error:
        return replace(allocation, warnings=(*allocation.warnings, f"the worst forecast has no plan: {error}"))
    remarks = [f"in the worst forecast, {warning}" for warning in worst.warnings]
    if worst.cost < allocation.cost and allocation.optimal:
        remarks.append(
            "the worst forecast costs less than the prevailing one only because some curve for worse weather is the "
            "higher; do not count on it, but add history or correct that curve"
        )
    return replace(allocation, worst_forecast=worst, warnings=(*allocation.warnings, *remarks))


def _solve(scenario: Scenario, deadline: Deadline) -> Allocation:
    keys, problem = scenario.keys, scenario.problem
    for_the_plan = deadline.share(1 / 2) if keys.alternatives else deadline
    extended = compared = constant = None
    if scenario.extension:
        extended = scenario.extension.solve(for_the_plan)
        best, remarks = extended.best.solution, _remarks_on_extension(extended)
    else:
        compared = compare(problem, keys.engine, for_the_plan)
        best, constant, remarks = compared.best, compared.constant, _remarks_on_baselines(compared)
    warnings = [*scenario.warnings, *_remarks_on_proof(best), *remarks]
    others: tuple[Plan, ...] = ()
    complete = None
    if keys.alternatives:
        from aircap.plans.allocation.alternatives import alternatives  # imports PuLP and HiGHS

        others, complete = alternatives(problem, deadline)
    times = controlled_times(scenario.flights, best.plan) if scenario.flights else []
    return Allocation(
        plan=best.plan,
        optimal=best.optimal,
        gap=best.gap,
        engine=compared.engine if compared else "highs",
        constant=constant.plan if constant else None,
        greedy=compared.greedy if compared else None,
        alternatives=others,
        alternatives_complete=complete,
        flights=tuple(
            ControlledFlight(f.identifier, f.direction, f.exempt, f.scheduled, time)
            for f, time in zip(scenario.flights, times, strict=True)
        ),
        warnings=tuple(warnings),
        comparisons={other.name: other.cost for other in extended.comparisons} if extended else {},
        _parts=extended.best.planned.parts if extended else (),
        _scenario=scenario,
        final_airborne=extended.final_airborne if extended else None,
    )


def _remarks_on_proof(best: Solution) -> Iterator[str]:
    if not best.optimal:
        doubt = f"the best plan may cost up to {max(best.gap, 1e-4):.2%} less than this one"
        if best.is_imprecise:
            yield f"the costs of waiting lie too far apart for a proof, and {doubt}; narrow gamma or lower the power"
        else:
            yield f"the search reached its limit, and {doubt}; raise time_limit_seconds or shorten the scenario"


def _remarks_on_baselines(compared: BestAndBaselines) -> Iterator[str]:
    if not compared.constant:
        yield "no constant pair of rates serves the exempt flights, so there is no constant baseline"
    elif not compared.constant.optimal:
        yield "the search for the constant baseline reached its limit; a better one may exist"


def _remarks_on_extension(extended: Extended) -> Iterator[str]:
    """The summary's final queues are only the likeliest outcome's, and hold no flight between airports."""
    for other in extended.comparisons:
        if not other.is_proved:
            yield f'the cost of "{other.name}" is not proved the least, and may be lower; raise time_limit_seconds'
    remedy = "and no later wait is in the cost; add slots until the traffic has cleared"
    if extended.final_airborne:
        yield f"{extended.final_airborne} flight(s) between the airports are still in the air at the end, {remedy}"
    for part in extended.best.planned.parts:
        last = part.plan.slots[-1]
        if part.kind == "outcome" and (waiting := last.arrival_queue + last.departure_queue):
            yield f'in the outcome "{part.name}", {waiting} flight(s) still wait at the end, {remedy}'


def constrained_problems(allocation: Allocation) -> dict[str | None, Problem]:
    """The plan's own problem, under None, and that of each part that has curves of its own."""
    parts: dict[str | None, Problem] = {
        part.name: part.plan.problem for part in allocation._parts if part.kind in ("outcome", "airport")
    }
    return {None: allocation.plan.problem, **parts}


def gain_percent(cost: float, baseline: float) -> float | None:
    """How much less the plan costs, as a percentage of the baseline's cost."""
    return round(100 * (1 - cost / baseline), 4) if baseline else None if cost else 0.0


def _describe(plan: Plan) -> dict[str, Any]:
    described: dict[str, Any] = {"cost": plan.cost}
    delays = (plan.arrival_delay, plan.departure_delay)
    for direction, total, delay in zip(Direction, plan.total_queues, delays, strict=True):
        word = direction.word
        described |= {
            f"total_{word}_queue": total,
            f"{word}s_delayed": delay.flights,
            f"fewest_{word}s_delayed": delay.fewest_flights,
            f"{word}_delay_minutes": delay.minutes,
            f"longest_{word}_wait_minutes": delay.longest_wait_minutes,
            f"final_{word}_queue": delay.final_queue,
        }
    return described | {"slots": [slot._asdict() for slot in plan.slots]}
