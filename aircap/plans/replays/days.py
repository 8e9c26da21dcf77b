"""Replay some days of one airport."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

import polars as pl

from aircap.capacity.diagnostics.judging import Planning
from aircap.capacity.quoting.bases import AT_LEAST
from aircap.capacity.quoting.capacity import Capacity
from aircap.capacity.quoting.evidence import MeasuredRunways
from aircap.capacity.steps.observations import filtered
from aircap.delay.queues.punctuality import Punctuality
from aircap.delay.stored_fits import DelayFits
from aircap.home.settings import Settings
from aircap.named_rows import rows_of
from aircap.names.caveats import Caveats
from aircap.names.groups import ALL, UNKNOWN, Conditions, conditions_in_words
from aircap.names.slots import SLOT_MINUTES
from aircap.plans.allocation import baselines
from aircap.plans.allocation.comparison import BestAndBaselines, compare
from aircap.plans.allocation.deadlines import Deadline
from aircap.plans.allocation.directions import NO_TRAFFIC, Traffic
from aircap.plans.allocation.expected_delay import expected_delay
from aircap.plans.allocation.plan import Plan
from aircap.plans.allocation.problem import Condition, Problem, Slot
from aircap.plans.replays.capacities import earlier_capacities
from aircap.plans.scenarios.demand import grown

TIME_LIMIT_SECONDS = 60  # for each day and growth
RUN_ON_SLOTS = (0, 4, 8, 16, 32, 64, 96, 192, 384, 768, 1248)  # after midnight, until the queues have cleared


class Task(NamedTuple):
    airport: str
    days: Sequence[str]  # local dates, all in one month
    growths: Sequence[float]
    sustained: bool

    @property
    def month(self) -> str:
        return self.days[0][:7]


class Replayed(NamedTuple):
    planned: list[dict[str, Any]]
    skipped: list[dict[str, Any]]


class History(NamedTuple):
    """All that a task needs of the tables, so that any machine can do it."""

    slots: pl.DataFrame  # the airport's, to the end of the task's month
    spacing: Mapping[Conditions, MeasuredRunways]  # before that month
    data_caveats: Caveats  # likewise
    fits: DelayFits  # to the year before that month
    punctuality: Punctuality  # likewise
    measurement_caveats: Caveats
    digest: str  # of these, the settings and the code


class PastMonth:
    """An airport's days in one local month, and the capacity that the months before it give."""

    def __init__(self, history: History, settings: Settings, month: str) -> None:
        self._slots = history.slots
        earlier = filtered(
            self._slots.filter(pl.col("local_start") < date.fromisoformat(f"{month}-01")), settings.filters
        )
        planning = Planning(*settings.curves.planning, settings.curves.min_observations)
        self.capacities = earlier_capacities(earlier, history.spacing, planning, history.data_caveats)

    def slots_on(self, day: date) -> pl.DataFrame:
        return self._slots.filter(pl.col("local_start").dt.date() == day).sort("slot_start")

    def reason_to_skip(self, day: date) -> str | None:
        if not (pooled := self.capacities.by_group.get((ALL, ALL))):
            return "earlier months have too few quarter-hours for a curve"
        if not (pooled.curves[SLOT_MINUTES].max_arrivals and pooled.curves[SLOT_MINUTES].max_departures):
            return "earlier months' curve has no room for one of the directions"
        return None if _is_complete(self.slots_on(day)) else "its quarter-hour counts are not complete"


def replay(task: Task, history: History, settings: Settings) -> Replayed:
    month = PastMonth(history, settings, task.month)
    conditions_of = {
        group: replace(
            Condition.on(capacity, history.fits.service(capacity), basis=capacity.basis, sustained=task.sustained),
            name=str(group),
        )
        for group, capacity in month.capacities.by_group.items()
    }
    replayed = Replayed([], [])
    for day in map(date.fromisoformat, task.days):
        slots, key = month.slots_on(day), {"airport": task.airport, "day": day}
        if reason := month.reason_to_skip(day):
            replayed.skipped.append({**key, "reason": reason})
        else:
            groups = _groups_of(slots)
            taken = {group: capacity for group in groups if (capacity := month.capacities.under(*group))}
            conditions = [conditions_of[taken[group].conditions] for group in groups]
            warnings = [*_warnings(taken), *map(str, history.measurement_caveats)]
            replayed.planned.extend(
                {
                    **key,
                    **_plan(slots, conditions, growth, history.punctuality),
                    "sustained": task.sustained,
                    "pooled_slots": sum(taken[group].conditions != group for group in groups),
                    "warnings": "\n".join(warnings) or None,
                    "inputs_digest": history.digest,
                    "current": True,
                }
                for growth in task.growths
            )
    return replayed


