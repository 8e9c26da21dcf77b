"""Simulated scenarios whose demand passes their capacity, up to the largest that aircap allows."""

import numpy as np
import pulp

from aircap import CapacityCurve
from aircap.plans.allocation.directions import Traffic
from aircap.plans.allocation.problem import Condition, Problem, Slot

CURVE = [[6, 19], [12, 15], [14, 12], [15, 9]]
SUSTAINED = {
    30: [[8, 37], [21, 30], [27, 23], [30, 13]],
    45: [[11, 55], [24, 49], [38, 37], [43, 24]],
    60: [[12, 73], [31, 65], [49, 50], [56, 32]],
}
SLOTS, MOST_SLOTS = 24, 192
CURVES = {
    "balanced": [[6, 19], [12, 15], [14, 12], [15, 9]],
    "for arrivals": [[8, 12], [18, 9], [21, 4]],
    "for departures": [[5, 23], [9, 18], [10, 10]],
    "low visibility": [[4, 13], [9, 10], [11, 5]],
}


def congested(seed: int, days: int = 1) -> dict[str, object]:
    """A departure peak in the morning and an arrival peak at night, with daytime demand just over capacity."""
    hour = np.arange(96 * days) % 96 / 4
    arrivals = np.interp(hour, [0, 2, 7, 10, 21, 24], [15, 1, 2, 14, 15.5, 15])
    departures = np.interp(hour, [0, 5, 7, 10, 20, 24], [2, 1, 20, 14.5, 13, 3])
    demand = np.random.default_rng(seed).poisson([arrivals, departures]).tolist()
    return {"arrivals": demand[0], "departures": demand[1], "curve": CURVE, "alpha": (0.5, 0.6)[seed % 2]}


def banks(seed: int, slots: int = SLOTS) -> dict[str, list[int]]:
    wave = 6 * np.sin(2 * np.pi * (np.arange(slots) + 3 * seed) / 16)
    arrivals, departures = np.random.default_rng(seed).poisson([13 + wave, 13.5 - wave]).tolist()
    return {"arrivals": arrivals, "departures": departures}


def configurations(seed: int) -> dict[str, object]:
    entries = [{"name": name, "curve": curve} for name, curve in CURVES.items()]
    return banks(seed) | {"configurations": entries, "change_loss": 0.3, "min_slots_between_changes": 3}


def outcomes(seed: int, slots: int = SLOTS) -> dict[str, object]:
    entries = [
        {
            "name": f"lifts at slot {lift}",
            "probability": chance,
            "curves": [CURVES["low visibility"]] * lift + [CURVES["balanced"]] * (slots - lift),
        }
        for lift, chance in zip((2, 4, 8, 12, 16), (0.15, 0.3, 0.25, 0.2, 0.1), strict=True)
    ]
    return banks(seed, slots) | {"outcomes": entries, "air_cost": 3, "lead_slots": 4}


