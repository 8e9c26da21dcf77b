"""Numbers with their nouns, and lists and sentences as people write them."""

import re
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


def sentence(text: str) -> str:
    """With a capital and a full stop. The name of a file stays as it is.

    >>> sentence("the day has passed"), sentence("inputs/jan.csv is missing"), sentence("day.csv: add flights.")
    ('The day has passed.', 'inputs/jan.csv is missing.', 'day.csv: add flights.')
    """
    starts_with_a_file = re.match(r"(inputs|scenarios|airfields)/|\S+\.[a-z]", text)
    return f"{text[:1] if starts_with_a_file else text[:1].upper()}{text[1:].removesuffix('.')}."
