"""Questions that take all of an airport's files to answer. Each reads a tally from sql/traffic/data_warnings.sql."""

from collections.abc import Iterator
from datetime import timedelta

import polars as pl

from aircap.named_rows import rows_of
from aircap.names.caveats import Caveat, CaveatKind
from aircap.names.plurals import counted, some_of
from aircap.traffic.plausibility import caveats
from aircap.traffic.plausibility.findings import Finding

# Aircraft parked overnight move a day's balance by a few percent; a storm, by a tenth or two.
LEAST_IMBALANCE_SHARE = 0.2
LEAST_IMBALANCE = 40  # movements
USUAL_DEVIATIONS = 10  # times the median day's deviation

STRAY_DATES = "stray dates"
STRAY_DISTANCE = timedelta(days=28)
MOST_STRAY_DAYS = 6
MOST_STRAY_SHARE = 0.05  # of the movements in the airport's longest stretch of traffic

DAY_MINUTES = 1440

LEAST_FOR_ONE_AIRLINE = 50  # movements
LEAST_PAIRS = 20
MOST_UNTIMED_SHARE = 0.05


def unbalanced_days(days: pl.DataFrame) -> Iterator[Finding]:
    """Of whole days, those whose arrivals and departures differ far more than the airport's do; or all of them."""
    arrivals, departures = pl.col("arrivals"), pl.col("departures")
    total = arrivals + departures
    usual_share = ((arrivals - departures) / total).fill_nan(None).median().over("airport")
    days = days.with_columns(usual_share=usual_share, deviation=(arrivals - departures - usual_share * total).abs())
    limit = pl.max_horizontal(
        USUAL_DEVIATIONS * pl.col("deviation").median().over("airport"), LEAST_IMBALANCE_SHARE * total, LEAST_IMBALANCE
    )
    odd = days.filter(pl.col("deviation") > limit)
    for row in rows_of(odd):
        yield Finding(
            row.airport,
            "unbalanced day",
            "warning",
            f"{row.airport} has {row.departures:,} departures against {row.arrivals:,} arrivals on {row.day}, far "
            "further apart than on its other days",
            "check that day in the file, and correct or remove it",
            row.day,
            row.day,
        )
    lopsided = (
        days.filter(pl.col("usual_share").abs() > LEAST_IMBALANCE_SHARE)
        .group_by("airport", maintain_order=True)
        .agg(arrivals.sum(), departures.sum(), first=pl.col("day").min(), last=pl.col("day").max())
        .filter((arrivals - departures).abs() > 2 * LEAST_IMBALANCE)
    )
    for row in rows_of(lopsided):
        yield Finding(
            row.airport,
            "unbalanced traffic",
            "warning",
            f"{row.airport} has {row.departures:,} departures against {row.arrivals:,} arrivals from {row.first} to "
            f"{row.last}, though what lands must leave",
            "check that the file holds both directions whole, and that its columns are mapped rightly",
            row.first,
            row.last,
        )


def stray_dates(days: pl.DataFrame) -> Iterator[Finding]:
    """A few days of traffic, far from all the rest of the airport's, as when a year is mistyped."""
    day, movements = pl.col("day"), pl.col("movements")
    starts_a_stretch = (day.diff().over("airport") > STRAY_DISTANCE).fill_null(True)
    stretches = days.group_by("airport", starts_a_stretch.cum_sum().alias("stretch"), maintain_order=True).agg(
        first=day.min(), last=day.max(), days=pl.len(), movements=(pl.col("arrivals") + pl.col("departures")).sum()
    )
    is_stray = (pl.col("days") <= MOST_STRAY_DAYS) & (movements < MOST_STRAY_SHARE * movements.max().over("airport"))
    for stray in rows_of(stretches.filter(is_stray)):
        when = f"on {stray.first}" if stray.first == stray.last else f"from {stray.first} to {stray.last}"
        yield Finding(
            stray.airport,
            STRAY_DATES,
            "warning",
            f"{stray.airport} has {counted(stray.movements, 'movement')} {when}, over {STRAY_DISTANCE.days} days from "
            "any others. Such traffic is counted, but left out of its usual day and of the fit of its delay",
            "check their dates, and correct or remove them",
            stray.first,
            stray.last,
        )


def uncounted(tally: pl.DataFrame) -> Iterator[Finding]:
    """From `uncounted_movements`, by airport, file, direction and reason."""
    for row in tally.to_dicts():
        airport, file, first, last = row["airport"], row["file"], row["first_day"], row["last_day"]
        if row["reason"] == "one direction only":
            yield Finding(
                airport,
                "one direction absent",
                "slots unknown",
                f"{airport} has only {row['direction']}s from {first} to {last}, so the other direction is unknown "
                "and there are no counts",
                "add a file that has it",
                first,
                last,
                file,
            )
        elif row["reason"] == "revised":
            remedy = (
                "remove the earlier export and run with --prune, or rename the file that should win to sort last"
                if row["rivals"]
                else "if that version is the wrong one, remove it"
            )
            yield Finding(
                airport,
                "revised flights",
                "warning",
                f"{airport} has {counted(row['flights'], row['direction'])} that "
                f"{row['rivals'] or 'a later row or file'} gives differently, and that version is used (see "
                "uncounted_movements)",
                remedy,
                first,
                last,
                file,
            )
        elif row["flights"] > MOST_UNTIMED_SHARE * row["listed"]:
            yield caveats.as_finding(Caveat(CaveatKind.UNTIMED_FLIGHTS), airport, first, last, file)


