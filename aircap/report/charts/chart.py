"""A chart: a Vega-Lite specification with named data. The report, `aircap plot` and notebooks draw the same ones."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import polars as pl
import vl_convert

from aircap.names.groups import ALL

Spec: TypeAlias = dict[str, Any]

# Okabe and Ito's colours, which stay apart for colour-blind readers.
BLUE, ORANGE, GREEN, PINK, SKY, AMBER, BLACK = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#56B4E9", "#E69F00", "#000"
GREY = "#8c8c8c"
SOLID, DASHED, DOTTED = [1, 0], [7, 4], [2, 3]
WIDTH, HEIGHT = 440, 260  # pixels, of most charts. The report fits each to its place
THEME: Spec = {
    "range": {"category": [BLUE, ORANGE, GREEN, PINK, SKY, AMBER, BLACK]},
    "view": {"stroke": None},
    "axis": {"gridColor": "#eee", "titleFontWeight": "normal", "titleFontSize": 12, "labelFontSize": 11},
    "axisY": {"minExtent": 28},  # so that charts line up
    "legend": {
        "orient": "bottom",
        "layout": {"bottom": {"direction": "vertical", "anchor": "start", "margin": 4, "offset": 10}},
        "columns": 3,
        "labelLimit": 200,
        "labelFontSize": 11,
        "titleFontWeight": "normal",
    },
    "title": {"anchor": "start", "fontSize": 14, "subtitleColor": "#555", "offset": 10},
}


class Chart(NamedTuple):
    spec: Spec
    title: str
    subtitle: str
    data: Mapping[str, pl.DataFrame]
    is_wide: bool = False  # it takes a page's whole width

    def _with_data(self) -> Spec:
        datasets = {name: frame.to_dicts() for name, frame in self.data.items()}
        title = {"title": {"text": self.title, "subtitle": self.subtitle}} if self.title else {}
        size = {} if "concat" in self.spec else {"width": 2 * WIDTH if self.is_wide else WIDTH}
        return {**size, "config": THEME, **self.spec, **title, "datasets": datasets}

    def png(self, scale: float = 1) -> bytes:
        return vl_convert.vegalite_to_png(self._with_data(), scale=scale, allowed_base_urls=[])

    def svg(self) -> bytes:
        return vl_convert.vegalite_to_svg(self._with_data(), allowed_base_urls=[]).encode()


def in_a_grid(charts: Sequence[Chart], title: str, subtitle: str = "") -> Chart:
    """Two to a row. Data of one name must be the same in each."""
    cells = [{"width": WIDTH, **chart.spec, "title": {"text": chart.title, "fontSize": 12}} for chart in charts]
    data = {name: frame for chart in charts for name, frame in chart.data.items()}
    apart = {"scale": dict.fromkeys(("color", "stroke", "strokeDash"), "independent")}
    return Chart({"concat": cells, "columns": 2, "resolve": apart}, title, subtitle, data)


def layer(data: str, mark: Spec, tips: str = "", /, **encoding: Spec) -> Spec:
    """`tips` are the fields that the tooltip shows."""
    tooltip = {"tooltip": [{"field": name, "title": name.replace("_", " ")} for name in tips.split()]} if tips else {}
    return {"data": {"name": data}, "mark": mark, "encoding": encoding | tooltip}


def number(field: str, title: str | None = None, /, **more: Any) -> Spec:
    return {"field": field, "type": "quantitative", "title": title, **more}


def label(field: str, title: str | None = None, /, **more: Any) -> Spec:
    return {"field": field, "type": "nominal", "title": title, "sort": None, **more}


def hour_of_the_day(field: str, title: str) -> Spec:
    ticks = {"values": list(range(0, 25, 3)), "labelExpr": "pad(datum.value, 2, '0', 'left') + ':00'", "grid": False}
    return number(field, title, scale={"domain": [0, 24], "nice": False}, axis=ticks)


def styled_lines(field: str, styles: Mapping[str, tuple[str, list[int]]], **more: Any) -> dict[str, Spec]:
    """The colour and dashes of each named line, under one legend, which `more` adds to."""
    colours, dashes = zip(*styles.values(), strict=True)
    legend = {"symbolType": "stroke", "symbolSize": 400, "symbolStrokeWidth": 2, **more}
    return {
        "stroke": label(field, scale={"domain": list(styles), "range": colours}, legend=legend),
        "strokeDash": label(field, scale={"domain": list(styles), "range": dashes}, legend=legend),
    }


def plane(unit: str) -> Spec:
    """The arrival/departure plane."""
    no_fractions = {"axis": {"tickMinStep": 1, "tickCount": 7}}
    return {
        "x": number("arrivals", f"Arrivals {unit}", **no_fractions),
        "y": number("departures", f"Departures {unit}", **no_fractions),
    }


def in_window(minutes: int) -> str:
    return "an hour" if minutes == 60 else f"in {minutes} minutes"


def conditions_label(configuration: str, weather: str) -> str:
    """
    >>> conditions_label("ALL", "ALL"), conditions_label("27L | 27R", "IFR")
    ('all configurations, all weather', '27L | 27R, IFR weather')
    """
    runways = "all configurations" if configuration == ALL else configuration
    return f"{runways}, {'all' if weather == ALL else weather} weather"


def outlines(curves: Mapping[str, Sequence[Sequence[float]]]) -> pl.DataFrame:
    """Each named curve's vertices in order, closed by its drop to the axis."""
    rows = [(name, *point) for name, vertices in curves.items() for point in (*vertices, (vertices[-1][0], 0))]
    names, arrivals, departures = zip(*rows, strict=True)
    columns = {"name": names, "arrivals": arrivals, "departures": departures, "order": list(range(len(rows)))}
    return pl.DataFrame(columns, strict=False)
