"""Write the validation page from the real airports in AIRCAP_REFERENCE_DIR.

python benchmarks/validation.py docs/validation.md
"""

import csv
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
import numpy as np
import polars as pl
from review_validation import review_section

from aircap.capacity.curves.estimation import percentile_curves
from aircap.capacity.curves.histogram import Histogram
from aircap.home.paths import Home
from aircap.names.methods import METHODS

from airfield_validation import airfield_section
from declaration_validation import declaration_section
from delay_validation import delay_section
from forecast_validation import forecast_section
from from_tests import (
    band_hit_rates,
    simulate,
)
from markdown_tables import markdown
from spacing_validation import real_lists, spacing_section

DATA = Path(os.environ["AIRCAP_REFERENCE_DIR"]) / "data"
SERIES = {"PEK": 15, "CLT": 15, "SFO": 60, "LHR": 60, "LGW": 60, "BCN": 60}
PERCENTILES = (90, 95, 99.5)
SFO_CONFIGURATION = "28L, 28R | 1L, 1R"

PAGE = """\
# Validation

`make validation` writes this page. The data is public: Beijing, February and March 2014; Charlotte, November to
mid-December 2020 (NASA); San Francisco, a week of 2013 and the hours of 2014 (FAA ASPM); and 13 European airports'
hours of 2023 (EUROCONTROL). The flight lists are those of Beijing and Charlotte; two days of Seattle, Memphis and JFK
in 2020 (NASA); and Singapore Changi, mid-June to mid-July 2024.

## The estimators

Each airport's curve over all conditions. "Later" is the coverage of the last quarter of the slots by a curve
fitted on the rest. "Spread" is the standard deviation of the monthly curves' [sizes](capacities.md#verdicts) against
their mean; for Beijing and Charlotte it rests on two months. All figures are percentages, at 90 / 95 / 99.5 asked.

{estimators}

{estimator_findings}

## Against published rates

The planning curve is `rank` at 95 over 60 minutes. "Percentile" is the lowest whose curve holds the rate.

{declared}

{declared_findings}

## Verdicts

{verdicts}

These are from counts alone, which can show a ceiling but not the lack of one. Amsterdam, Frankfurt and Zurich have
flown more in an hour than they declare, yet their counts have a long tail.

## The confidence band

On separate samples of one long run of an airport simulated slot by slot: how often the 90% band held the long run's
curve.

{bands}

The band is made for the whole curve, so at any one mix it is wider than 90% needs.

{spacing}
{airfields}
{delay}
{reviews}
{declarations}
{forecasts}"""


def published(folder: Path) -> duckdb.DuckDBPyConnection:
    inputs = shutil.copytree(DATA / "counts", folder / "inputs", copy_function=shutil.copyfile)
    inputs.chmod(0o755)
    shutil.copyfile(next(DATA.glob("declared/eurocontrol*")), inputs / "eurocontrol.csv")
    visual = list(csv.reader((DATA / "declared/sfo-arrival-rates.csv").read_text().splitlines()))[2][2]
    rows = [f'SFO,"{SFO_CONFIGURATION}",{weather},FAA visual rate,{visual}' for weather in ("VMC", "ALL")]
    (inputs / "faa.csv").write_text("\n".join(["airport,configuration,weather,name,arrival_rate", *rows]))
    subprocess.run([Path(sys.executable).with_name("aircap"), "run", "--home", folder], check=True)
    return duckdb.connect(folder / "capacity.duckdb", read_only=True)


def estimator_figures(database: duckdb.DuckDBPyConnection) -> Iterator[dict[str, object]]:
    query = "SELECT local_start, arrivals, departures FROM counts WHERE airport = ? AND slot_minutes = ? ORDER BY 1"
    for airport, minutes in SERIES.items():
        slots = database.sql(query, params=[airport, minutes]).pl()
        month = slots["local_start"].dt.truncate("1mo").rank("dense").to_numpy() - 1
        later = np.arange(slots.height) >= 0.75 * slots.height
        whole, by_age, by_month = Histogram.split(
            slots["arrivals"].to_numpy(), slots["departures"].to_numpy(), [month * 0, later, month]
        )
        months = by_month.reweighted(by_month.frequency[:, by_month.observations >= 400])
        for method in METHODS:
            for percentile in PERCENTILES:
                own, earlier = (
                    percentile_curves(sample, method, [percentile])[0].curve(0)
                    for sample in (whole, by_age.reweighted(by_age.frequency[:, :1]))
                )
                sizes = percentile_curves(months, method, [percentile]).hulls.mean_total()
                yield {
                    "airport": f"{airport}, {minutes} min",
                    "method": method,
                    "asked": float(percentile),
                    "achieved": 100 * whole.enveloped(own)[0] / slots.height,
                    "later": 100 * by_age.enveloped(earlier)[1] / later.sum(),
                    "spread": 100 * sizes.std(ddof=1) / sizes.mean(),
                }


