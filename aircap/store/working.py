"""The working database. Whoever holds a `Store` holds the home's lock."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from importlib.metadata import version
from typing import TypeAlias

import duckdb
from filelock import FileLock, Timeout

from aircap.corrections import load_corrections
from aircap.errors import AircapError
from aircap.home import Home
from aircap.settings import Settings
from aircap.sql import statement
from aircap.store.database import FORMAT_VERSION, OFFLINE, Database
from aircap.store.schema import create_tables
from aircap.tables import TABLES
from aircap.tables.records import Builds, Metadata
from aircap.tables.table import Records, Table

Progress: TypeAlias = Callable[[str, int, int], None]  # what is being done, how many are done, and of how many

VERSION = version("aircap")
PUBLISH_STEP = "publish"
ROWS_VALIDATED_AT_ONCE = 2_000_000


class Store(Database):
    def __init__(self, connection: duckdb.DuckDBPyConnection, home: Home, progress: Progress) -> None:
        super().__init__(connection)
        self.home, self.progress = home, progress
        self.settings = Settings.load(home)
        self.corrections = load_corrections(home, self.settings)

    @contextmanager
    def transaction(self, *, publishable: bool = True) -> Iterator[None]:
        """All or nothing. Unless told otherwise, it leaves the published database out of date."""
        self.connection.begin()
        try:
            if publishable:
                self.delete(Builds, "step", [PUBLISH_STEP])
            yield
        except BaseException:
            self.connection.rollback()
            raise
        self.connection.commit()

    def insert(self, table: type[Table], records: Records) -> None:
        """Nothing is stored without passing its table's pandera model."""
        for piece in table.frame(records).iter_slices(ROWS_VALIDATED_AT_ONCE):
            table.validate(piece)
            self.connection.from_arrow(piece.to_arrow()).insert_into(table.table_name())

    def delete(self, table: type[Table], column: str, values: Sequence[str]) -> None:
        sql = statement("schema/delete", table=table.table_name(), column=column)
        self.connection.execute(sql, {"values": list(values)})

    def built(self, step: str) -> dict[str, str]:
        """The fingerprint of each stored partition of a step."""
        return dict(self.rows("builds/of_step", step=step))

    def record(self, step: str, part: str, fingerprint: str) -> None:
        """Note that something outside the database has been written."""
        with self.transaction(publishable=False):
            self.delete(Builds, "step", [step])
            self.insert(Builds, [{"step": step, "part": part, "fingerprint": fingerprint}])

    def record_metadata(self) -> None:
        self.execute("schema/clear_metadata")
        settings = self.settings.model_dump_json()
        self.insert(Metadata, [{"format_version": FORMAT_VERSION, "aircap_version": VERSION, "settings": settings}])


@contextmanager
def open_store(home: Home, progress: Progress = lambda what, done, total: None) -> Iterator[Store]:
    """Waits for any other run. The lock is the operating system's, so it ends with its holder."""
    home.state.mkdir(parents=True, exist_ok=True)
    lock = FileLock(home.state / "lock")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        progress("Waiting for another run in this home", 0, 1)
        lock.acquire()
    try:
        with _connect(home) as connection:
            store = Store(connection, home, progress)
            if store.format_version(home.name(home.working)) is None:
                with store.transaction(publishable=False):
                    store.execute("schema/create_working")
                    create_tables(store, TABLES)
                    store.record_metadata()
            yield store
    finally:
        lock.release()


def _connect(home: Home) -> duckdb.DuckDBPyConnection:
    try:
        return duckdb.connect(home.working, config=OFFLINE)
    except duckdb.Error as error:
        raise AircapError(f"{home.name(home.working)} cannot be opened: {error}") from None
