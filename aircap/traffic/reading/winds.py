"""The wind in a weather report. One that cannot be read is unknown, with a warning, and costs the report nothing."""

from functools import partial

import polars as pl

from aircap.errors import AircapError
from aircap.traffic.reading import cells
from aircap.traffic.reading.metar import KNOTS_IN
from aircap.traffic.reading.rows import Rows

WIND = {
    "wind_degrees": "winddegrees winddirection winddirectiondegrees winddirdegrees winddir drct wdir",
    "wind_kt": "windkt windspeedkt windspeedknots windspeed sknt wspd",
}
MOST_KT = 200

_GROUP = r" (?P<degrees>[0-3]\d\d|VRB)P?(?P<speed>\d{2,3})(?:GP?\d{2,3})?(?P<unit>KT|MPS|KMH)\b"


def read_wind(rows: Rows, degrees_a_unit: int = 1, missing: int = 999) -> None:
    """Make `wind_kt`, and `wind_degrees` unless it is calm or variable: from their columns, else from the METAR."""
    rows.parse_optional("wind_degrees", partial(_up_to, 360 / degrees_a_unit, missing), pl.Float64)
    rows.parse_optional("wind_kt", partial(_up_to, MOST_KT, missing), pl.Float64)
    degrees, knots = pl.col("wind_degrees") * degrees_a_unit, pl.col("wind_kt")
    if "metar" in rows and rows.frame["wind_kt"].has_nulls():
        observed = pl.when(knots.is_null()).then("metar").str.replace(r"(?s) (RMK|TEMPO|BECMG) .*", "")
        rows.add(_wind=observed.str.extract_groups(_GROUP))
        group = pl.col("_wind").struct
        degrees = pl.coalesce(degrees, group["degrees"].cast(pl.Float64, strict=False))
        knots = pl.coalesce(
            knots, group["speed"].cast(pl.Float64) * group["unit"].replace_strict(KNOTS_IN, return_dtype=pl.Float64)
        )
    rows.add(wind_degrees=pl.when(knots > 0).then(degrees.round().cast(pl.Int64)), wind_kt=knots)


def _up_to(most: float, missing: int, text: str) -> float | None:
    if text.upper() in ("VRB", "VAR", "VARIABLE"):
        return None
    value = 0 if text.upper() == "CALM" else cells.number(text)
    if value in (missing, 9999, *cells.MISSING_NUMBERS):
        return None
    if not 0 <= value <= most:
        raise AircapError(f"expected a number from 0 to {most:g}")
    return value
