"""The `aircap` command. Each subcommand imports what it needs, so that the quick ones start quickly."""

import io
import os
import sys
import threading
from collections.abc import Callable, Iterator
from datetime import datetime
from pathlib import Path
from typing import Any

import click

from aircap.api import open_scenario
from aircap.errors import AircapError, located
from aircap.home.files import signature
from aircap.home.paths import Home
from aircap.home.settings import Settings
from aircap.pipelines.output import FORMATS, print_json, print_rows, printable
from aircap.pipelines.plan_text import SLOT_COLUMNS, plan_text
from aircap.scenarios.allocation import solve
from aircap.store.remedies import remedy_for

EXPORTS = ("csv", "parquet", "xlsx")

home_option = click.option(
    "--home",
    type=click.Path(file_okay=False),
    metavar="DIR",
    callback=lambda context, option, folder: Home.at(folder),
    help="The home folder. Default: AIRCAP_HOME, else the current folder.",
)
format_option = click.option("--format", "form", type=click.Choice(FORMATS), default="table", show_default=True)


def months_options(command: Callable[..., None]) -> Callable[..., None]:
    month: dict[str, Any] = {"type": click.DateTime(["%Y-%m"]), "required": True, "metavar": "YYYY-MM"}
    return click.option("--from", "first", **month)(click.option("--to", "last", **month)(command))


def _growths(context: click.Context, option: click.Parameter, given: tuple[str, ...]) -> list[float]:
    factors = [click.FLOAT(word, option, context) for words in given for word in words.split(",")]
    if not all(0 < factor <= 5 for factor in factors):
        raise click.BadParameter("each must be above 0 and at most 5")
    return factors


class Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="backslashreplace")
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            raise
        except KeyboardInterrupt:
            if any(thread.name == "HiGHS" for thread in threading.enumerate()):  # Python would wait for it
                click.echo("\nAborted!", err=True)
                os._exit(1)
            raise
        except (AircapError, OSError) as error:
            message = str(error)
            if isinstance(error, OSError) and error.filename:
                remedy = remedy_for(error, Path(str(error.filename)).parent)
                message = f"{error.filename}: {error.strerror}. {remedy or ''}".strip()
            raise click.ClickException("\n".join(map(printable, message.splitlines()))) from None


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="aircap")
def main() -> None:
    """Airport capacity curves from traffic history, and the best split of that capacity.

    Exit status: 0 done, 1 something was refused or failed, 2 a wrong call.
    """


@main.command()
@home_option
def demo(home: Home) -> None:
    """Fill a home with a simulated airport and the paper's example, and run it."""
    from aircap.examples.homes import fill_with_demo

    fill_with_demo(home)
    click.echo("The airport DEMO is simulated: its counts come from a seeded queueing model.")
    _run(home)


@main.command()
@home_option
def init(home: Home) -> None:
    """Write a commented aircap.toml, the folders and an example scenario."""
    from aircap.examples.homes import initialise

    for path in initialise(home):
        click.echo(f"Wrote {path}")
    click.echo(f"Put count files in {home.inputs}, then: aircap run")


@main.command()
@home_option
@click.option("--tables-only", is_flag=True, help="Skip the diagnostics, the pictures and the report.")
@click.option("--prune", is_flag=True, help="Forget the rows of files that are no longer in inputs/.")
def run(home: Home, tables_only: bool, prune: bool) -> None:
    """Materialise the Dagster assets for what changed, and publish capacity.duckdb."""
    _run(home, tables_only=tables_only, prune=prune)


def _limit_threads(home: Home) -> None:
    """Polars reads its limit once, as it is imported."""
    if threads := Settings.load(home).resources.threads:
        os.environ["POLARS_MAX_THREADS"] = str(threads)


def _run(home: Home, **options: bool) -> None:
    _limit_threads(home)
    from aircap.pipelines import instance
    from aircap.pipelines.run_text import print_summary, progress_display

    before = signature(home.published)
    with progress_display() as progress:
        summary = instance.run(home, progress, **options)
    print_summary(
        home, summary, changed=signature(home.published) != before, tables_only=options.get("tables_only", False)
    )
    sys.exit(1 if summary.refusals else 0)


@main.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@home_option
def inspect(file: Path, home: Home) -> None:
    """Show how a file would be read, and what is missing, without storing it."""
    from aircap.pipelines.inspection import describe, files_entry
    from aircap.reading.column_guesses import guess
    from aircap.reading.formats import read_bytes
    from aircap.reading.layouts import DEMAND_LAYOUTS, INPUT_LAYOUTS
    from aircap.reading.reader import read

    settings, path = Settings.load(home), file.absolute()
    layouts = DEMAND_LAYOUTS if path.resolve().is_relative_to(home.scenarios) else INPUT_LAYOUTS
    name = home.name(path) if path.is_relative_to(home.root) else path.as_posix()
    with located(str(file)):
        data = read_bytes(file)
        try:
            readings = read(name, data, layouts, settings)
            click.echo("\n\n".join(map(describe, readings)))
            for reading in readings:
                reading.require_mostly_good(settings.inputs.max_bad_percent)
        except AircapError:
            if layouts is INPUT_LAYOUTS and (guessed := guess(file.name, data, settings.options_for(name).encoding)):
                click.echo(files_entry(file.name, guessed))
            raise


@main.command()
@click.argument("airports", nargs=-1, required=True)
@home_option
@months_options
def fetch(airports: tuple[str, ...], home: Home, first: datetime, last: datetime) -> None:
    """Download US airports' flights (BTS) and weather (Iowa Environmental Mesonet) into inputs/."""
    if first > last:
        raise click.BadParameter("it is after --to", param_hint="--from")
    from aircap.fetching import months
    from aircap.pipelines.run_text import print_fetched, progress_display

    with progress_display() as progress:
        fetched = months.fetch(home, airports, first.date(), last.date(), progress)
    print_fetched(home, fetched)
    sys.exit(1 if fetched.failures else 0)


