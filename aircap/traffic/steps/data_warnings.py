"""Each airport's reasons for doubt: those found as its files were read, and those that take its whole history."""

from collections.abc import Mapping
from datetime import timedelta

import polars as pl

from aircap.home.settings import Settings
from aircap.names.plurals import some_of
from aircap.sql import statement
from aircap.store.database import Database
from aircap.store.scope import Scope
from aircap.store.step import Step, Tables
from aircap.store.store import Store
from aircap.traffic.counting.conditions import ENTRY_LASTS, REPORT_LASTS
from aircap.traffic.plausibility import of_an_airport
from aircap.traffic.plausibility.findings import Finding
from aircap.traffic.plausibility.outages import outages
from aircap.traffic.tables.inputs import Counts, DataWarnings, FileFindings, SourceAirports, UnknownSlots
from aircap.traffic.tables.movements import ConditionRows, ListOverlaps, MovementRows, UncountedMovements


def airports_in_files(store: Store, settings: Settings) -> dict[str, timedelta]:
    airports = store.column("SELECT airport FROM source_airports UNION SELECT airport FROM working.file_findings")
    return dict.fromkeys(airports, settings.inputs.outage)


def build_data_warnings(database: Database, airports: Mapping[str, timedelta]) -> Tables:
    [outage] = set(airports.values())

    def tally(name: str, **limits: timedelta) -> pl.DataFrame:
        return database.frame(statement(f"traffic/data_warnings/{name}"), airports=list(airports), **limits)

    unknown_slots = database.frame("FROM unknown_slots WHERE airport IN $airports", airports=list(airports))
    lists, days = tally("lists"), tally("days")
    findings = [
        *outages(unknown_slots, outage),
        *of_an_airport.unbalanced_days(days.filter("is_whole")),
        *of_an_airport.stray_dates(days),
        *of_an_airport.uncounted(tally("uncounted")),
        *of_an_airport.overlapping_lists(tally("overlaps")),
        *of_an_airport.missing_months(tally("months")),
        *of_an_airport.unused_reports(tally("reports", report_lasts=REPORT_LASTS, entry_lasts=ENTRY_LASTS)),
        *of_an_airport.one_airline(lists),
        *of_an_airport.samples(lists),
    ]
    named = [_with_its_file(database, finding)._asdict() for finding in findings]
    of_history = DataWarnings.frame(named).unique(DataWarnings.table_key(), keep="first", maintain_order=True)
    return {DataWarnings: pl.concat([DataWarnings.frame(tally("file_findings")), of_history])}


def _with_its_file(database: Database, finding: Finding) -> Finding:
    """One about some days is about the files that gave their counts. A caveat's words name no file."""
    if finding.file:
        return finding
    days = {"airport": finding.airport, "first_day": finding.first_day, "last_day": finding.last_day}
    file, *others = database.column(statement("traffic/data_warnings/files_of_days"), **days) or [None]
    if others and finding.effect != "caveat":
        finding = finding._replace(message=f"{finding.message} (those counts come from {some_of(others)} too)")
    return finding._replace(file=file)


DATA_WARNINGS = Step(
    description="Reasons to doubt that the traffic is real or whole, each with its remedy.",
    key="airport",
    tables=(DataWarnings,),
    # Whether a list is one airline's shows at its other airports too, so each part reads them all.
    reads=Scope(
        (
            Counts,
            UnknownSlots,
            MovementRows,
            ConditionRows,
            UncountedMovements,
            ListOverlaps,
            FileFindings,
            SourceAirports,
        )
    ),
    settings=("inputs.outage_hours",),
    parts=airports_in_files,
    build=build_data_warnings,
    batch_of=lambda airport: "all",
)
