"""What there is to say of a file, said to each airport that it concerns and to no other."""

from collections.abc import Collection, Iterator, Sequence

import polars as pl

from aircap.named_rows import first_row
from aircap.names.plurals import counted
from aircap.traffic.plausibility.findings import HOW_IT_WAS_READ, REFUSED_FILE, REJECTED_ROWS, Finding
from aircap.traffic.reading.reader import BAD_ROWS_REMEDY, Reading


def of_readings(file: str, readings: Sequence[Reading]) -> Iterator[Finding]:
    """No curve is made from TAFs, so a file of them has none, and a new one leaves the traffic's tables alone."""
    for reading in readings:
        yield from (finding._replace(file=file) for finding in reading.findings)
        if not reading.match.layout.rows_stand_alone and (reading.warned_lines or reading.bad.height):
            yield from _of_warnings(file, reading)
            yield from _of_bad_rows(file, reading)


def airports_in(readings: Sequence[Reading]) -> set[str]:
    return {airport for reading in readings for airport in reading.places["airport"].unique()}


def of_warning(file: str, warning: str, airports: Collection[str]) -> list[Finding]:
    """A warning ends with its remedy, after a semicolon."""
    message, _, remedy = warning.rpartition("; ")
    return [Finding(airport, HOW_IT_WAS_READ, "warning", message, remedy, None, None, file) for airport in airports]


def of_refusal(file: str, problem: str, airports: Collection[str]) -> list[Finding]:
    remedy = "mend the file, or remove it"
    return [Finding(airport, REFUSED_FILE, "refused", problem, remedy, None, None, file) for airport in airports]


def _of_warnings(file: str, reading: Reading) -> Iterator[Finding]:
    for warning, lines in reading.warned_lines.items():
        places = reading.places if lines is None else reading.places.filter(pl.col("line").is_in(lines.implode()))
        yield from of_warning(file, warning, places["airport"].unique().to_list())


def _of_bad_rows(file: str, reading: Reading) -> Iterator[Finding]:
    """A row whose airport cannot be read may be that of any in the file."""
    placed = reading.bad.join(reading.places, on="line").unique(("line", "airport"))
    unplaced = reading.bad.join(reading.places, on="line", how="anti")
    for airport in airports_in([reading]):
        lines = pl.concat([placed.filter(airport=airport).drop("airport"), unplaced]).sort("line")
        if lines.height:
            bad = first_row(lines)
            first = f"the first at line {bad.line}: {bad.reason}"
            whose = f"that may be {airport}'s" if unplaced.height else f"of {airport}"
            message = f"{counted(lines.height, 'row')} {whose} could not be read, {first}"
            yield Finding(airport, REJECTED_ROWS, "warning", message, BAD_ROWS_REMEDY, None, None, file)
