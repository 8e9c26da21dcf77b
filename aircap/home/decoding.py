"""Bytes as text, with plain line ends."""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from charset_normalizer import from_bytes

from aircap.errors import AircapError

UNICODE = ("ascii", "utf_8", "utf_16", "utf_32")  # the last two are told by their byte-order marks
# The more there are to choose from, the more often a short file is misread. The last reads any bytes at all.
_USUAL = (*UNICODE, "utf_16_le", "utf_16_be", "cp1252", "gbk", "latin_1")


class Text(NamedTuple):
    content: str
    encoding: str


def decode(data: bytes, encodings: Sequence[str]) -> Text | None:
    """In the likeliest of those. A table is no prose, so none is ruled out for giving text that looks odd."""
    found = from_bytes(data, cp_isolation=list(encodings), threshold=inf, preemptive_behaviour=False).best()
    if found is None:
        return None
    content = str(found).removeprefix("\ufeff")
    if "\r" in content:  # which is far quicker to tell than to look for both characters
        content = content.replace("\r\n", "\n").replace("\r", "\n")
    return Text(content, found.encoding.replace("_", "-").replace("ascii", "utf-8"))


def text_of(data: bytes, stated: str | None) -> Text:
    """Of a file of data, whose `encoding` the settings may state."""
    if (text := decode(data, (*UNICODE, stated) if stated else _USUAL)) is None:
        raise AircapError(f"the text is not {stated}; correct `encoding` for it in aircap.toml")
    return text
