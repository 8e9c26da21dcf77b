"""Timing, and the machine that it was done on."""

import os
import platform
from collections.abc import Callable
from pathlib import Path
from time import perf_counter
from typing import Any


def timed(function: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    start = perf_counter()
    result = function(*arguments)
    return perf_counter() - start, result


def stolen_seconds() -> float:
    """For how long a virtual machine's host has kept its cores waiting, where Linux tells. It spoils timings."""
    ticks = Path("/proc/stat")
    return int(ticks.read_text().split()[8]) / os.sysconf("SC_CLK_TCK") if ticks.exists() else 0.0


def hardware() -> str:
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return f"{platform.machine()}, {cores} cores, {memory:.0f} GiB, Python {platform.python_version()}"
