"""A run's progress and closing summary."""

import re
import shlex
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from time import monotonic

import click
from rich.console import Console
from rich.progress import MofNCompleteColumn, TaskID, TimeElapsedColumn
from rich.progress import Progress as Bars

from aircap.home.paths import Home
from aircap.pipelines.cli.output import print_warnings, printable, table
from aircap.plans.replays.days import Task
from aircap.progress import Progress
from aircap.report.summary import Summary
from aircap.sql import statement
from aircap.store.published import open_published
from aircap.traffic.fetching.service import Fetched

LOG_EVERY_SECONDS = 10
WARNINGS_SHOWN = 30
AIRPORTS_SHOWN = 15
QUERY_OF_CAPACITIES = "SELECT airport, configuration, weather, total_an_hour, basis FROM capacities"
QUERY_OF_CURVES = "SELECT curve_id, max_arrivals, max_departures, max_total FROM curves WHERE is_planning"


@contextmanager
def progress_display() -> Iterator[Progress]:
    """Bars on a terminal. In a log, a line as each stage starts and now and then while it lasts."""
    console = Console(stderr=True)
    columns = (*Bars.get_default_columns()[:2], MofNCompleteColumn(), TimeElapsedColumn())
    tasks: dict[str, TaskID] = {}
    logged: dict[str, float] = {}

    def show(what: str, done: int, total: int) -> None:
        if console.is_terminal:
            tasks[what] = tasks[what] if what in tasks else bars.add_task(what)
            bars.update(tasks[what], completed=done, total=total)
        elif done < total and monotonic() > logged.get(what, float("-inf")) + LOG_EVERY_SECONDS:
            logged[what] = monotonic()
            click.echo(f"{what} ({done + 1} of {total})" if total > 1 else what, err=True)

    with Bars(*columns, console=console, transient=True, disable=not console.is_terminal) as bars:
        yield show


def print_fetched(home: Home, fetched: Fetched) -> None:
    for kind, messages in (("warning", fetched.warnings), ("failed", fetched.failures)):
        for message in messages:
            click.echo(f"{kind}: {printable(message)}", err=True)
    click.echo(
        f"Fetched    {len(fetched.written)} file(s) into {home.inputs}; {len(fetched.already_there)} already there"
    )
    if fetched.written or fetched.already_there:
        click.echo(f"Next       aircap run{_home_option(home)}")


def _home_option(home: Home) -> str:
    return "" if home == Home.at() else f" --home {shlex.quote(str(home.root))}"


def print_replays(home: Home, tasks: Sequence[Task], failures: Sequence[str]) -> None:
    asked = {(task.airport, day) for task in tasks for day in task.days}
    airports = sorted({airport for airport, _ in asked})
    with open_published(home) as database:
        totals = database.frame(statement("report/pages/replays"), airports=airports)
        skipped = [
            row
            for row in database.rows("SELECT airport, day::VARCHAR AS day, reason FROM skipped_replays ORDER BY ALL")
            if (row.airport, row.day) in asked
        ]
    for (airport, reason), days in Counter((airport, reason) for airport, _, reason in skipped).items():
        click.echo(f"warning: {airport}: {days} day(s) skipped: {reason}", err=True)
    for failure in failures:
        click.echo(f"failed: {printable(failure)}", err=True)
    if totals.height:
        click.echo(
            "All replays so far; the table replays has each day. The delays are modelled, not measured.\n"
            "The plans' own minutes a flight leave out chance. Other delay is in minutes a departure."
        )
        click.echo(table([re.sub(" (over|at|on) ", r"\n\1 ", name) for name in totals.columns], totals.rows()))


def print_summary(home: Home, summary: Summary, *, changed: bool, tables_only: bool) -> None:
    print_warnings(summary.warnings[:WARNINGS_SHOWN])
    if (more := len(summary.warnings) - WARNINGS_SHOWN) > 0:
        click.echo(
            f"warning: and {more} more; see data_warnings, source_files, rejected_rows and duplicate_rows", err=True
        )
    for refusal in summary.refusals:
        click.echo(f"refused: {printable(refusal)}", err=True)

    def count(name: str) -> str:
        number, noun = summary.totals[name], name.replace("_", " ")
        return f"{number:,} {noun[:-1] if number == 1 else noun}"

    option, capacities = _home_option(home), summary.capacities[:AIRPORTS_SHOWN]
    if more := len(summary.capacities) - len(capacities):
        capacities.append(f"and {more} more, in the table capacities")
    coordinated = f", {count('coordinated_schedules')}" if summary.totals["coordinated_schedules"] else ""
    lines = [
        f"Loaded     {count('files')}: {count('slots')} at {count('airports')}; "
        f"{count('rejected_rows')}, {count('duplicate_rows')}",
        f"Refused    {f'{len(summary.refusals)} (named above)' if summary.refusals else 'nothing'}",
        f"{'Published' if changed else 'Unchanged'}  {home.published}: "
        f"{count('curves')} for {count('groups')}, {count('plans')}{coordinated}",
        *(f"{'' if place else 'Capacity':<11}{printable(line)}" for place, line in enumerate(capacities)),
        f"Report     {'not updated (--tables-only)' if tables_only else home.report / 'index.html'}",
        f'Try        aircap sql{option} "{QUERY_OF_CAPACITIES if capacities else QUERY_OF_CURVES}"',
        f"           aircap ui{option}",
    ]
    click.echo("\n".join(lines))
