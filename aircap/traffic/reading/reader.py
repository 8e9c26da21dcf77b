"""Read one file: find each table's layout, convert its rows, and account for every one."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from datetime import datetime
from functools import partial

import polars as pl

from aircap.errors import AircapError, OwnFaultError, located
from aircap.home.settings import Settings
from aircap.named_rows import first_row
from aircap.traffic.plausibility.findings import Finding
from aircap.traffic.reading.cells import tidy
from aircap.traffic.reading.doubts import questioned
from aircap.traffic.reading.fields import airport_in_name
from aircap.traffic.reading.formats import open_tables
from aircap.traffic.reading.formats.table import TextTable
from aircap.traffic.reading.labels import says_local, zone_in
from aircap.traffic.reading.layout import NO_TABLE, Layout, Match, recognise
from aircap.traffic.reading.routes import ENDS, split_routes
from aircap.traffic.reading.rows import GOOD, PASSED_OVER, Rows
from aircap.traffic.reading.samples import sampled_columns

MAX_TEXT = 1000
MAX_FOOTER_LINES = 20
NOT_DATA = "not a data row"
BAD_ROWS_REMEDY = "correct them, or say what is meant with columns or values under [[files]] in aircap.toml"

_NO_PLACES = pl.DataFrame(schema={"line": pl.Int64, "airport": pl.String})
_UNKNOWN_PART = "not a known layout; if it holds data, map its columns under [[files]] in aircap.toml"
_TIMES = ("time", "hour", "departure", "arrival", "scheduled", "scheduled_departure", "scheduled_arrival")
_TOTAL = r'(?i)(^|[,;\t|])[\s"]*((grand |sub-? ?)?totals?|sum|average)\b[^,;\t|]{0,30}[,;\t|]'


@dataclass(frozen=True)
class Reading:
    part: str  # the sheet or archive member, if the file has any
    format: str
    match: Match
    rows_read: int
    rows: pl.DataFrame  # what the layout made of the good rows
    rejected: pl.DataFrame  # line, reason, text
    findings: list[Finding]
    warned_lines: dict[str, pl.Series | None]  # each warning with its lines, unless it is of the whole table
    places: pl.DataFrame  # each `line` with an `airport` that it is known to be about, whether it is good or bad

    @property
    def warnings(self) -> list[str]:
        return list(self.warned_lines)

    @property
    def bad(self) -> pl.DataFrame:
        """The rejected rows that were meant as data: not totals, units or footers."""
        return self.rejected.filter(pl.col("reason") != NOT_DATA)

    def require_mostly_good(self, max_bad_percent: float) -> None:
        bad, meant = self.bad.height, self.rows_read - self.rejected.height + self.bad.height
        is_over_the_limit = 100 * bad > max_bad_percent * meant and not self.match.layout.rows_stand_alone
        if bad and (bad == meant or is_over_the_limit):
            first = first_row(self.bad)
            tally = (
                f". {bad:,} of {meant:,} rows are bad, over the limit of {max_bad_percent:g}%, so the file is "
                f"refused; {BAD_ROWS_REMEDY}"
            )
            with _within(self.part):
                raise AircapError(
                    f"line {first.line}: {first.reason}{'' if self.match.layout.rows_stand_alone else tally}"
                )


def read(
    file: str, data: bytes, layouts: Sequence[Layout], settings: Settings, written: datetime | None = None
) -> list[Reading]:
    """One reading for each table that is recognised. There is at least one, and its warnings name the others."""
    with own_faults_named():
        return _read_tables(file, data, layouts, settings, written)


@contextmanager
def own_faults_named() -> Iterator[None]:
    """Reading touches no disk or database, so any other error is aircap's fault, and must cost no other file."""
    try:
        yield
    except AircapError:
        raise
    except (Exception, pl.exceptions.PanicException) as error:
        raise OwnFaultError.of(error) from error


