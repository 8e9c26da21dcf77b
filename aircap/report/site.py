"""The report's folder. Each file is replaced whole, and only when what it shows has changed."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from importlib.metadata import version
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import vl_convert

from aircap.home.files import signature, write_in_one_step
from aircap.home.paths import Home
from aircap.named_rows import rows_of
from aircap.plans.steps.allocations import ALLOCATIONS
from aircap.progress import Progress
from aircap.report import pages
from aircap.report.briefing import airport_names, read, refusals_at
from aircap.report.profile import profile
from aircap.report.reviews import latest_review_page
from aircap.report.summary import gone_and_overlapping_files
from aircap.sql import statement
from aircap.store.code_version import code_version, digest
from aircap.store.database import Database
from aircap.store.published import open_published
from aircap.store.store import Store
from aircap.store.threads import map_ahead
from aircap.traffic.tables.forecasts import Forecasts, Winds

REPORT_FILES = "report"  # in the store, the fingerprint of each file
FILES_A_TASK = 8  # a database that has just been opened takes a third longer to answer


class _File(NamedTuple):
    name: str
    made_from: object  # it is written again when this changes
    render: Callable[[Database], str]


def is_report_current(store: Store) -> bool:
    with open_published(store.home) as database:
        files = _wanted_files(store, database)
    return not (_behind(store, files) or _pages_of_the_past(store, files))


def write_report(store: Store, progress: Progress) -> list[str]:
    """Write the files that are out of date, from the published database, and return their names."""
    folder = store.home.report
    with open_published(store.home) as database:
        files = _wanted_files(store, database)
        behind = _behind(store, files)
    store.workers.expect(len(behind))
    batches = (behind[first : first + FILES_A_TASK] for first in range(0, len(behind), FILES_A_TASK))
    tasks = (partial(_rendered, store.home, batch) for batch in batches)
    texts = chain.from_iterable(map_ahead(store.workers.do, tasks, store.readers))
    for done, (file, text) in enumerate(zip(behind, texts, strict=True)):
        progress("Writing the report", done, len(behind))
        write_in_one_step(folder / file.name, text.encode())
    progress("Writing the report", len(behind), len(behind))
    for old in _pages_of_the_past(store, files):
        old.unlink()
    if behind:
        store.record({REPORT_FILES: {file.name: _fingerprint(store, file) for file in files}})
    return [file.name for file in behind]


def _rendered(home: Home, files: Sequence[_File]) -> list[str]:
    with open_published(home) as database:
        return [file.render(database) for file in files]


def _vega(_: Database) -> str:
    return vl_convert.javascript_bundle(None)  # type: ignore[arg-type]


def _wanted_files(store: Store, database: Database) -> list[_File]:
    return list(_files(database, _airport_versions(store), _plan_versions(store), signature(store.home.published)))


def _fingerprint(store: Store, file: _File) -> str:
    return digest((code_version("report"), file.made_from, signature(store.home.report / file.name)))


def _behind(store: Store, files: Sequence[_File]) -> list[_File]:
    before = store.fingerprints(REPORT_FILES)
    return [file for file in files if before.get(file.name) != _fingerprint(store, file)]


def _pages_of_the_past(store: Store, files: Sequence[_File]) -> set[Path]:
    folder, kinds = store.home.report, ("airports", "reviews", "airfields", "scenarios")
    return {path for kind in kinds for path in folder.glob(f"{kind}/*.html")} - {folder / file.name for file in files}


def _airport_versions(store: Store) -> Mapping[str, object]:
    """The settings, and each airport's rows. Its page is slow to write, and shows no forecast or plan."""
    shown = [table for table in store.schema.tables if table not in (Forecasts, Winds, *ALLOCATIONS.tables)]
    versions: dict[str, list[object]] = defaultdict(lambda: store.column("SELECT settings FROM metadata"))
    for airport, rows in store.airport_digests(shown).items():
        versions[airport] += rows
    for row in store.frame("FROM replay_totals ORDER BY ALL").to_dicts():
        versions[row["airport"]].append(row)
    return versions


def _plan_versions(store: Store) -> Mapping[str, str]:
    """By scenario_id. A new forecast for one airport leaves the others' pages alone."""
    return {key: str(rows) for key, rows in store.digests(ALLOCATIONS.tables, "part").items()}


def _files(
    database: Database, airport_versions: Mapping[str, object], plan_versions: Mapping[str, str], published: str
) -> Iterator[_File]:
    """The overview comes last, so that it never links to a page that is not there yet."""
    airfields, scenarios, coordinations = (
        database.frame(statement(f"report/pages/{name}")) for name in ("airfields", "scenarios", "coordinations")
    )
    yield _File("vega.js", version("vl-convert-python"), _vega)
    for airport, name in (names := airport_names(database)).items():
        of_files = *refusals_at(database, airport), *gone_and_overlapping_files(database, airport)
        made_from: object = airport_versions[airport], name, of_files, read(database, airport, "scenarios").rows()
        yield _File(f"airports/{airport}.html", made_from, partial(profile, airport=airport))
    for airport, name in airport_names(database, "reviews").items():
        made_from = airport_versions[airport], name
        yield _File(f"reviews/{airport}.html", made_from, partial(latest_review_page, airport=airport))
    for summary in airfields.iter_slices(1):
        name = f"airfields/{summary['airfield_id'].item()}.html"
        yield _File(name, published, partial(pages.airfield_page, summary=summary))
    for of_a_kind, page_of in ((scenarios, pages.scenario_page), (coordinations, pages.coordination_page)):
        for row in rows_of(of_a_kind):
            key = row.scenario_id
            made_from = plan_versions[key], sorted(names)  # it links to its airport's profile, if there is one
            yield _File(f"scenarios/{key}.html", made_from, partial(page_of, scenario=row.scenario))
    overview = partial(pages.overview, airfields=airfields, scenarios=scenarios, coordinations=coordinations)
    yield _File("index.html", published, overview)
