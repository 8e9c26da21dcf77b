"""Whether a command's refresh would do nothing at all. It then starts no Dagster run, which costs more than the rest.

Nothing here imports Dagster.
"""

from aircap import steps
from aircap.home.files import signature, users_files
from aircap.report.site import is_report_current
from aircap.store import publishing
from aircap.store.code_version import code_version, digest
from aircap.store.stage import Run

AS_LAST_LEFT = "home as a command left it"  # in the store, its fingerprints


def is_idle(run: Run, files: str) -> bool:
    """Dagster's records must be as the last command left them too, or the UI may show an asset as stale or failed."""
    return (
        run.store.fingerprints(AS_LAST_LEFT) == {"files": files, "records": _records_version(run)}
        and not any(stage.has_work(run) for stage in steps.STAGES)
        and publishing.is_current(run.store, run.settings)
        and (run.tables_only or is_report_current(run.store))
    )


def files_version(run: Run) -> str:
    """Take it before the refresh, so that a file that changes meanwhile is seen to have changed by the next."""
    home = run.store.home
    signatures = [(home.name(path), signature(path)) for path in (home.settings, home.corrections, *users_files(home))]
    return digest((code_version("report"), run.tables_only, signatures))


def remember(run: Run, files: str) -> None:
    """Call it once a refresh has succeeded, and the Dagster instance is closed."""
    run.store.record({AS_LAST_LEFT: {"files": files, "records": _records_version(run)}})


def _records_version(run: Run) -> str:
    return digest([signature(path) for path in sorted((run.store.home.state / "dagster/history").rglob("*.db*"))])
