"""Which rows of a list are one aircraft under several flight numbers. `traffic.duplicates` then counts it once."""

from collections.abc import Sequence

import polars as pl

from aircap.names.airlines import AIRLINE

FLIGHT_NUMBER = rf"{AIRLINE} ?\d{{1,4}}[A-Z]{{0,2}}"

# Of a list's rows, for those that are alike to be no accident.
LEAST_ALIKE_SHARE = 0.1
LEAST_ALIKE_SHARE_WITH_SCHEDULES = 0.01

_AT_ONCE = ("airport", "direction", "time")
_TIMES_AT_EACH_END = ("arrival", "departure", "scheduled_arrival", "scheduled_departure")  # as they are written


def with_main_flights(events: pl.DataFrame) -> pl.DataFrame:
    """Fill in `main_flight` or `code_share` where the list shows a code share in some other way."""
    flight, main = pl.col("flight"), pl.col("main_flight")
    if events["main_flight"].count():
        # If the two columns spell flights differently, as DL1 and DAL1, all that is known is which rows name another.
        is_comparable = main.is_in(flight.implode()).any() | main.is_not_null().all()
        return events.with_columns(
            code_share=pl.col("code_share") | (~is_comparable & main.is_not_null()),
            main_flight=pl.when(is_comparable).then(main),
        )
    if events["shares_with"].count():
        return events.with_columns(main_flight=linked_by_names(events, _AT_ONCE))
    if not events["code_share"].any() and events["registration"].has_nulls():
        return events.with_columns(main_flight=_alike(events))
    return events


def linked_by_names(rows: pl.DataFrame, at_once: Sequence[str]) -> pl.Series:
    """One flight number for the rows that agree in `at_once` and name each other in `shares_with`, whether the
    operator's row names the rest or they name it."""
    names = pl.concat_list("flight", pl.col("shares_with").fill_null([])).list.drop_nulls()
    links = rows.select(*at_once, name=names).with_row_index().explode("name").with_columns(main="name")
    before = None
    while before is None or not links["main"].equals(before):
        before = links["main"]
        links = links.with_columns(pl.col("main").min().over("index"))
        links = links.with_columns(pl.col("main").min().over(*at_once, "name"))
    return links.group_by("index", maintain_order=True).agg(pl.col("main").min())["main"]


def _alike(events: pl.DataFrame) -> pl.Series:
    """Rows of different airlines that agree in their far end, their times at both ends, and all else that is given.

    Many rivals share an hour, so a list that is timed to the hour needs scheduled times to tell.
    """
    ends = [end for end in ("origin", "destination") if end in events.columns]
    if not ends:
        return events["main_flight"]
    far_end = {"arrival": "origin", "departure": "destination"}
    has_far_end = pl.any_horizontal(
        (pl.col("direction") == way) & (pl.col(end) != "") for way, end in far_end.items() if end in ends
    )
    times = [name for name in _TIMES_AT_EACH_END if name in events.columns]
    same = (*_AT_ONCE, *ends, *times, "scheduled", "runway", "stand")
    rows = events.select(*same, "flight", "registration").with_row_index()
    rows = rows.filter(has_far_end, pl.col("registration").is_null(), pl.col("time").is_not_null())
    rows = rows.filter(pl.struct(same).hash().is_duplicated())
    airline = pl.col("flight").str.extract(rf"^({AIRLINE})\d")
    rows = rows.filter((airline.drop_nulls().n_unique() == pl.len()).over(same))
    if rows.height < LEAST_ALIKE_SHARE * events.height or events["to_the_hour"].any():
        rows = rows.drop_nulls("scheduled")
    if rows.height < LEAST_ALIKE_SHARE_WITH_SCHEDULES * events.height:
        return events["main_flight"]
    main = rows.select(pl.col("flight").first().over(same)).to_series()
    return events["main_flight"].clone().scatter(rows["index"], main)
