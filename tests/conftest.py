import gc
import os
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import HealthCheck, settings
from threadpoolctl import threadpool_limits

from aircap.store.database import OFFLINE

from homes import ROOT, TestHome
from installing import installed, repository, wheel  # noqa: F401

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
gc.set_threshold(200_000)  # as the command does
os.environ["PYTHONPATH"] = str(ROOT / "tests/site")
threadpool_limits(1, "blas")  # idle ones spin
OFFLINE["threads"] = 1  # the workers fill the cores already. Commands that run as processes keep DuckDB's threads


def pytest_collection_modifyitems(items):
    """The long tests start first, so that no core is idle at the end."""
    items.sort(key=lambda item: not item.get_closest_marker("xdist_group"))


@pytest.fixture(autouse=True)
def _no_home_from_outside(monkeypatch, tmp_path_factory):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.getbasetemp() / "cache"))
    monkeypatch.delenv("AIRCAP_HOME", raising=False)
    monkeypatch.delenv("DAGSTER_HOME", raising=False)


@pytest.fixture(scope="session")
def reference():
    if not os.environ.get("AIRCAP_REFERENCE_DIR"):
        pytest.skip("AIRCAP_REFERENCE_DIR is not set; the real airport files may not be redistributed")
    return Path(os.environ["AIRCAP_REFERENCE_DIR"])


@pytest.fixture
def home(tmp_path):
    return TestHome(tmp_path / "home")


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The demo's home after its run. Tests that change it take a copy."""
    folder = tmp_path_factory.getbasetemp()
    shared = folder.parent if os.environ.get("PYTEST_XDIST_WORKER") else folder  # so that one worker runs it for all
    output = shared / "demo.txt"
    with FileLock(shared / "demo.lock"):
        filled = TestHome(shared / "demo")
        if not output.exists():
            output.write_text(filled.aircap("demo").stdout)
    filled.output = output.read_text()
    return filled
