"""Keep Dagster's own records quick and true."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import dagster as dg
import sqlalchemy
from dagster._core.storage.event_log import SqliteEventLogStorage

# aircap knows which partitions a change reaches. Dagster could only assume that it reaches them all, and would call
# current ones unsynced. So it is given one data version and no partition mapping, and every asset that it launches
# first builds whatever is behind upstream.
VERSION = dg.DataVersion("aircap")
NO_FIXED_PARTITIONS = dg.SpecificPartitionsPartitionMapping([])
CAUGHT_UP = "aircap/caught_up"
UNDER_LOCK = {"aircap/held_lock": "true"}


def fail_abandoned_runs(instance: dg.DagsterInstance) -> None:
    """Call on taking the home's lock: a run that held it and is still "started" was killed."""
    unfinished = [dg.DagsterRunStatus.NOT_STARTED, dg.DagsterRunStatus.STARTING, dg.DagsterRunStatus.STARTED]
    for run in instance.get_runs(dg.RunsFilter(statuses=unfinished, tags=UNDER_LOCK)):
        instance.report_run_failed(run, "The process ended before the run did. The next run redoes its work.")


@contextmanager
def connections_kept_open(instance: dg.DagsterInstance) -> Iterator[None]:
    """Dagster reopens SQLite for each event, which takes four fifths of a run over thousands of partitions."""
    storage: Any = instance.event_log_storage
    if type(storage) is not SqliteEventLogStorage or "_connect" in vars(storage):
        yield
        return
    reopening, engines = storage._connect, dict[str, sqlalchemy.Engine]()

    @contextmanager
    def connect(shard: str) -> Iterator[sqlalchemy.Connection]:
        if shard not in engines:
            with reopening(shard):  # creates the shard's tables
                engines[shard] = sqlalchemy.create_engine(
                    storage.conn_string_for_shard(shard), connect_args={"timeout": 60}
                )
            sqlalchemy.event.listen(
                engines[shard], "connect", lambda new, _: new.execute("PRAGMA synchronous = NORMAL")
            )
        with storage._db_lock, engines[shard].begin() as connection:
            yield connection

    vars(storage)["_connect"] = connect
    try:
        yield
    finally:
        del vars(storage)["_connect"]
        for engine in engines.values():
            engine.dispose()
