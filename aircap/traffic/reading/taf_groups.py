"""The groups of a TAF, read one after another. One that is not known is an error, since it may bear on the weather."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from math import inf
from typing import Literal, NamedTuple, TypeAlias

from aircap.errors import AircapError
from aircap.traffic.reading import cells
from aircap.traffic.reading.metar import KNOTS_IN, ceiling_of

SPAN = r"[0-9]{4}/[0-9]{4}"  # from a day and hour to a day and hour
REMEDY = "correct it, or remove the report"
HIDDEN_SKY_FT = 100  # a sky that is hidden at an unknown height is taken for the worst

ChangeKind: TypeAlias = Literal["FM", "BECMG", "TEMPO", "WND"]  # TEMPO stands for INTER and PROB too


class Wind(NamedTuple):
    degrees: int | None  # none if it is calm or variable
    knots: float


@dataclass
class TafPeriod:
    """A stretch of the report that has times of its own. The first is as an FM. What it does not give is None."""

    kind: ChangeKind
    written: str  # its first words, to name it by
    start: str  # the day, hour and minute, in six figures
    end: str | None = None  # if not that of the TAF
    wind: Wind | None = None
    visibility_sm: float | None = None
    layers: list[tuple[str, float | None]] = field(default_factory=list)
    is_cancelled: bool = False
    is_empty: bool = True

    @property
    def ceiling_ft(self) -> float | None:
        return ceiling_of(self.layers)


_WIND = (
    r"(?P<degrees>[0-2]\d\d|3[0-5]\d|360|VRB)P?(?P<speed>\d{2,3})(?:GP?\d{2,3})? ?"
    rf"(?P<unit>{'|'.join(KNOTS_IN)})S?"
)
_TEMPORARY = r"(?:PROB ?[34]0 ?)?(?:TEMPO|INTER)(?: PROB ?[34]0)?|PROB ?[34]0"
_NEXT_CHANGE = rf"(?:{_TEMPORARY}|BECMG) ?{SPAN}|FM ?\d{{6}}Z? (?:\d{{3}}|VRB)\d\d"
_PHENOMENA = "MI PR BC DR BL SH TS FZ DZ RA SN SG IC PL GR GS UP BR FG FU VA DU SA HZ PY PO SQ FC SS DS"

# These are understood, and have no bearing on the ceiling, the visibility or the mean wind at the surface.
_OF_NO_BEARING = {
    "weather": rf"(?:[-+?\N{{EN DASH}}] ?)?(?:VC ?)?(?:{_PHENOMENA.replace(' ', '|')})+|NSW|NOSIG",
    "a kind of cloud": r"CB|TCU",
    "a wind's range": r"(?:WND )?\d{3}V\d{3}",
    "wind shear": r"WS\d{3}/\d{5,6}(?:G\d{2,3})?(?:KT)?|WSCONDS",
    "wind aloft": r"\d{4}FT WIND (?:\d{3}|VRB)\d{2,3}(?:G\d{2,3})?KT",
    "icing or turbulence": r"[56][\dX]\d{4}",
    "turbulence in words": r"(?:FM\d{6} )?(?:MOD|SEV|MOD/SEV) TURB BLW \d+ ?FT(?: (?:TILL?|TL) ?\d{4,6})?",
    "volcanic ash": r"VA\d{6}",
    "temperature": r"T[XN]? ?[M-]?\d\d?/(?:\d\d){1,2}Z?|T(?: M?\d\d\b)+",
    "pressure": r"QNH ?\d{4}(?:INS|HPA)?|[AQ]\d{4}|Q(?: \d{3,4}\b)+|QNH MNM \d{3,4} MAX \d{3,4}",
    "the forecaster": r"F[NS]\d{5}",
    "a note on amendments": r"(?:AMD|COR|LAST|NXT|NEXT|NO AMDS?|AUTOMATED|LIMITED|LTD)"
    rf"(?: (?!{_NEXT_CHANGE}|CAVOK)(?:[A-Z]+|{SPAN}|\d{{4,6}}Z?)[.,]?(?= |$))*",
    "remarks": rf"RMKS?\b.*?(?= (?:{_NEXT_CHANGE})|$)",
}

# The first that fits is taken. The space between two groups may be missing where a letter follows a figure.
_GROUPS = {
    name: re.compile(rf"(?:{pattern})(?: |$|(?<=\d)(?=[A-Z]))")
    for name, pattern in {
        **_OF_NO_BEARING,
        "cancelled": r"CNL|FCST (?:CNCLD|NOT AVBL).*",
        "wind": _WIND,
        "wind at other times": rf"WND {_WIND} (?:(?:AFT|AFTER) (?P<after>\d{{4}})(?:00)?Z?|(?P<span>{SPAN}))",
        "miles": r"[PM]?(?:\d )?\d{1,2}(?:/\d{1,2})? ?SM",
        "kilometres": r"(?P<distance>\d{1,2})KM",
        "least metres": r"(?P<distance>\d{4})(?:[NS][EW]?|[EW])\b",
        "metres": r"(?P<distance>\d{4})(?:NDV|M\b)?",
        "CAVOK": r"CAVOK",
        "clear sky": r"SKC|CLR|NSC|NCD",
        "cloud": r"(?P<cover>FEW|SCT|BKN|OVC|VV) ?(?P<hundreds>\d{3})(?:///)?",
        "hidden sky": r"VV///",
        "FM": r"FM ?(?P<start>\d{6})Z?",
        "BECMG": rf"BECMG ?(?P<span>{SPAN})",
        "TEMPO": rf"(?:{_TEMPORARY}) ?(?P<span>{SPAN})",
        "a further period": rf"(?P<span>{SPAN})",
    }.items()
}


def is_group(word: str) -> bool:
    """
    >>> is_group("BKN008"), is_group("TEMPO"), is_group("SOURCE")
    (True, True, False)
    """
    return bool(re.fullmatch(f"{_TEMPORARY}|BECMG", word)) or any(group.fullmatch(word) for group in _GROUPS.values())


def changes_in(forecast: str) -> list[TafPeriod]:
    """Of the part of a report that starts with its validity.

    >>> [(change.kind, change.start, change.visibility_sm) for change in changes_in("1506/1612 20KM FM151200 11/2SM")]
    [('FM', '150600', 12.43), ('FM', '151200', 1.5)]
    """
    validity, _, rest = forecast.partition(" ")
    changes, winds = [_over_span("FM", validity, validity)], list[TafPeriod]()
    for name, group in _groups_in(rest):
        written, current = group[0].strip(), changes[-1]
        if name == "FM":
            changes.append(TafPeriod("FM", written, group["start"]))
        elif name == "BECMG":
            changes.append(_over_span("BECMG", written, group["span"]))
        elif name == "TEMPO" or (name == "a further period" and current.kind == "TEMPO"):
            changes.append(_over_span("TEMPO", written, group["span"]))
        elif name == "a further period":
            raise AircapError(f"the period {written} has no BECMG, TEMPO or PROB before it; {REMEDY}")
        elif name == "wind at other times":
            winds += [_wind_at_other_times(group)] if current.kind != "TEMPO" else []
        else:
            _add(current, name, group)
    if empty := next((change for change in changes[1:] if change.is_empty), None):
        raise AircapError(f"{empty.written} has no weather after it; copy the TAF whole")
    return changes + winds


def _groups_in(text: str) -> Iterator[tuple[str, re.Match[str]]]:
    at = 0
    while at < len(text):
        found = next(((name, group) for name, form in _GROUPS.items() if (group := form.match(text, at))), None)
        if found is None:
            word = text[text.rfind(" ", 0, at) + 1 :].split()[0]
            if is_group(word):
                raise AircapError(f"a {word} group has no times, such as 1514/1515; {REMEDY}")
            raise AircapError(f"{word[:30]} is no group of a TAF that aircap knows; {REMEDY}")
        yield found
        at = found[1].end()


def _over_span(kind: ChangeKind, written: str, span: str) -> TafPeriod:
    return TafPeriod(kind, written, f"{span[:4]}00", f"{span[5:]}00")


def _wind_at_other_times(group: re.Match[str]) -> TafPeriod:
    """A military TAF's remark, such as WND 27015KT AFT 1510."""
    written = group[0].strip()
    change = (
        _over_span("WND", written, group["span"]) if group["span"] else TafPeriod("WND", written, f"{group['after']}00")
    )
    change.wind = _wind(group)
    return change


