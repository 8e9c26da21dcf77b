"""Plans against the paper's model as it is written, in PuLP with HiGHS: on Beijing's days, and on simulated ones.

AIRCAP_REFERENCE_DIR=... python benchmarks/allocation.py
python benchmarks/allocation.py weather [FIRST STOP]    # 300 seeded days of changing weather: about an hour
"""

import os
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
import polars as pl

from aircap import allocate, estimate_curve
from aircap.api import open_scenario
from aircap.home.paths import Home
from aircap.plans.allocation.comparison import compare
from aircap.plans.allocation.deadlines import Deadline

from from_tests import SUSTAINED, changing_weather, congested, plain_bounds, plain_cost
from measuring import hardware, timed

GROWTHS, ALPHAS = (1.1, 1.2, 1.3, 1.4), (0.5, 0.6, 0.7)
WEATHER_DAYS, SECONDS_A_DAY = 300, 20


def beijing(*, sustained: bool) -> Iterator[dict[str, Any]]:
    """Each day of March 2014 with 10 to 40% more traffic, on February's planning curves."""
    folder = Path(os.environ["AIRCAP_REFERENCE_DIR"], "data/counts/monthly")
    february, march = (pl.read_csv(folder / f"PEK_2014-0{month}.csv", try_parse_dates=True) for month in (2, 3))
    curves = {minutes: estimate_curve(february, window_minutes=minutes).curve.vertices for minutes in (15, 30, 45, 60)}
    capacity = {"curve": curves.pop(15)} | ({"sustained_curves": curves} if sustained else {})
    for number, day in enumerate(march.iter_slices(96)):
        demand = day["arrivals", "departures"].to_dict(as_series=False)
        yield demand | capacity | {"growth": GROWTHS[number % 4], "alpha": ALPHAS[number % 3]}


def against_the_plain_model(name: str, days: Iterable[dict[str, Any]]) -> None:
    """`allocate` includes reading the keys, and both baselines."""
    ours, plain = [], []
    for day in days:
        seconds, result = timed(allocate, day)
        plain_seconds, cost = timed(plain_cost, open_scenario(day, Home.at()).problem)
        assert result.optimal
        assert abs(result.cost - cost) < 1e-4
        ours.append(seconds)
        plain.append(plain_seconds)
    print(
        f"{name}: median {median(ours):.3f} s, worst {max(ours):.2f} s; {median(np.divide(plain, ours)):.1f} times as "
        f"fast as the plain model on the median day, and {sum(plain) / sum(ours):.1f} in all"
    )


def agreement(first_seed: int = 0, stop_seed: int = WEATHER_DAYS) -> None:
    """Neither may find a plan under the other's bound. So where both prove theirs the best, they cost the same."""
    proved = Counter[tuple[bool, bool]]()
    for seed in range(first_seed, stop_seed):
        problem = changing_weather(seed)
        seconds, found = timed(compare, problem, "auto", Deadline.after(SECONDS_A_DAY))
        best, (plain_seconds, (plain_bound, cost)) = found.best, timed(plain_bounds, problem, SECONDS_A_DAY)
        assert all(problem.fits(best.plan.rates, index) for index in range(len(problem.slots))), seed
        if plain_bound > best.plan.cost + 1e-4:  # HiGHS 1.16 cuts off the best plan of day 208, unless presolve is off
            print(f"day {seed}: the plain model's bound of {plain_bound:g} is beaten, so it is solved without presolve")
            plain_bound, cost = plain_bounds(problem, 5 * SECONDS_A_DAY, presolve="off")
        assert max(best.bound, plain_bound) < min(best.plan.cost, cost) + 1e-4, seed
        proved[best.optimal, cost - plain_bound < 1e-4] += 1
        print(f"day {seed}: {best.plan.cost:g} in {seconds:.1f} s, and {cost:g} in {plain_seconds:.1f} s", flush=True)
    print(
        f"Of {proved.total()} days, both proved {proved[True, True]}, at the same cost; aircap alone "
        f"{proved[True, False]}, and the plain model alone {proved[False, True]}"
    )


def main() -> None:
    print(hardware())
    allocate(congested(0) | {"engine": "highs"})  # so that no timing includes an import
    against_the_plain_model("Beijing, with sustained limits", beijing(sustained=True))
    against_the_plain_model("Beijing, without them", beijing(sustained=False))
    against_the_plain_model("simulated congested days, without them", map(congested, range(21)))
    for name, keys in (("without sustained limits", {}), ("with them", {"sustained_curves": SUSTAINED})):
        seconds, result = timed(allocate, congested(0, days=7) | keys)
        print(f"a simulated week, {name}: {seconds:.2f} s, gap {result.gap:.2%}")


if __name__ == "__main__":
    agreement(*map(int, sys.argv[2:])) if sys.argv[1:2] == ["weather"] else main()
