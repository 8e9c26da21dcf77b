"""Open a file as a table, by what it holds and not by its name."""

from pathlib import Path

from aircap.errors import AircapError
from aircap.reading.delimited import Delimited
from aircap.reading.table import Table

MAX_FILE_BYTES = 2_000_000_000


def read_bytes(path: Path) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise AircapError("not a regular file, or a folder that cannot be listed; check its permissions")
        if path.stat().st_size > MAX_FILE_BYTES:
            raise AircapError(f"over the limit of {MAX_FILE_BYTES // 10**9} GB; split it, by month for example")
        return path.read_bytes()
    except OSError as error:
        raise AircapError(f"cannot be read: {error.strerror}") from None


def open_table(data: bytes, encoding: str | None) -> Table:
    if not data[:10_000].strip():
        raise AircapError("the file is empty; export it again")
    return Delimited(data, encoding)
