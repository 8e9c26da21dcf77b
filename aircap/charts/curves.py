"""An airport's curves: over their observations (the paper's Figs. 2 to 4), and by weather, window and month."""

from functools import cache, cached_property

import polars as pl

from aircap.charts.chart import (
    AMBER,
    BLACK,
    GREEN,
    GREY,
    ORANGE,
    PINK,
    SKY,
    Chart,
    Spec,
    label,
    layer,
    number,
    outlined,
    plane,
)
from aircap.curves.curve import SLOT_MINUTES, CapacityCurve
from aircap.curves.group import CORRECTED, SPACING, Group
from aircap.curves.histogram import Histogram
from aircap.errors import AircapError
from aircap.sql import has_table, statement
from aircap.store.database import Database

_ORDER = {"order": {"field": "order"}}
_PAIR = ("arrivals", "departures")


class AirportCharts:
    """Reads an airport's tables once, or only one group's, and draws any chart of them."""

    def __init__(self, database: Database, airport: str, group_id: str | None = None) -> None:
        self._database, self._which = database, {"airport": airport, "group_id": group_id}
        self.curves = self._read("curves")

    def _read(self, name: str) -> pl.DataFrame:
        return self._database.frame(statement(f"charts/{name}"), **self._which)

    @cached_property
    def _by_window(self) -> dict[str, dict[tuple[str, int], pl.DataFrame]]:
        frames = {name: self._read(name) for name in ("observations", "bands", "rates", "months", "month_vertices")}
        self._empty = {name: frame.clear() for name, frame in frames.items()}
        key = ("group_id", "window_minutes")
        return {name: frame.partition_by(*key, as_dict=True) for name, frame in frames.items()}

    @cached_property
    def _kept_up(self) -> pl.DataFrame:
        if not has_table(self._database.rows, "departure_rates"):
            return self.curves.clear()
        return self._database.frame(statement("charts/kept_up"), airport=self._which["airport"])

    def _part(self, name: str, group_id: str, minutes: int) -> pl.DataFrame:
        return self._by_window[name].get((group_id, minutes), self._empty[name]).drop("group_id", "window_minutes")

    def curve(self, curve_id: str) -> Chart:
        """One curve among the others of its method, with the observations that it rejects."""
        own = self.curves.filter(curve_id=curve_id)
        first = own.row(0, named=True)
        group_id, minutes = first["group_id"], first["window_minutes"]
        drawn = self.curves.filter(group_id=group_id, window_minutes=minutes).filter(
            (pl.col("method") == first["method"]) & pl.col("percentile").is_not_null()
            | pl.col("is_planning") & pl.lit(first["method"] in (CORRECTED, SPACING))
            | pl.col("method").is_in([CORRECTED, SPACING])
            | (pl.col("curve_id") == curve_id)
        )
        pairs = self._part("observations", group_id, minutes)
        histogram = Histogram(*(pairs[name].to_numpy() for name in (*_PAIR, "observations")))
        inside = pl.Series(histogram.inside(CapacityCurve(own[_PAIR].rows())) if pairs.height else [], dtype=pl.Boolean)
        band = self._part("bands", group_id, minutes).filter(pl.col("curve_id").is_in(drawn["curve_id"].implode()))
        band = band.filter((pl.col("curve_id") == curve_id) | pl.col("curve_id").str.ends_with(SPACING))
        share, total = pl.col("arrival_share"), pl.col("total")
        data = {
            "pairs": pairs.with_columns(rejected=(~inside).cast(pl.Int8)),
            "lines": outlined(drawn.select(*_PAIR, "curve", main=pl.col("curve_id") == curve_id), "curve"),
            "band": band.with_row_index("order").select(
                "order", "curve_id", arrivals=(total * share).round(2), departures=(total * (1 - share)).round(2)
            ),
            "rates": self._part("rates", group_id, minutes),
            "kept": self._kept_up.filter(configuration=first["configuration"], weather=first["weather"]).select(
                pl.col(*_PAIR) * minutes / SLOT_MINUTES
            ),
        }
        facts = f"{first['observations']:,} observations of {minutes} minutes"
        verdict = f". Verdict: {first['verdict']}" if first["verdict"] else ""
        partial = ". Part of the traffic only" if "BTS" in (first["caveat"] or "") else ""
        return Chart(
            _curve_spec(minutes, frozenset(name for name in data if data[name].height)),
            _title(first),
            facts + verdict + partial,
            data,
        )

    def comparisons(self, curve_id: str) -> list[Chart]:
        """A planning curve beside those of other weathers and windows, and of each month."""
        first = self.curves.filter(curve_id=curve_id).row(0, named=True)
        group_id, minutes, planning = first["group_id"], first["window_minutes"], self.curves.filter("is_planning")
        unit, hours = f"in {minutes} minutes", pl.col("window_minutes") / 60
        weathers = planning.filter(configuration=first["configuration"], window_minutes=minutes)
        windows = planning.filter(group_id=group_id).select(
            (pl.col(*_PAIR) / hours).round(1), name=pl.format("{} minutes", "window_minutes")
        )
        months, vertices = (self._part(name, group_id, minutes) for name in ("months", "month_vertices"))
        families = [
            (_family_spec(unit, "Weather"), "By weather", weathers.select(*_PAIR, name="weather")),
            (_family_spec("an hour", "Window"), "By window, scaled to an hour", windows),
            (_family_spec(unit, "Month", "viridis"), "By month, for up to a year", vertices),
        ]
        charts = [
            Chart(spec, title, _title(first), {"lines": outlined(lines, "name")})
            for spec, title, lines in families
            if lines["name"].n_unique() > 1
        ]
        trend = Chart(_trend_spec(minutes), "Size by month", _title(first), {"months": months})
        return [*charts, trend] if months.height > 1 else charts


