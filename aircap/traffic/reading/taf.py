"""What a TAF, an aerodrome forecast, says of the weather and the wind, and for when."""

import re
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from itertools import groupby, pairwise
from typing import NamedTuple

from aircap.errors import AircapError
from aircap.names import conditions
from aircap.names.groups import UNKNOWN
from aircap.traffic.reading.taf_groups import REMEDY, SPAN, TafPeriod, Wind, changes_in

FLAG = r"(?:TAF|AMD|COR|RTD|CC[A-Z])"
_FLAGS = rf"(?:{FLAG} +)*"
STATION = r"[A-Z][A-Z0-9]{3}"
_ISSUED = r"(?:[0-9]{6}Z? +)?"
# How a TAF starts, and no METAR does. In a bulletin only the first has the word TAF.
START = rf"\b(?:{_FLAGS}TAF +{_FLAGS}{STATION} +{_FLAGS}(?:[0-9]{{4}}|NIL)|{_FLAGS}{STATION} +{_FLAGS}{_ISSUED}{SPAN})"
HEAD = re.compile(
    rf"{_FLAGS}(?P<station>{STATION}) +{_FLAGS}"
    rf"(?:{_ISSUED}{_FLAGS}(?P=station) +{_FLAGS})?"  # the heading may be said twice
    rf"(?:(?P<issued>[0-9]{{6}})Z?\b *{_FLAGS}|(?={SPAN}|NIL\b))"
)
NIL = rf"^{_FLAGS}{STATION} +{_FLAGS}{_ISSUED}(?:{SPAN} +)?NIL\W*$"  # no forecast was made
NO_TAF = f"expected a TAF, such as TAF KCLT 142330Z 1500/1606 36005KT P6SM SCT050; {REMEDY}"

LONGEST_VALIDITY = timedelta(hours=36)  # ICAO's longest is 30
LONGEST_NOTICE = timedelta(hours=24)  # between a TAF's issue and its validity's start, either way


class ForecastPeriod(NamedTuple):
    """A stretch of time in which the forecast does not change."""

    valid_from: datetime
    valid_to: datetime
    weather: str
    worst_weather: str
    wind_degrees: int | None
    wind_kt: float | None


class _Elements(NamedTuple):
    """None where the forecast has not given one."""

    ceiling_ft: float | None = None
    visibility_sm: float | None = None
    wind: Wind | None = None

    def changed_by(self, change: TafPeriod) -> "_Elements":
        if change.is_cancelled:
            return _Elements()
        return _Elements(
            self.ceiling_ft if change.ceiling_ft is None else change.ceiling_ft,
            self.visibility_sm if change.visibility_sm is None else change.visibility_sm,
            change.wind or self.wind,
        )

    @property
    def category(self) -> str:
        return conditions.category(self.ceiling_ft, self.visibility_sm)


class _Timed(NamedTuple):
    start: datetime
    end: datetime
    change: TafPeriod


def issue_times(report: str, latest: datetime) -> list[datetime]:
    """The instants that show the report's day and time, back from `latest`. With none, its validity's start serves.

    >>> issue_times("TAF KDSM 311721Z 3118/0118", datetime.fromisoformat("2021-03-02 00:00Z"))[0].isoformat()
    '2021-01-31T17:21:00+00:00'
    """
    head = _head(report)
    figures = head["issued"] or f"{report[head.end() :][:4]}00"
    days = (latest - timedelta(days=days_back) for days_back in range(400))
    moments = (_on_day(figures, day) for day in days if day.day == int(figures[:2]))
    if not (possible := [moment for moment in moments if moment and moment <= latest]):
        raise AircapError(f"{figures}Z is an impossible time; {REMEDY}")
    return possible


def periods(report: str, issued: datetime) -> list[ForecastPeriod]:
    """From the start of its validity to the end. A cancelled TAF has unknown weather throughout.

    While the weather is BECMG, the worse of the old and the new holds. TEMPO and PROB groups count only for the worst.

    >>> report = "TAF EGLL 010500Z 0106/0112 24010KT CAVOK BECMG 0108/0109 BKN008 PROB30 0109/0112 0800 FG"
    >>> issued = datetime.fromisoformat("2024-01-01 05:00Z")
    >>> [(period.valid_from.hour, period.weather, period.worst_weather) for period in periods(report, issued)]
    [(6, 'VFR', 'VFR'), (8, 'IFR', 'IFR'), (9, 'IFR', 'LIFR')]
    """
    changes = list(_timed_changes(report, issued))
    start, end = changes[0].start, changes[0].end
    edges = sorted({min(max(edge, start), end) for timed in changes for edge in (timed.start, timed.end)})
    stretches = (_period(changes, *stretch) for stretch in pairwise(edges))
    runs = (list(run) for _, run in groupby(stretches, lambda period: period._replace(valid_from=start, valid_to=end)))
    return [run[0]._replace(valid_to=run[-1].valid_to) for run in runs]


