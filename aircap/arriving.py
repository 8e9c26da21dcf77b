"""Whether a file is still being copied. Half a file often reads as a good, shorter one."""

import signal
import sys
import time
from contextlib import suppress
from pathlib import Path

from aircap.home import signature

UNFINISHED = (".part", ".partial", ".filepart", ".crdownload", ".download")


def is_arriving(path: Path, settle_seconds: float = 0) -> bool:
    """True if it is named or held open as unfinished, or changes before it has been still for that long."""
    if path.suffix.lower() in UNFINISHED or _open_for_writing(path):
        return True
    before = signature(path)
    with suppress(OSError):
        time.sleep(min(max(path.stat().st_mtime + settle_seconds - time.time(), 0), settle_seconds))
    return signature(path) != before


def _open_for_writing(path: Path) -> bool:
    """Linux refuses a read lease on such a file. Elsewhere, and for another user's file, there is no telling."""
    if sys.platform != "linux" or not path.is_file():
        return False
    import fcntl

    try:
        with path.open("rb") as file:
            fcntl.fcntl(file, fcntl.F_SETSIG, signal.SIGURG)  # a broken lease would otherwise end the process
            fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_RDLCK)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    return False
