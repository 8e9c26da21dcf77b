"""A reason to doubt an airport's traffic: one row of `data_warnings`."""

from datetime import date
from typing import Literal, NamedTuple, TypeAlias

Effect: TypeAlias = Literal["warning", "caveat", "slots unknown", "refused"]

# These repeat, for each of a file's airports, what `source_files` and `rejected_rows` say of the file.
HOW_IT_WAS_READ, REJECTED_ROWS, REFUSED_FILE = "how it was read", "rejected rows", "refused file"


class Finding(NamedTuple):
    airport: str
    finding: str
    effect: Effect
    message: str  # that of a caveat goes on the curves, so it names neither airport nor file
    remedy: str
    first_day: date | None
    last_day: date | None
    file: str | None = None
