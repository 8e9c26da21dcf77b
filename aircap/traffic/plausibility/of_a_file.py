"""Questions that one file can answer alone.

`traffic` has `airport`, `time`, `local_time` and `movements`: a row for each slot of a count file, or for each
movement of a list.
"""

from collections.abc import Iterator
from datetime import timedelta

import numpy as np
import polars as pl

from aircap.named_rows import rows_of
from aircap.names.caveats import Caveat, CaveatKind
from aircap.names.plurals import counted
from aircap.traffic.counting.duplicates import SAME_FLIGHT_WITHIN
from aircap.traffic.plausibility import caveats
from aircap.traffic.plausibility.findings import Effect, Finding

# In one direction. The busiest airports land about 40 in a quarter-hour, and 140 in an hour.
MOST_MOVEMENTS = {15: 100, 60: 300}
CLOCK_TOLERANCE = timedelta(hours=1)

QUIET_HOURS = 4
NIGHT_STARTS = (0, 1, 2)  # the night is its quietest four hours between 00:00 and 06:00
DAY_STARTS = range(4, 22)
LEAST_NIGHT_RATIO = 1.6  # Changi, which hardly sleeps, has 2 when its UTC is read as local
LEAST_TO_JUDGE = 30  # movements

# Shares of an airport's movements, by which flights at one time are judged.
LEAST_SIMULTANEOUS = 0.1  # that share their time with another, for any doubt
LEAST_BEYOND_CHANCE = 0.02  # more of those than random times would give, besides the sampling error
ROUND_IN_A_TIMETABLE = 0.9  # at a multiple of five minutes; a fifth of real times are
LEAST_WITH_SECONDS = 0.5  # for the list to count as timed to the second

# A flight that turns back is rare, and takes longer than this to land and take off again.
SOONEST_RETURN = timedelta(minutes=30)
LEAST_REPEATS, LEAST_REPEATED_SHARE = 2, 0.01

_DAYS = {"first_day": pl.col("local_time").min().dt.date(), "last_day": pl.col("local_time").max().dt.date()}


def for_each_airport(traffic: pl.DataFrame, effect: Effect, finding: str, message: str, remedy: str) -> list[Finding]:
    """`{airport}` in the message stands for each that has traffic."""
    return [
        Finding(
            row.airport, finding, effect, message.replace("{airport}", row.airport), remedy, row.first_day, row.last_day
        )
        for row in rows_of(traffic.group_by("airport").agg(**_DAYS).sort("airport"))
    ]


def with_caveat(traffic: pl.DataFrame, caveat: Caveat) -> list[Finding]:
    days = traffic.group_by("airport").agg(**_DAYS).sort("airport")
    return [caveats.as_finding(caveat, row.airport, row.first_day, row.last_day) for row in rows_of(days)]


def quiet_by_day(traffic: pl.DataFrame) -> Iterator[Finding]:
    """The airports that are much quieter at some time of the day than at night, as on the wrong clock."""
    stretches = (np.arange(24)[:, None] + np.arange(QUIET_HOURS)) % 24  # by the hour that each starts in
    by_airport = traffic.with_columns(hour=pl.col("local_time").dt.epoch("s") // 3600).partition_by(
        "airport", as_dict=True
    )
    for (airport,), of_airport in sorted(by_airport.items()):
        hours = of_airport["hour"].to_numpy()
        times_seen = np.bincount(np.arange(hours.min(), hours.max() + 1) % 24, minlength=24)
        if not times_seen.all():
            continue
        movements = np.bincount(hours % 24, of_airport["movements"].to_numpy(), minlength=24)
        rate = movements / times_seen
        rates = rate[stretches].mean(axis=1)
        night, quietest = min(NIGHT_STARTS, key=lambda start: rates[start]), int(rates.argmin())
        at_night, by_day = (movements[stretches[start]].sum() for start in (night, quietest))
        is_no_accident = at_night - by_day > 3 * np.sqrt(at_night + by_day)
        is_busy = (
            rates[night] > LEAST_NIGHT_RATIO * rates[quietest] and rates[list(NIGHT_STARTS)].mean() > rate.mean() / 4
        )
        if quietest in DAY_STARTS and is_busy and is_no_accident:
            yield from for_each_airport(
                of_airport,
                "warning",
                "quiet by day",
                f"{airport} is quietest from {quietest:02}:00 to {(quietest + QUIET_HOURS) % 24:02}:00 on its own "
                "clock, and busy at night, so the times may be UTC read as local, or local read as UTC",
                'state their time zone under [[files]] in aircap.toml (timezone = "UTC", say) or correct their '
                f"offsets; if the nights are really busy, set busy_at_night = true under [airports.{airport}]",
            )


