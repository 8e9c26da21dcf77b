"""What is said of one airport, in its profile and in its workbook alike."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Self

import polars as pl
from markupsafe import Markup

from aircap.delay import on_the_arrivals
from aircap.delay.queues.declaration import Declaration
from aircap.delay.stored_capacities import OnBasis, caveats_of, practical_capacities, quoted_of
from aircap.delay.stored_declarations import stored_declaration
from aircap.delay.stored_fits import measurement_caveats
from aircap.named_rows import rows_of
from aircap.names.airports import listed_airports, name_of
from aircap.names.caveats import ADJUSTMENTS, Caveat, CaveatKind, Caveats, caveats_from_text
from aircap.names.groups import ALL, conditions_in_words
from aircap.names.methods import PLANNING, SPACING
from aircap.names.plurals import listed, some_of
from aircap.report.opening import Headline, opening
from aircap.report.summary import gone_and_overlapping_files
from aircap.sql import statement
from aircap.store.database import Database

WHAT_IFS = (
    "a what-if has the runways' capacity alone, so compare it only with the row that its gain is over, if it has one"
)
RUNWAYS_ONLY = Caveat(CaveatKind.RUNWAYS_ONLY)
_HEADINGS = {
    "configuration": "configuration",
    "weather": "weather",
    "percent_of_time": "share of time, %",
    "arrivals": "arrivals an hour",
    "departures": "departures an hour",
    "total": "total an hour",
    "basis": "basis",
    "record": "record an hour",
    "declared": "declared an hour",
}


@dataclass(frozen=True)
class Briefing:
    facts: Mapping[str, Any]
    hourly: pl.DataFrame
    headline: Headline | None
    practical: Mapping[str, OnBasis]  # without any row on a curve that is not to be quoted
    declaration: Declaration | None
    sentences: list[Markup]
    warnings: list[str]
    refusals: list[str]
    measurement_caveats: Caveats

    @classmethod
    def of(cls, database: Database, airport: str) -> Self:
        facts, hourly = read(database, airport, "facts").row(0, named=True), read(database, airport, "hourly")
        headline, by_basis = Headline.of(hourly.to_dicts()), practical_capacities(database.rows, airport)
        declaration = stored_declaration(database.rows, airport)
        at_the_top = [str(caveat) for caveat in caveats_from_text(facts["caveat"])]
        doubts = database.rows(statement("report/profile/doubts"), airport=airport, said=at_the_top)
        return cls(
            facts=facts,
            hourly=hourly,
            headline=headline,
            practical={key: row for key, row in by_basis.items() if row.is_quoted or key not in (PLANNING, SPACING)},
            declaration=declaration,
            sentences=list(opening(facts, headline, quoted_of(by_basis), has_declaration=bool(declaration))),
            warnings=[
                *gone_and_overlapping_files(database, airport),
                *(_warning(**row._asdict()) for row in doubts),
            ],
            refusals=list(refusals_at(database, airport)),
            measurement_caveats=measurement_caveats(database.rows, airport),
        )

    @property
    def whose_figures(self) -> list[str]:
        """Of the figures for all configurations that are one's, those that the opening does not give."""
        caveats = (caveat for text in self.hourly["caveat"] for caveat in caveats_from_text(text))
        return [str(c) for c in caveats if c.kind is CaveatKind.ONE_CONFIGURATION and c not in self._said_at_the_top]

    @property
    def adjustments(self) -> list[str]:
        """How the rules for the capacity to quote have changed some groups' curves."""
        groups = defaultdict[Caveat, list[str]](list)
        for row in rows_of(self.hourly):
            for caveat in (each for each in caveats_from_text(row.caveat) if each.kind in ADJUSTMENTS):
                groups[caveat].append(conditions_in_words(row.configuration, row.weather))
        return [f"for {listed(names)}, {caveat}" for caveat, names in groups.items()]

    @property
    def delay_notes(self) -> list[str]:
        """Those that have no place of their own."""
        said = (*self._said_at_the_top, *self.measurement_caveats, RUNWAYS_ONLY)
        return [
            *(str(caveat) for caveat in caveats_of(self.practical) if caveat not in said),
            *([WHAT_IFS] if any(not row.is_quoted for row in self.practical.values()) else []),
            on_the_arrivals(
                arrivals_calibrated=any(row.capacity.arrivals_calibrated for row in self.practical.values())
            ),
        ]

    @property
    def declaration_notes(self) -> list[str]:
        """Likewise."""
        said = (
            *self._said_at_the_top,
            *self.measurement_caveats,
            *(each for each in caveats_of(self.practical) if each != RUNWAYS_ONLY),
        )
        return [str(caveat) for caveat in (self.declaration.caveats if self.declaration else ()) if caveat not in said]

    @property
    def _said_at_the_top(self) -> Caveats:
        is_of_runways = self.headline and self.headline.pooled.basis == SPACING
        of_figures = (*self.headline.whose_figures, *[RUNWAYS_ONLY] * bool(is_of_runways)) if self.headline else ()
        return *caveats_from_text(self.facts["caveat"]), *of_figures


