"""The validation page's section on airfields: the shipped examples beside published capacities."""

import csv
import tomllib
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np

import aircap
from aircap.capacity.spacing.hourly_curve import HourlyCurve

from markdown_tables import markdown

SECTION = """\
## Airfields

The [examples](airfields.md#examples-to-start-from), with the defaults, in movements an hour. Their fleets are estimates
and the published figures are second-hand, so small differences mean little. "Off" is from the nearer end of the range.

{table}

San Francisco's visual figure rests on pairs that land side by side and leave together. The FAA calls {visual_rate}
arrivals an hour there in visual weather, and {instrument_rate} in instrument weather. Beside as many departures, the
model has {balanced:.0f} in visual weather. With few departures it allows {visual:.0f} and {instrument:.0f}, and the
first of those is too high, since it pairs every flight that it can.
"""


def _example(name: str) -> dict[str, Any]:
    return tomllib.loads((files("aircap.examples") / "airfields" / f"{name}.toml").read_text())


def airfield_section(data: Path) -> str:
    with (data / "declared/faa-profiles-2014.csv").open() as file:
        profiles = [row for row in csv.DictReader(file) if row["airport"] == "SFO"]
    good, bad = ([int(row["total_rate"]) for row in profiles if row["weather"] == name] for name in ("VFR", "IFR"))
    laguardia = _example("laguardia")
    as_built = laguardia | {"pairs": [laguardia["pairs"][0] | {"intersection_ft": [2100, 1200]}]}
    near = "LaGuardia, crossing 2,100 and 1,200 ft from the thresholds"
    cases = [
        ("Gatwick", _example("gatwick"), "instrument", (55, 55), "declared"),
        ("San Diego", _example("san-diego"), "visual", (48, 57), "FAA, 2014"),
        ("Heathrow", _example("heathrow"), "instrument", (88, 92), "declared"),
        ("LaGuardia", laguardia, "visual", (78, 85), "FAA, 2004"),
        ("LaGuardia", laguardia, "instrument", (69, 74), "FAA, 2004"),
        (near, as_built, "visual", (78, 85), "FAA, 2004"),
        (near, as_built, "instrument", (69, 74), "FAA, 2004"),
        ("San Francisco", _example("san-francisco"), "visual", good, "FAA, 2014"),
        ("San Francisco", _example("san-francisco"), "instrument", bad, "FAA, 2014"),
    ]
    rows = []
    for name, keys, approaches, (low, high), source in cases:
        total = aircap.airfield_curves(keys | {"approaches": approaches}).total_an_hour
        off = total / min(max(total, low), high) - 1
        published = " to ".join(map(str, dict.fromkeys([low, high])))
        rows.append([name, approaches, f"{total:.1f}", f"{published} ({source})", f"{off:+.0%}" if off else "within"])
    _, _, visual_rate, _, instrument_rate, *_ = list(
        csv.reader((data / "declared/sfo-arrival-rates.csv").read_text().splitlines())
    )[2]
    both = aircap.airfield_curves(_example("san-francisco"))
    return SECTION.format(
        table=markdown(rows, ["airport", "approaches", "model", "published", "off"]),
        visual_rate=visual_rate,
        instrument_rate=instrument_rate,
        balanced=HourlyCurve.over(both.visual.vertices_an_hour).reach(np.array([0.5]))[0] / 2,
        visual=both.visual.arrivals_an_hour,
        instrument=both.arrivals_an_hour,
    )
