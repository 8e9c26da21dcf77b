"""One airport's measured delay before the runway, and the queue that is fitted to it, in either direction."""

from collections.abc import Iterator, Mapping
from datetime import date
from functools import partial
from typing import Any, NamedTuple

import polars as pl

from aircap.capacity.curves.curve import CapacityCurve
from aircap.capacity.curves.observations import by_group
from aircap.capacity.spacing.streams import ARRIVAL
from aircap.capacity.steps.observations import filtered
from aircap.capacity.stored_curves import longest_by_kind, stored_curves
from aircap.capacity.tables.curves import Curves, CurveVertices
from aircap.delay.queues.additional_times import TAXI_OUT, TERMINAL, Phase, caveats_on, in_the_year_to
from aircap.delay.queues.fitting import (
    DelayModel,
    ServiceShare,
    hourly_curves,
    measured_hours,
    saturated_slots,
    service_share,
    service_shares,
)
from aircap.delay.queues.service import Fit
from aircap.delay.stored_fits import DelayFits, FittedCurve
from aircap.delay.stray_dates import without_stray_dates
from aircap.delay.tables import DelayModels, DepartureRates, TaxiDelays, TerminalDelays, TerminalModels
from aircap.delay.timed_flights import FLIGHT_TABLES, slots_of_queue
from aircap.home.settings import DAY_FILTERS, PLANNING_KEYS, REFERENCE_KEY, Filters, Settings
from aircap.names.caveats import caveats_to_text
from aircap.names.groups import ALL, CONDITIONS, Conditions
from aircap.names.methods import PLANNING, SPACING
from aircap.store.database import Database
from aircap.store.scope import Scope
from aircap.store.stage import Check
from aircap.store.step import Step, Tables, one_by_one
from aircap.store.store import Store
from aircap.traffic.tables.inputs import Counts, DataWarnings


class GivenToDelays(NamedTuple):
    phase: Phase
    reference_percentile: float
    planning: tuple[str, float]
    filters: Filters


def airports_with_times(phase: Phase, store: Store, settings: Settings) -> dict[str, GivenToDelays]:
    airports = store.column(f"SELECT DISTINCT airport FROM working.movement_rows WHERE {phase.start} < time")
    given = GivenToDelays(phase, settings.delay.reference_percentile, settings.curves.planning, settings.filters)
    return dict.fromkeys(airports, given)


def build_delays(database: Database, airport: str, given: GivenToDelays) -> Tables:
    phase, direction = given.phase, given.phase.direction
    if (slots := slots_of_queue(database, airport, phase, given.reference_percentile)) is None:
        return {}
    fitted_to = without_stray_dates(filtered(slots, given.filters), database, airport)
    predictions, models = [], list[dict[str, Any]]()
    for (month,), of_month in slots.group_by("month", maintain_order=True):
        if model := DelayModel.fitted(fitted_to.filter(_in_the_year_before(month)), direction, given.planning):
            predictions.append(model.predicted(of_month))
            models += _model_rows(model, PLANNING, model.curves, model.shares, f"{month:%Y-%m}")

    latest = fitted_to.filter(in_the_year_to(fitted_to["month"][-1])) if fitted_to.height else fitted_to
    stored = longest_by_kind(stored_curves(database.rows, airport))
    saturated = {
        group: saturated_slots(latest, direction, group, planning.curve, planning.window_minutes)
        for group, planning in stored[PLANNING].items()
    }
    if model := DelayModel.fitted(latest, direction, given.planning):
        for kind in (PLANNING, SPACING):
            curves = {group: hourly.curve for group, hourly in stored[kind].items() if hourly.window_minutes == 60}
            fits = {
                group: service_share(saturated[group], direction, curves[group]) for group in curves.keys() & saturated
            }
            models += _model_rows(model, kind, curves, {group: fit for group, fit in fits.items() if fit}, None)
    hours = _hour_rows(slots, predictions).with_columns(
        airport=pl.lit(airport), caveat=pl.lit(caveats_to_text(caveats_on(slots, phase)), pl.String)
    )
    models = [{"airport": airport, **row} for row in models]
    if phase == TERMINAL:
        return {TerminalDelays: hours, TerminalModels: models}
    rates = [{"airport": airport, **row} for row in _rate_rows(latest, saturated)]
    return {TaxiDelays: hours, DepartureRates: rates, DelayModels: models}


