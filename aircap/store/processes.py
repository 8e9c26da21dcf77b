"""Processes for work that threads cannot share out, because it holds Python's lock."""

import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing.connection import Connection
from typing import TypeVar

from threadpoolctl import threadpool_limits

from aircap.errors import AircapError

T = TypeVar("T")

LEAST_TASKS = 20  # to make up for the second that a process takes to start


class Workers(ExitStack):
    """They start when there are first enough tasks for them, and then serve the rest of the run."""

    def __init__(self, count: int) -> None:
        super().__init__()
        self._count = count
        self._executor: Executor | None = None

    def expect(self, tasks: int) -> None:
        if not self._executor and self._count > 1 and tasks >= LEAST_TASKS:
            self._executor = self.enter_context(processes(self._count))

    def do(self, task: Callable[[], T]) -> T:
        """Any thread may call it. Until they have started, that thread does the task itself."""
        with _ending_explained():
            return self._executor.submit(task).result() if self._executor else task()


@contextmanager
def processes(workers: int) -> Iterator[Executor]:
    """They end when the pipe closes, even in a solve: at Ctrl-C, or because this process was killed."""
    context = multiprocessing.get_context("spawn")
    theirs, ours = context.Pipe(duplex=False)
    executor = ProcessPoolExecutor(workers, context, _start_worker, (theirs, gc.get_threshold()))
    with _ending_explained(), executor, theirs, ours:
        yield executor


@contextmanager
def _ending_explained() -> Iterator[None]:
    try:
        yield
    except BrokenExecutor:
        raise AircapError(
            "a worker process was ended from outside, most likely for lack of memory. The published database is "
            "whole. Run again; if it recurs, lower threads under [resources] in aircap.toml"
        ) from None


def _start_worker(pipe: Connection, garbage_thresholds: tuple[int, int, int]) -> None:
    def end_with_the_pipe() -> None:
        with suppress(EOFError, OSError):
            pipe.recv()
        os._exit(0)

    gc.set_threshold(*garbage_thresholds)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threadpool_limits(1, "blas")  # idle BLAS threads spin, and would take a core from another worker
    threading.Thread(target=end_with_the_pipe, daemon=True).start()
