"""Commands that plan: allocate, airfield and replay."""

import sys
from datetime import datetime
from pathlib import Path

import click

from aircap.api import airfield_curves, open_scenario
from aircap.errors import AircapError, located
from aircap.home.paths import Home
from aircap.pipelines.cli.airfield_text import airfield_text
from aircap.pipelines.cli.options import (
    check_order,
    format_option,
    home_option,
    limit_threads,
    months_options,
    require_files,
)
from aircap.pipelines.cli.output import print_json, print_rows, print_warnings
from aircap.pipelines.cli.plan_text import SLOT_COLUMNS, plan_text
from aircap.plans.replays import MOST_GROWTH
from aircap.plans.scenarios.allocation import solve


@click.command()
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
            from aircap.plans.allocation.programme import linear_model

            if scenario.extension:
                raise AircapError("--write-model and an extended scenario do not combine")
            model = linear_model(scenario.problem)
            (model.writeLP if write_model.suffix.lower() == ".lp" else model.writeMPS)(str(write_model))
        result = solve(scenario).to_dict()
    print_warnings(result["warnings"])
    if form == "json":
        print_json(result)
    elif form == "csv":
        rows = [part | slot for part in result["parts"] for slot in part["slots"]]
        names = ["kind", "part", *SLOT_COLUMNS, "released", "air_queue"] if rows else list(SLOT_COLUMNS)
        print_rows(names, ([row.get(name) for name in names] for row in rows or result["slots"]), form)
    else:
        click.echo(plan_text(result))


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@home_option
@format_option
def airfield(file: Path, home: Home, form: str) -> None:
    """Work out a what-if airfield's curves. Unless it starts from measured spacing, it needs no home."""
    curves = airfield_curves(file, home=home.root)
    if form == "json":
        print_json(curves.to_dict())
    elif form == "csv":
        print_warnings(curves.notes)
        names = ["window_minutes", "arrivals", "departures", *(["approaches"] if curves.visual else [])]
        rows = (
            (minutes, *vertex, each.approaches)[: len(names)]
            for each in filter(None, (curves, curves.visual))
            for minutes, curve in each.curves.items()
            for vertex in curve.vertices
        )
        print_rows(names, rows, form)
    else:
        click.echo(airfield_text(curves))


def _growths(context: click.Context, option: click.Parameter, given: tuple[str, ...]) -> list[float]:
    factors = [click.FLOAT(word, option, context) for words in given for word in words.split(",")]
    if not all(0 < factor <= MOST_GROWTH for factor in factors):
        raise click.BadParameter(f"each must be above 0 and at most {MOST_GROWTH}")
    return factors


@click.command()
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
    """Plan past days on earlier months' curves, with more traffic if you like. The delays are modelled."""
    check_order(first, last)
    limit_threads(home)
    require_files(home)
    from aircap.assets.resources import DaysToReplay, Options
    from aircap.pipelines.cli.run_text import print_replays, progress_display
    from aircap.pipelines.commands import command
    from aircap.plans.replays.tasks import tasks_for
    from aircap.store.working import open_store
    from aircap.tables import SCHEMA

    months = f"{first:%Y-%m}", f"{last:%Y-%m}"
    days = DaysToReplay(
        airports=list(airports), first_month=months[0], last_month=months[1], growths=growths, sustained=sustained
    )
    options = Options(tables_only=not home.report.exists())
    with (
        progress_display() as progress,
        open_store(home, SCHEMA, progress) as store,
        command("aircap replay", store, options, progress) as running,
    ):
        failures = running.replay(days)
        tasks = tasks_for(running.run.store, running.run.settings, days.request())
    print_replays(home, tasks, failures)
    sys.exit(1 if failures else 0)
