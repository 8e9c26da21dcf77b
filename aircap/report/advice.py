"""The sentences that open a scenario's page, beside the plan's own briefing: what to do, and what it saves."""

from collections.abc import Iterator, Mapping
from typing import Any

import polars as pl
from markupsafe import Markup

from aircap.names.plurals import counted

MOST_CHANGES_NAMED = 4
_BY_KIND = {
    "outcome": "Release arrivals as set out below, holding the rest on the ground until the weather is known",
    "airport": "Plan the airports together, at the rates set out below",
    "fix": "Meter the flights through each fix at the rates set out below",
}


def advice(
    summary: Mapping[str, Any],
    slots: pl.DataFrame,
    parts: pl.DataFrame,
    comparisons: pl.DataFrame,
    flights: pl.DataFrame,
    *,
    is_by_the_hour: bool,
) -> Iterator[Markup]:
    """`slots` and `parts` are as the charts have them, and the others as `report/pages` has them.

    The briefing of a plan that `is_by_the_hour` has given its rates and its wait.
    """
    if not is_by_the_hour:
        yield Markup("{}{}.").format(_action(slots, parts), _saving(summary, comparisons))
    if held := flights["held"].sum():
        yield Markup("Hold <b>{}</b> of the {:,} to a later quarter-hour, as listed below.").format(
            counted(int(held), "flight"), flights.height
        )
    if left := _left_at_the_end(summary):
        yield Markup(
            "At the end of the plan <b>{} still waiting</b>. No later wait is in its cost, "
            "so add slots until all are served."
        ).format(left)
    if summary["expected_wait_minutes"] is not None and not is_by_the_hour:
        even = "if flights keep their times" if summary["punctuality"] else "if flights come evenly"
        at_most = "at most " * summary["on_lower_bound"]
        yield Markup(
            "The plan's own queue is {:.1f} minutes a flight, {}. With chance, expect a mean wait of "
            "<b>{}{:.1f} minutes</b> for the runway, and {}{:.1f} on a bad day."
        ).format(
            *(summary["planned_wait_minutes"], even),
            *(at_most, summary["expected_wait_minutes"]),
            *(at_most, summary["bad_day_wait_minutes"]),
        )


def _left_at_the_end(summary: Mapping[str, Any]) -> str:
    left = {noun: number for noun in ("arrival", "departure") if (number := summary[f"final_{noun}_queue"])}
    flights, total = " and ".join(counted(number, noun) for noun, number in left.items()), sum(left.values())
    if len(left) > 1:
        return f"{total:,} flights ({flights}) are"
    return f"{flights} {'is' if total == 1 else 'are'}" if left else ""


def _when(slot: Mapping[str, Any]) -> str:
    return slot["time"] or f"slot {slot['slot']}"


def _action(slots: pl.DataFrame, parts: pl.DataFrame) -> str:
    kinds = set(parts["kind"])
    if "configuration" in kinds:
        in_use = parts.sort("slot").join(slots["slot", "time"], "slot", maintain_order="left")
        first, *changes = in_use.filter(pl.col("part").ne_missing(pl.col("part").shift())).to_dicts()
        steps = [f", then {change['part']} from {_when(change)}" for change in changes[:MOST_CHANGES_NAMED]]
        more = ", and so on as set out below" if len(changes) > MOST_CHANGES_NAMED else ""
        return f"Use {first['part']}{''.join(steps) or ' throughout'}{more}"
    if action := next((_BY_KIND[kind] for kind in _BY_KIND if kind in kinds), None):
        return action
    if not (slots["arrival_queue"] + slots["departure_queue"]).sum():
        return "Serve each flight in its own quarter-hour, since all the demand fits"
    return "Serve flights at the rates set out below"


def _saving(summary: Mapping[str, Any], comparisons: pl.DataFrame) -> Markup:
    if comparisons.is_empty():
        return Markup()
    other = comparisons.row(0, named=True)  # the best of the other ways that could be chosen
    if not other["is_a_choice"] and summary["cost"]:
        less = 100 * (1 - other["cost"] / summary["cost"])
        return Markup("; with {}, the cost of waiting would be <b>{:.0f}% less</b>").format(other["name"], less)
    if other["cost"] <= summary["cost"]:
        return Markup("; {} does as well").format(other["name"]) if summary["cost"] else Markup()
    percent = 100 * (1 - summary["cost"] / other["cost"])
    saving = Markup(": that saves <b>{:.{}f}% of the cost of waiting</b> against {}").format(
        percent, int(percent < 10), other["name"]
    )
    planned_minutes = summary["arrival_delay_minutes"] + summary["departure_delay_minutes"]
    return saving + (f" ({planned_minutes:,} minutes in all, against {other['minutes']:,})" if other["minutes"] else "")
