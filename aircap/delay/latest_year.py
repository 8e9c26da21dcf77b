"""An airport's latest year of counts, which its usual day and its weather are taken from."""

from datetime import date, timedelta

import polars as pl

from aircap.delay.stray_dates import last_day, without_stray_dates
from aircap.home.settings import Filters
from aircap.names.slots import DAYTIME_HOURS, LONGEST_NIGHT_HOURS
from aircap.sql import statement
from aircap.store.database import Database

LONGEST_NIGHT = timedelta(hours=LONGEST_NIGHT_HOURS)


def latest_year(database: Database, airport: str, filters: Filters) -> pl.DataFrame:
    last = last_day(database, airport)
    dates = {"first_day": filters.first_day or date.min, "last_day": min(last, filters.last_day or last)}
    slots = database.frame(statement("delay/practical_capacities/latest_year"), airport=airport, **dates)
    return whole_days(without_stray_dates(slots, database, airport))


def whole_days(slots: pl.DataFrame) -> pl.DataFrame:
    """Without the days in whose daytime the data begins or ends. The slots are in order."""
    start, midnight = pl.col("local_start"), pl.col("local_start").dt.truncate("1d")
    hours_to_start = (start - midnight).dt.total_minutes() / 60
    hours_to_end = hours_to_start + pl.col("slot_minutes") / 60
    begins = (start.diff() > LONGEST_NIGHT).fill_null(True) & (hours_to_start > DAYTIME_HOURS.start)
    ends = (-start.diff(-1) > LONGEST_NIGHT).fill_null(True) & (hours_to_end < DAYTIME_HOURS.stop)
    return slots.with_columns(is_cut=begins | ends).remove(pl.col("is_cut").any().over(midnight)).drop("is_cut")
