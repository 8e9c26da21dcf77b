"""The files in scenarios/, each resolved against the stored tables, or refused with its reason.

That is slow, and most runs change few scenarios. So a digest of each is remembered, and stands for
as long as its files, the settings and its airport's rows are the same, and time alone has not changed it.
"""

import json
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, partial
from hashlib import sha256
from math import inf
from pathlib import Path
from typing import NamedTuple

from aircap.errors import AircapError, contained, located
from aircap.home.files import files_in, signature, stem_of
from aircap.home.paths import Home
from aircap.home.settings import Settings
from aircap.home.toml_tables import is_toml
from aircap.names.groups import slug
from aircap.plans.scenarios import timing
from aircap.plans.scenarios.limited_scenario import LimitedScenario
from aircap.plans.scenarios.scenario import Scenario
from aircap.plans.scenarios.scenario_files import demand_files, keys_in, resolve, resolve_limited
from aircap.store.code_version import code_version, digest
from aircap.store.store import Store
from aircap.store.table import Table
from aircap.traffic.reading.formats import read_bytes

RESOLVED = "resolved scenarios"  # in the store, each one's `_Resolved`


class Checksums(NamedTuple):
    """They trace a plan to its files."""

    sha256: str | None = None
    demand_file: str | None = None
    demand_sha256: str | None = None


class ScenarioFile(NamedTuple):
    """With its scenario, which holds the curves that it names; or else with the reason why it is refused."""

    name: str
    file: str
    scenario: Scenario | LimitedScenario | None = None
    checksums: Checksums = Checksums()
    refusal: str | None = None


@dataclass(frozen=True)
class ScenarioSource:
    version: str  # a digest of what `read` gives
    read: Callable[[], ScenarioFile] = field(repr=False)


class _Resolved(NamedTuple):
    version: str
    made_from: str  # a digest
    airport: str | None  # if it rests on that one's rows alone
    since: float  # in seconds of the epoch
    until: float


def scenario_sources(looked_up: Sequence[type[Table]], store: Store, settings: Settings) -> dict[str, ScenarioSource]:
    """By scenario_id."""
    before = {key: _Resolved(*json.loads(text)) for key, text in store.fingerprints(RESOLVED).items()}
    by_airport, of_all = store.airport_digests(looked_up), store.versions(looked_up)
    in_common, now = digest((code_version("plans"), settings, sorted(by_airport))), timing.present().timestamp()

    def made_from(signatures: object, airport: str | None) -> str:
        return digest((in_common, signatures, by_airport.get(airport) if airport else of_all))

    sources, after = {}, {}
    for key, paths in _paths_by_id(store.home).items():
        read, signatures = cache(partial(_read, store, settings, paths)), _signatures(paths)
        known = before.get(key)
        if known and known.made_from == made_from(signatures, known.airport) and known.since <= now < known.until:
            version, after[key] = known.version, known
        else:
            version = digest(read())
            if scenario := read().scenario:
                airport, until = _sole_airport(scenario), scenario.freshness.current_until
                until_seconds = until.timestamp() if until else inf
                after[key] = _Resolved(version, made_from(signatures, airport), airport, now, until_seconds)
        sources[key] = ScenarioSource(version, read)
    if after != before:
        store.record({RESOLVED: {key: json.dumps(each) for key, each in after.items()}})
    return sources


def _sole_airport(scenario: Scenario | LimitedScenario) -> str | None:
    has_others = scenario.keys.airfield or (isinstance(scenario, Scenario) and scenario.extension)
    return None if has_others else scenario.airport


def _signatures(paths: Sequence[Path]) -> list[tuple[Path, str]]:
    """With those of its demand. A scenario that cannot be read is refused for that when it is resolved."""
    signatures = [(path, signature(path)) for path in paths]
    with suppress(ValueError):
        named = [paths[0].parent / name for name in demand_files(paths[0])]
        signatures += [(path, signature(path)) for path in named]
    return signatures


def _paths_by_id(home: Home) -> dict[str, list[Path]]:
    """A forecast that a TOML file names is not a scenario itself."""
    files = list(files_in(home.scenarios))
    named = set[Path]()
    for path in files:
        with suppress(ValueError):
            named.update((path.parent / name).resolve() for name in demand_files(path))
    paths = defaultdict(list)
    for path in sorted(files, key=lambda path: not is_toml(path)):
        if is_toml(path) or path.resolve() not in named:
            paths[slug(stem_of(path))].append(path)
    return paths


def _read(store: Store, settings: Settings, paths: Sequence[Path]) -> ScenarioFile:
    path, *namesakes = paths
    name, file = stem_of(path), store.home.name(path)
    try:
        with located(file), contained():
            keys = keys_in(path)
            scenario = (resolve_limited if "limits" in keys else resolve)(name, keys, path.parent, settings, store.rows)
            if namesakes:
                raise AircapError(f"{store.home.name(namesakes[0])} has the same name; rename one")
            return ScenarioFile(name, file, scenario, _checksums(path))
    except AircapError as error:
        return ScenarioFile(name, file, refusal=str(error))


def _checksums(path: Path) -> Checksums:
    names = demand_files(path)
    of_scenario, *others = (
        sha256(read_bytes(file)).hexdigest() for file in (path, *(path.parent / name for name in names))
    )
    return Checksums(of_scenario, "\n".join(names) or None, "\n".join(others) or None)
