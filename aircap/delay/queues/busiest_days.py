"""How an airport's busy day is found among its busiest days."""

from collections.abc import Sequence
from datetime import date
from math import ceil

import numpy as np
import polars as pl

from aircap.arrays import Floats
from aircap.capacity.curves.observations import by_group
from aircap.delay.queues.busy_day import BusyDay
from aircap.delay.queues.expected import SLOTS_A_DAY
from aircap.names.slots import DAY_STEPS, DAYTIME_HOURS, HOUR_STEPS, SLOT_STEPS, STEP_MINUTES

BUSY_SHARE, LEAST_BUSY_DAYS = 0.25, 7  # of the days, for the busiest
# Of an hour's movements from day to day, against their mean. Chance gives 1, and large airports have 0.3 to 0.7.
RANDOM_VARIANCE = 0.75
LEAST_DAYS_OF_A_GROUP = 20  # at every time of day, for it to give the shape. With fewer, chance would add peaks
PEAK_HOURS = 4

_DAY = pl.col("local_start").dt.date()
_STEP = (pl.col("local_start").dt.hour().cast(pl.Int32) * 60 + pl.col("local_start").dt.minute()) // STEP_MINUTES
_MOVEMENTS = pl.col("arrivals") + pl.col("departures")
_DAYTIME, _DAYTIME_SLOTS = slice(4 * DAYTIME_HOURS.start, 4 * DAYTIME_HOURS.stop), 4 * len(DAYTIME_HOURS)


def busy_day_of(quarters: pl.DataFrame, scheduled_flights: pl.DataFrame) -> BusyDay | None:
    """None unless all the daytime was seen, and had traffic.

    `scheduled_flights` has the `local_start` and `direction` of the flights whose scheduled times are listed.
    """
    by_day = quarters.group_by(day=_DAY).agg(
        flown=_MOVEMENTS.sum().round(6),
        is_whole=_STEP.filter(pl.col("local_start").dt.hour().is_in(DAYTIME_HOURS)).n_unique() == _DAYTIME_SLOTS,
        is_scheduled=(pl.col("scheduled_arrivals") + pl.col("scheduled_departures")).is_not_null().all(),
    )
    busiest = by_day.top_k(max(ceil(BUSY_SHARE * by_day.height), LEAST_BUSY_DAYS), by=["flown", "day"])
    whole, scheduled = busiest.filter("is_whole"), busiest.filter("is_whole", "is_scheduled")
    if is_scheduled := 2 * scheduled.height > whole.height:
        whole, quarters = scheduled, _as_scheduled(quarters, scheduled_flights)

    dates = whole["day"].sort().to_list()
    hourly, day = _movements_by_hour(quarters, dates), None
    if is_scheduled or not _varies_at_random(hourly):
        day = dates[abs(hourly - hourly.mean(axis=0)).sum(axis=1).round(6).argmin()]
        flights = mean_day(quarters.filter(day == _DAY))
    else:
        flights = _least_flattened(quarters, as_busy_as=quarters.filter(_DAY.is_in(busiest["day"].implode())))
    if flights is None or not flights.any():
        return None
    return BusyDay(tuple(map(tuple, flights.tolist())), day, is_scheduled)


def mean_day(flights: pl.DataFrame, least_days: int = 1) -> Floats | None:
    """The mean arrivals and departures in each step, over the days that have its slot. None unless all the daytime was
    seen. Some sources leave out the hours of a curfew, so a night's slot that was never seen has no traffic."""
    steps = flights.select("arrivals", "departures", day=_DAY, step=_STEP).with_columns(
        slot=pl.col("step") // SLOT_STEPS
    )
    totals, seen = steps.group_by("step").agg(pl.col("arrivals", "departures").sum()), steps.unique(["day", "slot"])
    by_step, days = np.zeros((DAY_STEPS, 2)), np.bincount(seen["slot"], minlength=SLOTS_A_DAY)
    by_step[totals["step"]] = totals["arrivals", "departures"]
    by_step /= days.clip(1).repeat(SLOT_STEPS)[:, None]
    return by_step if days[_DAYTIME].min() >= least_days else None


def _varies_at_random(hourly: Floats) -> bool:
    """Of days (rows) and hours. One day cannot show that it does not."""
    return len(hourly) < 2 or hourly.var(axis=0, ddof=1).sum() >= RANDOM_VARIANCE * hourly.mean(axis=0).sum()


def _least_flattened(quarters: pl.DataFrame, as_busy_as: pl.DataFrame) -> Floats | None:
    """A mean day. Counts are of what was flown, and a queue flattens the peaks that were wanted. So each direction has
    the shape that it has in the group where its peaks are highest."""
    if (pooled := mean_day(quarters)) is None:
        return None
    of_groups = (mean_day(of_group, LEAST_DAYS_OF_A_GROUP) for of_group in by_group(quarters).values())
    days = np.array([pooled, *(day for day in of_groups if day is not None)])
    hourly = np.sum([np.roll(days, step, axis=1) for step in range(HOUR_STEPS)], axis=0)
    highest = np.sort(hourly, axis=1)[:, -PEAK_HOURS * HOUR_STEPS :].sum(axis=1).argmax(axis=0)
    shape, busy = days[highest, :, [0, 1]].T, mean_day(as_busy_as)
    return np.asarray(shape * (pooled if busy is None else busy).sum(axis=0) / np.maximum(shape.sum(axis=0), 1e-9))


def _movements_by_hour(flights: pl.DataFrame, dates: Sequence[date]) -> Floats:
    """A row for each of the dates."""
    rows = pl.DataFrame({"day": dates}, {"day": pl.Date}).with_row_index()
    timed = flights.select(day=_DAY, hour=pl.col("local_start").dt.hour(), movements=_MOVEMENTS).join(rows, "day")
    hourly = np.zeros((len(dates), 24))
    np.add.at(hourly, (timed["index"].to_numpy(), timed["hour"].to_numpy()), timed["movements"].to_numpy())
    return hourly


def _as_scheduled(quarters: pl.DataFrame, flights: pl.DataFrame) -> pl.DataFrame:
    """A slot's scheduled flights are at their own times if they are all listed, and else at its start."""
    each_way = {f"{way}s": (pl.col("direction") == way).cast(pl.Float64) for way in ("arrival", "departure")}
    listed = flights.select("local_start", slot=pl.col("local_start").dt.truncate("15m"), **each_way)
    counted = quarters.select(
        "local_start", slot="local_start", arrivals="scheduled_arrivals", departures="scheduled_departures"
    )
    all_listed = counted.join(listed.group_by("slot").agg(pl.col(*each_way).sum()), ["slot", *each_way], "semi")
    return pl.concat([listed.join(all_listed, "slot", "semi"), counted.join(all_listed, "slot", "anti")])
