"""The two ends of each flight, and which airports a list of flights holds whole.

A file that was selected by place also names the far end of each flight, but holds little of its traffic.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import TypeAlias

import polars as pl

from aircap.errors import AircapError
from aircap.named_rows import rows_of
from aircap.names.airports import find_airport, is_dot_id, listed_airports, states, unknown_zone_message
from aircap.traffic.reading.cells import or_missing
from aircap.traffic.reading.fields import airport_in_name, code_in, is_no_airport, stated_airports
from aircap.traffic.reading.rows import Rows

Routes: TypeAlias = Mapping[tuple[str | None, str | None], int]  # flights by origin and destination; None is unknown

ENDS = {"departure": "origin", "arrival": "destination"}
END_COLUMNS = {
    "origin": "origin adep adepicao originairport originicao departureairport depairport estdepartureairport from",
    "destination": "destination dest ades adesicao destinationairport destinationicao arrivalairport arrairport "
    "estarrivalairport to",
}
ROUTE = {"route": "route routing sector citypair airportpair fromto origindestination od leg"}

# In a selection, the far ends are up to half of all movements. In a whole network, the small airports that
# never fly to each other are a few percent.
LEAST_FAR_SHARE = 0.2
LEAST_HUB_SHARE = 0.95  # of the flights, for a file to be one airport's list with a few strays
LEAST_HOME_SHARE = 0.9  # the same for a country or a continent, whose lists also hold its airlines' flights abroad

_SEVERAL_LEGS = r"[A-Z]{3,4}( ?[-/>] ?[A-Z]{3,4}){2,}"


def split_routes(rows: Rows, *, is_needed: bool) -> None:
    """Make `origin` and `destination` of a column that holds both. One of that name may hold waypoints instead."""
    texts = rows.texts("route")
    routes = {text for text in texts if or_missing(ends_in)(text) or re.fullmatch(_SEVERAL_LEGS, text)}
    if is_needed or 2 * len(routes) > len(texts):
        rows.parse("route", ends_in, pl.List(pl.String))
        rows.add(origin=pl.col("route").list.first(), destination=pl.col("route").list.last())
        rows.labels = {**rows.labels, **dict.fromkeys(ENDS.values(), rows.labels["route"])}


def ends_in(route: str) -> list[str]:
    """
    >>> {" ".join(ends_in(text)) for text in ("YUL / YHZ", "yul to yhz", "YULYHZ", "Montreal (YUL) - Halifax (YHZ)")}
    {'YUL YHZ'}
    """
    codes = re.findall(r"\((\w{3,4})\)", route) or re.findall(r"[^\W_]+", route.upper().replace(" TO ", " "))
    if len(codes) == 1 and len(codes[0]) in (6, 8):
        halves = [codes[0][: len(codes[0]) // 2], codes[0][len(codes[0]) // 2 :]]
        codes = halves if route.isupper() and all(half in listed_airports() for half in halves) else codes
    if len(codes) != 2 or not all(3 <= len(code) <= 4 for code in codes):
        raise AircapError("expected the codes of two airports, such as YUL-YHZ, and a row for each leg")
    return codes


def read_ends(rows: Rows) -> None:
    """Make `origin` and `destination` codes, or null where unknown, and add `{end}_zone`."""

    def code(text: str) -> str | None:
        if is_no_airport(text, rows):
            return None
        return find_airport(code_in(text), rows.settings.airports, rows.publisher.codes).code

    for end in ENDS.values():
        rows.add(**{f"{end}_text": pl.col(end)})
        rows.parse_optional(end, code, pl.String)
        rows.parse(end, lambda text: find_airport(text, rows.settings.airports).timezone, pl.String, into=f"{end}_zone")
    ids = [code for end in ENDS.values() for code in rows.frame[end].drop_nulls().unique() if is_dot_id(code)]
    ids = [code for code in ids if code not in rows.settings.airports]
    has_ids = pl.all_horizontal(pl.col(*ENDS.values()).is_in(ids))
    rows.reject(has_ids, pl.col("origin").replace_strict({i: unknown_zone_message(i) for i in ids}, default=None))
    rows.add(**{end: pl.when(~pl.col(end).is_in(ids)).then(end) for end in ENDS.values()})
    has_no_end = pl.all_horizontal(pl.col(*ENDS.values()).is_null())
    has_text = pl.any_horizontal(pl.col("origin_text", "destination_text").str.contains(r"\w.{4}"))
    rows.reject(has_no_end & has_text, "neither end is an airport code such as SFO or KSFO")
    rows.pass_over(has_no_end & pl.col("problem").is_null())


def fully_listed_airports(rows: Rows) -> dict[str, set[str]]:
    """For each direction, the airports whose movements are all in the file."""
    by_route = rows.good.group_by("origin", "destination").len("flights").sort(pl.all())
    routes = {(route.origin, route.destination): route.flights for route in rows_of(by_route)}
    stated = stated_airports(rows)
    picked = stated or _inferred(rows, routes)
    origins, destinations = ({route[end] for route in routes} for end in (0, 1))
    holds_only_arrivals = destinations <= picked and not origins - {None} <= picked
    holds_only_departures = origins <= picked and not destinations - {None} <= picked
    picked = stated or _with_known_zones(rows, picked)
    return {
        "arrival": set() if holds_only_departures else picked,
        "departure": set() if holds_only_arrivals else picked,
    }


def _inferred(rows: Rows, routes: Routes) -> set[str]:
    if rows.options.airport:
        return {find_airport(rows.options.airport, rows.settings.airports).code}
    everywhere = {airport for route in routes for airport in route if airport}
    hubs = {airport for airport in everywhere if all(airport in route for route in routes)}
    if (named := airport_in_name(rows.file)) in hubs:
        return {str(named)}
    picked = hubs or _selected(routes)
    if len(hubs) != 1 and picked != everywhere:
        rows.warn(
            f"the file is a selection of flights, so only {_listed(picked)} counted; "
            "to choose others, set airports under [[files]] in aircap.toml"
        )
    return picked


def _with_known_zones(rows: Rows, picked: set[str]) -> set[str]:
    """An airport that cannot be placed costs no other airport its flights."""
    unknown = {code for code in picked if find_airport(code, rows.settings.airports).timezone is None}
    if not unknown or unknown == picked:
        return picked
    no_lines = rows.frame["line"].clear()  # it concerns no airport that is counted
    rows.warn(f"the flights at {_listed(unknown)} were not counted: {unknown_zone_message(min(unknown))}", no_lines)
    return picked - unknown


def _listed(airports: set[str]) -> str:
    shown = sorted(airports)[:30]
    return ", ".join(shown) + (f" and {len(airports) - len(shown):,} more" if len(airports) > len(shown) else "")


def _selected(routes: Routes) -> set[str]:
    partners: dict[str, Counter[str]] = defaultdict(Counter)
    for (origin, destination), flights in routes.items():
        for airport, other in {(origin, destination), (destination, origin)}:
            if airport:
                partners[airport][other or ""] += flights
    traffic = Counter({airport: others.total() for airport, others in sorted(partners.items())})
    state = states()
    for name in sorted({state.get(airport or "", "") for airport in next(iter(routes), ())} - {""}):
        if all(name in (state.get(origin or ""), state.get(destination or "")) for origin, destination in routes):
            return {airport for airport in traffic if state.get(airport) == name}
    for busiest, flights in traffic.most_common(1):
        if flights >= LEAST_HUB_SHARE * sum(routes.values()):
            return {busiest}
    picked, unexplained = set(), dict(traffic)
    while unexplained:  # the airport that explains the most flights, and most of whose flights need explaining
        best = max(unexplained, key=lambda airport: unexplained[airport] ** 2 / traffic[airport])
        picked.add(best)
        del unexplained[best]
        for other in partners[best].keys() & unexplained.keys():
            unexplained[other] -= partners[best][other]
            if not unexplained[other]:
                del unexplained[other]
    far = traffic.keys() - picked
    is_selection = len(far) > 1 and sum(traffic[airport] for airport in far) >= LEAST_FAR_SHARE * traffic.total()
    abroad = _abroad(routes)
    return picked - abroad if is_selection and picked - abroad else traffic.keys() - abroad


def _abroad(routes: Routes) -> set[str]:
    """The airports outside the country, or else the continent, that nearly every flight touches."""
    listed = {code: listed_airports()[code] for route in routes for code in route if code in listed_airports()}
    countries = {code: "US" if airport.is_american else airport.country for code, airport in listed.items()}
    # A country is on the continent of its busiest airport's time zone, so that its islands go with it.
    traffic = Counter[str]()
    for route, flights in routes.items():
        traffic.update(dict.fromkeys(listed.keys() & set(route), flights))
    zones = {countries[code]: listed[code].timezone or "" for code in sorted(listed, key=lambda c: (traffic[c], c))}
    continents = {code: zones[country].partition("/")[0] for code, country in countries.items()}
    for region_of in (countries, continents):
        touching = Counter[str | None]()
        for route, flights in routes.items():
            touching.update(dict.fromkeys({region_of[code] for code in route if code and code in region_of}, flights))
        homes = {region for region, flights in touching.items() if flights >= LEAST_HOME_SHARE * sum(routes.values())}
        if homes:
            return {code for code, region in region_of.items() if region not in homes}
    return set()
