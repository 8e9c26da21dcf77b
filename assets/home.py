"""What the user provides. Each is optional: one that is absent is materialised all the same, and says so."""

from pathlib import Path
from typing import Any

import dagster as dg

from aircap.assets.resources import RunResource
from aircap.assets.stages import DATA_VERSION, Results, latest_data_versions, listing, setting_key
from aircap.capacity.corrections import load_corrections
from aircap.home.files import files_in, signature
from aircap.home.settings import Settings
from aircap.names.groups import Group
from aircap.plans.steps.fetching import fetch_for_scenarios
from aircap.steps import STAGES
from aircap.store.code_version import code_version, digest
from aircap.store.stage import Run

FILES = {
    "aircap_toml": "The settings. Without the file, the defaults apply.",
    "corrections_toml": "An expert's changes to the capacity to quote. A fault in the file stops the run.",
    "input_folder": "The files in inputs/: counts, flight lists, weather, forecasts, logs and declared rates.",
    "airfield_folder": "The files in airfields/: runways that may not exist yet.",
    "scenario_folder": "The files in scenarios/: demand to plan for, and the curves to plan on.",
}
SETTINGS = sorted({key for stage in STAGES for key in stage.settings})

# Each key is an asset of its own, so that an edit makes stale only the tables that use it.
settings = [
    dg.AssetSpec(
        setting_key(key),
        deps=["aircap_toml"],
        group_name="settings",
        description=f"`{key}` in aircap.toml. Every run begins by recording any change to it.",
    )
    for key in SETTINGS
]


def report_changed_settings(instance: dg.DagsterInstance, settings: Settings) -> None:
    known, in_effect = latest_data_versions(instance, map(setting_key, SETTINGS)), settings.model_dump(mode="json")
    for key in SETTINGS:
        if known.get(setting_key(key)) != (version := digest(settings.value_of(key))):
            section, _, name = key.partition(".")
            value = in_effect[section][name] if name else in_effect[section]
            change = dg.AssetMaterialization(
                setting_key(key), metadata={"value": str(value)}, tags={DATA_VERSION: version}
            )
            instance.report_runless_asset_event(change)


@dg.multi_asset(
    specs=[
        dg.AssetSpec(name, description=text, group_name="home", kinds={"file"}, code_version=code_version("home"))
        for name, text in FILES.items()
    ],
    can_subset=True,
)
def home_files(context: dg.AssetExecutionContext, run: RunResource) -> Results:
    """Look at the user's files. Whatever is made from one that has changed is then marked as stale."""
    for problem in fetch_for_scenarios(run) if run.fetch_forecasts else ():
        context.log.warning(problem)
    for key in sorted(context.selected_asset_keys):
        content, facts = _look_at(key.to_user_string(), run)
        yield dg.MaterializeResult(asset_key=key, metadata=facts, data_version=dg.DataVersion(digest(content)))


def version_of(name: str, run: Run) -> str:
    """Of one of FILES. It changes whenever what is made from that would."""
    return digest(_look_at(name, run)[0])


def _look_at(name: str, run: Run) -> tuple[object, dict[str, Any]]:
    """Its content, and what the UI shows of it."""
    home = run.store.home
    if name == "aircap_toml":
        in_effect = run.settings.model_dump(mode="json")
        return in_effect, {"file": _path_or(home.settings, "the defaults apply"), "in effect": in_effect}
    if name == "corrections_toml":
        corrections = load_corrections(home, run.settings)
        entries = (entry for of_airport in corrections.values() for entry in of_airport)
        groups = listing(list(dict.fromkeys(Group(entry.airport, *entry.conditions).id for entry in entries)))
        return corrections, {"file": _path_or(home.corrections, "no curve is corrected"), "groups": groups}
    folder = {"input_folder": home.inputs, "airfield_folder": home.airfields, "scenario_folder": home.scenarios}[name]
    signatures = {home.name(path): signature(path) for path in files_in(folder)}
    return signatures, {"files": listing(list(signatures))}


def _path_or(path: Path, without_it: str) -> str:
    return str(path) if path.exists() else f"none; {without_it}"
