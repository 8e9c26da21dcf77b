"""Tables of delay as it was measured, of the queue that is fitted to it, of practical capacity and of declarations."""

from datetime import date

import polars as pl

from aircap.capacity.quoting.bases import BASES
from aircap.store import columns as c
from aircap.store.table import Table, WallTime, column


class _MeasuredDelays(Table):
    airport: str = c.airport()
    local_hour: WallTime = column("The start of the hour in which the flights were ready.", "local time")
    flights: int = column("Those whose time was measured.", "flights", ge=1)
    measured_minutes: float = column("Their mean additional time.", "minutes")
    predicted_minutes: float = c.minutes("From the hour's demand, by a model fitted to earlier months only.")
    usual_minutes: float = column("Earlier months' mean at this hour of the day.", "minutes", nullable=True)
    runway_minutes: float = c.minutes("The part of predicted_minutes that is the wait for the runway.")
    other_minutes: float = c.minutes("The rest of it, which has other causes.")
    caveat: str = column("Why the airport's figures may mislead.", "text", nullable=True)


class TaxiDelays(_MeasuredDelays):
    """Additional taxi-out time, where a flight list has off-block times: taxi-out time less the reference time of its
    stand and runway. A flight is ready at off-block plus that reference."""

    class Config:
        name = "taxi_delays"
        unique = ("airport", "local_hour")


class TerminalDelays(_MeasuredDelays):
    """Additional terminal time, where a flight list has entry times: the time from entry to landing, less the reference
    time of its entry point and runway. A flight is ready at its entry plus that reference."""

    class Config:
        name = "terminal_delays"
        unique = ("airport", "local_hour")


class DepartureRates(Table):
    """The rate at which departures really left, by the queue at a quarter-hour's start and the arrivals in it."""

    airport: str = c.airport()
    configuration: str = c.configuration()
    weather: str = c.weather()
    queue: int = c.flights("Departures that were ready and had not left.")
    arrivals: int = c.arrivals()
    saturated: bool = column("Whether the queue was long, and demand had outrun the planning curve.", "flag")
    slots: int = column("The quarter-hours like this.", "slots", ge=1)
    mean_departures: float = column("The take-offs in them.", "flights a slot", ge=0)

    class Config:
        name = "departure_rates"
        unique = ("airport", "configuration", "weather", "queue", "arrivals", "saturated")


class _QueueModels(Table):
    airport: str = c.airport()
    configuration: str = c.configuration()
    weather: str = c.weather()
    local_month: str = column(
        "The month that it predicts, from the year before. Null for the latest year's, which plans use.",
        "month",
        nullable=True,
    )
    curve: str = column("planning or spacing, at 60 minutes.", "category", isin=("planning", "spacing"))
    saturated_slots: int = column("The quarter-hours that the rate rests on.", "slots", ge=0)
    kept_share: float = column("The flights served in them, against the curve's.", "share", gt=0, nullable=True)


class DelayModels(_QueueModels):
    """The fit of the departure queue to taxi times. A group with no share takes the mean of the narrowest groups in its
    weather, or else in ALL."""

    departures_an_hour: float = column("The curve's most, times that.", "flights an hour", ge=0, nullable=True)
    other_minutes: float = column("A departure's delay that the queue does not explain.", "minutes", ge=0)

    class Config:
        name = "delay_models"
        unique = ("airport", "configuration", "weather", "local_month", "curve")


class TerminalModels(_QueueModels):
    """The fit of the arrival queue to terminal times, as delay_models has the departures'."""

    arrivals_an_hour: float = column("The curve's most, times that.", "flights an hour", ge=0, nullable=True)
    other_minutes: float = column("An arrival's delay that the queue does not explain.", "minutes", ge=0)

    class Config:
        name = "terminal_models"
        unique = ("airport", "configuration", "weather", "local_month", "curve")


MEASURED_AND_FITTED = (TaxiDelays, DelayModels, TerminalDelays, TerminalModels)


class Punctualities(Table):
    """Where a flight list has scheduled times: how many slots after its scheduled one each flight was ready for the
    runway. An arrival is ready when it lands, and a departure at off-block plus an unimpeded taxi, or else at
    take-off."""

    airport: str = c.airport()
    local_month: str = column("The month on the airport's clock, as YYYY-MM.", "month")
    direction: str = column("arrival or departure.", "category", isin=("arrival", "departure"))
    slots_late: int = column("From 8 early, which is -8, to 12 late. Other flights are left out.", "slots")
    flights: int = c.flights("The flights like this.")

    class Config:
        name = "punctuality"
        unique = ("airport", "local_month", "direction", "slots_late")


class _OnCurves(Table):
    airport: str = c.airport()
    basis: str = column(
        "planning or spacing, in the latest year's conditions as they came; or the curve_id of a what-if, or of one "
        "curve that holds all day. The row on the capacity to quote is spacing where the airport's pooled basis is "
        "that, and otherwise planning. The other of the two is on its own curves, uncorrected.",
        "identifier",
    )


