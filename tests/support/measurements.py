"""How spacing, delay and verdicts are held against real and simulated flights, in tests and for validation."""

from collections.abc import Sequence
from typing import NamedTuple

import duckdb
import numpy as np
import polars as pl

from aircap.capacity.spacing.airport import Spacing, measure_spacing
from aircap.capacity.spacing.movements import Movements
from aircap.examples import simulation
from aircap.home.settings import CostSettings
from aircap.reviews.figures.changes import change_in
from aircap.reviews.figures.indicators import INDICATORS
from aircap.reviews.stored_days import stored_days
from aircap.store.database import Database

from runways import D

REAL_LIST_SETTINGS = """\
files = [
    { pattern = "*_processed.csv", airport = "PEK", encoding = "gbk", columns = { date = "mission_full_date" } },
    { pattern = "arr_*", direction = "arrival", columns = { time = "a_arr_time" } },
    { pattern = "dep_*", direction = "departure", columns = { time = "a_dep_time", off_block = "pb_time" } },
    { pattern = "SIN-*", airport = "SIN", timezone = "UTC" },
]
"""


def spacing_of(flights: pl.DataFrame, wake: bool = False) -> Spacing:
    """Of a simulated list, with no home."""
    unknown = pl.lit("UNKNOWN")
    fields = {"configuration": unknown, "weather": unknown, "wake": "wake" if wake else unknown}
    return measure_spacing(Movements.of(flights.with_columns(departs=pl.col("direction") == D, **fields)))


class Month(NamedTuple):
    measured: float
    predicted: float
    runway: float
    hourly_error: float
    usual_error: float


def month_errors(database: duckdb.DuckDBPyConnection, airport: str, month: str, table: str = "taxi_delays") -> Month:
    [row] = database.execute(
        f"""SELECT weighted_avg(measured_minutes, flights), weighted_avg(predicted_minutes, flights),
            weighted_avg(runway_minutes, flights),
            avg(abs(predicted_minutes - measured_minutes)), avg(abs(usual_minutes - measured_minutes))
        FROM {table} WHERE airport = ? AND strftime(local_hour, '%Y-%m') = ? AND usual_minutes IS NOT NULL""",
        [airport, month],
    ).fetchall()
    return Month(*row)


def true_wait(growth: float, seeds: Sequence[int] = (1993, 1, 2, 3)) -> float:
    flights = pl.concat(simulation.flights(seed, traffic=growth) for seed in seeds)
    return (flights["time"] - flights["ready"]).dt.total_seconds().mean() / 60


def shuffled_verdicts(database: Database, airport: str, weeks: tuple[int, int], trials: int) -> list[bool]:
    """Whether each verdict is a change, when an airport's whole weeks are dealt at random into two periods."""
    [total] = database.column("SELECT total_an_hour FROM reviews WHERE airport = $airport", airport=airport)
    days, random = stored_days(database, airport, total, CostSettings()), np.random.default_rng(7)
    week_of = (days.dates - days.dates[days.is_whole][0]).astype(int) // 7
    whole_weeks = [week for week in np.unique(week_of) if days.is_whole[week_of == week].sum() == 7]
    verdicts = []
    for _ in range(trials if len(whole_weeks) >= sum(weeks) else 0):
        dealt = random.permutation(whole_weeks)
        periods = [np.isin(week_of, some) for some in (dealt[: weeks[0]], dealt[-weeks[1] :])]
        known = (each for each in INDICATORS.values() if all((days.bearing_on(each) & p).any() for p in periods))
        verdicts += [change_in(days, indicator, *periods).is_clear for indicator in known]
    return verdicts
