"""A caveat on a source of traffic, as a row of `data_warnings`. It stays on every curve made from that source."""

from datetime import date

from aircap.names.caveats import Caveat, CaveatKind
from aircap.traffic.plausibility.findings import Finding

NOT_RUNWAY_TIMES = "not runway times"

_ADD_ALL_TRAFFIC = "for the airport's capacity, add a source with all of its traffic"
_RUNWAY_TIMES = "under [[files]] in aircap.toml, map its runway times, or if these are they, set runway_times = true"

_FINDINGS_AND_REMEDIES = {
    CaveatKind.BTS: ("part of the traffic", _ADD_ALL_TRAFFIC),
    CaveatKind.ASPM_FLIGHTS: ("part of the traffic", _ADD_ALL_TRAFFIC),
    CaveatKind.UNTIMED_FLIGHTS: (
        "part of the traffic",
        "see uncounted_movements; give their times, or mark those that did not fly as cancelled",
    ),
    CaveatKind.ONE_AIRLINE: ("one airline", _ADD_ALL_TRAFFIC),
    CaveatKind.SAMPLE: ("sample", _ADD_ALL_TRAFFIC),
    CaveatKind.COUNTED_TWICE: ("overlapping lists", "data_warnings names them"),
    CaveatKind.RADIO_TIMES: (NOT_RUNWAY_TIMES, "for the airport's capacity, add its own list of movements"),
    CaveatKind.UNKNOWN_TIMES: (NOT_RUNWAY_TIMES, _RUNWAY_TIMES),
    CaveatKind.SCHEDULED_TIMES: (NOT_RUNWAY_TIMES, _RUNWAY_TIMES),
    CaveatKind.GATE_TIMES: (NOT_RUNWAY_TIMES, _RUNWAY_TIMES),
    CaveatKind.TIMETABLE: (NOT_RUNWAY_TIMES, _RUNWAY_TIMES),
}


def as_finding(caveat: Caveat, airport: str, first: date | None, last: date | None, file: str | None = None) -> Finding:
    finding, remedy = _FINDINGS_AND_REMEDIES[caveat.kind]
    return Finding(airport, finding, "caveat", str(caveat), remedy, first, last, file)


def of_times(kind: str, label: str) -> Caveat:
    """For a column of scheduled, gate or radio times that is counted as if they were runway times."""
    if kind == "radio":
        return Caveat(CaveatKind.RADIO_TIMES)
    return Caveat(CaveatKind.SCHEDULED_TIMES if kind == "scheduled" else CaveatKind.GATE_TIMES, (label[:60],))
