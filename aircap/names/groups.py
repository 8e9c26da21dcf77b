"""A group: one airport under one configuration and one weather category, either of which may be ALL."""

import re
from functools import cache
from hashlib import sha256
from typing import NamedTuple, TypeAlias

ALL = "ALL"
UNKNOWN = "UNKNOWN"

CONDITIONS = ("configuration", "weather")
Conditions: TypeAlias = tuple[str, str]  # a configuration and a weather

LONGEST_SLUG = 250  # with .html after it, the 255 bytes that a file's name may have

_RUNWAYS = r"\d{1,2}[LCR]?(, \d{1,2}[LCR]?)*"


class Group(NamedTuple):
    airport: str
    configuration: str = ALL
    weather: str = ALL

    @property
    def id(self) -> str:
        """A readable name that is safe in paths and as a Dagster partition key.

        >>> Group("SFO", "28L, 28R | 1L, 1R", "VFR").id
        'SFO.28L-28R_1L-1R.VFR'
        """
        return f"{self.airport}.{_configuration_slug(self.configuration)}.{self.weather}"

    @property
    def conditions(self) -> Conditions:
        return self.configuration, self.weather

    def curve_id(self, window_minutes: int, method: str, percentile: float | None, threshold: int | None = None) -> str:
        """
        >>> Group("PEK").curve_id(15, "rank", 99.5), Group("PEK").curve_id(60, "frequency", None, 2)
        ('PEK.ALL.ALL.15min.rank.p99.5', 'PEK.ALL.ALL.60min.frequency.t2')
        """
        level = f".p{percentile:.15g}" if percentile else f".t{threshold}" if threshold else ""
        return f"{self.id}.{window_minutes}min.{method}{level}"

    def __str__(self) -> str:
        """
        >>> str(Group("SFO")), str(Group("SFO", "West", "IFR"))
        ('SFO', 'SFO, configuration "West", weather IFR')
        """
        named = {f'configuration "{self.configuration}"': self.configuration, f"weather {self.weather}": self.weather}
        return ", ".join([self.airport, *(words for words, name in named.items() if name != ALL)])


def conditions_in_words(configuration: str, weather: str) -> str:
    """
    >>> conditions_in_words(ALL, ALL), conditions_in_words("27L | 27R", "IFR")
    ('all configurations in all weather', '"27L | 27R" in IFR')
    """
    runways = "all configurations" if configuration == ALL else f'"{configuration}"'
    return f"{runways} in {'all weather' if weather == ALL else weather}"


def airport_of(group_or_curve_id: str) -> str:
    return group_or_curve_id.partition(".")[0]


def wider_groups(configuration: str, weather: str) -> list[Conditions]:
    """The group of those conditions, then that of the weather alone, then the pooled one."""
    configuration, weather = (ALL if name == UNKNOWN else name for name in (configuration, weather))
    return list(dict.fromkeys([(configuration, weather), (ALL, weather), (ALL, ALL)]))


@cache
def _configuration_slug(configuration: str) -> str:
    if re.fullmatch(rf"{_RUNWAYS} \| {_RUNWAYS}", configuration, re.ASCII):
        return configuration.replace(", ", "-").replace(" | ", "_")
    return slug(configuration, safe=r"[A-Za-z]+")


def slug(text: str, safe: str = r"[A-Za-z0-9][\w-]*") -> str:
    """The text itself if it is safe; else its safe parts and a digest that keeps it unique."""
    if re.fullmatch(safe, text, re.ASCII) and len(text) <= LONGEST_SLUG:
        return text
    words = "-".join(re.findall(r"[A-Za-z0-9]+", text))[:40]
    return f"{words or 'x'}~{sha256(text.encode(errors='replace')).hexdigest()[:8]}"
