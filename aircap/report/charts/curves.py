"""An airport's curves: over their observations, and by weather, window and month."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache, cached_property
from typing import Any

import polars as pl

from aircap.capacity.curves.histogram import Histogram
from aircap.capacity.stored_curves import StoredCurve, stored_curves
from aircap.errors import AircapError
from aircap.names.caveats import CaveatKind, has_kind
from aircap.names.groups import ALL
from aircap.names.methods import ADJUSTED, CORRECTED, SPACING
from aircap.report.charts import observed
from aircap.report.charts.chart import (
    BLUE,
    GREY,
    HEIGHT,
    ORANGE,
    Chart,
    Spec,
    conditions_label,
    in_window,
    label,
    layer,
    number,
    outlines,
    plane,
)
from aircap.sql import statement
from aircap.store.database import Database

NOT_ESTIMATES = (CORRECTED, ADJUSTED, SPACING)
MOST_LINES = 5
WEATHERS_IN_ORDER = (ALL, "VFR", "VMC", "MVFR", "IMC", "IFR", "LIFR")


class AirportCharts:
    """Reads an airport's tables once, or only one group's, and draws any chart of them."""

    def __init__(self, database: Database, airport: str, group_id: str | None = None) -> None:
        self._database, self._which = database, {"airport": airport, "group_id": group_id}
        curves = stored_curves(database.rows, airport, group_id, every_level=True)
        self._curves = {stored.curve_id: stored for stored in sorted(curves, key=_place_in_legend)}
        self._verdicts = database.mapping(
            "SELECT curve_id, verdict FROM curve_diagnostics WHERE airport = $id", id=airport
        )
        self._planning = [curve for curve in self._curves.values() if curve.is_planning]

    @cached_property
    def _by_window(self) -> dict[str, dict[tuple[Any, ...], pl.DataFrame]]:
        names = ["observations", "bands", "rates", "months", "month_vertices", "saturated"]
        frames = {name: self._database.frame(statement(f"report/charts/{name}"), **self._which) for name in names}
        key = ("group_id", "window_minutes")
        parts = {name: frame.partition_by(key, as_dict=True, include_key=False) for name, frame in frames.items()}
        return defaultdict(dict, parts)

    def _rows(self, name: str, curve: StoredCurve) -> pl.DataFrame | None:
        return self._by_window[name].get((curve.group.id, curve.window_minutes))

    def curve(self, curve_id: str, *, with_levels: bool = True) -> Chart:
        """One curve with the observations that it rejects, and perhaps among those of its method at other levels."""
        chosen = self._curves[curve_id]

        def is_drawn(other: StoredCurve) -> bool:
            is_a_level = with_levels and other.method == chosen.method and other.percentile is not None
            is_its_estimate = other.is_planning and chosen.method in NOT_ESTIMATES
            return other is chosen or other.method in NOT_ESTIMATES or is_a_level or is_its_estimate

        of_group = (curve for curve in self._curves.values() if curve.group == chosen.group)
        window = [curve for curve in of_group if curve.window_minutes == chosen.window_minutes]
        data = {"kept": self._rows("saturated", chosen)}
        if (rates := self._rows("rates", chosen)) is not None:
            by_kind = rates.partition_by("is_called", as_dict=True)
            data |= {"rates": by_kind.get((False,)), "called": by_kind.get((True,))}
        if (pairs := self._rows("observations", chosen)) is not None:
            histogram = Histogram(*(column.to_numpy() for column in pairs.iter_columns()))
            data["pairs"] = observed.pairs_of(histogram, chosen.curve)
        if (bands := self._rows("bands", chosen)) is not None:
            data["band"] = bands.filter((pl.col("curve_id") == curve_id) | pl.col("curve_id").str.ends_with(SPACING))
        facts = f"{chosen.observations:,} windows of {chosen.window_minutes} minutes"
        if with_levels:
            facts += f". Verdict: {self._verdicts[curve_id]}" if curve_id in self._verdicts else ""
            facts += ". Part of the traffic only" if has_kind(chosen.caveats, CaveatKind.BTS) else ""
        else:
            facts += "; a larger dot was seen more often"
        lines = {_name(curve): curve.vertices for curve in window if is_drawn(curve)}
        return observed.observed_chart(_title(chosen), facts, chosen.window_minutes, lines, _name(chosen), data)

    def by_weather(self, curve_id: str) -> list[Chart]:
        """A planning curve's configuration in each weather; or else its weather in the commonest configurations."""
        chosen = self._curves[curve_id]
        alike, unit = (
            [curve for curve in self._planning if curve.window_minutes == chosen.window_minutes],
            in_window(chosen.window_minutes),
        )
        weathers = [
            curve
            for curve in alike
            if curve.group.configuration == chosen.group.configuration and curve.group.weather != ALL
        ]
        if len(weathers) > 1:
            lines = outlines({curve.group.weather: curve.vertices for curve in weathers})
            return [
                Chart(_family_spec(unit, observed.HEIGHT), "By weather", "The planning curve in each", {"lines": lines})
            ]
        others = [
            curve for curve in alike if curve.group.weather == chosen.group.weather and curve.group.configuration != ALL
        ]
        if len(others) > 1:
            commonest = sorted(others, key=lambda curve: -curve.observations)[:MOST_LINES]
            lines = outlines({curve.group.configuration: curve.vertices for curve in commonest})
            spec = _family_spec(unit, observed.HEIGHT, is_listed=True)
            return [Chart(spec, "By configuration", "The planning curves of the commonest", {"lines": lines})]
        return []

    def by_window_and_month(self, curve_id: str) -> list[Chart]:
        """A planning curve beside those of its other windows, and of each month."""
        chosen, charts = self._curves[curve_id], []
        windows = {
            f"{curve.window_minutes} minutes": _an_hour(curve)
            for curve in self._planning
            if curve.group == chosen.group
        }
        if len(windows) > 1:
            charts.append(
                Chart(
                    _family_spec("an hour"),
                    "By window, scaled to an hour",
                    _title(chosen),
                    {"lines": outlines(windows)},
                )
            )
        months, vertices = self._rows("months", chosen), self._rows("month_vertices", chosen)
        if vertices is not None and vertices.height > 1:
            spec = _family_spec(in_window(chosen.window_minutes), scheme="viridis")
            charts.append(
                Chart(spec, "By month, for up to a year", _title(chosen), {"lines": outlines(dict(vertices.rows()))})
            )
        if months is not None and months.height > 2:
            subtitle = "Each month's own curve, averaged over the mixes of arrivals and departures"
            charts.append(
                Chart(_trend_spec(chosen.window_minutes), "Has capacity changed?", subtitle, {"months": months})
            )
        return charts


