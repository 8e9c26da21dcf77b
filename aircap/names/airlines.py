"""The airline that a flight's name begins with."""

import re

AIRLINE = r"(?:[A-Z]{2,3}|[A-Z]\d|\d[A-Z])"


def airline_of(flight: str) -> str | None:
    """
    >>> list(map(airline_of, ["SIA225", "3K 685", "U21234", "line 7"]))
    ['SIA', '3K', 'U2', None]
    """
    code = re.match(rf"{AIRLINE}(?=[ -]?\d)", flight)
    return code[0] if code else None
