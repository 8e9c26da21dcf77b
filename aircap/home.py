"""Where things are in a home folder."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Self

_NOT_USERS_FILES = {"thumbs.db", "desktop.ini", "__macosx"}


@dataclass(frozen=True)
class Home:
    root: Path

    @classmethod
    def at(cls, folder: str | os.PathLike[str] | None = None) -> Self:
        """The folder given, else AIRCAP_HOME, else the current folder."""
        return cls(Path(folder or os.environ.get("AIRCAP_HOME") or ".").expanduser().resolve())

    @property
    def settings(self) -> Path:
        return self.root / "aircap.toml"

    @property
    def corrections(self) -> Path:
        return self.root / "corrections.toml"

    @property
    def report(self) -> Path:
        return self.root / "report"

    @property
    def inputs(self) -> Path:
        return self.root / "inputs"

    @property
    def scenarios(self) -> Path:
        return self.root / "scenarios"

    @property
    def published(self) -> Path:
        return self.root / "capacity.duckdb"

    @property
    def state(self) -> Path:
        return self.root / ".aircap"

    @property
    def working(self) -> Path:
        return self.state / "store.duckdb"

    @property
    def downloads(self) -> Path:
        return self.state / "downloads"

    def name(self, path: Path) -> str:
        """A file as tables and messages name it: from the home, with forward slashes."""
        return os.fsencode(path.relative_to(self.root).as_posix()).decode(errors="backslashreplace")


def is_ignored(name: str) -> bool:
    """Whether a file or folder is hidden, or is an editor's lock or backup."""
    return name.startswith((".", "~$")) or name.endswith("~") or name.lower() in _NOT_USERS_FILES


def files_in(folder: Path, _above: tuple[Path, ...] = ()) -> Iterator[Path]:
    """The user's files at any depth, through links. A folder that cannot be listed is given as if a file."""
    if not folder.exists() or folder.resolve() in _above:
        return
    try:
        entries = sorted(folder.iterdir())
    except OSError:
        yield folder
        return
    for entry in entries:
        if not is_ignored(entry.name):
            yield from files_in(entry, (*_above, folder.resolve())) if entry.is_dir() else [entry]


def signature(path: Path) -> str:
    """Changes whenever the file may have; costs no read."""
    try:
        status = path.stat()
    except OSError:
        return "absent"
    return f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns} {status.st_ino}"
