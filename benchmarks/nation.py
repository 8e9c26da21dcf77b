"""Simulated quarter-hour counts for a nation's airports, one file a month."""

from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import polars as pl

from aircap.names.airports import states

AIRPORTS = 77
CONFIGURATIONS = ("28L, 28R | 1L, 1R", "19L, 19R | 10L, 10R", "28L | 28R")
WEATHERS = ("VFR", "MVFR", "IFR", "LIFR")


def write_month(folder: Path, index: int) -> Path:
    """Month `index` from January 2015. Demand comes in banks, and is cut back to a capacity that conditions set."""
    start, end = (datetime(2015 + i // 12, i % 12 + 1, 1, tzinfo=UTC) for i in (index, index + 1))
    times = pl.datetime_range(start, end, "15m", closed="left", eager=True)
    codes = sorted(code for code, state in states().items() if code and state.startswith("US"))[::20][:AIRPORTS]
    random, shape = np.random.default_rng([77, index]), (AIRPORTS, len(times))

    def spells(shares: list[float], slots: int) -> np.ndarray:
        return random.choice(len(shares), (AIRPORTS, len(times) // slots), p=shares).repeat(slots, axis=1)

    configuration, weather = spells([0.6, 0.3, 0.1], 24), spells([0.72, 0.15, 0.09, 0.04], 12)
    size, hour = np.linspace(10, 42, AIRPORTS)[:, None], np.arange(len(times)) % 96 / 4
    level, bank = size * np.where((hour > 11) | (hour < 3), 0.45, 0.06), 0.5 * np.sin(2 * np.pi * hour / 3)
    demand = random.poisson([level * (1 + bank), level * (1 - bank)])
    capacity = size * np.array([1, 0.9, 0.7])[configuration] * np.array([1, 0.92, 0.8, 0.65])[weather]
    share = np.minimum(1, capacity * random.normal(1, 0.04, shape) / np.maximum(demand.sum(axis=0), 1))
    arrivals, departures = (demand * share).round().astype(int)
    path = folder / f"{start:%Y-%m}.csv"
    pl.DataFrame(
        {
            "airport": np.repeat(codes, len(times)),
            "time": pl.concat([times.dt.to_string("%Y-%m-%dT%H:%M:%SZ")] * AIRPORTS),
            "arrivals": arrivals.ravel(),
            "departures": departures.ravel(),
            "configuration": pl.Series(CONFIGURATIONS)[configuration.ravel()],
            "weather": pl.Series(WEATHERS)[weather.ravel()],
        }
    ).write_csv(path)
    return path