def curve_chart(database: Database, identifier: str) -> Chart:
    """Of a curve, or of a group's planning curve at its shortest window."""
    found = database.rows(statement("charts/find"), id=identifier)
    if not found:
        raise AircapError(f'there is no curve, group or scenario "{identifier}"; see the tables curves and allocations')
    airport, group_id, curve_id = found[0]
    return AirportCharts(database, airport, group_id).curve(curve_id)


def _title(curve: dict[str, str]) -> str:
    return str(Group(curve["airport"], curve["configuration"], curve["weather"]))


@cache
def _curve_spec(minutes: int, drawn: frozenset[str]) -> Spec:
    axes = plane(f"in {minutes} minutes")
    kinds = ["observed", "rejected", "90% band", "declared or called", "mean with a queue"]
    shown = [
        kind for kind, data in zip(kinds, ("pairs", "pairs", "band", "rates", "kept"), strict=True) if data in drawn
    ]
    legend: Spec = {
        "scale": {"domain": kinds, "range": [GREY, ORANGE, SKY, GREEN, AMBER]},
        "legend": {"title": None, "values": shown, "symbolStrokeWidth": 0, "symbolOpacity": 1},
    }
    largest = {15: 170, 30: 60}.get(minutes, 34)
    size = number(
        "observations", "Observations", scale={"type": "sqrt", "range": [8 + largest / 20, largest], "zero": False}
    )
    pairs = layer(
        "pairs",
        {"type": "circle", "opacity": 0.75},
        "arrivals departures observations",
        **axes,
        size=size | {"legend": {"symbolFillColor": GREY, "symbolStrokeWidth": 0, "tickCount": 4}},
        fill=label("kind", **legend),
    )
    band = {"type": "line", "interpolate": "linear-closed", "strokeWidth": 0, "fillOpacity": 0.45}
    rates = {"type": "point", "shape": "triangle-up", "size": 130, "stroke": BLACK, "strokeWidth": 1, "opacity": 1}
    layers = [
        layer("band", band, **axes, **_ORDER, detail={"field": "curve_id"}, fill={"datum": kinds[2], **legend}),
        pairs | {"transform": [{"calculate": "datum.rejected ? 'rejected' : 'observed'", "as": "kind"}]},
        layer(
            "lines",
            {"type": "line"},
            "curve",
            **axes,
            **_ORDER,
            stroke=label("curve", "Curve", scale={"range": [BLACK, PINK, "#0072B2", GREEN, "#E69F00", SKY]}),
            strokeWidth={"condition": {"test": "datum.main", "value": 3}, "value": 1.3},
            strokeDash={"condition": {"test": "datum.curve == 'spacing'", "value": [7, 4]}, "value": [1, 0]},
        ),
        layer("kept", {"type": "line", "color": AMBER}, **axes),
        layer(
            "kept",
            {**rates, "shape": "square", "size": 50},
            "arrivals departures",
            **axes,
            fill={"datum": kinds[4], **legend},
        ),
        layer("rates", rates, "name arrivals departures percentile", **axes, fill={"datum": kinds[3], **legend}),
    ]
    return {"width": 460, "height": 420, "layer": [each for each in layers if each["data"]["name"] in drawn]}


@cache
def _family_spec(unit: str, name: str, scheme: str | None = None) -> Spec:
    colour = label("name", name) | ({"scale": {"scheme": scheme}} if scheme else {})
    line = {"type": "line", "point": {"size": 18}}
    return {"width": 300, "height": 280} | layer(
        "lines", line, "name arrivals departures", **plane(unit), **_ORDER, color=colour
    )


@cache
def _trend_spec(minutes: int) -> Spec:
    axes = {
        "x": {"field": "month", "type": "ordinal", "title": "Month", "axis": {"labelOverlap": True}},
        "y": number("size", f"Movements in {minutes} minutes, averaged over mixes"),
    }
    kinds = {"domain": ["usual", "departs"]}
    marks = {
        "color": label("kind", scale=kinds),
        "shape": label("kind", scale=kinds | {"range": ["circle", "diamond"]}),
    }
    points = layer(
        "months", {"type": "point", "filled": True, "opacity": 1}, "month size observations", **axes, **marks
    )
    return {"width": 380, "height": 250, "layer": [layer("months", {"type": "line", "color": GREY}, **axes), points]}
