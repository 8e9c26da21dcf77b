"""What an asset may ask for. pipelines/resources.py provides these."""

from typing import TypeAlias

import dagster as dg
from pydantic import Field

from aircap.errors import AircapError
from aircap.plans.replays.tasks import Request
from aircap.store.stage import Run

RunResource: TypeAlias = dg.ResourceParam[Run]


class Options(dg.ConfigurableResource["Options"]):
    """The flags of `aircap run`, and what the schedule adds to them."""

    prune: bool = Field(default=False, description="Forget the rows of files that are no longer in inputs/.")
    tables_only: bool = Field(default=False, description="Skip the diagnostics, the pictures and the report.")
    fetch_forecasts: bool = Field(default=False, description="First download the TAFs that the scenarios need.")


class DaysToReplay(dg.ConfigurableResource["DaysToReplay"]):
    """The airports to replay, from first_day to last_day, or from first_month to last_month."""

    airports: list[str] = Field(description="Their codes, such as [PEK].")
    # The launchpad shows only the keys that have a default.
    first_day: str = Field(default="", description="YYYY-MM-DD, on the airport's clock.")
    last_day: str = Field(default="", description="YYYY-MM-DD.")
    first_month: str | None = Field(default=None, description="YYYY-MM, in place of first_day.")
    last_month: str | None = Field(default=None, description="YYYY-MM, in place of last_day.")
    growths: list[float] = Field(default=[1.0], description="What to multiply the demand by.")
    sustained: bool = Field(default=True, description="Whether to obey the 30 to 60-minute curves.")

    def request(self) -> Request:
        first, last = self.first_day or self.first_month, self.last_day or self.last_month
        if not (first and last) or (self.first_day and self.first_month) or (self.last_day and self.last_month):
            raise AircapError(
                "days_to_replay needs first_day and last_day, such as '2024-03-01' and '2024-03-31'; or else "
                "first_month and last_month"
            )
        return Request(self.airports, first, last, self.growths, self.sustained)
