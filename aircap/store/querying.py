"""Run a user's SQL on the published database, so that a slip cannot change the home.

A read-only connection protects only its own database. SQL can still write files (COPY), open another database for
writing (ATTACH), or send a log anywhere (SET). DuckDB is asked where the first two lead, and the last is locked.
"""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import duckdb

from aircap.errors import AircapError
from aircap.home.files import users_files
from aircap.home.paths import Home
from aircap.store.database import OFFLINE

_SETTINGS_THAT_REACH_FILES = r"log|profil|director|secret|extension|^allow|^lock|external_access|disabled_filesystems"
# A statement with none of these words writes no file. COPY FROM DATABASE writes only to one that has been attached.
_MAY_WRITE = re.compile(r"(?i)\b(copy(?!\s+from\s+database\b)|attach|export|import(_database)?)\b")
_MAY_LEAD_ELSEWHERE = re.compile(r"(?i)\b(filename_pattern|file_extension)\b")  # than the path after TO


def connect_for_queries(path: Path) -> duckdb.DuckDBPyConnection:
    """Any database that is attached to it is read-only too, unless an option says otherwise."""
    connection = duckdb.connect(path, read_only=True, config=OFFLINE)
    names = connection.execute("SELECT name FROM duckdb_settings()").fetchall()
    harmless = [name for (name,) in names if not re.search(_SETTINGS_THAT_REACH_FILES, name)]
    connection.execute("SET allowed_configs = $harmless", {"harmless": harmless})
    return connection.execute("SET lock_configuration = true")


def run_query(connection: duckdb.DuckDBPyConnection, query: str, home: Home) -> duckdb.DuckDBPyConnection | None:
    """The result of its last statement; None if it has none."""
    result = None
    for statement in connection.extract_statements(query):
        if _MAY_WRITE.search(statement.query):
            for path in _paths_written(statement, connection):
                _require_outside(path, home)
        result = connection.execute(statement)
    return result


def _paths_written(statement: duckdb.Statement, connection: duckdb.DuckDBPyConnection) -> list[str]:
    """By its syntax tree, which DuckDB gives of a query; or else by its plan, which it gives unless a CSV is read."""
    text = statement.query.rstrip().removesuffix(";")
    as_query = f"WITH copied AS ({text}\n) FROM copied" if statement.type == duckdb.StatementType.COPY else text
    if statement.type != duckdb.StatementType.EXPORT and not _MAY_LEAD_ELSEWHERE.search(text):
        for serialise, sql in (("json_serialize_sql", as_query), ("json_serialize_plan", text)):
            [(described,)] = connection.execute(f"SELECT {serialise}($sql)", {"sql": sql}).fetchall()
            tree = json.loads(described)
            if not tree["error"] and all(paths := list(_paths_in(tree))):
                return paths
    raise AircapError(
        "aircap sql is read-only, and cannot tell what this statement would write, if anything; to save a result, use "
        "COPY (SELECT ...) TO 'file.csv', or --format csv"
    )


def _paths_in(node: Any) -> Iterator[str]:
    """One that is still an expression is empty."""
    if isinstance(node, dict):
        if node.get("info_type") == "COPY_INFO" and not node["is_from"]:
            yield node["file_path"]
        elif node.get("info_type") == "ATTACH_INFO" and not all(map(_is_read_only, node["options"])):
            yield node["path"]
        yield from _paths_in(list(node.values()))
    elif isinstance(node, list):
        for child in node:
            yield from _paths_in(child)


def _is_read_only(option: dict[str, Any]) -> bool:
    return option["key"].lower() in ("read_only", "readonly") and option["value"].get("value") is True


def _require_outside(text: str, home: Home) -> None:
    """Of the home's own files, settings and databases, by any link, and of no folder that holds them."""
    target = Path(re.sub(r"^(file:(//(localhost)?)?|duckdb:|sqlite:)", "", text)).expanduser().resolve()
    files = list(users_files(home))
    named = (home.inputs, home.scenarios, home.airfields, home.state, home.settings, home.corrections, home.published)
    kept = {path.resolve() for path in (*named, Path(f"{home.published}.wal"), *files, *(f.parent for f in files))}
    for path in kept:
        is_same = path.exists() and any(above.exists() and above.samefile(path) for above in (target, *target.parents))
        if is_same or target.is_relative_to(path) or path.is_relative_to(target):
            raise AircapError(
                f'aircap sql is read-only, and "{text}" is or holds part of the home\'s inputs, scenarios, '
                "airfields, settings or databases; write to a new file elsewhere"
            )