class PracticalCapacities(_OnCurves):
    """The traffic at which the mean wait for the runway reaches the limit, if the usual day grows in proportion.
    The figures at the limit are null if it is never reached."""

    limit_minutes: float = column("The limit on the mean wait.", "minutes", gt=0)
    growth: float = column("The usual day's traffic is multiplied by this at the limit.", "factor", ge=0, nullable=True)
    movements: int = c.flights("In a day, at the limit.", nullable=True)
    busiest_hour: int = c.flights("In the busiest hour, at the limit.", nullable=True)
    usual_movements: int = c.flights("In the usual day.")
    mean_wait_minutes: float = c.minutes("For the runway, with the usual day's traffic.")
    bad_day_wait_minutes: float = c.bad_day_wait_minutes()
    other_delay_minutes: float = c.other_delay_minutes()
    calibrated: bool = c.calibrated()
    airfield: str = column("The airfield whose curve it is.", "name", nullable=True)
    compared_with: str = column("For an airfield, the row that its gain is over.", "name", nullable=True)
    gained_movements: int = column("Its movements less that row's; null with no such row.", "flights", nullable=True)
    caveat: str = column("Why the figures may mislead.", "text", nullable=True)
    arrivals_calibrated: bool = c.arrivals_calibrated()

    class Config:
        name = "practical_capacities"
        unique = ("airport", "basis")


class DelaysByGrowth(_OnCurves):
    """The wait for the runway as the usual day's traffic grows, until it passes 20 minutes."""

    growth: float = column("What the traffic is multiplied by.", "factor", gt=0)
    movements: float = column("In a day.", "flights", ge=0)
    busiest_hour: float = column("In the busiest hour.", "flights", ge=0)
    mean_wait_minutes: float = c.minutes("Over both directions.")
    bad_day_wait_minutes: float = c.bad_day_wait_minutes()

    class Config:
        name = "delays_by_growth"
        unique = ("airport", "basis", "growth")


class UsualDays(Table):
    """Each airport's usual day: the movements of the latest year's mean day, in the shape of its busy day."""

    airport: str = c.airport()
    local_time: pl.Time = column("When the slot starts.", "time of day")
    arrivals: float = column("Timed as in busy_days.", "flights a slot", ge=0)
    departures: float = column("Likewise.", "flights a slot", ge=0)

    class Config:
        name = "usual_days"
        unique = ("airport", "local_time")


class BusyDays(Table):
    """Each airport's busy day: the most typical of the busiest quarter of its latest year's days. It is in steps of 5
    minutes. Where only a slot's count is known, its flights are all in its first step."""

    airport: str = c.airport()
    day: date = column("Null where those days differ as if by chance, and it is a mean day.", "date", nullable=True)
    local_time: pl.Time = column("When the step starts.", "time of day")
    arrivals: float = column("In the step.", "flights", ge=0)
    departures: float = column("Likewise.", "flights", ge=0)
    scheduled: bool = column(
        "Whether the times are the scheduled ones. If not, they are when flights were ready for the runway, where "
        "entry and taxi times show it, or else when they used it.",
        "flag",
    )

    class Config:
        name = "busy_days"
        unique = ("airport", "local_time")


class _Limits(Table):
    airport: str = c.airport()
    arrivals: int = c.flights("The most arrivals that may be scheduled.")
    departures: int = c.flights("The most departures.")
    total: int = c.flights("The most of both together.")


class Declarations(_Limits):
    """Each airport's highest limits for any 60 minutes, and for any 15, if the mean wait for the runway is to keep to
    the limit. They admit its busy day at its practical capacity, and declaration_hours has them hour by hour. An
    airport whose capacity is only a lower bound has none."""

    minutes: int = column("The length of the window.", "minutes", isin=(15, 60))
    movements: int = c.flights("In a day, at the declaration. It is the practical capacity.")
    busy_day_movements: int = c.flights("In the busy day as it is.")
    busy_day_wait_minutes: float = c.minutes("The mean wait on that day; null if it is far over 20 minutes.")
    mean_wait_minutes: float = column("For the runway, at the declaration.", "minutes", ge=0)
    limit_minutes: float = column("The limit on the mean wait.", "minutes", gt=0)
    basis: str = column("Of the capacity, for most of the operating day.", "category", isin=BASES)
    operating_from: int = column("The hour at which the operating day starts.", "local hour", ge=0, le=23)
    operating_hours: int = column("Its length.", "hours", ge=1, le=24)
    punctuality: str = column(
        "How the busy day's flights were scattered. Null for a mean day, on which they come at random.",
        "category",
        isin=("measured", "assumed"),
        nullable=True,
    )
    calibrated: bool = c.calibrated()
    usual_busiest_hour: int = c.flights("In the median day's busiest four slots: as scheduled if known, else flown.")
    most_scheduled_an_hour: int = c.flights(
        "In any four slots of the latest year, if schedules are known.", nullable=True
    )
    caveat: str = column("Why the figures may mislead.", "text", nullable=True)
    arrivals_calibrated: bool = c.arrivals_calibrated()

    class Config:
        name = "declarations"
        unique = ("airport", "minutes")


class DeclarationHours(_Limits):
    """Each declaration hour by hour. The limits hold in any 60 minutes that start in the hour."""

    hour: int = column("Its start, on the airport's clock.", "local hour", ge=0, le=23)
    busy_day_movements: int = c.flights("In the clock hour, on the busy day as it is.")
    movements: int = c.flights("In the clock hour, at the declaration. They add up to the practical capacity.")
    more_movements: int = column("The difference; negative for fewer.", "flights")

    class Config:
        name = "declaration_hours"
        unique = ("airport", "hour")


class DelaysByDeclaration(_Limits):
    """The highest limits for an hour that each airport could declare, until the mean wait passes 20 minutes."""

    mean_wait_minutes: float = column("The shortest limit on the mean wait that allows them.", "minutes", ge=0)

    class Config:
        name = "delays_by_declaration"
        unique = ("airport", "arrivals", "departures", "total")
