"""What an analyst waits for: two airports' months with one scenario and the report, against importing the stack.

AIRCAP_REFERENCE_DIR=... python benchmarks/small_home.py
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from measuring import hardware, timed

ROUNDS = 5
SCENARIO = 'airport = "PEK"\narrivals = [16, 18, 20, 18, 16, {last}]\ndepartures = [20, 18, 16, 16, 18, 20]\n'


def seconds_of(*command: object) -> float:
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}  # an installed package has its bytecode
    return timed(lambda: subprocess.run(list(map(str, command)), check=True, capture_output=True, env=environment))[0]


def one_round(folder: Path) -> dict[str, float]:
    shutil.copytree(Path(os.environ["AIRCAP_REFERENCE_DIR"], "data/counts/monthly"), folder / "inputs")
    (folder / "inputs").chmod(0o755)
    (folder / "scenarios").mkdir()
    seconds = {"import": seconds_of(sys.executable, "-c", "import dagster, duckdb, polars, pandera.polars")}
    for name, last in (("first run", 14), ("after editing the scenario", 15), ("nothing new", None)):
        if last:
            (folder / "scenarios/rush.toml").write_text(SCENARIO.format(last=last))
        seconds[name] = seconds_of(Path(sys.executable).with_name("aircap"), "run", "--home", folder)
    return seconds


def main() -> None:
    print(hardware())
    with TemporaryDirectory() as folder:
        rounds = [one_round(Path(folder, str(number))) for number in range(ROUNDS)]
    medians = {name: median(seconds[name] for seconds in rounds) for name in rounds[0]}
    for name, seconds in medians.items():
        print(f"{name}: {seconds:.1f} s, {seconds / medians['import']:.1f} times the import")


if __name__ == "__main__":
    main()
