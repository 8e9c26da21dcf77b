"""Plans against the paper's model as it is written, in PuLP with HiGHS: on Beijing's days, and on simulated ones.

AIRCAP_REFERENCE_DIR=... python benchmarks/allocation.py
python benchmarks/allocation.py weather    # simulated days of changing weather must cost the same. Half an hour
"""

import os
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import count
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
DAYS_TO_AGREE, SECONDS_A_DAY = 200, 20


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


def agreement() -> None:
    """Until both have proved that many days. On any other, neither may find a plan under the other's bound."""
    tally, ours, plain = Counter[tuple[bool, bool]](), 0.0, 0.0
    for seed in count():
        problem = changing_weather(seed)
        seconds, found = timed(compare, problem, "auto", Deadline.after(SECONDS_A_DAY))
        plain_seconds, (plain_bound, cost) = timed(plain_bounds, problem, SECONDS_A_DAY)
        assert max(found.best.bound, plain_bound) < min(found.best.plan.cost, cost) + 1e-4, seed
        tally[found.best.optimal, cost - plain_bound < 1e-4] += 1
        ours, plain = ours + seconds, plain + plain_seconds
        print(
            f"day {seed}: {found.best.plan.cost:g} in {seconds:.1f} s, and {cost:g} in {plain_seconds:.1f} s",
            flush=True,
        )
        if tally[True, True] == DAYS_TO_AGREE:
            break
    print(
        f"{DAYS_TO_AGREE} of {tally.total()} days were proved by both, at the same cost; {tally[True, False]} by "
        f"aircap alone, and {tally[False, True]} by the plain model alone. They took {ours:.0f} s and {plain:.0f} s"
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
    agreement() if sys.argv[1:] == ["weather"] else main()
