"""Read one file: find its layout, convert its rows, and account for every one."""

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

_TOTAL = r'(?i)(^|[,;\t|])[\s"]*((grand |sub-? ?)?totals?|sum|average)\b[^,;\t|]{0,30}[,;\t|]'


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
    line, lines = pl.col("line"), rows.frame["line"]
    last_good = line.filter(GOOD).max()
    footer = (line > last_good) & (last_good >= lines[-1] - MAX_FOOTER_LINES) & (pl.col("_filled") <= 2)
    timeless = pl.col("time").is_null() if "time" in rows else pl.lit(True)
    bad = rows.frame.select(line, "problem", footer=footer & timeless).filter(~GOOD).unique("line", keep="first")
    bad = bad.sort(line).with_columns(text=pl.Series(table.texts(bad["line"].sort().to_list()), dtype=pl.String))
    text = pl.col("text")
    units = (line == lines[0]) & ~text.str.contains(r"\d{3}|\d:\d|[,;\t|]\s*\d+\s*([,;\t|]|$)")
    header_again = text == table.texts([match.header.line])[0]
    not_data = pl.col("footer") | units | header_again | text.str.contains(_TOTAL)
    return bad.select(
        line, reason=pl.when(not_data).then(pl.lit(NOT_DATA)).otherwise("problem"), text=text.str.head(MAX_TEXT)
    )


def _not_recognised(miss: Match) -> str:
    names = ", ".join(name.strip() for name in miss.header.names)
    seen = "".join(letter if letter.isprintable() else "?" for letter in names[:150])
    return (
        f"line {miss.header.line}: not a known layout. As {miss.layout.name} it has no column for "
        f"{' or '.join(miss.missing)} (it has: {seen}); rename its columns, or map them under [[files]] in "
        "aircap.toml"
    )
