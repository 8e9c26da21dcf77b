"""How a file would be read, in words. Nothing is stored."""

import glob
import json
from collections.abc import Iterator

import polars as pl

from aircap.named_rows import rows_of
from aircap.names.groups import UNKNOWN
from aircap.pipelines.cli.output import printable, table
from aircap.traffic.reading.column_guesses import Guess
from aircap.traffic.reading.reader import Reading

ROWS_SHOWN = 5


def describe(reading: Reading) -> str:
    rows, match = reading.rows, reading.match
    time = next((name for name in ("slot_start", "valid_from") if name in rows.columns), "time")
    facts = {
        "part": reading.part,
        "format": f"{reading.format}, header at line {match.header.line}" if match.header.line else reading.format,
        "layout": match.layout.name,
        "columns": ", ".join(f'{name} = "{match.header.names[at].strip()}"' for name, at in match.positions.items()),
        "rows": f"{reading.rows_read:,} read, {reading.rejected.height:,} rejected",
        "airports": ", ".join(rows["airport"].unique().sort()) if "airport" in rows.columns else "",
        "from, to": f"{rows[time].min()!s}, {rows[time].max()!s}" if rows.height and time in rows.columns else "",
        "missing": "; ".join(_missing(rows)),
        "uncounted": _no_movements(rows),
        "warnings": "; ".join(
            [*reading.warnings, *dict.fromkeys(f"{f.message}; {f.remedy}" for f in reading.findings)]
        ),
    }
    filled = rows.select(c for c in rows if c.null_count() < rows.height).drop("to_the_hour", strict=False)
    previews = (filled, reading.rejected.drop("text"))
    return "\n\n".join(
        [
            "\n".join(f"{name:9} {printable(fact)}" for name, fact in facts.items() if fact),
            *(table(shown.columns, shown.head(ROWS_SHOWN).rows()) for shown in previews if shown.height),
        ]
    )


def files_entry(name: str, guess: Guess) -> str:
    """As TOML to paste into aircap.toml. What only the user can know is left as a comment."""
    columns, words = dict(guess.columns), guess.directions_in_other_words
    needs_direction = guess.needs_direction and not guess.direction
    if needs_direction and words:
        columns["direction"] = words.name
    lines = [
        "# A guess at how to read it. Check each line, then paste it into aircap.toml.",
        "[[files]]",
        f"pattern = {_quoted(glob.escape(name))}",
        f"columns = {{ {', '.join(f'{field} = {_quoted(column)}' for field, column in columns.items())} }}",
    ]
    if guess.needs_time:
        lines.append(
            "# Add time to the columns: none is clearly when each flight used the runway, or each slot starts."
        )
    if guess.needs_airport:
        lines.append(
            f"airport = {_quoted(guess.airport)}" if guess.airport else '# airport = "..."  # needed: its code'
        )
    if needs_direction and words:
        meanings = ", ".join(f'{_quoted(word)} = "..."' for word in sorted(set(words.values)))
        lines.append(f"# values.direction = {{ {meanings} }}  # needed: arrival or departure for each")
    elif needs_direction:
        lines.append('# direction = "..."  # needed: arrival or departure')
    elif guess.needs_direction:
        lines.append(f'direction = "{guess.direction}"')
    lines.append('# timezone = "UTC"  # if times with no offset are not on the airport\'s clock')
    if others := [column for column in guess.others if column.name not in columns.values()]:
        lines.append("# Not used:")
        lines += [printable(f"#   {column.name}: {', '.join(column.values[:3])}"[:110]) for column in others]
    return "\n".join(lines)


def _quoted(text: str) -> str:
    return json.dumps(printable(text), ensure_ascii=False)


def _no_movements(rows: pl.DataFrame) -> str:
    if "reason" not in rows.columns:
        return ""
    tally = rows["reason"].drop_nulls().value_counts(name="flights").sort("reason")
    return ", ".join(f"{row.flights:,} {row.reason}" for row in rows_of(tally))


def _missing(rows: pl.DataFrame) -> Iterator[str]:
    if "slot_minutes" in rows.columns:
        for name, source in (("configuration", "a configuration log"), ("weather", "weather reports")):
            if (rows[name] == UNKNOWN).all():
                yield f"{name} (add {source})"
        if (rows["slot_minutes"] == 60).all():
            yield "quarter-hours (hours give only 60-minute curves)"
    elif "runway" in rows.columns:
        for direction in {"arrival", "departure"} - set(rows.filter(pl.col("reason").is_null())["direction"]):
            yield f"{direction}s (there are no counts until another file gives them)"
        if rows["to_the_hour"].any():
            yield "minutes (whole hours give only 60-minute curves)"
        if rows["runway"].is_null().all():
            yield "runways (add a configuration log)"
        yield "weather (add weather reports)"
