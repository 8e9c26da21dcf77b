"""What was measured of an airport's delay, read back: the fits of the departure queue, and its flights' punctuality."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

from aircap.capacity.curves.adjustments import is_nowhere_lower
from aircap.capacity.quoting.capacity import Capacity
from aircap.delay.queues.punctuality import Punctuality
from aircap.delay.queues.service import Fit, Service
from aircap.names.caveats import Caveats, caveats_from_text
from aircap.names.groups import wider_groups
from aircap.names.methods import CORRECTED, PLANNING, SPACING
from aircap.sql import Query, statement


@dataclass(frozen=True)
class DelayFits:
    by_curve: Mapping[tuple[str, str, str], Fit]  # planning or spacing; the configuration; the weather

    @classmethod
    def of(cls, query: Query, airport: str, month: str | None = None) -> Self:
        """Those fitted to the year before a month, or else to the latest year."""
        rows = query(statement("delay/taxi_delays/fits"), airport=airport, month=month)
        return cls(
            {
                (row.curve, row.configuration, row.weather): Fit(
                    row.kept_share, row.departures_an_hour, row.other_minutes
                )
                for row in rows
            }
        )

    def for_group(self, curve: str, configuration: str, weather: str) -> Fit | None:
        """A wider group lends its share, but not its rate."""
        of_group, *wider = (self.by_curve.get((curve, *group)) for group in wider_groups(configuration, weather))
        lent = next(filter(None, wider), None)
        return of_group or (lent and lent._replace(departures_an_hour=None))

    def service(self, capacity: Capacity) -> Service:
        """On its longest curve. One that an expert has lowered limits the service rate too."""
        before, minutes = capacity.uncorrected, capacity.longest_window
        is_of_runways = (before or capacity).basis == SPACING
        fit = self.for_group(SPACING if is_of_runways else PLANNING, *capacity.conditions)
        service = Service.on(capacity.curves[minutes], minutes, fit, is_mean=is_of_runways)
        if capacity.basis == CORRECTED and not (before and is_nowhere_lower(capacity.hourly, before.hourly)):
            return replace(service, departure_share=min(service.departure_share, 1))
        return service


def punctuality_of(query: Query, airport: str, month: str | None = None) -> Punctuality:
    """As measured in the year before a month, or else in the latest year."""
    rows = query(statement("delay/punctuality/tallies"), airport=airport, month=month)
    tallies = (
        {row.slots_late: row.flights for row in rows if row.direction == way} for way in ("arrival", "departure")
    )
    return Punctuality.of(*tallies)


def months_with_fits(query: Query, airport: str) -> set[str]:
    months = "SELECT local_month FROM delay_models WHERE airport = $airport"
    return {month for (month,) in query(months, airport=airport)}


def taxi_caveats(query: Query, airport: str) -> Caveats:
    """On the airport's measured taxi times, and so on all that is fitted to them."""
    [(text,)] = query("SELECT max(caveat) FROM taxi_delays WHERE airport = $airport", airport=airport)
    return caveats_from_text(text)
