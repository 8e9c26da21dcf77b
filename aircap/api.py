"""The functions for notebooks and scripts. Heavy libraries are imported only by the calls that need them."""

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from aircap.capacity.airfields.airfield import Airfield, resolve_airfield
from aircap.capacity.curves.criteria import CRITERIA
from aircap.capacity.curves.estimation import Estimate, percentile_curves, threshold_curves
from aircap.delay.queues.declaration import Declaration
from aircap.delay.queues.practical import PracticalCapacity
from aircap.delay.stored_declarations import declaration_of
from aircap.errors import AircapError, located
from aircap.home.files import stem_of
from aircap.home.paths import Home
from aircap.home.settings import CurveSettings, DelaySettings, Settings
from aircap.home.toml_tables import read_toml
from aircap.names.airports import find_airport
from aircap.plans.allocation.expected_delay import practical_capacity_of
from aircap.plans.scenarios import coordination
from aircap.plans.scenarios.allocation import Allocation, solve
from aircap.plans.scenarios.coordination import Coordination
from aircap.plans.scenarios.scenario import Scenario
from aircap.plans.scenarios.scenario_files import keys_in, resolve, resolve_limited
from aircap.reviews.figures.periods import Period
from aircap.reviews.review import Review
from aircap.sql import Query

if TYPE_CHECKING:
    from aircap.store.database import Database

T = TypeVar("T")


def estimate_curve(
    counts: Any,
    *,
    method: str = "rank",
    percentile: float = 95,
    threshold: int | None = None,
    window_minutes: int = 15,
) -> Estimate:
    """The capacity curve over a polars or pandas frame, or a dict, of one airport's counts.

    It needs `arrivals` and `departures`. Windows longer than a row also need a `slot_start` or `time` column,
    so that none spans a gap. A `threshold` is used instead of the percentile. Filter the rows to a
    configuration or weather first.

    >>> counts = {"arrivals": [10, 20, 14] * 33 + [40], "departures": [20, 8, 14] * 33 + [40]}
    >>> estimate = estimate_curve(counts)
    >>> estimate.curve.vertices, estimate.coverage
    (((0, 20), (10, 20), (20, 8)), 99.0)
    """
    from aircap.capacity.curves.frames import histogram_of

    asked = {"methods": [method], "percentiles": [percentile], "windows_minutes": [window_minutes]}
    CurveSettings.of(asked | ({} if threshold is None else {"thresholds": [threshold]}))
    histogram = histogram_of(counts, window_minutes)
    if threshold is None:
        hulls, thresholds = percentile_curves(histogram, method, [percentile])
    elif method not in CRITERIA:
        raise AircapError(f"{method} has no thresholds; give a percentile")
    else:
        (hulls, thresholds), exists = threshold_curves(histogram, method, [threshold])
        if not exists[0]:
            raise AircapError(f"no pair has a {method} score of {threshold} or more; lower the threshold")
    level = None if thresholds is None else int(thresholds[0])
    estimate = Estimate(hulls.curve(0), level, int(histogram.observations[0]), int(histogram.enveloped_by(hulls)[0]))
    return estimate._of_sample(histogram, window_minutes)


def allocate(
    scenario: Mapping[str, Any] | str | os.PathLike[str], *, home: str | os.PathLike[str] | None = None
) -> Allocation:
    """The best plan for a scenario, given as its keys or its file.

    Estimated curves come from the published database of `home` (default AIRCAP_HOME, else the current folder).

    >>> best = allocate({"arrivals": [13, 32, 24, 10], "departures": [35, 2, 28, 20],
    ...                  "curve": [[15, 30], [21, 21], [25, 12]], "alpha": 0.7})
    >>> best.cost, best.constant.cost, best.plan.rates
    (17.0, 27.7, [(13, 30), (25, 7), (21, 21), (20, 22)])
    """
    resolved = open_scenario(scenario, Home.at(home))
    with located(resolved.name if isinstance(scenario, Mapping) else os.fspath(scenario)):
        return solve(resolved)


def practical_capacity(
    scenario: Mapping[str, Any] | str | os.PathLike[str],
    *,
    limit_minutes: float | None = None,
    home: str | os.PathLike[str] | None = None,
) -> PracticalCapacity:
    """How far a scenario's demand can grow until the mean wait for the runway reaches a limit.

    The limit is that of the home's settings, or 4 minutes. An airport's usual day is in the table practical_capacities.

    >>> found = practical_capacity({"arrivals": [5] * 64, "departures": [5] * 64, "curve": [[10, 10]]})
    >>> round(found.growth, 1), found.busiest_hour
    (1.5, 59)
    """
    folder = Home.at(home)
    limit_minutes = _limit_minutes(limit_minutes, folder)
    resolved = open_scenario(scenario, folder)
    with located(resolved.name if isinstance(scenario, Mapping) else os.fspath(scenario)):
        if resolved.extension:
            raise AircapError("practical capacity and an extended scenario do not combine; give one airport's curves")
        capacity = practical_capacity_of(resolved.problem, limit_minutes)
        if not capacity.by_growth:
            raise AircapError("it has no demand, or no capacity for a direction that has some; give both")
    return replace(capacity, warnings=resolved.warnings)