def _period(changes: Sequence[_Timed], start: datetime, end: datetime) -> ForecastPeriod:
    prevailing, becoming, temporary = _Elements(), list[str](), list[TafPeriod]()
    for timed in sorted((timed for timed in changes if timed.start <= start), key=lambda timed: timed.start):
        change, is_under_way = timed.change, start < timed.end
        if change.kind == "FM":
            prevailing, becoming = prevailing.changed_by(change), []
        elif change.kind == "BECMG":
            becoming += [prevailing.category] if is_under_way else []
            prevailing = prevailing.changed_by(change)
        elif change.kind == "WND" and is_under_way:
            prevailing = prevailing.changed_by(change)
        elif is_under_way:
            temporary.append(change)
    weather = conditions.worst([prevailing.category, *becoming])
    worst = conditions.worst([weather, *(prevailing.changed_by(change).category for change in temporary)])
    return ForecastPeriod(start, end, weather, worst, *(prevailing.wind or (None, None)))


def _timed_changes(report: str, issued: datetime) -> Iterator[_Timed]:
    """The first is for the whole of the TAF's validity. None starts before it."""
    forecast = report[_head(report).end() :].rstrip(" =$")
    if not re.match(rf"{SPAN}( |$)", forecast):
        if re.match(r"\d{4}(\d\d)? ", forecast) or "Z" not in _head(report)[0][-2:]:
            raise AircapError(
                "it is a TAF of the form used before November 2008, which aircap does not read; remove it"
            )
        raise AircapError(f"expected the TAF's validity after its time of issue, such as 1500/1606; {REMEDY}")
    first, *later = changes_in(forecast)
    start, end, _ = whole = _timed(first, issued, issued)
    if end - start > LONGEST_VALIDITY or abs(start - issued) > LONGEST_NOTICE or end <= issued:
        raise AircapError(
            f"{first.written} cannot be the validity of a TAF that was issued at {issued:%d%H%M}Z; {REMEDY}"
        )
    if _Elements().changed_by(first).category == UNKNOWN and not first.is_cancelled:
        raise AircapError("it gives no visibility and cloud; copy the TAF whole")
    yield whole
    last_from = start - LONGEST_NOTICE
    for change in later:
        timed = _timed(change, issued, end)
        if timed.start > end or timed.end < start or (change.kind == "FM" and timed.start < last_from):
            raise AircapError(f"{change.written} is outside the validity {first.written}, or out of order; {REMEDY}")
        if change.kind == "FM":
            last_from = timed.start
        yield timed._replace(start=max(timed.start, start))


def _timed(change: TafPeriod, issued: datetime, end_of_taf: datetime) -> _Timed:
    start = _near(change.start, issued, change.written)
    if change.end is None:
        return _Timed(start, end_of_taf, change)
    if (end := _near(change.end, issued, change.written)) <= start:
        raise AircapError(f"{change.written} does not end after it starts; {REMEDY}")
    return _Timed(start, end, change)


def _head(report: str) -> re.Match[str]:
    if not (head := HEAD.match(report)):
        raise AircapError(NO_TAF)
    return head


def _near(figures: str, issued: datetime, written: str) -> datetime:
    for days in (0, 1, -1, 2, 3):
        if moment := _on_day(figures, issued + timedelta(days=days)):
            return moment
    raise AircapError(f"{written} is an impossible time in a TAF that was issued on {issued:%F}; {REMEDY}")


def _on_day(figures: str, day: datetime) -> datetime | None:
    """The figures are a day of the month, an hour and a minute. None unless they are a time of that day."""
    if int(figures[:2]) != day.day or figures[2:] > "2400" or figures[4:] > "59":
        return None
    midnight = day.replace(hour=0, minute=0, second=0, microsecond=0)
    return midnight + timedelta(hours=int(figures[2:4]), minutes=int(figures[4:]))
