"""Commands that read the published database: sql, plot and export."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from aircap.errors import AircapError
from aircap.home.paths import Home
from aircap.home.settings import Settings
from aircap.names.airports import find_airport
from aircap.names.caveats import Caveat, CaveatKind
from aircap.pipelines.cli.options import format_option, home_option, picture_path, write_picture
from aircap.pipelines.cli.output import print_rows, printable

if TYPE_CHECKING:
    from aircap.store.database import Database

EXPORTS = ("csv", "parquet", "xlsx", "html")
LONGEST_LISTED_CODE = 4


@click.command()
@click.argument("query")
@home_option
@format_option
def sql(query: str, home: Home, form: str) -> None:
    """Query the published database. Instants are shown in UTC."""
    import duckdb

    from aircap.store.published import open_as_it_is
    from aircap.store.querying import connect_for_queries, run_query

    def rows() -> Iterator[tuple[Any, ...]]:
        while result and (batch := result.fetchmany(10_000)):
            yield from batch

    with open_as_it_is(home, connect_for_queries) as database:
        try:
            result = run_query(database.connection, query, home)
            if result is None or not result.description:
                raise click.UsageError("the query is empty")
            print_rows([printable(column[0]) for column in result.description], rows(), form)
        except duckdb.Error as error:
            raise AircapError(str(error)) from None


@click.command()
@click.argument("name")
@home_option
@click.option("-o", "--output", callback=picture_path, required=True, metavar="FILE.png|FILE.svg")
def plot(name: str, home: Home, output: Path) -> None:
    """Draw a curve or a plan. NAME is a curve_id, a group_id, an airport, an airfield or a scenario."""
    from aircap.capacity.stored_curves import airfield_id_of
    from aircap.report.charts.airfields import airfield_chart
    from aircap.report.charts.coordination import coordination_picture
    from aircap.report.charts.curves import curve_chart
    from aircap.report.charts.plans import plan_picture
    from aircap.report.pages import coordination_windows
    from aircap.store.published import open_published

    with open_published(home) as database:
        is_airport = name in database.column("SELECT airport FROM airports")
        if name in database.column("SELECT scenario FROM allocation_summaries"):
            chart = plan_picture(database, name)
        elif windows := coordination_windows(database, name):
            chart = coordination_picture(name, windows)
        elif not is_airport and (airfield_id := airfield_id_of(database.rows, name)):
            chart = airfield_chart(
                database, f"Airfield {name}", [airfield_id], str(Caveat(CaveatKind.RUNWAYS_ONLY)).capitalize()
            )
        else:
            chart = curve_chart(database, name)
    write_picture(output, chart)
    click.echo(f"Wrote {output}")


@click.command()
@click.argument("tables", nargs=-1)
@home_option
@click.option("-o", "--output", type=click.Path(path_type=Path), required=True, help="A file, or a folder for several.")
@click.option(
    "--format",
    "form",
    type=click.Choice([*EXPORTS, "pdf"]),
    metavar=f"[{'|'.join(EXPORTS)}]",
    help="Default: the output's extension, else csv.",
)
def export(tables: tuple[str, ...], home: Home, output: Path, form: str | None) -> None:
    """Write published tables (all, if none is named) as CSV, Parquet or xlsx; or one airport's profile or workbook.

    For those, name the airport in place of a table: aircap export CLT -o charlotte.html, or -o charlotte.xlsx
    """
    from aircap.report import exporting
    from aircap.store.published import open_published

    extension = output.suffix.lower()[1:]
    if "pdf" in (form, extension):
        raise AircapError(
            "aircap writes no PDF itself. Write the profile with `aircap export AIRPORT -o profile.html`, open that "
            "in a browser, and choose Print, then Save as PDF; it is laid out for A4"
        )
    form = form or (extension if extension in EXPORTS else "csv")
    with open_published(home) as database:
        if form == "html" or (form == "xlsx" and len(tables) == 1 and _names_an_airport(tables[0], database)):
            from aircap.report.handover import export_airport

            if len(tables) != 1:
                raise click.UsageError("a profile is of one airport; name it, as in: aircap export CLT -o clt.html")
            airport = find_airport(tables[0], Settings.load(home).airports).code
            written = [export_airport(database, airport, output, form)]
        else:
            written, warnings = exporting.export(database, tables, output, form)
            for warning in warnings:
                click.echo(f"warning: {warning}", err=True)
    for path in written:
        click.echo(f"Wrote {path}")


def _names_an_airport(name: str, database: "Database") -> bool:
    """And not a table, rightly spelt or not. No table's name is as short as a listed airport's code."""
    return len(name) <= LONGEST_LISTED_CODE or name.upper() in database.column("SELECT airport FROM airports")
