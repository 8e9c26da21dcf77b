"""A timetable has no dates: each row stands for a flight on every day, or on some weekdays of a period."""

import re
from collections.abc import Callable, Collection
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from functools import partial
from typing import NamedTuple

import polars as pl

from aircap.errors import AircapError
from aircap.names.limits import MANY_DAYS, SEASON_WEEKS
from aircap.names.plurals import listed
from aircap.traffic.reading import cells
from aircap.traffic.reading.labels import normalised
from aircap.traffic.reading.rows import Rows, quoted
from aircap.traffic.reading.samples import SampledColumn
from aircap.traffic.reading.times import read_optional_date
from aircap.traffic.reading.weekdays import EVERY_DAY, WEEKDAYS, is_ticked, spellings_of, weekdays_parser

OPERATION = {
    "days": "days weekdays weekday daysofweek dayofweek daysofoperation operatingdays opdays dow frequency day",
    **{name: " ".join([*spellings_of(name), f"day{number}", str(number)]) for number, name in enumerate(WEEKDAYS, 1)},
    "valid_from": "validfrom firstday effectivefrom effectivedate effdate periodfrom startdate fromdate datefrom",
    "valid_to": "validto lastday validuntil effectiveto discontinuedate discdate periodto enddate todate dateto",
}

# A flight may land two days after the date of its row, and the two ends' dates may differ by one more.
_DAYS_BEFORE, _DAYS_AFTER = 3, 2
_TIMES = ("time", "arrival", "departure", "scheduled", "scheduled_arrival", "scheduled_departure", "timestamp")
_WITH_A_DATE = r"\d{5}|\d[-/. ]\w+[-/. ]\d{2}|\d{4}.*\d:\d"
# Anywhere in a cell, so also a period, and a day with no year such as 01APR.
_ANY_DATE = (
    r"(?i).*(\d{1,4}[-/.]\d\d?[-/.]\d{2}|\b\d\d?[- ]?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
    r"|\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[- ]\d).*"
)
_NAME_OF_DATES = r"dat(e|es|um|a)\b|\b(valid\w*|eff|effective|disc|discontinue\w*|period\w*|season|until|fecha)\b"


class DateRange(NamedTuple):
    first: date
    last: date


FIRST_WEEK = DateRange(date.min, date.min)  # stands for a timetable's own, to show how it is read


def has_dates(rows: Rows) -> bool:
    """In a column of their own, or with the times. A `day` with no month is one of the week."""
    if rows.labels.keys() & {"date", "actual_date", "scheduled_date"} or ("day" in rows and _has_months(rows)):
        return True
    return any(rows.frame[name].str.contains(_WITH_A_DATE).any() for name in _TIMES if name in rows)


def _has_months(rows: Rows) -> bool:
    return "month" in rows or "year_month" in rows


def read_days_of_operation(rows: Rows) -> list[str]:
    """Make `valid_from` and `valid_to` dates, and `days` figures. Returns the fields that they were read from."""
    for name in ("valid_from", "valid_to"):
        read_optional_date(rows, name)
    rows.reject(pl.col("valid_from") > pl.col("valid_to"), "its period ends before it starts")
    if len(ticked := [name for name in WEEKDAYS if name in rows]) > 1:  # one alone may be about anything
        _read_ticks(rows, ticked)
        return ["valid_from", "valid_to", *ticked]
    label, texts = rows.labels.get("days", ""), rows.texts("days")
    if "frequency" in label.lower() and "days" not in rows.options.columns and all(map(_is_a_figure, texts)):
        raise AircapError(
            f'"{label}" may be a day of the week, or a number of flights; rename it days, or list it under ignore in '
            "[[files]]"
        )
    if "days" in rows:
        rows.add(days=pl.col("days").str.strip_chars().replace("", None))
        if (lines := rows.good.filter(pl.col("days").is_null())["line"]).len():
            rows.warn(
                f'"{label}" is empty in {len(lines):,} row(s), the first at line {lines[0]}, and such a flight was '
                "taken to fly every day; give its days, or remove it"
            )
        rows.add(days=pl.col("days").fill_null("daily"))
        parse = weekdays_parser(texts)
        rows.parse("days", lambda text: EVERY_DAY if text == "daily" else parse(text), pl.String, required=True)
    else:
        rows.add(days=pl.lit(EVERY_DAY))
    return ["valid_from", "valid_to", "days"]


def _is_a_figure(text: str) -> bool:
    return text.isdecimal() and len(text) == 1


def _read_ticks(rows: Rows, present: Collection[str]) -> None:
    """Make `days` of seven columns, one for each weekday."""
    if absent := [name for name in WEEKDAYS if name not in present]:
        raise AircapError(
            f"it has the weekday columns {listed([rows.labels[name] for name in present])}, but none for "
            f"{listed([name.title() for name in absent])}; add an empty one, or map it under [[files]] in "
            f'aircap.toml, as in columns = {{ {absent[0]} = "..." }}'
        )
    has_false = any(text.upper() == "F" for name in WEEKDAYS if name != "friday" for text in rows.texts(name))
    for name in WEEKDAYS:
        rows.add(**{name: pl.col(name).str.strip_chars().replace("", None).fill_null("no")})
        rows.parse(name, partial(is_ticked, name, has_true_and_false=has_false), pl.Boolean, required=True)
    figures = (pl.when(name).then(pl.lit(figure)) for name, figure in zip(WEEKDAYS, EVERY_DAY, strict=True))
    rows.add(days=pl.concat_str(*figures, ignore_nulls=True))


