"""The command for practical capacity."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import click

from aircap.api import practical_capacity
from aircap.delay import on_the_arrivals
from aircap.errors import AircapError
from aircap.home.paths import Home
from aircap.home.settings import Settings
from aircap.names.caveats import Caveat, CaveatKind, caveats_to_text
from aircap.pipelines.cli.options import format_option, home_option, limit_option, plot_option, write_picture
from aircap.pipelines.cli.output import print_json, print_rows, print_warnings, table

if TYPE_CHECKING:
    from aircap.delay.stored_capacities import OnBasis


@click.command()
@click.argument("name", metavar="AIRPORT|SCENARIO_FILE")
@home_option
@format_option
@limit_option
@plot_option
def practical(name: str, home: Home, form: str, limit: float | None, picture: Path | None) -> None:
    """Find the traffic at which the mean wait for the runway reaches a limit."""
    from aircap.delay.stored_capacities import OnBasis, caveats_of

    if is_scenario := Path(name).is_file() or bool(Path(name).suffix):
        capacity = practical_capacity(name, limit_minutes=limit, home=home.root)
        notes = tuple(Caveat(CaveatKind.NOTE, (warning,)) for warning in capacity.warnings)
        by_basis = {"scenario": OnBasis(Path(name).stem, capacity, None, notes)}
    else:
        by_basis = _of_airport(home, name, limit)
    print_warnings([str(caveat) for caveat in caveats_of(by_basis)])
    period = "in the scenario" if is_scenario else "a day"
    if form == "json":
        rows = [
            {
                "basis": basis,
                **on_basis.capacity.to_dict(),
                "is_quoted": on_basis.is_quoted,
                "gained_movements": on_basis.gained_movements,
                "caveat": caveats_to_text(on_basis.caveats),
            }
            for basis, on_basis in by_basis.items()
        ]
        print_json(rows)
    elif form == "csv":
        loads = [(basis, load) for basis, on_basis in by_basis.items() for load in on_basis.capacity.by_growth]
        print_rows(["basis", *loads[0][1]._fields], ([basis, *load] for basis, load in loads), form)
    else:
        click.echo(_text(by_basis, period))
    if picture:
        from aircap.report.charts.delays import growth_chart

        write_picture(
            picture, growth_chart(name, {on_basis.name: on_basis.capacity for on_basis in by_basis.values()}, period)
        )


def _of_airport(home: Home, name: str, limit: float | None) -> dict[str, "OnBasis"]:
    from aircap.capacity.stored_curves import require_airport
    from aircap.delay.stored_capacities import practical_capacities
    from aircap.names.airports import find_airport
    from aircap.store.published import open_published

    settings = Settings.load(home)
    airport = find_airport(name, settings.airports).code
    with open_published(home) as database:
        require_airport(database.rows, airport)
        if not (by_basis := practical_capacities(database.rows, airport, limit or settings.delay.limit_minutes)):
            raise AircapError(
                f"{airport} has no practical capacity; it needs a curve with room for both directions, counts from "
                "06:00 to 22:00, and `aircap run` without --tables-only"
            )
    return by_basis


def _text(by_basis: Mapping[str, "OnBasis"], period: str) -> str:
    first = next(iter(by_basis.values())).capacity
    columns: dict[str, list[object]] = {
        "\ncapacity": [each.name for each in by_basis.values()],
        "mean wait\nnow": [round(each.capacity.today.mean_wait_minutes, 1) for each in by_basis.values()],
        "growth at\nthe limit": [
            each.capacity.growth and f"{each.capacity.growth - 1:+.0%}" for each in by_basis.values()
        ],
        f"movements\n{period}": [each.capacity.movements for each in by_basis.values()],
        "busiest\nhour": [each.capacity.busiest_hour for each in by_basis.values()],
        "\ngained": [each.gained_movements for each in by_basis.values()],
        "departure\nrate": ["fitted" if each.capacity.calibrated else "uncalibrated" for each in by_basis.values()],
    }
    columns = {name: cells for name, cells in columns.items() if any(cell is not None for cell in cells)}
    sections = [
        f"Practical capacity, at a mean wait for the runway of {first.limit_minutes:g} minutes. "
        f"The traffic now is {first.today.movements:,.0f} movements {period}.",
        table(list(columns), list(zip(*columns.values(), strict=True))),
    ]
    sections += [
        f'The gain of "{each.name}" is over "{each.gained_over}".' for each in by_basis.values() if each.gained_over
    ]
    if len(by_basis) == 1:
        names = ["\ngrowth", "\nmovements", "busiest\nhour", "mean wait,\nminutes", "on a\nbad day"]
        sections.append(table(names, first.by_growth))
    if any(each.capacity.growth is None for each in by_basis.values()):
        sections.append("Where no figure is given, the limit is not reached at 100 times the traffic.")
    return "\n\n".join([*sections, f"Note: {on_the_arrivals(arrivals_calibrated=first.arrivals_calibrated)}."])
