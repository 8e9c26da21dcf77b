"""Wake separation standards, and what is assumed of each class. docs/airfields.md gives their sources.

Sources give 5 or 6 NM for a heavy behind a super; 6 is used. Five of the FAA's minima hold only as the leader crosses
the threshold: I behind B, C, D or F, and H behind D. Along the approach, those pairs keep 5 NM, or the radar minimum
behind F.
"""

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

ByPair: TypeAlias = Mapping[str, Mapping[str, float]]  # by leader, then follower. A pair that is absent has no minimum


class Standard(NamedTuple):
    speed_kt: Mapping[str, float]
    occupancy_seconds: Mapping[str, float]
    arrival_nm: ByPair
    departure_seconds: ByPair
    weights: Mapping[str, str]  # super, heavy, large or small
    directly_behind_nm: ByPair  # where it is less than arrival_nm, which then holds only as the leader lands


def _each(classes: str, *values: float) -> dict[str, float]:
    return dict(zip(classes, values * len(classes) if len(values) == 1 else values, strict=True))


def _weights(**classes: str) -> dict[str, str]:
    return {name: weight for weight, names in classes.items() for name in names}


OWN = "own"
USUAL_OCCUPANCY_SECONDS = 55
HEAVY_WEIGHTS = ("super", "heavy")  # only their wake holds up a flight that crosses their path in the air
# The FAA's modelling values for what pilots fly on visual approaches. Behind a super, the instrument minima stay.
VISUAL_NM: ByPair = {
    "heavy": {"super": 2.7, "heavy": 2.7, "large": 3.6, "small": 4.5},
    "large": {"super": 1.9, "heavy": 1.9, "large": 1.9, "small": 2.7},
    "small": {"super": 1.9, "heavy": 1.9, "large": 1.9, "small": 1.9},
}

STANDARDS = {
    "ICAO": Standard(
        speed_kt=_each("JHML", 138, 145, 139, 100),
        occupancy_seconds=_each("JHML", 65, 60, 55, 45),
        arrival_nm={"J": _each("HML", 6, 7, 8), "H": _each("HML", 4, 5, 6), "M": _each("L", 5)},
        departure_seconds={"J": _each("HML", 120, 180, 180), "H": _each("ML", 120), "M": _each("L", 120)},
        weights=_weights(super="J", heavy="H", large="M", small="L"),
        directly_behind_nm={},
    ),
    "RECAT-EU": Standard(
        speed_kt=_each("ABCDEF", 138, 145, 140, 139, 131, 100),
        occupancy_seconds=_each("ABCDEF", 65, 60, 60, 55, 50, 45),
        arrival_nm={
            "A": _each("ABCDEF", 3, 4, 5, 5, 6, 8),
            "B": _each("BCDEF", 3, 4, 4, 5, 7),
            "C": _each("CDEF", 3, 3, 4, 6),
            "D": _each("F", 5),
            "E": _each("F", 4),
            "F": _each("F", 3),
        },
        departure_seconds={
            "A": _each("BCDEF", 100, 120, 140, 160, 180),
            "B": _each("DEF", 100, 120, 140),
            "C": _each("DEF", 80, 100, 120),
            "D": _each("F", 120),
            "E": _each("F", 100),
            "F": _each("F", 80),
        },
        weights=_weights(super="A", heavy="BC", large="DE", small="F"),
        directly_behind_nm={},
    ),
    "FAA": Standard(
        speed_kt=_each("ABCDEFGHI", 138, 145, 140, 144, 138, 139, 131, 118, 89),
        occupancy_seconds=_each("ABCDEFGHI", 65, 60, 60, 60, 55, 55, 50, 45, 45),
        arrival_nm={
            "A": _each("BCDEFGHI", 5, 6, 6, 7, 7, 7, 8, 8),
            "B": _each("BCDEFGHI", 3, 4, 4, 5, 5, 5, 5, 6),
            "C": _each("EFGHI", 3.5, 3.5, 3.5, 5, 6),
            "D": _each("BCDEFGHI", 3, 4, 4, 5, 5, 5, 6, 6),
            "E": _each("I", 4),
            "F": _each("I", 4),
        },
        departure_seconds={
            "A": _each("BCDEFGHI", 180),
            "B": _each("BCDEFGHI", 120),
            "C": _each("EFGHI", 120),
            "D": _each("BCDEFGHI", 120),
            "E": _each("I", 120),
        },
        weights=_weights(super="A", heavy="BCD", large="EFG", small="HI"),
        directly_behind_nm={"B": _each("I", 5), "C": _each("I", 5), "D": _each("HI", 5), "F": _each("I", 0)},
    ),
    OWN: Standard({}, {}, {}, {}, {}, {}),
}
ICAO_WORDS = {"SUPER": "J", "HEAVY": "H", "MEDIUM": "M", "LIGHT": "L"}
