"""Weather forecasts, TAFs and LAMP, each as stretches of time with a category and a wind."""

from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from functools import partial

import polars as pl

from aircap.errors import AircapError
from aircap.named_rows import rows_of
from aircap.names import conditions
from aircap.traffic.reading import cells, fields, taf
from aircap.traffic.reading.flight_fields import INSTANT
from aircap.traffic.reading.layout import Layout
from aircap.traffic.reading.layouts.weather import as_conditions, read_place_and_time
from aircap.traffic.reading.rows import GOOD, Rows
from aircap.traffic.reading.times import read_wall_time
from aircap.traffic.reading.winds import WIND, read_wind
from aircap.traffic.reading.zones import place_in_time

# A value inside each of LAMP's classes, which share their edges with the categories.
LAMP_CEILING_FT = (100, 300, 700, 1500, 2500, 5000, 10_000, 20_000)
LAMP_VISIBILITY_SM = (0.25, 0.75, 1.5, 2.5, 4, 6, 10)
LAMP_NO_WIND = 99  # as a direction or a speed

EARLY_RELEASE = timedelta(hours=1)  # some TAFs are sent out before the time that they bear
STAMP_TOLERANCE = timedelta(days=1)  # a stamp may be a date alone
LONGEST_BEFORE_A_STAMP = timedelta(days=15)  # it may be the time of a download, and the service keeps TAFs this long

_PERIODS = pl.Schema(
    {
        "line": pl.Int64(),
        "airport": pl.String(),
        "issued": INSTANT,
        "valid_from": INSTANT,
        "valid_to": INSTANT,
        "weather": pl.String(),
        "worst_weather": pl.String(),
        "wind_degrees": pl.Int64(),
        "wind_kt": pl.Float64(),
    }
)


def read_tafs(rows: Rows) -> pl.DataFrame:
    report = pl.col("taf").fill_null("").str.to_uppercase().str.replace_all(r"\s+", " ").str.strip_chars(' "')
    station = report.str.extract(rf"^(?:{taf.FLAG} )*({taf.STATION}) ")
    rows.reject(station.is_null(), taf.NO_TAF)
    rows.add(taf=report, airport=fields.mapped_airport_or(rows, station))
    rows.pass_over(pl.col("taf").str.contains(taf.NIL))
    fields.read_airport(rows)
    _read_stamps(rows)
    periods, problems, guesses = [], {}, []
    for report in rows_of(rows.good["line", "airport", "taf", "issued"]):
        try:
            issued, of_report = _read_report(report.taf, report.issued, rows)
            periods += [(report.line, report.airport, issued, *period) for period in of_report]
            guesses += [] if report.issued or rows.options.month else [issued]
        except AircapError as error:
            problems[report.line] = f"{report.airport}: {error}"
    rows.reject_lines(problems)
    if guesses:
        rows.warn(
            f"a TAF names no month, so each was taken for the latest that it can be, the last as issued on "
            f'{max(guesses):%F}; if they are older, set month under [[files]] in aircap.toml, as in month = "2021-01"'
        )
    return pl.DataFrame(periods, _PERIODS, orient="row").with_columns(source=pl.lit("TAF"))


def _read_stamps(rows: Rows) -> None:
    """Make `issued` the instant that the file gives beside a report, if any."""
    if "issued" in rows and rows.frame.filter(GOOD)["issued"].str.contains(r"\d").any():
        read_wall_time(rows, "issued", required=False)
        place_in_time(rows, "issued", second_pass=pl.lit(False))
    else:
        rows.add(issued=pl.lit(None, INSTANT))


def _read_report(report: str, stamp: datetime | None, rows: Rows) -> tuple[datetime, list[taf.ForecastPeriod]]:
    """At the latest time of issue that its own times allow: one from the 30th to the 1st needs a month of 30 days."""
    latest, *earlier = _issue_times(report, stamp, rows)
    try:
        return latest, taf.periods(report, latest)
    except AircapError:
        for issued in earlier:
            with suppress(AircapError):
                return issued, taf.periods(report, issued)
        raise


def _issue_times(report: str, stamp: datetime | None, rows: Rows) -> list[datetime]:
    """A bare one is no later than its file, so that one that is left in inputs/ does not come round again."""
    if stamp:
        issued = taf.issue_times(report, stamp.astimezone(UTC) + STAMP_TOLERANCE)[0]
        if stamp - issued > LONGEST_BEFORE_A_STAMP:
            raise AircapError(f"the TAF's own day is not that of its stamp, {stamp:%F}; correct one of them")
        return [issued]
    if month := rows.options.month:
        start = datetime.fromisoformat(f"{month}-01 00:00Z")
        end = (start + timedelta(days=31)).replace(day=1)
        if (issued := taf.issue_times(report, end - timedelta(minutes=1))[0]) < start:
            raise AircapError(f"{month} has no day {issued.day}; correct month under [[files]] in aircap.toml")
        return [issued]
    latest = datetime.now(UTC) + EARLY_RELEASE
    return taf.issue_times(report, min(latest, rows.written + STAMP_TOLERANCE) if rows.written else latest)


def read_lamp(rows: Rows) -> pl.DataFrame:
    """Each row is for the hour that starts at its time."""
    read_place_and_time(rows)
    read_wall_time(rows, "issued")
    place_in_time(rows, "issued", second_pass=pl.lit(False))
    for name, values in (("ceiling_ft", LAMP_CEILING_FT), ("visibility_sm", LAMP_VISIBILITY_SM)):
        rows.parse(name, partial(_lamp_value, values), pl.Float64)
    read_wind(rows, degrees_a_unit=10, missing=LAMP_NO_WIND)
    rows.add(weather=pl.lit(rows.mapped(["ceiling_ft", "visibility_sm"], conditions.category, pl.String)))
    rows.add(valid_from=pl.col("time"), valid_to=pl.col("time") + timedelta(hours=1), worst_weather=pl.col("weather"))
    return rows.good.select(*_PERIODS, source=pl.lit("LAMP"))


def last_for_each_hour(lamp: pl.DataFrame) -> pl.DataFrame:
    """As reports, which stand in for a past slot's weather where none was observed, and are marked as forecasts."""
    last = lamp.sort("issued", "line").unique(("airport", "valid_from"), keep="last", maintain_order=True)
    return as_conditions(last.rename({"valid_from": "time"}))


def _lamp_value(values: tuple[float, ...], text: str) -> float:
    return float(values[cells.integer(text, least=1, most=len(values)) - 1])


TAF = Layout(
    name="TAF",
    kind="forecasts",
    columns={
        "airport": "",
        "issued": f"issued issuetime issuedat bulletintime {fields.TIME['time']} valid {fields.TIME['date']}",
        "taf": "taf rawtaf taftext",
    },
    required="taf",
    convert=read_tafs,
    zone="UTC",
    rows_stand_alone=True,
)

# Tables of METARs have such columns too.
TAF_AS_RAW_TEXT = replace(
    TAF, columns={**TAF.columns, "taf": "rawtext raw report text message metar"}, first_row=taf.START
)

LAMP = Layout(
    name="LAMP forecast",
    kind="forecasts",
    columns={
        **fields.AIRPORT,
        "issued": "timestamp",
        "time": "forecasttimestamp",
        "ceiling_ft": "cloudceiling",
        "visibility_sm": "visibility",
        **WIND,
    },
    required="issued time ceiling_ft visibility_sm",
    convert=read_lamp,
    zone="UTC",
    details=WIND,
)