def network(seed: int, slots: int = SLOTS) -> dict[str, object]:
    """Each of five airports sends an eighth of its departures to each of the others."""
    demand = {name: banks(5 * seed + index, slots) for index, name in enumerate("ABCDE")}
    links = [
        {
            "origin": a,
            "destination": b,
            "flights": [(n + j) // 8 for n in demand[a]["departures"]],
            "flying_slots": 2 + j,
        }
        for a in demand
        for j, b in enumerate(name for name in demand if name != a)
    ]
    airports = [
        {"name": name, "arrivals": [n * 3 // 5 for n in own["arrivals"]], "departures": own["departures"]}
        for name, own in demand.items()
    ]
    airspace = {"airports": ["A", "B"], "direction": "departure", "limit": 28}
    return {"curve": CURVES["balanced"], "airports": airports, "links": links, "airspaces": [airspace]}


def many_configurations() -> dict[str, object]:
    entries = [
        {"name": f"{name} {more}", "curve": [[u + more, v] for u, v in curve], "sustained_curves": SUSTAINED}
        for name, curve in CURVES.items()
        for more in range(3)
    ]
    return banks(0, MOST_SLOTS) | {"configurations": entries, "change_loss": 0.3}


def many_fixes() -> dict[str, object]:
    demand = banks(0, MOST_SLOTS)
    entries = [
        {"name": f"{side} {i}", "direction": side, "demand": [(n + i) // 8 for n in demand[f"{side}s"]], "limit": 2}
        for side in ("arrival", "departure")
        for i in range(8)
    ]
    return {"fixes": entries, "curve": CURVES["balanced"], "sustained_curves": SUSTAINED}


# None can be proved in seconds.
LARGEST = {
    "configurations": many_configurations,
    "outcomes": lambda: outcomes(0, MOST_SLOTS) | {"sustained_curves": SUSTAINED},
    "network": lambda: network(0, MOST_SLOTS) | {"sustained_curves": SUSTAINED},
    "fixes": many_fixes,
    "two weeks": lambda: congested(1, days=14) | {"sustained_curves": SUSTAINED, "alternatives": True},
}


def changing_weather(seed: int, slots: int = 96) -> Problem:
    """A simulated day with sustained limits, whose weather changes every few hours. Some have queues at the start,
    exempt flights, a limit on arrivals, or weights that change."""
    random, day = np.random.default_rng([35, seed]), congested(seed)
    by_window = {1: CURVE} | {minutes // 15: vertices for minutes, vertices in SUSTAINED.items()}
    weathers = [
        Condition({n: CapacityCurve.over(*(share * np.transpose(each)).astype(int)) for n, each in by_window.items()})
        for share in (1, 0.9, 0.75)
    ]
    spells = random.choice(3, 96, p=[0.6, 0.25, 0.15]).repeat(random.integers(3, 17, 96))
    first, load = random.integers(97 - slots), random.uniform(0.6, 0.95)
    demand = random.binomial(np.transpose([day["arrivals"], day["departures"]]), load)[first : first + slots]
    alphas = random.choice([0.3, 0.5, 0.7, 1], slots if seed % 5 == 0 else 1)
    return Problem(
        [
            Slot(
                Traffic(*flights),
                weathers[spells[index]],
                alpha=float(alphas[index % len(alphas)]),
                max_arrivals=8 if seed % 7 == 0 and index % 20 < 4 else None,
                exempt=Traffic(*(min(each, int(seed % 3 == 0)) for each in flights)),
            )
            for index, flights in enumerate(demand.tolist())
        ],
        Traffic(*(random.integers(0, 15, 2) * (seed % 4 == 0)).tolist()),
    )


def plain_cost(problem: Problem) -> float:
    return plain_bounds(problem)[1]


def plain_bounds(problem: Problem, seconds: float | None = None, **options: str) -> tuple[float, float]:
    """The paper's (12) to (18) as one would first write them, with a curve for each window.

    Returns what the least cost lies between. Those are equal, unless the time ran out.
    """
    model, (x, y), served, terms = pulp.LpProblem("plain"), problem.initial_queues, [], []
    for i, slot in enumerate(problem.slots):
        u, v, next_x, next_y = (
            model.add_variable(f"{name}{i}", least, most, "Integer")
            for name, least, most in zip("uvxy", (*slot.exempt, 0, 0), (*slot.limits, None, None), strict=True)
        )
        model += next_x == x + slot.demand.arrivals - u
        model += next_y == y + slot.demand.departures - v
        x, y = next_x, next_y
        served.append((u, v))
        terms.append(slot.gamma * (slot.alpha * x + (1 - slot.alpha) * y))
    for slots, curve in problem.windows:
        arrivals, departures = map(pulp.lpSum, zip(*served[slots.start : slots.stop], strict=True))
        for per_arrival, per_departure, bound in curve.constraints:
            model += per_arrival * arrivals + per_departure * departures <= bound
    model += pulp.lpSum(terms)
    model.solve(pulp.HiGHS(msg=False, gapRel=0, timeLimit=seconds, **options))
    found = model.solverModel.getInfo()
    return found.mip_dual_bound, found.objective_function_value
