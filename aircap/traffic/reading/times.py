"""From a file's date and time columns to times as written."""

import re
from collections import Counter
from dataclasses import replace
from functools import partial

import polars as pl

from aircap.errors import AircapError
from aircap.named_rows import rows_of
from aircap.traffic.reading import cells, dates, labels
from aircap.traffic.reading.rows import Rows

LEAST_EPOCH_SECONDS = 3e8  # in 1979. A smaller number is an hour, or a spreadsheet's serial number

_CLOCK = r"\d{1,2}[:h]\d{2}(?::\d{2})?"
_TAIL = r"(?:[.,]\d+)?\s*(?P<half>(?i:[ap]\.?m\.?))?\s*(?P<offset>[+\-A-Za-z].*)?$"
_DAY_AND_HOUR = r"(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d[0-2]\d"
_DATE_AND_CLOCK = r"(\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}|[A-Za-z]{3}.*\d{4})[T\s_,]+\d{1,2}[:h]\d{2}"
_SPLITS = (
    rf"^(?P<date>\d{{1,4}}[-/.]\d{{1,2}}[-/.]\d{{1,4}})[T\s_,]+(?P<clock>{_CLOCK}|\d{{4}}|\d{{6}}){_TAIL}",
    rf"^(?P<date>(?:19|20)\d{{6}})[T\s_]*(?P<clock>{_CLOCK}|\d{{4}}|\d{{6}}){_TAIL}",
    rf"^(?:(?P<date>.*?)[T\s_,:]+)??(?P<clock>{_CLOCK}){_TAIL}",
)


def read_wall_time(
    rows: Rows, name: str = "time", *, required: bool = True, dateless: bool = False, past_midnight: bool = False
) -> None:
    """Make `name` the time as written, and `{name}_offset` its stated seconds ahead of UTC, if any.

    The file may have one column, or a date (or year, month and day) beside a time or an hour. With `dateless`,
    times with no date at all fall on 1 January 1970. `{name}_undated` is true where the cell did not tell its day.
    With `past_midnight`, 25:10 and 01:10+1 are on the day after the date.
    """
    if name not in rows and "hour" in rows:
        rows.add(**{name: pl.col("hour")})
        rows.labels = {**rows.labels, name: rows.labels["hour"]}
    separate = not _has_dates_of_its_own(rows, name) and read_date(rows)
    label = rows.labels[name]
    part = replace(rows, frame=_split(rows, name, separate), labels=dict.fromkeys(("date", "clock", "offset"), label))
    is_days = pl.col("offset").str.contains(r"^[+-][12]$") & pl.col("date").is_null() & past_midnight
    part.add(days=pl.when(is_days).then(pl.col("offset").cast(pl.Int64, strict=False)))
    part.add(offset=pl.when(pl.col("days").is_null()).then("offset"))
    undated = not separate and part.frame["date"].is_null().all()
    if undated and not dateless and part.frame["clock"].is_not_null().any():
        raise AircapError(f"{rows.labels[name]} has no dates; write times as 2024-01-31 13:45, or add a date column")
    part.add(is_clock_alone=pl.col("date").is_null() & pl.col("clock").is_not_null())
    _parse_dates(part, part.frame["date"], required=False)
    latest_hour = dates.LATEST_HOUR if past_midnight else 24
    part.parse("clock", partial(dates.parse_clock, latest_hour=latest_hour), pl.Int64, blank=0)
    part.parse("offset", dates.parse_offset, pl.Int64)

    texts = part.frame["text"]
    matched = part.frame["problem", "date", "clock", "offset", "days", "is_clock_alone"][
        rows.frame[name].cast(pl.Enum(texts), strict=False).to_physical()
    ]

    def found(column: str) -> pl.Expr:
        return pl.lit(matched[column])

    rows.reject(found("problem").is_not_null(), found("problem"))
    has_no_date = found("is_clock_alone") & (undated or (dateless and past_midnight))
    day = pl.coalesce(found("date"), "date" if separate else pl.when(has_no_date).then(pl.date(1970, 1, 1)))
    wall = day.cast(pl.Datetime("us")) + pl.duration(days=found("days").fill_null(0), seconds=found("clock"))
    if required:
        example = "expected a date and time such as 2024-01-31 13:45"
        text = pl.coalesce(pl.format('"{}"', pl.col(name).str.strip_chars().replace("", None)), pl.lit("empty"))
        rows.reject(wall.is_null(), pl.concat_str(pl.lit(f"{rows.labels[name]} is "), text, pl.lit(f"; {example}")))
    is_utc = labels.says_utc(label) or (labels.says_utc(rows.labels.get("date", "")) and not labels.says_local(label))
    offset = found("offset").fill_null(0) if is_utc else found("offset")
    if rows.options.ignore_offsets:
        offset = pl.lit(None, pl.Int64)
    is_undated = found("date").is_null() & found("days").is_null() & (found("clock") < dates.DAY_SECONDS)
    rows.add(**{name: wall, f"{name}_offset": offset, f"{name}_undated": is_undated.fill_null(False)})
    if name == "time":
        _add_parts_of_an_hour(rows)


