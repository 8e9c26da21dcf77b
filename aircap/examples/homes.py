"""Fill a home folder. A file that is already there is never overwritten."""

from importlib.resources import files
from pathlib import Path

import polars as pl

from aircap.errors import AircapError
from aircap.examples.simulation import AIRPORT, simulate
from aircap.home.files import files_in
from aircap.home.paths import Home


def initialise(home: Home) -> list[Path]:
    home.inputs.mkdir(parents=True, exist_ok=True)
    return _write_new(_examples(home.settings, home.scenarios / "gilbo-1993.toml"))


def fill_with_demo(home: Home) -> list[Path]:
    counts = simulate().drop("planted").with_columns(pl.col("time").dt.to_string("%Y-%m-%dT%H:%MZ"))
    months = {
        home.inputs / "simulated" / f"{AIRPORT}_{month}.csv": rows.write_csv().encode()
        for (month,), rows in counts.group_by(pl.col("time").str.head(7), maintain_order=True)
    }
    if set(files_in(home.inputs)) - months.keys():
        raise AircapError(
            f"{home.inputs} holds your own files, and the demo's are simulated; use another folder: --home demo"
        )
    examples = _examples(home.settings, home.scenarios / "simulated-fog.toml")
    return _write_new(months | examples) + initialise(home)


def _examples(*paths: Path) -> dict[Path, bytes]:
    return {path: files(__package__).joinpath(path.name).read_bytes() for path in paths}


def _write_new(contents: dict[Path, bytes]) -> list[Path]:
    new = [path for path in contents if not path.exists()]
    for path in new:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(contents[path])
    return new
