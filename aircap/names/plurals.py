"""Numbers with their nouns."""

from collections.abc import Sequence


def counted(number: int, noun: str) -> str:
    """
    >>> counted(1, "departure"), counted(1018, "flight")
    ('1 departure', '1,018 flights')
    """
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(items: Sequence[str]) -> str:
    """
    >>> listed(["fog"]), listed(["fog", "rain", "snow"])
    ('fog', 'fog, rain and snow')
    """
    return " and ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


def some_of(items: Sequence[str], most: int = 5) -> str:
    """
    >>> some_of(["a.csv", "b.csv", "c.csv", "d.csv"], most=2)
    'a.csv, b.csv and 2 more'
    """
    return listed([*items[:most], f"{len(items) - most:,} more"] if len(items) > most else items)
