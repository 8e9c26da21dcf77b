"""The validation page's section on forecasts: Charlotte's December, each day planned the evening before."""

import shutil
from datetime import date, timedelta
from pathlib import Path

import polars as pl

import aircap
from aircap.home.paths import Home
from aircap.names.slots import DAYTIME_HOURS

from from_tests import run_stages
from markdown_tables import markdown

DAYS = [date(2020, 12, day) for day in range(1, 15)]
NIGHTLY = {
    "airport": "CLT",
    "start": "tomorrow 05:00",
    "slots": 76,
    "demand": "usual",
    "weather": "forecast",
    "configuration": "forecast",
}
LEAST_SLOTS = 38  # half of a plan's, for its day's traffic to be compared

SECTION = """\
## Tomorrow's plan

Charlotte's 1 to 14 December 2020, each day [planned](forecasts.md) from 05:00 to midnight at 18:00 the evening
before. The home has November's counts and the LAMP file, of which `as_of` hides all that was issued later. The flow is
north (runways 36) or south (18). Daytime is 06:00 to 22:00. An outage on 10 and 11 December is left out.
The weights in choosing a configuration were set with Charlotte's days in view, here and below.

{choices}

That evening's LAMP ends at 19:00. After it the plan keeps the last wind and has no weather, so the weather is scored up
to then. These files have no observed weather: "right" means that it agreed with the last LAMP before the hour.
{bad_weather}

{demand}

The errors are over the slots that were counted, on the {days} days that have at least half.
{worst_day}

### Steadiness

The whole days from 20 November to 9 December 2020, each planned at 18:00 the evening before, on the flight list.

{steadiness}
"""


def _counts(path: Path) -> pl.DataFrame:
    local = pl.col("time").dt.convert_time_zone("America/New_York").dt.replace_time_zone(None)
    return pl.read_csv(path, try_parse_dates=True).select(
        "configuration", "weather", time=local, flown=pl.col("arrivals") + pl.col("departures")
    )


def _planned(home: Home, day: date) -> pl.DataFrame:
    result = aircap.allocate(NIGHTLY | {"as_of": f"{day - timedelta(days=1)} 18:00"}, home=home.root).to_dict()
    hours = [hour for hour in result["hours"] for _ in range(hour["slots"])]
    return pl.DataFrame(
        {
            "time": pl.Series(slot["time"][:16] for slot in result["slots"]).str.to_datetime("%FT%R"),
            "usual": [slot["arrival_demand"] + slot["departure_demand"] for slot in result["slots"]],
            "forecast_configuration": [hour["configuration"] for hour in hours],
            "forecast_weather": [hour["weather"] for hour in hours],
        }
    )


def _with_flows(slots: pl.DataFrame) -> pl.DataFrame:
    named = [name for name in slots.columns if name.endswith("configuration")]
    return slots.with_columns(
        pl.col(name).str.contains("36").alias(name.replace("configuration", "flow")) for name in named
    )


def _choices(november: pl.DataFrame, december: pl.DataFrame, slots: pl.DataFrame) -> str:
    is_daytime = pl.col("time").dt.hour().is_in(DAYTIME_HOURS)
    history = _with_flows(pl.concat([november, december]))
    evenings = history.filter(pl.col("time").dt.time() == pl.time(17, 45)).with_columns(
        day=pl.col("time").dt.date() + timedelta(days=1)
    )
    slots = _with_flows(slots.filter(is_daytime)).join(evenings, on="day", how="left", suffix="_last_evening")
    rows = []
    for name in ("flow", "configuration", "weather"):
        scored = slots.drop_nulls([name, *["forecast_weather"] * (name == "weather")])
        commonest = _with_flows(november).filter(is_daytime)[name].drop_nulls().mode()[0]
        guesses = (
            pl.col(f"forecast_{name}"),
            pl.lit(commonest),
            pl.coalesce(f"{name}_last_evening", pl.lit(commonest)),
        )
        right = (scored.select(guess.eq_missing(pl.col(name)).mean()).item() for guess in guesses)
        rows.append([name, scored.height, *(f"{share:.0%}" for share in right)])
    return markdown(
        rows, ["how often right", "daytime slots", "the plan", "November's commonest", "as on the evening before"]
    )


def _bad_weather(slots: pl.DataFrame) -> str:
    scored = slots.filter(pl.col("time").dt.hour().is_in(DAYTIME_HOURS)).drop_nulls(["weather", "forecast_weather"])
    came, forecast = (scored[name] != "VFR" for name in ("weather", "forecast_weather"))
    return (
        f"{came.sum()} slots were below VFR, which the commonest weather never is. The plan foresaw that in "
        f"{(came & forecast).sum()} of them, and in {(forecast & ~came).sum()} others in vain."
    )


