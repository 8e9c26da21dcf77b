"""The Dagster assets, checks and partitions. The work itself is in `aircap.steps`."""

import warnings

import dagster as dg

warnings.filterwarnings("ignore", "Parameter `backfill_policy`", dg.BetaWarning)
