"""A job, run in this process for a command."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import dagster as dg

from aircap.assets.resources import DaysToReplay, Options
from aircap.pipelines import jobs
from aircap.pipelines.definitions import ASSETS, resolved
from aircap.pipelines.instance import open_instance
from aircap.pipelines.resources import begin, given
from aircap.pipelines.runs import execute
from aircap.pipelines.selection import Selection
from aircap.plans.steps.replays import IncompleteReplayError
from aircap.progress import Progress
from aircap.store.recovery import faults_explained
from aircap.store.stage import Run
from aircap.store.store import Store


@dataclass(frozen=True)
class Command:
    name: str
    run: Run
    instance: dg.DagsterInstance

    def refresh(self) -> None:
        home, selection = self.run.store.home, Selection(self.run, self.instance)
        job = resolved(jobs.refresh, home, run=given(self.run))
        with faults_explained(home):
            left_out = {dg.AssetKey(table.short_name()) for stage in selection.left_out() for table in stage.tables}
            assets = sorted(jobs.ALL_BUT_THE_PARTITIONS.resolve(ASSETS) - left_out) if left_out else None
            execute(job, self.instance, home, self.name, assets=assets)
            selection.remember()

    def replay(self, days: DaysToReplay) -> list[str]:
        """Returns what could not be replayed. The rest is published all the same."""
        home = self.run.store.home
        try:
            execute(
                resolved(jobs.replay, home, run=given(self.run), days_to_replay=days), self.instance, home, self.name
            )
        except IncompleteReplayError as error:
            self.refresh()
            return error.problems
        return []


@contextmanager
def command(name: str, store: Store, options: Options, progress: Progress) -> Iterator[Command]:
    """The caller takes the lock before Dagster starts, so that it can say when it is waiting."""
    with open_instance(store.home) as instance:
        yield Command(name, begin(instance, store, options, progress), instance)
