"""The assets that a command's refresh can leave out. Recording one costs Dagster far more than finding it unchanged.

A stage is left out if it has no work, and Dagster's records of it and its parents are as the last such refresh left
them. So no asset that the UI shows as stale or failed is left out.
"""

from collections.abc import Mapping

import dagster as dg

from aircap import steps
from aircap.assets.home import version_of
from aircap.assets.stages import parents_of
from aircap.store.code_version import digest
from aircap.store.stage import Run, Stage

AS_LAST_REFRESHED = "refreshed stages"  # in the store, the fingerprint of each


class Selection:
    """Make it before the refresh, so that a file that changes meanwhile is seen to have changed by the next."""

    def __init__(self, run: Run, instance: dg.DagsterInstance) -> None:
        self._run, self._instance = run, instance
        self._files = {name: version_of(name, run) for name in {name for stage in steps.STAGES for name in stage.files}}

    def left_out(self) -> list[Stage]:
        run, settled = self._run, list[Stage]()
        before, now = run.store.fingerprints(AS_LAST_REFRESHED), self._fingerprints()
        for stage in steps.STAGES:
            is_as_before = before.get(stage.name) == now[stage.name]
            if is_as_before and all(each in settled for each in steps.upstream_of(stage)) and not stage.has_work(run):
                settled.append(stage)
                run.up_to_date.add(stage.name)
        return settled

    def remember(self) -> None:
        """Call it once the refresh has succeeded."""
        self._run.store.record({AS_LAST_REFRESHED: self._fingerprints()})

    def _fingerprints(self) -> Mapping[str, str]:
        assets = {
            stage.name: [*(table.short_name() for table in stage.tables), *parents_of(stage)] for stage in steps.STAGES
        }
        records = self._instance.get_asset_records([dg.AssetKey(name) for name in set().union(*assets.values())])
        # A run that planned an asset and then failed is its last run, and has left it marked.
        last_events = {
            entry.asset_key.to_user_string(): (entry.last_run_id, entry.last_materialization_storage_id)
            for entry in (record.asset_entry for record in records)
        }
        return {
            stage.name: digest(
                (
                    stage.code_version,
                    self._run.tables_only,
                    [last_events.get(name) for name in assets[stage.name]],
                    [self._files[name] for name in stage.files],
                )
            )
            for stage in steps.STAGES
        }
