"""Commands for input files: inspect and fetch."""

import sys
import tomllib
from datetime import datetime
from functools import partial
from pathlib import Path

import click

from aircap.errors import AircapError, located
from aircap.home.files import last_written
from aircap.home.paths import Home
from aircap.home.settings import Settings
from aircap.pipelines.cli.options import check_order, home_option, months_options
from aircap.pipelines.cli.output import printable


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@home_option
def inspect(file: Path, home: Home) -> None:
    """Show how a file would be read, and what is missing, without storing it."""
    from aircap.pipelines.cli.file_text import describe, files_entry
    from aircap.traffic.reading.column_guesses import guess
    from aircap.traffic.reading.formats import read_bytes
    from aircap.traffic.reading.layouts import INPUT_LAYOUTS
    from aircap.traffic.reading.layouts.schedules import demand_layouts
    from aircap.traffic.reading.reader import Reading, read
    from aircap.traffic.reading.timetables import FIRST_WEEK

    settings, path = Settings.load(home), file.absolute()
    layouts = demand_layouts(days=FIRST_WEEK) if path.resolve().is_relative_to(home.scenarios) else INPUT_LAYOUTS
    name = home.name(path) if path.is_relative_to(home.root) else path.as_posix()

    def require_good(readings: list[Reading]) -> None:
        for reading in readings:
            reading.require_mostly_good(settings.inputs.max_bad_percent)

    def propose_an_entry() -> None:
        """It is tried first, so that what it leaves to mend is said at once."""
        if guessed := guess(file.name, data, settings.options_for(name).encoding, layouts):
            click.echo(entry := files_entry(file.name, guessed))
            files = (*settings.files, *Settings.of(tomllib.loads(entry)).files)
            try:
                require_good(
                    read(name, data, layouts, settings.model_copy(update={"files": files}), last_written(file))
                )
            except AircapError as error:
                click.echo(f"# This entry is not enough as it stands: {printable(str(error))}")

    with located(str(file)):
        data, readings = read_bytes(file), []
        try:
            readings = read(name, data, layouts, settings, last_written(file))
            click.echo("\n\n".join(map(describe, readings)))
            require_good(readings)
        except AircapError:
            if all(reading.match.layout.kind != "forecasts" for reading in readings):
                propose_an_entry()
            raise


@click.command()
@click.argument("airports", nargs=-1, required=True)
@home_option
@partial(months_options, required=False)
@click.option("--forecast", is_flag=True, help="The latest TAFs, in place of months of history. For any airport.")
def fetch(airports: tuple[str, ...], home: Home, first: datetime | None, last: datetime | None, forecast: bool) -> None:
    """Download into inputs/ US airports' flights (BTS) and weather (Iowa Environmental Mesonet), or else TAFs."""
    if forecast and (first or last):
        raise click.UsageError("--forecast fetches the latest TAFs, so it takes no --from or --to")
    from aircap.pipelines.cli.run_text import print_fetched, progress_display
    from aircap.traffic.fetching import forecasts, months

    with progress_display() as progress:
        if forecast:
            fetched = forecasts.fetch_forecasts(home, Settings.load(home), airports, progress)
        elif first and last:
            check_order(first, last)
            fetched = months.fetch(home, airports, first.date(), last.date(), progress)
        else:
            raise click.UsageError(f"Missing option '{'--to' if first else '--from'}'; give both months, or --forecast")
    print_fetched(home, fetched)
    sys.exit(1 if fetched.failures else 0)
