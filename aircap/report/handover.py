"""One airport as one file to hand over: its profile, or a short workbook of the same briefing."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import polars as pl

from aircap.capacity.quoting.bases import IN_WORDS
from aircap.capacity.stored_curves import require_airport
from aircap.errors import AircapError
from aircap.home.files import write_in_one_step
from aircap.names.caveats import caveats_to_text
from aircap.names.plurals import sentence
from aircap.report.briefing import Briefing, airport_names, practical_rows, read, with_headings
from aircap.report.declaration import declaration_grounds, declaration_sentences
from aircap.report.exporting import add_sheet, workbook, written_whole
from aircap.report.profile import profile
from aircap.report.review_rows import worst_day_lines
from aircap.reviews.figures.indicators import INDICATORS
from aircap.reviews.review import Review
from aircap.reviews.reviewing import review_of
from aircap.store.code_version import RELEASE
from aircap.store.database import Database

TEXT_WIDTH, NARROWEST_COLUMN, WIDEST_COLUMN = 85, 13, 45  # characters
LINE_POINTS = 15


def export_airport(database: Database, airport: str, output: Path, form: str) -> Path:
    """As html or xlsx. `output` is that file if it has the extension, and otherwise a folder for it."""
    require_airport(database.rows, airport)
    is_judged = not database.rows(
        "FROM curves ANTI JOIN curve_diagnostics USING (curve_id) WHERE is_planning AND airport = $id", id=airport
    )
    if not is_judged:
        raise AircapError(f"{airport} lacks its verdicts or delays; run `aircap run`, without --tables-only")
    path = output if output.suffix.lower() == f".{form}" else output / f"{airport}.{form}"
    if form == "html":
        write_in_one_step(path, profile(database, airport, stands_alone=True).encode())
    else:
        with written_whole(path) as draft, workbook(draft) as book:
            _fill(book, database, airport)
    return path


def _fill(book: Any, database: Database, airport: str) -> None:
    """A table with no rows gets no sheet."""
    briefing = Briefing.of(database, airport)
    facts, bases = briefing.facts, briefing.hourly["basis"].unique(maintain_order=True)
    capacities = with_headings(briefing.hourly).hstack(
        briefing.hourly.select(pl.col("verdict").alias("verdict on the planning curve"))
    )
    waits = [
        {
            "on": row.name,
            "movements a day": round(load.movements),
            "mean wait, minutes": round(load.mean_wait_minutes, 1),
            "on a bad day, minutes": round(load.bad_day_wait_minutes, 1),
        }
        for row in briefing.practical.values()
        for load in row.capacity.by_growth
    ]
    limits = {f"{row.capacity.limit_minutes:g}" for row in briefing.practical.values()}
    review = review_of(database, airport) if airport in airport_names(database, "reviews") else None
    sheets = {
        "Capacities": (capacities, "the capacity to quote. The most arrivals and departures are not in the same hour"),
        "Curves": (read(database, airport, "quoted_vertices"), "the corners of each of those capacities' curves"),
        "Usual day": (read(database, airport, "usual_day"), "the mean day's traffic, in the shape of the busy day"),
        "Delay": (practical_rows(briefing.practical), f"the traffic at a mean wait of {''.join(limits)} minutes"),
        "Wait by traffic": (pl.DataFrame(waits), "the mean wait for the runway as the usual day grows"),
        "Measured delay": (read(database, airport, "taxi"), "additional taxi-out time, in minutes a departure"),
        "Review": (_review_rows(review), f"the indicators of {review and review.title}, with 95% intervals"),
        "Corrections": (read(database, airport, "corrections"), "experts' changes to the curves"),
    }
    sheets = {name: sheet for name, sheet in sheets.items() if sheet[0].height}
    summary = {
        f"{airport_names(database)[airport]} ({airport}), {facts['first_day']} to {facts['last_day']}": [
            said.striptags() for said in briefing.sentences
        ]
        or ["There are too few hours of traffic for an hourly capacity."],
        "What it could declare": list(_declaration_in_words(briefing)),
        f"Its review, {review and review.title}": list(_review_in_words(review)) if review else [],
        "Caveats": [
            *filter(None, [facts["caveat"], caveats_to_text(briefing.measurement_caveats)]),
            *briefing.whose_figures,
            *briefing.adjustments,
            *(briefing.delay_notes if briefing.practical else ()),
        ],
        "Warnings about the data": [*briefing.refusals, *briefing.warnings],
        "Sheets": [f"{name}: {meaning}" for name, (_, meaning) in sheets.items()],
        "Terms": [
            "a movement is one landing or take-off",
            "a configuration is the runways for arrivals | those for departures. ALL is all of them together",
            *(f'the basis "{basis}" means {IN_WORDS[basis]}' for basis in bases),
            "the planning curve is drawn over what was flown, without the luckiest hours",
            "the record is the most flown in any hour, and a bad day is the worst in ten",
            "a calibrated wait is fitted to measured taxi times",
            f"made by aircap {RELEASE}. An empty cell is not known",
        ],
    }
    _write_summary(book, {heading: lines for heading, lines in summary.items() if lines})
    for name, (rows, _) in sheets.items():
        _write_table(book, name, rows)


def _declaration_in_words(briefing: Briefing) -> Iterator[str]:
    if declaration := briefing.declaration:
        yield from declaration_sentences(declaration)
        for limit in declaration.limits[:2]:
            yield (
                f"in any {limit.minutes} minutes: at most {limit.arrivals} arrivals, {limit.departures} departures, "
                f"and {limit.total} in all"
            )
        by_hour = ", ".join(f"{hour.hour:02}:00 {hour.total}" for hour in declaration.hours)
        yield f"the most movements in any 60 minutes that start in each hour: {by_hour}"
        yield from (*declaration_grounds(declaration), *briefing.declaration_notes)


def _review_in_words(review: Review) -> Iterator[str]:
    yield from (*review.sentences, *review.caveats)
    yield from (f"among the worst days was {day}" for day in worst_day_lines(review))
    yield from review.notes


def _review_rows(review: Review | None) -> pl.DataFrame:
    return pl.DataFrame(
        [
            {"indicator": indicator.label, "unit": indicator.unit} | dict(list(change._asdict().items())[1:])
            for change in (review.indicators if review else ())
            for indicator in [INDICATORS[change.indicator]]
        ],
        infer_schema_length=None,
    )


def _write_summary(book: Any, sections: dict[str, list[str]]) -> None:
    sheet, row = add_sheet(book, "Summary"), 0
    bold, wrapped = book.add_format({"bold": True}), book.add_format({"text_wrap": True, "valign": "top"})
    sheet.set_column(0, 0, TEXT_WIDTH)
    for heading, lines in sections.items():
        sheet.write(row, 0, heading, bold)
        for line in lines:
            row += 1
            sheet.set_row(row, LINE_POINTS * (len(line) // TEXT_WIDTH + 1))
            sheet.write(row, 0, sentence(line), wrapped)
        row += 2


def _write_table(book: Any, name: str, rows: pl.DataFrame) -> None:
    """A column in which nothing is known is left out."""
    sheet, columns = add_sheet(book, name), [column for column in rows.iter_columns() if column.count()]
    sheet.freeze_panes(1, 0)
    sheet.fit_to_pages(1, 0)
    sheet.set_row(0, 3 * LINE_POINTS)
    for place, column in enumerate(columns):
        side = {"align": "right"} if column.dtype.is_numeric() else {"align": "left", "indent": 1}
        sheet.set_column(place, place, _width(column.to_list()), book.add_format(side))
        heading = book.add_format(side | {"bold": True, "text_wrap": True, "bottom": 1})
        sheet.write(0, place, column.name[0].upper() + column.name[1:], heading)
    for number, cells in enumerate(pl.DataFrame(columns).iter_rows(), 1):
        sheet.write_row(number, 0, cells)


def _width(cells: Sequence[object]) -> int:
    return min(max(NARROWEST_COLUMN, *(len(str(cell)) + 2 for cell in cells)), WIDEST_COLUMN)
