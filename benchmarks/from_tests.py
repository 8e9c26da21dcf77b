"""The simulations and measurements that the benchmarks share with the tests."""

import sys
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "tests" / "support"))

from seasons import as_csv, banked_day, changi_weeks, plain_retiming

from calibration import band_hit_rates
from congested_scenarios import (
    CURVE,
    LARGEST,
    SUSTAINED,
    changing_weather,
    configurations,
    congested,
    network,
    outcomes,
    plain_bounds,
    plain_cost,
)
from homes import toml
from measurements import REAL_LIST_SETTINGS, month_errors, shuffled_verdicts, spacing_of, true_wait
from runways import (
    REAL_SCATTER,
    SITES,
    D,
    errors_percent,
    filled_to,
    fly,
    mean_wait,
    rounded,
    wait_at_random,
    with_doubles,
)
from slot_simulation import simulate
from ssim_files import Leg, ssim
from without_dagster import replayed, run_stages

__all__ = [
    "CURVE",
    "LARGEST",
    "REAL_LIST_SETTINGS",
    "REAL_SCATTER",
    "SITES",
    "SUSTAINED",
    "D",
    "Leg",
    "as_csv",
    "band_hit_rates",
    "banked_day",
    "changi_weeks",
    "changing_weather",
    "configurations",
    "congested",
    "errors_percent",
    "filled_to",
    "fly",
    "mean_wait",
    "month_errors",
    "network",
    "outcomes",
    "plain_bounds",
    "plain_cost",
    "plain_retiming",
    "replayed",
    "rounded",
    "run_stages",
    "shuffled_verdicts",
    "simulate",
    "spacing_of",
    "ssim",
    "toml",
    "true_wait",
    "wait_at_random",
    "with_doubles",
]
