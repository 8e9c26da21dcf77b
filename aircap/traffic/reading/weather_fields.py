"""The weather columns that any layout may have, each in its own unit."""

from collections.abc import Callable
from math import inf

import polars as pl

from aircap.errors import AircapError
from aircap.names import conditions
from aircap.names.groups import ALL, UNKNOWN
from aircap.traffic.reading import cells
from aircap.traffic.reading.rows import Rows

WEATHER = {
    "weather": "weather flightcategory weathercategory flightrules wx mc vmc",
    "ceiling_ft": "ceilingft ceilingfeet",
    "ceiling_hundreds_ft": "ceilinghundredsft ceiling100ft ceiling100sft",
    "ceiling_m": "ceilingm ceilingmetres ceilingmeters",
    "ceiling": "ceiling",
    "visibility_sm": "visibilitysm visibilitymi visibilitymiles visibilitystatutemi",
    "visibility_km": "visibilitykm viskm visibilitykilometres visibilitykilometers",
    "visibility_m": "visibilitym vism visibilitymetres visibilitymeters",
    "visibility": "visibility visible",
}
IN_FEET: dict[str, Callable[[str], float | None]] = {
    "ceiling_ft": cells.ceiling_ft,
    "ceiling_hundreds_ft": cells.ceiling_hundreds_ft,
    "ceiling_m": cells.ceiling_m,
}
IN_MILES: dict[str, Callable[[str], float | None]] = {
    "visibility_sm": cells.visibility_sm,
    "visibility_km": cells.visibility_km,
    "visibility_m": cells.visibility_m,
}


def read_weather(rows: Rows, *, strict: bool = False) -> None:
    """A stated category; else what ceiling and visibility give; else VMC or IMC.

    An empty ceiling is no ceiling, except beside IMC. Unless `strict`, a cell that cannot be read is only unknown.
    """
    parse = rows.parse if strict else rows.parse_optional
    ceiling, to_feet = _column(rows, IN_FEET, "ceiling", _unit_of_ceiling)
    visibility, to_miles = _column(rows, IN_MILES, "visibility", _unit_of_visibility)
    is_measured = ceiling in rows or visibility in rows
    in_words = is_measured and not strict  # such as "Fog", which the figures beside it make harmless
    parse("weather", cells.or_missing(conditions.weather) if in_words else conditions.weather, pl.String)
    parse(ceiling, to_feet, pl.Float64, blank=inf, into="ceiling_ft")
    parse(visibility, to_miles, pl.Float64, into="visibility_sm")
    stated, measured = pl.col("weather"), pl.lit(None, pl.String)
    if is_measured:
        rows.add(ceiling_ft=pl.when(stated.ne_missing("IMC") | (pl.col("ceiling_ft") < inf)).then("ceiling_ft"))
        measured = pl.lit(rows.mapped(["ceiling_ft", "visibility_sm"], conditions.category, pl.String))
    exact = pl.when(stated.is_in([*conditions.CATEGORIES, ALL])).then(stated)
    rows.add(weather=pl.coalesce(exact, measured.replace(UNKNOWN, None), stated, pl.lit(UNKNOWN)))


def _column(
    rows: Rows,
    parsers: dict[str, Callable[[str], float | None]],
    unitless: str,
    unit_of: Callable[[Rows], str | None],
) -> tuple[str, Callable[[str], float | None]]:
    """The field to read and its parser: a mapped one, else one with a unit in its name, else the one without."""
    present = [name for name in (*parsers, unitless) if name in rows]
    name = next((name for name in present if name in rows.options.columns), present[0] if present else unitless)
    unit = unit_of(rows) if name == unitless and name in rows else name

    def unknown_unit(text: str) -> float:
        raise AircapError(f"its unit is not known; map the column to one of {', '.join(parsers)} under [[files]]")

    return name, parsers.get(unit or "", unknown_unit)


def _unit_of_ceiling(rows: Rows) -> str | None:
    """Four figures cannot be hundreds of feet, and ceilings in feet come in steps of a hundred."""
    heights = _numbers(rows, "ceiling", cells.ceiling_ft)
    is_high = (heights >= 1000).any()
    if rows.publisher.ceiling and not (is_high and rows.publisher.ceiling == "ceiling_hundreds_ft"):
        return rows.publisher.ceiling
    if (heights % 100 != 0).sum() <= heights.len() / 2:
        return "ceiling_ft"
    if is_high and not rows.publisher.ceiling:
        _warn_of_unit(rows, "ceiling", "feet", IN_FEET)
    return "ceiling_ft" if is_high else None


def _unit_of_visibility(rows: Rows) -> str | None:
    """Only American stations give statute miles as a matter of course, and they stop at 10."""
    if rows.publisher.visibility:
        return rows.publisher.visibility
    distances = _numbers(rows, "visibility", cells.visibility_sm, cells.number)
    if (distances > cells.MOST_VISIBILITY_SM).any():
        return None
    is_american = "airport" in rows and all(airport.is_american for airport in rows.airports())
    if distances.len() and (not is_american or (distances > 10).sum() > distances.len() / 2):
        _warn_of_unit(rows, "visibility", "statute miles", IN_MILES)
    return "visibility_sm"


def _numbers(rows: Rows, name: str, *parsers: Callable[[str], float | None]) -> pl.Series:
    """The column's finite values, by the first of the parsers that can read each."""

    def number(text: str | None) -> float | None:
        values = (cells.or_missing(parser)(cells.tidy(text or "")) for parser in parsers)
        return next((value for value in values if value is not None), None)

    values = rows.mapped([name], number, pl.Float64).drop_nulls()
    return values.filter(values.is_finite() & ~values.is_in(cells.MISSING_NUMBERS))


def _warn_of_unit(rows: Rows, name: str, unit: str, fields: dict[str, Callable[[str], float | None]]) -> None:
    rows.warn(
        f'"{rows.labels[name]}" states no unit and was read as {unit}; say which it is by mapping it to one of '
        f"{', '.join(fields)} under [[files]] in aircap.toml"
    )