def _read_tables(
    file: str, data: bytes, layouts: Sequence[Layout], settings: Settings, written: datetime | None
) -> list[Reading]:
    readings, misses, met = [], {}, Counter[str]()
    for part, table in open_tables(data, settings.options_for(file).encoding):
        met[part] += 1
        if met[part] > 1:  # archives within an archive may have members of one name
            part = f"{part} ({met[part]})".strip()
        name = f"{file}/{part}" if part else file
        with _within(part):
            match = recognise(
                table, layouts, settings.options_for(file, name), ["airport"] if airport_in_name(name) else []
            )
            if match.absent_fields:
                misses[part] = match
            else:
                readings.append(_read_table(file, part, table, match, settings, written))
    if not readings:
        if not misses:
            raise AircapError(NO_TABLE)
        part = max(misses, key=lambda part: len(misses[part].positions))
        with _within(part):
            raise AircapError(_not_recognised(misses[part]))
    for part, miss in misses.items():
        if "readme" not in part.lower():
            cause = _not_recognised(miss) if len(miss.positions) > 1 else _UNKNOWN_PART
            readings[0].warned_lines[f"{part} was left out: {cause}"] = None
    return readings


def _within(part: str) -> AbstractContextManager[None]:
    return located(part) if part else nullcontext()


def _read_table(
    file: str, part: str, table: TextTable, match: Match, settings: Settings, written: datetime | None
) -> Reading:
    header, positions, name = match.header, match.positions, f"{file}/{part}" if part else file
    body = table.body(header, sorted(set(positions.values())))
    frame = body.select("line", "problem", **{field: str(at) for field, at in positions.items()})
    frame = frame.filter(~GOOD | _has_text(frame, list(positions)))
    options = settings.options_for(file, name).model_copy(update={"columns": match.mapped})
    labels = {field: header.names[at].strip() for field, at in positions.items()}
    zone = options.timezone or _zone_of(match, labels)
    rows = Rows(
        frame, labels, name, header.title, options, settings, match.publisher, zone, match.publisher.date_order, written
    )
    rows.all_columns = partial(sampled_columns, table, header)
    if frame.is_empty():
        no_rows = pl.DataFrame(schema={"line": pl.Int64, "reason": pl.String, "text": pl.String})
        rows.warn(f"{_no_rows(part)}; export it again, or remove it")
        return Reading(part, table.format, match, 0, pl.DataFrame(), no_rows, [], rows.warnings, _NO_PLACES)
    for column in match.absent_options:
        rows.warn(f'it has no column "{column}", which [[files]] in aircap.toml maps; check its spelling')
    guessed = re.fullmatch(r"text, (?!utf)(.*) encoding", table.format)
    if guessed and not options.encoding and _has_accents(frame.select(*positions)):
        rows.warn(f"the text is not UTF-8 and was read as {guessed[1]}; if that is wrong, set `encoding`")
    _translate_values(rows, match.layout)
    if "route" in rows:
        lacking = match.layout.lacks({*positions, *options.model_dump(exclude_none=True), "airport"})
        split_routes(rows, is_needed="route" in match.mapped or bool(lacking))
    good, findings = questioned(match.layout.kind, match.layout.convert(rows), rows)
    rows_read = int(frame.height - rows.frame["problem"].eq(PASSED_OVER).sum())
    rejected = _rejected(rows, frame, table, match)
    if good.is_empty() and (rejected["reason"] == NOT_DATA).all():
        rows.warn(_nothing_of_use(rows, part, rows_read - rejected.height, has_others=rows_read < frame.height))
    return Reading(part, table.format, match, rows_read, good, rejected, findings, rows.warnings, _places(rows, good))


def _translate_values(rows: Rows, layout: Layout) -> None:
    """Put aircap's words for the file's own, as `values` in the settings gives them."""
    for name, meanings in rows.options.values.items():
        if (field := layout.field_for(name) or name) not in rows.labels:
            rows.warn(f"aircap.toml gives values for {name}, but no column is read as that; map one under columns")
            continue
        by_word = {tidy(word).casefold(): meaning for word, meaning in meanings.items()}
        cell = pl.col(field).fill_null("")
        texts = rows.frame.select(cell.unique()).to_series()
        rows.add(**{field: cell.replace({text: by_word.get(tidy(text).casefold(), text) for text in texts})})


