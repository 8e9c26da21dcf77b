"""The delay to expect under a plan. Its own queue leaves out chance: it has even demand and best-case rates."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aircap.arrays import Floats
from aircap.delay.queues.expected import SimulatedDays, mean_demand, runs_for
from aircap.delay.queues.practical import PracticalCapacity, waits_by_growth
from aircap.delay.queues.punctuality import LATEST_SLOTS, Punctuality
from aircap.delay.queues.service import Edges, Service, calibration_of, service_rates
from aircap.plans.allocation.plan import Plan
from aircap.plans.allocation.problem import Problem


class ExpectedDelay(NamedTuple):
    """Minutes a flight. A wait is None where there is no flight, or no capacity that could ever serve it."""

    planned_wait_minutes: float | None  # in the plan's own queue
    expected_wait_minutes: float | None  # for the runway, with random demand and service
    expected_arrival_wait_minutes: float | None
    expected_departure_wait_minutes: float | None
    bad_day_wait_minutes: float | None  # the mean wait that one day in ten passes
    other_delay_minutes: float | None  # of a departure, with other causes, where taxi times show it
    calibrated: bool  # whether the departures' rate is fitted to the airport's taxi times
    arrivals_calibrated: bool  # whether theirs is fitted to its terminal times


def simulated_days(plans: Sequence[Plan], probabilities: Sequence[float] | None = None) -> SimulatedDays:
    """Of one plan, or of several airports' together; or, with `probabilities`, of one for each outcome."""
    runs = runs_for(len(plans[0].slots), sum(_demand(plan.problem).sum() for plan in plans))
    if probabilities:  # outcomes share their random numbers, and each airport has its own
        return SimulatedDays.one_of(
            [(_days(plan, runs, 0), chance) for plan, chance in zip(plans, probabilities, strict=True)]
        )
    return SimulatedDays.together([_days(plan, runs, seed) for seed, plan in enumerate(plans)])


def expected_delay(
    plans: Sequence[Plan], probabilities: Sequence[float] | None = None, days: SimulatedDays | None = None
) -> ExpectedDelay:
    """`days` are their `simulated_days`, if those are at hand."""
    weights, waits = np.array(probabilities or [1] * len(plans)), (days or simulated_days(plans, probabilities)).waits
    minutes = weights @ [plan.arrival_delay.minutes + plan.departure_delay.minutes for plan in plans]
    flights = weights @ [_demand(plan.problem).sum() + sum(plan.problem.initial_queues) for plan in plans]
    services = [service for plan in plans for service in _open_services(plan.problem)]
    others = [service.other_minutes for service in services if service.other_minutes is not None]
    return ExpectedDelay(
        planned_wait_minutes=round(float(minutes / flights), 2) if flights else None,
        expected_wait_minutes=waits.mean,
        expected_arrival_wait_minutes=waits.arrivals,
        expected_departure_wait_minutes=waits.departures,
        bad_day_wait_minutes=waits.bad_day,
        other_delay_minutes=round(float(np.mean(others)), 2) if len(others) == len(services) else None,
        **calibration_of(services),
    )


def practical_capacity_of(problem: Problem, limit_minutes: float) -> PracticalCapacity:
    services = _open_services(problem)
    loads = waits_by_growth(
        _demand(problem),
        _edges(problem),
        services[0].erlang_k,
        _most(problem),
        problem.initial_queues,
        problem.demand_kind,
    )
    return PracticalCapacity.on(services, limit_minutes, loads)


def schedule_wait(problem: Problem) -> float | None:
    """A schedule's expected wait, which is the same under any plan."""
    return _simulated(problem, runs_for(len(problem.slots), _demand(problem).sum()), 0).waits.mean


def calibration_in(problem: Problem) -> dict[str, bool]:
    return calibration_of(_open_services(problem))


def punctuality_in(problem: Problem) -> str | None:
    """How its schedule is scattered; None if its demand is no schedule."""
    return problem.demand_kind.source if isinstance(problem.demand_kind, Punctuality) else None


def _days(plan: Plan, runs: int, seed: int) -> SimulatedDays:
    """A schedule's flights do not come as the plan has them, so its rates follow the traffic and not the plan."""
    is_schedule = isinstance(plan.problem.demand_kind, Punctuality)
    return _simulated(plan.problem, runs, seed, None if is_schedule else plan)


def _simulated(problem: Problem, runs: int, seed: int, following: Plan | None = None) -> SimulatedDays:
    """Where a plan that is followed holds flights, the rates never run ahead of it."""
    demand, kind = _demand(problem), problem.demand_kind
    if following:
        served, queues = np.hsplit(np.array(following.slots), 2)
        wanted, is_held = np.vstack([served, queues[-1]]), np.vstack([queues > 0, [False, False]])
    else:
        wanted = np.vstack([mean_demand(demand, kind), [0, 0]])
        wanted[0] += problem.initial_queues
        is_held = np.zeros(wanted.shape, bool)
    rates = service_rates(wanted, _edges(problem), _most(problem), is_held)
    erlang_k = _open_services(problem)[0].erlang_k
    return SimulatedDays.simulated(demand, rates, erlang_k, runs, problem.initial_queues, seed, kind)


def _slots_after_the_end(problem: Problem) -> int:
    """Those for a schedule's late flights, and then overtime."""
    return 1 + (LATEST_SLOTS if isinstance(problem.demand_kind, Punctuality) else 0)


def _demand(problem: Problem) -> Floats:
    return np.array([slot.demand for slot in problem.slots], float)


def _most(problem: Problem) -> Floats:
    limits = [*(slot.limits for slot in problem.slots), *[(None, None)] * _slots_after_the_end(problem)]
    return np.array([[np.inf if limit is None else limit for limit in of_slot] for of_slot in limits])


def _edges(problem: Problem) -> Edges:
    """Overtime is under the last condition that has room for both directions."""
    services = _open_services(problem)
    both_ways = [service for service in services if service.curve.max_arrivals and service.curve.max_departures]
    after_the_end = (both_ways or services)[-1:] * _slots_after_the_end(problem)
    return Edges.of([*(slot.condition.service_or_assumed for slot in problem.slots), *after_the_end])


def _open_services(problem: Problem) -> list[Service]:
    """Of the slots that are not closed, if there are any."""
    services = [slot.condition.service_or_assumed for slot in problem.slots]
    return [service for service in services if service.curve.vertices != ((0, 0),)] or services
