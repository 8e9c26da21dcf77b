"""Each airport's reasons for doubt: those found as its files were read, and those that take its whole history."""

from datetime import timedelta

import polars as pl

from aircap.plausibility import of_an_airport
from aircap.plausibility.outages import outages
from aircap.sql import statement
from aircap.steps.step import Inputs, Step, Tables
from aircap.store.database import Database
from aircap.tables.inputs import DataWarnings

DATA_WARNINGS = Step(name="data_warnings", tables=(DataWarnings,), key="airport", batch_of=lambda airport: "all")


def files_by_airport(database: Database, outage: timedelta) -> Inputs:
    return {airport: (files, outage) for airport, files in database.rows(statement("plausibility/files"))}


def find_doubts(database: Database, *airports: str, outage: timedelta) -> Tables:
    def tally(name: str) -> pl.DataFrame:
        return database.frame(statement(f"plausibility/{name}"), airports=list(airports))

    unknown_slots = database.frame("FROM unknown_slots WHERE airport IN $airports", airports=list(airports))
    lists = tally("lists")
    findings = [
        *outages(unknown_slots, outage),
        *of_an_airport.unbalanced_days(tally("whole_days")),
        *of_an_airport.uncounted(tally("uncounted")),
        *of_an_airport.one_airline(lists),
        *of_an_airport.samples(lists),
    ]
    of_history = DataWarnings.frame([finding._asdict() for finding in findings]).unique(maintain_order=True)
    return {DataWarnings: pl.concat([DataWarnings.frame(tally("file_findings")), of_history])}