def _places(rows: Rows, good: pl.DataFrame) -> pl.DataFrame:
    """A bad row's airport is known if it has a time zone, or if good rows are about it too."""
    of_good = good.select("line", "airport") if good.height and "airport" in good.columns else _NO_PLACES
    bad, counted = rows.frame.filter(pl.col("problem") != PASSED_OVER), of_good["airport"].unique().to_list()
    of_bad = [bad.select("line", airport=name) for name in ("airport", *ENDS.values()) if name in rows]
    places = [of_good, *(named.filter(pl.col("airport").is_in(counted)) for named in of_bad)]
    if "timezone" in rows:
        places.append(bad.drop_nulls(["airport", "timezone"]).select("line", "airport"))
    return pl.concat(places)


def _nothing_of_use(rows: Rows, part: str, unused: int, *, has_others: bool) -> str:
    if unused:
        return (
            f"none of its {unused:,} row(s) gives a landing or take-off time at an airport that is counted; map "
            "its times, or set airports, under [[files]] in aircap.toml"
        )
    if rows.options.airports:
        return f"{_no_rows(part)} for the airports asked for; check airports under [[files]] in aircap.toml"
    if has_others:
        return (
            f"none of its {rows.frame.height:,} row(s) holds a report or a flight at a known airport; check its "
            "airport codes, or remove it"
        )
    return f"{_no_rows(part)}; export it again, or remove it"


def _no_rows(part: str) -> str:
    return f"{part or 'it'} has a header and no rows of data"


def _zone_of(match: Match, labels: Mapping[str, str]) -> str | None:
    """Of the times that have no offset, if not the airport's. A column's name knows better than its publisher."""
    label = next((labels[name] for name in _TIMES if name in labels), "")
    return zone_in(label) or (None if says_local(label) else match.layout.zone or match.publisher.zone)


def _has_text(frame: pl.DataFrame, columns: list[str]) -> pl.Series:
    """Whether any of the columns has. The first nearly always settles it."""
    has_text = pl.repeat(False, frame.height, eager=True)
    for column in columns:
        if (has_text := has_text | frame[column].str.contains(r"\S").fill_null(False)).all():
            break
    return has_text


def _has_accents(frame: pl.DataFrame) -> bool:
    return any(column.str.contains(r"[^\x00-\x7f]").any() for column in frame)


def _rejected(rows: Rows, cells: pl.DataFrame, table: TextTable, match: Match) -> pl.DataFrame:
    line, text, first, last = pl.col("line"), pl.col("text"), cells["line"][0], cells["line"][-1]
    last_good = rows.frame.select(line.filter(GOOD).max()).item() or last
    timeless = pl.col("time").is_null() if "time" in rows else pl.lit(True)
    filled = pl.sum_horizontal(pl.col(*match.positions).str.contains(r"\S").fill_null(False))
    wrong = (rows.frame["problem"] != PASSED_OVER).fill_null(False)
    bad = rows.frame.filter(wrong).select(
        line, "problem", timeless=timeless, filled=cells.filter(wrong).select(filled).to_series()
    )
    bad = bad.with_columns(text=pl.Series(table.texts(bad["line"].to_list()), dtype=pl.String))
    footer = (line > last_good) & (last_good >= last - MAX_FOOTER_LINES) & (pl.col("filled") <= 2) & pl.col("timeless")
    units = (line == first) & ~text.str.contains(r"\d{3}|\d:\d|[,;\t|]\s*\d+\s*([,;\t|]|$)")
    header_again = text == table.texts([match.header.line])[0]
    is_json = text.str.contains(r"^\s*\{")
    not_data = (footer | units | header_again | text.str.contains(_TOTAL)) & ~is_json
    not_data &= not match.layout.rows_stand_alone
    return bad.select(
        line, reason=pl.when(not_data).then(pl.lit(NOT_DATA)).otherwise("problem"), text=text.str.head(MAX_TEXT)
    )


def _not_recognised(miss: Match) -> str:
    names = ", ".join(name.strip() for name in miss.header.names)
    seen = "".join(letter if letter.isprintable() else "?" for letter in names[:200])
    return (
        f"line {miss.header.line}: not a known layout. As {miss.layout.name} it has no column for "
        f"{' or '.join(miss.absent_fields)} (it has: {seen}); rename its columns, or map them under [[files]] in "
        "aircap.toml"
    )
