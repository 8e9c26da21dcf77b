"""A curve over its observations, as a small SVG for the Dagster UI.

It is written by hand because Vega takes seconds to start, and a run may draw a thousand.
"""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from aircap.capacity.curves.curve import CapacityCurve
from aircap.capacity.curves.histogram import Histogram
from aircap.names.methods import ADJUSTED, AIRFIELD, CORRECTED, PLANNING, SPACING
from aircap.report.charts.chart import BLACK, BLUE, GREEN, GREY, ORANGE, PINK

SIDE, MARGIN = 340, 44  # pixels
DOT_WIDTHS = {1: 0.4, 5: 0.6, 25: 0.85}  # in flights, from each number of observations up
COLOURS = {
    PLANNING: ("black", BLACK),
    AIRFIELD: ("black", BLACK),
    CORRECTED: ("pink", PINK),
    SPACING: ("blue", BLUE),
    ADJUSTED: ("green", GREEN),
}


def sketch(curves: Mapping[str, CapacityCurve], minutes: int, histogram: Histogram | None) -> str:
    """The curves are by kind. An airfield has no observations."""
    reaches = [max(curve.max_arrivals, curve.max_departures) for curve in curves.values()]
    keys = [f"{COLOURS[kind][0]}: {kind}" for kind in curves]
    dots: Iterable[str] = ()
    if histogram:
        reaches += [histogram.arrivals.max(), histogram.departures.max()]
        keys += ["orange: rejected"] if PLANNING in curves else []
        dots = _dots(histogram, curves.get(PLANNING))
    most, key = int(max(reaches)) + 1, "; ".join(keys)
    scale, full_width = SIDE / most, SIDE + 2 * MARGIN
    lines = (
        f'<polyline points="{_outline(curve)}" stroke="{COLOURS[kind][1]}" stroke-width="{2.5 / scale:.3f}"/>'
        for kind, curve in curves.items()
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{full_width}" height="{full_width}" '
        'font-family="sans-serif" font-size="12" text-anchor="middle"><rect width="100%" height="100%" fill="#fff"/>'
        f'<g transform="translate({MARGIN} {MARGIN + SIDE})">{"".join(_axes(most, scale, minutes, key))}'
        f'<g transform="scale({scale:.4f} {-scale:.4f})" fill="none" stroke-linecap="round" stroke-linejoin="round">'
        f"{''.join(dots)}{''.join(lines)}</g></g></svg>"
    )


def _axes(most: int, scale: float, minutes: int, key: str) -> Iterator[str]:
    yield f'<path d="M0 {-SIDE}V0H{SIDE}" fill="none" stroke="{GREY}"/>'
    step = next(first * 10**power for power in range(9) for first in (1, 2, 5) if first * 10**power >= most / 8)
    for tick in range(0, most, step):
        yield f'<text x="{tick * scale:.0f}" y="18">{tick}</text><text x="-16" y="{4 - tick * scale:.0f}">{tick}</text>'
    yield f'<text x="{SIDE // 2}" y="36">Arrivals in {minutes} minutes</text>'
    yield f'<text transform="rotate(-90)" x="{SIDE // 2}" y="-31">Departures in {minutes} minutes</text>'
    yield f'<text x="{SIDE // 2}" y="{-SIDE - 16}">{key}</text>'


def _dots(histogram: Histogram, planning: CapacityCurve | None) -> Iterator[str]:
    """A dot is a line of no length with round ends."""
    inside = histogram.inside(planning) if planning else np.ones(len(histogram.arrivals), bool)
    size = np.digitize(histogram.frequency.ravel(), list(DOT_WIDTHS)) - 1
    for colour, is_shown in ((GREY, inside), (ORANGE, ~inside)):
        for number, width in enumerate(DOT_WIDTHS.values()):
            kept = is_shown & (size == number)
            pairs = zip(histogram.arrivals[kept].tolist(), histogram.departures[kept].tolist(), strict=True)
            if dots := "".join(f"M{arrivals} {departures}h0" for arrivals, departures in pairs):
                yield f'<path d="{dots}" stroke="{colour}" stroke-width="{width}"/>'


def _outline(curve: CapacityCurve) -> str:
    return " ".join(f"{arrivals},{departures}" for arrivals, departures in (*curve.vertices, (curve.max_arrivals, 0)))
