"""Tables about the databases themselves."""

from aircap.tables.table import Table, column


class Metadata(Table):
    """One row: what made this database."""

    format_version: int = column("The version of the database's format.", "ordinal", ge=1)
    aircap_version: str = column("The release of aircap that made every curve and plan here.", "version")
    settings: str = column("The settings that it used, defaults included.", "JSON")

    class Config:
        name = "metadata"


class Builds(Table):
    """What each stored part was built from. It is built again when that changes."""

    step: str = column("The step of the pipeline.", "name")
    part: str = column("The part, such as a month.", "identifier")
    fingerprint: str = column("A digest of its inputs, settings and version.", "digest")

    class Config:
        name = "working.builds"


class Outputs(Table):
    """What each stored part gives to each part of a later step."""

    step: str = column("The step of the pipeline.", "name")
    part: str = column("The part, such as a month.", "identifier")
    output: str = column("The later step's part.", "identifier")
    digest: str = column("Changes when those rows do.", "digest")

    class Config:
        name = "working.outputs"
