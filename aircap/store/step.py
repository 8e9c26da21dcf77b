"""Tables that are built in parts, such as months or airports.

A part is built from two things alone: the rows in its scope, and what it is given, such as settings. It is built again
when a digest of those, or of the code, changes. So any sequence of runs stores what one fresh run would.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Generic, TypeAlias, TypeVar

import polars as pl
from threadpoolctl import threadpool_limits

from aircap.errors import AircapError
from aircap.home.settings import Settings
from aircap.progress import Progress
from aircap.sql import statement
from aircap.store.code_version import digest
from aircap.store.database import Database
from aircap.store.stage import Run, Stage, Update
from aircap.store.store import Store
from aircap.store.table import Records, Table
from aircap.store.threads import map_ahead
from aircap.store.writer import Writer

Given = TypeVar("Given")  # what a part is built from, besides rows. Its repr must show all of it
Tables: TypeAlias = Mapping[type[Table], Records]
Built: TypeAlias = Tables | Callable[[], Tables]  # the rows; or the rest of the work, which any thread may then do


class ChecksFailedError(AircapError):
    """A fault of aircap's own. The parts were not stored, so they cannot be published."""

    def __init__(self, stage: str, failures: Mapping[str, pl.DataFrame]) -> None:
        super().__init__(
            f"the results failed the checks {', '.join(failures)}, and were not stored; "
            "this is a fault in aircap, so please report it"
        )
        self.stage, self.failures = stage, failures


@dataclass(frozen=True, kw_only=True)
class Step(Stage, Generic[Given]):
    key: str  # the column that names the part, in each of the tables
    parts: Callable[[Store, Settings], Mapping[str, Given]]  # every part that should exist, with what it is given
    build: Callable[[Database, Mapping[str, Given]], Built]  # one batch of parts
    batch_of: Callable[[str], str] = str  # neighbouring parts with the same answer, and one scope, are built together
    in_parallel: bool = True
    in_processes: bool = False  # `build` only reads, and returns the rest of its work as a task that can be pickled
    is_optional: bool = False  # with --tables-only it builds nothing, and removes the parts that are out of date
    to_try_again: Callable[[Database], Collection[str]] = lambda _: ()  # the parts that aircap itself failed on

    def update(self, run: Run, *, only: Collection[str] | None = None, again: bool = False) -> Update:
        """Build the parts that are new or out of date, and remove those that should not exist: all of it, or none.

        With `only`, any other part is left as it is. With `again`, those that are up to date are built too.
        """
        store, given = run.store, self._given(run)
        behind, unwanted = self._work(run, given, only, again=again)
        if behind or unwanted:
            with self.reads.attached(store), store.transaction():
                store.erase(self.tables, self.key, [*behind, *unwanted])
                store.forget(self.name, unwanted)
                self._build(store, {key: given[key] for key in behind}, run.progress)
                if failures := self.failures(store, list(behind)):
                    raise ChecksFailedError(self.name, failures)
                store.remember(self.name, behind)
        return Update(list(behind), unwanted)

    def has_work(self, run: Run) -> bool:
        return any(self._work(run, self._given(run)))

    def _work(
        self, run: Run, given: Mapping[str, Given], only: Collection[str] | None = None, *, again: bool = False
    ) -> tuple[dict[str, str], list[str]]:
        """The parts to build, with their fingerprints, and those to remove."""
        wanted, stored = self._fingerprints(run.store, given), run.store.fingerprints(self.name)
        if self.is_optional and run.tables_only:
            wanted = dict(wanted.items() & stored.items())
        if only is not None:
            wanted, stored = ({key: parts[key] for key in sorted(parts.keys() & only)} for parts in (wanted, stored))
        failed = self.to_try_again(run.store)
        behind = {key: now for key, now in wanted.items() if again or key in failed or stored.get(key) != now}
        return behind, sorted(stored.keys() - wanted.keys())

    def is_behind(self, run: Run) -> bool:
        """An optional step may lack parts, since those disagree with nothing."""
        wanted, stored = self.fingerprints(run), run.store.fingerprints(self.name)
        return not stored.items() <= wanted.items() if self.is_optional else stored != wanted

    def fingerprints(self, run: Run) -> dict[str, str]:
        """For each part that should exist, a digest of all that it would be made from now."""
        return self._fingerprints(run.store, self._given(run))

    def failures(self, database: Database, keys: Sequence[str]) -> dict[str, pl.DataFrame]:
        """The rows of those parts that break each check, for the checks that fail."""
        failing = {
            check.name: database.frame(statement(f"{self.subject}/{self.name}/{check.name}"), keys=list(keys))
            for check in self.checks
        }
        return {name: rows for name, rows in failing.items() if rows.height}

    def _given(self, run: Run) -> Mapping[str, Given]:
        """`parts` sees only the settings that the step declares, so no other can change a result."""
        return self.parts(run.store, run.settings.only(self.settings))

    def _fingerprints(self, store: Store, given: Mapping[str, Given]) -> dict[str, str]:
        rows_read = self.reads.digests(store, list(given))
        return {key: digest((self.code_version, given[key], rows_read[key])) for key in sorted(given)}

    def _build(self, store: Store, parts: Mapping[str, Given], progress: Progress) -> None:
        """Other threads build the next batches while this one validates and stores the last."""

        def build_batch(batch: Sequence[str]) -> Built:
            with self.reads.reader(store, batch[0]) as reader:
                return self.build(reader, {key: parts[key] for key in batch})

        batches = [list(batch) for _, batch in groupby(parts, self.batch_of)]
        writer, done = Writer(store, self.key), 0
        progress(f"Building {self.name}", done, len(parts))
        if self.in_processes:
            store.workers.expect(len(batches))

        def finished(built: Built) -> Tables:
            if not callable(built):
                return built
            return store.workers.do(built) if self.in_processes else built()

        with threadpool_limits(1, "blas"):  # idle BLAS threads spin, and would take a core from ours
            if self.in_parallel:
                built = map_ahead(lambda batch: finished(build_batch(batch)), batches, store.readers)
            else:
                built = map_ahead(finished, map(build_batch, batches), store.readers)
            for batch, tables in zip(batches, built, strict=True):
                for table, records in tables.items():
                    writer.add(table, records)
                if writer.is_full:
                    writer.flush()
                done += len(batch)
                progress(f"Building {self.name}", done, len(parts))
        writer.flush()


def one_by_one(build: Callable[[Database, str, Given], Built]) -> Callable[[Database, Mapping[str, Given]], Built]:
    """For a step whose batches have one part each."""

    def build_batch(database: Database, batch: Mapping[str, Given]) -> Built:
        [(key, given)] = batch.items()
        return build(database, key, given)

    return build_batch
