"""Replay the days that are asked for, and keep the stored replays true as their counts, settings or code change."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from datetime import date
from functools import cached_property
from itertools import groupby

import polars as pl

from aircap.capacity.quoting.evidence import MeasuredRunways
from aircap.capacity.spacing.airport import measure_spacing
from aircap.capacity.spacing.movements import Movements
from aircap.capacity.spacing.streams import label_of
from aircap.capacity.steps.observations import SLOT_COLUMNS, caveats_on, filtered
from aircap.capacity.steps.runway_spacings import RUNWAY_SPACINGS, runway_movements
from aircap.capacity.tables.curves import Airports
from aircap.delay.queues.additional_times import TAXI_OUT, TERMINAL
from aircap.delay.queues.punctuality import Punctuality
from aircap.delay.steps.taxi_delays import spacing_fits_before
from aircap.delay.stored_fits import DelayFits, measurement_caveats, months_with_fits, punctuality_of
from aircap.delay.stray_dates import without_stray_dates
from aircap.delay.tables import MEASURED_AND_FITTED, Punctualities
from aircap.delay.timed_flights import slots_of_queue
from aircap.errors import AircapError
from aircap.home.settings import DAY_FILTERS, FILTERS, PLANNING_KEYS, REFERENCE_KEY, Settings
from aircap.names.groups import Conditions
from aircap.plans.replays.days import History, PastMonth, Replayed, Task
from aircap.plans.replays.workers import replay_each
from aircap.plans.tables.replays import Replays, ReplayTotals, SkippedReplays
from aircap.sql import statement
from aircap.store.code_version import digest
from aircap.store.database import Database
from aircap.store.stage import Run, Stage, Update
from aircap.store.store import Store
from aircap.traffic.reading.layouts.counts import EXTRAS
from aircap.traffic.tables.inputs import DataWarnings

_COLUMNS = [*SLOT_COLUMNS, *EXTRAS, "configuration_source"]


class IncompleteReplayError(AircapError):
    def __init__(self, problems: list[str]) -> None:
        super().__init__("\n".join([*problems, "Any other days are stored, and the next refresh publishes them."]))
        self.problems = problems


class Histories:
    """What one airport's months are replayed from."""

    def __init__(self, database: Database, settings: Settings, airport: str) -> None:
        self._database, self._airport, self._filters = database, airport, settings.filters
        self._planning, self._day_filters = settings.curves.planning, settings.only(DAY_FILTERS).filters
        self._reference_percentile = settings.delay.reference_percentile
        self._slots = database.frame(statement("plans/replays/slots"), airport=airport, columns=_COLUMNS)
        self._movements = runway_movements(database, airport, settings.filters)
        self._digests = _month_digests(database, settings, airport)

    def to_the_end_of(self, month: str) -> History:
        query, airport, first_day = self._database.rows, self._airport, date.fromisoformat(f"{month}-01")
        earlier = self._slots.filter(pl.col("local_start") < first_day)
        spacing, fits = self._spacing_in(earlier), DelayFits.of(query, airport, month)
        if spacing and fits.by_curve:
            hourly = {group: measured.curve.in_window(60) for group, measured in spacing.items()}
            fits = spacing_fits_before(first_day, self._queues, self._planning, hourly, fits)
        return History(
            slots=self._slots.filter(pl.col("local_start").dt.date().dt.month_start() <= first_day),
            spacing=spacing,
            data_caveats=caveats_on(self._database, airport, filtered(earlier, self._filters), self._filters),
            fits=fits,
            punctuality=punctuality_of(query, airport, month),
            measurement_caveats=measurement_caveats(query, airport),
            digest=self._digests.get(month, ""),  # a month with no counts has no day to replay
        )

    @cached_property
    def _queues(self) -> dict[str, pl.DataFrame]:
        """The slots of each direction whose delay was measured."""
        return {
            phase.direction: without_stray_dates(filtered(slots, self._day_filters), self._database, self._airport)
            for phase in (TAXI_OUT, TERMINAL)
            if (slots := slots_of_queue(self._database, self._airport, phase, self._reference_percentile)) is not None
        }

    def _spacing_in(self, earlier: pl.DataFrame) -> dict[Conditions, MeasuredRunways]:
        end = earlier.select((pl.col("slot_start") + pl.duration(minutes="slot_minutes")).max()).item()
        movements = self._movements.filter(pl.col("time") < end) if end else self._movements.clear()
        curves = measure_spacing(Movements.of(movements)).curves if movements.height else {}
        return {
            group: MeasuredRunways(label_of(each.streams), each.curve) for group, each in curves.items() if each.curve
        }


def _month_digests(database: Database, settings: Settings, airport: str) -> dict[str, str]:
    """For each local month, a digest of all that a replay of its days is made from: the traffic up to its end."""
    counted = database.mapping(statement("plans/replays/digests"), airport=airport, columns=_COLUMNS)
    doubts = database.rows(statement("capacity/observations/caveats_of"), airport=airport)
    fitted = months_with_fits(database.rows, airport)
    is_timed = bool(database.rows("FROM punctuality WHERE airport = $airport LIMIT 1", airport=airport))
    used = REPLAYS.code_version, settings.only(REPLAYS.settings), measurement_caveats(database.rows, airport)

    def measured_before(month: str) -> object:
        fits = DelayFits.of(database.rows, airport, month) if month in fitted else None
        earlier_doubts = sorted(row.message for row in doubts if str(row.first_day or "") < month)
        return (
            earlier_doubts,
            fits,
            punctuality_of(database.rows, airport, month) if is_timed else Punctuality.of({}, {}),
        )

    return {month: digest((slots, used, measured_before(month))) for month, slots in counted.items()}


