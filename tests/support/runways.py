"""Simulated runways with known intervals, to hold the spacing curve against. It shares no code with aircap."""

from collections import deque
from typing import NamedTuple

import numpy as np
import polars as pl

A, D = "arrival", "departure"
START = 1_704_067_200  # 2024-01-01, in UTC
OPEN_HOURS = (6, 22)
REAL_SCATTER = 0.2  # of an interval. Charlotte's arrivals have 0.13, its departures 0.22, and Changi's arrivals 0.19


class Site(NamedTuple):
    """`seconds` has the mean interval between any two streams that must be kept apart, the leader first."""

    seconds: dict[tuple[tuple[str, str], tuple[str, str]], float]
    rates: dict[tuple[str, str], float]  # of each stream when all are full, in flights an hour, worked out by hand
    most_arrivals: float
    most_departures: float

    @property
    def total(self):
        return sum(self.rates.values())


def one_runway(name, aa, dd, ad, da):
    a, d = (name, A), (name, D)
    return {(a, a): aa, (d, d): dd, (a, d): ad, (d, a): da}


def _alone(stream, seconds):
    return {(stream, stream): seconds}


def _between(first, second, there, back):
    return {(first, second): there, (second, first): back}


SITES = {
    "one mixed runway": Site(one_runway("9", 95, 75, 55, 65), {("9", A): 30, ("9", D): 30}, 3600 / 95, 48),
    "segregated runways": Site(
        _alone(("9L", A), 88) | _alone(("9R", D), 66),
        {("9L", A): 3600 / 88, ("9R", D): 3600 / 66},
        3600 / 88,
        3600 / 66,
    ),
    "three runways": Site(
        _alone(("9L", A), 100) | _alone(("9R", D), 80) | one_runway("9C", 100, 80, 70, 74),
        {("9L", A): 36, ("9R", D): 45, ("9C", A): 25, ("9C", D): 25},
        72,
        90,
    ),
    "crossing runways": Site(
        _alone(("9", A), 90) | _alone(("18", D), 70) | _between(("9", A), ("18", D), 55, 65),
        {("9", A): 30, ("18", D): 30},
        40,
        3600 / 70,
    ),
}


