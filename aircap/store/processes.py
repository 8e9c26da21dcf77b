"""Processes for work that threads cannot share out, because it holds Python's lock."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from typing import TypeVar

from threadpoolctl import threadpool_limits

T = TypeVar("T")

LEAST_TASKS = 20  # to make up for the second that a process takes to start


@contextmanager
def doing_tasks(tasks: int, workers: int) -> Iterator[Callable[[Callable[[], T]], T]]:
    """A way for each of that many threads to have a task done: by a process, if there are enough tasks."""
    if workers < 2 or tasks < LEAST_TASKS:
        yield lambda task: task()
        return
    with processes(workers) as executor:
        yield lambda task: executor.submit(task).result()


@contextmanager
def processes(workers: int) -> Iterator[Executor]:
    """They end when the pipe closes, even in a solve: at Ctrl-C, or because this process was killed."""
    context = multiprocessing.get_context("spawn")
    theirs, ours = context.Pipe(duplex=False)
    with ProcessPoolExecutor(workers, context, _start_worker, (theirs,)) as executor, theirs, ours:
        yield executor


def _start_worker(pipe: Connection) -> None:
    def end_with_the_pipe() -> None:
        with suppress(EOFError, OSError):
            pipe.recv()
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threadpool_limits(1, "blas")  # idle BLAS threads spin, and would take a core from another worker
    threading.Thread(target=end_with_the_pipe, daemon=True).start()