def _groups_of(slots: pl.DataFrame) -> list[Conditions]:
    """A configuration that is inferred from a quiet slot's few flights is no limit on a busier day."""
    named = pl.when(pl.col("configuration_source").ne_missing("inferred")).then("configuration").otherwise(pl.lit(ALL))
    known = slots.select(configuration=named.replace(UNKNOWN, ALL), weather=pl.col("weather").replace(UNKNOWN, ALL))
    return [(row.configuration, row.weather) for row in rows_of(known)]


def _warnings(taken: Mapping[Conditions, Capacity]) -> Iterator[str]:
    for group, capacity in taken.items():
        if capacity.conditions != group:
            yield f"{conditions_in_words(*group)} gave way to the curve for {conditions_in_words(*capacity.conditions)}"
    if any(capacity.basis == AT_LEAST for capacity in taken.values()):
        yield "the capacity is a lower bound, from what had been flown, so the waits are at most these"


def _is_complete(slots: pl.DataFrame) -> bool:
    if slots.is_empty() or (slots["slot_minutes"] != SLOT_MINUTES).any():
        return False
    first: datetime = slots["local_start"][0]
    unbroken = (slots["slot_start"].diff().drop_nulls() == timedelta(minutes=SLOT_MINUTES)).all()
    return unbroken and first.time() == time() and slots["local_start"][-1].time() == time(23, 45)


def _plan(
    slots: pl.DataFrame, conditions: Sequence[Condition], growth: float, punctuality: Punctuality
) -> dict[str, Any]:
    scheduled = not any(slots[name].has_nulls() for name in ("scheduled_arrivals", "scheduled_departures"))
    columns = ("scheduled_arrivals", "scheduled_departures") if scheduled else ("arrivals", "departures")
    demand = [grown(slots[name].to_list(), growth) for name in columns]
    planned = [Slot(Traffic(u, v), each) for u, v, each in zip(*demand, conditions, strict=True)]
    day = Problem(planned, demand_kind=punctuality if scheduled else "observed")
    compared = _planned_until_clear(day)
    plan, at_midnight = compared.best.plan, compared.best.plan.slots[len(conditions) - 1]
    assert compared.constant  # no flight is exempt
    return {
        "growth": growth,
        "demand_source": "scheduled" if scheduled else "observed",
        "flights": sum(map(sum, demand)),
        "cost": plan.cost,
        "constant_cost": compared.constant.plan.cost,
        "greedy_cost": compared.greedy.cost,
        "optimal": compared.best.optimal,
        "gap": compared.best.gap,
        "delay_minutes": plan.arrival_delay.minutes + plan.departure_delay.minutes,
        "final_queue": at_midnight.arrival_queue + at_midnight.departure_queue,
        **expected_delay([Plan.serving(day, plan.rates[: len(conditions)])])._asdict(),
    }


def _planned_until_clear(day: Problem) -> BestAndBaselines:
    """The day runs on past midnight, in its last condition and with no new flights, until each plan has served all."""
    deadline, after_midnight = Deadline.after(TIME_LIMIT_SECONDS), replace(day.slots[-1], demand=NO_TRAFFIC)
    for count in RUN_ON_SLOTS:
        problem = Problem([*day.slots, *[after_midnight] * count])
        constant = baselines.constant(problem, deadline)
        if count == RUN_ON_SLOTS[-1] or (constant and _is_clear(constant.plan, baselines.quick_plan(problem))):
            compared = compare(problem, "auto", deadline)
            if _is_clear(compared.best.plan, compared.greedy):
                break
    return compared


def _is_clear(*plans: Plan) -> bool:
    return not any(plan.slots[-1].arrival_queue or plan.slots[-1].departure_queue for plan in plans)
