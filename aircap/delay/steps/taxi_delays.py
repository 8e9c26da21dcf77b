"""One airport's measured taxi delay, its departure rates, and the queue that is fitted to them."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

import polars as pl

from aircap.capacity.curves.curve import CapacityCurve
from aircap.capacity.curves.observations import by_group
from aircap.capacity.steps.observations import filtered
from aircap.capacity.stored_curves import longest_by_kind, stored_curves
from aircap.capacity.tables.curves import Curves, CurveVertices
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
from aircap.delay.queues.taxi import caveats_on, departure_slots, in_the_year_to, with_readiness
from aircap.delay.stored_fits import DelayFits
from aircap.delay.stray_dates import without_stray_dates
from aircap.delay.tables import DelayModels, DepartureRates, TaxiDelays
from aircap.home.settings import DAY_FILTERS, PLANNING_KEYS, Filters, Settings
from aircap.names.caveats import caveats_to_text
from aircap.names.groups import ALL, CONDITIONS, UNKNOWN, Conditions
from aircap.names.methods import PLANNING, SPACING
from aircap.sql import statement
from aircap.store.database import Database
from aircap.store.scope import Scope
from aircap.store.stage import Check
from aircap.store.step import Step, Tables, one_by_one
from aircap.store.store import Store
from aircap.traffic.reading.zones import to_local
from aircap.traffic.tables.inputs import Counts, DataWarnings, FileFindings
from aircap.traffic.tables.movements import MovementRows, UncountedMovements


def airports_with_taxi_times(store: Store, settings: Settings) -> dict[str, tuple[tuple[str, float], Filters]]:
    airports = store.column("SELECT DISTINCT airport FROM working.movement_rows WHERE off_block < time")
    return dict.fromkeys(airports, (settings.curves.planning, settings.filters))


def build_taxi_delays(database: Database, airport: str, given: tuple[tuple[str, float], Filters]) -> Tables:
    planning, filters = given
    if (slots := taxi_slots(database, airport)) is None:
        return {}
    fitted_to = without_stray_dates(filtered(slots, filters), database, airport)
    predictions, models = [], list[dict[str, Any]]()
    for (month,), of_month in slots.group_by("month", maintain_order=True):
        if model := DelayModel.fitted(fitted_to.filter(in_the_year_to(_month_before(month))), planning):
            predictions.append(model.predicted(of_month))
            models += _model_rows(model, PLANNING, model.curves, model.shares, f"{month:%Y-%m}")

    latest = fitted_to.filter(in_the_year_to(fitted_to["month"][-1])) if fitted_to.height else fitted_to
    stored = longest_by_kind(stored_curves(database.rows, airport))
    saturated = {
        group: saturated_slots(latest, group, planning.curve, planning.window_minutes)
        for group, planning in stored[PLANNING].items()
    }
    if model := DelayModel.fitted(latest, planning):
        for kind in (PLANNING, SPACING):
            curves = {group: hourly.curve for group, hourly in stored[kind].items() if hourly.window_minutes == 60}
            fits = {group: service_share(saturated[group], curves[group], 60) for group in curves.keys() & saturated}
            models += _model_rows(model, kind, curves, {group: fit for group, fit in fits.items() if fit}, None)
    return {
        TaxiDelays: _hour_rows(slots, predictions).with_columns(
            airport=pl.lit(airport), caveat=pl.lit(caveats_to_text(caveats_on(slots)), pl.String)
        ),
        DepartureRates: [{"airport": airport, **row} for row in _rate_rows(latest, saturated)],
        DelayModels: [{"airport": airport, **row} for row in models],
    }


def taxi_slots(database: Database, airport: str) -> pl.DataFrame | None:
    """The airport's `departure_slots`, with all that a fit needs. None if no flight has a good off-block time."""
    departures = database.frame(statement("delay/taxi_delays/departures"), airport=airport)
    if departures.is_empty():
        return None
    departures = with_readiness(departures.with_columns(month=_month_of(to_local(departures, "time", "timezone"))))
    if departures.is_empty():
        return None
    slots = departure_slots(departures).with_columns(timezone=pl.lit(departures["timezone"].max()))
    local = to_local(slots, "slot_start", "timezone")
    counts = database.frame(statement("delay/taxi_delays/conditions"), airport=airport)
    return slots.join(counts, "slot_start", "left", maintain_order="left").with_columns(
        pl.col("arrivals").fill_null(0),
        pl.col(CONDITIONS).fill_null(UNKNOWN),
        local_start=local,
        month=_month_of(local),
    )


def spacing_fits_before(
    month: date,
    slots: pl.DataFrame,
    planning: tuple[str, float],
    spacing: Mapping[Conditions, CapacityCurve],
    stored: DelayFits,
) -> DelayFits:
    """A past month's `stored` fits are of planning curves. This adds those of the spacing curves that it had."""
    if (pooled := stored.for_group(PLANNING, ALL, ALL)) is None:
        return stored
    earlier = slots.filter(in_the_year_to(_month_before(month)))
    fits = {(SPACING, ALL, ALL): Fit(None, None, pooled.other_minutes)}
    for group, fit in service_shares(earlier, dict(hourly_curves(earlier, *planning)), spacing).items():
        fits[SPACING, *group] = Fit(fit.share, fit.share * spacing[group].max_departures, pooled.other_minutes)
    return DelayFits({**stored.by_curve, **fits})


def _month_of(local: pl.Series) -> pl.Series:
    return local.dt.date().dt.month_start()


def _month_before(month: date) -> date:
    return date.fromordinal(month.toordinal() - 1).replace(day=1)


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
            "departures_an_hour": round(fit.share * curves[group].max_departures, 3) if fit else None,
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


TAXI_DELAYS = Step(
    description="Additional taxi-out time, and the departure queue that is fitted to it.",
    key="airport",
    tables=(TaxiDelays, DepartureRates, DelayModels),
    reads=Scope(
        (MovementRows, UncountedMovements, FileFindings, Counts, DataWarnings, Curves, CurveVertices), "airport"
    ),
    settings=(*PLANNING_KEYS, *DAY_FILTERS),  # no filter on hours, since a queue needs the whole day
    parts=airports_with_taxi_times,
    build=one_by_one(build_taxi_delays),
    checks=(Check("predicted_from_earlier_months", "No hour of an airport's first month has a prediction."),),
)
