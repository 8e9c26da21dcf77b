"""Open a home's working database, under the home's lock."""

import os
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
import polars as pl
from filelock import FileLock, Timeout

from aircap.home.files import replace_durably, signature
from aircap.home.paths import Home
from aircap.home.settings import Resources, Settings
from aircap.progress import Progress, no_progress
from aircap.store import recovery
from aircap.store.database import OFFLINE, SMALL_ROW_GROUPS, literal
from aircap.store.published import refuse_newer_published
from aircap.store.schema import Schema
from aircap.store.store import Store

MOST_READERS = 4


@contextmanager
def open_store(home: Home, schema: Schema, progress: Progress = no_progress) -> Iterator[Store]:
    """Waits for any other run. The lock is the operating system's, so it ends with its holder."""
    with ExitStack() as holding:
        # Nearly every frame of a run is small, and the streaming engine takes three times as long to validate one.
        holding.enter_context(pl.Config(engine_affinity="in-memory"))
        with recovery.faults_explained(home):
            home.state.mkdir(parents=True, exist_ok=True)
            lock = FileLock(home.state / "lock")
            try:
                holding.enter_context(lock.acquire(timeout=0))
            except Timeout:
                progress("Waiting for another run in this home", 0, 1)
                holding.enter_context(lock)
            refuse_newer_published(home)
            store = _connect(home, schema, Settings.load(home), progress, holding)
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
                    replace_durably(stand_in, home.working, home.state)
                log.unlink(missing_ok=True)


def _readers(resources: Resources) -> int:
    """Each holds a month or an airport, so memory limits them too."""
    threads = resources.threads or os.cpu_count() or 1
    return 0 if threads == 1 else min(threads, MOST_READERS, int(resources.memory_gb // 2))


def _connect(home: Home, schema: Schema, settings: Settings, progress: Progress, holding: ExitStack) -> Store:
    """A damaged database is set aside and built again. The connection is closed along with `holding`."""
    resources = settings.resources
    # DuckDB spills to disk past its share. The rest is for Python and the frames in hand.
    config = {**OFFLINE, "memory_limit": f"{int(resources.memory_gb * 400)}MB"}
    if resources.threads:
        config["threads"] = resources.threads
    for last_try in (False, True):
        recovery.set_aside_if_damaged(home)
        try:
            with ExitStack() as unless_ready:
                path = unless_ready.enter_context(_writable_by_duckdb(home))
                spilling = {"temp_directory": f"{path}.tmp"}
                connection = unless_ready.enter_context(duckdb.connect(config=config | spilling))
                connection.execute(f"ATTACH {literal(str(path))} AS store ({SMALL_ROW_GROUPS}); USE store")
                store = Store(connection, home, schema, path.parent, _readers(resources))
                unless_ready.enter_context(store.workers)
                recovery.prepare(store, settings)
                holding.push(unless_ready.pop_all())
                return store
        except duckdb.Error as error:
            if last_try or not recovery.is_damage(error):
                raise
            progress("The working database is damaged; building it again", 0, 1)
            recovery.mark_damaged(home)
    raise AssertionError
