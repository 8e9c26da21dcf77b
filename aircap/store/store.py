"""The working database, open for writing: validated rows, transactions, and a record of what was made from what."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

import duckdb

from aircap.home.paths import Home
from aircap.home.settings import Settings
from aircap.names.groups import airport_of
from aircap.store import database
from aircap.store.code_version import RELEASE
from aircap.store.database import Database
from aircap.store.processes import Workers
from aircap.store.records import Builds, Metadata
from aircap.store.schema import Schema
from aircap.store.table import Records, Table

PUBLISHED_FILE = "publish"  # its fingerprint is forgotten as soon as any table changes
ROWS_VALIDATED_AT_ONCE = 2_000_000


class Store(Database):
    """Whoever holds one holds the home's lock."""

    def __init__(
        self, connection: duckdb.DuckDBPyConnection, home: Home, schema: Schema, folder: Path, readers: int
    ) -> None:
        super().__init__(connection)
        self.home = home
        self.schema = schema
        self.folder = folder  # where DuckDB can write
        self.readers = readers  # how many other threads may read and build while this one writes
        self.workers = Workers(readers)  # a process for each of those threads, closed along with the connection

    @contextmanager
    def transaction(self, *, publishable: bool = True) -> Iterator[None]:
        """All or nothing. Unless told otherwise, it leaves the published database out of date."""
        self.connection.begin()
        try:
            if publishable:
                self.forget_published()
            yield
        except BaseException:
            with suppress(duckdb.Error):  # after a fatal error there is nothing left to roll back
                self.connection.rollback()
            raise
        self.connection.commit()

    def forget_published(self) -> None:
        """Call it in a transaction that changes a published table."""
        self.delete(Builds, "step", [PUBLISHED_FILE])

    def insert(self, table: type[Table], records: Records) -> None:
        """No data is stored without passing its table's pandera model."""
        for piece in table.frame(records).iter_slices(ROWS_VALIDATED_AT_ONCE):
            table.require_valid(piece)
            self.connection.from_arrow(piece.to_arrow()).insert_into(table.table_name())

    def delete(self, table: type[Table], column: str, values: Sequence[str]) -> None:
        self.execute(f"DELETE FROM {table.table_name()} WHERE {column} IN $values", values=list(values))

    def erase(self, tables: Sequence[type[Table]], key: str, parts: Sequence[str]) -> None:
        """Delete the rows that a `Writer` with that key has stored for those parts, and their digests."""
        for table in tables:
            self.delete(table, key, parts)
        self.execute(
            "DELETE FROM working.row_digests WHERE stored_in IN $names AND part IN $parts",
            names=[table.table_name() for table in tables],
            parts=list(parts),
        )

    def digests(self, tables: Sequence[type[Table]], by: str) -> dict[str, int]:
        """Of all the rows of those tables, for each part, file, month, airport or group_id."""
        digests = f"working.row_digests WHERE stored_in IN $names AND {by} IS NOT NULL"
        query = f"SELECT {by}, sum(digest) FROM {digests} GROUP BY {by} ORDER BY {by}"
        return self.mapping(query, names=[table.table_name() for table in tables])

    def airport_digests(self, tables: Sequence[type[Table]]) -> dict[str, list[int]]:
        """Of each airport's rows in those tables, and of each of its groups'."""
        digests = {airport: [rows] for airport, rows in self.digests(tables, "airport").items()}
        for group_id, rows in self.digests(tables, "group_id").items():
            digests.setdefault(airport_of(group_id), []).append(rows)
        return digests

    def versions(self, tables: Sequence[type[Table]]) -> dict[str, str]:
        """For each table, by its name, a digest of all its rows."""
        sums = self.mapping("SELECT stored_in, sum(digest) FROM working.row_digests GROUP BY stored_in")
        return {table.table_name(): str(sums.get(table.table_name(), 0)) for table in tables}

    def row_count(self, table: type[Table]) -> int:
        return int(self.column(f"SELECT count(*) FROM {table.table_name()}")[0])

    def fingerprints(self, step: str) -> dict[str, str]:
        """Of each part that a step has made: a digest of all that it was made from."""
        return self.mapping("SELECT part, fingerprint FROM working.builds WHERE step = $step", step=step)

    def forget(self, step: str, parts: Sequence[str]) -> None:
        self.execute("DELETE FROM working.builds WHERE step = $step AND part IN $parts", step=step, parts=list(parts))

    def remember(self, step: str, fingerprints: Mapping[str, str]) -> None:
        """Call it in the transaction that makes the parts."""
        self.forget(step, list(fingerprints))
        self._add_fingerprints(step, fingerprints)

    def _add_fingerprints(self, step: str, fingerprints: Mapping[str, str]) -> None:
        rows = [{"step": step, "part": part, "fingerprint": made_from} for part, made_from in fingerprints.items()]
        self.insert(Builds, rows)

    def record(self, steps: Mapping[str, Mapping[str, str]]) -> None:
        """Replace all the fingerprints of steps whose work lies outside the database."""
        with self.transaction(publishable=False):
            self.delete(Builds, "step", list(steps))
            for step, fingerprints in steps.items():
                self._add_fingerprints(step, fingerprints)

    def record_metadata(self, settings: Settings) -> None:
        self.execute("DELETE FROM metadata")
        row = {
            "format_version": database.FORMAT_VERSION,
            "aircap_version": RELEASE,
            "settings": settings.model_dump_json(),
        }
        self.insert(Metadata, [row])
