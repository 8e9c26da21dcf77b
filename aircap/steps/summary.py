"""What a home holds after a run, and what needs its operator's attention."""

from dataclasses import dataclass

from aircap.store.database import Database


@dataclass(frozen=True)
class Summary:
    totals: dict[str, int]
    refusals: list[str]
    warnings: list[str]


def summarise(database: Database) -> Summary:
    return Summary(
        totals=database.frame("summary/totals").row(0, named=True),
        refusals=[message for kind in ("files", "corrections", "scenarios") for message in refused(database, kind)],
        warnings=[message for (message,) in database.rows("summary/warnings")],
    )


def refused(database: Database, kind: str) -> list[str]:
    return [message for (message,) in database.rows(f"summary/refused_{kind}")]