def overlapping_lists(overlaps: pl.DataFrame) -> Iterator[Finding]:
    """Those that cannot tell whether they are two versions of the traffic or two parts of it."""
    for row in rows_of(overlaps):
        airport, first, last = row.airport, row.first_day, row.last_day
        outcome = "both are counted" if row.is_added else f"only {row.rival} is counted"
        yield Finding(
            airport,
            "overlapping lists",
            "warning",
            f"{airport} has {counted(row.flights, 'movement')} in {row.list} in hours that {row.rival} covers too, "
            f"from {first} to {last}. The files do not tell whether they are the same flights, and {outcome}",
            "if they are, remove one and run with --prune; if not, set adds_up = true for them under [[files]] in "
            "aircap.toml",
            first,
            last,
            row.file,
        )
        if row.is_added:
            yield caveats.as_finding(Caveat(CaveatKind.COUNTED_TWICE), airport, first, last)


def missing_months(months: pl.DataFrame) -> Iterator[Finding]:
    """From the `minutes` that are counted in each local `month` of each `airport`, and the `file` that gave them.

    A file has a month if half of its other airports have half as much of it as of their fullest. The few hours that
    spill over from the next month in UTC do not make one.
    """
    minutes = pl.col("minutes")
    files = months.filter(pl.col("airport").n_unique().over("file") > 1)
    airports = files.select("file", "airport").unique().with_columns(others=pl.len().over("file") - 1)
    well_covered = files.filter(2 * minutes >= minutes.max().over("file", "airport"))
    of_files = well_covered.group_by("file", "month").agg(having=pl.len(), usual=minutes.median())
    counted_in_all = months.group_by("airport", "month").agg(minutes.sum())
    lacking = (
        airports.join(of_files, on="file")
        .join(counted_in_all, on=("airport", "month"), how="left")
        .join(well_covered, on=("file", "airport", "month"), how="anti")
        .filter(2 * pl.col("having") >= pl.col("others"))
        .filter(minutes.fill_null(0) < pl.min_horizontal(pl.col("usual") / 10, DAY_MINUTES))
    )
    by_file = lacking.sort("airport", "file", "month").group_by("airport", "file", maintain_order=True)
    for row in rows_of(by_file.agg(minutes.sum(), months="month")):
        when = some_of([f"{month:%Y-%m}" for month in row.months])
        amount = "under a day of" if row.minutes else "no"
        message = f"{row.airport} has {amount} counts in {when}, unlike the file's other airports"
        remedy = "if it had traffic then, export the file again, or add those rows"
        yield Finding(row.airport, "missing month", "warning", message, remedy, None, None, row.file)


def unused_reports(spans: pl.DataFrame) -> Iterator[Finding]:
    """From each `file` of weather or of configurations, at each of its airports: whether it `is_used` by any slot.

    An archive may hold stations that nobody asked for, so one with no counts is named only if no other is of use.
    """
    for (file, kind), of_file in sorted(spans.partition_by("file", "kind", as_dict=True).items()):
        unused = of_file.filter(~pl.col("is_used"), pl.col("counts_from").is_not_null())
        if unused.is_empty() and not of_file["is_used"].any():
            unused = of_file.head(1)
        for row in unused.to_dicts():
            airport = row["airport"]
            counts = f"run from {row['counts_from']} to {row['counts_to']}" if row["counts_from"] else "it has none"
            yield Finding(
                airport,
                f"unused {kind}",
                "warning",
                f"its {kind} for {airport}, from {row['first_day']} to {row['last_day']}, covers none of that "
                f"airport's counts, {'which' if row['counts_from'] else 'as'} {counts}",
                "check its airport and dates, or add the traffic of those days",
                None,
                None,
                file,
            )


def one_airline(lists: pl.DataFrame) -> Iterator[Finding]:
    """`airline` is null unless every list of the airport holds that airline alone, at all of its airports."""
    single = lists.filter(pl.col("airline").is_not_null(), pl.col("movements") >= LEAST_FOR_ONE_AIRLINE)
    for row in rows_of(single):
        caveat = Caveat(CaveatKind.ONE_AIRLINE, (row.airline,))
        yield caveats.as_finding(caveat, row.airport, row.first_day, row.last_day)


def samples(lists: pl.DataFrame) -> Iterator[Finding]:
    """Two signs that flights are missing at random.

    In a whole list, an aircraft that lands takes off before it lands again; in a sample that holds about half the time.
    And a flight number that recurs is mostly back the next day or the next week; in a sample it is not.
    """

    def is_rare(hits: str, chances: str, share: float) -> pl.Expr:
        """Under that share by more than luck explains."""
        chances_seen = pl.col(chances)
        luck = 2 * (chances_seen * share * (1 - share)).sqrt()
        return (chances_seen >= LEAST_PAIRS) & (pl.col(hits) < share * chances_seen - luck)

    by_aircraft = is_rare("alternations", "aircraft_pairs", 0.75)
    by_flights = is_rare("regular_returns", "flight_pairs", 0.4) & (pl.col("flight_pairs") > pl.col("movements") / 4)
    is_sample = pl.when(pl.col("aircraft_pairs") >= LEAST_PAIRS).then(by_aircraft).otherwise(by_flights)
    for row in rows_of(lists.filter(is_sample)):
        yield caveats.as_finding(Caveat(CaveatKind.SAMPLE), row.airport, row.first_day, row.last_day)
