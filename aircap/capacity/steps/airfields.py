"""The files in airfields/, each with its curve or refused with its reason."""

import json
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

from aircap.capacity.airfields.airfield import resolve_airfield
from aircap.capacity.spacing.hourly_curve import HourlyCurve
from aircap.capacity.steps.runway_spacings import hourly_columns
from aircap.capacity.tables.curves import Airports, Observations
from aircap.capacity.tables.spacing import Airfields, RunwayConflicts, RunwaySpacings, SpacingCurves
from aircap.errors import AircapError, contained, located
from aircap.home.files import files_in, stem_of
from aircap.home.paths import Home
from aircap.home.settings import Settings
from aircap.home.toml_tables import is_toml, read_toml
from aircap.names.airports import listed_airports
from aircap.names.caveats import Caveat, CaveatKind, caveats_from_text, caveats_to_text
from aircap.names.groups import slug
from aircap.store.database import Database
from aircap.store.step import Step
from aircap.store.store import Store


def read_airfields(store: Store, settings: Settings) -> dict[str, dict[str, Any]]:
    """Each one's row, by airfield_id. It is quicker to work out again than to tell whether it has changed."""
    paths, counted = defaultdict(list), store.column("SELECT airport FROM airports")
    for path in sorted(files_in(store.home.airfields), key=lambda path: not is_toml(path)):
        paths[_id_of(stem_of(path), {*counted, *settings.airports})].append(path)
    rows = {key: _row(store, store.home, settings, files) | {"airfield_id": key} for key, files in paths.items()}
    solved = {row["airfield"]: row for row in rows.values() if row["status"] == "solved"}
    for row in solved.values():
        if row["compared_with"] is not None and (fault := _fault_in_comparison(row, solved)):
            notes = (*caveats_from_text(row["notes"]), Caveat(CaveatKind.NO_GAIN, (fault,)))
            row.update(compared_with=None, notes=caveats_to_text(notes))
    return rows


def _id_of(name: str, unlisted_airports: Collection[str]) -> str:
    """It stands as an airport in `curves`, so it must not be a real one's code."""
    is_a_code = name in unlisted_airports or name in listed_airports()
    return f"{slug(name)}-what-if" if is_a_code else slug(name)


def _fault_in_comparison(row: Mapping[str, Any], solved: Mapping[str, Mapping[str, Any]]) -> str | None:
    """A gain is a difference between two figures of one basis, for one airport's traffic."""
    name = row["compared_with"]
    if (other := solved.get(name)) is None or other is row:
        return f'names "{name}", which is no other airfield with a curve. Give a file\'s name, without .toml'
    if other["measured"] != row["measured"]:
        return "pairs measured spacing with a separation standard. Make both files measured, or neither"
    return None if other["airport"] == row["airport"] else "names another airport's airfield. Give both one airport"


def _row(database: Database, home: Home, settings: Settings, paths: Sequence[Path]) -> dict[str, Any]:
    path, *namesakes = paths
    source: dict[str, Any] = {"airfield": stem_of(path), "file": home.name(path)}
    try:
        with located(home.name(path)), contained():
            if not is_toml(path):
                raise AircapError("an airfield file is TOML, and its name ends in .toml; rename it, or move it out")
            if namesakes:
                raise AircapError(f"{home.name(namesakes[0])} has the same name; rename one")
            given = read_toml(path)
            airfield = resolve_airfield(stem_of(path), given, settings, database.rows)
    except AircapError as error:
        unknown = dict.fromkeys(column.name for column in Airfields.table_columns())
        return unknown | source | {"status": "refused", "message": str(error)}
    visual = airfield.visual
    return {
        **source,
        **hourly_columns(airfield.runways, HourlyCurve.over(airfield.vertices_an_hour), airfield.notes),
        "status": "solved",
        "message": None,
        "airport": airfield.airport,
        "group_id": airfield.group_id,
        "measured": not airfield.arrival_seconds,
        "compared_with": given.get("compared_with"),
        "pairs": json.dumps([pair._asdict() for pair in airfield.pairs]),
        "approaches": "both" if visual else airfield.approaches,
        "limited_by": airfield.limited_by,
        "visual_total_an_hour": visual and round(visual.total_an_hour, 2),
        "visual_vertices_an_hour": visual and json.dumps(visual.vertices_an_hour),
        "visual_limited_by": visual and visual.limited_by,
    }


AIRFIELDS = Step(
    description="What each airfield's runways could do, by separation standards or by an airport's measured spacing.",
    key="airfield_id",
    tables=(Airfields,),
    looks_up=(SpacingCurves, RunwaySpacings, RunwayConflicts, Observations, Airports),
    settings=("airports",),
    files=("airfield_folder",),
    parts=read_airfields,
    build=lambda _, rows: {Airfields: list(rows.values())},
    in_parallel=False,
)
