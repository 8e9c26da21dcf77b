"""A partitioned step: which partitions should exist, which are out of date, and how to replace them."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from hashlib import sha256
from itertools import groupby
from typing import Any, NamedTuple

import polars as pl
from threadpoolctl import threadpool_limits

from aircap.errors import AircapError
from aircap.steps.threads import ahead
from aircap.store.code_version import code_version
from aircap.store.working import Store
from aircap.tables.records import Builds, Outputs
from aircap.tables.table import Records, Table

ROWS_A_WRITE = 200_000


class Built(NamedTuple):
    """One partition."""

    records: Mapping[type[Table], Records]
    facts: Mapping[str, Any]  # figures worth showing beside the partition
    outputs: Mapping[str, str] = {}  # for each partition of the next step, a digest of the rows that it gets


class Batch(NamedTuple):
    """Several partitions, built together. `facts` and `outputs` are by partition."""

    records: Mapping[type[Table], Records]
    facts: Mapping[str, Mapping[str, Any]]
    outputs: Mapping[str, Mapping[str, str]] = {}


def singly(build: Callable[[Store, str], Built]) -> Callable[[Store, Sequence[str]], Batch]:
    def build_batch(store: Store, keys: Sequence[str]) -> Batch:
        [key] = keys
        records, facts, outputs = build(store, key)
        return Batch(records, {key: facts}, {key: outputs})

    return build_batch


class Check(NamedTuple):
    """sql/checks/{name}.sql lists the rows of the partitions `$keys` that break the rule."""

    name: str
    description: str


class ChecksFailedError(AircapError):
    """A fault of aircap's own. The partitions were not stored, so they cannot be published."""

    def __init__(self, failures: Mapping[str, pl.DataFrame]) -> None:
        super().__init__(
            f"the results failed the checks {', '.join(failures)}, and were not stored; "
            "this is a fault in aircap, so please report it"
        )
        self.failures = failures


@dataclass(frozen=True)
class Step:
    name: str
    column: str  # holds the partition's key in each of the tables
    tables: tuple[type[Table], ...]
    inputs: Callable[[Store], Mapping[str, object]]  # every partition that should exist, with all it depends on
    build: Callable[[Store, Sequence[str]], Batch]
    checks: tuple[Check, ...]
    batch_of: Callable[[str], str] = str  # neighbouring partitions with the same answer are built together
    in_parallel: bool = True
    optional: bool = False  # skipped by --tables-only

    def wanted(self, store: Store) -> dict[str, str]:
        return {key: digest(inputs) for key, inputs in sorted(self.inputs(store).items())}

    def outputs(self, store: Store) -> dict[str, object]:
        """The next step's partitions, each with the digests of all that this step gives it."""
        return dict(store.rows("builds/outputs", step=self.name))

    def survey(self, store: Store, *, skipping: bool = False) -> dict[str, bool]:
        """Drop the partitions that should no longer exist, and say of each that should whether it is current.

        When the step is being skipped, those that are out of date are dropped too, so that none is published.
        """
        wanted, built = self.wanted(store), store.built(self.name)
        if gone := sorted(key for key in built if key not in wanted or (skipping and built[key] != wanted[key])):
            with store.transaction():
                self._erase(store, gone)
        return {key: built.get(key) == fingerprint for key, fingerprint in wanted.items()}

    def run(self, store: Store, keys: Sequence[str]) -> dict[str, Mapping[str, Any]]:
        """Replace the partitions, all or none, and return the facts of each."""
        wanted, facts = self.wanted(store), dict[str, Mapping[str, Any]]()
        present = [key for key in keys if key in wanted]
        batches = [list(batch) for _, batch in groupby(present, self.batch_of)]
        waiting: dict[type[Table], list[pl.DataFrame]] = defaultdict(list)
        # Idle BLAS threads spin, and would take a core from the workers.
        with store.transaction(), threadpool_limits(1, "blas"):
            self._erase(store, keys)
            store.progress(f"Building {self.name}", 0, len(present))
            for frames, found in ahead(partial(self._frames, store), batches, store.workers * self.in_parallel):
                facts |= found
                for table, frame in frames.items():
                    waiting[table].append(frame)
                if len(facts) == len(present) or sum(f.height for fs in waiting.values() for f in fs) > ROWS_A_WRITE:
                    for table in list(waiting):
                        store.insert(table, pl.concat(waiting.pop(table)))
                store.progress(f"Building {self.name}", len(facts), len(present))
            store.insert(Builds, [{"step": self.name, "part": key, "fingerprint": wanted[key]} for key in present])
            if failures := self.failures(store, present):
                raise ChecksFailedError(failures)
        return facts

    def _frames(
        self, store: Store, keys: Sequence[str]
    ) -> tuple[dict[type[Table], pl.DataFrame], Mapping[str, Mapping[str, Any]]]:
        with store.reader() as reader:
            records, facts, outputs = self.build(reader, keys)
        given = [
            {"step": self.name, "part": key, "output": output, "digest": found}
            for key in outputs
            for output, found in outputs[key].items()
        ]
        return {table: table.frame(rows) for table, rows in records.items()} | {Outputs: Outputs.frame(given)}, facts

    def failures(self, store: Store, keys: Sequence[str]) -> dict[str, pl.DataFrame]:
        found = {check.name: store.frame(f"checks/{check.name}", keys=list(keys)) for check in self.checks}
        return {name: rows for name, rows in found.items() if rows.height}

    def _erase(self, store: Store, keys: Sequence[str]) -> None:
        for table in self.tables:
            store.delete(table, self.column, keys)
        store.execute("builds/forget", step=self.name, keys=list(keys))
        store.execute("builds/forget_outputs", step=self.name, keys=list(keys))


def digest(inputs: object) -> str:
    """A change to the code counts too, so that everything published is the work of the installed code."""
    return sha256(repr((code_version(), inputs)).encode(errors="replace")).hexdigest()[:32]


def rows_digest(*columns: str) -> pl.Expr:
    """Aggregates rows, in any order, to a text that changes when they do."""
    hashes = (pl.col(name).hash(seed) * (2 * seed + 1) for seed, name in enumerate(columns))
    return pl.sum_horizontal(hashes).hash(0).sum().cast(pl.String)
