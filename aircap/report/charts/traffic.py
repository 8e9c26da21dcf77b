"""Traffic as it was flown: through a typical day, day by day, and airport beside airport."""

from collections.abc import Mapping

import polars as pl

from aircap.capacity.quoting.bases import AT_LEAST
from aircap.delay.stray_dates import last_day
from aircap.names.methods import CORRECTED, PLANNING, SPACING
from aircap.report.charts.chart import (
    BLACK,
    BLUE,
    DASHED,
    DOTTED,
    GREEN,
    HEIGHT,
    ORANGE,
    SKY,
    SOLID,
    Chart,
    Spec,
    hour_of_the_day,
    label,
    layer,
    number,
    styled_lines,
)
from aircap.sql import statement
from aircap.store.database import Database

MONTHS_IN_THE_CALENDAR = 24
_BASIS_COLOURS = {CORRECTED: ORANGE, PLANNING: BLUE, SPACING: GREEN, AT_LEAST: SKY}


def typical_day(database: Database, airport: str, capacities: Mapping[str, int]) -> Chart:
    """`capacities` are up to three lines, by name, in movements an hour."""
    hours = database.frame(
        statement("report/charts/typical_day"), airport=airport, last_day=last_day(database, airport)
    )
    x = hour_of_the_day("from", "Local time")
    y, span = number("to_flights", "Movements an hour"), {"x": x, "x2": {"field": "to"}}
    kinds = label(
        "kind", scale={"domain": ["arrivals", "departures", "one day in ten"], "range": [BLUE, SKY, "#d9d9d9"]}
    )
    layers = [
        layer("hours", {"type": "rect"}, "hour kind flights", **span, y=y, y2={"field": "from_flights"}, fill=kinds)
    ]
    data = {"hours": hours}
    if capacities:
        styles = dict(zip(capacities, [(BLACK, SOLID), (ORANGE, DOTTED), (BLUE, DASHED)], strict=False))
        lines = styled_lines("capacity", styles)
        layers.append(layer("limits", {"type": "rule", "strokeWidth": 2}, "capacity", y=y, **lines))
        data["limits"] = pl.DataFrame({"capacity": list(capacities), "to_flights": list(capacities.values())})
    subtitle = "The mean of each hour over the latest year. The grey reaches what one day in ten passes"
    return Chart(
        {"height": HEIGHT, "layer": layers}, "A typical day against the capacity to quote", subtitle, data, is_wide=True
    )


def calendar(database: Database, airport: str) -> Chart:
    days = database.frame(statement("report/charts/calendar"), airport=airport, months=MONTHS_IN_THE_CALENDAR)
    columns = {"domain": list(range(1, 32))}
    ticks = {"labelAngle": 0, "values": [1, 5, 10, 15, 20, 25, 30], "domain": False, "ticks": False}
    cell = {
        "x": {"field": "day", "type": "ordinal", "title": "Day of the month", "scale": columns, "axis": ticks},
        "y": label("month", axis={"domain": False, "ticks": False}),
    }
    shade = number("movements", "Movements a day", scale={"scheme": "blues"}, legend={"gradientLength": 150})
    layers = [layer("days", {"type": "rect", "stroke": "white"}, "date movements", **cell, color=shade)]
    data = {"days": days.drop("doubt")}
    if (doubtful := days.drop_nulls("doubt")).height:
        cross = {"type": "point", "size": 80, "fill": ORANGE, "stroke": "white", "strokeWidth": 0.6}
        shape = {"datum": "doubtful day", "scale": {"range": ["cross"]}, "legend": {"title": None}}
        layers.append(layer("doubtful", cross | {"opacity": 1}, "date movements doubt", **cell, shape=shape))
        data["doubtful"] = doubtful
    count = f"{doubtful.height} marked as doubtful" if doubtful.height else "None is doubtful"
    subtitle = f"{count}: a day is doubtful if it has a data warning, or lacks many hours inside a file"
    return Chart({"height": 19 * days["month"].n_unique(), "layer": layers}, "Day by day", subtitle, data, is_wide=True)


def comparison(airports: pl.DataFrame) -> Chart:
    """Of rows with an `airport`, its hourly `total`, the `basis` of that, and its `record`."""
    rows = airports.sort("total", descending=True, maintain_order=True)
    colours = {basis: colour for basis, colour in _BASIS_COLOURS.items() if basis in rows["basis"]}
    x, y = number("total", "Movements an hour"), label("airport", axis={"ticks": False})
    fill = label("basis", scale={"domain": list(colours), "range": list(colours.values())})
    figure = {"type": "text", "align": "left", "x": 4, "fontSize": 11, "fontWeight": "bold"}
    ink = {"condition": {"test": f"datum.basis == '{AT_LEAST}'", "value": BLACK}, "value": "white"}
    shape = {"datum": "busiest hour flown", "scale": {"range": ["diamond"]}, "legend": {"title": None}}
    diamond = {"type": "point", "filled": True, "color": BLACK, "opacity": 1, "size": 70}
    layers: list[Spec] = [
        layer("airports", {"type": "bar"}, "airport total basis record", x=x, y=y, fill=fill),
        layer("airports", figure, y=y, text={"field": "total"}, color=ink),
        layer("airports", diamond, "airport record", x=x | {"field": "record"}, y=y, shape=shape),
    ]
    subtitle = "The capacity to quote, over all configurations and weather, by its basis"
    return Chart(
        {"height": 20 * rows.height, "layer": layers}, "Hourly capacity", subtitle, {"airports": rows}, is_wide=True
    )


def coverage(database: Database) -> Chart:
    cells = layer(
        "months",
        {"type": "rect", "stroke": "white", "strokeWidth": 0.5},
        "airport month percent",
        x={
            "field": "month",
            "type": "ordinal",
            "title": None,
            "axis": {"labelOverlap": True, "labelAngle": 0, "labelSeparation": 8},
        },
        y=label("airport", axis={"ticks": False}),
        color=number("percent", "Percent known", scale={"domain": [0, 100], "scheme": "blues"}),
    )
    data = {"months": database.frame(statement("report/pages/coverage"))}
    subtitle = "How much of each month has counts. Months with none at any airport are left out"
    return Chart(
        {"height": 16 * data["months"]["airport"].n_unique(), **cells}, "Data coverage", subtitle, data, is_wide=True
    )
