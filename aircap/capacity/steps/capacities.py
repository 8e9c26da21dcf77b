"""One airport's capacity to quote, for each of its groups."""

from typing import Any

from aircap.capacity.diagnostics.bases import AT_LEAST, basis_of
from aircap.capacity.diagnostics.headroom import is_outflown
from aircap.capacity.stored_curves import StoredCurve, longest_by_kind, stored_curves
from aircap.capacity.tables.curves import Curves, CurveVertices, Observations
from aircap.capacity.tables.diagnostics import Capacities, CurveDiagnostics
from aircap.home.settings import Settings
from aircap.names.methods import AIRFIELD, CORRECTED, PLANNING, SPACING
from aircap.sql import statement
from aircap.store.database import Database
from aircap.store.scope import Scope
from aircap.store.stage import Check
from aircap.store.step import Step, Tables, one_by_one
from aircap.store.store import Store


def airports_with_curves(store: Store, _: Settings) -> dict[str, None]:
    return dict.fromkeys(store.column("SELECT DISTINCT airport FROM curves WHERE method <> $method", method=AIRFIELD))


def build_capacities(database: Database, airport: str, _: None) -> Tables:
    """A shorter window's curve is a luckier one, so it is never scaled to an hour, unless an expert has stated it."""
    stored = stored_curves(database.rows, airport)
    curves = longest_by_kind(curve for curve in stored if curve.window_minutes == 60 or curve.kind == CORRECTED)
    records = database.mapping(statement("capacity/capacities/records"))
    diagnostics = "SELECT curve_id, verdict, percent_of_spacing FROM curve_diagnostics"
    judged = {row.curve_id: (row.verdict, row.percent_of_spacing) for row in database.rows(diagnostics)}
    rows = []
    for conditions in sorted({conditions for of_kind in curves.values() for conditions in of_kind}):
        planning, spacing, corrected = (curves[kind].get(conditions) for kind in (PLANNING, SPACING, CORRECTED))
        verdict, percent_of_spacing = judged[planning.curve_id] if planning else (None, None)
        basis = basis_of(
            verdict,
            is_corrected=bool(corrected),
            is_spacing_borne_out=bool(planning and spacing) and not is_outflown(percent_of_spacing),
        )
        if quoted := curves[PLANNING if basis == AT_LEAST else basis].get(conditions):
            record = records.get(quoted.group.id)
            rows.append(_hourly_figures(quoted) | {"basis": basis, "verdict": verdict, "record_an_hour": record})
    return {Capacities: rows}


def _hourly_figures(stored: StoredCurve) -> dict[str, Any]:
    curve, minutes = stored.curve, stored.window_minutes
    return {
        **stored.group._asdict(),
        "group_id": stored.group.id,
        "curve_id": stored.curve_id,
        "arrivals_an_hour": curve.max_arrivals * 60 // minutes,
        "departures_an_hour": curve.max_departures * 60 // minutes,
        "total_an_hour": curve.max_total * 60 // minutes,
    }


CAPACITIES = Step(
    description="The capacity to quote: for each group, the one curve that the evidence best supports.",
    key="airport",
    tables=(Capacities,),
    reads=Scope((Curves, CurveVertices, CurveDiagnostics, Observations), "airport"),
    is_optional=True,
    parts=airports_with_curves,
    build=one_by_one(build_capacities),
    checks=(Check("lower_bounds_were_flown", "A capacity of the basis `at least` is no more than the record."),),
)
