"""The one error that aircap raises for a mistake that its user can mend."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

OWN_FAULT = "aircap failed on it"


class AircapError(ValueError):
    """Bad input, settings or state. The message says where, what, and how to mend it."""


class OwnFaultError(AircapError):
    """A fault of aircap's own, which one file set off. The file may be sound, so each run tries it again."""

    @classmethod
    def of(cls, error: BaseException) -> "OwnFaultError":
        cause = f"{type(error).__name__}: {str(error)[:200]}"
        return cls(f"{OWN_FAULT} ({cause}); the next run tries it again. Please report this, with the file")


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put the place, such as a file's name, in front of the errors raised inside."""
    try:
        yield
    except AircapError as error:
        kind = OwnFaultError if isinstance(error, OwnFaultError) else AircapError
        raise kind(f"{place}{' ' if str(error).startswith('line ') else ': '}{error}") from None


@contextmanager
def contained() -> Iterator[None]:
    """Turn a fault of aircap's own into a refusal of the one file that set it off, so that the others still run."""
    try:
        yield
    except AircapError:
        raise
    except (
        ArithmeticError,
        AssertionError,
        AttributeError,
        LookupError,
        MemoryError,
        RecursionError,
        TypeError,
        ValueError,
    ) as error:
        raise OwnFaultError.of(error) from None


def suggestion(wrong: str, known: Iterable[str], otherwise: str = "") -> str:
    """The remedy for a name that is not among those known.

    >>> suggestion("alhpa", ["alpha", "gamma"])
    'did you mean "alpha"?'
    """
    names = sorted(known)
    nearest = get_close_matches(wrong, names, n=1)
    return f'did you mean "{nearest[0]}"?' if nearest else otherwise or f"expected one of {', '.join(names)}"
