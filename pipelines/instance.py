"""The home's own Dagster instance: run on it, or serve its UI."""

import os
import signal
import socket
import sqlite3
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.resources import files
from pathlib import Path
from typing import NoReturn

import dagster as dg
import sqlalchemy
from dagster._core.errors import DagsterExecutionInterruptedError

from aircap.assets.bookkeeping import UNDER_LOCK, fail_abandoned_runs
from aircap.assets.catching_up import QUIET
from aircap.errors import AircapError
from aircap.home import Home, files_in
from aircap.pipelines.refresh import refresh
from aircap.steps.summary import Summary, summarise
from aircap.store.working import Progress, open_store

CODE_LOCATION = "aircap.pipelines.definitions"


def dagster_home(home: Home) -> Path:
    folder = home.state / "dagster"
    folder.mkdir(parents=True, exist_ok=True)
    if not (folder / "dagster.yaml").exists():
        (folder / "draft").write_bytes(files(__package__).joinpath("dagster.yaml").read_bytes())
        (folder / "draft").replace(folder / "dagster.yaml")  # an empty one would turn telemetry on
    return folder


def run(home: Home, progress: Progress, *, prune: bool = False, tables_only: bool = False) -> Summary:
    if not (home.working.exists() or any(files_in(home.inputs)) or any(files_in(home.scenarios))):
        raise AircapError(
            f"there is nothing to run in {home.root}; put count files in its inputs/ folder, name another home "
            "with --home, or try `aircap demo --home demo`"
        )
    options = {"materialise_what_changed": {"config": {"prune": prune, "tables_only": tables_only}}}
    with open_store(home, progress) as store, open_instance(home) as instance:
        fail_abandoned_runs(instance)
        refresh.execute_in_process(
            {"loggers": QUIET, "ops": options}, instance, tags=UNDER_LOCK, resources={"store": store}
        )
        return summarise(store, store.settings.inputs.overdue_days)


@contextmanager
def open_instance(home: Home) -> Iterator[dg.DagsterInstance]:
    folder = dagster_home(home)
    try:
        with dg.DagsterInstance.from_config(str(folder)) as instance:
            yield instance
    except DagsterExecutionInterruptedError:
        raise KeyboardInterrupt from None
    except (sqlalchemy.exc.DatabaseError, sqlite3.DatabaseError) as error:
        raise AircapError(
            f"Dagster cannot keep its records ({str(error).splitlines()[0]}). The published database is whole. Check "
            f"the free space and run again; if that fails, delete {folder}, which holds only the history of runs."
        ) from None


def serve_ui(home: Home, port: int) -> NoReturn:
    """Become `dagster dev`: the web server, on loopback because it has no login, and the daemon."""
    try:
        socket.create_server(("127.0.0.1", port)).close()
    except OSError as error:
        raise AircapError(f"port {port} cannot be used ({error.strerror}); choose another with --port") from None
    folder = dagster_home(home)
    os.chdir(folder)  # so that nothing in the user's folder is imported in place of aircap
    os.environ.update(AIRCAP_HOME=str(home.root), DAGSTER_HOME=str(folder), PYTHONWARNINGS="ignore")
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # a script's background jobs inherit "ignore"
    command = ["-m", "dagster", "dev", "-m", CODE_LOCATION, "--host", "127.0.0.1", "--port", str(port)]
    os.execv(sys.executable, [sys.executable, *command, "--log-level", "warning"])
