"""One aircraft on a runway counts once, however many rows name it.

The rows come with the preferred ones first. Each layout is taken alone: between layouts, `coverage` chooses.
"""

from datetime import timedelta

import polars as pl

SAME_FLIGHT_WITHIN = timedelta(minutes=2)

_PLACE = ("layout", "airport", "direction")
_IS_MOVEMENT = pl.col("reason").is_null()


def with_repeats_marked(listed: pl.DataFrame) -> pl.DataFrame:
    """Give a `reason` to each row that another stands for: revised, duplicate or code share."""
    listed = _with_revisions_marked(listed).with_row_index()
    for reason, is_repeat in (("duplicate", _is_same_flight_again), ("code share", is_code_share)):
        movements = listed.filter(_IS_MOVEMENT)
        repeats = movements["index"].filter(is_repeat(movements.drop("index")))
        listed = listed.with_columns(listed["reason"].clone().scatter(repeats, reason))
    return listed.drop("index")


def _with_revisions_marked(listed: pl.DataFrame) -> pl.DataFrame:
    """Of one flight, direction and scheduled time, one row stands, cancelled or not: what the preferred list says last.

    A row that says only that the flight has not moved yet beats none that says more.
    """
    key = (*_PLACE, "flight", "scheduled")
    is_untimed = pl.col("reason").eq_missing("no runway time")
    rivals = listed.with_row_index().drop_nulls(["flight", "scheduled"])
    rivals = rivals.filter(pl.struct(key).hash().is_duplicated())
    last_said = pl.col("line").max().over(*key, "list", "time", "reason")
    rivals = rivals.sort(is_untimed, pl.col("index").min().over("list"), -last_said, maintain_order=True)
    best = {name: pl.col(name).first().over(key) for name in ("index", "time", "reason")}
    differs = (pl.col("time") != best["time"]) | pl.col("reason").ne_missing(best["reason"])
    beaten = rivals.select(
        "index",
        reason=pl.when(is_untimed & best["reason"].ne_missing("no runway time"))
        .then(pl.lit("duplicate"))
        .when(_IS_MOVEMENT & (pl.col("index") != best["index"]))
        .then(pl.when(differs).then(pl.lit("revised")).otherwise(pl.lit("duplicate"))),
    ).drop_nulls()
    return listed.with_columns(listed["reason"].clone().scatter(beaten["index"], beaten["reason"]))


def _is_same_flight_again(movements: pl.DataFrame) -> pl.Series:
    """Within two minutes of the last time. A flight with no number goes by its registration."""
    return _follows_a_namesake(movements, pl.coalesce("flight", "registration"))


def _follows_a_namesake(movements: pl.DataFrame, name: pl.Expr) -> pl.Series:
    """Of the rows with one name that are within two minutes of each other, all but the first."""
    named = movements.with_row_index().filter(name.is_not_null())
    named = named.select("index", "time", key=pl.struct(*_PLACE, name=name).hash()).sort("key", "time")
    follows = (pl.col("key") == pl.col("key").shift()) & (pl.col("time").diff() <= SAME_FLIGHT_WITHIN)
    named = named.with_columns(cluster=(~follows.fill_null(False)).cum_sum()).filter(pl.col("cluster").is_duplicated())
    return _marked(movements, named.filter(pl.col("index") != pl.col("index").min().over("cluster")))


def is_code_share(movements: pl.DataFrame) -> pl.Series:
    """Another row has its registration at the very same time, or its main flight within two minutes; or it is marked,
    and another is near."""
    rows = movements.with_row_index().with_columns(main=pl.coalesce("main_flight", "flight"))
    operators_first = ("code_share", pl.col("main").ne_missing(pl.col("flight")))
    key = pl.struct(*_PLACE, "time", "registration")
    at_once = rows.drop_nulls("registration").filter(key.hash().is_duplicated())
    shared = [at_once.sort(*operators_first, maintain_order=True).filter(~key.is_first_distinct())]
    if rows["main_flight"].count():
        in_order = rows.sort(*operators_first, maintain_order=True)
        shared.append(in_order.filter(_follows_a_namesake(in_order.drop("index"), pl.col("main"))))
    marked = rows.filter("code_share", pl.col("registration").is_null(), pl.col("main_flight").is_null())
    if marked.height:
        operators = rows.filter(~pl.col("code_share")).select(*_PLACE, "time", operated=True).sort("time")
        near = marked.sort("time", maintain_order=True).join_asof(
            operators, on="time", by=_PLACE, strategy="nearest", tolerance=SAME_FLIGHT_WITHIN, check_sortedness=False
        )
        shared.append(near.filter(pl.col("operated").is_not_null() | ~pl.struct(*_PLACE, "time").is_first_distinct()))
    return _marked(movements, pl.concat(part.select("index") for part in shared))


def _marked(movements: pl.DataFrame, repeats: pl.DataFrame) -> pl.Series:
    return pl.repeat(False, movements.height, eager=True).scatter(repeats["index"], True)
