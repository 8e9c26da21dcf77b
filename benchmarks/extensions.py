"""The extended models on simulated congested mornings of 24 slots, each with 25 seconds.

python benchmarks/extensions.py
"""

from statistics import median

import numpy as np

from aircap import allocate

from measuring import hardware, timed

SLOTS, SEEDS = 24, 3
CURVES = {
    "balanced": [[6, 19], [12, 15], [14, 12], [15, 9]],
    "for arrivals": [[8, 12], [18, 9], [21, 4]],
    "for departures": [[5, 23], [9, 18], [10, 10]],
    "low visibility": [[4, 13], [9, 10], [11, 5]],
}


def banks(seed: int) -> dict[str, list[int]]:
    wave = 6 * np.sin(2 * np.pi * (np.arange(SLOTS) + 3 * seed) / 16)
    arrivals, departures = np.random.default_rng(seed).poisson([13 + wave, 13.5 - wave]).tolist()
    return {"arrivals": arrivals, "departures": departures}


def configurations(seed: int) -> dict[str, object]:
    entries = [{"name": name, "curve": curve} for name, curve in CURVES.items()]
    return banks(seed) | {"configurations": entries, "change_loss": 0.3, "min_slots_between_changes": 3}


def outcomes(seed: int) -> dict[str, object]:
    entries = [
        {
            "name": f"lifts at slot {lift}",
            "probability": chance,
            "curves": [CURVES["low visibility"]] * lift + [CURVES["balanced"]] * (SLOTS - lift),
        }
        for lift, chance in zip((2, 4, 8, 12, 16), (0.15, 0.3, 0.25, 0.2, 0.1), strict=True)
    ]
    return banks(seed) | {"outcomes": entries, "air_cost": 3, "lead_slots": 4}


def network(seed: int) -> dict[str, object]:
    """Each of five airports sends an eighth of its departures to each of the others."""
    demand = {name: banks(5 * seed + index) for index, name in enumerate("ABCDE")}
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


if __name__ == "__main__":
    main()
