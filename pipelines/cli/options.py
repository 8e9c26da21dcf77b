"""What several commands share."""

import os
from collections.abc import Callable
from datetime import datetime
from typing import Any

import click

from aircap.home.paths import Home
from aircap.home.settings import Settings
from aircap.pipelines.cli.output import FORMATS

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


def check_order(first: datetime, last: datetime) -> None:
    if first > last:
        raise click.BadParameter("it is after --to", param_hint="--from")


def limit_threads(home: Home) -> None:
    """Polars reads its limit once, as it is imported."""
    if threads := Settings.load(home).resources.threads:
        os.environ["POLARS_MAX_THREADS"] = str(threads)