def _add(change: TafPeriod, name: str, group: re.Match[str]) -> None:
    """A second wind or visibility shows that the start of a change has been lost."""
    change.is_empty = False
    miles = _visibility_sm(name, group)
    if name == "least metres" and change.visibility_sm is not None:
        return  # the prevailing visibility stands
    if (name == "wind" and change.wind) or (miles is not None and change.visibility_sm is not None):
        element = "wind" if name == "wind" else "visibility"
        raise AircapError(f"{group[0].strip()} is a second {element} after {change.written}; {REMEDY}")
    if miles is not None:
        change.visibility_sm = miles
    if name == "wind":
        change.wind = _wind(group)
    elif name == "cloud":
        change.layers.append((group["cover"], 100 * int(group["hundreds"])))
    elif name == "hidden sky":
        change.layers.append(("VV", HIDDEN_SKY_FT))
    elif name in ("clear sky", "CAVOK"):
        change.layers.append(("SKC", None))
    elif name == "cancelled":
        change.is_cancelled = True


def _visibility_sm(name: str, group: re.Match[str]) -> float | None:
    if name == "miles":
        try:
            return cells.visibility_sm(group[0].strip())
        except AircapError:
            raise AircapError(f"{group[0].strip()} is no visibility; {REMEDY}") from None
    if name == "kilometres":
        return cells.visibility_km(group["distance"])
    if name in ("metres", "least metres"):
        return cells.visibility_m(group["distance"])
    return inf if name == "CAVOK" else None


def _wind(group: re.Match[str]) -> Wind:
    speed = int(group["speed"])
    return Wind(int(group["degrees"]) if speed and group["degrees"] != "VRB" else None, speed * KNOTS_IN[group["unit"]])
