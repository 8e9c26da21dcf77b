"""A partitioned step: which partitions should exist, which are out of date, and how to replace them."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from hashlib import sha256
from typing import Any, NamedTuple

import polars as pl

from aircap.errors import AircapError
from aircap.store.working import VERSION, Store
from aircap.tables.records import Builds, Outputs
from aircap.tables.table import Records, Table

ROWS_A_BATCH = 200_000


class Built(NamedTuple):
    records: Mapping[type[Table], Records]
    facts: Mapping[str, Any]  # figures worth showing beside the partition
    outputs: Mapping[str, str] = {}  # for each partition of the next step, a digest of the rows that it gets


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
    build: Callable[[Store, str], Built]
    checks: tuple[Check, ...]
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
        wanted, facts = self.wanted(store), {}
        with store.transaction():
            self._erase(store, keys)
            keys = [key for key in keys if key in wanted]
            batch: dict[type[Table], list[pl.DataFrame]] = defaultdict(list)
            for done, key in enumerate(keys):
                store.progress(f"Building {self.name}", done, len(keys))
                records, facts[key], outputs = self.build(store, key)
                given = [{"step": self.name, "part": key, "output": o, "digest": d} for o, d in outputs.items()]
                for table, rows in (*records.items(), (Outputs, given)):
                    batch[table].append(table.frame(rows))
                if key == keys[-1] or sum(f.height for frames in batch.values() for f in frames) > ROWS_A_BATCH:
                    for table in list(batch):
                        store.insert(table, pl.concat(batch.pop(table)))
            store.insert(Builds, [{"step": self.name, "part": key, "fingerprint": wanted[key]} for key in keys])
            if failures := self.failures(store, keys):
                raise ChecksFailedError(failures)
        store.progress(f"Building {self.name}", len(keys), len(keys))
        return facts

    def failures(self, store: Store, keys: Sequence[str]) -> dict[str, pl.DataFrame]:
        found = {check.name: store.frame(f"checks/{check.name}", keys=list(keys)) for check in self.checks}
        return {name: rows for name, rows in found.items() if rows.height}

    def _erase(self, store: Store, keys: Sequence[str]) -> None:
        for table in self.tables:
            store.delete(table, self.column, keys)
        store.execute("builds/forget", step=self.name, keys=list(keys))
        store.execute("builds/forget_outputs", step=self.name, keys=list(keys))


def digest(inputs: object) -> str:
    """A new release counts as a change, so that everything published is the work of one."""
    return sha256(repr((VERSION, inputs)).encode(errors="replace")).hexdigest()[:32]


def rows_digest(*columns: str) -> pl.Expr:
    """Aggregates rows, in any order, to a text that changes when they do."""
    return pl.struct(columns).hash(seed=0).sum().cast(pl.String)
