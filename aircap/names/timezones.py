"""Time zones, all from the `tzdata` package.

The operating system and polars each have a table of their own, and either can be years behind.
"""

from functools import cache
from importlib.resources import files
from typing import Any
from zoneinfo import ZoneInfo


class _TzdataZone(ZoneInfo):
    def __reduce__(self) -> tuple[Any, ...]:
        """A zone that was read from a file cannot otherwise be pickled."""
        return time_zone, (self.key,)


@cache
def zone_names() -> frozenset[str]:
    return frozenset(files("tzdata").joinpath("zones").read_text(encoding="utf-8").split()) - {"Factory"}


@cache
def time_zone(name: str) -> ZoneInfo:
    with files("tzdata.zoneinfo").joinpath(*name.split("/")).open("rb") as file:
        return _TzdataZone.from_file(file, key=name)
