"""A run that has been told to stop does.

Terminate raises one exception in the run, which is lost if it lands in a finaliser or a library that swallows it. So
each step also asks Dagster as it begins, and the last moment before publishing asks again.
"""

import dagster as dg

_TOLD_TO_STOP = {dg.DagsterEventType.RUN_CANCELING, dg.DagsterEventType.RUN_CANCELED}


def stop_if_cancelled(instance: dg.DagsterInstance, run_id: str) -> None:
    """By its events, since a run that is cancelled just as it starts has its status written over."""
    if instance.all_logs(run_id, of_type=_TOLD_TO_STOP):
        raise dg.DagsterExecutionInterruptedError
