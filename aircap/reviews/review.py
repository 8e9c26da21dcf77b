"""A review, as the command, the pages and Python get it."""

from dataclasses import dataclass
from typing import Any

from aircap.reviews.figures.changes import Change
from aircap.reviews.figures.periods import Period
from aircap.reviews.figures.worst_days import WorstDay


@dataclass(frozen=True)
class Review:
    """How an airport did in a period, and how that differs from another, if the data has one."""

    airport: str
    period: Period
    against: Period | None
    indicators: tuple[Change, ...]
    worst_days: tuple[WorstDay, ...]  # worst first
    sentences: tuple[str, ...]  # the findings, the largest change first
    caveats: tuple[str, ...]  # what to know before quoting them
    notes: tuple[str, ...]  # the values that were used, and what the indicators that are left out need

    @property
    def title(self) -> str:
        return f"{self.period.in_words}{f' against {self.against.in_words}' if self.against else ''}"

    def to_dict(self) -> dict[str, Any]:
        """What `aircap review --format json` prints."""
        return {
            "airport": self.airport,
            "period": str(self.period),
            "against": self.against and str(self.against),
            "indicators": [change._asdict() for change in self.indicators],
            "worst_days": [
                day._asdict() | {"day": str(day.day), "causes": list(day.causes)} for day in self.worst_days
            ],
            "sentences": list(self.sentences),
            "caveats": list(self.caveats),
            "notes": list(self.notes),
        }
