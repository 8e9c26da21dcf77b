"""Stretches in which one direction is absent while the other flows: a broken feed, not a quiet runway."""

from collections.abc import Iterator
from datetime import timedelta

import polars as pl

from aircap.named_rows import rows_of
from aircap.traffic.plausibility.findings import Finding

# A small airport can have an evening of landings and no take-off until morning. That is no flow, unless it
# fills many hours or is more than such an airport could park.
FLOW_HOURS = 10
FLOW_MOVEMENTS = 50

_START = pl.col("slot_start")
_END = _START + pl.duration(minutes="slot_minutes")


def absent_direction(slots: pl.DataFrame, outage: timedelta) -> pl.Series:
    """For slots in order of airport and time: "arrival" or "departure" where that is absent, else null."""
    breaks = (pl.col("airport") != pl.col("airport").shift()) | (_START - _END.shift() > outage)
    slots = slots.select("slot_start", "slot_minutes", "arrivals", "departures", breaks=breaks.fill_null(True))
    absences = pl.Series("absent", [], pl.String).clear(slots.height)
    for absent, other in (("arrival", "departures"), ("departure", "arrivals")):
        is_zero, flowing = pl.col(f"{absent}s") == 0, pl.col(other) > 0
        starts_run = pl.col("breaks") | is_zero.ne_missing(is_zero.shift())
        zeros = slots.with_row_index().with_columns(run=starts_run.cum_sum()).filter(is_zero)
        runs = zeros.group_by("run").agg(
            lasts=_END.max() - _START.min(),
            flow=pl.col(other).sum(),
            flow_hours=_START.filter(flowing).dt.truncate("1h").n_unique(),
        )
        flows = (pl.col("flow") >= FLOW_MOVEMENTS) | (
            pl.col("flow_hours") >= min(FLOW_HOURS, outage / timedelta(hours=1))
        )
        absences.scatter(
            zeros.join(runs.filter(pl.col("lasts") > outage, flows), on="run", how="semi")["index"], absent
        )
    return absences


def outages(unknown_slots: pl.DataFrame, outage: timedelta) -> Iterator[Finding]:
    """A finding for each stretch of the slots that `absent_direction` marked."""
    starts = (_START.diff() > outage).fill_null(True).over("airport", "absent")
    stretches = (
        unknown_slots.sort("airport", "absent", "slot_start")
        .group_by(starts.cum_sum().alias("stretch"), maintain_order=True)
        .agg(
            pl.col("airport", "absent", "file").first(),
            first=pl.col("local_start").min(),
            last=(pl.col("local_start") + pl.duration(minutes="slot_minutes") - pl.duration(minutes=1)).max(),
            flow=(pl.col("arrivals") + pl.col("departures")).sum(),
        )
    )
    for stretch in rows_of(stretches):
        absent, first, last = stretch.absent, stretch.first, stretch.last
        other = "departures" if absent == "arrival" else "arrivals"
        yield Finding(
            stretch.airport,
            "one direction absent",
            "slots unknown",
            f"{stretch.airport} has no {absent}s from {first:%Y-%m-%d %H:%M} to {last:%Y-%m-%d %H:%M} beside "
            f"{stretch.flow:,} {other}, so those slots are unknown (see unknown_slots)",
            f"add the {absent}s, or if there were none, raise outage_hours under [inputs] in aircap.toml",
            first.date(),
            last.date(),
            stretch.file,
        )
