"""What a review's figures show, in plain sentences."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from aircap.capacity.quoting.bases import AT_LEAST
from aircap.home.settings import CostSettings
from aircap.names.plurals import counted, listed
from aircap.reviews.figures import indicators as named
from aircap.reviews.figures.changes import HIGHER, NO_CLEAR_CHANGE, Change
from aircap.reviews.figures.days import Days
from aircap.reviews.figures.indicators import DECLARED, INDICATORS
from aircap.reviews.figures.periods import LEAST_DAYS, Period
from aircap.reviews.figures.worst_days import WorstDay

STANDARD_PRICE_YEAR = 2022


def findings(changes: Sequence[Change], peak_as_flown: Change | None) -> Iterator[str]:
    """The clear changes, the largest first. Fuel and CO2 follow the cost, and are left to the table."""
    by_name = {change.indicator: change for change in changes}
    judged = [each for each in changes if each.verdict and INDICATORS[each.indicator] not in (named.FUEL, named.CO2)]
    for change in sorted((each for each in judged if each.is_clear), key=_size, reverse=True):
        yield _clear_change(change)
    if peak_as_flown and (peak := by_name.get(named.PEAK.name)) and peak.verdict:
        yield from _on_the_peaks(peak_as_flown, peak, by_name[named.PEAK_THROUGHPUT.name])
    if not any(each.is_clear for each in judged):
        headline = [
            each for each in (named.MOVEMENTS, named.PEAK_THROUGHPUT, *named.OF_FLIGHTS) if each.name in by_name
        ]
        yield from filter(None, [listed([_stated(each, by_name[each.name].value) for each in headline])])
    if unclear := [INDICATORS[each.indicator].label for each in judged if each.verdict == NO_CLEAR_CHANGE]:
        is_all = all(each.verdict == NO_CLEAR_CHANGE for each in changes)
        yield f"there is no clear change in {'any indicator' if is_all else listed(unclear)}"
    if named.COST.name in by_name:
        cost, fuel, co2 = (each.text(by_name[each.name].value) for each in named.OF_DELAY)
        yield f"a day's measured delay cost airlines {cost} euros, burnt {fuel} kg of fuel and gave {co2} kg of CO2"


def _size(change: Change) -> float:
    """As a share of the whole, for an indicator that is a share; and otherwise of the indicator itself."""
    whole = {"of the hours": 1, "percent": 100}.get(INDICATORS[change.indicator].unit)
    return abs(change.change or 0) / (whole or max(abs(change.value), abs(change.against or 0)))


def _stated(indicator: named.Indicator, value: float) -> str:
    return f"{indicator.label} was {indicator.text(value)} {indicator.unit}"


def _clear_change(change: Change) -> str:
    indicator = INDICATORS[change.indicator]
    assert change.against is not None
    return (
        f"{indicator.label} was {change.verdict}: {indicator.text(change.value)} {indicator.unit}, against "
        f"{indicator.text(change.against)} ({with_interval(change)})"
    )


def with_interval(change: Change) -> str:
    """Of a change that has a verdict.

    >>> with_interval(Change("peak_throughput", 73, 80, -7, -8.3, -5.7))
    '-7.0, from -8.3 to -5.7'
    """
    indicator = INDICATORS[change.indicator]
    size, low, high = (indicator.text(each or 0, signed=True) for each in (change.change, change.low, change.high))
    return f"{size}, from {low} to {high}"


def _on_the_peaks(as_flown: Change, at_equal_traffic: Change, throughput: Change) -> Iterator[str]:
    way, traffic, gain = ("busier", "more", "gain") if as_flown.verdict == HIGHER else ("quieter", "less", "loss")
    peaks = f"a day's three busiest hours were {way}, by {abs(as_flown.change or 0):.1f} movements an hour"
    follows_traffic = ((as_flown.change or 0) - (at_equal_traffic.change or 0)) * (as_flown.change or 0) > 0
    if as_flown.is_clear and as_flown.verdict == at_equal_traffic.verdict:
        yield f"{peaks}, and that was not only {traffic} traffic"
    elif as_flown.is_clear and follows_traffic:
        yield f"{peaks}, but that may be only {traffic} traffic, and is no sign of a {gain} in what the airport can do"
    elif throughput.is_clear and not at_equal_traffic.is_clear:
        yield "peak throughput follows demand, so its change alone is no sign of one in what the airport can do"


def how_much_is_there(days: Days, period: Period) -> Iterator[str]:
    if (whole := days.whole_days_in(period)) < period.days:
        yield f"{period.in_words} is partly missing: the data has {whole} of its {counted(period.days, 'day')} whole"
    for indicator in (named.MOVEMENTS, *named.OF_FLIGHTS):
        if 0 < (count := int((days.bearing_on(indicator) & days.within(period)).sum())) < 0.9 * whole:
            yield f"in {period.in_words}, {indicator.label} is known for only {counted(count, 'day')}"


def too_short(days: Days, changes: Sequence[Change], periods: Sequence[Period]) -> Iterator[str]:
    for period in periods:
        compared = [INDICATORS[each.indicator] for each in changes if each.change is not None]
        short = [each.label for each in compared if (days.bearing_on(each) & days.within(period)).sum() < LEAST_DAYS]
        if short:
            lacking = "there is no verdict" + (f" on {listed(short)}" if len(short) < len(compared) else "")
            yield f"{period.in_words} is too short for an interval, which needs two weeks of data, so {lacking}"


def values_used(costs: CostSettings, days: Days, period: Period) -> Iterator[str]:
    standard = CostSettings()
    has_standard_prices = (costs.taxi_eur, costs.terminal_eur) == (standard.taxi_eur, standard.terminal_eur)
    year = costs.price_year or (STANDARD_PRICE_YEAR if has_standard_prices else None)
    prices = f"at {year} prices" if year else "at prices of a year that is not stated"
    source = "EUROCONTROL's standard values" if costs == standard else "as set under [costs] in aircap.toml"
    yield (
        f"a minute's delay costs {costs.taxi_eur:g} euros and {costs.taxi_fuel_kg:g} kg of fuel in taxiing, and "
        f"{costs.terminal_eur:g} euros and {costs.terminal_fuel_kg:g} kg in the terminal area, {prices}. A kilogram of "
        f"fuel gives {costs.co2_per_fuel:g} kg of CO2. These are {source}"
    )
    shares = {time.label: days.share_measured(time, period) for time in named.ADDITIONAL_TIMES}
    if partly := [f"{label} for {share:.0%} of the flights" for label, share in shares.items() if 0 < share < 0.95]:
        yield f"only measured delay is costed, and that is {listed(partly)}"


def on_equal_traffic(period: Period, other: Period) -> str:
    return f"for the peak at equal traffic, {other.in_words} is brought to the daily traffic of {period.in_words}"


def on_the_load(total_an_hour: float, basis: str) -> str:
    percents = listed([f"{percent}%" for percent in named.LOAD_PERCENTS.values()])
    total = "the declared total" if basis == DECLARED else "the capacity to quote"
    bound = ". That is only a lower bound, so they are at most these" * (basis == AT_LEAST)
    return (
        f"the load indices are the shares of hours that reach {percents} of {total}, {total_an_hour:g} an hour{bound}"
    )


def left_out(values: Mapping[named.Indicator, float]) -> Iterator[str]:
    by_need = defaultdict(list)
    for indicator in (each for each in INDICATORS.values() if each not in values):
        by_need[indicator.needs].append(indicator.label)
    lacks = [f"{listed(labels)} need{'s' * (len(labels) == 1)} {need}" for need, labels in by_need.items()]
    if lacks:
        yield f"left out: {'; '.join(lacks)}"


def what_was_wrong(day: WorstDay) -> str:
    if day.measure == "peak":
        traffic = f"{day.percent_of_usual_traffic}% of the usual traffic"
        return f"a peak of {day.value:.1f} movements an hour, against the usual {day.usual:.1f}, and {traffic}"
    return f"{day.value:,.0f} minutes of measured delay, against the usual {day.usual:,.0f}"


def causes_of(day: WorstDay) -> str:
    return "; ".join(day.causes) or "not known"