@main.command()
@click.argument("query")
@home_option
@format_option
def sql(query: str, home: Home, form: str) -> None:
    """Query the published database. Instants are shown in UTC."""
    import duckdb

    from aircap.store.published import open_published
    from aircap.store.querying import run_query

    def rows() -> Iterator[tuple[Any, ...]]:
        while result and (batch := result.fetchmany(10_000)):
            yield from batch

    with open_published(home) as database:
        try:
            result = run_query(database.connection, query, home)
            if result is None or not result.description:
                raise click.UsageError("the query is empty")
            print_rows([printable(column[0]) for column in result.description], rows(), form)
        except duckdb.Error as error:
            raise AircapError(str(error)) from None


@main.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@home_option
@format_option
@click.option(
    "--write-model",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="FILE.lp|FILE.mps",
    help="Also write the linear model, for another solver.",
)
def allocate(file: Path, home: Home, form: str, write_model: Path | None) -> None:
    """Solve one scenario now. With an inline curve it needs no home."""
    if write_model and write_model.suffix.lower() not in (".lp", ".mps"):
        raise click.BadParameter("the name must end in .lp or .mps", param_hint="--write-model")
    scenario = open_scenario(file, home)
    with located(str(file)):
        if write_model:
            from aircap.allocation.programme import linear_model

            if scenario.extension:
                raise AircapError("--write-model and an extended scenario do not combine")
            model = linear_model(scenario.problem)
            (model.writeLP if write_model.suffix.lower() == ".lp" else model.writeMPS)(str(write_model))
        result = solve(scenario).to_dict()
    for warning in result["warnings"]:
        click.echo(f"warning: {printable(warning)}", err=True)
    if form == "json":
        print_json(result)
    elif form == "csv":
        rows = [part | slot for part in result["parts"] for slot in part["slots"]]
        names = ["kind", "part", *SLOT_COLUMNS, "released", "air_queue"] if rows else list(SLOT_COLUMNS)
        print_rows(names, ([row.get(name) for name in names] for row in rows or result["slots"]), form)
    else:
        click.echo(plan_text(result))


@main.command()
@click.argument("airports", nargs=-1, required=True)
@home_option
@months_options
@click.option(
    "--growth",
    "growths",
    multiple=True,
    default=["1"],
    callback=_growths,
    metavar="FACTOR",
    help="Repeat it, or list several: 1,1.2",
)
@click.option("--sustained/--no-sustained", default=True, help="Obey the 30 to 60-minute curves. On by default.")
def replay(
    airports: tuple[str, ...], home: Home, first: datetime, last: datetime, growths: list[float], sustained: bool
) -> None:
    """Plan past days on earlier months' curves, against the baselines. This compares models, not measured delay."""
    if first > last:
        raise click.BadParameter("it is after --to", param_hint="--from")
    _limit_threads(home)
    from aircap.pipelines.replaying import run_replay
    from aircap.pipelines.run_text import print_replays, progress_display
    from aircap.replay.tasks import tasks_for

    tasks = tasks_for(home, airports, (f"{first:%Y-%m}", f"{last:%Y-%m}"), growths, sustained=sustained)
    with progress_display() as progress:
        failures = run_replay(home, tasks, progress)
    sys.exit(0 if print_replays(home, tasks, failures) else 1)


@main.command()
@click.argument("name")
@home_option
@click.option(
    "-o", "--output", type=click.Path(dir_okay=False, path_type=Path), required=True, metavar="FILE.png|FILE.svg"
)
def plot(name: str, home: Home, output: Path) -> None:
    """Draw a curve or a plan. NAME is a curve_id, a group_id, an airport or a scenario."""
    from aircap.charts.curves import curve_chart
    from aircap.charts.plans import plan_charts
    from aircap.store.published import open_published

    if output.suffix.lower() not in (".png", ".svg"):
        raise click.BadParameter("the name must end in .png or .svg", param_hint="--output")
    with open_published(home) as database:
        is_scenario = name in database.frame("report/scenarios")["scenario"]
        chart = plan_charts(database, name)[0] if is_scenario else curve_chart(database, name)
    output.write_bytes(chart.png(scale=2) if output.suffix.lower() == ".png" else chart.svg())
    click.echo(f"Wrote {output}")


@main.command()
@click.argument("tables", nargs=-1)
@home_option
@click.option("-o", "--output", type=click.Path(path_type=Path), required=True, help="A file, or a folder for several.")
@click.option("--format", "form", type=click.Choice(EXPORTS), help="Default: the output's extension, else csv.")
def export(tables: tuple[str, ...], home: Home, output: Path, form: str | None) -> None:
    """Write published tables (all, if none is named) as CSV, Parquet or xlsx."""
    from aircap.store import exporting
    from aircap.store.published import open_published

    extension = output.suffix.lower()[1:]
    with open_published(home) as database:
        for path in exporting.export(database, tables, output, form or (extension if extension in EXPORTS else "csv")):
            click.echo(f"Wrote {path}")


@main.command()
@home_option
@click.option("--port", type=click.IntRange(1, 65535), default=3000, show_default=True)
def ui(home: Home, port: int) -> None:
    """Serve the Dagster UI on loopback, with the schedule and the sensor running."""
    try:
        _limit_threads(home)
    except AircapError as error:
        click.echo(f"warning: {printable(str(error))}. Each run will fail until this is mended", err=True)
    from aircap.pipelines.instance import serve_ui

    click.echo(f"Starting the Dagster UI for {home.root} at http://127.0.0.1:{port} (Ctrl-C stops it)")
    serve_ui(home, port)
