"""NOAA's hourly weather: Local Climatological Data (LCD), and the Global Historical Climatology Network (GHCNh).

Both number their stations, and both keep the original METAR among their remarks, which names the airport.
"""

import re

import polars as pl

from aircap.names import conditions
from aircap.names.groups import UNKNOWN
from aircap.traffic.counting.conditions import REPORT_LASTS
from aircap.traffic.counting.coverage import SLOT
from aircap.traffic.reading import cells, fields, metar, publishers
from aircap.traffic.reading.layout import Layout
from aircap.traffic.reading.layouts.weather import as_weather_reports, pass_over_corrected_reports, read_sky
from aircap.traffic.reading.rows import GOOD, Rows
from aircap.traffic.reading.times import read_wall_time
from aircap.traffic.reading.winds import read_wind
from aircap.traffic.reading.zones import place_in_time, standard_offset

LAYERS = (1, 2, 3)

_AVIATION_REPORTS = r"(?i)FM.?1[56]|METAR|SPECI|SAO|SY.?(MT|SA|AU)|AUTO"  # with any synoptic report merged into one


def read_lcd(rows: Rows) -> pl.DataFrame:
    """Times are local standard time all year.

    Version 1, with numeric stations, is in miles and hundreds of feet. Version 2 may be metric and does not say,
    so only its METARs are read.
    """
    _read_station(rows, observed=("visibility_sm", "sky"))
    read_wall_time(rows)
    if not rows.options.timezone:
        rows.add(_year=pl.col("time").dt.year())
        standard = pl.lit(rows.mapped(["timezone", "_year"], standard_offset, pl.Int64))
        rows.add(time_offset=pl.coalesce("time_offset", standard))
    place_in_time(rows, "time", second_pass=pl.lit(False))
    is_version_1 = pl.col("station").str.contains(r"^\s*(WBAN:)?[0-9A]\d").fill_null(False)
    if rows.good.select((~is_version_1).any() & pl.col("metar").is_null().all()).item():
        rows.warn("LCD version 2 does not state its units, so its weather is unknown; export its REM column")
    rows.add(**{name: pl.when(is_version_1).then(name) for name in ("visibility_sm", "sky") if name in rows})
    rows.parse_optional("visibility_sm", lambda text: cells.visibility_sm(text.rstrip("sV*") or "M"), pl.Float64)
    rows.parse("sky", _lcd_ceiling, pl.Float64, into="ceiling_ft")
    return _as_reports(rows)


def _lcd_ceiling(text: str) -> float | None:
    """
    >>> _lcd_ceiling("FEW:02 7 OVC:08 15"), _lcd_ceiling("CLR:00"), _lcd_ceiling("74")
    (1500.0, inf, None)
    """
    layers = re.findall(r"([A-Z]+):\d\ds?(?: +(\d+))?", text.upper().replace("X:", "VV:"))
    return metar.ceiling_of([(cover, 100.0 * int(height) if height else None) for cover, height in layers])


def read_ghcnh(rows: Rows) -> pl.DataFrame:
    """Times are UTC, visibility is in kilometres and cloud heights are in metres."""
    _read_station(rows, observed=("visibility_km", "cover_1", "ceiling_m"))
    read_wall_time(rows)
    place_in_time(rows, "time", second_pass=pl.lit(False))
    rows.parse_optional("visibility_km", cells.visibility_km, pl.Float64, into="visibility_sm")
    rows.parse_optional("ceiling_m", cells.ceiling_m, pl.Float64)
    read_sky(rows, LAYERS, cells.ceiling_m)
    rows.add(ceiling_ft=pl.coalesce("ceiling_ft", "ceiling_m"))
    return _as_reports(rows)


