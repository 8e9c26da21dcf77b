"""What was measured of an airport's delay, read back: the fits of its queues, and its flights' punctuality."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from statistics import mean
from typing import NamedTuple, Self

from aircap.capacity.curves.adjustments import is_nowhere_lower
from aircap.capacity.quoting.capacity import Capacity
from aircap.capacity.spacing.streams import ARRIVAL, DEPARTURE
from aircap.delay.queues.punctuality import Punctuality
from aircap.delay.queues.service import Fit, FitsByDirection, Service
from aircap.names.caveats import Caveats, caveats_from_text
from aircap.names.groups import ALL, Conditions, wider_groups
from aircap.names.methods import CORRECTED, PLANNING, SPACING
from aircap.sql import Query, statement


class FittedCurve(NamedTuple):
    direction: str
    kind: str  # planning or spacing
    configuration: str
    weather: str


@dataclass(frozen=True)
class DelayFits:
    by_curve: Mapping[FittedCurve, Fit]

    @classmethod
    def of(cls, query: Query, airport: str, month: str | None = None) -> Self:
        """Those fitted to the year before a month, or else to the latest year."""
        return cls(
            {
                FittedCurve(row.direction, row.curve, row.configuration, row.weather): Fit(
                    row.kept_share, row.flights_an_hour, row.other_minutes
                )
                for row in query(statement("delay/taxi_delays/fits"), airport=airport, month=month)
            }
        )

    def for_group(self, kind: str, configuration: str, weather: str) -> FitsByDirection:
        return FitsByDirection(
            *(self._fit(FittedCurve(way, kind, configuration, weather)) for way in (ARRIVAL, DEPARTURE))
        )

    def _fit(self, wanted: FittedCurve) -> Fit:
        """A pooled group's queues are mostly in its weakest conditions, so its own share understates it. That of the
        narrowest groups within it overstates it, since its curve is of its best hours. It takes the mean of the two.

        A group with no fit borrows the narrowest groups' share, but no rate, from the nearest wider group that has one.
        """
        alike = {
            (each.configuration, each.weather): fit
            for each, fit in self.by_curve.items()
            if (each.direction, each.kind) == (wanted.direction, wanted.kind)
        }
        groups = wider_groups(wanted.configuration, wanted.weather)
        if not (nearest := next(filter(alike.__contains__, groups), None)):
            return Fit()
        within = {group: fit.service_share for group, fit in alike.items() if _is_within(group, nearest)}
        fewest_pooled = min(group.count(ALL) for group in within)
        shares = [share for group, share in within.items() if share and group.count(ALL) == fewest_pooled]
        own, an_hour, other_minutes = alike[nearest]
        if nearest != groups[0] or not (own and an_hour):
            return Fit(round(mean(shares), 3) if shares else None, None, other_minutes)
        share = round(mean([own, mean(shares)]), 3)
        return Fit(share, an_hour * share / own, other_minutes)

    def service(self, capacity: Capacity) -> Service:
        """On its longest curve. One that an expert has lowered limits the service rates too."""
        before, minutes = capacity.uncorrected, capacity.longest_window
        is_of_runways = (before or capacity).basis == SPACING
        fits = self.for_group(SPACING if is_of_runways else PLANNING, *capacity.conditions)
        service = Service.on(capacity.curves[minutes], minutes, fits, is_mean=is_of_runways)
        if capacity.basis == CORRECTED and not (before and is_nowhere_lower(capacity.hourly, before.hourly)):
            arrival_share, departure_share = min(service.arrival_share, 1), min(service.departure_share, 1)
            return replace(service, arrival_share=arrival_share, departure_share=departure_share)
        return service


def _is_within(group: Conditions, wider: Conditions) -> bool:
    return all(pooled in (ALL, own) for own, pooled in zip(group, wider, strict=True))


def punctuality_of(query: Query, airport: str, month: str | None = None) -> Punctuality:
    """As measured in the year before a month, or else in the latest year."""
    rows = query(statement("delay/punctuality/tallies"), airport=airport, month=month)
    tallies = (
        {row.slots_late: row.flights for row in rows if row.direction == way} for way in ("arrival", "departure")
    )
    return Punctuality.of(*tallies)


def months_with_fits(query: Query, airport: str) -> set[str]:
    return {row.local_month for row in query(statement("delay/taxi_delays/months_with_fits"), airport=airport)}


def measurement_caveats(query: Query, airport: str) -> Caveats:
    """On the airport's taxi-out and terminal times, and so on all that is fitted to them."""
    rows = query(statement("delay/taxi_delays/caveats"), airport=airport)
    return tuple(caveat for row in rows for caveat in caveats_from_text(row.caveat))
