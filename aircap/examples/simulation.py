"""A simulated airport, flight by flight, whose true intervals are known.

Flights become ready at random, in alternating arrival and departure banks, and queue for two runways. One takes only
arrivals. The other takes departures and, in the west flow, arrivals too: there the flight that has waited longest goes
next. From March a taxiway is closed for works, and arrivals take longer to reach their stands.
"""

from datetime import UTC, datetime
from math import inf

import numpy as np
import polars as pl

from aircap.capacity.spacing.streams import ARRIVAL, DEPARTURE

AIRPORT = "DEMO"
WEST, EAST = "27L, 27R | 27R", "9L | 9R"
RUNWAYS = {WEST: ("27L", "27R"), EAST: ("9L", "9R")}  # for arrivals only, and the other
START = datetime(2025, 1, 1, tzinfo=UTC)
DAYS = 90

SECONDS = {(ARRIVAL, ARRIVAL): 78, (ARRIVAL, DEPARTURE): 52, (DEPARTURE, ARRIVAL): 54, (DEPARTURE, DEPARTURE): 56}
HEAVY_SHARE = 0.12
BEHIND_A_HEAVY = 40  # seconds more, for a medium aircraft of the same direction
IN_IFR = 1.4  # times as long
SCATTER = 0.08  # of each interval
BUSY_RATE, NIGHT_RATE = 34, 4  # flights an hour in each direction
HEADWIND_KT, WIND_SCATTER_KT = 6, 5
TAXI_SECONDS = {"A1": 420, "B1": 540, "C1": 660}  # from each stand, and up to two minutes more
APPROACH_SECONDS = {"NORTH": 660, "SOUTH": 780}  # from each entry point, and up to a minute more
WORKS_FROM_DAY, WORKS_SECONDS = 59, 90


def conditions(seed: int = 1993, days: int = DAYS) -> pl.DataFrame:
    """For each hour."""
    random = np.random.default_rng([seed, 0])
    return pl.DataFrame(
        {
            "airport": AIRPORT,
            "time": _instants(3600 * np.arange(24 * days)),
            "configuration": np.repeat(random.choice([WEST, EAST], 2 * days, p=[0.6, 0.4]), 12),
            "weather": np.repeat(random.choice(["VFR", "IFR"], 6 * days, p=[0.75, 0.25]), 4),
        }
    )


def winds(seed: int = 1993, days: int = DAYS) -> pl.DataFrame:
    """For each hour. The wind mostly blows down the runways in use, but a light one may come from anywhere."""
    random, is_west = np.random.default_rng([seed, 2]), conditions(seed, days)["configuration"].to_numpy() == WEST
    from_east, from_north = random.normal(0, WIND_SCATTER_KT, (2, len(is_west)))
    from_east += np.where(is_west, -HEADWIND_KT, HEADWIND_KT)
    degrees = np.degrees(np.arctan2(from_east, from_north)).round(-1) % 360
    return pl.DataFrame({"wind_degrees": degrees, "wind_kt": np.hypot(from_east, from_north).round()}).cast(pl.Int64)


def flights(seed: int = 1993, days: int = DAYS, traffic: float = 1) -> pl.DataFrame:
    """A flight list, which also has the truth that no real one has: when each flight was `ready` for the runway."""
    random = np.random.default_rng([seed, 1])
    ready = {direction: _ready_times(random, direction, days, traffic) for direction in (ARRIVAL, DEPARTURE)}
    flown = _fly(random, ready, conditions(seed, days).select("configuration", "weather").rows())
    listed = pl.DataFrame(flown, schema=["time", "ready", "direction", "runway", "wake"], orient="row")
    stands = pl.Series(random.choice(list(TAXI_SECONDS), listed.height))
    taxi = stands.replace_strict(TAXI_SECONDS) + random.uniform(0, 120, listed.height)
    entry_points = pl.Series(random.choice(list(APPROACH_SECONDS), listed.height))
    approach = entry_points.replace_strict(APPROACH_SECONDS) + random.uniform(0, 60, listed.height)
    taxi_in = taxi / 2 + WORKS_SECONDS * (listed["time"] >= WORKS_FROM_DAY * 86_400).cast(pl.Int64)
    return listed.select(
        airport=pl.lit(AIRPORT),
        time=_instants(listed["time"].to_numpy()),
        direction="direction",
        runway="runway",
        wake="wake",
        stand=stands,
        off_block=pl.when(direction=DEPARTURE).then(_instants((listed["ready"] - taxi).to_numpy())),
        entry_point=pl.when(direction=ARRIVAL).then(entry_points),
        entry_time=pl.when(direction=ARRIVAL).then(_instants((listed["ready"] - approach).to_numpy())),
        in_block=pl.when(direction=ARRIVAL).then(_instants((listed["time"] + taxi_in).to_numpy())),
        ready=_instants(listed["ready"].to_numpy()),
    ).sort("time", maintain_order=True)


def _ready_times(random: np.random.Generator, direction: str, days: int, traffic: float) -> list[float]:
    minutes = np.arange(days * 1440)
    hour = minutes % 1440 / 60
    bank = np.sin(2 * np.pi * hour / 3) * (1 if direction == ARRIVAL else -1)
    an_hour = np.where((hour >= 6) & (hour < 22), BUSY_RATE, NIGHT_RATE) * (1 + 0.7 * bank) * traffic
    starts = np.repeat(minutes, random.poisson(an_hour / 60))
    return [*np.sort(60 * (starts + random.random(len(starts)))).tolist(), inf]


def _fly(
    random: np.random.Generator, ready: dict[str, list[float]], hours: list[tuple[str, str]]
) -> list[tuple[float, float, str, str, str]]:
    """Until the last hour ends."""
    count = sum(map(len, ready.values()))
    wakes = {
        direction: random.choice(["M", "H"], count, p=[1 - HEAVY_SHARE, HEAVY_SHARE]).tolist() for direction in ready
    }
    served, flown, now = dict.fromkeys(ready, 0), [], 0.0
    last = [(-inf, ARRIVAL, "M"), (-inf, DEPARTURE, "M")]  # each runway's: time, direction and wake class
    for luck in random.normal(1, SCATTER, count).tolist():
        configuration, weather = hours[int(now // 3600)]
        landing, leaving = (ready[direction][served[direction]] for direction in (ARRIVAL, DEPARTURE))
        offers = []
        for runway, direction in (
            (0, ARRIVAL),
            (1, ARRIVAL if configuration == WEST and landing < leaving else DEPARTURE),
        ):
            (then, leader, leader_wake), wake = last[runway], wakes[direction][served[direction]]
            seconds: float = SECONDS[leader, direction] + BEHIND_A_HEAVY * (
                (leader, leader_wake, wake) == (direction, "H", "M")
            )
            seconds *= IN_IFR if weather == "IFR" else 1
            offers.append(
                (max(then + seconds, ready[direction][served[direction]]), runway, direction, then + seconds * luck)
            )
        _, runway, direction, free = min(offers)
        since, wake = ready[direction][served[direction]], wakes[direction][served[direction]]
        if (now := max(free, since)) >= 3600 * len(hours):
            break
        flown.append((now, since, direction, RUNWAYS[hours[int(now // 3600)][0]][runway], wake))
        last[runway], served[direction] = (now, direction, wake), served[direction] + 1
    return flown


def _instants(seconds: np.ndarray) -> pl.Series:
    return pl.from_epoch(pl.Series(seconds.astype(np.int64) + int(START.timestamp()))).dt.replace_time_zone("UTC")