def estimators(database: duckdb.DuckDBPyConnection) -> dict[str, str]:
    figures = pl.DataFrame(estimator_figures(database))
    joined = pl.col("achieved", "later", "spread").round(1).cast(pl.String).str.join(" / ")
    table = figures.group_by("airport", "method", maintain_order=True).agg(joined)
    findings = figures.group_by("method", maintain_order=True).agg(
        over=(pl.col("achieved") - pl.col("asked")).max(),
        short=(pl.col("asked") - pl.col("later")).max(),
        spread=pl.col("spread").mean(),
    )
    return {
        "estimators": markdown(table.rows(), table.columns),
        "estimator_findings": "\n".join(
            f"- `{method}` overshoots by up to {over:.1f} points, falls up to {short:.1f} short on later data, and has "
            f"a mean spread of {spread:.1f}%."
            for method, over, short, spread in findings.rows()
        ),
    }


def declared(database: duckdb.DuckDBPyConnection) -> dict[str, str]:
    faa = database.sql(
        """SELECT r.weather, arrivals, max_arrivals, p99_arrivals, r.percentile
        FROM rate_comparisons r JOIN curves USING (curve_id) JOIN peak_rates USING (group_id)
        WHERE name = 'FAA visual rate' ORDER BY 1 DESC"""
    ).fetchall()
    rows = [
        [f"SFO {SFO_CONFIGURATION}, {'VMC, one week' if weather == 'VMC' else 'any weather'}", "arrivals",
         f"{rate:g}", curve, f"{p99:.0f}", f"percentile {percentile:g}"]
        for weather, rate, curve, p99, percentile in faa
    ]  # fmt: skip
    gaps = []
    for airport in ("LHR", "LGW", "BCN"):
        for figure in ("arrivals", "departures", "total"):
            low, high, curve, p99 = database.sql(
                f"""SELECT min(r.{figure}), max(r.{figure}), any_value(max_{figure}), any_value(p99_{figure})
                FROM rate_comparisons r JOIN curves c USING (airport) JOIN peak_rates USING (group_id)
                WHERE airport = ? AND is_planning""",
                params=[airport],
            ).fetchall()[0]
            stated = f"{low:.0f}" if round(low) == round(high) else f"{low:.0f} to {high:.0f}"
            rows.append([airport, figure, stated, curve, f"{p99:.0f}", f"curve {100 * (curve / high - 1):+.0f}%"])
            gaps.append((100 * (curve / high - 1), 100 * (p99 / high - 1)))
    (least, least_p99), (most, most_p99) = np.min(gaps, axis=0), np.max(gaps, axis=0)
    names = ["airport", "an hour", "published", "planning curve", "our 99th percentile", "comparison"]
    return {
        "declared": markdown(rows, names),
        "declared_findings": (
            f"At San Francisco the FAA's visual rate of {faa[0][1]:g} stands beside {faa[0][2]} on the visual week's "
            f"curve, but {faa[1][2]} over all weather: a pooled curve is no visual rate.\n\n"
            "EUROCONTROL's rates are 99th percentiles by configuration for 2025; the counts are of 2023 and name no "
            f"configuration. Against the highest of its rates the planning curves lie {least:+.0f}% to {most:+.0f}%, "
            f"and our 99th percentiles {least_p99:+.0f}% to {most_p99:+.0f}%. So the planning curve is not a "
            "substitute for a peak service rate, and these files cannot tell two years' growth from a difference "
            "of method."
        ),
    }


def verdicts(database: duckdb.DuckDBPyConnection) -> str:
    rows = database.sql(
        """SELECT verdict, string_agg(airport, ', ' ORDER BY airport) FROM curve_diagnostics
        WHERE curve_id LIKE '%.ALL.ALL.60min%' GROUP BY 1 ORDER BY 1"""
    ).fetchall()
    return markdown(rows, ["60-minute verdict, all conditions", "airports"])


def bands() -> str:
    rows = []
    for traffic in (0.8, 1):
        run = simulate(seed=11, days=9000, traffic=traffic)
        for days, minutes in ((30, 15), (30, 60), (90, 15), (90, 60)):
            whole, at_a_mix = band_hit_rates(run, days, minutes)
            rows.append([f"{traffic:.0%}", days, 9000 // days, minutes, f"{whole:.0f}%", f"{at_a_mix:.0f}%"])
    return markdown(rows, ["of its usual traffic", "days", "samples", "minutes", "whole curve", "at one mix"])


def main(page: Path) -> None:
    with TemporaryDirectory() as counts, TemporaryDirectory() as lists:
        with published(Path(counts)) as database:
            parts = estimators(database) | declared(database) | {"verdicts": verdicts(database), "bands": bands()}
        with real_lists(DATA, Path(lists)) as database:
            parts["spacing"] = spacing_section(database)
        parts["airfields"] = airfield_section(DATA)
        parts["declarations"] = declaration_section(DATA, of_counts=Path(counts), of_lists=Path(lists))
        parts["delay"] = delay_section(Home(Path(lists)))
        parts["reviews"] = review_section(DATA, of_counts=Home(Path(counts)), of_lists=Home(Path(lists)))
        with TemporaryDirectory() as folder:
            parts["forecasts"] = forecast_section(DATA, Home(Path(folder)), of_lists=Path(lists))
    page.write_text(PAGE.format(**parts), encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