def warn_of_unused_days(rows: Rows, used: Collection[str], *, is_dated: bool) -> None:
    """Of the columns that seem to say when a flight operates, and are not those of the fields `used` or its times.

    Beside a date, the name of its weekday adds nothing.
    """
    read_as = [*used, *_TIMES, "flight", "number"]
    if is_dated:
        read_as += ["date", "actual_date", "scheduled_date", *(["day"] if _has_months(rows) else [])]
    passed = {normalised(name) for name in (*rows.options.ignore, *(rows.labels.get(name, "") for name in read_as))}
    columns = [column for column in rows.all_columns() if normalised(column.name) not in passed - {""}]
    of_days = {normalised(rows.labels[name]) for name in OPERATION if name in rows.labels and name != "days"}
    unused = [
        column.name
        for column, is_of_a_week in zip(columns, _in_a_week_of_ticks(columns), strict=True)
        if column.values
        and (is_of_a_week or normalised(column.name) in of_days or _tells_the_days(column, is_dated=is_dated))
    ]
    if not unused:
        return
    names = listed([quoted(name) for name in unused])
    if is_dated:
        outcome = "each row is one flight, on its own date; for a timetable, map valid_from and valid_to"
    else:
        outcome = "flights may be planned on days when they do not fly; map days, valid_from, valid_to or date"
    rows.warn(
        f"no dates or weekdays were read from {names}, so {outcome}, or set ignore, under [[files]] in aircap.toml"
    )


def _tells_the_days(column: SampledColumn, *, is_dated: bool) -> bool:
    if is_dated:
        parse = cells.or_missing(weekdays_parser(set(column.values)))
        has_patterns = column.holds_weekdays and any(len(parse(text) or "") > 1 for text in column.values)
        return has_patterns or column.holds_dates
    is_named_so = column.is_named_for_weekdays or column.is_named(_NAME_OF_DATES)
    return is_named_so or column.holds_weekdays or column.holds_dates or column.matches(_ANY_DATE)


def _in_a_week_of_ticks(columns: list[SampledColumn]) -> list[bool]:
    """For each column, whether it is one of seven in a row that hold only marks, whatever their language."""
    has_marks = [
        len(set(column.values)) <= 2
        and all(re.fullmatch(r"(?i).{1,3}|true|false|nein", text) for text in column.values)
        for column in columns
    ]
    starts = [start for start in range(len(columns) - 6) if all(has_marks[start : start + 7])]
    return [any(start <= at < start + 7 for start in starts) for at in range(len(columns))]


def on_each_day(rows: Rows, days: DateRange | None, convert: Callable[[Rows], pl.DataFrame]) -> pl.DataFrame:
    """Convert the rows as if each were written out, with a `date`, for every day around `days` on which it operates.

    They have `days` as figures, and `valid_from` and `valid_to` as dates or null. `every_weeks` is optional.
    """
    days = _first_week(rows.good) if days is FIRST_WEEK else days or _own_days(rows.good)
    dates = pl.date_range(days.first - timedelta(_DAYS_BEFORE), days.last + timedelta(_DAYS_AFTER), eager=True)
    day, every_weeks = pl.col("date"), pl.col("every_weeks") if "every_weeks" in rows else 1
    operates = (
        pl.col("days").str.contains(day.dt.weekday().cast(pl.String), literal=True),
        day >= pl.col("valid_from"),
        day <= pl.col("valid_to"),
        (day - pl.col("valid_from")).dt.total_days() // 7 % every_weeks == 0,
    )
    flights = dates.to_frame("date").join(rows.good, how="cross", maintain_order="left_right")
    dated = replace(rows, frame=flights.filter(condition.fill_null(True) for condition in operates))
    if dated.frame.is_empty():
        return pl.DataFrame()
    movements = convert(dated)
    rows.reject_lines(dict(dated.frame["line", "problem"].drop_nulls().rows()))
    is_near = pl.col("time").dt.date().is_between(days.first - timedelta(1), days.last + timedelta(1))
    return movements.filter(is_near.fill_null(True)).with_columns(is_timetable=True)


def _first_week(timetable: pl.DataFrame) -> DateRange:
    first: date = timetable.select(pl.coalesce("valid_from", "valid_to").min()).item() or datetime.now(UTC).date()
    return DateRange(first, first + timedelta(days=6))


def _own_days(timetable: pl.DataFrame) -> DateRange:
    days = DateRange(*timetable.select(pl.col("valid_from").min(), pl.col("valid_to").max()).row(0))
    has_periods = timetable.height and not timetable["valid_from"].has_nulls() and not timetable["valid_to"].has_nulls()
    if not has_periods:
        raise AircapError(MANY_DAYS)
    if days.last - days.first >= timedelta(weeks=SEASON_WEEKS):
        raise AircapError(f"{MANY_DAYS}. For a season of up to {SEASON_WEEKS} weeks, set start and slots")
    return days
