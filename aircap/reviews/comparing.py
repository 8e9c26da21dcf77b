"""A period's indicators beside another's. A difference is taken only between figures of one basis."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

from aircap.names.groups import UNKNOWN
from aircap.names.plurals import listed
from aircap.reviews.figures import indicators as named
from aircap.reviews.figures.changes import Change, change_in, traffic_overlaps
from aircap.reviews.figures.days import Days
from aircap.reviews.figures.periods import Period
from aircap.reviews.figures.worst_days import GOOD_WEATHER
from aircap.sql import Query, statement

UNLIKE_WEATHER, UNLIKE_CONFIGURATION = 0.1, 0.2  # in the share of the traffic
UNLIKE_REFERENCES = 0.5  # in the share of the flights that have a reference time of their own
UNLIKE_MEASUREMENT = 0.1  # in the share of the flights that were measured, or of the traffic from a partial source


class ConditionShares(NamedTuple):
    """Shares of a period's traffic, of that for which each is known."""

    bad_weather: float | None
    configurations: dict[str, float]
    partial: float

    @classmethod
    def of(cls, query: Query, airport: str, period: Period) -> Self:
        rows = query(statement("reviews/reviewing/conditions"), airport=airport, **period._asdict())

        def shares(name: str) -> dict[str, float]:
            tally = Counter[str]()
            for row in rows:
                tally[getattr(row, name)] += row.movements
            del tally[UNKNOWN]
            is_mostly_known = 2 * tally.total() > sum(row.movements for row in rows)
            return {value: count / tally.total() for value, count in tally.items()} if is_mostly_known else {}

        weathers = shares("weather")
        bad_weather = sum(share for weather, share in weathers.items() if weather not in GOOD_WEATHER)
        partial = sum(row.movements for row in rows if row.partial) / max(sum(row.movements for row in rows), 1)
        return cls(bad_weather if weathers else None, shares("configuration"), partial)


@dataclass(frozen=True)
class Compared:
    days: Days
    period: Period
    other: Period
    conditions: tuple[ConditionShares, ConditionShares]

    def change(self, indicator: named.Indicator, value: float) -> Change:
        if not self._has(indicator) or self._why_not(indicator):
            return Change(indicator.name, value)
        change = change_in(self.days, indicator, self.days.within(self.period), self.days.within(self.other))
        return change.without_verdict() if indicator is named.PEAK and not self._traffic_overlaps else change

    @cached_property
    def peak_as_flown(self) -> Change | None:
        if not self._has(named.PEAK) or self._why_not(named.PEAK):
            return None
        return change_in(self.days, named.PEAK, *map(self.days.within, (self.period, self.other)), as_flown=True)

    @property
    def caveats(self) -> Iterator[str]:
        """Why some figures are not compared, and how the periods' conditions differ."""
        ours, theirs, other = *self.conditions, self.other.in_words
        indicators = [each for each in named.INDICATORS.values() if self.days.value(each, self.period) is not None]
        if lacking := [each.label for each in indicators if not self._has(each)]:
            yield f"{other} has no figure for {listed(lacking)}"
        yield from filter(None, (self._why_not(each) for each in indicators if self._has(each)))
        if self.peak_as_flown and not self._traffic_overlaps:
            yield "the periods had no days of like traffic, so the peak at equal traffic is a guess, with no verdict"
        now, then = ours.bad_weather, theirs.bad_weather
        if now is not None and then is not None and abs(now - then) >= UNLIKE_WEATHER:
            yield (
                f"the weather differs: {now:.0%} of the traffic was in marginal or instrument weather, "
                f"against {then:.0%} in {other}"
            )
        if ours.configurations and theirs.configurations:
            shares = {
                name: (ours.configurations.get(name, 0), theirs.configurations.get(name, 0))
                for name in {**ours.configurations, **theirs.configurations}
            }
            name = max(shares, key=lambda name: (round(abs(shares[name][0] - shares[name][1]), 6), shares[name][0]))
            now, then = shares[name]
            if abs(now - then) >= UNLIKE_CONFIGURATION:
                yield f"the runways differ: {now:.0%} of the traffic was on {name}, against {then:.0%} in {other}"

    def _has(self, indicator: named.Indicator) -> bool:
        return all(self.days.value(indicator, period) is not None for period in (self.period, self.other))

    def _why_not(self, indicator: named.Indicator) -> str | None:
        ours, theirs = self.conditions
        if indicator in named.OF_COUNTS and abs(ours.partial - theirs.partial) >= UNLIKE_MEASUREMENT:
            return "traffic, peaks and load are not compared, since one period's source holds only part of the traffic"
        if indicator in named.ADDITIONAL_TIMES and self._has_unlike_references(indicator):
            return f"{indicator.label} is not compared, since one period has far more stands or entry points known"
        if indicator in named.OF_DELAY and any(map(self._is_measured_unlike, named.ADDITIONAL_TIMES)):
            return "cost, fuel and CO2 are not compared, since delay was measured more fully in one period"
        return None

    def _has_unlike_references(self, time: named.Indicator) -> bool:
        ours, theirs = (self.days.share_by_place(time, period) for period in (self.period, self.other))
        return abs(ours - theirs) >= UNLIKE_REFERENCES

    def _is_measured_unlike(self, time: named.Indicator) -> bool:
        ours, theirs = (self.days.share_measured(time, period) for period in (self.period, self.other))
        return abs(ours - theirs) >= UNLIKE_MEASUREMENT or (self._has(time) and self._has_unlike_references(time))

    @cached_property
    def _traffic_overlaps(self) -> bool:
        return traffic_overlaps(self.days, self.days.within(self.period), self.days.within(self.other))
