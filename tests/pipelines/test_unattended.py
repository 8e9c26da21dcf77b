"""Runs that nobody watches: the sensor, a run that waits for the lock, and one whose process dies."""

import os
import subprocess
from datetime import UTC, datetime, timedelta
from pathlib import Path

import dagster as dg
import pytest

from aircap.errors import AircapError
from aircap.pipelines import automation, jobs
from aircap.pipelines.definitions import resolved
from aircap.pipelines.instance import CODE_LOCATION, dagster_home
from aircap.plans.scenarios import timing
from aircap.store.working import open_store
from aircap.tables import SCHEMA

from browsing import eventually
from dagster_runs import instance_of, launch, materialise
from homes import AIRCAP, PAPER, count_file, toml

pytestmark = pytest.mark.xdist_group("unattended")


class Sensor:
    def __init__(self, home):
        self.home, self.cursor = home, None

    def tick(self):
        """Its reason to skip, or "run"."""
        with instance_of(self.home) as instance, dg.build_sensor_context(instance, cursor=self.cursor) as context:
            result = automation.files_changed(self.home.paths)(context)
        self.cursor = context.cursor
        return "run" if isinstance(result, dg.RunRequest) else result.skip_message


def refresh(home):
    return launch(home, resolved(jobs.refresh, home.paths))


def test_a_run_says_that_it_waits_and_if_it_is_killed_the_sensor_fails_it_and_tries_again(home):
    home.write("inputs/jan.csv", count_file(conditions=","))
    sensor = Sensor(home)
    assert [sensor.tick(), sensor.tick()] == ["Files are changing; waiting for them to settle.", "run"]

    folders = {"AIRCAP_HOME": str(home.root), "DAGSTER_HOME": str(dagster_home(home.paths))}
    command = [Path(AIRCAP).with_name("dagster"), "job", "execute", "-m", CODE_LOCATION, "-j", "refresh"]
    with instance_of(home) as instance:

        def has_said_so():
            logs = (instance.all_logs(run.run_id) for run in instance.get_runs())
            return any("Waiting for another run" in event.user_message for log in logs for event in log)

        with open_store(home.paths, SCHEMA), subprocess.Popen(command, env=os.environ | folders, cwd=home.root) as run:
            try:
                eventually(has_said_so)
                assert "under way" in sensor.tick()
            finally:
                run.kill()
        assert sensor.tick() == "run"
        assert [run.status for run in instance.get_runs()] == [dg.DagsterRunStatus.FAILURE]

    refresh(home)
    assert sensor.tick() == "Nothing has changed."
    assert home.one("SELECT count(*) FROM counts") == 200


def test_the_sensor_pauses_between_failures_and_takes_no_selection_for_a_refresh(home, monkeypatch):
    home.write("corrections.toml", "[[correction]]\nscale = 0.8")
    sensor = Sensor(home)
    sensor.tick()
    for _ in range(2):
        assert sensor.tick() == "run"
        with pytest.raises(AircapError, match="corrections"):
            refresh(home)
    materialise(home, "source_files")
    assert "The next try is at" in sensor.tick()
    monkeypatch.setattr(automation, "RETRY_PAUSES", (timedelta(0),) * 2)
    assert sensor.tick() == "run"


def test_the_sensor_runs_once_when_time_overtakes_a_plan(home):
    ends = datetime.now(UTC) + timedelta(seconds=4)
    home.write("scenarios/soon.toml", toml(PAPER | {"start": (ends - timedelta(hours=1)).isoformat()}))
    sensor = Sensor(home)
    sensor.tick()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(timing, "present", lambda: ends - timedelta(minutes=1))
        refresh(home)
    assert home.sql("SELECT day_has_passed, current_until FROM allocation_summaries") == [(False, ends)]
    eventually(lambda: sensor.tick() == "A plan has gone out of date.")
    assert sensor.tick() == "run"
    refresh(home)
    assert (sensor.tick(), home.one("SELECT day_has_passed FROM allocation_summaries")) == (
        "Nothing has changed.",
        True,
    )


def test_after_a_cancel_the_sensor_waits_for_the_next_change(home):
    home.write("inputs/jan.csv", count_file(conditions=","))
    sensor = Sensor(home)
    sensor.tick()
    assert sensor.tick() == "run"
    with instance_of(home) as instance:
        instance.report_run_canceled(instance.create_run_for_job(resolved(jobs.refresh, home.paths)))
    assert all("cancelled; waiting for the next change" in sensor.tick() for _ in range(2))
    home.write("inputs/jan.csv", count_file(conditions=",", seed=1))
    assert [sensor.tick(), sensor.tick()] == ["Files are changing; waiting for them to settle.", "run"]


def test_a_command_that_leaves_out_what_is_unchanged_counts_as_a_refresh(home):
    home.write("inputs/jan.csv", count_file(conditions=","))
    home.run()
    home.write("scenarios/paper.toml", toml(PAPER))
    sensor = Sensor(home)
    sensor.tick()
    home.run()
    assert sensor.tick() == "Nothing has changed."
