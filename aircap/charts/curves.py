"""An airport's curves: over their observations, and by weather, window and month."""

from functools import cache, cached_property

import polars as pl

from aircap.charts import observed
from aircap.charts.chart import (
    BLUE,
    GREY,
    HEIGHT,
    ORANGE,
    Chart,
    Spec,
    conditions_in_words,
    in_window,
    label,
    layer,
    number,
    outlined,
    plane,
)
from aircap.curves.curve import SLOT_MINUTES, CapacityCurve
from aircap.curves.group import ALL, CORRECTED, SPACING
from aircap.curves.histogram import Histogram
from aircap.curves.observations import CONDITIONS
from aircap.errors import AircapError
from aircap.sql import has_table, statement
from aircap.store.database import Database

MOST_LINES = 5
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

    def curve(self, curve_id: str, *, with_levels: bool = True) -> Chart:
        """One curve with the observations that it rejects, and perhaps among those of its method at other levels."""
        own = self.curves.filter(curve_id=curve_id)
        first = own.row(0, named=True)
        group_id, minutes = first["group_id"], first["window_minutes"]
        drawn = self.curves.filter(group_id=group_id, window_minutes=minutes).filter(
            (pl.col("method") == first["method"]) & pl.col("percentile").is_not_null() & pl.lit(with_levels)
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
        facts = f"{first['observations']:,} windows of {minutes} minutes; a larger dot was seen more often"
        if not with_levels:
            return observed.observed_chart(_title(first), facts, minutes, data)
        verdict = f". Verdict: {first['verdict']}" if first["verdict"] else ""
        partial = ". Part of the traffic only" if "BTS" in (first["caveat"] or "") else ""
        facts = f"{first['observations']:,} windows of {minutes} minutes{verdict}{partial}"
        return observed.observed_chart(_title(first), facts, minutes, data)

    def by_weather(self, curve_id: str) -> list[Chart]:
        """A planning curve's configuration in each weather; or else, if it is the pooled one, each configuration."""
        first = self.curves.filter(curve_id=curve_id).row(0, named=True)
        alike = self.curves.filter("is_planning", window_minutes=first["window_minutes"])
        unit = in_window(first["window_minutes"])
        for varying, fixed in (CONDITIONS[::-1], CONDITIONS):
            own = alike.filter(pl.col(fixed) == first[fixed], pl.col(varying) != ALL)
            commonest = own.unique(varying, maintain_order=True).top_k(MOST_LINES, by="observations")[varying]
            if commonest.len() > 1:
                lines = own.filter(pl.col(varying).is_in(commonest.implode())).select(*_PAIR, name=varying)
                spec = _family_spec(unit, observed.HEIGHT, is_listed=varying == "configuration")
                subtitle = (
                    f"The planning curves of the commonest {varying}s"
                    if fixed == "weather"
                    else "The planning curve in each"
                )
                return [Chart(spec, f"By {varying}", subtitle, {"lines": outlined(lines, "name")})]
        return []

    def by_window_and_month(self, curve_id: str) -> list[Chart]:
        """A planning curve beside those of its other windows, and of each month."""
        first = self.curves.filter(curve_id=curve_id).row(0, named=True)
        group_id, minutes = first["group_id"], first["window_minutes"]
        windows = self.curves.filter("is_planning", group_id=group_id).select(
            (pl.col(*_PAIR) * 60 / pl.col("window_minutes")).round(1), name=pl.format("{} minutes", "window_minutes")
        )
        months, vertices = (self._part(name, group_id, minutes) for name in ("months", "month_vertices"))
        families = [
            (_family_spec("an hour"), "By window, scaled to an hour", windows),
            (_family_spec(in_window(minutes), scheme="viridis"), "By month, for up to a year", vertices),
        ]
        charts = [
            Chart(spec, title, _title(first), {"lines": outlined(lines, "name")})
            for spec, title, lines in families
            if lines["name"].n_unique() > 1
        ]
        subtitle = "Each month's own curve, averaged over the mixes of arrivals and departures"
        trend = Chart(_trend_spec(minutes), "Has capacity changed?", subtitle, {"months": months})
        return [*charts, trend] if months.height > 2 else charts


def curve_chart(database: Database, identifier: str) -> Chart:
    """Of a curve, or of a group's planning curve at its shortest window."""
    found = database.rows(statement("charts/find"), id=identifier)
    if not found:
        raise AircapError(f'there is no curve, group or scenario "{identifier}"; see the tables curves and allocations')
    airport, group_id, curve_id = found[0]
    return AirportCharts(database, airport, group_id).curve(curve_id)


def _title(curve: dict[str, str]) -> str:
    return f"{curve['airport']}: {conditions_in_words(curve['configuration'], curve['weather'])}"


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