def replay_days(run: Run, tasks: Sequence[Task]) -> None:
    """A task that fails costs the others nothing. It is an error, as is an airport with no day that can be replayed."""

    def work() -> Iterator[tuple[Task, History]]:
        for airport, of_airport in groupby(tasks, key=lambda task: task.airport):
            histories = Histories(run.store, run.settings, airport)
            yield from ((task, histories.to_the_end_of(task.month)) for task in of_airport)

    results, failures = list[tuple[Task, Replayed]](), []
    done, days = 0, sum(len(task.days) for task in tasks)
    settings = run.settings.only([*REPLAYS.settings, "replay", "resources"])
    with closing(replay_each(work(), settings)) as futures:
        for task, future in zip(tasks, futures, strict=True):
            run.progress("Replaying days", done, days)
            done += len(task.days)
            if error := future.exception():
                failures.append(f"{task.airport} {task.month} was not replayed whole: {error!r}")
            else:
                results.append((task, future.result()))
    run.progress("Replaying days", days, days)
    store_results(run.store, results)
    if problems := [*dict.fromkeys(failures), *_airports_with_no_day(results)]:
        raise IncompleteReplayError(problems)


def _airports_with_no_day(results: Sequence[tuple[Task, Replayed]]) -> Iterator[str]:
    for airport in dict.fromkeys(task.airport for task, _ in results):
        of_airport = [replayed for task, replayed in results if task.airport == airport]
        if not any(replayed.planned for replayed in of_airport):
            reasons = dict.fromkeys(row["reason"] for replayed in of_airport for row in replayed.skipped)
            yield f"no day of {airport} could be replayed: {', or '.join(reasons)}; ask for later days, or add counts"


def store_results(store: Store, results: Sequence[tuple[Task, Replayed]]) -> None:
    """A day that is replayed again replaces its rows, so none is ever doubled."""
    with store.transaction():
        for task, _ in results:
            of_its_days = "airport = $airport AND day::VARCHAR IN $days"
            store.execute(f"DELETE FROM skipped_replays WHERE {of_its_days}", airport=task.airport, days=task.days)
            store.execute(
                f"DELETE FROM replays WHERE {of_its_days} AND growth IN $growths AND sustained = $sustained",
                **task._asdict(),
            )
        store.insert(Replays, [row for _, replayed in results for row in replayed.planned])
        store.insert(SkippedReplays, [row for _, replayed in results for row in replayed.skipped])
        store.forget(REPLAYS.name, [task.airport for task, _ in results])
        _add_up(store)


def _add_up(store: Store) -> None:
    store.execute("DELETE FROM replay_totals")
    store.insert(ReplayTotals, store.frame(statement("plans/replays/totals")))


class _ReplaysStage(Stage):
    """No `Step`, since its rows are the days that someone asked for, and a run replays none of them again."""

    def update(self, run: Run) -> Update:
        """Mark the replayed days that are out of date, and judge the skipped ones again."""
        behind = self._airports_behind(run)
        if behind:
            with run.store.transaction():
                for airport, digests in behind.items():
                    run.store.execute(
                        'UPDATE replays SET "current" = inputs_digest IN $digests WHERE airport = $airport',
                        airport=airport,
                        digests=list(digests.values()),
                    )
                    _judge_skipped_days(run, airport)
                _add_up(run.store)
                run.store.remember(self.name, {airport: digest(digests) for airport, digests in behind.items()})
        return Update(list(behind))

    def is_behind(self, run: Run) -> bool:
        return bool(self._airports_behind(run))

    def versions(self, store: Store) -> dict[str, str]:
        names = (table.table_name() for table in self.tables)
        return {name: str(store.column(f"SELECT sum(hash(stored)) FROM {name} stored")[0]) for name in names}

    def _airports_behind(self, run: Run) -> Mapping[str, Mapping[str, str]]:
        """Each with its months' digests."""
        airports = run.store.column(
            "SELECT airport FROM replays UNION SELECT airport FROM skipped_replays ORDER BY ALL"
        )
        reviewed = run.store.fingerprints(self.name)
        now = {airport: _month_digests(run.store, run.settings, airport) for airport in airports}
        return {airport: digests for airport, digests in now.items() if reviewed.get(airport) != digest(digests)}


def _judge_skipped_days(run: Run, airport: str) -> None:
    """Each keeps its row, with today's reason, for as long as a new replay would skip it."""
    store, settings = run.store, run.settings.only(REPLAYS.settings)
    days = store.column("SELECT day FROM skipped_replays WHERE airport = $airport ORDER BY day", airport=airport)
    if not days:
        return
    histories, rows = Histories(store, settings, airport), []
    for month, of_month in groupby(days, key=lambda day: f"{day:%Y-%m}"):
        past = PastMonth(histories.to_the_end_of(month), settings, month)
        in_history = store.column(statement("plans/replays/days"), airport=airport, first=month, last=month)
        rows += [
            {"airport": airport, "day": day, "reason": reason}
            for day in of_month
            if str(day) in in_history and (reason := past.reason_to_skip(day))
        ]
    store.delete(SkippedReplays, "airport", [airport])
    store.insert(SkippedReplays, rows)


REPLAYS = _ReplaysStage(
    description="Past days, planned on earlier months' curves. A refresh only marks those that are out of date.",
    tables=(Replays, SkippedReplays, ReplayTotals),
    looks_up=(*RUNWAY_SPACINGS.reads.tables, DataWarnings, Airports, Punctualities, *MEASURED_AND_FITTED),
    settings=("curves.min_observations", REFERENCE_KEY, *PLANNING_KEYS, *FILTERS),
)
