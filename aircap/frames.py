"""Data for notebooks and scripts: counts from any files, and what a home has published.

Polars and DuckDB are imported only when these are called.
"""

import os
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from aircap.capacity.curves.curve import CapacityCurve
from aircap.capacity.stored_curves import stored_curve, stored_curves
from aircap.errors import AircapError, located
from aircap.home.files import files_in
from aircap.home.paths import Home, as_text
from aircap.home.settings import FileOptions, Settings
from aircap.home.toml_tables import read_toml
from aircap.names import conditions
from aircap.names.airports import find_airport
from aircap.names.groups import ALL, Group
from aircap.names.slots import SLOT_MINUTES

if TYPE_CHECKING:
    import polars as pl


def read_counts(
    *paths: str | os.PathLike[str], settings: Mapping[str, Any] | str | os.PathLike[str] | None = None, **options: Any
) -> "pl.DataFrame":
    """The table `counts` that a run would make of these files and folders, with no home.

    They may be anything that inputs/ takes. Weather and configurations among them are joined on. `options` are the
    keys of `[[files]]`, such as `airport`, `timezone` or `columns`, for every file. `settings` are the keys of
    aircap.toml, or such a file. What a run would warn of is a `UserWarning`, and what it would refuse is an error.
    """
    from aircap.steps import counts_of

    counts, summary = counts_of(_files_among(paths), _settings(settings, options))
    if summary.refusals:
        raise AircapError("\n".join(summary.refusals))
    for warning in summary.warnings:
        warnings.warn(warning, stacklevel=2)
    if counts.is_empty():
        raise AircapError(
            "; ".join(["these files hold no counts, and no flights of both directions", *summary.warnings])
        )
    return counts


def read_table(name: str, *, home: str | os.PathLike[str] | None = None) -> "pl.DataFrame":
    """A published table of `home` (default AIRCAP_HOME, else the current folder). Instants are in UTC."""
    from aircap.store.published import open_as_it_is, require_tables

    with open_as_it_is(Home.at(home)) as database:
        require_tables(database, [name])
        return database.frame("FROM query_table($name)", name=name)


def read_curve(
    name: str,
    *,
    configuration: str = ALL,
    weather: str = ALL,
    window_minutes: int = SLOT_MINUTES,
    home: str | os.PathLike[str] | None = None,
) -> CapacityCurve:
    """A published curve by its `curve_id`; or else an airport's planning curve, as estimated, for those conditions."""
    from aircap.store.published import open_published

    folder = Home.at(home)
    with open_published(folder) as database:
        if "." in name:
            return stored_curve(database.rows, name).curve
        airport = find_airport(name, Settings.load(folder).airports).code
        group = Group(airport, conditions.configuration(configuration), conditions.weather(weather))
        for stored in stored_curves(database.rows, airport, group.id):
            if stored.is_planning and stored.window_minutes == window_minutes:
                return stored.curve
    raise AircapError(f"there is no {window_minutes}-minute planning curve for {group}; see the table curves")


def _files_among(paths: tuple[str | os.PathLike[str], ...]) -> dict[str, Path]:
    """Each under the name that it was given by."""
    if not paths:
        raise AircapError("no file is named; give at least one file or folder")
    files = list[Path]()
    for path in (Path(given).expanduser() for given in paths):
        if not path.exists():
            raise AircapError(f"{path} does not exist; give the path of a file or folder")
        files += files_in(path) if path.is_dir() else [path]
    return {as_text(file): file for file in sorted(files)}


def _settings(given: Mapping[str, Any] | str | os.PathLike[str] | None, options: Mapping[str, Any]) -> Settings:
    if given is None or isinstance(given, Mapping):
        with located("settings"):
            settings = Settings.of(dict(given or {}))
    else:
        with located(os.fspath(given)):
            settings = Settings.of(read_toml(Path(given)))
    for_every_file = FileOptions.of({**options, "pattern": "*"})
    # The caller has named these files, so there is no waiting for them to settle.
    inputs = settings.inputs.model_copy(update={"settle_seconds": 0})
    return settings.model_copy(update={"files": (*settings.files, for_every_file), "inputs": inputs})
