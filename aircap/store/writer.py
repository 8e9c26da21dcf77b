"""Rows are gathered, and then validated and inserted together. DuckDB uses every core only on a large insert."""

from collections import defaultdict

import polars as pl

from aircap.store.records import DIGESTED_BY, RowDigests
from aircap.store.store import Store
from aircap.store.table import Records, Table

ROWS_FOR_EACH_READER = 250_000  # memory limits the readers, and so the rows that wait


class Writer:
    """Use it inside a transaction, and call `flush` before that ends. Every row is stored with its digest."""

    def __init__(self, store: Store, key: str) -> None:
        self.store = store
        self._key = key  # the column by which the rows will be replaced
        self._waiting: dict[type[Table], list[pl.DataFrame]] = defaultdict(list)

    @property
    def is_full(self) -> bool:
        rows = sum(frame.height for frames in self._waiting.values() for frame in frames)
        return rows >= ROWS_FOR_EACH_READER * max(self.store.readers, 0.5)

    def add(self, table: type[Table], records: Records) -> None:
        if len(records):
            self._waiting[table].append(table.frame(records))

    def flush(self) -> None:
        digests = []
        for table in list(self._waiting):
            self.store.insert(table, rows := pl.concat(self._waiting.pop(table)))
            digests.append(self._digests(table, rows))
        if digests:
            self.store.insert(RowDigests, pl.concat(digests))

    def _digests(self, table: type[Table], rows: pl.DataFrame) -> pl.DataFrame:
        """Of every column, whatever the order of the rows. Those that rows are grouped by are hashed once a group."""
        by = [name for name in rows.columns if name in (self._key, *DIGESTED_BY)]
        others = rows.drop(by).hash_rows() if rows.width > len(by) else pl.lit(1, pl.UInt64)
        sums = rows.select(*by, digest=others).group_by(by).agg(pl.col("digest").sum())
        absent = {name: None for name in DIGESTED_BY if name not in by}
        return RowDigests.frame(
            sums.with_columns(
                stored_in=pl.lit(table.table_name()),
                part=self._key,
                digest=sums.hash_rows().reinterpret(signed=True),
                **absent,
            )
        )