def simultaneous_movements(movements: pl.DataFrame) -> Iterator[Finding]:
    """Times that many movements share: on round minutes they are a timetable, and otherwise code shares.

    Real flights share a minute too, but no more often than if they came at random through their quarter-hour.
    """
    time = pl.col("time")
    slots = movements.group_by("airport", "direction", time.dt.truncate("15m").alias("slot")).agg(
        count=pl.len(),
        times=time.n_unique(),
        round=((time.dt.minute() % 5 == 0) & (time.dt.second() == 0)).sum(),
        to_the_second=(time.dt.second() != 0).sum(),
    )
    count = pl.col("count")
    shares = slots.group_by("airport").agg(
        count.sum(),
        pl.col("round", "to_the_second").sum() / count.sum(),
        shared=1 - pl.col("times").sum() / count.sum(),
        shared_at_random=1 - (15 * (1 - (14 / 15) ** count)).sum() / count.sum(),
    )
    suspects = shares.filter(count >= LEAST_TO_JUDGE, pl.col("shared") >= LEAST_SIMULTANEOUS)

    def of(these: pl.Expr) -> pl.DataFrame:
        return movements.join(suspects.filter(these), on="airport", how="semi")

    is_timetable, to_the_second = pl.col("round") >= ROUND_IN_A_TIMETABLE, pl.col("to_the_second") >= LEAST_WITH_SECONDS
    is_beyond_chance = pl.col("shared") - pl.col("shared_at_random") >= LEAST_BEYOND_CHANCE + 1 / count.sqrt()
    yield from with_caveat(of(is_timetable), Caveat(CaveatKind.TIMETABLE))
    for these, when in (
        (to_the_second, "at the very same second"),
        (~to_the_second & ~is_timetable & is_beyond_chance, "in the same minute"),
    ):
        yield from for_each_airport(
            of(these),
            "warning",
            "simultaneous flights",
            f"{{airport}} has many flights {when}, which may be code shares counted several times",
            "map registration, main_flight or code_share under [[files]] in aircap.toml",
        )


def repeated_flights(movements: pl.DataFrame) -> Iterator[Finding]:
    """Airline flights that land, or take off, again within minutes. With no scheduled time, both rows count."""
    named = movements.filter(pl.col("is_unscheduled_airline_flight")).sort("time")
    since = pl.col("time").diff().over("airport", "direction", "flight")
    again = named.filter(since.is_between(SAME_FLIGHT_WITHIN, SOONEST_RETURN, closed="right"))
    sizes = dict(movements["airport"].value_counts().rows())
    for (airport,), of_airport in sorted(again.partition_by("airport", as_dict=True).items()):
        if of_airport.height >= max(LEAST_REPEATS, LEAST_REPEATED_SHARE * sizes[airport]):
            yield from for_each_airport(
                of_airport,
                "warning",
                "repeated flights",
                f"{airport} has {counted(of_airport.height, 'flight')} listed again minutes later, first at line "
                f"{of_airport['line'].min()!s}, and each row is counted",
                "if the later rows only revise the times, map scheduled under [[files]] in aircap.toml, or remove them",
            )


def off_block_after_take_off(movements: pl.DataFrame) -> Iterator[Finding]:
    late = movements.filter(pl.col("off_block") > pl.col("time"))
    for (airport,), of_airport in sorted(late.partition_by("airport", as_dict=True).items()):
        yield from for_each_airport(
            of_airport,
            "warning",
            "off-block after take-off",
            f"{airport} has {counted(of_airport.height, 'departure')} whose off-block time is after the take-off, "
            f"first at line {of_airport['line'].min()!s}. Such a flight is counted, but has no taxi time",
            "correct it; if there are many, check that the two columns are mapped rightly and are on one clock",
        )
