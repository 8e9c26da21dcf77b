"""A stage of the pipeline: the tables that it makes, and all that they are made from.

Dagster's assets, their lineage and the order of work all come from these declarations. Most stages are a `Step`.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from aircap.home.settings import Settings
from aircap.progress import Progress, no_progress
from aircap.store.code_version import code_version
from aircap.store.scope import Scope
from aircap.store.store import Store
from aircap.store.table import Table


@dataclass(frozen=True)
class Run:
    """One turn at a home, under its lock."""

    store: Store
    settings: Settings
    progress: Progress = no_progress
    prune: bool = False
    tables_only: bool = False
    fetch_forecasts: bool = False
    up_to_date: set[str] = field(default_factory=set)  # the stages that it has updated, or found to be so


class Check(NamedTuple):
    name: str  # of its query, in the stage's file of queries
    description: str


class Update(NamedTuple):
    rebuilt: Sequence[str] = ()
    removed: Sequence[str] = ()


@dataclass(frozen=True, kw_only=True)
class Stage(ABC):
    description: str
    tables: tuple[type[Table], ...]  # the first gives the stage its name, and its subject
    reads: Scope = field(default_factory=Scope)  # the rows that it builds on
    looks_up: tuple[type[Table], ...] = ()  # any other tables, which it reads whole
    settings: tuple[str, ...] = ()  # the keys of aircap.toml that it uses
    files: tuple[str, ...] = ()  # the user's files that it reads, by the names of their assets
    checks: tuple[Check, ...] = ()

    @property
    def name(self) -> str:
        return self.tables[0].short_name()

    @property
    def subject(self) -> str:
        return self.tables[0].__module__.split(".")[1]

    @property
    def code_version(self) -> str:
        return code_version(self.subject)

    @property
    def parents(self) -> tuple[type[Table], ...]:
        return (*self.reads.tables, *self.looks_up)

    def versions(self, store: Store) -> dict[str, str]:
        """For each of its tables, by name, a digest of the rows."""
        return store.versions(self.tables)

    @abstractmethod
    def update(self, run: Run) -> Update:
        """Bring its tables in line with what they are made from."""

    @abstractmethod
    def is_behind(self, run: Run) -> bool:
        """Whether its tables disagree with what they are made from."""

    def has_work(self, run: Run) -> bool:
        """Whether `update` would do anything."""
        return self.is_behind(run)
