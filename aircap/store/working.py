"""The working database. Whoever holds a `Store` holds the home's lock."""

import os
import shutil
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from copy import copy
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Self, TypeAlias

import duckdb
from filelock import FileLock, Timeout

from aircap.home.corrections import load_corrections
from aircap.home.files import signature
from aircap.home.paths import Home
from aircap.home.settings import Settings
from aircap.sql import statement
from aircap.store import database, recovery
from aircap.store.code_version import RELEASE
from aircap.store.database import OFFLINE, Database
from aircap.tables.records import Builds, Metadata
from aircap.tables.table import Records, Table

Progress: TypeAlias = Callable[[str, int, int], None]  # what is being done, how many are done, and of how many

PUBLISH_STEP = "publish"
MOST_WORKERS = 4
ROWS_VALIDATED_AT_ONCE = 2_000_000


class Store(Database):
    def __init__(
        self, connection: duckdb.DuckDBPyConnection, home: Home, settings: Settings, progress: Progress, folder: Path
    ) -> None:
        super().__init__(connection)
        self.home, self.progress = home, progress
        self.folder = folder  # where DuckDB can write
        self.settings, self.corrections = settings, load_corrections(home, settings)

    @property
    def workers(self) -> int:
        """Threads that build while another stores. Each holds a month or an airport, so memory limits them too."""
        resources = self.settings.resources
        threads = resources.threads or os.cpu_count() or 1
        return 0 if threads == 1 else min(threads, MOST_WORKERS, int(resources.memory_gb // 2))

    @contextmanager
    def reader(self) -> Iterator[Self]:
        """For another thread. It sees what has been committed."""
        other = copy(self)
        with self.connection.cursor() as other.connection:
            other.execute("schema/use_utc")
            yield other

    @contextmanager
    def transaction(self, *, publishable: bool = True) -> Iterator[None]:
        """All or nothing. Unless told otherwise, it leaves the published database out of date."""
        self.connection.begin()
        try:
            if publishable:
                self.delete(Builds, "step", [PUBLISH_STEP])
            yield
        except BaseException:
            with suppress(duckdb.Error):  # after a fatal error there is nothing left to roll back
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

    def record(self, steps: Mapping[str, Mapping[str, str]]) -> None:
        """Note the fingerprints, by step and part, of what has been written outside the database."""
        with self.transaction(publishable=False):
            self.delete(Builds, "step", list(steps))
            self.insert(Builds, [{"step": s, "part": p, "fingerprint": f} for s in steps for p, f in steps[s].items()])

    def record_metadata(self) -> None:
        self.execute("schema/clear_metadata")
        settings = self.settings.model_dump_json()
        self.insert(
            Metadata, [{"format_version": database.FORMAT_VERSION, "aircap_version": RELEASE, "settings": settings}]
        )


@contextmanager
def open_store(home: Home, progress: Progress = lambda what, done, total: None) -> Iterator[Store]:
    """Waits for any other run. The lock is the operating system's, so it ends with its holder."""
    with ExitStack() as holding:
        with recovery.faults_explained(home):
            home.state.mkdir(parents=True, exist_ok=True)
            lock = FileLock(home.state / "lock")
            try:
                holding.enter_context(lock.acquire(timeout=0))
            except Timeout:
                progress("Waiting for another run in this home", 0, 1)
                holding.enter_context(lock)
            store = _connect(home, Settings.load(home), progress, holding)
        yield store


@contextmanager
def _writable_by_duckdb(home: Home) -> Iterator[Path]:
    """Where to open the working database. DuckDB cannot write under a path with a ? in it, even through a link.

    Such a home's database is worked on in a temporary folder, and put back whole. A run that is killed loses only
    its own work, as ever.
    """
    if "?" not in str(home.working.resolve()):
        yield home.working
        return
    with TemporaryDirectory(prefix="aircap-") as folder:
        stand_in, log = Path(folder, home.working.name), Path(f"{home.working}.wal")
        for path in (home.working, log):
            with suppress(FileNotFoundError):
                shutil.copyfile(path, Path(folder, path.name))
        before = signature(stand_in)
        try:
            yield stand_in
        finally:
            if signature(stand_in) != before and not Path(folder, log.name).exists():
                with recovery.faults_explained(home):
                    replace_across_disks(stand_in, home.working, home.state)
                log.unlink(missing_ok=True)


def replace_across_disks(source: Path, target: Path, scratch: Path) -> None:
    """In one step, as far as a reader of `target` can tell. `scratch` is a folder on its disk."""
    if source.parent != scratch:
        source = Path(shutil.move(source, scratch / f"moving-{source.name}"))
    with source.open("rb+") as file:
        os.fsync(file.fileno())
    source.replace(target)


def _connect(home: Home, settings: Settings, progress: Progress, holding: ExitStack) -> Store:
    """A damaged database is set aside and built again. The connection is closed along with `holding`."""
    resources = settings.resources
    # DuckDB spills to disk past its share. The rest is for Python and the frames in hand.
    limits = {"memory_limit": f"{int(resources.memory_gb * 400)}MB"} | (
        {"threads": resources.threads} if resources.threads else {}
    )
    for last_try in (False, True):
        recovery.set_aside_if_damaged(home)
        try:
            with ExitStack() as unless_ready:
                path = unless_ready.enter_context(_writable_by_duckdb(home))
                connection = unless_ready.enter_context(duckdb.connect(path, config=OFFLINE | limits))
                store = Store(connection, home, settings, progress, path.parent)
                recovery.prepare(store)
                holding.push(unless_ready.pop_all())
                return store
        except duckdb.Error as error:
            if last_try or not recovery.is_damage(error):
                raise
            progress("The working database is damaged; building it again", 0, 1)
            recovery.mark_damaged(home)
    raise AssertionError
