"""Some values of each of a table's columns, to tell what a column holds where its name does not."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from aircap.traffic.reading import cells, dates, labels
from aircap.traffic.reading.formats.table import Header, TextTable
from aircap.traffic.reading.weekdays import weekdays_parser

ROWS_SAMPLED = 500

_NAME_OF_WEEKDAYS = r"days?\b|\b(dow|doop|freq\w*|week\w*|pattern|jours?|\w*tage?|dias?|giorn\w|dag\w*)\b"


class SampledColumn(NamedTuple):
    name: str
    values: Sequence[str]  # those that are not empty or missing

    def is_named(self, pattern: str) -> bool:
        return bool(re.search(pattern, f"{labels.words(self.name)} {self.name.lower()}"))

    def holds(self, parser: Callable[[str], object]) -> bool:
        """Whether nine values in ten give something."""
        parsed = map(cells.or_missing(parser), self.values)
        return bool(self.values) and sum(value is not None for value in parsed) >= 0.9 * len(self.values)

    def matches(self, pattern: str) -> bool:
        return self.holds(lambda text: re.fullmatch(pattern, text))

    @property
    def holds_dates(self) -> bool:
        return self.matches(r".{6,}") and (self.holds(dates.parse_date) or self.matches(r"\d+/\d+/\d+"))

    @property
    def is_named_for_weekdays(self) -> bool:
        return self.is_named(_NAME_OF_WEEKDAYS)

    @property
    def holds_weekdays(self) -> bool:
        """A terminal, a flight's number or a wake class could pass for days, so short values need a fitting name."""
        is_plain = any(re.search(r"^.{5}|[A-Za-z]{3}|\d[-,]\d", text) for text in self.values)
        return (is_plain or self.is_named_for_weekdays) and self.holds(weekdays_parser(set(self.values)))


def sampled_columns(table: TextTable, header: Header) -> list[SampledColumn]:
    """Those that have a name."""
    body = table.body(header, range(len(header.names)))
    columns = []
    for at, name in enumerate(header.names):
        filled = body[str(at)].replace("", None).drop_nulls()
        values = map(cells.tidy, filled.gather_every(len(filled) // ROWS_SAMPLED + 1))
        known = [value for value in values if value and value.upper() not in cells.MISSING - {"M"}]
        if name.strip():
            columns.append(SampledColumn(cells.tidy(name), known))
    return columns
