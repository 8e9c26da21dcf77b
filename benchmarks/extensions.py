"""The extended models on simulated congested mornings of 24 slots, each with 25 seconds.

python benchmarks/extensions.py
"""

from statistics import median

import numpy as np
from allocation import SUSTAINED, congested

from aircap import allocate

from measuring import hardware, timed

SLOTS, MOST_SLOTS, SEEDS = 24, 192, 3
CURVES = {
    "balanced": [[6, 19], [12, 15], [14, 12], [15, 9]],
    "for arrivals": [[8, 12], [18, 9], [21, 4]],
    "for departures": [[5, 23], [9, 18], [10, 10]],
    "low visibility": [[4, 13], [9, 10], [11, 5]],
}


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
    "two weeks": lambda: congested(0, days=14) | {"sustained_curves": SUSTAINED, "alternatives": True},
}


def main() -> None:
    print(hardware())
    for scenario in (configurations, outcomes, network):
        runs = [timed(allocate, scenario(seed) | {"time_limit_seconds": 25}) for seed in range(SEEDS)]
        times, gap = [seconds for seconds, _ in runs], max(result.gap for _, result in runs)
        gain = median(1 - result.cost / next(iter(result.comparisons.values())) for _, result in runs)
        print(
            f"{scenario.__name__:15} median {median(times):4.1f} s, worst {max(times):4.1f} s;",
            f"worst gap {gap:.2%}; gain {gain:.0%}",
        )
    print("The largest scenarios, with time_limit_seconds = 2")
    for name, largest in LARGEST.items():
        seconds, result = timed(allocate, largest() | {"time_limit_seconds": 2})
        print(f"{name:15} {seconds:4.1f} s, {seconds / 2:.1f} times the limit; gap {result.gap:.0%}")


if __name__ == "__main__":
    main()
