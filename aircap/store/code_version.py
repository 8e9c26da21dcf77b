"""What made a stored result. A release number can stay the same while the code changes, so this is the code itself."""

from functools import cache
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path

from aircap import errors, sql

RELEASE = version("aircap")

_SOURCE_SUFFIXES = (".py", ".sql", ".toml", ".html", ".css", ".js")
_INSTALLED_INSIDE = ("assets", "pipelines", "sql")  # left out there, so that a wheel and a checkout agree
_LIBRARIES_OF_FACTS = ("airportsdata", "metar", "tzdata")  # a newer one reads the same file differently


@cache
def code_version() -> str:
    found = sha256(repr([RELEASE, *map(version, _LIBRARIES_OF_FACTS)]).encode())
    for module in (errors, sql):  # in a checkout, aircap/ and sql/ are separate folders
        folder = Path(str(module.__file__)).parent
        for path in sorted(folder.rglob("*")):
            if path.suffix in _SOURCE_SUFFIXES and path.relative_to(folder).parts[0] not in _INSTALLED_INSIDE:
                found.update(path.read_bytes())
    return found.hexdigest()[:16]


def digest(inputs: object) -> str:
    """A change to the code counts too, so that everything published is the work of the installed code."""
    return sha256(repr((code_version(), inputs)).encode(errors="replace")).hexdigest()[:32]
