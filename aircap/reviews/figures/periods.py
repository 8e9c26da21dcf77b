"""A period: a month, a year or some days, on the airport's clock."""

import re
from calendar import monthrange
from datetime import date, timedelta
from typing import NamedTuple, Self

from aircap.errors import AircapError

LEAST_DAYS = 14  # for an interval
_DAY = timedelta(days=1)


class Period(NamedTuple):
    first: date
    last: date

    @classmethod
    def parsed(cls, text: str) -> Self:
        """
        >>> [Period.parsed(text).in_words for text in ("2024-07", "2023", "2014-05-17..2014-08-09", "2024-07-12")]
        ['July 2024', '2023', '17 May to 9 August 2014', '12 July 2024']
        """
        start, _, end = text.partition("..")
        try:
            period = cls(_span(start)[0], _span(end if ".." in text else start)[1])
        except ValueError:
            expected = "a month such as 2024-07, a year, or days such as 2024-07-01..2024-07-14"
            raise AircapError(f'"{text}" is not a period; expected {expected}') from None
        if period.first > period.last:
            raise AircapError(
                f"the period {text} is backwards; give its first day first: {end.strip()}..{start.strip()}"
            )
        return period

    @classmethod
    def month_of(cls, day: date) -> Self:
        return cls(day.replace(day=1), day.replace(day=monthrange(day.year, day.month)[1]))

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1

    @property
    def is_month(self) -> bool:
        return self == self.month_of(self.first)

    @property
    def is_year(self) -> bool:
        return self == _span(f"{self.first.year}")

    @property
    def earlier(self) -> list["Period"]:
        """What it is compared with, best first: the same time a year before, and the time just before.

        >>> [str(each) for text in ("2024-02", "2024-07-08..2024-07-21") for each in Period.parsed(text).earlier]
        ['2023-02', '2024-01', '2023-07-08..2023-07-21', '2024-06-24..2024-07-07']
        """
        if self.is_month:
            return [self.month_of(_a_year_before(self.first)), self.month_of(self.first - _DAY)]
        choices = (
            Period(_a_year_before(self.first), _a_year_before(self.last)),
            Period(self.first - self.days * _DAY, self.first - _DAY),
        )
        return [choice for choice in choices[: 1 if self.is_year else 2] if not choice.overlaps(self)]

    def overlaps(self, other: "Period") -> bool:
        return self.first <= other.last and other.first <= self.last

    @property
    def in_words(self) -> str:
        if self.is_year or self.is_month:
            return f"{self.first:%Y}" if self.is_year else f"{self.first:%B %Y}"
        start, end = (f"{day.day} {day:%B %Y}".split() for day in self)
        while start and start[-1] == end[len(start) - 1]:
            start.pop()
        return " ".join([*start, *["to"] * bool(start), *end])

    def __str__(self) -> str:
        if self.is_year or self.is_month:
            return f"{self.first:%Y}" if self.is_year else f"{self.first:%Y-%m}"
        return f"{self.first}..{self.last}"


def _span(text: str) -> tuple[date, date]:
    if not (parts := re.fullmatch(r"((?:19|2\d)\d\d)(?:-(\d\d?)(?:-(\d\d?))?)?", text.strip())):
        raise ValueError(text)
    year, month, day = (part and int(part) for part in parts.groups())
    if month is None:
        return date(int(year), 1, 1), date(int(year), 12, 31)
    first = date(int(year), int(month), 1 if day is None else int(day))
    return Period.month_of(first) if day is None else (first, first)


def _a_year_before(day: date) -> date:
    return day.replace(year=day.year - 1, day=28 if (day.month, day.day) == (2, 29) else day.day)
