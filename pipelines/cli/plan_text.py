"""A solved scenario as a traffic manager reads it."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any

from aircap.delay import SCATTERED, on_the_rates
from aircap.names.plurals import sentence
from aircap.pipelines.cli.output import printable, table
from aircap.plans.scenarios.timing import PASSED, forecast_age

SLOT_COLUMNS = {
    "slot": "\nslot",
    "time": "\ntime",
    "arrival_demand": "arrival\ndemand",
    "arrivals": "arrivals\nserved",
    "arrival_queue": "arrival\nqueue",
    "departure_demand": "departure\ndemand",
    "departures": "departures\nserved",
    "departure_queue": "departure\nqueue",
    "curve_id": "\ncurve",
}
_HOUR_COLUMNS = {
    "time": "\nhour",
    "configuration": "\nconfiguration",
    "weather": "\nweather",
    "arrival_demand": "arrival\ndemand",
    "departure_demand": "departure\ndemand",
    "over_capacity": "over\ncapacity",
    "arrival_rate": "arrival\nrate",
    "departure_rate": "departure\nrate",
    "expected_wait_minutes": "expected\nwait",
}
_MEASURES = {
    "held to a later slot": "{}s_delayed",
    "delay, minutes": "{}_delay_minutes",
    "longest wait, minutes": "longest_{}_wait_minutes",
    "queue at the end": "final_{}_queue",
}
_WAITS = {
    "in this plan's own queue": "planned_wait_minutes",
    "expected, with random demand and service": "expected_wait_minutes",
    "expected of arrivals": "expected_arrival_wait_minutes",
    "expected of departures": "expected_departure_wait_minutes",
    "on a bad day, one in ten": "bad_day_wait_minutes",
    "more for departures, with other causes": "other_delay_minutes",
}


def plan_text(result: Mapping[str, Any]) -> str:
    return "\n\n".join(_sections(result))


def _sections(result: Mapping[str, Any]) -> Iterator[str]:
    proof = "proved optimal" if result["optimal"] else f"NOT proved optimal (gap {result['gap']:.2%})"
    yield f"{printable(result['scenario'])}: cost {result['cost']:,.10g}, {proof}"
    for lines in ([PASSED] * bool(result["day_has_passed"]) + result["briefing"] + _age(result), result["notes"]):
        if lines:
            yield "\n".join(printable(sentence(line)) for line in lines)
    if len(result["hours"]) > 1:
        yield _hour_table(result["hours"], on_lower_bound=result["on_lower_bound"])

    for part in result["parts"]:
        yield f"{part['kind'].capitalize()} {printable(part['part'])}\n{_slot_table(part['slots'])}"
    if result["comparisons"]:
        compared = [
            [c["compared_with"], c["cost"], c["saving"], c["gain_percent"] and round(c["gain_percent"], 1)]
            for c in result["comparisons"]
        ]
        yield table(["compared with", "cost", "this plan saves", "in %"], compared)
    if result["parts"]:
        left = f"{result['final_arrival_queue']} arrivals and {result['final_departure_queue']} departures waiting"
        if result["final_arrival_queue"] or result["final_departure_queue"] or result["final_airborne"]:
            yield f"At the end: {left}" + (f", and {n} flights in the air" if (n := result["final_airborne"]) else "")
    else:
        yield _slot_table(result["slots"])
        yield from _plain_sections(result)
    yield from _expected_delay(result)


def _age(result: Mapping[str, Any]) -> list[str]:
    issued, as_of = (result[key] and datetime.fromisoformat(result[key]) for key in ("forecast_issued", "as_of"))
    return [f"the forecast is {forecast_age(issued, as_of)} old"] if issued else []


def _hour_table(planned: Sequence[Mapping[str, Any]], *, on_lower_bound: bool) -> str:
    headings = _HOUR_COLUMNS | ({"expected_wait_minutes": "wait,\nat most"} if on_lower_bound else {})
    hours = [{**hour, "over_capacity": "yes" if hour["over_capacity"] else None} for hour in planned]
    keys = [key for key in _HOUR_COLUMNS if any(hour[key] is not None for hour in hours)]
    rows = ([round(hour[key], 1) if isinstance(hour[key], float) else hour[key] for key in keys] for hour in hours)
    return table([headings[key] for key in keys], list(rows))


def _expected_delay(result: Mapping[str, Any]) -> Iterator[str]:
    if result["planned_wait_minutes"] is None:
        return
    if result["expected_wait_minutes"] is None:
        yield "There is no expected delay, since one direction has flights and never any capacity."
        return
    rows = [[label, round(result[key], 1)] for label, key in _WAITS.items() if result[key] is not None]
    rates = on_the_rates(calibrated=result["calibrated"], arrivals_calibrated=result["arrivals_calibrated"])
    scattered = f"\n{SCATTERED[result['punctuality']]}" if result["punctuality"] else ""
    heading = "mean wait, at most" if result["on_lower_bound"] else "mean wait"
    yield f"{table([heading, 'minutes a flight'], rows)}\n{sentence(rates)}{scattered}"


def _slot_table(slots: Sequence[Mapping[str, Any]]) -> str:
    names = {**SLOT_COLUMNS, "released": "arrivals\nreleased", "air_queue": "of queue,\nin the air"}
    keys = [key for key in names if any(slot.get(key) is not None for slot in slots)]
    totals = ["total", *(sum(s[key] for s in slots) if isinstance(slots[0][key], int) else None for key in keys[1:])]
    return table([names[key] for key in keys], [*([slot[key] for key in keys] for slot in slots), totals])


def _plain_sections(result: Mapping[str, Any]) -> Iterator[str]:
    plans = {"this plan": result, "constant rates": result["constant"], "slot by slot": result["greedy"]}
    plans = dict(sorted(((name, plan) for name, plan in plans.items() if plan), key=lambda named: named[1]["cost"]))
    rows: list[list[str | None]] = [
        ["cost", *(f"{plan['cost']:,.10g}" for plan in plans.values())],
        ["this plan saves", None, *(f"{plan['gain_percent']:.1f}%" for plan in list(plans.values())[1:])],
    ]
    for label, key in _MEASURES.items():
        pairs = (f"{plan[key.format('arrival')]} / {plan[key.format('departure')]}" for plan in plans.values())
        rows.append([label, *pairs])
    yield table(["(arrivals / departures)", *plans], rows)

    if result["alternatives_complete"] is not None:
        extent = "all the" if result["alternatives_complete"] else "a sample of the"
        yield f"Alternatives: {extent} plans that no other beats on both queues"
        names = ["\nplan", "total arrival\nqueue", "total departure\nqueue", "\ncost"]
        figures = ("total_arrival_queue", "total_departure_queue", "cost")
        yield table(names, [[i + 1, *(plan[key] for key in figures)] for i, plan in enumerate(result["alternatives"])])

    if result["flights"]:
        yield table(
            ["flight", "direction", "scheduled", "controlled", "delay, minutes", ""],
            [
                [
                    *(flight[key] for key in ("flight", "direction", "scheduled_time")),
                    flight["controlled_time"] or "still queued",
                    flight["delay_minutes"],
                    "exempt" if flight["exempt"] else "held" if flight["held"] else None,
                ]
                for flight in result["flights"]
            ],
        )
        held = sum(flight["held"] for flight in result["flights"])
        spaced = sum(bool(flight["delay_minutes"]) and not flight["held"] for flight in result["flights"])
        yield f"Flights held to a later slot: {held:,}. Flights only spaced out within their own: {spaced:,}."
