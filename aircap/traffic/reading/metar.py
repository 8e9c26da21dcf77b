"""What a METAR report says of ceiling and visibility, and when."""

import re
import warnings
from functools import lru_cache
from math import inf

import polars as pl
from metar.Metar import Metar, ParserError

from aircap.errors import AircapError
from aircap.names import conditions
from aircap.names.groups import UNKNOWN

_KIND = r"(?:(?:METAR|SPECI|COR|AMD|RTD|CC[A-Z]) +)*"
HEAD = rf"^\W*{_KIND}(?P<station>[A-Z][A-Z0-9]{{3}}) +{_KIND}(?P<day>\d\d)(?P<hour>\d\d)(?P<minute>\d\d)Z?\b"
NIL = rf"^\W*{_KIND}(?P<station>[A-Z][A-Z0-9]{{3}}) +{_KIND}NIL\W*$"  # no report was made, and so it has no time
CORRECTED = r"\b(COR|CC[A-Z])\b"
REPORT = rf"{_KIND}[A-Z][A-Z0-9]{{3}} +{_KIND}(?:[0-9]{{6}}Z\b|(?:[0-9]{{6}} +)?NIL\b).*"  # among other text
CEILING_COVERS = ("BKN", "OVC", "VV")
KNOTS_IN = {"KT": 1.0, "MPS": 1.94, "KMH": 0.54, "KM/H": 0.54, "KPH": 0.54}

# Trends and remarks are not the observation. Temperature and pressure only make each report's text unique.
_NOT_OBSERVED = re.compile(
    r" (RMK|TEMPO|BECMG|NOSIG|INTER|PROB\d\d|FM\d{4,6}|M?\d\d/(M?\d\d)?|[AQ]\d{4})(\s.*|=|$)", re.S
)
# The library would take a missing visibility for 10 km. The wind only makes each report's text unique.
_LEFT_OUT = re.compile(
    r"AUTO|COR|CC[A-Z]|RTD|/{4}(SM|KM|NDV|[NSEW]{1,2})?|\S*(KT|MPS|KMH)|(\d{3}|VRB)\d\d(G\d\d)?|\d{3}V\d{3}"
)
_HIGHEST_CEILING_THAT_MATTERS_FT = 3000


def report_category(report: str) -> str:
    """
    >>> report_category("KJFK 010024Z 18026KT 1 3/4SM BR FEW002 OVC015 19/19 A2968 RMK VIS 1/2")
    'IFR'
    """
    head = re.match(HEAD, report.upper())
    if not head and re.match(NIL, report.upper()):
        return UNKNOWN
    if not head:
        raise AircapError("expected a METAR report, such as KJFK 010051Z 18022KT 8SM OVC005")
    observed = _NOT_OBSERVED.sub("", report.upper()[head.end() :]).strip(' "=')
    return _category(" ".join(group for group in observed.split() if not _LEFT_OUT.fullmatch(group)))


@lru_cache(maxsize=100_000)
def _category(groups: str) -> str:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the library warns of every national group that it does not know
        try:
            report = Metar(f"ZZZZ 010000Z 00000KT {groups}", month=1, year=2000, strict=False)
        except ParserError:
            raise AircapError("expected a METAR report that can be decoded") from None
    layers = [(cover, height.value("FT") if height else None) for cover, height, _ in report.sky]
    return conditions.category(ceiling_of(layers, "CAVOK" in groups), report.vis.value("SM") if report.vis else None)


def ceiling_of(layers: list[tuple[str, float | None]], clear: bool = False) -> float | None:
    """The lowest broken, overcast or obscured layer. None if the sky is not reported, or may hide a low ceiling.

    >>> ceiling_of([("FEW", 500), ("///", 1500)]), ceiling_of([("OVC", 800), ("///", None)])
    (None, 800)
    """
    lowest = min((height for cover, height in layers if cover in CEILING_COVERS and height is not None), default=inf)
    if lowest <= _HIGHEST_CEILING_THAT_MATTERS_FT:
        return lowest
    doubtful = (height for cover, height in layers if cover in ("///", *CEILING_COVERS))
    may_hide_one = any(height is None or height <= _HIGHEST_CEILING_THAT_MATTERS_FT for height in doubtful)
    return None if may_hide_one or not (layers or clear) else lowest


def observed_at(report: pl.Expr, near: pl.Expr) -> pl.Expr:
    """The report's own day and time, in the month that puts it nearest `near`; null if not within two days."""
    head = report.str.to_uppercase().str.extract_groups(HEAD).struct
    day, hour, minute = (head[name].cast(pl.Int64) for name in ("day", "hour", "minute"))
    dates = (near.dt.truncate("1d") + pl.duration(days=days) for days in (0, -1, 1))
    date = pl.coalesce(pl.when(candidate.dt.day() == day).then(candidate) for candidate in dates)
    return pl.when(hour < 24, minute < 60).then(date + pl.duration(hours=hour, minutes=minute))
