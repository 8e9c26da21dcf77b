"""A group's observations under its curves: the paper's Figs. 2 to 4."""

import altair as alt
import polars as pl
import vl_convert

from aircap.curves.group import Group
from aircap.store.database import Database

COLOURS = ("#000000", "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")  # Okabe and Ito's


def curves_png(database: Database, group_id: str) -> bytes:
    vertices = database.frame("curves/drawn", group_id=group_id)
    first = vertices.row(0, named=True)
    minutes = first["window_minutes"]
    pairs = database.frame("curves/histograms", group_id=group_id).filter(window_minutes=minutes)
    label = pl.format("{} {}%", "method", pl.col("percentile").cast(pl.String).str.strip_suffix(".0"))
    vertices = vertices.with_columns(curve=pl.when("is_planning").then(label + " (planning)").otherwise(label))
    drops = vertices.group_by("curve").last().with_columns(position=pl.col("position") + 1, departures=0)
    x = alt.X("arrivals:Q", title=f"Arrivals in {minutes} minutes")
    y = alt.Y("departures:Q", title=f"Departures in {minutes} minutes")
    density = (
        alt.Chart(pairs)
        .mark_circle(color="#8c8c8c", opacity=0.7)
        .encode(x, y, size=alt.Size("frequency:Q", title="Observations").scale(type="sqrt", range=[4, 160]))
    )
    lines = (
        alt.Chart(pl.concat([vertices, drops], how="diagonal_relaxed"))
        .mark_line()
        .encode(
            x,
            y,
            color=alt.Color("curve:N", title="Curve", sort=None).scale(range=COLOURS),
            order="position:Q",
            strokeWidth=alt.condition("datum.is_planning", alt.value(3), alt.value(1.5)),
        )
    )
    title = str(Group(first["airport"], first["configuration"], first["weather"]))
    chart = (density + lines).properties(title=title, width=420, height=380)
    return vl_convert.vegalite_to_png(chart.to_dict(validate=False), allowed_base_urls=[])
