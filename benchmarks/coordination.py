"""Coordinating Changi's season against the plain model on four weeks, and a day of 10,000 flights with turnarounds.

AIRCAP_REFERENCE_DIR=... python benchmarks/coordination.py
"""

import json
import os
import resource
import subprocess
import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

import aircap

from from_tests import as_csv, banked_day, changi_weeks, plain_retiming, toml
from measuring import hardware, timed

REFERENCE = Path(os.environ["AIRCAP_REFERENCE_DIR"])
ROUNDS = 3


def coordinated(folder: Path, keys: dict[str, Any]) -> str:
    """By the command, from its start to its last line."""
    (scenario := folder / "scenario.toml").write_text(toml(keys))
    command = [Path(sys.executable).with_name("aircap"), "coordinate", scenario]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()[0]


def season(folder: Path) -> None:
    """With a curve, so that the waits are simulated too."""
    first = json.loads((REFERENCE / "expected/series.json").read_text())[0]
    keys = {name: first[name] for name in ("start", "limits", "max_shift_minutes")} | {"curve": [[8, 8]]}
    by_weeks = {weeks: keys | {"demand": str(folder / f"{weeks}.csv"), "slots": 672 * weeks} for weeks in (4, 30)}
    for weeks, each in by_weeks.items():
        Path(each["demand"]).write_text(as_csv(changi_weeks(REFERENCE, weeks)))
    four, rounds = aircap.coordinate(by_weeks[4]), []
    for _ in range(ROUNDS):
        plain, minutes = timed(plain_retiming, four._scenario.schedule, keys["max_shift_minutes"] // 5)
        ours, answer = timed(coordinated, folder, by_weeks[30])
        assert (minutes, answer.endswith("No retiming moves fewer minutes.")) == (four.minutes_moved, True)
        rounds.append((plain, ours))
    plain, ours = map(median, zip(*rounds, strict=True))
    gigabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e6
    print(f"30 weeks: {answer}")
    print(f"  {ours:.1f} s and {gigabytes:.1f} GB: {ours / plain:.2f} times the plain model's {plain:.1f} s on four")


def turnarounds(folder: Path) -> None:
    limits = [{"minutes": 60, "arrivals": 310, "departures": 310, "total": 606}, {"minutes": 15, "total": 160}]
    for longest in (120, 60, 45):
        (folder / "day.csv").write_text(as_csv(banked_day(5000, range(45, longest + 5, 5))))
        keys = {"demand": "day.csv", "start": "2024-06-17 00:00", "slots": 96, "limits": limits}
        seconds, answer = timed(coordinated, folder, keys)
        print(f"10,000 flights with 45 to {longest} minutes on the ground, {seconds:.1f} s: {answer}")


def main() -> None:
    print(hardware())
    with TemporaryDirectory() as folder:
        season(Path(folder))
        turnarounds(Path(folder))


if __name__ == "__main__":
    main()
