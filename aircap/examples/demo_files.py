"""The simulated airport as its analysts would get it: January as counts, and later months as flight lists."""

import numpy as np
import polars as pl

from aircap.capacity.spacing.streams import DIRECTIONS
from aircap.examples import simulation

RECORDING_ERRORS = 6
TIMETABLE_TRAFFIC = 0.88  # of the usual, so that it has no more flights than the airport could declare


def january_counts(flights: pl.DataFrame) -> pl.DataFrame:
    """`planted` is true of the slots whose counts were replaced by recording errors."""
    hours = simulation.conditions().filter(pl.col("time").dt.month() == 1)
    slots = pl.concat(hours.with_columns(pl.col("time") + pl.duration(minutes=minutes)) for minutes in (0, 15, 30, 45))
    flown = flights.group_by(pl.col("time").dt.truncate("15m")).agg(
        (pl.col("direction") == direction).sum().cast(pl.Int64).alias(f"{direction}s") for direction in DIRECTIONS
    )
    counts = slots.join(flown, on="time", how="left").fill_null(0).sort("time")
    random = np.random.default_rng(1993)
    planted = random.choice(counts.height, RECORDING_ERRORS, replace=False)
    return counts.with_columns(
        *(counts[f"{way}s"].scatter(np.sort(planted), random.integers(19, 28, len(planted))) for way in DIRECTIONS),
        planted=pl.int_range(pl.len()).is_in(planted.tolist()),
    )


def timetable() -> bytes:
    """The same flights every day: those of another simulated day, at the five minutes in which each became ready."""
    day = simulation.flights(seed=2025, days=1, traffic=TIMETABLE_TRAFFIC).sort("ready")
    return (
        day.select(
            flight=pl.format("SIM{}", pl.int_range(100, 100 + pl.len())),
            direction="direction",
            scheduled=pl.col("ready").dt.truncate("5m").dt.to_string("%R"),
        )
        .write_csv()
        .encode()
    )


def demo_inputs() -> dict[str, bytes]:
    """By file name."""
    flights, is_later = simulation.flights().drop("ready"), pl.col("time").dt.month() > 1
    hours, month = (
        simulation.conditions().hstack(simulation.winds()).filter(is_later),
        pl.col("time").dt.to_string("%Y-%m"),
    )
    tables = {
        "counts_2025-01": january_counts(flights).drop("planted"),
        **{
            f"flights_{name}": of_month
            for (name,), of_month in flights.filter(is_later).group_by(month, maintain_order=True)
        },
        "configurations": hours.select("airport", "time", "configuration").filter(pl.col("time").dt.hour() % 12 == 0),
        "weather": hours.drop("configuration"),
    }
    return {
        f"{simulation.AIRPORT}_{name}.csv": table.write_csv(datetime_format="%Y-%m-%dT%H:%M:%SZ").encode()
        for name, table in tables.items()
    }
