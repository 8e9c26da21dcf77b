"""The sentences that open an airport's profile and its workbook. Their capacities are all from `capacities`."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple, Self

from markupsafe import Markup

from aircap.capacity.diagnostics import LIMITED, UNSTABLE
from aircap.capacity.diagnostics.verdicts import LEAST_DAYS
from aircap.capacity.quoting.bases import AT_LEAST, IN_WORDS, WHAT_WOULD_TELL
from aircap.delay.stored_capacities import OnBasis
from aircap.names.caveats import Caveat, CaveatKind, Caveats, caveats_from_text, has_kind
from aircap.names.groups import ALL
from aircap.names.methods import CORRECTED, PLANNING, SPACING
from aircap.names.plurals import counted

GOOD_WEATHERS, BAD_WEATHERS = ("VFR", "VMC"), ("IFR", "IMC", "LIFR")
WIDEST_MARGIN = 0.25  # of a weather's figure, for it to be given


class Hourly(NamedTuple):
    """A group's capacity to quote, as `profile/hourly` gives it."""

    weather: str
    total: int
    basis: str
    margin: int | None  # half the 90% band, at the curve's busiest point
    record: int | None
    verdict: str | None
    days: int | None
    caveat: str | None

    @property
    def figure(self) -> str:
        return f"{'at least ' * (self.basis == AT_LEAST)}{self.total}"

    @property
    def whose(self) -> Caveat | None:
        """If the figure is one configuration's."""
        return next(
            (each for each in caveats_from_text(self.caveat) if each.kind is CaveatKind.ONE_CONFIGURATION), None
        )


class Headline(NamedTuple):
    """Over all configurations: in all weather; and in good and in bad, if both are known well enough."""

    pooled: Hourly
    weathers: tuple[Hourly, Hourly] | None

    @classmethod
    def of(cls, groups: Sequence[Mapping[str, Any]]) -> Self | None:
        pooled = (Hourly(*(row[name] for name in Hourly._fields)) for row in groups if row["configuration"] == ALL)
        by_weather = {hourly.weather: hourly for hourly in pooled}
        good, bad = (
            next((by_weather[name] for name in names if name in by_weather and _is_known(by_weather[name])), None)
            for names in (GOOD_WEATHERS, BAD_WEATHERS)
        )
        # Side by side, two figures of different bases could suggest that bad weather helps.
        weathers = (good, bad) if good and bad and (good.basis == bad.basis or good.total >= bad.total) else None
        return cls(by_weather[ALL], weathers) if ALL in by_weather else None

    @property
    def whose_figures(self) -> Caveats:
        return tuple(filter(None, (hourly.whose for hourly in (self.pooled, *(self.weathers or ())))))


def _is_known(hourly: Hourly) -> bool:
    return hourly.basis == CORRECTED or (hourly.margin is not None and hourly.margin <= WIDEST_MARGIN * hourly.total)


def opening(
    facts: Mapping[str, Any], headline: Headline | None, delay: OnBasis | None, *, has_declaration: bool
) -> Iterator[Markup]:
    """`facts` are those of `profile/facts`. Data with a caveat, such as part of the traffic, gets only its capacity."""
    if headline is None:
        return
    pooled = headline.pooled
    capacity = _capacity(facts["airport"], pooled) + _record(pooled, is_filtered=facts["is_filtered"])
    yield Markup("In data that has the caveat below, ") + capacity if facts["caveat"] else capacity
    if headline.weathers:
        good, bad = (_in_one_weather(hourly, pooled) for hourly in headline.weathers)
        yield Markup("In good weather the figure is {}, and in bad weather {}.").format(good, bad)
    if pooled.basis == AT_LEAST:
        yield _what_is_not_known(pooled)
    elif delay and not facts["caveat"] and facts["days"] >= LEAST_DAYS and delay.capacity.movements is not None:
        yield _delay(delay) + " That is what it could declare." * has_declaration


