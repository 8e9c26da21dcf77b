"""After any layout has read a file, ask whether its traffic could be real."""

from datetime import UTC, datetime

import polars as pl

from aircap.names.airports import find_airport
from aircap.names.caveats import Caveat, CaveatKind
from aircap.traffic.counting.coverage import SLOT
from aircap.traffic.counting.duplicates import is_code_share
from aircap.traffic.plausibility import caveats, of_a_file
from aircap.traffic.plausibility.findings import Finding
from aircap.traffic.plausibility.of_a_file import CLOCK_TOLERANCE, MOST_MOVEMENTS
from aircap.traffic.reading.code_shares import FLIGHT_NUMBER
from aircap.traffic.reading.labels import kind_of_time
from aircap.traffic.reading.rows import Rows
from aircap.traffic.reading.zones import to_local

IN_THE_FUTURE = "in the future"
TOO_MANY = "too many movements"


def questioned(kind: str, converted: pl.DataFrame, rows: Rows) -> tuple[pl.DataFrame, list[Finding]]:
    """The converted rows less those that cannot be real, which are rejected in `rows`; and the findings."""
    if kind not in ("counts", "movements") or converted.is_empty():
        return converted, []
    traffic = _slots(converted) if kind == "counts" else _movements(converted)
    findings = _reject_impossible(traffic, rows)
    if findings:
        good = pl.col("line").is_in(rows.good["line"].implode())
        converted, traffic = converted.filter(good), traffic.filter(good)
    if kind == "movements" and converted.height:
        if converted["time"].is_null().all():
            rows.reject(pl.col("line").is_in(converted["line"].implode()), "no row of the file has a time")
            return converted.clear(), findings
        to_the_minute = traffic.remove("to_the_hour")
        findings += of_a_file.simultaneous_movements(to_the_minute)
        findings += of_a_file.repeated_flights(to_the_minute)
        findings += of_a_file.off_block_after_take_off(to_the_minute)
    if of_labels := _caveats_of_labels(kind, rows):
        findings = [finding for finding in findings if finding.caveat != Caveat(CaveatKind.TIMETABLE)]
    for caveat in dict.fromkeys([*rows.caveats, *of_labels]):
        findings += of_a_file.with_caveat(traffic, caveat)
    if rows.options.runway_times:
        findings = [finding for finding in findings if finding.finding != caveats.NOT_RUNWAY_TIMES]
    if rows.options.timezone or not rows.publisher.clock_is_certain:
        findings += of_a_file.quiet_by_day(traffic.filter(pl.col("airport").is_in(_sleeping_airports(traffic, rows))))
    return converted, findings


def _slots(counts: pl.DataFrame) -> pl.DataFrame:
    most = pl.col("slot_minutes").replace_strict(MOST_MOVEMENTS)
    return counts.select(
        "line",
        "airport",
        time="slot_start",
        local_time="local_start",
        movements=pl.col("arrivals") + pl.col("departures"),
        is_crowded=pl.max_horizontal("arrivals", "departures") > most,
    )


def _movements(listed: pl.DataFrame) -> pl.DataFrame:
    real = listed.filter(pl.col("reason").is_null())
    real = real.filter(~is_code_share(real.with_columns(layout=pl.lit(""))))
    slot = ("airport", "direction", pl.col("time").dt.truncate(SLOT))
    return real.select(
        "line",
        "airport",
        "direction",
        "time",
        "off_block",
        "to_the_hour",
        "flight",
        is_unscheduled_airline_flight=pl.col("scheduled").is_null()
        & pl.col("flight").str.contains(f"^{FLIGHT_NUMBER}$"),
        local_time=pl.coalesce(to_local(real, "time", "timezone"), pl.col("time").dt.replace_time_zone(None)),
        movements=1,
        is_crowded=pl.len().over(slot) > pl.when("to_the_hour").then(MOST_MOVEMENTS[60]).otherwise(MOST_MOVEMENTS[15]),
    )


def _reject_impossible(traffic: pl.DataFrame, rows: Rows) -> list[Finding]:
    limits = f"{MOST_MOVEMENTS[15]} each way in a quarter-hour, or {MOST_MOVEMENTS[60]} in an hour"
    findings = []
    for finding, impossible, cause, remedy in (
        (
            IN_THE_FUTURE,
            pl.col("time") > datetime.now(UTC) + CLOCK_TOLERANCE,
            "a time in the future",
            "check the column's format and time zone; a forecast belongs in scenarios/",
        ),
        (
            TOO_MANY,
            pl.col("is_crowded"),
            f"more movements in a slot than any airport has (over {limits})",
            "check that the times have their time of day, and that the counts are not daily or running totals",
        ),
    ):
        if (rejected := traffic.filter(impossible)).height:
            shown = rejected.select(
                "line", reason=pl.format(f"{{}} is {cause}; {remedy}", pl.col("local_time").dt.to_string("%F %R"))
            )
            rows.reject_lines(dict(shown.rows()))
            message = f"{{airport}} has rows with {cause}, and they are refused (see rejected_rows)"
            findings += of_a_file.for_each_airport(rejected, "refused", finding, message, remedy)
    return findings


def _caveats_of_labels(kind: str, rows: Rows) -> list[Caveat]:
    counted = (
        ("arrivals", "departures") if kind == "counts" else ("time", "departure", "arrival", "wheels_off", "wheels_on")
    )
    for label in (rows.labels[name] for name in counted if name in rows.labels):
        if (times := kind_of_time(label)) in ("scheduled", "gate", "radio"):
            return [caveats.of_times(str(times), label)]
    return []


def _sleeping_airports(traffic: pl.DataFrame, rows: Rows) -> list[str]:
    """Those whose clock is known, and that are not stated to be busy at night."""
    settings = rows.settings
    awake = {
        find_airport(code, settings.airports).code for code, stated in settings.airports.items() if stated.busy_at_night
    }
    return [code for code in set(traffic["airport"].unique()) - awake if find_airport(code, settings.airports).timezone]
