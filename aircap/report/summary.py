"""What a home holds after a run, and what needs its operator's attention."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import UTC, datetime

from aircap.capacity.quoting.bases import AT_LEAST, IN_WORDS
from aircap.names.caveats import CaveatKind, caveats_from_text, caveats_to_text, has_kind
from aircap.names.plurals import counted
from aircap.sql import statement
from aircap.store.database import Database


@dataclass(frozen=True)
class Summary:
    totals: dict[str, int]
    capacities: list[str]  # each airport's, in words
    refused_files: list[str]
    refused_corrections: list[str]
    refused_airfields: list[str]
    refused_scenarios: list[str]
    warnings: list[str]

    @property
    def refusals(self) -> list[str]:
        return [*self.refused_files, *self.refused_corrections, *self.refused_airfields, *self.refused_scenarios]


def summarise(database: Database, overdue_days: int = 0) -> Summary:
    return Summary(
        totals=database.frame(statement("report/summary/totals")).row(0, named=True),
        capacities=[_in_words(**row._asdict()) for row in database.rows(statement("report/summary/capacities"))],
        refused_files=refused(database, "files"),
        refused_corrections=refused(database, "corrections"),
        refused_airfields=refused(database, "airfields"),
        refused_scenarios=refused(database, "scenarios"),
        warnings=[
            *database.column(statement("report/summary/data_warnings")),
            *_overdue(database, overdue_days),
            *gone_and_overlapping_files(database),
            *sorted(
                [
                    *database.column(statement("report/summary/warnings")),
                    *_curve_caveats(database),
                    *_idle_airfields(database),
                ]
            ),
        ],
    )


def gone_and_overlapping_files(database: Database, airport: str | None = None) -> list[str]:
    return database.column(statement("report/summary/gone_and_overlapping_files"), airport=airport)


def _in_words(airport: str, total_an_hour: int, basis: str, has_caveat: bool) -> str:
    figure = f"{'at least ' * (basis == AT_LEAST)}{counted(total_an_hour, 'movement')} an hour"
    return f"{airport}: {figure}, {IN_WORDS[basis]}{'; its data has a caveat' * has_caveat}"


def _curve_caveats(database: Database) -> list[str]:
    """Each once, with its airports, unless `data_warnings` has said it."""
    found = database.column("SELECT DISTINCT message FROM data_warnings WHERE effect = 'caveat'")
    said, airports = caveats_from_text(caveats_to_text(found)), defaultdict(list)
    for row in database.rows(statement("report/summary/curve_caveats")):
        for caveat in set(caveats_from_text(row.caveat)).difference(said):
            airports[caveat].append(row.airport)
    return [f"{', '.join(dict.fromkeys(codes))}: {caveat}" for caveat, codes in airports.items()]


def _idle_airfields(database: Database) -> list[str]:
    """Those that serve one direction only, or give no gain."""
    return [
        f"{row.file}: {row.notes}"
        for row in database.rows("FROM airfields WHERE notes IS NOT NULL")
        if 0 in (row.arrivals_an_hour, row.departures_an_hour)
        or has_kind(caveats_from_text(row.notes), CaveatKind.NO_GAIN)
    ]


def _overdue(database: Database, days: int) -> list[str]:
    late = database.rows(statement("report/summary/overdue"), days=days, today=datetime.now(UTC).date())
    named = ", ".join(f"{airport} ({month})" for airport, month in late[:10])
    if len(late) > 10:
        named += f" and {len(late) - 10} more"
    remedy = "add its files, or if none will come, set overdue_days = 0 under [inputs] in aircap.toml"
    return [f"the next month is overdue at {named}; {remedy}"] if late else []


def refused(database: Database, kind: str) -> list[str]:
    return database.column(statement(f"report/summary/refused_{kind}"))
