"""A run's work without Dagster's second of bookkeeping, for tests that need many."""

from aircap import steps
from aircap.home.settings import Settings
from aircap.plans.replays.days import replay
from aircap.plans.steps.replays import Histories
from aircap.store.recovery import faults_explained
from aircap.store.stage import Run
from aircap.store.working import open_store
from aircap.tables import SCHEMA


def run_stages(home, *, until=None, with_report=False, **options):
    """With `until`, the run ends after the stage of that name, and publishes nothing."""
    with open_store(home, SCHEMA) as store, faults_explained(home):
        run = Run(store, Settings.load(home), **options)
        for stage in steps.STAGES:
            steps.update(stage, run)
            if stage.name == until:
                return
        steps.publish(run)
        if with_report:
            steps.write_pages(run)


def replayed(home, task):
    """Nothing is stored."""
    settings = Settings.load(home)
    with open_store(home, SCHEMA) as database:
        return replay(task, Histories(database, settings, task.airport).to_the_end_of(task.month), settings)
