"""Rows are gathered, and then validated and inserted together. DuckDB uses every core only on a large insert."""

from collections import defaultdict

import polars as pl

from aircap.store.store import Store
from aircap.tables.table import Records, Table

ROWS_FOR_EACH_READER = 500_000  # memory limits the readers, and so the rows that wait


class Writer:
    """Use it inside a transaction, and call `flush` before that ends."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self._waiting: dict[type[Table], list[pl.DataFrame]] = defaultdict(list)

    @property
    def is_full(self) -> bool:
        rows = sum(frame.height for frames in self._waiting.values() for frame in frames)
        return rows >= ROWS_FOR_EACH_READER * max(self.store.readers, 0.5)

    def add(self, table: type[Table], records: Records) -> None:
        self._waiting[table].append(table.frame(records))

    def flush(self) -> None:
        for table in list(self._waiting):
            self.store.insert(table, pl.concat(self._waiting.pop(table)))
