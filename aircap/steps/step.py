"""Tables that are built in parts, such as months or airports. A part is built again only when its inputs change."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple, TypeAlias

import polars as pl
from threadpoolctl import threadpool_limits

from aircap.errors import AircapError
from aircap.progress import Progress
from aircap.sql import statement
from aircap.steps.threads import map_ahead
from aircap.store.code_version import digest
from aircap.store.database import Database
from aircap.store.store import TABLE_VERSIONS, Store
from aircap.store.writer import Writer
from aircap.tables.table import Records, Table

Inputs: TypeAlias = Mapping[str, object]  # every part that should exist, with all that it depends on
Tables: TypeAlias = Mapping[type[Table], Records]
Build: TypeAlias = Callable[..., Tables]  # takes a database to read, then the keys of one batch of parts


class Check(NamedTuple):
    name: str  # of its query in sql/checks.sql
    description: str


class Update(NamedTuple):
    rebuilt: list[str]
    removed: list[str]
    version: str  # a digest of all that the tables are now made from


class ChecksFailedError(AircapError):
    """A fault of aircap's own. The parts were not stored, so they cannot be published."""

    def __init__(self, failures: Mapping[str, pl.DataFrame]) -> None:
        super().__init__(
            f"the results failed the checks {', '.join(failures)}, and were not stored; "
            "this is a fault in aircap, so please report it"
        )
        self.failures = failures


@dataclass(frozen=True)
class Step:
    name: str
    tables: tuple[type[Table], ...]
    key: str  # the column that names the part, in each of the tables
    unlisted: tuple[type[Table], ...] = ()  # further tables that it fills, which its asset does not report as its own
    checks: tuple[Check, ...] = ()
    batch_of: Callable[[str], str] = str  # neighbouring parts with the same answer are built together
    in_parallel: bool = True

    def update(self, store: Store, inputs: Inputs, build: Build, progress: Progress) -> Update:
        """Build the parts that are new or out of date, and remove those that should not exist: all of it, or none."""
        wanted, stored = {key: digest(inputs[key]) for key in sorted(inputs)}, store.fingerprints(self.name)
        behind = [key for key in wanted if stored.get(key) != wanted[key]]
        unwanted = sorted(stored.keys() - wanted.keys())
        version = digest(wanted)
        if behind or unwanted:
            with store.transaction():
                self._erase(store, [*behind, *unwanted])
                self._build(store, behind, build, progress)
                if failures := self.failures(store, behind):
                    raise ChecksFailedError(failures)
                store.remember(self.name, {key: wanted[key] for key in behind})
                store.remember(
                    TABLE_VERSIONS, {table.table_name(): version for table in (*self.tables, *self.unlisted)}
                )
        return Update(behind, unwanted, version)

    def already_built(self, store: Store, inputs: Inputs) -> Inputs:
        """An update with these builds nothing, and removes the parts that are out of date."""
        stored = store.fingerprints(self.name)
        return {key: inputs[key] for key in inputs if stored.get(key) == digest(inputs[key])}

    def failures(self, database: Database, keys: Sequence[str]) -> dict[str, pl.DataFrame]:
        """The rows of those parts that break each check, for the checks that fail."""
        found = {
            check.name: database.frame(statement(f"checks/{check.name}"), keys=list(keys)) for check in self.checks
        }
        return {name: rows for name, rows in found.items() if rows.height}

    def output_rows(self, key: str, digests: Mapping[str, str]) -> Records:
        """For a build to return under `Outputs`: a digest of what its part gives to each part of a later step."""
        return [{"step": self.name, "part": key, "output": output, "digest": digests[output]} for output in digests]

    def outputs(self, database: Database) -> dict[str, list[str]]:
        """The later step's parts, each with the digests of all that this step gives it."""
        query = "SELECT output, list(digest ORDER BY part) FROM working.outputs WHERE step = $step GROUP BY output"
        return database.mapping(query, step=self.name)

    def _erase(self, store: Store, keys: Sequence[str]) -> None:
        for table in (*self.tables, *self.unlisted):
            store.delete(table, self.key, keys)
        store.execute("DELETE FROM working.outputs WHERE step = $step AND part IN $keys", step=self.name, keys=keys)
        store.forget(self.name, keys)

    def _build(self, store: Store, keys: Sequence[str], build: Build, progress: Progress) -> None:
        """Other threads build the next batches while this one validates and stores the last."""

        def build_batch(batch: Sequence[str]) -> Tables:
            with store.reader() as reader:
                return build(reader, *batch)

        batches = [list(batch) for _, batch in groupby(keys, self.batch_of)]
        writer, done = Writer(store), 0
        progress(f"Building {self.name}", done, len(keys))
        with threadpool_limits(1, "blas"):  # idle BLAS threads spin, and would take a core from ours
            built = map_ahead(build_batch, batches, store.readers if self.in_parallel else 0)
            for batch, tables in zip(batches, built, strict=True):
                for table, records in tables.items():
                    writer.add(table, records)
                if writer.is_full:
                    writer.flush()
                done += len(batch)
                progress(f"Building {self.name}", done, len(keys))
        writer.flush()


def rows_digest(*columns: str) -> pl.Expr:
    """Aggregates rows, in any order, to a text that changes when they do."""
    hashes = (pl.col(name).hash(seed) * (2 * seed + 1) for seed, name in enumerate(columns))
    return pl.sum_horizontal(hashes).hash(0).sum().cast(pl.String)
