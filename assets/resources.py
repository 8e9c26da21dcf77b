"""What an asset may ask for. pipelines/resources.py provides these."""

from typing import TypeAlias

import dagster as dg
from pydantic import Field

from aircap.home.settings import Settings
from aircap.progress import Progress
from aircap.store.store import Store

StoreResource: TypeAlias = dg.ResourceParam[Store]
SettingsResource: TypeAlias = dg.ResourceParam[Settings]
ProgressResource: TypeAlias = dg.ResourceParam[Progress]


class Options(dg.ConfigurableResource["Options"]):
    """The flags of `aircap run`."""

    prune: bool = Field(default=False, description="Forget the rows of files that are no longer in inputs/.")
    tables_only: bool = Field(default=False, description="Skip the diagnostics, the pictures and the report.")


class DaysToReplay(dg.ConfigurableResource["DaysToReplay"]):
    """The arguments of `aircap replay`."""

    airports: list[str] = Field(description="Their codes, such as [PEK].")
    first_month: str = Field(description="YYYY-MM, on the airport's clock.")
    last_month: str = Field(description="YYYY-MM.")
    growths: list[float] = Field(default=[1.0], description="What to multiply the demand by.")
    sustained: bool = Field(default=True, description="Whether to obey the 30 to 60-minute curves.")