def _capacity(airport: str, pooled: Hourly) -> Markup:
    grounds = {
        CORRECTED: f"That is {IN_WORDS[CORRECTED]}.",
        PLANNING: f"That is {IN_WORDS[PLANNING]}, which its busiest hours press against.",
        SPACING: "That is what its runways can do, by the spacing between its flights: "
        "airspace, taxiways, stands or rules may bind sooner.",
        AT_LEAST: "That is a lower bound: it is what the airport has flown, without its luckiest hours.",
    }
    figure = f"{'at least ' * (pooled.basis == AT_LEAST)}{counted(pooled.total, 'movement')} an hour"
    over = "over all configurations and weather"
    if pooled.whose:
        _, runways, in_common_use = pooled.whose.details
        over = (
            f"over all weather, on the runways {runways}, where the configurations in common use take {in_common_use}"
        )
    return Markup("{} can take <b>{}</b>{}, {}. {}").format(
        airport, figure, _in_brackets(_sureness(pooled)), over, grounds[pooled.basis]
    )


def _record(pooled: Hourly, *, is_filtered: bool) -> str:
    hours = "of those that pass the filters" if is_filtered else "in the data"
    return "" if pooled.record is None else f" The busiest hour {hours} had {counted(pooled.record, 'movement')}."


def _in_one_weather(hourly: Hourly, pooled: Hourly) -> Markup:
    basis = [] if hourly.basis in (pooled.basis, AT_LEAST) else [IN_WORDS[hourly.basis]]
    remarks = [*basis, *_sureness(hourly)]
    if hourly.whose:
        _, runways, in_common_use = hourly.whose.details
        which = "the same runways" if pooled.whose and runways in pooled.whose.details else f"the runways {runways}"
        remarks.append(f"on {which}, where the configurations in common use take {in_common_use}")
    return Markup("<b>{}</b>{}").format(hourly.figure, _in_brackets(remarks))


def _sureness(hourly: Hourly) -> list[str]:
    if hourly.basis == CORRECTED:
        return []
    remarks = [
        hourly.basis != AT_LEAST and hourly.margin and f"give or take {hourly.margin}",
        hourly.days and hourly.days < LEAST_DAYS and f"from only {counted(hourly.days, 'day')}",
        hourly.basis == AT_LEAST and hourly.verdict == UNSTABLE and "not steady over time",
    ]
    return [remark for remark in remarks if remark]


def _in_brackets(remarks: Sequence[str]) -> str:
    return f" ({', '.join(remarks)})" if remarks else ""


def _what_is_not_known(pooled: Hourly) -> Markup:
    finding = (
        "Its traffic was too light to show its capacity"
        if pooled.verdict == LIMITED
        else "This data cannot tell whether it was full"
    )
    return Markup("{}, so no room to grow is given: {}.").format(finding, WHAT_WOULD_TELL)


def _delay(on_basis: OnBasis) -> Markup:
    capacity, today = on_basis.capacity, on_basis.capacity.today
    other = on_basis.other_delay_minutes
    remarks = [] if capacity.calibrated else ["uncalibrated"]
    if other is not None:
        at_most = "at most " if has_kind(on_basis.caveats, CaveatKind.WITHOUT_STANDS) else ""
        remarks.append(f"departures lose {at_most}{other:.1f} more to other causes")
    is_over = capacity.movements is not None and capacity.movements < round(today.movements)
    return Markup(
        "With its usual day of {:,.0f} movements, on its {}, expect a mean wait for the runway of "
        "<b>{:.1f} minutes</b>{}. At a mean wait of {:g} minutes, it could take {}<b>{:,} movements a day</b>."
    ).format(
        today.movements,
        on_basis.name,
        today.mean_wait_minutes,
        _in_brackets(remarks),
        capacity.limit_minutes,
        "only " if is_over else "",
        capacity.movements,
    )
