"""How far each planning curve can be trusted. `--tables-only` does not fill these."""

from aircap.capacity.diagnostics import VERDICTS
from aircap.capacity.tables import columns as curve_columns
from aircap.capacity.tables.curves import GroupTable
from aircap.store import columns as c
from aircap.store.table import Table, column
from aircap.traffic.tables.rates import RateTable


class CurveDiagnostics(Table):
    """One row for each planning curve. A curve's size is its total movements, averaged over 11 mixes from all
    departures to all arrivals. A null is not known."""

    curve_id: str = curve_columns.curve_id()
    verdict: str = column(f"{', '.join(VERDICTS)}.", "category", isin=VERDICTS)
    reason: str = column("The grounds for the verdict.", "text")
    days: int = column("The local days that have observations.", "days", ge=1)
    band_percent: float = column("The mean width of the 90% band, against the curve.", "percent", nullable=True)
    held_out_coverage: float = column(
        "Of the last quarter of the days, the observations under a curve fitted on the earlier days.",
        "percent",
        nullable=True,
    )
    month_spread_percent: float = column(
        "The standard deviation of the monthly curves' sizes, against their mean.", "percent", nullable=True
    )
    recent_change: str = column("Which of the last three months departs from the rest, if any.", "text", nullable=True)
    limited_by_demand: bool = column("Whether demand, not capacity, set the curve.", "flag", nullable=True)
    size_per_hour: float = column("The curve's size, scaled to an hour.", "flights an hour", ge=0)
    percent_of_15_minutes: float = column("That, against the group's 15-minute curve.", "percent", nullable=True)
    percent_of_good_weather: float = column(
        "That, against the same configuration's VFR (or VMC) curve.", "percent", nullable=True
    )
    airport: str = c.airport()
    percent_of_spacing: float = column(
        "Its busiest point, against the group's spacing curve at the same mix and window.", "percent", nullable=True
    )

    class Config:
        name = "curve_diagnostics"
        unique = ("curve_id",)


class CurveBands(Table):
    """Each planning and spacing curve's 90% confidence band for the whole curve, from a bootstrap over whole days."""

    curve_id: str = curve_columns.curve_id()
    arrival_share: float = column("The share of the movements that are arrivals.", "share", ge=0, le=1)
    low_total: float = column("The band's inner edge at that mix.", "flights", ge=0)
    high_total: float = column("The band's outer edge at that mix.", "flights", ge=0)
    airport: str = c.airport()

    class Config:
        name = "curve_bands"
        unique = ("curve_id", "arrival_share")


class _Monthly(Table):
    curve_id: str = curve_columns.curve_id()
    local_month: str = column("The month on the airport's clock, as YYYY-MM.", "month")
    airport: str = c.airport()


class MonthlyCurves(_Monthly):
    """Each planning curve, estimated on each month alone that has 5 days and enough observations."""

    observations: int = curve_columns.observations()
    size: float = column("Total movements in a window, averaged over the mixes.", "flights", ge=0)
    change_percent: float = column("From the median month; null with under three months.", "percent", nullable=True)
    departs: bool = column("Whether the change is more than chance and the usual scatter explain.", "flag")

    class Config:
        name = "monthly_curves"
        unique = ("curve_id", "local_month")


class MonthlyCurveVertices(_Monthly):
    """The corners of the monthly curves. Order them by arrivals."""

    arrivals: int = curve_columns.vertex_arrivals()
    departures: int = curve_columns.vertex_departures()

    class Config:
        name = "monthly_curve_vertices"
        unique = ("curve_id", "local_month", "arrivals", "departures")


def _peak(what: str) -> float:
    return column(f"The {what}, over sliding hours.", "flights an hour", nullable=True)  # type: ignore[no-any-return]


class PeakRates(GroupTable):
    """The field's standard figures for every group. Each percentile is taken alone."""

    percent_of_time: float = column("The group's share of the airport's known time.", "percent", ge=0, le=100)
    hours: int = column("The group's 60-minute observations.", "observations", ge=0)
    p95_arrivals: float = _peak("95th percentile of arrivals")
    p99_arrivals: float = _peak("99th percentile of arrivals")
    p95_departures: float = _peak("95th percentile of departures")
    p99_departures: float = _peak("99th percentile of departures")
    p95_total: float = _peak("95th percentile of all movements")
    p99_total: float = _peak("99th percentile of all movements")

    class Config:
        name = "peak_rates"
        unique = ("group_id",)


class RateComparisons(RateTable):
    """Declared and called rates, each against its own group's planning curve."""

    file: str = column("The file that declares it; null for a called rate.", "path", nullable=True)
    slots: int = column("For a called rate, the slots in which it was called.", "slots", nullable=True)
    curve_id: str = column("The planning curve; null if the group has none.", "identifier", nullable=True)
    position: str = column(
        "inside, on or outside that curve, or no curve.", "category", isin=("inside", "on", "outside", "no curve")
    )
    percent_of_curve: float = column("The rate against the curve at the same mix.", "percent", nullable=True)
    percentile: float = column(
        "The lowest percentile whose curve holds the rate; null if it is beyond every observation.",
        "percent",
        nullable=True,
    )

    class Config:
        name = "rate_comparisons"
        unique = (
            "airport",
            "configuration",
            "weather",
            "window_minutes",
            "name",
            "file",
            "arrivals",
            "departures",
            "total",
        )