def _has_dates_of_its_own(rows: Rows, name: str) -> bool:
    """Then the file's other date columns are spare, however they are spelt."""
    if not any(column in rows for column in ("date", "day")):
        return False
    texts, stated = rows.frame[name].str.strip_chars(), rows.options.date_format
    fits = cells.or_missing(partial(dates.formatted, stated_format=stated or ""))
    texts = texts.filter(texts.str.contains(r"\d"))
    if texts.is_empty() or not (re.search(_DATE_AND_CLOCK, texts[0]) or _states_a_clock(stated)):
        return False
    return all(map(fits, texts.filter(~texts.str.contains(_DATE_AND_CLOCK)).unique()))


def _states_a_clock(date_format: str | None) -> bool:
    return bool(date_format and re.search("%[HIRT]", date_format))


def read_date(rows: Rows) -> bool:
    """Make `date` a date, from its own column or from year, month and day. False if the file has neither."""
    if "date" not in rows and "day" in rows and ("year_month" in rows or ("year" in rows and "month" in rows)):
        if "year_month" in rows:
            rows.parse("year_month", lambda text: cells.integer(text.replace("-", ""), 195001, 209912), pl.Int64)
            rows.add(year=pl.col("year_month") // 100, month=pl.col("year_month") % 100)
        else:
            rows.parse("year", partial(cells.integer, least=1950, most=2099), pl.Int64)
            rows.parse("month", dates.parse_month, pl.Int64)
        rows.parse("day", partial(cells.integer, least=1, most=31), pl.Int64)
        rows.add(date=pl.format("{}-{}-{}", "year", "month", "day"))
    if "date" in rows and rows.frame["date"].dtype == pl.String:
        parts = _split(rows, "date", separate=False)
        rows.add(date=pl.col("date").replace_strict(parts["text"], parts["date"], default=None))
        _parse_dates(rows, rows.frame["date"], required=True)
    return "date" in rows


def read_optional_date(rows: Rows, name: str) -> None:
    """Make `name` a date, which a row or the file may lack."""
    dated = replace(rows, labels={"date": rows.labels.get(name, name)})
    dated.add(date=pl.col(name).str.replace(r"[T ]00:00.*", "") if name in rows else pl.lit(None, pl.String))
    _parse_dates(dated, dated.frame["date"], required=False)
    rows.add(problem=pl.lit(dated.frame["problem"]), **{name: pl.lit(dated.frame["date"])})


def _split(rows: Rows, name: str, separate: bool) -> pl.DataFrame:
    """Each distinct text of a column with its `date`, `clock` and `offset` parts, still as text."""
    frame = rows.frame.group_by(text=name).agg(pl.col("line").min()).drop_nulls()
    text = pl.col("text").str.normalize("NFKC").str.strip_chars(' \t\x00"').replace("", None)
    frame = frame.with_columns(tidy=text, problem=pl.lit(None, pl.String)).drop_nulls("tidy")
    stated = rows.options.date_format
    if stated and _states_a_clock(stated):
        with_dates = replace(rows, frame=frame, labels={"tidy": rows.labels.get(name, name)})
        with_dates.parse("tidy", partial(_as_stated, stated, name == "date" or separate), pl.String, required=True)
        frame = with_dates.frame
    text = pl.col("tidy")
    spelt = _from_number(text, frame, separate, rows.labels.get(name, ""), rows.publisher.epoch_seconds)
    frame = frame.with_columns(tidy=pl.coalesce(spelt, text))
    pieces = []
    for pattern in _SPLITS:
        frame = frame.with_columns(parts=text.str.extract_groups(pattern))
        matched = pl.col("parts").struct["clock"].is_not_null()
        pieces.append(frame.filter(matched).unnest("parts"))
        frame = frame.filter(~matched)
    pieces.append(frame.drop("parts").with_columns(text.alias("clock" if separate else "date")))
    return pl.concat(pieces, how="diagonal").with_columns(
        clock=pl.when(pl.col("clock").is_not_null()).then(pl.concat_str("clock", "half", ignore_nulls=True))
    )


def _as_stated(date_format: str, may_be_half: bool, text: str) -> str:
    """In ISO form. A format of date and time does not bind a column that has only one of the two, or ISO times."""
    try:
        return dates.formatted(text, date_format).isoformat()
    except AircapError:
        is_half = not re.search(_DATE_AND_CLOCK, text) and (may_be_half or re.fullmatch(_CLOCK, text))
        if is_half or re.match(dates.ISO_DATE, text):
            return text
        raise


def _from_number(text: pl.Expr, frame: pl.DataFrame, separate: bool, label: str, epoch_seconds: int) -> pl.Expr:
    """A time that is a bare number, spelt out: hours, a spreadsheet's serial number, or seconds since an epoch."""
    value = text.str.replace(",", ".").cast(pl.Float64, strict=False)
    if separate and not frame.select((value > LEAST_EPOCH_SECONDS).any()).item():
        values = frame.select(value.filter(value.is_finite() & ~text.str.contains(r"^0\d\d")))["tidy"]
        if values.len() < frame.height * 0.9 or values.is_empty() or values.quantile(0.9) > 24:  # type: ignore[operator]
            return pl.lit(None, pl.String)
        if (values % 1 != 0).any() and (values <= 1).all():  # a fraction of a day
            return pl.from_epoch((value * 1440).round().cast(pl.Int64) * 60).dt.to_string("%R")
        if (values == 24).any() and not (values == 0).any():
            raise AircapError(f"{label} runs from 1 to 24; give the hour in which each slot starts, 0 to 23")
        return pl.when(value % 1 == 0).then(pl.format("{}:00", value.cast(pl.Int64, strict=False)))
    # A serial number with few decimals is good only to the minute. Among long ones, it has only lost its last zeros,
    # unless it is as near to a whole minute as four decimals can come.
    is_long, minutes = text.str.contains(r"[.,]\d{6}"), value * 1440
    is_off_the_minute = (minutes - minutes.round()).abs() > 1440 / 10**4
    step = pl.when(is_long | (is_long.any() & is_off_the_minute)).then(1).otherwise(60)
    seconds = (
        pl.when(value.is_between(18_264, 73_050))
        .then(((value - 25_569) * dates.DAY_SECONDS / step).round() * step)
        .when(value.is_between(3e8, 4e9))
        .then(value + epoch_seconds)
        .when(value.is_between(3e11, 4e12))
        .then(value / 1000)
    )
    spelt = pl.from_epoch(seconds.cast(pl.Int64)).dt.to_string("%F %T")
    return (
        pl.when(text.str.contains(rf"^{_DAY_AND_HOUR}$|^\d{{4}}-\d\d-\d\d[T ]\d\d$"))
        .then(text + "00")
        .otherwise(spelt + pl.when(value > 1e8).then(pl.lit("Z")).otherwise(pl.lit("")))
    )


def _parse_dates(rows: Rows, texts: pl.Series, *, required: bool) -> None:
    counts: Counter[str] = Counter()
    for row in rows_of(texts.drop_nulls().alias("text").value_counts(name="times")):
        counts[cells.tidy(row.text)] += row.times
    stated = rows.options.date_format
    if stated and _states_a_clock(stated):  # it has been applied, but still tells the order of a date that stands alone
        parser = dates.date_parser(counts, None, "".join(re.findall("%([dmyY])", stated)).lower())
    else:
        parser = dates.date_parser(counts, stated, rows.usual_date_order)
    rows.parse("date", parser, pl.Date, required=required)


def _add_parts_of_an_hour(rows: Rows) -> None:
    """Add a `quarter` (1 to 4) or `minute` column to a time that gives only the hour."""
    time = pl.col("time")
    if not ("quarter" in rows or "minute" in rows) or rows.good.select((time.dt.minute() != 0).any()).item():
        return
    name = "minute" if "minute" in rows else "quarter"
    has_a_number = any(re.fullmatch(r"(?i)q?\d\d?(\.0+)?", text) for text in rows.texts(name))
    if not has_a_number and rows.good.select(pl.col("^(airport|time)$")).is_unique().all():
        # No two rows share an hour, so the column is about something else, such as the quarter of the year.
        rows.warn(
            f"{rows.labels[name]} was not read, as it gives no part of an hour; list it under ignore in [[files]]"
        )
        return
    if name == "minute":
        rows.parse("minute", partial(cells.integer, most=59), pl.Int64, required=True)
        rows.add(time=time + pl.duration(minutes="minute"))
        return
    rows.parse(
        "quarter", lambda text: cells.integer(text.upper().removeprefix("Q"), least=1, most=4), pl.Int64, required=True
    )
    of_the_year = rows.good.select((pl.col("quarter") == time.dt.quarter()).all()).item()
    if not (of_the_year and rows.labels["quarter"].lower() == "quarter"):
        rows.add(time=time + pl.duration(minutes=15 * (pl.col("quarter") - 1)))
