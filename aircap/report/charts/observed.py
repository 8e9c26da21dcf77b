"""Capacity curves over their observations: the paper's Figs. 2 to 4."""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import cycle

import polars as pl

from aircap.capacity.curves.curve import CapacityCurve
from aircap.capacity.curves.histogram import Histogram
from aircap.report.charts.chart import (
    AMBER,
    BLACK,
    BLUE,
    DASHED,
    DOTTED,
    GREEN,
    GREY,
    ORANGE,
    PINK,
    SKY,
    SOLID,
    Chart,
    Spec,
    in_window,
    label,
    layer,
    number,
    outlines,
    plane,
    styled_lines,
)

HEIGHT = 360
_STYLES = {
    "planning curve": (BLACK, SOLID),
    "spacing curve": (BLUE, DASHED),
    "corrected curve": (PINK, SOLID),
    "adjusted curve": (GREEN, SOLID),
}
_MARKS = {  # each with its data, colour and shape
    "observed": ("pairs", "#a8a8a8", "circle"),
    "beyond the curve": ("pairs", ORANGE, "circle"),
    "90% confidence": ("band", SKY, "square"),
    "declared rate": ("rates", GREEN, "triangle-up"),
    "called rate": ("called", AMBER, "triangle-down"),
    "mean with a queue": ("kept", AMBER, "diamond"),
}


def observed_chart(
    title: str,
    subtitle: str,
    minutes: int | None,
    curves: Mapping[str, Sequence[Sequence[int]]],
    main: str,
    data: Mapping[str, pl.DataFrame | None],
) -> Chart:
    """`main` names one of the curves. `data` may have `pairs`, `band`, `rates` and `kept`."""
    drawn = {name: frame for name, frame in data.items() if frame is not None and frame.height}
    drawn["lines"] = outlines(curves)
    return Chart(_spec(minutes, frozenset(drawn), tuple(curves), main), title, subtitle, drawn)


def one_curve(
    title: str, subtitle: str, curve: CapacityCurve, histogram: Histogram | None = None, minutes: int | None = None
) -> Chart:
    name, pairs = "capacity curve", pairs_of(histogram, curve) if histogram else None
    return observed_chart(title, subtitle, minutes, {name: curve.vertices}, name, {"pairs": pairs})


def pairs_of(histogram: Histogram, curve: CapacityCurve) -> pl.DataFrame:
    columns = (histogram.arrivals, histogram.departures, histogram.frequency.ravel(), 1 - histogram.inside(curve))
    return pl.DataFrame(dict(zip(("arrivals", "departures", "observations", "rejected"), columns, strict=True)))


@cache
def _spec(minutes: int | None, drawn: frozenset[str], curves: tuple[str, ...], main: str) -> Spec:
    axes, order = plane(in_window(minutes) if minutes else "in the curve's window"), {"order": {"field": "order"}}
    kinds = {kind: style for kind, (data, *style) in _MARKS.items() if data in drawn}
    colours, shapes = zip(*kinds.values(), strict=True) if kinds else ((), ())
    legend = {"title": None, "symbolStrokeWidth": 0, "symbolOpacity": 1, "symbolSize": 90}
    fill: Spec = {"scale": {"domain": list(kinds), "range": colours}, "legend": legend}
    shape: Spec = {"scale": {"domain": list(kinds), "range": shapes}, "legend": legend}

    def points(data: str, tips: str, **mark: object) -> Spec:
        [kind] = (kind for kind, (source, *_) in _MARKS.items() if source == data)
        point = {"type": "point", "stroke": BLACK, "strokeWidth": 0.7, "opacity": 1, **mark}
        return layer(data, point, tips, **axes, fill={"datum": kind, **fill}, shape={"datum": kind, **shape})

    largest = {15: 170, 30: 60}.get(minutes or 15, 34)
    sizes = {"type": "sqrt", "range": [8 + largest / 20, largest], "zero": False}
    pairs = layer(
        "pairs",
        {"type": "point", "opacity": 0.75, "strokeWidth": 0},
        "arrivals departures observations",
        **axes,
        size=number("observations", scale=sizes, legend=None),
        fill=label("kind", **fill),
        shape=label("kind", **shape),
    )
    others = cycle([(GREEN, SOLID), (AMBER, SOLID), (GREY, SOLID), (SKY, SOLID), (GREEN, DOTTED), (AMBER, DOTTED)])
    styles = {name: _STYLES.get(name) or (next(others) if len(curves) > 1 else (BLACK, SOLID)) for name in curves}
    width = {"condition": {"test": {"field": "name", "equal": main}, "value": 2.6}, "value": 1.5}
    band = {"type": "line", "interpolate": "linear-closed", "strokeWidth": 0, "fillOpacity": 0.4}
    layers = [
        pairs | {"transform": [{"calculate": "datum.rejected ? 'beyond the curve' : 'observed'", "as": "kind"}]},
        layer("band", band, **axes, **order, detail={"field": "curve_id"}, fill={"datum": "90% confidence", **fill}),
        layer("lines", {"type": "line"}, "name", **axes, **order, **styled_lines("name", styles), strokeWidth=width),
        points("kept", "arrivals departures", size=60),
        points("rates", "name arrivals departures percentile", size=130),
        points("called", "arrivals departures percentile", size=130),
    ]
    return {"height": HEIGHT, "layer": [each for each in layers if each["data"]["name"] in drawn]}
