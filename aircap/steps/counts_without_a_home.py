"""The steps from files to counts, in a store that lasts for one call."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl

from aircap.home.paths import Home
from aircap.home.settings import Settings
from aircap.progress import no_progress
from aircap.steps.counts import COUNTS, rows_by_month, settle_month
from aircap.steps.data_warnings import DATA_WARNINGS, files_by_airport, find_doubts
from aircap.steps.movement_counts import MOVEMENT_COUNTS, count_month, lists_by_month
from aircap.steps.source_files import read_changed_files
from aircap.steps.summary import Summary, summarise
from aircap.store.working import open_store


def counts_of(files: Mapping[str, Path], settings: Settings) -> tuple[pl.DataFrame, Summary]:
    outage = settings.inputs.outage
    with TemporaryDirectory(prefix="aircap-") as folder, open_store(Home(Path(folder))) as store:
        read_changed_files(store, files, settings, no_progress, prune=False)
        for step, inputs, build in (
            (MOVEMENT_COUNTS, lists_by_month, count_month),
            (COUNTS, rows_by_month, settle_month),
            (DATA_WARNINGS, files_by_airport, find_doubts),
        ):
            step.update(store, inputs(store, outage), partial(build, outage=outage), no_progress)
        return store.frame("FROM counts ORDER BY airport, slot_start"), summarise(store)
