"""The `aircap` command. Each subcommand imports what it needs, so that the quick ones start quickly."""

import atexit
import gc
import io
import sys
from pathlib import Path
from typing import Any

import click

from aircap.errors import AircapError
from aircap.pipelines.cli.delay_commands import practical
from aircap.pipelines.cli.input_commands import fetch, inspect
from aircap.pipelines.cli.output import exit_without_the_solver, printable
from aircap.pipelines.cli.pipeline_commands import demo, init, run, ui
from aircap.pipelines.cli.plan_commands import airfield, allocate, replay
from aircap.pipelines.cli.result_commands import export, plot, sql
from aircap.pipelines.cli.review_commands import review
from aircap.pipelines.cli.scheduling_commands import coordinate, declare
from aircap.store.remedies import remedy_for


def _collect_garbage_seldom() -> None:
    """Dagster and its libraries load millions of lasting objects. Searching them took a quarter of a small run."""
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


class Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        _collect_garbage_seldom()
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="backslashreplace")
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            raise
        except KeyboardInterrupt:
            exit_without_the_solver(1, "\nAborted!\n")
            raise
        except (AircapError, OSError) as error:
            message = str(error)
            if isinstance(error, OSError) and error.filename:
                remedy = remedy_for(error, Path(str(error.filename)).parent)
                message = f"{error.filename}: {error.strerror}. {remedy or ''}".strip()
            raise click.ClickException("\n".join(map(printable, message.splitlines()))) from None


@click.group(
    cls=Commands,
    commands=[
        init,
        demo,
        run,
        ui,
        inspect,
        fetch,
        review,
        allocate,
        airfield,
        practical,
        declare,
        coordinate,
        replay,
        sql,
        plot,
        export,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
@click.version_option(package_name="aircap")
def main() -> None:
    """Airport capacity curves from traffic history, and the best split of that capacity.

    Exit status: 0 done, 1 something was refused or failed, 2 a wrong call.
    """
