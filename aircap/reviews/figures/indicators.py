"""The indicators, in the order in which a review lists them. docs/review.md defines each."""

from typing import NamedTuple


class Indicator(NamedTuple):
    name: str
    label: str
    unit: str
    decimals: int
    needs: str

    def rounded(self, value: float) -> float:
        return round(float(value), self.decimals) + 0.0  # never a negative zero

    def text(self, value: float, *, signed: bool = False) -> str:
        return f"{value:{'+' * signed},.{self.decimals}f}"


_WHOLE_DAYS = "a whole day's counts of both directions"
_A_TOTAL = "such counts, and a declared total_rate or a capacity to quote"
_A_TIME = "a whole day of one of the additional times"

MOVEMENTS = Indicator("movements_a_day", "traffic", "movements a day", 1, _WHOLE_DAYS)
PEAK_THROUGHPUT = Indicator("peak_throughput", "peak throughput", "movements an hour", 1, _WHOLE_DAYS)
PEAK = Indicator("peak_at_equal_traffic", "peak at equal traffic", "movements an hour", 1, _WHOLE_DAYS)
BASE_LOAD = Indicator("base_load_index", "base load index", "of the hours", 3, _A_TOTAL)
PEAK_LOAD = Indicator("peak_load_index", "peak load index", "of the hours", 3, _A_TOTAL)
ARRIVAL_PUNCTUALITY = Indicator(
    "arrival_punctuality", "arrival punctuality", "percent", 1, "arrivals' scheduled and in-block times"
)
DEPARTURE_PUNCTUALITY = Indicator(
    "departure_punctuality", "departure punctuality", "percent", 1, "departures' scheduled and off-block times"
)
TAXI_OUT_TIME = Indicator("additional_taxi_out", "additional taxi-out time", "minutes a flight", 2, "off-block times")
TAXI_IN_TIME = Indicator("additional_taxi_in", "additional taxi-in time", "minutes a flight", 2, "in-block times")
TERMINAL_TIME = Indicator("additional_terminal_time", "additional terminal time", "minutes a flight", 2, "entry times")
COST = Indicator("delay_cost_eur", "cost of delay", "euros a day", 0, _A_TIME)
FUEL = Indicator("delay_fuel_kg", "fuel burnt in delay", "kg a day", 0, _A_TIME)
CO2 = Indicator("delay_co2_kg", "CO2 from delay", "kg a day", 0, _A_TIME)

OF_COUNTS = (MOVEMENTS, PEAK_THROUGHPUT, PEAK, BASE_LOAD, PEAK_LOAD)
ADDITIONAL_TIMES = (TAXI_OUT_TIME, TAXI_IN_TIME, TERMINAL_TIME)
OF_FLIGHTS = (ARRIVAL_PUNCTUALITY, DEPARTURE_PUNCTUALITY, *ADDITIONAL_TIMES)
OF_DELAY = (COST, FUEL, CO2)
INDICATORS = {indicator.name: indicator for indicator in (*OF_COUNTS, *OF_FLIGHTS, *OF_DELAY)}

PEAK_PERCENTILE = 95
PEAK_HOURS = 3  # a day's busiest
LOAD_PERCENTS = {BASE_LOAD: 20, PEAK_LOAD: 80}
LATE_SECONDS = 16 * 60
DECLARED = "declared"  # the basis of a load index's total, if it is not the capacity to quote's
