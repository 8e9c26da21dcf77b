"""From the evidence on each of an airport's groups to its capacity to quote. docs/capacities.md states the rules."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from aircap.capacity.curves.adjustments import higher_of, is_nowhere_lower, lower_of, rounded_up, scaled
from aircap.capacity.curves.curve import CapacityCurve
from aircap.capacity.curves.estimation import percentile_curve
from aircap.capacity.curves.histogram import Histogram
from aircap.capacity.diagnostics import SOUND
from aircap.capacity.diagnostics.headroom import is_outflown, percent_of
from aircap.capacity.quoting.bases import AT_LEAST
from aircap.capacity.quoting.capacity import AirportCapacities, Capacity
from aircap.capacity.quoting.weather_order import held_under, in_weather_order
from aircap.names.caveats import Caveat, CaveatKind, Caveats
from aircap.names.groups import ALL, Conditions
from aircap.names.methods import CORRECTED, PLANNING, SPACING

LEAST_COVERAGE = 90  # percent of a group's own hours
COMMON_SHARE = 0.05  # of the traffic, for a configuration to be in common use


class Evidence(NamedTuple):
    """On one group. The curves are by the window's minutes, and either kind may have none."""

    planning: Mapping[int, CapacityCurve]
    spacing: Mapping[int, CapacityCurve]
    runways: str | None  # of the spacing curves
    hours: Histogram | None  # its own, however few
    verdict: str | None  # on its hourly planning curve


def capacities_to_quote(
    evidence: Mapping[Conditions, Evidence], planning_percentile: float, on_the_data: Caveats
) -> AirportCapacities:
    """Before any correction. The groups that have enough hours are settled first, so that no thin one lowers them."""
    least_coverage = min(LEAST_COVERAGE, planning_percentile)

    def covering_its_hours(capacity: Capacity) -> Capacity:
        hours = evidence[capacity.conditions].hours
        return _covering(capacity, hours, least_coverage) if hours and is_quoted(capacity, evidence) else capacity

    def hold(worse: Capacity, better: Capacity) -> Capacity:
        return covering_its_hours(_shared_or_held(worse, better))

    by_basis = {group: found for group in sorted(evidence) if (found := _by_basis(group, evidence))}
    settled = {group: covering_its_hours(by_basis[group]) for group in by_basis if 60 in evidence[group].planning}
    settled = in_weather_order(settled, [group for group in settled if settled[group].basis != AT_LEAST], hold)
    thin = {
        group: covering_its_hours(capacity) if 60 in capacity.curves else _held_to_wider(capacity, settled, evidence)
        for group, capacity in by_basis.items()
        if group not in settled
    }
    ordered = in_weather_order(settled | thin, settled, hold)
    return AirportCapacities({group: _with_caveats(ordered[group], on_the_data) for group in by_basis})


def is_quoted(capacity: Capacity, evidence: Mapping[Conditions, Evidence]) -> bool:
    """A lower bound that has no hourly curve of the group's own will do for a plan, but is no figure to quote."""
    if capacity.basis == CORRECTED or 60 in evidence[capacity.conditions].planning:
        return True
    return capacity.basis != AT_LEAST and 60 in capacity.curves


def saying_whose(capacities: AirportCapacities, evidence: Mapping[Conditions, Evidence]) -> AirportCapacities:
    """A spacing curve for all configurations is that of the runways in use in the busiest hours."""
    by_group = dict(capacities.by_group)
    for (configuration, weather), capacity in capacities.by_group.items():
        is_of_runways = configuration == ALL and (capacity.uncorrected or capacity).basis == SPACING
        if is_of_runways and len(common := _in_common_use(weather, evidence)) > 1:
            theirs = (capacities.under(name, weather, is_named=True) or capacity for name in common)
            least, *_, most = sorted(theirs, key=lambda each: each.total)
            figures = dict.fromkeys(f"{'at least ' * (each.basis == AT_LEAST)}{each.total}" for each in (least, most))
            details = "all weather" if weather == ALL else weather, str(evidence[ALL, weather].runways)
            caveat = Caveat(CaveatKind.ONE_CONFIGURATION, (*details, " to ".join(figures)))
            by_group[ALL, weather] = replace(capacity, caveats=(*capacity.caveats, caveat))
    return AirportCapacities(by_group)


