"""The commands that declare a capacity, and fit a schedule to it."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from time import monotonic

import click

from aircap import api
from aircap.delay import on_the_rates
from aircap.delay.queues.declaration import Declaration
from aircap.home.paths import Home
from aircap.names.plurals import sentence
from aircap.pipelines.cli.options import format_option, home_option, limit_option, plot_option, write_picture
from aircap.pipelines.cli.output import (
    exit_without_the_solver,
    print_json,
    print_rows,
    print_warnings,
    printable,
    table,
)
from aircap.plans.scenarios.coordination import Coordination
from aircap.report.coordination import Rows, airline_rows, breach_table, coordination_sentences, move_rows, rules_of
from aircap.report.declaration import declaration_grounds, declaration_sentences, hour_rows, limit_rows

BAR_CHARACTERS = 30
QUIET_SECONDS, SECONDS_BETWEEN_LINES = 2, 5


@click.command()
@click.argument("airport")
@home_option
@format_option
@limit_option
@plot_option
def declare(airport: str, home: Home, form: str, limit: float | None, picture: Path | None) -> None:
    """Find the most flights that may be scheduled, hour by hour, for a limit on the mean wait."""
    declaration = api.declare(airport, limit_minutes=limit, home=home.root)
    print_warnings(declaration.warnings)
    if form == "json":
        print_json(declaration.to_dict())
    elif form == "csv":
        names = ["minutes", "arrivals", "departures", "total", "mean_wait_minutes", "basis", "from", "until"]
        result = declaration.to_dict()
        print_rows(names, [[(result | limit).get(name) for name in names] for limit in result["limits"]], form)
    else:
        click.echo(_declaration_text(declaration))
    if picture:
        from aircap.report.charts.declaration import declaration_picture

        write_picture(picture, declaration_picture(declaration))


def _declaration_text(declaration: Declaration) -> str:
    most = max(max(hour.busy_day_movements, hour.total) for hour in declaration.hours) or 1
    rows = []
    for row, hour in zip(hour_rows(declaration), declaration.hours, strict=True):
        busy, limit = (round(BAR_CHARACTERS * flights / most) for flights in (hour.busy_day_movements, hour.total))
        bar = f"{'#' * min(busy, limit):.<{limit}}|{'#' * (busy - limit)}"
        rows.append({name.replace("limit on ", "limit on\n"): row[name] for name in row} | {"busy day #, limit |": bar})
    rates = on_the_rates(calibrated=declaration.calibrated, arrivals_calibrated=declaration.arrivals_calibrated)
    return "\n\n".join(
        [
            "\n".join(declaration_sentences(declaration)),
            _table(limit_rows(limit.to_dict() for limit in declaration.limits[:2])),
            f"Movements in each clock hour, and the limits for any 60 minutes that start in it:\n{_table(rows)}",
            "\n".join([*declaration_grounds(declaration), sentence(rates)]),
        ]
    )


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@home_option
@format_option
@plot_option
def coordinate(file: Path, home: Home, form: str, picture: Path | None) -> None:
    """Find the least retiming of a scenario's series that meets its limits.

    With --format csv, it prints the retimed schedule as a flight list. If the limits cannot be met, the status is 1.
    Ctrl-C ends a long search, and gives the best retiming so far.
    """
    with _search_display() as progress:
        coordination = api.coordinate(file, home=home.root, progress=progress)
    summary = coordination.summary
    sentences = list(coordination_sentences(summary, coordination.series))
    print_warnings(coordination.warnings)
    if form == "json":
        print_json(coordination.to_dict())
    elif form == "csv":
        _print_flight_list(coordination, summary["airport"])
        if coordination.gap:
            print_warnings([sentences[0]])
    else:
        click.echo("\n\n".join(["\n".join(sentences), *_details(coordination)]))
    if picture:
        from aircap.report.charts.coordination import coordination_picture

        write_picture(picture, coordination_picture(summary["scenario"], coordination.windows))
    if not coordination.limits_met:
        click.echo(f"failed: {printable(str(file))}: {sentences[0]}", err=True)
    exit_without_the_solver(status=int(not coordination.limits_met))
    if not coordination.limits_met:
        sys.exit(1)


@contextmanager
def _search_display() -> Iterator[Callable[[str], None]]:
    """One line on a terminal. In a log, a line now and then. A quick search shows nothing."""
    from rich.console import Console

    console, started = Console(stderr=True), monotonic()
    next_line, status = started + QUIET_SECONDS, console.status("")

    def show(news: str) -> None:
        nonlocal next_line
        if (now := monotonic()) < next_line:
            return
        line = f"{news}, after {now - started:.0f} s. Ctrl-C stops the search."
        if console.is_terminal:
            status.update(line)
            status.start()
        else:
            next_line = now + SECONDS_BETWEEN_LINES
            click.echo(line, err=True)

    try:
        yield show
    finally:
        status.stop()


def _details(coordination: Coordination) -> list[str]:
    summary, windows = coordination.summary, coordination.windows
    (over_caption, over), (still_caption, still) = (breach_table(windows, each) for each in ("scheduled", "proposed"))
    airlines = airline_rows(coordination.series)
    tables = {
        f"Still over the limits ({still_caption}):": still,
        "The limits:": limit_rows(summary["limits"]),
        f"Over the limits as scheduled ({over_caption}):": over,
        "By airline:": airlines if len(airlines) > 1 else [],
        "Series to move:": move_rows(coordination.series),
    }
    notes = [*(f"Note: {printable(note)}." for note in summary["notes"]), rules_of(summary)]
    return [*(f"{heading}\n{_table(rows)}" for heading, rows in tables.items() if rows), "\n".join(notes)]


def _print_flight_list(coordination: Coordination, airport: str | None) -> None:
    """Its `scheduled` times are the proposed ones, so that it can be a scenario's demand."""
    names = ["flight", "direction", "scheduled", "registration", "exempt", "shift_minutes"]
    names = [*["airport"] * bool(airport), *names, *["priority"] * any(each.priority for each in coordination.series)]
    rows = (
        flight._asdict() | {"airport": airport, "scheduled": offered}
        for flight, offered in zip(coordination.flights, coordination.offered_times, strict=True)
    )
    print_rows(names, ([row[name] for name in names] for row in rows), "csv")


def _table(rows: Rows) -> str:
    return table(list(rows[0]), [list(row.values()) for row in rows])