def curve_chart(database: Database, identifier: str) -> Chart:
    """Of a curve, or of a group's planning curve at its shortest window."""
    matches = database.rows(statement("report/charts/find"), id=identifier)
    if not matches:
        raise AircapError(f'there is no curve, group or scenario "{identifier}"; see the tables curves and allocations')
    first = matches[0]
    return AirportCharts(database, first.airport, first.group_id).curve(first.curve_id)


def _place_in_legend(curve: StoredCurve) -> tuple[bool, str, int, int, float]:
    configuration, weather = curve.group.conditions
    return (
        configuration != ALL,
        configuration,
        WEATHERS_IN_ORDER.index(weather),
        curve.window_minutes,
        -(curve.percentile or 0),
    )


def _name(curve: StoredCurve) -> str:
    """In a legend."""
    if curve.percentile is not None and not curve.is_planning:
        return f"covers {curve.percentile:g}%"
    if curve.threshold is not None and not curve.is_planning:
        return f"{curve.method} of {curve.threshold} or more"
    return f"{curve.kind} curve"


def _title(curve: StoredCurve) -> str:
    return f"{curve.group.airport}: {conditions_label(*curve.group.conditions)}"


def _an_hour(curve: StoredCurve) -> list[Sequence[float]]:
    return [[round(flights * 60 / curve.window_minutes, 1) for flights in vertex] for vertex in curve.vertices]


@cache
def _family_spec(unit: str, height: int = HEIGHT, scheme: str | None = None, *, is_listed: bool = False) -> Spec:
    """Long names are listed in one column."""
    colour = label("name") | ({"scale": {"scheme": scheme}} if scheme else {})
    colour |= {"legend": {"columns": 1, "labelLimit": 280}} if is_listed else {}
    line = layer(
        "lines", {"type": "line"}, "name arrivals departures", **plane(unit), order={"field": "order"}, color=colour
    )
    return {"height": height, **line}


@cache
def _trend_spec(minutes: int) -> Spec:
    ticks = {"labelOverlap": True, "labelAngle": 0, "labelSeparation": 8}
    axes = {
        "x": {"field": "month", "type": "ordinal", "title": "Month", "axis": ticks},
        "y": number("movements", f"Movements {in_window(minutes)}"),
    }
    kinds = {"domain": ["usual month", "unusual month"]}
    marks = {
        "color": label("kind", scale=kinds | {"range": [BLUE, ORANGE]}),
        "shape": label("kind", scale=kinds | {"range": ["circle", "diamond"]}),
    }
    point = {"type": "point", "filled": True, "opacity": 1}
    points = layer("months", point, "month movements observations", **axes, **marks)
    return {"height": HEIGHT, "layer": [layer("months", {"type": "line", "color": GREY}, **axes), points]}
