"""A chart: a Vega-Lite specification with named data. The report and `aircap plot` draw the same ones."""

from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

import polars as pl
import vl_convert

Spec: TypeAlias = dict[str, Any]

# Okabe and Ito's colours, which stay apart for colour-blind readers.
BLUE, ORANGE, GREEN, PINK, SKY, AMBER, BLACK = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#56B4E9", "#E69F00", "#000"
GREY = "#8c8c8c"
THEME: Spec = {
    "range": {"category": [BLUE, ORANGE, GREEN, PINK, SKY, AMBER, BLACK]},
    "axis": {"gridColor": "#eee", "titleFontWeight": "normal", "titleFontSize": 12, "labelFontSize": 11},
    "legend": {"labelLimit": 260, "labelFontSize": 11},
    "title": {"anchor": "start", "fontSize": 14, "subtitleColor": "#555", "offset": 10},
}


class Chart(NamedTuple):
    spec: Spec
    title: str
    subtitle: str
    data: Mapping[str, pl.DataFrame]

    def _with_data(self) -> Spec:
        datasets = {name: frame.to_dicts() for name, frame in self.data.items()}
        title = {"text": self.title, "subtitle": self.subtitle}
        return {**self.spec, "title": title, "datasets": datasets, "config": THEME}

    def png(self, scale: float = 1) -> bytes:
        return vl_convert.vegalite_to_png(self._with_data(), scale=scale, allowed_base_urls=[])

    def svg(self) -> bytes:
        return vl_convert.vegalite_to_svg(self._with_data(), allowed_base_urls=[]).encode()


def layer(data: str, mark: Spec, tips: str = "", /, **encoding: Spec) -> Spec:
    """`tips` are the fields that the tooltip shows."""
    tooltip = {"tooltip": [{"field": name, "title": name.replace("_", " ")} for name in tips.split()]} if tips else {}
    return {"data": {"name": data}, "mark": mark, "encoding": encoding | tooltip}


def number(field: str, title: str | None = None, /, **more: Any) -> Spec:
    return {"field": field, "type": "quantitative", "title": title, **more}


def label(field: str, title: str | None = None, /, **more: Any) -> Spec:
    return {"field": field, "type": "nominal", "title": title, "sort": None, **more}


def plane(unit: str) -> Spec:
    """The arrival/departure plane."""
    no_fractions = {"axis": {"tickMinStep": 1}}
    return {
        "x": number("arrivals", f"Arrivals {unit}", **no_fractions),
        "y": number("departures", f"Departures {unit}", **no_fractions),
    }


def outlined(vertices: pl.DataFrame, name: str) -> pl.DataFrame:
    """Curves, told apart by `name` and with their vertices in order, each closed by its drop to the axis."""
    points = vertices.lazy()
    drops = points.filter(pl.col(name).is_last_distinct()).with_columns(departures=pl.col("departures") * 0)
    return pl.concat([points, drops]).with_row_index("order").collect()