def fly(site, load=1.0, banks=False, days=14, seed=0, scatter=0.1, heavy_share=0.0, bad_share=0.0, to_the_minute=False):
    """A flight list. Flights become ready at random, at `load` times the site's rates, and go as soon as they may.

    Each interval varies by `scatter` of itself. Behind a heavy aircraft of its own stream, it is 1.6 times as long.
    """
    random = np.random.default_rng(seed)
    ready = {
        stream: deque(_ready_times(random, rate * load, stream[1], banks, days)) for stream, rate in site.rates.items()
    }
    times, runways, directions, wakes, _ = zip(*_served(site, ready, random, scatter, heavy_share), strict=True)
    errors = (random.random(len(times)) < bad_share) * random.uniform(-600, 600, len(times))
    unit = 60 if to_the_minute else 1
    seconds = START + ((np.array(times) + errors) // unit * unit).astype(np.int64)
    return pl.DataFrame(
        {
            "airport": "SIMU",
            "time": pl.from_epoch(pl.Series(seconds)).dt.replace_time_zone("UTC"),
            "direction": directions,
            "runway": runways,
            "wake": wakes,
        }
    )


def _served(site, ready, random, scatter, heavy_share):
    """Each flight's time, runway, direction, wake class and wait. `ready` has each stream's times, and is emptied."""
    free_from, last_served = dict.fromkeys(ready, 0.0), dict.fromkeys(ready, 0.0)
    while waiting := [stream for stream in ready if ready[stream]]:
        could_go = {stream: max(ready[stream][0], free_from[stream]) for stream in waiting}
        first = min(waiting, key=could_go.get)
        # Of those in each other's way that are ready by then, the one served longest ago goes: so they alternate.
        rivals = [s for s in waiting if (first, s) in site.seconds and ready[s][0] <= could_go[first]]
        stream = min(rivals, key=last_served.get)
        time, is_heavy = could_go[stream], random.random() < heavy_share
        last_served[stream] = time
        for follower in ready:
            if mean := site.seconds.get((stream, follower)):
                mean *= 1.6 if is_heavy and follower == stream else 1
                free_from[follower] = max(free_from[follower], time + mean * (1 + scatter * random.standard_normal()))
        yield time, *stream, "H" if is_heavy else "M", time - ready[stream].popleft()


def filled_to(limits, hours):
    """(minute, direction) for a schedule to which flights are added, five minutes at a time, until no more fit."""
    flights = []

    def fits(minute, direction):
        for limit in limits:
            for start in range(minute - limit["minutes"] + 5, minute + 5, 5):
                if limit.get("from", "00:00") <= f"{start // 60:02}:{start % 60:02}" < limit.get("until", "24:00"):
                    recent = [way for at, way in flights[-limit["total"] - 1 :] if at >= start]
                    if len(recent) >= limit["total"] or recent.count(direction) >= limit[f"{direction}s"]:
                        return False
        return True

    for minute in range(60 * hours.start, 60 * hours.stop, 5):
        while fits(minute, direction := (A, D)[len(flights) % 2]):
            flights.append((minute, direction))
    return flights


def wait_at_random(site, movements, days=60):
    """The mean wait in minutes, if a day has that many movements, and they come as they do in `fly`."""
    random, full_hours = np.random.default_rng(0), 16 + 8 * 0.03
    load = movements / full_hours / site.total
    ready = {each: deque(_ready_times(random, rate * load, each[1], False, days)) for each, rate in site.rates.items()}
    return np.mean([flight[-1] for flight in _served(site, ready, random, REAL_SCATTER, heavy_share=0)]) / 60


def mean_wait(site, schedule, days=60, scatter=REAL_SCATTER):
    """In minutes, at a site with one runway for each direction, or one for both. Flights are ready in their scheduled
    quarter-hour or the two on either side, in the shares that docs/delay.md gives for unknown punctuality."""
    random, ready = np.random.default_rng(0), {}
    for stream in site.rates:
        due = np.array([minute // 15 + 96 * day for day in range(days) for minute, way in schedule if way == stream[1]])
        late = random.choice([-2, -1, 0, 1, 2], len(due), p=[0.1, 0.25, 0.3, 0.25, 0.1])
        ready[stream] = deque(np.sort(900 * (due + late + random.random(len(due)))).tolist())
    return np.mean([flight[-1] for flight in _served(site, ready, random, scatter, heavy_share=0)]) / 60


def with_doubles(flights, share):
    """That share of the flights are listed again, four seconds later."""
    again = flights.sample(fraction=share, seed=1).with_columns(pl.col("time") + pl.duration(seconds=4))
    return pl.concat([flights, again])


def rounded(flights):
    return flights.with_columns(pl.col("time").dt.truncate("1m"))


def _ready_times(random, rate, direction, banks, days):
    minutes = np.arange(days * 1440)
    hour = minutes % 1440 / 60
    shape = np.where((hour >= OPEN_HOURS[0]) & (hour < OPEN_HOURS[1]), 1.0, 0.03)
    if banks:  # every two hours, with the departures an hour behind the arrivals
        shape *= 1 + 0.9 * np.sin(np.pi * hour) * (1 if direction == A else -1)
    starts = np.repeat(minutes, random.poisson(rate / 60 * shape))
    return np.sort(60 * (starts + random.random(len(starts)))).tolist()


def true_curve(site):
    """Its corners, in flights an hour."""
    arrivals, departures = (sum(rate for (_, way), rate in site.rates.items() if way == each) for each in (A, D))
    alone = {
        way: sum(rate for (name, own), rate in site.rates.items() if own == way and _is_free(site, (name, own)))
        for way in (A, D)
    }
    return [(alone[A], site.most_departures), (arrivals, departures), (site.most_arrivals, alone[D])]


def _is_free(site, stream):
    return not any(leader == stream != follower for leader, follower in site.seconds)


def reach(corners, share):
    """The most movements under the corners, in order of rising arrivals, when that share of them are arrivals."""
    points = np.array([(0, corners[0][1]), *corners, (corners[-1][0], 0)], float)
    normals = np.diff(points, axis=0)[:, ::-1] * [-1, 1]
    use, bounds = normals @ [share, 1 - share], (normals * points[1:]).sum(axis=1)
    return (bounds[use > 1e-9] / use[use > 1e-9]).min()


def errors_percent(corners, site):
    """Against the true curve, at 11 mixes from all departures to all arrivals."""
    return np.array([100 * (reach(corners, s) / reach(true_curve(site), s) - 1) for s in np.linspace(0, 1, 11)])
