"""The validation page's section on declarations and coordination."""

import json
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl

import aircap
from aircap.home.paths import Home

from from_tests import REAL_SCATTER, SITES, filled_to, fly, mean_wait, run_stages, wait_at_random
from markdown_tables import markdown

TARGETS = (2, 4, 6, 10)

SECTION = """\
## Declarations

The airports' own figures are second-hand. Heathrow and Gatwick have counts alone, so their busy days are as flown, and
their service rate is an assumed 95% of a planning curve from 2023.

{real}

### Simulated runways

Three weeks of a flight list give each declaration. Its movements a day are then flown on the true runways, coming at
random as the list's did, by a simulation that shares no code with aircap. Intervals vary by a fifth, as Charlotte's and
Changi's do (13 to 22%). Each cell has the movements, and their mean wait in minutes. In brackets is the wait of a
schedule that fills every hour to its limit.

{simulated}

At 100% the runways are full all day. The queue then hides the chance in the demand, so the busy day is taken for a
schedule. The declaration suits a schedule, and is too high for flights that come at random.

Near a full runway, 1% of capacity is worth 10 to 30% of the wait, so a declaration is far surer than the wait at it.
aircap [assumes](delay.md#expected-delay) that intervals vary by a third, and that the service rate is 95% of a planning
curve; both are cautious for these runways.

### Changi's 12 July 2024, coordinated

Its 1,018 flights, under three sets of limits that a separate implementation has solved, and under its declaration for
4 minutes, of which the highest limits are shown. The waits are on its capacity to quote.

{coordinated}
"""


def _real(of_counts: Path, of_lists: Path) -> str:
    rows = []
    for name, airport, home, limit, declared in (
        ("Heathrow", "LHR", of_counts, 10, "88 to 92"),
        ("Gatwick", "LGW", of_counts, 10, "55"),
        ("Changi", "SIN", of_lists, 4, ""),
    ):
        ours = aircap.declare(airport, limit_minutes=limit, home=home)
        busy_day = f"{ours.busy_day.day}: {ours.busy_day_movements:,}"
        rows.append([name, limit, busy_day, f"{ours.movements:,}", ours.limits[0].total, declared])
    return markdown(rows, ["airport", "wait, minutes", "busy day", "a day", "highest hour", "it declares"])


def _simulated(home: Home) -> str:
    cases = list(product(("one mixed runway", "segregated runways", "crossing runways"), (0.6, 1)))
    home.inputs.mkdir()
    for number, (site, load) in enumerate(cases):
        flights = fly(SITES[site], load, days=21, scatter=REAL_SCATTER).with_columns(airport=pl.lit(f"SIMU{number}"))
        flights.write_parquet(home.inputs / f"{number}.parquet")
    run_stages(home)
    rows = []
    for number, (site, load) in enumerate(cases):
        results = [aircap.declare(f"SIMU{number}", limit_minutes=limit, home=home.root).to_dict() for limit in TARGETS]
        cells = []
        for result in results:
            wait = wait_at_random(SITES[site], result["movements"])
            filled = mean_wait(SITES[site], filled_to(result["limits"], range(6, 22)))
            cells.append(f"{result['movements']:,}: {wait:.1f} ({filled:.1f})")
        rows.append([site, f"{load:.0%}", results[0]["basis"], *cells])
    return markdown(rows, ["runways", "traffic", "basis", *(f"{limit} minutes" for limit in TARGETS)])


def _coordinated(data: Path, home: Path) -> str:
    days, rows = json.loads((data.parent / "expected/coordination.json").read_text()), []
    with TemporaryDirectory() as folder:  # under its own name, the file would take the settings of the UTC lists
        (file := Path(folder, "day.csv")).write_bytes((data.parent / days[0]["demand"]).read_bytes())
        for keys in [*days, days[0] | {"limits": "declared", "minutes_moved": ""}]:
            theirs = keys.pop("minutes_moved")
            ours = aircap.coordinate(keys | {"demand": str(file), "airport": "SIN"}, home=home)
            assert ours.optimal
            limits = ["/".join("-" if each is None else str(each) for each in limit[1:4]) for limit in ours.limits]
            waits = f"{ours.expected_wait_before_minutes:.2f} to {ours.expected_wait_after_minutes:.2f}"
            rows.append([*[*limits, ""][:2], keys["max_shift_minutes"], theirs, ours.minutes_moved, waits])
    names = ["arrivals/departures/total an hour", "in 15 minutes", "shift", "its minutes moved", "ours", "wait"]
    return markdown(rows, names)


def declaration_section(data: Path, *, of_counts: Path, of_lists: Path) -> str:
    """The two are homes that have been run."""
    with TemporaryDirectory() as folder:
        simulated = _simulated(Home(Path(folder)))
    return SECTION.format(
        real=_real(of_counts, of_lists), simulated=simulated, coordinated=_coordinated(data, of_lists)
    )
