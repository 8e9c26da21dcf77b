"""Each slot's group, where a scenario leaves its weather or its configuration to the forecast."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from typing import NamedTuple

from aircap.names.groups import ALL, Conditions, Group
from aircap.names.plurals import counted, listed
from aircap.plans.allocation.flights import SLOT_SECONDS
from aircap.plans.forecasts.configurations import LEAST_HOURS, WindAtHour, WindHistory
from aircap.plans.forecasts.safe_curves import is_safe, nearest_safe
from aircap.plans.forecasts.weather import Forecast, forecast_by_slot, latest_forecast
from aircap.plans.scenarios.clock import Clock, instant_of
from aircap.plans.scenarios.keys import FORECAST, WORST_FORECAST
from aircap.plans.scenarios.timing import OLD_FORECAST_HOURS
from aircap.sql import Query, statement

WIND_LASTS_SLOTS = 24  # past a forecast's end. The LAMP of one evening does not reach the end of the next

_LEFT_TO_THE_FORECAST = {FORECAST, WORST_FORECAST}


class SlotForecast(NamedTuple):
    """Each is None where it was not asked for, or is not known."""

    configuration: str | None
    weather: str | None
    worst_weather: str | None


def asks_for_a_forecast(asked: Conditions) -> bool:
    return not _LEFT_TO_THE_FORECAST.isdisjoint(asked)


@dataclass(frozen=True)
class ForecastConditions:
    query: Query
    airport: str
    clock: Clock
    as_of: datetime | None
    asked: Sequence[Conditions]  # what the scenario says of each slot
    totals: Mapping[Conditions, int]  # the groups that have a curve, each with its most movements

    @cached_property
    def by_slot(self) -> list[SlotForecast]:
        configurations = (
            dict(zip(self._winds, self._history.likeliest(list(self._winds.values())), strict=True))
            if self._winds and self._history
            else {}
        )
        return [
            SlotForecast(configurations.get(index), forecast.weather, forecast.worst_weather)
            if forecast and weather in _LEFT_TO_THE_FORECAST
            else SlotForecast(configurations.get(index), None, None)
            for index, (forecast, (_, weather)) in enumerate(zip(self._forecasts, self.asked, strict=True))
        ]

    @property
    def groups(self) -> list[Group]:
        return [Group(self.airport, *self._taken(index, is_worst=False)) for index in range(len(self.asked))]

    @property
    def worst_groups(self) -> list[Group]:
        """Empty unless the plan is on some forecast's prevailing weather."""
        if not any(
            slot.weather and weather == FORECAST for slot, (_, weather) in zip(self.by_slot, self.asked, strict=True)
        ):
            return []
        return [Group(self.airport, *self._taken(index, is_worst=True)) for index in range(len(self.asked))]

    @cached_property
    def latest(self) -> Forecast | None:
        """Of those that are used; if none is, the latest that there is."""
        used = max(filter(None, self._forecasts), key=lambda forecast: forecast.issued, default=None)
        return used or latest_forecast(self.query, self.airport, self.as_of)

    def notes(self) -> Iterator[str]:
        if self.latest and any(self._forecasts):
            issues = {forecast.issued for forecast in self._forecasts if forecast}
            earlier = ", and an earlier one where that does not reach" * (len(issues) > 1)
            yield f"the forecast is the {self.latest.source} issued at {self._when(self.latest.issued)}{earlier}"
        if self._winds and self._history:
            yield _how_often_right(self._history)

    def warnings(self, *, is_old: bool) -> Iterator[str]:
        remedy = f"add a TAF to inputs/, or run `aircap fetch {self.airport} --forecast`"
        age = f", over {OLD_FORECAST_HOURS} hours ago" * is_old
        latest = self.latest and f"was issued at {self._when(self.latest.issued)}{age}"
        if uncovered := [
            i for i, asked in enumerate(self.asked) if asks_for_a_forecast(asked) and not self._forecasts[i]
        ]:
            held = f"The latest {latest}" if latest else f"There is none for {self.airport}"
            hours = self.clock.in_words(uncovered)
            yield f"no forecast covers {hours}, so {self._instead(uncovered)}. {held}; {remedy}"
        elif is_old:
            yield f"the forecast is old: it {latest}; {remedy}"
        yield from self._warnings_on_wind()
        yield from self._stand_ins()

    @cached_property
    def _starts(self) -> list[datetime]:
        return [self.clock.at(index * SLOT_SECONDS) for index in range(len(self.asked))]

    @cached_property
    def _forecasts(self) -> list[Forecast | None]:
        covering = forecast_by_slot(self.query, self.airport, list(map(instant_of, self._starts)), self.as_of)
        return [
            forecast if asks_for_a_forecast(asked) else None
            for forecast, asked in zip(covering, self.asked, strict=True)
        ]

    @cached_property
    def _winds(self) -> dict[int, WindAtHour]:
        """Of the slots whose configuration is to follow from one."""
        winds = {}
        for index in (index for index, (configuration, _) in enumerate(self.asked) if configuration == FORECAST):
            recent = self._forecasts[max(index - WIND_LASTS_SLOTS, 0) : index + 1]
            if (last := next(filter(None, reversed(recent)), None)) and last.wind_kt is not None:
                winds[index] = WindAtHour(self._starts[index].hour, last.wind_degrees, last.wind_kt)
        return winds

    @cached_property
    def _history(self) -> WindHistory | None:
        before = min(instant_of(moment) for moment in (self.as_of, self.clock.start) if moment)
        rows = self.query(statement("plans/forecasts/winds"), airport=self.airport, before=before)
        if len(rows) < LEAST_HOURS:
            return None
        winds = [WindAtHour(row.hour, row.wind_degrees, row.wind_kt) for row in rows]
        return WindHistory.of([row.configuration for row in rows], [row.day for row in rows], winds)

    def _wanted(self, index: int, *, is_worst: bool) -> Conditions:
        (configuration, weather), forecast = self.asked[index], self.by_slot[index]
        if configuration == FORECAST:
            configuration = forecast.configuration or ALL
        if weather in _LEFT_TO_THE_FORECAST:
            weather = (forecast.worst_weather if is_worst or weather == WORST_FORECAST else forecast.weather) or ALL
        return configuration, weather

    def _taken(self, index: int, *, is_worst: bool) -> Conditions:
        """A configuration that was typed, and has no curve at all, is a slip. It is left to be refused."""
        asked, wanted = self.asked[index], self._wanted(index, is_worst=is_worst)
        is_a_slip = asked[0] != FORECAST and all(configuration != asked[0] for configuration, _ in self.totals)
        return nearest_safe(wanted, self.totals) if asks_for_a_forecast(asked) and not is_a_slip else wanted

    def _instead(self, uncovered: Sequence[int]) -> str:
        """Of a forecast, in words."""
        asking = [index for index in uncovered if self.asked[index][0] == FORECAST]
        by_last_wind = [index for index in asking if self.by_slot[index].configuration]
        clauses = {
            "the weather is taken as ALL": any(self.asked[index][1] in _LEFT_TO_THE_FORECAST for index in uncovered),
            f"the last wind is taken to hold for up to {WIND_LASTS_SLOTS // 4} hours": by_last_wind,
            f"the configuration is {'otherwise ' * bool(by_last_wind)}taken as ALL": by_last_wind != asking,
        }
        return listed([clause for clause, applies in clauses.items() if applies])

    def _warnings_on_wind(self) -> Iterator[str]:
        asking = [index for index, (configuration, _) in enumerate(self.asked) if configuration == FORECAST]
        if asking and not self._history:
            yield (
                f"the history of {self.airport} has no wind beside its configurations, or under {LEAST_HOURS} hours of "
                "it, so the configuration is ALL; add its METARs, and a configuration log or flights with runways"
            )
        elif windless := [index for index in asking if self._forecasts[index] and index not in self._winds]:
            yield f"the forecast gives no wind for {self.clock.in_words(windless)}, so the configuration is ALL"

    def _stand_ins(self) -> Iterator[str]:
        """Those of the worst forecast are named only where it differs."""
        slots = defaultdict(list)
        for index in range(len(self.asked)):
            for is_worst in (False, True):
                wanted = self._wanted(index, is_worst=is_worst)
                if not is_worst or wanted != self._wanted(index, is_worst=False):
                    slots[is_worst, wanted, self._taken(index, is_worst=is_worst)].append(index)
        for (is_worst, wanted, taken), indexes in sorted(slots.items(), key=lambda item: item[0][0]):
            if wanted != taken:
                doubt = "" if wanted[1] == ALL or is_safe(wanted[1], taken) else ", which may be too high"
                yield (
                    f"{self.airport} has no curve for {_in_words(wanted)}, so {'the worst forecast for ' * is_worst}"
                    f"{self.clock.in_words(indexes)} is planned on that for {_in_words(taken)}{doubt}"
                )

    def _when(self, instant: datetime) -> str:
        """On the plan's clock, and in UTC as the forecast has it."""
        local = instant.astimezone(self.clock.start.tzinfo or UTC)
        if not local.utcoffset():
            return f"{local:%R} UTC on {local.day} {local:%B %Y}"
        return f"{local:%R} local time on {local.day} {local:%B %Y} ({instant:%d%H%M}Z)"


def _in_words(conditions: Conditions) -> str:
    configuration, weather = conditions
    runways = "all configurations" if configuration == ALL else f'"{configuration}"'
    return f"{runways} in {'all weather' if weather == ALL else weather}"


def _how_often_right(history: WindHistory) -> str:
    method = "the configuration is the one most often used in such a wind at such an hour"
    if not (trial := history.trial()).hours:
        return f"{method}; the history is too short to tell how often that is right"
    return (
        f"{method}. Given the wind on record, that choice was right in {trial.right / trial.hours:.0%} of the last "
        f"{counted(trial.hours, 'daytime hour')}, and the commonest configuration in "
        f"{trial.right_by_commonest / trial.hours:.0%}. A forecast wind is less sure"
    )
