"""What an extended model answers: a main plan, its parts, and the costs that it is compared with."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from aircap.allocation.plan import Plan, Solution


@dataclass(frozen=True)
class Part:
    kind: str  # configuration, outcome, airport, link or fix
    name: str
    plan: Plan
    slots: Sequence[int] | None = None  # those that it has a share in, if not all
    figures: Mapping[str, Sequence[float]] = field(default_factory=dict)  # more columns, by slot


class Extended(NamedTuple):
    best: Solution
    parts: Sequence[Part]
    comparisons: Mapping[str, float]
