"""Questions that take all of an airport's files to answer. Each reads a tally from sql/plausibility.sql."""

from collections.abc import Iterator
from datetime import date

import polars as pl

from aircap.plausibility import caveats
from aircap.plausibility.findings import Finding

# Aircraft parked overnight move a day's balance by a few percent; a storm, by a tenth or two.
LEAST_IMBALANCE_SHARE = 0.2
LEAST_IMBALANCE = 40  # movements
USUAL_DEVIATIONS = 10  # times the median day's deviation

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
    for airport, day, landed, left in odd["airport", "day", "arrivals", "departures"].rows():
        yield Finding(
            airport,
            "unbalanced day",
            "warning",
            f"{airport} has {left:,} departures against {landed:,} arrivals on {day}, far further apart than "
            "on its other days",
            "check that day in the source, and correct or remove it",
            day,
            day,
        )
    lopsided = (
        days.filter(pl.col("usual_share").abs() > LEAST_IMBALANCE_SHARE)
        .group_by("airport", maintain_order=True)
        .agg(arrivals.sum(), departures.sum(), first=pl.col("day").min(), last=pl.col("day").max())
        .filter((arrivals - departures).abs() > 2 * LEAST_IMBALANCE)
    )
    for airport, landed, left, first, last in lopsided.rows():
        yield Finding(
            airport,
            "unbalanced traffic",
            "warning",
            f"{airport} has {left:,} departures against {landed:,} arrivals from {first} to {last}, though what "
            "lands must leave",
            "check that the source holds both directions whole, and that its columns are mapped rightly",
            first,
            last,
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
            yield Finding(
                airport,
                "revised flights",
                "warning",
                f"{airport} has {row['flights']:,} {row['direction']}(s) that another file gives differently, and "
                "the path that sorts last is used (see uncounted_movements)",
                "remove the earlier export, or rename the file that should win",
                first,
                last,
                file,
            )
        elif row["flights"] > MOST_UNTIMED_SHARE * row["listed"]:
            yield _caveat(caveats.UNTIMED_FLIGHTS, airport, first, last, file)


def one_airline(lists: pl.DataFrame) -> Iterator[Finding]:
    """`airline` is null unless every list of the airport holds that airline alone, at all of its airports."""
    single = lists.filter(pl.col("airline").is_not_null(), pl.col("movements") >= LEAST_FOR_ONE_AIRLINE)
    for airport, airline, first, last in single["airport", "airline", "first_day", "last_day"].rows():
        yield _caveat(caveats.one_airline(airline), airport, first, last)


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
    for airport, first, last in lists.filter(is_sample)["airport", "first_day", "last_day"].rows():
        yield _caveat(caveats.SAMPLE, airport, first, last)


def _caveat(
    caveat: caveats.Caveat, airport: str, first: date | None, last: date | None, file: str | None = None
) -> Finding:
    return Finding(airport, caveat.finding, "caveat", caveat.message, caveat.remedy, first, last, file)
