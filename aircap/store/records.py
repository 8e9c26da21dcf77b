"""Tables about the databases themselves."""

from aircap.store import columns as c
from aircap.store.table import Table, column


class Metadata(Table):
    """One row: what made this database."""

    format_version: int = column("The version of the database's format.", "ordinal", ge=1)
    aircap_version: str = column("The release of aircap that made every curve and plan here.", "version")
    settings: str = column("The settings that it used, defaults included.", "JSON")

    class Config:
        name = "metadata"
        unique = ("format_version",)


class Builds(Table):
    """What each stored part was built from. It is built again when that changes."""

    step: str = column("The step of the pipeline.", "name")
    part: str = column("The part, such as a month.", "identifier")
    fingerprint: str = column("A digest of its inputs, settings and version.", "digest")

    class Config:
        name = "working.builds"
        unique = ("step", "part")


DIGESTED_BY = ("file", "month", "airport", "group_id")


class RowDigests(Table):
    """A digest of all the columns of a table's rows, for each part and each file, month, airport and group in it.
    Those four are null where the table has no such column."""

    stored_in: str = column("The table.", "name")
    part: str = column("The part that the rows belong to, such as a month or a file.", "identifier")
    file: str = c.file(nullable=True)
    month: str = c.month(nullable=True)
    airport: str = c.airport(nullable=True)
    group_id: str = c.group_id(nullable=True)
    digest: int = c.digest()

    class Config:
        name = "working.row_digests"
        unique = ("stored_in", "part", "file", "month", "airport", "group_id")