def _by_basis(group: Conditions, evidence: Mapping[Conditions, Evidence]) -> Capacity | None:
    """The first that applies."""
    own = evidence[group]
    if own.verdict == SOUND:
        return Capacity(group, own.planning, PLANNING)
    if own.spacing and _is_spacing_borne_out(group, evidence):
        return Capacity(group, own.spacing, SPACING)
    return Capacity(group, own.planning, AT_LEAST) if own.planning else None


def _is_spacing_borne_out(group: Conditions, evidence: Mapping[Conditions, Evidence]) -> bool:
    """By the group's own counts. With too few hours it goes by a wider group's, if all its runways were seen in use."""
    (configuration, weather), own = group, evidence[group]
    in_all_weather = evidence.get((configuration, ALL)) if weather != ALL else None
    if 60 not in own.planning and own.runways not in (configuration, in_all_weather and in_all_weather.runways):
        return False
    for each in (evidence.get(wider) for wider in (group, (configuration, ALL), (ALL, weather), (ALL, ALL))):
        if each and each.spacing and 60 in each.planning:
            return not is_outflown(percent_of(each.planning[60], each.spacing[60]))
    return False


def _covering(capacity: Capacity, hours: Histogram, percent: float) -> Capacity:
    """Raised, if need be, to hold that share of the hours. Each shorter window must then allow their rate too."""
    if 100 * hours.enveloped(capacity.hourly)[0] >= percent * hours.observations[0]:
        return capacity
    flown = percentile_curve(hours, "rank", percent)
    curves = {minutes: higher_of(curve, rounded_up(flown, minutes / 60)) for minutes, curve in capacity.curves.items()}
    return capacity.changed(curves, Caveat(CaveatKind.RAISED_TO_OWN_HOURS, (f"{percent:g}",)))


def _shared_or_held(worse: Capacity, better: Capacity) -> Capacity:
    """If the worse weather's total is no lower, the data cannot tell the two apart, and they share the better's."""
    held = held_under(worse, better)
    if worse.total < better.total or is_nowhere_lower(better.hourly, worse.hourly) or 60 not in worse.curves:
        return held
    curves = {minutes: better.curves.get(minutes, curve) for minutes, curve in worse.curves.items()}
    shared = worse.changed(curves, Caveat(CaveatKind.SHARED_CURVE, (worse.conditions[1], better.conditions[1])))
    return shared if AT_LEAST in (worse.basis, better.basis) else replace(shared, basis=better.basis)


def _held_to_wider(
    capacity: Capacity, settled: Mapping[Conditions, Capacity], evidence: Mapping[Conditions, Evidence]
) -> Capacity:
    """A short window's curve is a lucky one. Each longer one that it lacks is held to what the groups above it flew."""
    (configuration, weather), longest = capacity.conditions, capacity.longest_window
    above = [group for group in ((configuration, ALL), (ALL, weather)) if group in settled] or [(ALL, ALL)]
    curves: dict[int, CapacityCurve] = {}
    for group in filter(settled.__contains__, above):
        for minutes, curve in (*evidence[group].planning.items(), *settled[group].curves.items()):
            if minutes > longest:
                so_far = curves.get(minutes) or scaled(capacity.curves[longest], minutes / longest)
                curves[minutes] = lower_of(so_far, curve)
    return capacity.changed(curves, Caveat(CaveatKind.NO_HOURLY_CURVE))


def _with_caveats(capacity: Capacity, on_the_data: Caveats) -> Capacity:
    of_runways = [Caveat(CaveatKind.RUNWAYS_ONLY)] if capacity.basis == SPACING else []
    return replace(capacity, caveats=(*on_the_data, *of_runways, *capacity.caveats))


def _in_common_use(weather: str, evidence: Mapping[Conditions, Evidence]) -> list[str]:
    traffic = {
        configuration: int((each.hours.arrivals + each.hours.departures) @ each.hours.frequency[:, 0])
        for (configuration, its_weather), each in evidence.items()
        if its_weather == weather and configuration != ALL and each.hours
    }
    return [name for name, movements in traffic.items() if movements >= COMMON_SHARE * sum(traffic.values())]
