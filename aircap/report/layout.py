"""A template and its charts, as a page of HTML."""

import json
import re
from base64 import b64encode
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple, TypeAlias

import jinja2
from markupsafe import Markup, escape

from aircap.names.plurals import sentence
from aircap.report.charts.chart import THEME, WIDTH, Chart
from aircap.report.tables import columns_of
from aircap.store.code_version import RELEASE

Views: TypeAlias = Mapping[str, Sequence[Chart]]  # the reader chooses one. The first is shown at first
Places: TypeAlias = Mapping[str, Views]  # by their names in the template

PHONE_WIDTH = 340


class Picture(NamedTuple):
    chart: Chart
    source: str
    source_for_phones: str


def only(*charts: Chart | None) -> Views:
    """For a place that shows the same whatever is chosen."""
    return {"": [chart for chart in charts if chart]}


def page(template: str, places: Places, *, stands_alone: bool = False, **values: Any) -> str:
    """A page that stands alone has its first view's charts as pictures, and no script or link."""
    places = {
        place: {view: _filling_rows(of_view) for view, of_view in views.items()} for place, views in places.items()
    }
    firsts = {place: next(iter(views.values()), ()) for place, views in places.items()}
    return (
        _templates()
        .get_template(f"{template}.html")
        .render(
            pictures={place: [_picture(chart) for chart in of_place] for place, of_place in firsts.items()}
            if stands_alone
            else None,
            charts_json=None if stands_alone else _as_json(places),
            stands_alone=stands_alone,
            version=RELEASE,
            columns_of=columns_of,
            **values,
        )
    )


def _filling_rows(charts: Sequence[Chart]) -> Sequence[Chart]:
    """They go two to a row, and one that is left over takes a whole row."""
    is_left_over = sum(not chart.is_wide for chart in charts) % 2
    return [*charts[:-1], charts[-1]._replace(is_wide=True)] if is_left_over else charts


def _as_json(places: Places) -> Markup:
    """Data goes in by column and each specification once, which keeps a ten-year airport's page small."""
    specs: dict[int, tuple[int, object]] = {}

    def packed(chart: Chart) -> dict[str, Any]:
        number, _ = specs.setdefault(id(chart.spec), (len(specs), chart.spec))
        data = {name: frame.to_dict(as_series=False) for name, frame in chart.data.items()}
        return {"spec": number, "title": chart.title, "subtitle": chart.subtitle, "wide": chart.is_wide, "data": data}

    charts = {
        place: {view: list(map(packed, of_view)) for view, of_view in views.items()} for place, views in places.items()
    }
    text = json.dumps(
        {"theme": THEME, "specs": [spec for _, spec in specs.values()], "places": charts}, separators=(",", ":")
    )
    return Markup(text.replace("<", "\\u003c"))  # so that no text can end the script element


def _picture(chart: Chart) -> Picture:
    def source(width: int) -> str:
        fitted = chart.spec | {"width": width, "autosize": {"type": "fit-x", "contains": "padding"}}
        if width == PHONE_WIDTH:
            fitted["config"] = THEME | {"legend": THEME["legend"] | {"columns": 1, "labelLimit": width - 60}}
        return f"data:image/svg+xml;base64,{b64encode(chart._replace(spec=fitted, title='').svg()).decode()}"

    return Picture(chart, source(2 * WIDTH if chart.is_wide else WIDTH), source(PHONE_WIDTH))


@cache
def _templates() -> jinja2.Environment:
    loader = jinja2.PackageLoader("aircap.report")
    templates = jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    templates.globals.update(prose=_prose, sentence=lambda text: _prose(sentence(text)))
    return templates


def _prose(message: str) -> Markup:
    """A command in backticks is set as code, and so is the name of a setting or a table that a remedy gives.

    >>> _prose("a < b; run `aircap run`, or raise outage_hours for inputs/a_b.csv")
    Markup('a &lt; b; run <code>aircap run</code>, or raise <code>outage_hours</code> for inputs/a_b.csv')
    """
    code = r"`([^`]+)`|(?<![^ (])([a-z]+(?:_[a-z]+)+)(?=[ ),;]|\.?$)"
    return Markup(re.sub(code, r"<code>\1\2</code>", str(escape(message))))
