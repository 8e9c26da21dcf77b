"""Commands that set a home up and run its pipeline: init, demo, run and ui."""

import sys

import click

from aircap.errors import AircapError
from aircap.home.files import signature
from aircap.home.paths import Home
from aircap.home.settings import Settings
from aircap.pipelines.cli.options import home_option, limit_threads, require_files
from aircap.pipelines.cli.output import printable


@click.command()
@home_option
def init(home: Home) -> None:
    """Write a commented aircap.toml, the folders, an example scenario, and airfields to start from in examples/."""
    from aircap.examples.homes import initialise

    for path in initialise(home):
        click.echo(f"Wrote {path}")
    click.echo(f"Put count files in {home.inputs}, then: aircap run")


@click.command()
@home_option
def demo(home: Home) -> None:
    """Fill a home with a simulated airport and the paper's example, and run it."""
    from aircap.examples.homes import fill_with_demo

    fill_with_demo(home)
    click.echo("The airport DEMO is simulated: its flights come from a seeded queueing model.")
    _refresh(home, "aircap demo")


@click.command()
@home_option
@click.option("--tables-only", is_flag=True, help="Skip diagnostics, practical capacities, pictures and the report.")
@click.option("--prune", is_flag=True, help="Forget the rows of files that are no longer in inputs/.")
def run(home: Home, tables_only: bool, prune: bool) -> None:
    """Run the Dagster job `refresh`: build what has changed, and publish capacity.duckdb."""
    _refresh(home, "aircap run", tables_only=tables_only, prune=prune)


@click.command()
@home_option
@click.option("--port", type=click.IntRange(1, 65535), default=3000, show_default=True)
def ui(home: Home, port: int) -> None:
    """Serve the Dagster UI on loopback, with the schedule and the sensor running."""
    try:
        limit_threads(home)
    except AircapError as error:
        click.echo(f"warning: {printable(str(error))}. Each run will fail until this is mended", err=True)
    from aircap.pipelines.instance import serve_ui

    click.echo(f"Starting the Dagster UI for {home.root} at http://127.0.0.1:{port} (Ctrl-C stops it)")
    serve_ui(home, port)


def _refresh(home: Home, name: str, *, tables_only: bool = False, prune: bool = False) -> None:
    limit_threads(home)
    require_files(home)
    from aircap.pipelines import idle
    from aircap.pipelines.cli.run_text import print_summary, progress_display
    from aircap.report.summary import summarise
    from aircap.store.recovery import faults_explained
    from aircap.store.stage import Run
    from aircap.store.working import open_store
    from aircap.tables import SCHEMA

    before = signature(home.published)
    with progress_display() as progress, open_store(home, SCHEMA, progress) as store:
        with faults_explained(home):
            run = Run(store, Settings.load(home), prune=prune, tables_only=tables_only)
            files = idle.files_version(run)
            is_idle = idle.is_idle(run, files)
        if not is_idle:
            from aircap.assets.resources import Options
            from aircap.pipelines.commands import command

            with command(name, store, Options(prune=prune, tables_only=tables_only), progress) as running:
                running.refresh()
            with faults_explained(home):
                idle.remember(run, files)
        summary = summarise(store, run.settings.inputs.overdue_days)
    print_summary(home, summary, changed=signature(home.published) != before, tables_only=tables_only)
    sys.exit(1 if summary.refusals else 0)
