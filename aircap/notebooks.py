"""Pictures of aircap's values, which Jupyter shows in place of their text.

They are given to the classes here, since the mathematics knows nothing of charts. Polars and Vega are imported only
when something is drawn.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from aircap.capacity.airfields.airfield import Airfield
from aircap.capacity.curves.curve import CapacityCurve
from aircap.capacity.curves.estimation import Estimate
from aircap.delay.queues.declaration import Declaration
from aircap.delay.queues.practical import PracticalCapacity
from aircap.plans.scenarios.allocation import Allocation
from aircap.plans.scenarios.coordination import Coordination

if TYPE_CHECKING:
    from aircap.report.charts.chart import Chart


def _curve(curve: CapacityCurve) -> "Chart":
    from aircap.report.charts.observed import one_curve

    return one_curve("Capacity curve", f"Up to {curve.max_total} movements", curve)


def _estimate(estimate: Estimate) -> "Chart":
    from aircap.report.charts.observed import one_curve

    facts = f"Up to {estimate.curve.max_total} movements. It covers {estimate.coverage:.1f}%"
    facts += f" of {estimate.observations:,} observations"
    return one_curve("Estimated capacity", facts, estimate.curve, *estimate._sample or ())


def _airfield(airfield: Airfield) -> "Chart":
    from aircap.report.charts.observed import one_curve

    return one_curve(airfield.name, f"Runways {airfield.runways}", airfield.curves[60], minutes=60)


def _allocation(allocation: Allocation) -> "Chart":
    import polars as pl

    from aircap.report.charts.chart import in_a_grid
    from aircap.report.charts.plans import through_time

    result = allocation.to_dict()
    # A time may have a date and an offset around it.
    slots = pl.DataFrame(result["slots"], infer_schema_length=None).with_columns(
        pl.col("time").cast(pl.String).str.extract(r"(\d\d:\d\d)")
    )
    baselines = [
        {**slot._asdict(), "slot": number, "baseline": name}
        for name, plan in (("constant", allocation.constant), ("greedy", allocation.greedy))
        for number, slot in enumerate(plan.slots if plan else (), 1)
    ]
    charts = through_time(
        slots, pl.DataFrame(baselines) if baselines else slots.clear().with_columns(baseline=pl.lit(""))
    )
    wait = result["expected_wait_minutes"]
    expected = "" if wait is None else f". Expect a mean wait of {wait:.1f} minutes"
    return in_a_grid(charts, "The plan", f"It costs {allocation.cost:,.6g}{expected}")


def _practical_capacity(capacity: PracticalCapacity) -> "Chart":
    from aircap.report.charts.delays import growth_chart

    return growth_chart("The wait as traffic grows", {"the scenario's curves": capacity}, "in the scenario")


def _declaration(declaration: Declaration) -> "Chart":
    from aircap.report.charts.declaration import declaration_picture

    return declaration_picture(declaration)


def _coordination(coordination: Coordination) -> "Chart":
    from aircap.report.charts.coordination import coordination_picture
    from aircap.report.coordination import coordination_sentences

    answer, *_ = coordination_sentences(coordination.summary, coordination.series)
    return coordination_picture("Rolling demand", coordination.windows)._replace(subtitle=answer)


def draw_in_jupyter() -> None:
    charts: dict[Any, Callable[[Any], Chart]] = {
        CapacityCurve: _curve,
        Estimate: _estimate,
        Airfield: _airfield,
        Allocation: _allocation,
        PracticalCapacity: _practical_capacity,
        Declaration: _declaration,
        Coordination: _coordination,
    }
    for kind, chart_of in charts.items():
        kind._repr_svg_ = lambda value, chart_of=chart_of: chart_of(value).svg().decode()
