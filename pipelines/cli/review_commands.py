"""The command for an airport's review."""

from collections.abc import Sequence
from pathlib import Path
from textwrap import fill

import click

from aircap import api
from aircap.home.files import write_in_one_step
from aircap.home.paths import Home
from aircap.pipelines.cli.options import format_option, home_option
from aircap.pipelines.cli.output import print_json, print_rows, print_warnings, printable, table
from aircap.report.review_rows import FIGURES, indicator_rows, worst_day_lines
from aircap.reviews.figures.changes import Change
from aircap.reviews.review import Review

LINE_WIDTH = 110


def _page_path(context: click.Context, option: click.Parameter, name: str | None) -> Path | None:
    if name is not None and Path(name).suffix.lower() != ".html":
        raise click.BadParameter("the name must end in .html; for a PDF, print that from a browser")
    return None if name is None else Path(name)


@click.command()
@click.argument("airport")
@click.option(
    "--period", help="A month (2024-07), a year, or days (2024-07-01..2024-07-14). Default: the latest whole month."
)
@click.option("--against", metavar="PERIOD", help="Default: the same time a year before, or else the time just before.")
@home_option
@format_option
@click.option(
    "-o", "--output", callback=_page_path, metavar="FILE.html", help="Also write it as a page that opens alone."
)
def review(airport: str, period: str | None, against: str | None, home: Home, form: str, output: Path | None) -> None:
    """Say how an airport did in a period, what changed from another, and why."""
    found = api.review(airport, period=period, against=against, home=home.root)
    if form == "table":
        click.echo(_text(found))
    else:
        print_warnings(found.caveats)
        if form == "json":
            print_json(found.to_dict())
        else:
            print_rows(Change._fields, found.indicators, form)
    if output:
        from aircap.report.reviews import review_page
        from aircap.store.published import open_published

        with open_published(home) as database:
            write_in_one_step(output, review_page(database, found, stands_alone=True).encode())
        click.echo(f"Wrote {output}", err=form != "table")


def _text(found: Review) -> str:
    rows = indicator_rows(found)
    worst_days = worst_day_lines(found)
    sections = [
        f"{printable(found.airport)}, {found.title}",
        _paragraphs(found.sentences),
        _paragraphs(found.caveats),
        table(list(rows[0]), [list(row.values()) for row in rows], figures=FIGURES),
        f"The worst days\n{_paragraphs(worst_days)}" if worst_days else "No whole day stands out from the others.",
        _paragraphs(found.notes),
    ]
    return "\n\n".join(filter(None, sections))


def _paragraphs(texts: Sequence[str]) -> str:
    return "\n".join(
        fill(printable(text), LINE_WIDTH, subsequent_indent="  ", break_on_hyphens=False) for text in texts
    )
