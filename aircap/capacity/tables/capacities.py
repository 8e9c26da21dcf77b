"""Tables of the capacity to quote, and of the corrections to it."""

from aircap.capacity.diagnostics import VERDICTS
from aircap.capacity.quoting.bases import BASES
from aircap.capacity.tables import columns as curve_columns
from aircap.capacity.tables.curves import GroupTable
from aircap.store import columns as c
from aircap.store.table import column


class Capacities(GroupTable):
    """The table to start from: the capacity to quote, for each group with enough hours, a spacing curve or a
    correction. The most arrivals and the most departures are not reached in the same hour."""

    arrivals_an_hour: int = column("The most arrivals.", "flights an hour", ge=0)
    departures_an_hour: int = column("The most departures.", "flights an hour", ge=0)
    total_an_hour: int = column("The most of both together.", "flights an hour", ge=0)
    basis: str = column(
        "The first that applies: corrected, by an expert; planning, if that curve is sound; spacing, if the counts "
        "bear that curve out; or at least, which is the planning curve as a lower bound.",
        "category",
        isin=BASES,
    )
    curve_id: str = column("The curve that the figures are from.", "identifier")
    verdict: str = column("On the group's 60-minute planning curve.", "category", isin=VERDICTS, nullable=True)
    record_an_hour: int = column(
        "The most movements flown in any hour that passes the filters.", "flights an hour", ge=0, nullable=True
    )
    caveat: str = curve_columns.caveat()

    class Config:
        name = "capacities"
        unique = ("group_id",)


class CapacityPoints(GroupTable):
    """The curves of each row of capacities, as plans use them: a row for each window and whole number of arrivals."""

    window_minutes: int = c.window_minutes()
    arrivals: int = curve_columns.vertex_arrivals()
    departures: int = curve_columns.vertex_departures()
    basis: str = column("As in capacities.", "category", isin=BASES)

    class Config:
        name = "capacity_points"
        unique = ("group_id", "window_minutes", "arrivals")


class Corrections(GroupTable):
    """The entries of corrections.toml, at each group and window that they change. Each corrected curve is in curves
    too, with the method `corrected`."""

    window_minutes: int = c.window_minutes()
    action: str = column("replace, cap or scale.", "category", isin=("replace", "cap", "scale"))
    author: str = column("Who made it.", "text")
    reason: str = column("Why.", "text")
    derived: bool = column("True if it follows from an entry for another window, or for a wider group.", "flag")
    curve_id: str = column("The corrected curve; null if the entry changes none.", "identifier", nullable=True)
    estimate_id: str = column("The curve before any correction, if there is one.", "identifier", nullable=True)
    entry: int = column("Its place among the airport's entries, from 1.", "ordinal", ge=1)

    class Config:
        name = "corrections"
        unique = ("group_id", "window_minutes", "entry")
