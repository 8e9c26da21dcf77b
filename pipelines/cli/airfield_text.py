"""An airfield's curves as a planner reads them."""

from collections.abc import Iterator

from aircap.capacity.airfields.airfield import Airfield
from aircap.names.caveats import Caveat, CaveatKind
from aircap.names.conditions import VISUAL
from aircap.pipelines.cli.output import printable, table


def airfield_text(airfield: Airfield) -> str:
    sections = [section for each in (airfield, airfield.visual) if each for section in _sections(each)]
    notes = "\n".join(f"Note: {printable(note)}." for note in (*airfield.notes, str(Caveat(CaveatKind.RUNWAYS_ONLY))))
    return "\n\n".join([*sections, notes])


def _sections(airfield: Airfield) -> Iterator[str]:
    approaches = f", on {airfield.approaches} approaches" * (airfield.approaches == VISUAL or bool(airfield.visual))
    yield (
        f"{printable(airfield.name)} ({airfield.runways}){approaches}: up to {airfield.total_an_hour:.1f} movements an "
        f"hour, or {airfield.arrivals_an_hour:.1f} arrivals, or {airfield.departures_an_hour:.1f} departures\n"
        f"The total is limited by {airfield.limited_by}."
    )
    corners = [(round(a, 1), round(d, 1), round(a + d, 1)) for a, d in airfield.vertices_an_hour]
    yield table(["arrivals\nan hour", "departures\nan hour", "\ntotal"], list(dict.fromkeys(corners)))
    if airfield.arrival_seconds:
        yield table(
            ["\nleader", "\nfollower", "seconds between\narrivals", "seconds between\ndepartures"],
            [
                [leader, follower, round(seconds, 1), airfield.departure_seconds[leader][follower]]
                for leader, behind in airfield.arrival_seconds.items()
                for follower, seconds in behind.items()
            ],
        )