def spacing_fits_before(
    month: date,
    slots_by_direction: Mapping[str, pl.DataFrame],
    planning: tuple[str, float],
    spacing: Mapping[Conditions, CapacityCurve],
    stored: DelayFits,
) -> DelayFits:
    """A past month's `stored` fits are of planning curves. This adds those of the spacing curves that it had."""
    fits = dict(stored.by_curve)
    for direction, slots in slots_by_direction.items():
        if pooled := fits.get(FittedCurve(direction, PLANNING, ALL, ALL)):
            earlier = slots.filter(_in_the_year_before(month))
            fits[FittedCurve(direction, SPACING, ALL, ALL)] = Fit(None, None, pooled.other_minutes)
            shares = service_shares(earlier, direction, dict(hourly_curves(earlier, *planning)), spacing)
            for group, fit in shares.items():
                an_hour = fit.share * _most(direction, spacing[group])
                fits[FittedCurve(direction, SPACING, *group)] = Fit(fit.share, an_hour, pooled.other_minutes)
    return DelayFits(fits)


def _in_the_year_before(month: date) -> pl.Expr:
    return in_the_year_to(date.fromordinal(month.toordinal() - 1).replace(day=1))


def _most(direction: str, curve: CapacityCurve) -> int:
    return curve.max_arrivals if direction == ARRIVAL else curve.max_departures


def _hour_rows(slots: pl.DataFrame, predictions: list[pl.DataFrame]) -> pl.DataFrame:
    hours = measured_hours(slots, month=pl.col("month").first())
    months = hours.group_by("month", "hour_of_day").agg(
        pl.col("flights").sum(), minutes=pl.col("flights").dot("measured_minutes")
    )
    earlier = {
        name: pl.col(name).cum_sum().shift().over("hour_of_day", order_by="month") for name in months.columns[2:]
    }
    usual = months.select("month", "hour_of_day", usual_minutes=earlier["minutes"] / earlier["flights"])
    none = hours.clear().select("local_hour", predicted_minutes="measured_minutes", runway_minutes="measured_minutes")
    return (
        hours.join(usual, ["month", "hour_of_day"], maintain_order="left")
        .join(pl.concat([none, *predictions]), "local_hour", "left", maintain_order="left")
        .with_columns(pl.col("^.*_minutes$").round(3))
        .with_columns(
            other_minutes=(pl.col("predicted_minutes") - pl.col("runway_minutes")).round(3),
            usual_minutes=pl.when(pl.col("predicted_minutes").is_not_null()).then("usual_minutes"),
        )
    )


def _model_rows(
    model: DelayModel,
    kind: str,
    curves: Mapping[Conditions, CapacityCurve],
    shares: Mapping[Conditions, ServiceShare],
    month: str | None,
) -> Iterator[dict[str, Any]]:
    """The pooled group has a row in any case, for the delay with other causes."""
    for group in sorted({(ALL, ALL), *shares}):
        fit = shares.get(group)
        yield dict(zip(CONDITIONS, group, strict=True)) | {
            "local_month": month,
            "curve": kind,
            "saturated_slots": fit.saturated_slots if fit else 0,
            "kept_share": fit.share if fit else None,
            f"{model.direction}s_an_hour": fit and round(fit.share * _most(model.direction, curves[group]), 3),
            "other_minutes": model.other_minutes,
        }


def _rate_rows(slots: pl.DataFrame, saturated: Mapping[Conditions, pl.DataFrame]) -> Iterator[dict[str, Any]]:
    """For the pooled group, and each other that has a planning curve."""
    for group, of_group in sorted(by_group(slots).items()):
        if group in saturated or group == (ALL, ALL):
            starts = saturated.get(group, slots.clear())["slot_start"]
            rates = of_group.group_by("queue", "arrivals", saturated=pl.col("slot_start").is_in(starts.implode())).agg(
                slots=pl.len(), mean_departures=pl.col("departures").mean().round(3)
            )
            conditions = dict(zip(CONDITIONS, group, strict=True))
            yield from (conditions | row for row in rates.sort(pl.all()).to_dicts())


_READS = Scope((*FLIGHT_TABLES, Counts, DataWarnings, Curves, CurveVertices), "airport")
_SETTINGS = (REFERENCE_KEY, *PLANNING_KEYS, *DAY_FILTERS)  # no filter on hours, since a queue needs the whole day

TAXI_DELAYS = Step(
    description="Additional taxi-out time, and the departure queue that is fitted to it.",
    key="airport",
    tables=(TaxiDelays, DepartureRates, DelayModels),
    reads=_READS,
    settings=_SETTINGS,
    parts=partial(airports_with_times, TAXI_OUT),
    build=one_by_one(build_delays),
    checks=(Check("predicted_from_earlier_months", "No hour of an airport's first month has a prediction."),),
)

TERMINAL_DELAYS = Step(
    description="Additional terminal time, and the arrival queue that is fitted to it.",
    key="airport",
    tables=(TerminalDelays, TerminalModels),
    reads=_READS,
    settings=_SETTINGS,
    parts=partial(airports_with_times, TERMINAL),
    build=one_by_one(build_delays),
)
