"""How a file would be read, in words. Nothing is stored."""

from collections.abc import Iterator

import polars as pl

from aircap.curves.group import UNKNOWN
from aircap.pipelines.output import printable, table
from aircap.reading.reader import Reading

ROWS_SHOWN = 5


def describe(reading: Reading) -> str:
    rows, match = reading.rows, reading.match
    time = "slot_start" if "slot_start" in rows.columns else "time"
    facts = {
        "part": reading.part,
        "format": f"{reading.format}, header at line {match.header.line}" if match.header.line else reading.format,
        "layout": match.layout.name,
        "columns": ", ".join(f'{name} = "{match.header.names[at].strip()}"' for name, at in match.positions.items()),
        "rows": f"{reading.rows_read:,} read, {reading.rejected.height:,} rejected",
        "airports": ", ".join(rows["airport"].unique().sort()) if "airport" in rows.columns else "",
        "from, to": f"{rows[time].min()!s}, {rows[time].max()!s}" if rows.height and time in rows.columns else "",
        "missing": "; ".join(_missing(rows)),
        "warnings": "; ".join(reading.warnings),
    }
    previews = (rows.select(c for c in rows if c.null_count() < rows.height), reading.rejected.drop("text"))
    return "\n\n".join(
        [
            "\n".join(f"{name:9} {printable(fact)}" for name, fact in facts.items() if fact),
            *(table(shown.columns, shown.head(ROWS_SHOWN).rows()) for shown in previews if shown.height),
        ]
    )


def _missing(rows: pl.DataFrame) -> Iterator[str]:
    if "slot_minutes" in rows.columns:
        for name, source in (("configuration", "a configuration log"), ("weather", "weather reports")):
            if (rows[name] == UNKNOWN).all():
                yield f"{name} (add {source})"
        if (rows["slot_minutes"] == 60).all():
            yield "quarter-hours (hours give only 60-minute curves)"
    elif "runway" in rows.columns:
        for direction in {"arrival", "departure"} - set(rows["direction"]):
            yield f"{direction}s (there are no counts until another file gives them)"
        if rows["runway"].is_null().all():
            yield "runways (add a configuration log)"
        yield "weather (add weather reports)"
