"""A review's tables, for the command's text, its page and the workbook alike."""

from typing import Any

from aircap.reviews import wording
from aircap.reviews.figures.indicators import INDICATORS
from aircap.reviews.review import Review

FIGURES = ("value", "against", "change", "interval")  # the columns that are set as numbers
INTERVALS = "An interval holds the true change 95 times in 100, and a verdict needs one that leaves out zero."


def indicator_rows(review: Review) -> list[dict[str, Any]]:
    """As text, since each indicator has its own decimals. A column in which nothing is known is left out."""
    rows = []
    for change in review.indicators:
        indicator = INDICATORS[change.indicator]
        value, against = (None if each is None else indicator.text(each) for each in (change.value, change.against))
        difference, low, high = (
            None if each is None else indicator.text(each, signed=True)
            for each in (change.change, change.low, change.high)
        )
        rows.append(
            {
                "indicator": indicator.label,
                "unit": indicator.unit,
                "value": value,
                "against": against,
                "change": difference,
                "interval": low and f"{low} to {high}",
                "verdict": change.verdict,
            }
        )
    return [{name: row[name] for name in row if any(each[name] for each in rows)} for row in rows]


def worst_day_rows(review: Review) -> list[dict[str, str]]:
    return [
        {
            "day": f"{day.day:%a} {day.day}",
            "it had": wording.what_was_wrong(day),
            "worst hours": day.hours,
            "causes": wording.causes_of(day),
        }
        for day in review.worst_days
    ]


def worst_day_lines(review: Review) -> list[str]:
    return [
        f"{row['day']}: {row['it had']}. The worst hours were {row['worst hours']}. Causes: {row['causes']}."
        for row in worst_day_rows(review)
    ]
