"""The same curves as aircap's defaults, as an analyst would script them with pandas and SciPy."""

from bisect import bisect_left
from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.spatial import ConvexHull

DIRECTIONS = [(1, 0), (4, 1), (2, 1), (3, 2), (1, 1), (2, 3), (1, 2), (1, 4), (0, 1)]
PAIR = ["arrivals", "departures"]


def envelope(pairs: pd.DataFrame) -> list[list[int]]:
    points = pairs[PAIR].to_numpy()
    right, top = points.max(axis=0)
    points = np.vstack([points, [[0, top], [0, -1], [right, -1], [-1, -1]]])
    corners = points[ConvexHull(points).vertices]
    return sorted(corners[(corners >= 0).all(axis=1)].tolist())


def coverage(vertices: list[list[int]], observations: pd.DataFrame) -> float:
    heights = np.interp(observations["arrivals"], *np.transpose(vertices), right=-1)
    return 100 * (observations["departures"] <= heights + 1e-9).sum() / len(observations)


def group_curves(observations: pd.DataFrame) -> Iterator[tuple[str, float | None, list[list[int]]]]:
    ranks = [
        (a * observations["arrivals"] + d * observations["departures"]).rank(ascending=False, method="max")
        for a, d in DIRECTIONS
    ]
    scored = observations.assign(rank=np.min(ranks, axis=0), frequency=1)
    pairs = scored.groupby(PAIR, as_index=False).agg({"rank": "first", "frequency": "sum"})
    for method in ("frequency", "rank"):
        thresholds = np.sort(pairs[method].unique())

        def curve(threshold: float, method: str = method) -> list[list[int]]:
            return envelope(pairs[pairs[method] >= threshold])

        for percentile in (100, 99.5, 95, 90):
            short = bisect_left(thresholds, True, key=lambda t: coverage(curve(t), observations) < percentile)
            yield method, percentile, curve(thresholds[short - 1])
    for threshold in (2, 3):
        if (pairs["frequency"] >= threshold).any():
            yield "frequency", None, envelope(pairs[pairs["frequency"] >= threshold])


def curves(counts: pd.DataFrame) -> list[tuple[object, ...]]:
    found = []
    for by in ([], ["configuration"], ["weather"], ["configuration", "weather"]):
        for names, slots in counts.sort_values("time").groupby(["airport", *by]):
            group = {"configuration": "ALL", "weather": "ALL", **dict(zip(["airport", *by], names, strict=True))}
            for length in (1, 2, 3, 4):
                unbroken = slots["time"].diff(length - 1) == pd.Timedelta(minutes=15 * (length - 1))
                observations = slots[PAIR].rolling(length).sum()[unbroken].astype(int)
                if len(observations) >= 100:
                    key = (group["airport"], group["configuration"], group["weather"], 15 * length)
                    found += [(*key, *curve) for curve in group_curves(observations)]
    return found