def declare(
    airport: str, *, limit_minutes: float | None = None, home: str | os.PathLike[str] | None = None
) -> Declaration:
    """The most flights that an airport could let be scheduled, hour by hour, for a limit on the mean wait.

    It comes from the published database of `home` (default AIRCAP_HOME, else the current folder). The limit on the mean
    wait is that of the home's settings, or 4 minutes.
    """
    folder = Home.at(home)
    limit_minutes, code = (
        _limit_minutes(limit_minutes, folder),
        find_airport(airport, Settings.load(folder).airports).code,
    )
    with _published(folder) as query:
        return declaration_of(query, code, limit_minutes)


def review(
    airport: str, *, period: str | None = None, against: str | None = None, home: str | os.PathLike[str] | None = None
) -> Review:
    """How an airport did in a period, what changed from another, and its worst days.

    A period is a month ("2024-07"), a year, or days ("2024-07-01..2024-07-14"). By default it is the latest whole
    month, against the same month a year before, or else the month before. It comes from the published database of
    `home` (default AIRCAP_HOME, else the current folder).
    """
    from aircap.reviews.reviewing import review_of
    from aircap.store.published import open_published

    folder = Home.at(home)
    periods = [None if text is None else Period.parsed(str(text)) for text in (period, against)]
    with open_published(folder) as database:
        return review_of(database, find_airport(airport, Settings.load(folder).airports).code, *periods)


def coordinate(
    scenario: Mapping[str, Any] | str | os.PathLike[str],
    *,
    home: str | os.PathLike[str] | None = None,
    progress: Callable[[str], None] = lambda _: None,
) -> Coordination:
    """The least retiming of a scenario's series that meets its `limits`, given its keys or its file.

    Look at `limits_met` first. Only the waits need a capacity, and only `limits = "declared"` needs a `home`.
    `progress` is told how a long search stands. Ctrl-C ends the search, and gives the best retiming so far.

    >>> flights = [{"flight": name, "direction": "arrival", "time": "08:00"} for name in ("AB1", "AB2", "AB3")]
    >>> best = coordinate({"flights": flights, "start": "07:00", "slots": 8, "limits": [{"minutes": 10, "total": 1}]})
    >>> best.limits_met, best.minutes_moved, [flight.proposed for flight in best.flights]
    (True, 20, ['07:50:00', '08:00:00', '08:10:00'])
    """
    resolved = _resolved(resolve_limited, scenario, Home.at(home))
    with located(resolved.name if isinstance(scenario, Mapping) else os.fspath(scenario)):
        return coordination.coordinate(resolved, progress, answers_at_ctrl_c=True)


def airfield_curves(
    airfield: Mapping[str, Any] | str | os.PathLike[str], *, home: str | os.PathLike[str] | None = None
) -> Airfield:
    """What an airfield's runways could do, given its keys or its file.

    Only one that starts from measured spacing needs a `home` (default AIRCAP_HOME, else the current folder).

    >>> single = airfield_curves({"fleet": {"M": 90, "H": 10}, "runways": [{"name": "27", "role": "arrivals"}]})
    >>> round(single.arrivals_an_hour, 1), single.curves[15].vertices
    (36.8, ((0, 0), (9, 0)))
    """
    folder = Home.at(home)
    settings = Settings.load(folder)
    with _published(folder) as query:
        if isinstance(airfield, Mapping):
            return resolve_airfield("airfield", airfield, settings, query)
        with located(os.fspath(airfield)):
            return resolve_airfield(stem_of(Path(airfield)), read_toml(Path(airfield)), settings, query)


@contextmanager
def _published(home: Home) -> Iterator[Query]:
    """The database is opened at the first query, if there is any, and so all of them see one version of it."""

    @cache
    def database() -> "Database":
        from aircap.store.published import open_published

        return opened.enter_context(open_published(home))

    with ExitStack() as opened:
        yield lambda sql, /, **parameters: database().rows(sql, **parameters)


def open_scenario(scenario: Mapping[str, Any] | str | os.PathLike[str], home: Home) -> Scenario:
    return _resolved(resolve, scenario, home)


def _resolved(
    resolver: Callable[[str, Mapping[str, Any], Path, Settings, Query], T],
    scenario: Mapping[str, Any] | str | os.PathLike[str],
    home: Home,
) -> T:
    settings = Settings.load(home)
    with _published(home) as query:
        if isinstance(scenario, Mapping):
            return resolver("scenario", scenario, Path(), settings, query)
        path = Path(scenario)
        with located(os.fspath(scenario)):
            return resolver(stem_of(path), keys_in(path), path.parent, settings, query)


def _limit_minutes(stated: float | None, home: Home) -> float:
    return (Settings.load(home).delay if stated is None else DelaySettings.of({"limit_minutes": stated})).limit_minutes
