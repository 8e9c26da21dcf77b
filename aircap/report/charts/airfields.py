"""What-if airfields, drawn beside their airport's measured curves."""

from aircap.capacity.stored_curves import stored_curve
from aircap.report.charts.chart import HEIGHT, Chart, label, layer, outlines, plane
from aircap.sql import statement
from aircap.store.database import Database

_SPEC = {"height": HEIGHT} | layer(
    "lines",
    {"type": "line"},
    "name arrivals departures",
    **plane("an hour"),
    order={"field": "order"},
    color=label("name", legend={"columns": 1, "labelLimit": 280}),
    strokeDash={"condition": {"test": "indexof(datum.name, 'what if') == 0", "value": [7, 4]}, "value": [1, 0]},
)


def airfield_chart(
    database: Database, title: str, airfield_ids: list[str], subtitle: str = "Each what-if is dashed"
) -> Chart:
    named = database.rows(statement("report/charts/airfields"), ids=airfield_ids)
    curves = {row.name: stored_curve(database.rows, row.curve_id).vertices for row in named}
    return Chart(_SPEC, title, subtitle, {"lines": outlines(curves)})
