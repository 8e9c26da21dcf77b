"""Which airports a list of flights holds whole.

A file selected by airport or state also names the far end of each flight, but holds little of its traffic.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping

import polars as pl

from aircap.airports import find_airport, states
from aircap.reading.rows import Rows

# In a selection, the far ends are up to half of all movements. In a whole network, the small airports that
# never fly to each other are a few percent.
LEAST_FAR_SHARE = 0.2


def whole_ends(rows: Rows) -> dict[str, set[str]]:
    """For each direction, the airports whose movements are all in the file. Rows have `origin` and `destination`."""
    routes = {(a, b): n for a, b, n in rows.good.group_by("origin", "destination").len().sort(pl.all()).rows()}
    everywhere = {airport for route in routes for airport in route}
    stated = rows.options.airports or ([rows.options.airport] if rows.options.airport else None)
    picked = {find_airport(code, rows.settings).code for code in stated} if stated else _selected(routes)
    if not stated and picked != everywhere:
        rows.warnings.append(
            f"the file is a selection of flights, so only {', '.join(sorted(picked))} counted; "
            "to choose others, set airports under [[files]] in aircap.toml"
        )
    all_land, all_leave = (all(route[end] in picked for route in routes) for end in (1, 0))
    return {
        "arrival": set() if all_leave and not all_land else picked,
        "departure": set() if all_land and not all_leave else picked,
    }


def _selected(routes: Mapping[tuple[str, str], int]) -> set[str]:
    partners: dict[str, Counter[str]] = defaultdict(Counter)
    for (origin, destination), flights in routes.items():
        partners[origin][destination] += flights
        partners[destination][origin] += flights
    traffic = Counter({airport: others.total() for airport, others in partners.items()})
    if hubs := {airport for airport in traffic if all(airport in route for route in routes)}:
        return hubs
    state = states()
    for name in sorted({state.get(airport, "") for airport in next(iter(routes), ())} - {""}):
        if all(name in (state.get(origin), state.get(destination)) for origin, destination in routes):
            return {airport for airport in traffic if state.get(airport) == name}
    picked, unexplained = set(), traffic.copy()
    while unexplained:  # the airport that explains the most flights, and most of whose flights need explaining
        best = max(unexplained, key=lambda airport: unexplained[airport] ** 2 / traffic[airport])
        picked.add(best)
        del unexplained[best]
        unexplained -= partners[best]
    far = traffic.keys() - picked
    is_selection = len(far) > 1 and sum(traffic[airport] for airport in far) >= LEAST_FAR_SHARE * traffic.total()
    return picked if is_selection else set(traffic)