def _read_station(rows: Rows, observed: tuple[str, ...]) -> None:
    """Find `metar` and `airport`. Daily summaries and rainfall readings are no reports, and are passed over."""
    remarks = pl.col("remarks") if "remarks" in rows else pl.lit(None, pl.String)
    rows.add(metar=remarks.str.extract(rf"\b({metar.REPORT})"))
    is_report = pl.any_horizontal(pl.col(name).str.contains(r"\S") for name in ("metar", *observed) if name in rows)
    rows.pass_over(~is_report.fill_null(False) & pl.col("problem").is_null())
    if "airport" not in rows and not rows.options.airport:
        in_reports = pl.col("metar").str.extract(metar.HEAD).backward_fill().forward_fill().over("station")
        in_number = pl.col("station").str.extract(r"^[A-Z]{2}I0000([A-Z]{4})$")
        named = pl.coalesce(in_reports, in_number, pl.lit(fields.airport_in_name(rows.file), pl.String))
        if rows.frame.select(named.is_not_null().any()).item():
            rows.add(airport=named)
    fields.read_airport(rows)


def _as_reports(rows: Rows) -> pl.DataFrame:
    """The METAR where there is one, and NOAA's decoding of it elsewhere."""
    decoded = pl.lit(rows.mapped(["ceiling_ft", "visibility_sm"], conditions.category, pl.String))
    rows.add(time=pl.coalesce(metar.observed_at(pl.col("metar"), pl.col("time")), "time"))
    pass_over_corrected_reports(rows, pl.col("metar"))
    _pass_over_synoptic_reports(rows)
    read_wind(rows)
    rows.parse("metar", cells.or_missing(metar.report_category), pl.String)
    reported = pl.when((pl.col("metar") != UNKNOWN) | (decoded == "VFR")).then("metar")
    rows.add(weather=pl.coalesce(reported, decoded))
    return as_weather_reports(rows)


def _pass_over_synoptic_reports(rows: Rows) -> None:
    """Those among METARs. They give no ceiling, so they stand only where the station has no METAR in force.

    A row that does not say which it is, and has no METAR's text, is known by its lack of a ceiling.
    """
    is_synoptic = pl.col("ceiling_ft").is_null()
    if "remarks" in rows:
        is_synoptic |= pl.col("remarks").str.contains(r"^\s*SYN").fill_null(False)
    if "report_type" in rows:
        stated = pl.col("report_type").str.strip_chars().replace("", None)
        is_synoptic = pl.coalesce(~stated.str.contains(_AVIATION_REPORTS), is_synoptic)
    is_synoptic &= pl.col("metar").is_null()
    time, of_metar = pl.col("time"), pl.when(~is_synoptic & GOOD).then("time")
    last, following = (
        filled.over("airport", order_by="time") for filled in (of_metar.forward_fill(), of_metar.backward_fill())
    )
    rows.pass_over(is_synoptic & ((time - last <= REPORT_LASTS) | (following - time <= SLOT)))


LCD = Layout(
    name="NOAA LCD",
    kind="conditions",
    columns={
        "airport": "airport icao",
        "station": "station",
        "time": "date",
        "visibility_sm": "hourlyvisibility",
        "sky": "hourlyskyconditions",
        "remarks": "rem",
        "report_type": "reporttype",
    },
    required="station time visibility_sm/sky/remarks",
    convert=read_lcd,
    details=("report_type",),
)

GHCNH = Layout(
    name="NOAA GHCNh",
    kind="conditions",
    columns={
        "airport": "airport icao",
        "station": "stationid station",
        "time": "date",
        **{name: name for name in ("year", "month", "day", "hour", "minute")},
        "visibility_km": "visibility",
        "ceiling_m": "ceilingheight",
        **{f"cover_{layer}": f"skycover{layer} skycoverlayer{layer}" for layer in LAYERS},
        **{f"height_{layer}": f"skycoverbaseht{layer} skycoverlayerbaseht{layer}" for layer in LAYERS},
        "remarks": "remarks rem",
        "report_type": "visibilityreporttype reporttype",
    },
    required="station time/hour visibility_km/cover_1",
    convert=read_ghcnh,
    only_from=publishers.GHCNH,
)
