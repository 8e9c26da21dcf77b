"""A run that has been told to stop does.

Terminate raises one exception in the run, which is lost if it lands in a finaliser or a library that swallows it. So
each step also asks Dagster as it begins, and the last moment before publishing asks again.
"""

import dagster as dg

LATEST_CANCELS = 100  # more than can wait for one home at a time


def stop_if_cancelled(instance: dg.DagsterInstance, run_id: str) -> None:
    """By its events, since a run that is cancelled just as it starts has its status written over."""
    for kind in (dg.DagsterEventType.RUN_CANCELING, dg.DagsterEventType.RUN_CANCELED):
        if any(record.run_id == run_id for record in instance.fetch_run_status_changes(kind, LATEST_CANCELS).records):
            raise dg.DagsterExecutionInterruptedError
