"""What made a stored result. A release number can stay the same while the code changes, so this is the code itself.

A subject rests on its own folder and those before it, in aircap/, assets/ and sql/ alike.
"""

from functools import cache
from hashlib import sha256
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

RELEASE = version("aircap")

SUBJECTS = ("names", "home", "store", "traffic", "capacity", "delay", "reviews", "plans", "report")
LAST_WITH_TABLES = "plans"

_FOLDERS = ("aircap", "aircap.assets", "aircap.sql")  # in a checkout they lie side by side, and in a wheel nested
_MAKE_NO_RESULT = ("api", "dictionary", "examples", "frames", "notebooks", "pipelines")
_SOURCE_SUFFIXES = (".py", ".sql", ".toml", ".html", ".css", ".js")
_LIBRARIES_OF_FACTS = ("airportsdata", "metar", "tzdata")  # a newer one reads the same file differently


@cache
def code_version(subject: str) -> str:
    """A file that belongs to no subject, such as errors.py, counts for them all."""
    later = SUBJECTS[SUBJECTS.index(subject) + 1 :]
    return digest([RELEASE, _library_versions(), [(name, code) for name, code in _code() if name not in later]])


def digest(inputs: object) -> str:
    return sha256(repr(inputs).encode(errors="replace")).hexdigest()[:32]


@cache
def _library_versions() -> list[str]:
    return [version(library) for library in _LIBRARIES_OF_FACTS]


@cache
def _code() -> list[tuple[str, str]]:
    """For each source file, the name of its top folder or module, and a digest of its text."""
    files = []
    for package in _FOLDERS:
        spec = find_spec(package)
        assert spec
        assert spec.origin
        folder = Path(spec.origin).parent
        for path in sorted(folder.rglob("*")):
            top = Path(path.relative_to(folder).parts[0]).stem
            if path.suffix in _SOURCE_SUFFIXES and top not in _MAKE_NO_RESULT and f"{package}.{top}" not in _FOLDERS:
                files.append((top, sha256(path.read_bytes()).hexdigest()))
    return files
