"""Parsers of single cells. Each raises an error that says what it expected."""

import re
import unicodedata
from collections.abc import Callable, Collection
from fractions import Fraction
from math import inf
from typing import TypeVar

from aircap.errors import AircapError
from aircap.names.limits import MAX_COUNT

T = TypeVar("T")

MISSING = {"M", "NA", "N/A", "#N/A", "NAN", "NAT", "NULL", "NONE", "UNKNOWN", "-", "--", "?", "\\N"}
MISSING_NUMBERS = (-9999.0, -999.0, -99.0, -1.0, 999.9, 9999.9, 99_999.0, 999_999.0)  # of ceiling and visibility
MOST_VISIBILITY_SM = 150
FEET_A_METRE = 1 / 0.3048
METRES_A_MILE = 1609.344

_DIRECTIONS = {  # without accents
    "arrival": "arrival arr a landing ldg inbound in arriving arrived landed arrivee atterrissage ankunft landung "
    "aterrizaje llegada arribo pouso aterragem chegada arrivo arrivi atterraggio aankomst ankomst 到达 进港 降落",
    "departure": "departure dep d takeoff outbound out departing departed depart decollage abflug start despegue "
    "salida decolagem descolagem partida partenza partenze decollo vertrek avgang afgang 出发 出港 起飞",
}
_DIRECTIONS_IN_A_NAME = {"arrival": "arr|inbound|incoming|landing", "departure": "dep|outbound|outgoing|take.?off"}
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


def integer(text: str, least: int = 0, most: int = MAX_COUNT) -> int:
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
    """
    >>> direction("Arrivals"), direction("Take-off"), direction("Décollage")
    ('arrival', 'departure', 'departure')
    """
    word = re.sub(r"[\W_]", "", unicodedata.normalize("NFD", text.lower()))
    for name, words in _DIRECTIONS.items():
        if word in words.split() or word.removesuffix("s") in words.split():
            return name
    raise AircapError("expected arrival or departure")


def direction_flag(seen: Collection[str], label: str) -> Callable[[str], str] | None:
    """A parser for a column of true and false, whose name says what is true. None for any other column."""
    if 2 * sum(or_missing(flag)(text) is not None for text in seen) <= len(seen):
        return None
    name = label.lower()
    named = [way for way, words in _DIRECTIONS_IN_A_NAME.items() if re.search(words, name)]

    def parse(text: str) -> str:
        if len(named) != 1:
            raise AircapError("expected arrival or departure; for true and false, name the column is_arrival")
        [other] = _DIRECTIONS_IN_A_NAME.keys() - named
        return named[0] if flag(text) else other

    return parse


def ceiling_ft(text: str) -> float | None:
    """
    >>> ceiling_ft("2,500"), ceiling_ft("800.0"), ceiling_ft("CLR"), ceiling_ft("99999")
    (2500.0, 800.0, inf, None)
    """
    if text.upper() in ("NONE", "UNL", "UNLIMITED", "CLR", "SKC", "NSC", "NCD", "CAVOK", "INF"):
        return inf
    return _measurement(_without_thousands(text))


def ceiling_hundreds_ft(text: str) -> float | None:
    hundreds = ceiling_ft(text)
    if hundreds is not None and 999 < hundreds < inf:
        raise AircapError("expected hundreds of feet")
    return hundreds and 100 * hundreds


def ceiling_m(text: str) -> float | None:
    """In feet, rounded so that a report of 500 ft, kept as 152 m, is 500 ft again."""
    metres = ceiling_ft(text)
    return metres and round(metres * FEET_A_METRE, -1)


def visibility_sm(text: str) -> float | None:
    """
    >>> visibility_sm("1 3/4SM"), visibility_sm("10+"), visibility_sm("M1/4"), visibility_sm("2,5")
    (1.75, 10.0, 0.25, 2.5)

    Canada leaves out the space after the whole miles.

    >>> visibility_sm("11/2SM"), visibility_sm("11/16SM")
    (1.5, 0.6875)
    """
    number = re.sub(r"^[MP<>]|\+$| ?SM$", "", text.upper())
    number = re.sub(r"^([1-9])([1-7]/[248])$", r"\1 \2", number)
    if re.fullmatch(r"([0-9] )?[0-9]{1,2}/[1-9][0-9]?", number):
        return float(sum(map(Fraction, number.split())))
    if (miles := _measurement(number)) and miles > MOST_VISIBILITY_SM:
        raise AircapError("expected statute miles, not metres")
    return miles


def visibility_km(text: str) -> float | None:
    """In statute miles, rounded so that a report of 3 miles, kept as 4.828 km, is 3 miles again."""
    kilometres = _measurement(text.lstrip("<>"))
    if kilometres and kilometres > 2 * MOST_VISIBILITY_SM:
        raise AircapError("expected kilometres, not metres")
    return kilometres and round(1000 * kilometres / METRES_A_MILE, 2)


def visibility_m(text: str) -> float | None:
    """In statute miles."""
    metres = _measurement(_without_thousands(text.lstrip("<>")))
    return metres and round(metres / METRES_A_MILE, 2)


def _without_thousands(text: str) -> str:
    """Nothing here is measured to a thousandth of a foot or metre."""
    return re.sub(r"\D", "", text) if re.fullmatch(r"[1-9][0-9]?[,. '][0-9]{3}", text) else text


def _measurement(text: str) -> float | None:
    if (value := number(text)) in MISSING_NUMBERS:
        return None
    if value < 0:
        raise AircapError("expected a number that is not negative")
    return value
