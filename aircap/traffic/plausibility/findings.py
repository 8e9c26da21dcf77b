"""A reason to doubt an airport's traffic: one row of `data_warnings`."""

from datetime import date
from typing import Literal, NamedTuple, TypeAlias

from aircap.names.caveats import Caveat, caveats_from_text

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

    @property
    def caveat(self) -> Caveat | None:
        return caveats_from_text(self.message)[0] if self.effect == "caveat" else None
