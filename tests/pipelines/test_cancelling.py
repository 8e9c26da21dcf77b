"""A run does as it is told: one that is cancelled never publishes, and none is called a failure that was not."""

import random
import signal
from itertools import count
from uuid import uuid4

import dagster as dg
import pytest

from aircap.assets.resources import DaysToReplay
from aircap.pipelines import jobs, resources
from aircap.pipelines.definitions import resolved
from aircap.pipelines.runs import fail_abandoned_runs
from aircap.store import publishing

from dagster_runs import instance_of, launch
from homes import TestHome, count_file

pytestmark = pytest.mark.xdist_group("cancelling")
STATUS = dg.DagsterRunStatus


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    """A home whose next refresh has something to publish, and how many events come before it does."""
    home = TestHome(tmp_path_factory.mktemp("cancelling") / "home")
    home.write("inputs/jan.csv", count_file(slots=31 * 96, conditions=","))
    home.run()
    home.write("inputs/feb.csv", count_file(start="2024-02-01", conditions=","))
    trial = home.copy(home.root.with_name("trial"))
    refresh(trial)
    with instance_of(trial) as instance:
        events = [event for run in instance.get_runs(limit=1) for event in instance.all_logs(run.run_id)]
    began = min(event.timestamp for event in events if event.dagster_event_type == dg.DagsterEventType.RUN_START)
    [publishes] = [event.timestamp for event in events if event.user_message == "Publishing"]
    return home, sum(began < event.timestamp < publishes for event in events)


@pytest.fixture
def home(first, tmp_path):
    return first[0].copy(tmp_path / "home")


def refresh(home, run_id=None):
    options = {"resources": {"options": {"config": {"tables_only": True}}}}
    return launch(home, resolved(jobs.refresh, home.paths), options, run_id=run_id)


def terminate(instance, run_id, is_signal_lost):
    """As the UI does."""
    instance.report_run_canceling(instance.get_run_by_id(run_id))
    if not is_signal_lost:
        signal.raise_signal(signal.SIGINT)


def statuses_after_cancelling(home, run_id):
    before = home.paths.published.read_bytes()
    with pytest.raises((dg.DagsterExecutionInterruptedError, KeyboardInterrupt)):
        refresh(home, run_id)
    assert home.paths.published.read_bytes() == before
    with instance_of(home) as instance:
        return {run.job_name: run.status for run in instance.get_runs(ascending=True)[1:]}


def cancel_at_an_event(monkeypatch, run_id, is_the_moment, is_signal_lost):
    record, state = dg.DagsterInstance.handle_new_event, {"started": False, "cancelled": False}

    def record_and_cancel(instance, event, **options):
        record(instance, event, **options)
        if state["started"] and not state["cancelled"] and is_the_moment(event):
            state["cancelled"] = True
            terminate(instance, run_id, is_signal_lost)
        state["started"] |= event.dagster_event_type == dg.DagsterEventType.RUN_START

    monkeypatch.setattr(dg.DagsterInstance, "handle_new_event", record_and_cancel)


@pytest.mark.parametrize("seed", range(10))
def test_a_run_that_is_cancelled_at_any_moment_publishes_nothing(first, home, monkeypatch, seed):
    run_id, moment, events = str(uuid4()), random.Random(seed).randrange(first[1]), count()
    cancel_at_an_event(monkeypatch, run_id, lambda _: next(events) == moment, is_signal_lost=seed % 3 > 0)
    statuses = statuses_after_cancelling(home, run_id)
    assert statuses["refresh"] == STATUS.CANCELED
    assert STATUS.FAILURE not in statuses.values()


def test_so_does_one_that_is_cancelled_while_the_new_file_is_written_and_the_next_run_publishes(home, monkeypatch):
    run_id, write = str(uuid4()), publishing._write
    with instance_of(home) as instance, monkeypatch.context() as patch:
        patch.setattr(publishing, "_write", lambda *to: (write(*to), terminate(instance, run_id, is_signal_lost=True)))
        assert statuses_after_cancelling(home, run_id)["refresh"] == STATUS.CANCELED
    home.run()
    assert home.one("SELECT count(*) FROM counts") == 31 * 96 + 200


def test_a_run_that_has_let_go_of_the_home_is_not_taken_for_dead_by_the_next(home, monkeypatch):
    record, seen = dg.DagsterInstance.handle_new_event, []

    def look_first(instance, event, **options):
        if event.dagster_event_type == dg.DagsterEventType.RUN_SUCCESS:
            fail_abandoned_runs(instance, home.paths)
            seen.append(instance.get_run_by_id(event.run_id).status)
        record(instance, event, **options)

    monkeypatch.setattr(dg.DagsterInstance, "handle_new_event", look_first)
    refresh(home)
    assert seen == [STATUS.STARTED]


def replay_log(home, **days):
    job = resolved(jobs.replay, home.paths, days_to_replay=DaysToReplay(airports=["SFO"], **days))
    run_id = launch(home, job, raise_on_error=False).run_id
    with instance_of(home) as instance:
        return instance.get_run_by_id(run_id).status, instance.all_logs(run_id)


def test_a_replay_with_no_dates_is_refused_in_one_line_before_any_step(home):
    status, log = replay_log(home)
    [failure] = [event.dagster_event for event in log if event.dagster_event and event.dagster_event.is_failure]
    assert (status, failure.event_specific_data) == (STATUS.FAILURE, None)
    assert "needs first_day and last_day" in failure.message
    assert dg.DagsterEventType.STEP_START not in {event.dagster_event_type for event in log}


def test_a_replay_logs_its_progress(home, monkeypatch):
    monkeypatch.setattr(resources, "SECONDS_BETWEEN_LINES", 0)
    status, log = replay_log(home, first_day="2024-02-01", last_day="2024-02-02")
    lines = [event.user_message for event in log if event.user_message.startswith("Replaying")]
    assert (status, lines) == (STATUS.SUCCESS, ["Replaying days (1 of 2)", "Replaying days (2 of 2)"])
