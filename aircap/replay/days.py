"""Replay some days of one airport. It reads only the published database, so any machine can do it."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from functools import cache
from typing import Any, NamedTuple

import polars as pl

from aircap.allocation.comparison import compare
from aircap.allocation.problem import Condition, Problem, Slot
from aircap.curves.curve import SLOT_MINUTES, WINDOWS_MINUTES
from aircap.curves.estimation import percentile_curves
from aircap.curves.group import ALL, UNKNOWN
from aircap.curves.histogram import Histogram
from aircap.curves.observations import by_group, windows
from aircap.home import Home
from aircap.scenarios.demand import grown
from aircap.settings import Settings
from aircap.steps.observations import filtered, slots_of
from aircap.store.database import Database
from aircap.store.published import open_published

SECONDS_A_DAY = 60
POOLED = (ALL, ALL)


class Task(NamedTuple):
    airport: str
    days: Sequence[str]  # local dates, all in one month
    growths: Sequence[float]
    sustained: bool


class Replayed(NamedTuple):
    planned: list[dict[str, Any]]
    skipped: list[dict[str, Any]]


def published_settings(database: Database) -> Settings:
    """Those that made the published tables, whatever aircap.toml says by now."""
    return Settings.model_validate_json(database.rows("replay/settings")[0][0])


def replay(home: Home, task: Task) -> Replayed:
    days = [date.fromisoformat(day) for day in task.days]
    with open_published(home) as database:
        settings, slots = published_settings(database), slots_of(database, task.airport, demand=True)
        digests = dict(database.rows("replay/digests", airport=task.airport))
    history = filtered(slots.filter(pl.col("local_start") < days[0].replace(day=1)), settings.filters)
    history = history.filter(slot_minutes=SLOT_MINUTES)
    grouped = {
        minutes: by_group(windows(history, minutes)) for minutes in WINDOWS_MINUTES[: None if task.sustained else 1]
    }

    @cache
    def condition(group: tuple[str, str]) -> Condition | None:
        curves = {}
        for minutes, groups in grouped.items():
            if group in groups and (seen := groups[group]).height >= settings.curves.min_observations:
                histogram = Histogram.of(seen["arrivals"].to_numpy(), seen["departures"].to_numpy())
                method, percentile = settings.curves.planning
                curves[minutes // SLOT_MINUTES] = percentile_curves(histogram, method, [percentile]).hulls.curve(0)
        return Condition(curves, name=str(group)) if len(curves) == len(grouped) else None

    found = Replayed([], [])
    for day in days:
        own = slots.filter(pl.col("local_start").dt.date() == day).sort("slot_start")
        key = {"airport": task.airport, "day": day}
        if not (pooled := condition(POOLED)):
            found.skipped.append(key | {"reason": "earlier months have too few quarter-hours for a curve"})
        elif not _is_whole(own):
            found.skipped.append(key | {"reason": "its quarter-hour counts are not complete"})
        else:
            groups = own.select(pl.col("configuration", "weather").replace(UNKNOWN, ALL)).rows()
            conditions = [condition(group) for group in groups]
            key |= {"pooled_slots": conditions.count(None), "sustained": task.sustained}
            key |= {"inputs_digest": digests[f"{day:%Y-%m}"], "current": True}
            found.planned.extend(key | _plan(own, [each or pooled for each in conditions], g) for g in task.growths)
    return found


def _is_whole(slots: pl.DataFrame) -> bool:
    if slots.is_empty() or (slots["slot_minutes"] != SLOT_MINUTES).any():
        return False
    first: datetime = slots["local_start"][0]
    unbroken = (slots["slot_start"].diff().drop_nulls() == timedelta(minutes=SLOT_MINUTES)).all()
    return unbroken and first.time() == time() and slots["local_start"][-1].time() == time(23, 45)


def _plan(slots: pl.DataFrame, conditions: Sequence[Condition], growth: float) -> dict[str, Any]:
    scheduled = not any(slots[f"scheduled_{side}"].has_nulls() for side in ("arrivals", "departures"))
    demand = [grown(slots["scheduled_" * scheduled + side].to_list(), growth) for side in ("arrivals", "departures")]
    problem = Problem([Slot((u, v), each) for u, v, each in zip(*demand, conditions, strict=True)])
    compared = compare(problem, "auto", SECONDS_A_DAY)
    plan, delays = compared.best.plan, (compared.best.plan.arrival_delay, compared.best.plan.departure_delay)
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
        "delay_minutes": sum(delay.minutes for delay in delays),
        "final_queue": sum(delay.final_queue for delay in delays),
    }