def _demand(november: pl.DataFrame, slots: pl.DataFrame) -> dict[str, object]:
    mean_day = november.group_by(time_of_day=pl.col("time").dt.time()).agg(mean=pl.col("flown").mean())
    slots = slots.with_columns(time_of_day=pl.col("time").dt.time()).join(mean_day, on="time_of_day")
    slots = slots.filter(pl.len().over("day") >= LEAST_SLOTS)
    days, hours = (
        slots.group_by(by).agg(pl.col("flown", "usual", "mean").sum())
        for by in ("day", pl.col("time").dt.truncate("1h"))
    )
    rows = []
    for name, guess in (("the usual demand", "usual"), ("November's mean day", "mean")):
        errors = (days[guess] / days["flown"] - 1).abs()
        by_hour = (hours[guess] - hours["flown"]).abs().mean()
        rows.append(
            [
                name,
                f"{errors.mean():.0%}",
                f"{errors.max():.0%}",
                f"{(errors <= 0.15).sum()} of {days.height}",
                f"{by_hour:.1f}",
            ]
        )
    misses = days.filter((pl.col("usual") / pl.col("flown") - 1).abs() > 0.15).sort("day")
    named = "; ".join(
        f"{day:%A} {day.day}, {usual:,} flights for {flown:,} flown" for day, flown, usual, _ in misses.rows()
    )
    return {
        "demand": markdown(
            rows, ["error", "of a day's traffic, mean", "worst", "days within 15%", "of an hour's, flights"]
        ),
        "days": days.height,
        "worst_day": f"The usual demand was over 15% out on these: {named}." if named else "",
    }


def _steadiness(of_lists: Path) -> str:
    days = [date(2020, 11, 20) + timedelta(days=number) for number in range(20)]
    whole_day = NIGHTLY | {"start": "tomorrow", "slots": None}
    plans = (aircap.allocate(whole_day | {"as_of": f"{day - timedelta(days=1)} 18:00"}, home=of_lists) for day in days)
    hours = pl.DataFrame([hour for plan in plans for hour in plan.to_dict()["hours"]], infer_schema_length=None)
    hours = _with_flows(hours).with_columns(hour=pl.col("time").str.head(16).str.to_datetime("%FT%R"))
    flown = _with_flows(
        aircap.read_table("counts", home=of_lists).filter(airport="CLT").remove(configuration="UNKNOWN")
    )
    flown = flown.filter(pl.col("local_start").dt.date().is_between(days[0], days[-1])).sort("slot_start")
    daytime = flown.filter(pl.col("local_start").dt.hour().is_in(DAYTIME_HOURS)).join(
        hours.select("hour", planned="flow"), left_on=pl.col("local_start").dt.truncate("1h"), right_on="hour"
    )
    rates, condition = pl.struct("arrival_rate", "departure_rate"), pl.struct("configuration", "weather")
    changes = hours.group_by(pl.col("hour").dt.date()).agg(
        changes=((rates.rle_id().diff() > 0) & (condition.rle_id().diff() == 0)).sum()
    )["changes"]
    rows = [
        ["the lowest rate to set, flights an hour", min(hours["arrival_rate"].min(), hours["departure_rate"].min())],
        ["changes of rate within one condition: the median day, the most", f"{changes.median():g}, {changes.max()}"],
        ["reversals of flow, with those from one day's plan to the next", hours["flow"].drop_nulls().rle_id().max()],
        ["reversals that the airport made", flown["flow"].rle_id().max()],
        ["daytime slots with the flow right", f"{daytime['flow'].eq_missing(daytime['planned']).mean():.0%}"],
    ]
    return markdown(rows, ["measure", "figure"])


def forecast_section(data: Path, home: Home, of_lists: Path) -> str:
    """`of_lists` is a home that has been run on the real flight lists, with Charlotte's LAMP file."""
    files = [data / f"counts/monthly/CLT_2020-{month}.csv" for month in (11, 12)]
    home.inputs.mkdir()
    for path in (files[0], data / "movements/clt/KCLT_lamp.csv"):
        shutil.copyfile(path, home.inputs / path.name)
    run_stages(home, tables_only=True)
    november, december = map(_counts, files)
    slots = pl.concat(_planned(home, day) for day in DAYS).join(december, on="time")
    slots = slots.with_columns(day=pl.col("time").dt.date())
    return SECTION.format(
        choices=_choices(november, december, slots),
        bad_weather=_bad_weather(slots),
        steadiness=_steadiness(of_lists),
        **_demand(november, slots),
    )
