"""The nightly work: new TAFs for 77 simulated airports, and one airport's day from an SSIM file of 500,000 legs.

python benchmarks/forecasts.py
"""

import random
import subprocess
import sys
from datetime import date, timedelta
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import polars as pl
import rustyssim

from aircap.api import open_scenario
from aircap.home.paths import Home
from aircap.names.airports import listed_airports
from aircap.plans.allocation import busy_periods, programme
from aircap.plans.allocation.deadlines import Deadline
from aircap.plans.allocation.greedy import greedy_plan
from aircap.store.published import open_published

from from_tests import Leg, ssim
from measuring import hardware, timed
from nation import CONFIGURATIONS, write_month

MONTHS, LEGS, ROUNDS = 3, 500_000, 3
NIGHTLY = """airport = "{airport}"
start = "tomorrow 05:00"
as_of = "2015-03-31T23:00Z"
slots = 76
demand = "usual"
weather = "forecast"
configuration = "forecast"
"""
SKIES = ("P6SM SCT050", "P6SM SCT050", "P6SM BKN020", "2SM BR OVC007")
WINDS = dict(zip(CONFIGURATIONS, (280, 190, 320), strict=True))


def run(home: Home, *flags: str) -> float:
    command = [Path(sys.executable).with_name("aircap"), "run", "--home", home.root, *flags]
    return timed(lambda: subprocess.run(command, check=True, capture_output=True))[0]


def fill(home: Home) -> list[str]:
    home.inputs.mkdir(parents=True)
    home.scenarios.mkdir()
    counts = pl.concat(pl.read_csv(write_month(home.inputs, month)) for month in range(MONTHS))
    winds = counts.gather_every(4).select(
        "airport", "time", "weather", wind_degrees=pl.col("configuration").replace_strict(WINDS), wind_kt=10
    )
    winds.write_csv(home.inputs / "winds.csv")
    airports = counts["airport"].unique().sort().to_list()
    stations = (f'[airports.{airport}]\nother_codes = ["Z{number:03}"]\n' for number, airport in enumerate(airports))
    home.settings.write_text("".join(stations))  # some have no ICAO code
    return airports


def write_tafs(home: Home, airports: list[str], issue: int) -> None:
    chance = random.Random(issue)

    def group() -> str:
        return f"{chance.choice(list(WINDS.values()))}10KT {chance.choice(SKIES)}"

    reports = (
        f"2015033122{issue:02} TAF Z{number:03} 3122{issue:02}Z 0104/0210 {group()} "
        f"FM011500 {group()} TEMPO 0118/0121 {chance.choice(SKIES)} FM012300 {group()}=\n"
        for number in range(len(airports))
    )
    (home.inputs / f"tafs-{issue}.txt").write_text("".join(reports))


def nightly_plans(home: Home) -> None:
    """At full traffic, with sustained limits. The general programme is what solves a plan at any other power."""
    airports = fill(home)
    write_tafs(home, airports, 0)
    for airport in airports:
        (home.scenarios / f"{airport}.toml").write_text(NIGHTLY.format(airport=airport))
    run(home)
    write_tafs(home, airports, 1)
    with_new, with_none = run(home), run(home)
    with open_published(home) as database:
        [unproved] = database.column("SELECT count(*) FROM allocation_summaries WHERE contains(warnings, 'its limit')")
    scenarios = [open_scenario(path, home) for path in sorted(home.scenarios.iterdir())]
    problems = [(problem, each) for each in scenarios for problem in (each.problem, each.at_worst) if problem]
    seconds, limited = {}, {}
    for engine in (busy_periods, programme):
        solves = [
            timed(engine.solve, problem, Deadline.after(30 if each.at_worst else 60), greedy_plan(problem, Deadline()))
            for problem, each in problems
            if problem is each.problem or problem != each.problem
        ]
        seconds[engine], limited[engine] = (
            sum(taken for taken, _ in solves),
            sum(not each.optimal for _, each in solves),
        )
    print(f"new TAFs for {len(airports)} airports, to their pages: {with_new:.1f} s; {unproved} reach their time limit")
    print(f"  nothing new: {with_none:.1f} s")
    print(
        f"  their solves: {seconds[busy_periods]:.1f} s, {seconds[busy_periods] / seconds[programme]:.2f} times the "
        f"general programme's {seconds[programme]:.0f} s, in which {limited[programme]} reach their time limit"
    )


def one_day_of_a_season(home: Home) -> None:
    """A tenth of the legs are at the hub, each for a few weeks, so that its day has about 1,500 flights."""
    chance, others = random.Random(0), [code for code in listed_airports() if len(code) == 3 and code.isalpha()][:300]

    def leg(number: int) -> Leg:
        ends = [chance.choice(others), "VIE" if number % 10 == 0 else chance.choice(others)]
        origin, destination = chance.sample(ends, 2)
        first, hour = date(2030, 3, 31) + timedelta(days=chance.randrange(200)), chance.randrange(21)
        times = [f"{at:02}{chance.randrange(0, 60, 5):02}+0200" for at in (hour, hour + 2)]
        weekdays = "".join(day if chance.random() < 0.4 else " " for day in "123456") + "7"
        airline = f"Z{chr(ord('A') + number // 20_000)}"
        return Leg(
            origin,
            times[0],
            destination,
            times[1],
            number % 9973 + 1,
            first,
            first + timedelta(13),
            weekdays,
            "00",
            airline,
        )

    path = home.root / "summer.ssim"
    path.write_text(ssim(map(leg, range(LEGS)), "U"))
    keys = {"airport": "VIE", "demand": str(path), "start": "2030-07-12", "curve": [[30, 30]]}
    rounds = [
        (timed(open_scenario, keys, home), timed(rustyssim.parse_ssim_to_dataframe, str(path)))
        for _ in range(ROUNDS + 1)
    ]
    ours, theirs = (median(seconds for seconds, _ in side[1:]) for side in zip(*rounds, strict=True))
    (_, scenario), (_, legs) = rounds[0]
    print(
        f"SSIM, {legs.height:,} legs: a day of {len(scenario.flights):,} flights in {ours:.2f} s; rustyssim parses the "
        f"file in {theirs:.2f} s; ratio {ours / theirs:.2f}"
    )


def main() -> None:
    sys.stdout.reconfigure(line_buffering=True)
    print(hardware())
    with TemporaryDirectory() as folder:
        one_day_of_a_season(Home(Path(folder)))
        nightly_plans(Home(Path(folder, "nation")))


if __name__ == "__main__":
    main()
