"""Weather reports, each as a category and a wind at an instant."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import polars as pl

from aircap.errors import AircapError
from aircap.names import conditions
from aircap.names.groups import UNKNOWN
from aircap.names.plurals import counted
from aircap.names.timezones import zone_names
from aircap.traffic.reading import cells, fields, metar, taf
from aircap.traffic.reading.layout import Layout
from aircap.traffic.reading.rows import GOOD, PASSED_OVER, Rows
from aircap.traffic.reading.times import read_wall_time
from aircap.traffic.reading.weather_fields import WEATHER, read_weather
from aircap.traffic.reading.winds import WIND, read_wind
from aircap.traffic.reading.zones import CLOCK_WENT_BACK, place_in_time

SKY_LAYERS = (1, 2, 3, 4)


def read_place_and_time(rows: Rows) -> None:
    fields.read_airport(rows)
    read_wall_time(rows)
    place_in_time(rows, "time", second_pass=CLOCK_WENT_BACK)


def as_conditions(reports: pl.DataFrame) -> pl.DataFrame:
    """A condition is null where the file does not give it, and UNKNOWN where a report of it cannot tell."""
    absent: dict[str, Any] = {
        "configuration": pl.String,
        "weather": pl.String,
        "issued": pl.Datetime("us", "UTC"),
        "wind_degrees": pl.Int64,
        "wind_kt": pl.Float64,
    }
    reports = reports.with_columns(pl.lit(None, absent[name]).alias(name) for name in absent.keys() - reports.columns)
    return reports.select("line", "airport", "time", *absent)


def as_weather_reports(rows: Rows) -> pl.DataFrame:
    """Even a bad row ends the report before it, if its airport and time can be read."""
    reports = rows.frame.filter(pl.col("problem").ne_missing(PASSED_OVER)).drop_nulls(["airport", "time"])
    return as_conditions(reports.with_columns(weather=pl.when(GOOD).then("weather").otherwise(pl.lit(UNKNOWN))))


def read_table(rows: Rows) -> pl.DataFrame:
    read_place_and_time(rows)
    read_weather(rows)
    read_wind(rows)
    fields.forget_conditions_named_all(rows)
    return as_weather_reports(rows)


def pass_over_corrected_reports(rows: Rows, report: pl.Expr) -> None:
    """A correction (COR) replaces the report of the same time, wherever in the file it stands."""
    is_correction = (report.str.replace(r"(?s) RMK .*", "").str.contains(metar.CORRECTED) & GOOD).fill_null(False)
    if rows.frame.select(is_correction.any()).item():
        rows.pass_over(~is_correction & is_correction.any().over("airport", "time"))


def read_metar(rows: Rows) -> pl.DataFrame:
    report = pl.col("metar").str.to_uppercase()
    station = pl.coalesce(report.str.extract(metar.HEAD), report.str.extract(metar.NIL))
    _pass_over_forecasts(rows)
    read_wind(rows)
    rows.parse("metar", metar.report_category, pl.String, required=True, into="weather")
    rows.add(airport=fields.mapped_airport_or(rows, station))
    if "time" not in rows:  # the report has the time of day
        rows.frame, rows.labels = rows.frame.rename({"date": "time"}), {"time": rows.labels["date"]}
    read_place_and_time(rows)
    is_nil = report.str.contains(metar.NIL)
    rows.add(time=pl.when(is_nil).then("time").otherwise(metar.observed_at(pl.col("metar"), pl.col("time"))))
    rows.reject(pl.col("time").is_null(), "the report's day and time do not agree with its date")
    pass_over_corrected_reports(rows, pl.col("metar"))
    return as_weather_reports(rows)


def _pass_over_forecasts(rows: Rows) -> None:
    if (lines := rows.good.filter(pl.col("metar").str.to_uppercase().str.contains(rf"^\W*{taf.START}"))["line"]).len():
        rows.pass_over(pl.col("line").is_in(lines.implode()))
        rows.warn(
            f"{counted(lines.len(), 'TAF')} among its METARs, the first at line {lines[0]}, went unread; to plan on "
            "TAFs, give them a file of their own",
            lines,
        )


def read_asos(rows: Rows) -> pl.DataFrame:
    """The decoded columns are used where they decide, and the report where they do not or it has a gap.

    `valid` is in whichever zone was asked for. A download with its comments names that, and a report's own time is UTC.
    """
    asked = re.search(r"#DEBUG: Time Zone\s*->\s*([\w/+-]+)", rows.title)
    if asked and not rows.options.timezone:
        if asked[1] not in zone_names():
            raise AircapError(f'its times are in "{asked[1]}", which is not a time zone; set timezone under [[files]]')
        rows.zone = asked[1]
    read_place_and_time(rows)
    rows.parse("visibility_sm", cells.visibility_sm, pl.Float64)
    read_sky(rows, SKY_LAYERS, cells.ceiling_ft)
    read_wind(rows)
    rows.add(weather=pl.lit(rows.mapped(["ceiling_ft", "visibility_sm"], conditions.category, pl.String)))
    if "metar" in rows:
        correction = metar.observed_at(pl.col("metar"), pl.col("time")) - pl.col("time")
        whole_quarters = pl.duration(minutes=(correction.dt.total_minutes() / 15).round().cast(pl.Int64) * 15)
        of_neighbours = whole_quarters.forward_fill().backward_fill().over("airport")
        rows.add(time=pl.col("time") + pl.coalesce(correction, of_neighbours, pl.duration(minutes=0)))
        pass_over_corrected_reports(rows, pl.col("metar"))
        rows.add(metar=pl.when((pl.col("weather") == UNKNOWN) | pl.col("metar").str.contains("///")).then("metar"))
        rows.parse("metar", cells.or_missing(metar.report_category), pl.String)
        rows.add(weather=pl.coalesce("metar", "weather"))
    return as_weather_reports(rows)


def read_sky(rows: Rows, layers: Sequence[int], to_feet: Callable[[str], float | None]) -> None:
    """Add `ceiling_ft`, from the columns `cover_1`, `height_1` and so on."""
    for layer in layers:
        cover = f"cover_{layer}"
        rows.parse(cover, lambda text: None if text.upper() in cells.MISSING else "///", pl.String, into="_some_cover")
        rows.parse_optional(cover, _cover, pl.String)
        rows.add(**{cover: pl.coalesce(cover, "_some_cover")})  # one that cannot be read may be a ceiling
        rows.parse_optional(f"height_{layer}", to_feet, pl.Float64)
    sky = [f"{part}_{layer}" for layer in layers for part in ("cover", "height")]
    rows.add(ceiling_ft=pl.lit(rows.mapped(sky, _ceiling, pl.Float64)))
    if "cover_3" not in rows.labels:  # a ceiling may lie in a layer that was not downloaded
        top = pl.col("cover_2" if "cover_2" in rows.labels else "cover_1")
        rows.add(ceiling_ft=pl.when(top.is_in(["FEW", "SCT"]).fill_null(False).not_()).then("ceiling_ft"))


def _cover(text: str) -> str:
    """NOAA adds the oktas, as in BKN:07, and writes X for a sky that is partly hidden."""
    cover = re.sub(r"^X$", "///", text.upper().partition(":")[0])
    if cover not in ("CLR", "SKC", "NSC", "NCD", "FEW", "SCT", "///", *metar.CEILING_COVERS):
        raise AircapError("expected a sky cover such as CLR, FEW, SCT, BKN or OVC")
    return cover


def _ceiling(*sky: str | float | None) -> float | None:
    if sky[0] is None:
        return None
    layers = zip(sky[::2], sky[1::2], strict=True)
    return metar.ceiling_of([(str(cover), None if h is None else float(h)) for cover, h in layers if cover])


GENERIC = Layout(
    name="weather table",
    kind="conditions",
    columns={**fields.AIRPORT, **fields.TIME, **WEATHER, **WIND},
    required=f"time/hour {'/'.join(WEATHER)}",
    convert=read_table,
    unless=fields.TRAFFIC,
    details=WIND,
)

METAR = Layout(
    name="METAR",
    kind="conditions",
    columns={
        "airport": "",
        **fields.TIME,
        "time": f"{fields.TIME['time']} valid observationtime obstime",
        "metar": "metar rawtext rawob rawmetar report raw",
    },
    required="time/date metar",
    convert=read_metar,
    zone="UTC",
)

ASOS = Layout(
    name="Iowa Mesonet ASOS",
    kind="conditions",
    columns={
        "airport": "station",
        "time": "valid validutc",
        "visibility_sm": "vsby",
        **{f"cover_{layer}": f"skyc{layer}" for layer in SKY_LAYERS},
        **{f"height_{layer}": f"skyl{layer}" for layer in SKY_LAYERS},
        "metar": "metar",
        "wind_degrees": "drct",
        "wind_kt": "sknt",
    },
    required="airport time visibility_sm",
    convert=read_asos,
    zone="UTC",
)