def read(database: Database, airport: str, name: str) -> pl.DataFrame:
    return database.frame(statement(f"report/profile/{name}"), airport=airport)


def _warning(finding: str, cases: int, file: str | None, message: str, remedy: str, files: list[str | None]) -> str:
    others = [other for other in files if other and other != file]
    where = f", in {some_of(others)}" if others else ""
    more = f'. The table data_warnings has {cases - 1:,} more of the kind "{finding}"{where}' if cases > 1 else ""
    return f"{f'{file}: ' if file else ''}{message}; {remedy}{more}"


def refusals_at(database: Database, airport: str) -> Iterator[str]:
    """A file that names no airport, not even in its own name, may be any airport's."""
    refused = database.rows(statement("report/profile/refused_files"))
    counted = set(database.column("SELECT airport FROM airports")) if refused else set()
    for row in refused:
        words = re.findall(r"[A-Z0-9]+", row.file.upper())
        in_name = counted & {listed_airports()[word].code if word in listed_airports() else word for word in words}
        if airport in (row.airports_in_use or ()):
            yield f"{row.message}. These figures use its last good version"
        elif airport in (row.airports_refused or row.airports_in_use or in_name or [airport]):
            yield f"{row.message}. These figures lack whatever it holds for {airport}"


def airport_names(database: Database, table: str = "airports") -> dict[str, str]:
    """Of those in the table. One that is not listed is known by its code, unless the settings name it."""
    stated = json.loads(database.column("SELECT settings FROM metadata")[0])["airports"]
    names = {code: airport["name"] for code, airport in stated.items() if airport.get("name")}
    return {airport: name_of(airport, names) for airport in database.column(f"SELECT airport FROM {table}")}


def with_headings(groups: pl.DataFrame) -> pl.DataFrame:
    shown = [name for name in _HEADINGS if name != "weather" or (groups["weather"] != ALL).any()]
    return groups.select(pl.col(name).alias(_HEADINGS[name]) for name in shown)


def practical_rows(practical: Mapping[str, OnBasis]) -> pl.DataFrame:
    return pl.DataFrame(
        {
            "on": on_basis.name,
            "mean wait now, minutes": round(on_basis.capacity.today.mean_wait_minutes, 1),
            "on a bad day, minutes": round(on_basis.capacity.today.bad_day_wait_minutes, 1),
            "growth to the limit, %": on_basis.capacity.growth and round(100 * (on_basis.capacity.growth - 1)),
            "movements a day at the limit": on_basis.capacity.movements,
            "demand in its busiest hour": on_basis.capacity.busiest_hour,
            "movements gained a day": on_basis.gained_movements,
            "calibrated": on_basis.capacity.calibrated,
        }
        for on_basis in practical.values()
    )
