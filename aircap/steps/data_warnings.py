"""Each airport's reasons for doubt: those found as its files were read, and those that take its whole history."""

from collections.abc import Sequence
from datetime import timedelta

import polars as pl

from aircap.plausibility import of_an_airport
from aircap.plausibility.outages import outages
from aircap.steps.step import Batch, Step
from aircap.store.working import Store
from aircap.tables.inputs import DataWarnings


def _inputs(store: Store) -> dict[str, object]:
    outage = store.settings.inputs.outage_hours
    return {airport: (files, outage) for airport, files in store.rows("plausibility/files")}


def _build(store: Store, airports: Sequence[str]) -> Batch:
    def tally(name: str) -> pl.DataFrame:
        return store.frame(f"plausibility/{name}", airports=list(airports))

    lists = tally("lists")
    findings = [
        *outages(tally("unknown_slots"), timedelta(hours=store.settings.inputs.outage_hours)),
        *of_an_airport.unbalanced_days(tally("whole_days")),
        *of_an_airport.uncounted(tally("uncounted")),
        *of_an_airport.one_airline(lists),
        *of_an_airport.samples(lists),
    ]
    of_history = DataWarnings.frame([finding._asdict() for finding in findings]).unique(maintain_order=True)
    rows = pl.concat([DataWarnings.frame(tally("file_findings")), of_history])
    found = dict(rows["airport"].value_counts().rows())
    return Batch({DataWarnings: rows}, {airport: {"warnings": found.get(airport, 0)} for airport in airports})


DATA_WARNINGS = Step(
    name="data_warnings",
    column="airport",
    tables=(DataWarnings,),
    inputs=_inputs,
    build=_build,
    checks=(),
    batch_of=lambda airport: "all",
)
