"""What a home holds after a run, and what needs its operator's attention."""

from dataclasses import dataclass
from datetime import UTC, datetime

from aircap.store.database import Database


@dataclass(frozen=True)
class Summary:
    totals: dict[str, int]
    refusals: list[str]
    warnings: list[str]


def summarise(database: Database, overdue_days: int = 0) -> Summary:
    return Summary(
        totals=database.frame("summary/totals").row(0, named=True),
        refusals=[message for kind in ("files", "corrections", "scenarios") for message in refused(database, kind)],
        warnings=[
            *(message for (message,) in database.rows("summary/data_warnings")),
            *_overdue(database, overdue_days),
            *(message for (message,) in database.rows("summary/warnings")),
        ],
    )


def _overdue(database: Database, days: int) -> list[str]:
    late = database.rows("summary/overdue", days=days, today=datetime.now(UTC).date())
    named = ", ".join(f"{airport} ({month})" for airport, month in late[:10])
    if len(late) > 10:
        named += f" and {len(late) - 10} more"
    remedy = "add its files, or if none will come, set overdue_days = 0 under [inputs] in aircap.toml"
    return [f"the next month is overdue at {named}; {remedy}"] if late else []


def refused(database: Database, kind: str) -> list[str]:
    return [message for (message,) in database.rows(f"summary/refused_{kind}")]
