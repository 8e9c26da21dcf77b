"""Do a replay's tasks side by side: in local processes, or on the Dask cluster that aircap.toml names."""

import os
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from importlib.util import find_spec

from aircap.errors import AircapError
from aircap.home.settings import Settings
from aircap.plans.replays.days import History, Replayed, Task, replay
from aircap.store.processes import processes


def replay_each(work: Iterable[tuple[Task, History]], settings: Settings) -> Generator[Future[Replayed], None, None]:
    """In order; wait for each before taking the next. Few are submitted ahead, since each carries a history."""
    address = settings.replay.dask_scheduler
    with (
        _cluster(address) if address else _processes(settings.resources.threads or os.cpu_count() or 1) as (
            executor,
            workers,
        )
    ):
        pending: deque[Future[Replayed]] = deque()
        for task, history in work:
            pending.append(executor.submit(replay, task, history, settings))
            if len(pending) > 2 * workers:
                yield pending.popleft()
        yield from pending


@contextmanager
def _cluster(address: str) -> Iterator[tuple[Executor, int]]:
    if not find_spec("distributed"):
        raise AircapError("aircap.toml names a dask_scheduler; install aircap with its extra: pip install '.[dask]'")
    from distributed import Client

    try:
        client = Client(address)
    except OSError:
        raise AircapError(
            f"the Dask scheduler at {address} does not answer; start it, or remove dask_scheduler from aircap.toml"
        ) from None
    with client:
        yield client.get_executor(pure=False), max(sum(client.nthreads().values()), 1)


@contextmanager
def _processes(workers: int) -> Iterator[tuple[Executor, int]]:
    with processes(workers) as executor:
        yield executor, workers
