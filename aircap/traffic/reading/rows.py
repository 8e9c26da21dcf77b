"""The rows of one file on their way from text to values. A row keeps the first problem found in it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

import polars as pl

from aircap.errors import AircapError
from aircap.home.settings import FileOptions, Settings
from aircap.names.airports import Airport, find_airport
from aircap.names.caveats import Caveat
from aircap.traffic.reading.cells import MISSING, tidy
from aircap.traffic.reading.publishers import Publisher
from aircap.traffic.reading.samples import SampledColumn

GOOD = pl.col("problem").is_null()
PASSED_OVER = "passed over"  # stands in for a problem, in a row that is sound but not wanted


@dataclass
class Rows:
    frame: pl.DataFrame  # `line`, `problem`, and a column of text for each field that the file has
    labels: Mapping[str, str]  # those fields' names in the file
    file: str
    title: str
    options: FileOptions
    settings: Settings
    publisher: Publisher
    zone: str | None = None  # of times with no offset, if not the airport's
    usual_date_order: str | None = None  # settles what the dates themselves leave open
    written: datetime | None = None  # when the file was last changed
    is_schedule: bool = False  # of a scenario, whose times need no dates and whose airport needs no time zone
    all_columns: Callable[[], Sequence[SampledColumn]] = list  # of the file, whether a field is read from them or not
    warnings: dict[str, pl.Series | None] = field(default_factory=dict)  # each with its lines, if not of the whole file
    caveats: list[Caveat] = field(default_factory=list)

    def __contains__(self, name: str) -> bool:
        return name in self.frame.columns

    @property
    def good(self) -> pl.DataFrame:
        return self.frame if self.frame["problem"].null_count() == self.frame.height else self.frame.filter(GOOD)

    def add(self, **columns: pl.Expr) -> None:
        self.frame = self.frame.with_columns(**columns)

    def warn(self, text: str, lines: pl.Series | None = None) -> None:
        """The text says what to do. With `lines`, it concerns only the airports of those rows."""
        self.warnings[text] = lines

    def reject(self, wrong: pl.Expr, reason: pl.Expr | str) -> None:
        if self.frame.select(wrong.any()).item():
            why = pl.lit(reason) if isinstance(reason, str) else reason
            self.add(problem=pl.coalesce("problem", pl.when(wrong).then(why)))

    def reject_lines(self, problems: Mapping[int, str]) -> None:
        reasons = pl.col("line").replace_strict(problems, default=None, return_dtype=pl.String)
        self.reject(reasons.is_not_null(), reasons)

    def pass_over(self, unwanted: pl.Expr) -> None:
        """Such rows are neither stored nor bad: those of other airports, for example."""
        self.reject(unwanted, PASSED_OVER)

    def texts(self, name: str) -> set[str]:
        """The distinct texts of a column, if the file has it."""
        return {tidy(text) for text in self.frame[name].drop_nulls().unique()} - {""} if name in self else set()

    def airports(self) -> list[Airport]:
        return [find_airport(code, self.settings.airports) for code in self.good["airport"].unique().sort()]

    @contextmanager
    def optional(self, name: str) -> Iterator[None]:
        """What cannot be read inside costs that cell of `name`, or its column, with a warning; not the row."""
        before = self.frame
        remedy = "correct it, or list the column under ignore in [[files]]"
        try:
            yield
        except AircapError as error:
            self.frame = before.drop(name, strict=False)
            self.warn(f"{self.labels.get(name, name)} was not read: {error}; {remedy}")
            return
        unread = self.frame["problem"].is_not_null() & before["problem"].is_null()
        if unread.any():
            lines, problems = self.frame.filter(unread)["line", "problem"]
            first = f"the first at line {lines[0]}: {problems[0]}"
            self.warn(f"{len(lines):,} cell(s) were left unknown, {first}; {remedy}", lines)
            self.add(problem=pl.lit(before["problem"]), **{name: pl.when(pl.lit(~unread)).then(name)})

    def parse_optional(
        self, name: str, parser: Callable[[str], Any], dtype: Any, *, blank: Any = None, into: str | None = None
    ) -> None:
        into = into or name
        if name in self:
            self.add(**{into: pl.col(name)})
            self.labels = {**self.labels, into: self.labels.get(name, name)}
            with self.optional(into):
                self.parse(into, parser, dtype, blank=blank)
        if name not in self or into not in self:
            self.add(**{into: pl.lit(None, dtype)})

    def parse(
        self,
        name: str,
        parser: Callable[[str], Any],
        dtype: Any,
        *,
        required: bool = False,
        blank: Any = None,
        into: str | None = None,
    ) -> None:
        """Turn a column of text into values, parsing each distinct text once.

        A required field rejects its row when empty. Otherwise an empty cell becomes `blank`, and a column
        that the file lacks, or a mark such as "n/a", becomes null.
        """
        if name not in self:
            self.add(**{into or name: pl.lit(None, dtype)})
            return
        label, values, problems = self.labels.get(name, name), {}, {}
        cells = self.frame[name].fill_null("")
        distinct = cells.unique().sort()
        for raw in distinct.to_list():
            text = tidy(raw)
            try:
                values[raw] = parser(text) if text or required else blank
            except AircapError as error:
                if required or text.upper() not in MISSING:
                    problems[raw] = f"{label} is {quoted(text)}; {error}"
        cell = pl.col(name).fill_null("")
        if problems:
            self.reject(cell.is_in(list(problems)), cell.replace_strict(problems, default=None))
        parsed = pl.Series([values.get(raw) for raw in distinct], dtype=dtype)
        self.add(**{into or name: pl.lit(parsed[cells.cast(pl.Enum(distinct)).to_physical()])})

    def mapped(self, names: Sequence[str], function: Callable[..., Any], dtype: Any) -> pl.Series:
        """A function of several columns, called once for each distinct row of them."""
        given = self.frame.select(names)
        distinct = given.unique()
        results = distinct.with_columns(_found=pl.Series([function(*row) for row in distinct.iter_rows()], dtype=dtype))
        return given.join(results, on=names, how="left", nulls_equal=True, maintain_order="left")["_found"]


def quoted(text: str) -> str:
    return f'"{text[:60]}"' if text else "empty"
