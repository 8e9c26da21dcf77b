"""How long work tells whoever is waiting for it."""

from collections.abc import Callable
from typing import TypeAlias

Progress: TypeAlias = Callable[[str, int, int], None]  # what is being done, how many are done, and of how many


def no_progress(what: str, done: int, total: int) -> None:
    """For work that nobody is watching."""
