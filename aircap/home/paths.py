"""Where things are in a home folder."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Self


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
    def airfields(self) -> Path:
        return self.root / "airfields"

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
        return as_text(path.relative_to(self.root))


def as_text(path: Path) -> str:
    """With forward slashes, and with any bytes that are not UTF-8 spelt out."""
    return os.fsencode(path.as_posix()).decode(errors="backslashreplace")
