"""Schedules for coordination that the tests and the benchmarks share."""

from collections import defaultdict
from datetime import datetime, timedelta
from itertools import product

import highspy
import numpy as np
import polars as pl
import pulp

MONDAY = datetime.fromisoformat("2024-06-17")


def changi_weeks(reference, weeks):
    """Its scheduled gate times for the four weeks from 17 June 2024, repeated as far as is needed."""
    flights = pl.concat(
        pl.read_csv(reference / f"data/movements/sin/SIN-{direction.title()}s_JunJul24.csv", infer_schema=False).select(
            flight="Callsign",
            direction=pl.lit(direction),
            scheduled=pl.col(column).str.to_datetime(strict=False) + timedelta(hours=8),
        )
        for direction, column in (("arrival", "SIBT"), ("departure", "SOBT"))
    ).unique(maintain_order=True)
    four = flights.filter(pl.col("scheduled").is_between(MONDAY, MONDAY + timedelta(weeks=4), "left"))
    repeated = pl.concat(four.with_columns(pl.col("scheduled") + timedelta(weeks=at)) for at in range(0, weeks, 4))
    return repeated.filter(pl.col("scheduled") < MONDAY + timedelta(weeks=weeks))


def banked_day(aircraft, ground_minutes, seed=0):
    """Simulated. Each aircraft lands in one of the day's banks, and leaves after one of those times on the ground."""
    random, minutes = np.random.default_rng(seed), np.arange(300, 1290, 5)
    banks = 1 + 0.3 * np.sin(minutes / 180 * 2 * np.pi)
    lands = random.choice(minutes, aircraft, p=banks / banks.sum())
    times = {"arrival": lands, "departure": lands + random.choice(ground_minutes, aircraft)}
    return pl.DataFrame(
        {"flight": f"ZZ{n}", "direction": way, "scheduled": MONDAY + timedelta(minutes=at), "registration": f"G{n}"}
        for way in times
        for n, at in enumerate(times[way].tolist())
    )


def as_csv(flights):
    return flights.write_csv(datetime_format="%F %R")


def plain_retiming(schedule, most_shift):
    """The least minutes, by one 0-1 variable for each series and shift, and a count for each step. None if there is no
    retiming. It knows nothing of priorities, or of limits for some hours."""
    problem, choices, at_step = pulp.LpProblem("plain"), [], defaultdict(list)
    for series, flights in enumerate(schedule.series):
        steps, reach = schedule.steps[flights].tolist(), 0 if schedule.is_exempt[series] else most_shift
        shifts = range(max(-reach, -steps[0]), min(reach + 1, schedule.length - steps[-1]))
        choices.append({by: problem.add_variable(f"x_{series}_{by + reach}", 0, 1, "Integer") for by in shifts})
        problem += pulp.lpSum(choices[series].values()) == 1
        for step, (by, chosen) in product(steps, choices[series].items()):
            at_step[f"{schedule.flights[flights[0]].direction}s", step + by].append(chosen)
    counts = {place: problem.add_variable(f"n_{place[0]}_{place[1]}", 0) for place in at_step}
    for place, count in counts.items():
        problem += count == pulp.lpSum(at_step[place])
    for limit, counted in product(schedule.limits, ("arrivals", "departures", "total")):
        ways, width = ("arrivals", "departures") if counted == "total" else (counted,), limit.minutes // 5
        for first in range(schedule.length - width + 1) if getattr(limit, counted) is not None else ():
            inside = (counts.get(place, 0) for place in product(ways, range(first, first + width)))
            problem += pulp.lpSum(inside) <= getattr(limit, counted)
    for arrival, departure, spare in zip(*(each.tolist() for each in schedule.turnarounds), strict=True):
        lands, leaves = (pulp.lpSum(by * x for by, x in choices[each].items()) for each in (arrival, departure))
        problem += lands - leaves <= spare
    moves = zip(choices, schedule.series, strict=True)
    problem.setObjective(pulp.lpSum(abs(by) * len(flights) * x for each, flights in moves for by, x in each.items()))
    problem.solve(pulp.HiGHS(msg=False, gapRel=0))
    is_solved = problem.solverModel.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return 5 * round(problem.objective.value()) if is_solved else None
