"""Read one file: find its layout, convert its rows, and account for every one."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from aircap.errors import AircapError
from aircap.reading.formats import open_table
from aircap.reading.layout import Layout, Match, recognise
from aircap.reading.rows import GOOD, Rows
from aircap.reading.table import Table
from aircap.settings import Settings

MAX_TEXT = 1000
MAX_FOOTER_LINES = 20
NOT_DATA = "not a data row"

_TOTAL = re.compile(
    r"(^|[,;\t|])[\s\"]*((grand |sub-? ?)?totals?|sum|average)\b[^,;\t|]{0,30}[,;\t|]", re.IGNORECASE
)


@dataclass(frozen=True)
class Reading:
    match: Match
    rows_read: int
    rows: pl.DataFrame  # the good rows, as the layout converted them
    rejected: pl.DataFrame  # line, reason, text
    warnings: list[str]

    @property
    def bad(self) -> pl.DataFrame:
        """The rejected rows that were meant as data: not totals, units or footers."""
        return self.rejected.filter(pl.col("reason") != NOT_DATA)

    def require_mostly_good(self, max_bad_percent: float) -> None:
        bad, meant = self.bad.height, self.rows_read - self.rejected.height + self.bad.height
        if not meant:
            raise AircapError("there are no rows of data under the header; export the file again")
        if bad == meant or 100 * bad > max_bad_percent * meant:
            line, reason, _ = self.bad.row(0)
            raise AircapError(
                f"line {line}: {reason}. {bad:,} of {meant:,} rows are bad, over the limit of "
                f"{max_bad_percent:g}%, so the file is refused; rejected_rows lists them"
            )


def read(file: str, data: bytes, layouts: Sequence[Layout], settings: Settings) -> Reading:
    options = settings.options_for(file)
    table = open_table(data, options.encoding)
    match = recognise(table, layouts, options)
    if match.missing:
        raise AircapError(_not_recognised(match))
    header, positions = match.header, match.positions
    body = table.body(header, sorted(set(positions.values())))
    frame = body.select("line", "problem", **{name: str(at) for name, at in positions.items()})
    filled = pl.sum_horizontal(pl.col(*positions).str.contains(r"\S").fill_null(False))
    frame = frame.with_columns(_filled=filled).filter(~GOOD | (pl.col("_filled") > 0))
    if frame.is_empty():
        raise AircapError(f"line {header.line}: there are no rows under the header; export the file again")
    labels = {name: header.names[at].strip() for name, at in positions.items()}
    rows = Rows(frame, labels, file, header.title, options, settings)
    if "cp1252" in table.format and not options.encoding and _has_accents(frame.select(*positions)):
        rows.warnings.append("the text is not UTF-8 and was read as cp1252; if that is wrong, set `encoding`")
    good = match.layout.convert(rows)
    return Reading(match, frame.height, good, _rejected(rows, table, match), rows.warnings)


def _has_accents(frame: pl.DataFrame) -> bool:
    return any(column.str.contains(r"[^\x00-\x7f]").any() for column in frame)


def _rejected(rows: Rows, table: Table, match: Match) -> pl.DataFrame:
    bad = rows.frame.filter(~GOOD).unique("line", keep="first", maintain_order=True)
    texts = table.texts(bad["line"].to_list())
    header_text, first_line = table.texts([match.header.line])[0], rows.frame["line"][0]
    last_good = rows.frame.select(pl.col("line").filter(GOOD).max()).item() or 0
    has_footer = 0 < last_good >= rows.frame["line"][-1] - MAX_FOOTER_LINES
    reasons = [
        NOT_DATA
        if text == header_text
        or _TOTAL.search(text)
        or (line == first_line and not re.search(r"\d{3}|\d:\d|[,;\t|]\s*\d+\s*([,;\t|]|$)", text))  # units
        or (has_footer and line > last_good and filled <= 2 and not re.search(r"\d:\d\d\W*($|\d)", text[:40]))
        else problem
        for (line, problem, filled), text in zip(bad["line", "problem", "_filled"].rows(), texts, strict=True)
    ]
    return pl.DataFrame(
        {"line": bad["line"], "reason": reasons, "text": [text[:MAX_TEXT] for text in texts]},
        schema_overrides={"reason": pl.String, "text": pl.String},
    )


def _not_recognised(miss: Match) -> str:
    names = ", ".join(name.strip() for name in miss.header.names)
    seen = "".join(letter if letter.isprintable() else "?" for letter in names[:150])
    return (
        f"line {miss.header.line}: not a known layout. As {miss.layout.name} it has no column for "
        f"{' or '.join(miss.missing)} (it has: {seen}); rename its columns, or map them under [[files]] in "
        "aircap.toml"
    )
