"""An airport's days, read from the working or the published database."""

import numpy as np

from aircap.home.settings import CostSettings
from aircap.reviews.figures import indicators as named
from aircap.reviews.figures.days import CountedHours, Days, MeasuredHours, Yardsticks
from aircap.sql import statement
from aircap.store.database import Database


def stored_days(database: Database, airport: str, total_an_hour: float | None, costs: CostSettings) -> Days:
    def columns(name: str) -> dict[str, np.ndarray]:
        return database.execute(statement(f"reviews/indicators/{name}"), airport=airport).fetchnumpy()

    of_flights = columns("measured_hours")
    names = of_flights.pop("indicator")
    measured = {
        indicator: MeasuredHours(**{name: values[is_its] for name, values in of_flights.items()})
        for indicator in named.OF_FLIGHTS
        if (is_its := names == indicator.name).any()
    }
    return Days.of(CountedHours(**columns("counted_hours")), measured, Yardsticks(total_an_hour, _a_minute(costs)))


def _a_minute(costs: CostSettings) -> dict[named.Indicator, dict[named.Indicator, float]]:
    def by_time(taxiing: float, flying: float) -> dict[named.Indicator, float]:
        return {named.TAXI_OUT_TIME: taxiing, named.TAXI_IN_TIME: taxiing, named.TERMINAL_TIME: flying}

    return {
        named.COST: by_time(costs.taxi_eur, costs.terminal_eur),
        named.FUEL: by_time(costs.taxi_fuel_kg, costs.terminal_fuel_kg),
        named.CO2: by_time(costs.taxi_fuel_kg * costs.co2_per_fuel, costs.terminal_fuel_kg * costs.co2_per_fuel),
    }
