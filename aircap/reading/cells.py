"""Parsers of single cells. Each raises an error that says what it expected."""

import re
import unicodedata
from collections.abc import Callable
from fractions import Fraction
from math import inf
from typing import TypeVar

from aircap.curves.curve import MAX_COUNT
from aircap.errors import AircapError

T = TypeVar("T")

MISSING = {"M", "NA", "N/A", "#N/A", "NAN", "NAT", "NULL", "NONE", "UNKNOWN", "-", "--", "?", "\\N"}

_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\ufeff]")


def tidy(text: str) -> str:
    """Without padding, invisible characters, full-width forms or a spreadsheet's ="..." wrapper."""
    text = _INVISIBLE.sub("", unicodedata.normalize("NFKC", text)).strip()
    quoted = re.fullmatch(r'=?"([^"]*)"', text)
    return quoted[1].strip() if quoted else text


def number(text: str) -> float:
    """
    >>> number("0,7"), number("1.2e+01")
    (0.7, 12.0)
    """
    if not re.fullmatch(r"[+-]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][+-]?[0-9]{1,2})?", text):
        raise AircapError("expected a number")
    return float(text.replace(",", "."))


def whole(text: str, least: int = 0, most: int = MAX_COUNT) -> int:
    try:
        value = number(text)
    except AircapError:
        value = 0.5
    if value % 1 or not least <= value <= most:
        raise AircapError(f"expected a whole number from {least} to {most}")
    return int(value)


def or_missing(parser: Callable[[str], T]) -> Callable[[str], T | None]:
    """For a field whose bad value should not cost the whole row."""

    def lenient(text: str) -> T | None:
        try:
            return parser(text)
        except AircapError:
            return None

    return lenient


def flag(text: str) -> bool:
    word = text.lower()
    if word in ("1", "1.0", "1.00", "true", "t", "yes", "y", "x", "exempt"):
        return True
    if word in ("0", "0.0", "0.00", "false", "f", "no", "n"):
        return False
    raise AircapError("expected yes or no")


def direction(text: str) -> str:
    word = text.lower().removesuffix("s")
    if word in ("arrival", "arr", "a", "landing", "ldg", "inbound", "in"):
        return "arrival"
    if word in ("departure", "dep", "d", "takeoff", "take-off", "take off", "outbound", "out"):
        return "departure"
    raise AircapError("expected arrival or departure")


def ceiling_ft(text: str) -> float:
    """
    >>> ceiling_ft("2,500"), ceiling_ft("800.0"), ceiling_ft("CLR")
    (2500.0, 800.0, inf)
    """
    if text.upper() in ("NONE", "UNL", "UNLIMITED", "CLR", "SKC", "NSC", "NCD", "CAVOK", "INF"):
        return inf
    if re.fullmatch(r"[1-9][0-9]?[,. '][0-9]{3}", text):  # thousands: no ceiling is measured to 0.001 ft
        text = re.sub(r"\D", "", text)
    return _not_negative(text)


def visibility_sm(text: str) -> float:
    """
    >>> visibility_sm("1 3/4SM"), visibility_sm("10+"), visibility_sm("M1/4"), visibility_sm("2,5")
    (1.75, 10.0, 0.25, 2.5)
    """
    plain = re.sub(r"^[MP<>]|\+$| ?SM$", "", text.upper())
    if re.fullmatch(r"([0-9] )?[0-9]{1,2}/[1-9][0-9]?", plain):
        return float(sum(map(Fraction, plain.split())))
    if (miles := _not_negative(plain)) > 150:
        raise AircapError("expected statute miles, not metres")
    return miles


def _not_negative(text: str) -> float:
    if (value := number(text)) < 0:
        raise AircapError("expected a number that is not negative")
    return value
