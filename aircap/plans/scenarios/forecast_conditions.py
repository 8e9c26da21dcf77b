"""Each slot's group, where a scenario leaves its weather or its configuration to the forecast."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from aircap.capacity.quoting.bases import AT_LEAST
from aircap.capacity.quoting.capacity import AirportCapacities, is_safe
from aircap.names.groups import ALL, Conditions, conditions_in_words
from aircap.names.plurals import counted, listed
from aircap.names.slots import SLOT_MINUTES
from aircap.plans.allocation.directions import Direction, Traffic
from aircap.plans.allocation.flights import SLOT_SECONDS
from aircap.plans.forecasts.configurations import LEAST_HOURS, WindAtHour, WindHistory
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


class WorstCase(NamedTuple):
    """What is known of the weather at its worst."""

    is_planned_on: bool  # whether the scenario asks for that, and not for the prevailing weather
    is_forecast: bool  # for any slot
    differs: bool  # from the prevailing weather, in any slot
    why_not_known: str | None  # for some slots


def asks_for_a_forecast(asked: Conditions) -> bool:
    return not _LEFT_TO_THE_FORECAST.isdisjoint(asked)


@dataclass(frozen=True)
class ForecastConditions:
    query: Query
    airport: str
    clock: Clock
    as_of: datetime | None
    asked: Sequence[Conditions]  # what the scenario says of each slot
    capacities: AirportCapacities
    demand: Sequence[Traffic]  # in each slot

    @cached_property
    def by_slot(self) -> list[SlotForecast]:
        """LAMP has no temporary or possible weather, and so no worst."""
        return [
            SlotForecast(configuration, forecast.weather, forecast.worst_weather if forecast.source == "TAF" else None)
            if forecast and weather in _LEFT_TO_THE_FORECAST
            else SlotForecast(configuration, None, None)
            for configuration, forecast, (_, weather) in zip(
                self._configurations, self._forecasts, self.asked, strict=True
            )
        ]

    @property
    def wanted(self) -> list[Conditions]:
        """Each slot's conditions, whether or not they have a curve."""
        return [self._wanted(index, is_worst=False) for index in range(len(self.asked))]

    @property
    def groups(self) -> list[Conditions]:
        """Those whose curves are taken."""
        return [self._taken(index, is_worst=False) for index in range(len(self.asked))]

    @property
    def worst_groups(self) -> list[Conditions]:
        """Empty unless the plan is on the prevailing weather, and something is known of a worse case."""
        groups = [self._taken(index, is_worst=True) for index in range(len(self.asked))]
        worst = self.worst_case
        return (
            groups if worst and not worst.is_planned_on and (groups != self.groups or not worst.why_not_known) else []
        )

    @cached_property
    def worst_case(self) -> WorstCase | None:
        """None unless some slot's weather is a forecast's."""
        if not (forecast := {index: slot for index, slot in enumerate(self.by_slot) if slot.weather}):
            return None
        worse = [index for index, slot in forecast.items() if slot.worst_weather not in (None, slot.weather)]
        by_weather = defaultdict(list)
        for index in worse:
            weather = self._wanted(index, is_worst=True)[1]
            if not (
                (taken := self.capacities.by_group.get(self._taken(index, is_worst=True))) and is_safe(weather, taken)
            ):
                by_weather[weather].append(index)
        reasons = [
            f"{self.airport} has no curve for the {weather} that may come in {self.clock.in_words(slots)}"
            for weather, slots in by_weather.items()
        ]
        if of_lamp := [index for index, slot in forecast.items() if not slot.worst_weather]:
            hours = f", which covers {self.clock.in_words(of_lamp)}," * (len(of_lamp) < len(forecast))
            reasons.insert(0, f"LAMP{hours} gives no temporary or possible weather")
        return WorstCase(
            is_planned_on=all(self.asked[index][1] == WORST_FORECAST for index in forecast),
            is_forecast=len(of_lamp) < len(forecast),
            differs=bool(worse),
            why_not_known=listed(reasons) or None,
        )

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
    def _configurations(self) -> list[str | None]:
        """One for each hour of the clock, by the wind at its start."""
        by_slot: dict[int, str] = {}
        if self._winds and self._history:
            hours = [
                list(slots) for _, slots in groupby(self._winds, lambda i: i - self._starts[i].minute // SLOT_MINUTES)
            ]
            is_too_small = [self._too_small(slots, self._history.names) for slots in hours]
            chosen = self._history.likeliest([self._winds[slots[0]] for slots in hours], is_too_small)
            by_slot = {slot: name for slots, name in zip(hours, chosen, strict=True) for slot in slots}
        return [by_slot.get(index) for index in range(len(self.asked))]

    def _too_small(self, slots: Sequence[int], configurations: Sequence[str]) -> list[bool]:
        """Whether each is known not to take the hour's demand, even in its best weather, where another is known to."""
        demand = [sum(self.demand[index][way] for index in slots) for way in Direction]
        known = self.capacities.only(lambda capacity: capacity.basis != AT_LEAST).by_group
        fitting = {configuration for (configuration, _), each in known.items() if each.hourly.envelopes(*demand)}
        too_small = {configuration for configuration, _ in known} - fitting if fitting & {*configurations} else set()
        return [name in too_small for name in configurations]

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
            worst = forecast.worst_weather if is_worst or weather == WORST_FORECAST else None
            weather = worst or forecast.weather or ALL
        return configuration, weather

    def _taken(self, index: int, *, is_worst: bool) -> Conditions:
        """A configuration that was typed, and has no curve at all, is a slip. It is left to be refused."""
        asked, wanted = self.asked[index], self._wanted(index, is_worst=is_worst)
        is_named = asked[0] != FORECAST
        is_a_slip = is_named and all(configuration != asked[0] for configuration, _ in self.capacities.by_group)
        taken = (
            self.capacities.under(*wanted, is_named=is_named) if asks_for_a_forecast(asked) and not is_a_slip else None
        )
        return taken.conditions if taken else wanted

    def _instead(self, uncovered: Sequence[int]) -> str:
        """Of a forecast, in words."""
        asking = [index for index in uncovered if self.asked[index][0] == FORECAST]
        by_last_wind = [index for index in asking if self.by_slot[index].configuration]
        clauses = {
            "the curve for all weather is taken": any(
                self.asked[index][1] in _LEFT_TO_THE_FORECAST for index in uncovered
            ),
            f"the last wind is taken to hold for up to {WIND_LASTS_SLOTS // 4} hours": by_last_wind,
            f"{'otherwise ' * bool(by_last_wind)}no configuration is chosen": by_last_wind != asking,
        }
        return listed([clause for clause, applies in clauses.items() if applies])

    def _warnings_on_wind(self) -> Iterator[str]:
        asking = [index for index, (configuration, _) in enumerate(self.asked) if configuration == FORECAST]
        if asking and not self._history:
            yield (
                f"the history of {self.airport} has no wind beside its configurations, or under {LEAST_HOURS} hours of "
                "it, so no configuration is chosen; add its METARs, and a configuration log or flights with runways"
            )
        elif windless := [index for index in asking if self._forecasts[index] and index not in self._winds]:
            yield f"the forecast gives no wind for {self.clock.in_words(windless)}, so no configuration is chosen"

    def _stand_ins(self) -> Iterator[str]:
        """Those of the worst forecast are named only where it differs and is safe. `worst_case` has the rest."""
        slots = defaultdict(list)
        for index in range(len(self.asked)):
            for is_worst in (False, True):
                wanted = self._wanted(index, is_worst=is_worst)
                if not is_worst or wanted != self._wanted(index, is_worst=False):
                    slots[is_worst, wanted, self._taken(index, is_worst=is_worst)].append(index)
        for (is_worst, wanted, taken), indexes in sorted(slots.items(), key=lambda item: item[0][0]):
            is_high = wanted != taken and wanted[1] != ALL and not is_safe(wanted[1], self.capacities.by_group[taken])
            if wanted != taken and not (is_worst and is_high):
                has = "only a lower bound" if wanted in self.capacities.by_group else "no curve"
                yield (
                    f"{self.airport} has {has} for {conditions_in_words(*wanted)}, so "
                    f"{'the worst forecast for ' * is_worst}{self.clock.in_words(indexes)} is planned on that for "
                    f"{conditions_in_words(*taken)}{', which may be too high' * is_high}"
                )

    def _when(self, instant: datetime) -> str:
        """On the plan's clock, and in UTC as the forecast has it."""
        local = instant.astimezone(self.clock.start.tzinfo or UTC)
        if not local.utcoffset():
            return f"{local:%R} UTC on {local.day} {local:%B %Y}"
        return f"{local:%R} local time on {local.day} {local:%B %Y} ({instant:%d%H%M}Z)"


def _how_often_right(history: WindHistory) -> str:
    method = "the configurations are those most often used in such winds at such hours, with few changes"
    if not (trial := history.trial()).hours:
        return f"{method}; the history is too short to tell how often that is right"
    return (
        f"{method}. Given the wind on record, that choice was right in {trial.right / trial.hours:.0%} of the last "
        f"{counted(trial.hours, 'daytime hour')}, and the commonest configuration in "
        f"{trial.right_by_commonest / trial.hours:.0%}. A forecast wind is less sure"
    )
