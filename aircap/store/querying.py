"""Run a user's SQL on the published database, so that it cannot change the home.

A read-only connection protects only its own database. SQL can still write files (COPY, EXPORT), open another
database for writing (ATTACH), or send a log anywhere (SET). The first two are checked here, and the last is locked.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import duckdb

from aircap.errors import AircapError
from aircap.home.files import users_files
from aircap.home.paths import Home
from aircap.store.schema import literal

_SETTINGS_THAT_REACH_FILES = r"log|profil|director|secret|extension|^allow|^lock|external_access|disabled_filesystems"


class _Token(NamedTuple):
    text: str  # with the space after it
    depth: int  # of brackets around it
    is_string: bool

    @property
    def word(self) -> str:
        return self.text.strip().upper()


def run_query(connection: duckdb.DuckDBPyConnection, query: str, home: Home) -> duckdb.DuckDBPyConnection | None:
    """The result of its last statement; None if it has none."""
    names = connection.execute("SELECT name FROM duckdb_settings()").fetchall()
    harmless = [name for (name,) in names if not re.search(_SETTINGS_THAT_REACH_FILES, name)]
    connection.execute("SET allowed_configs = $harmless", {"harmless": harmless})
    connection.execute("SET lock_configuration = true")
    result = None
    for statement in _statements(query):
        for start, stop in reversed(list(_places_written(statement))):
            path = _path_in(statement[start:stop], connection)
            _require_outside(path, home)
            statement[start:stop] = [_Token(f" {literal(path)} ", 0, True)]  # so that it is the path that was checked
        result = connection.execute("".join(token.text for token in statement))
    return result


def _statements(query: str) -> list[list[_Token]]:
    """Comments become spaces."""
    encoded, depth = query.encode(), 0
    statements: list[list[_Token]] = [[]]
    for (start, kind), (stop, _) in pairwise([*duckdb.tokenize(query), (len(encoded), None)]):
        text = encoded[start:stop].decode()
        if kind == duckdb.token_type.comment:
            if statements[-1]:
                statements[-1][-1] = statements[-1][-1]._replace(text=f"{statements[-1][-1].text} ")
        elif text.strip() == ";":
            statements.append([])
        else:
            depth -= text.strip() == ")"
            statements[-1].append(_Token(text, depth, kind == duckdb.token_type.string_const))
            depth += text.strip() == "("
    return [statement for statement in statements if statement]


def _places_written(statement: Sequence[_Token]) -> Iterator[tuple[int, int]]:
    """The span of tokens of each path that the statement may write."""
    words = ["", *(token.word for token in statement), "", ""]
    copying: set[int] = set()  # the depths at which a COPY has begun
    for at, token in enumerate(statement):
        before, word, after = words[at : at + 3]
        if (word, after) == ("IMPORT", "DATABASE") or word.strip('"') == "IMPORT_DATABASE":
            raise AircapError("aircap sql is read-only, so it cannot import a database")
        if (
            word.strip("\"'") in ("FILENAME_PATTERN", "FILE_EXTENSION")
            and copying
            and not re.fullmatch(r"'[^/\\]*'", after)
        ):
            raise AircapError(f"{word} must be plain text with no folder in it; name the folder after TO")
        copying = {depth for depth in copying if depth <= token.depth}
        if word == "COPY" and after != "FROM":  # COPY FROM DATABASE writes only to one that is attached
            copying.add(token.depth)
        if word == "TO" and token.depth in copying and before != "SIMILAR" and after:
            yield at + 1, _end_of_path(statement, at + 1)
        elif (word, after) == ("EXPORT", "DATABASE") or (word == "ATTACH" and _attaches_for_writing(words[at:])):
            start = next((i for i in range(at, len(statement)) if statement[i].is_string or words[i + 1] == "("), None)
            if start is not None:
                yield start, _end_of_path(statement, start)


def _attaches_for_writing(words: Sequence[str]) -> bool:
    """Beside a read-only database, another is read-only too unless an option says otherwise."""
    options = [(word.strip("\"'"), after) for word, after in pairwise(words)]
    return any(
        re.fullmatch(r"READ_?WRITE", word) or (re.fullmatch(r"READ_?ONLY", word) and after not in (",", ")", "TRUE"))
        for word, after in options
    )


def _end_of_path(statement: Sequence[_Token], start: int) -> int:
    """A path is an expression in brackets, text in one or more pieces, or a name with dots in it."""
    stop = start + 1
    if statement[start].word == "(":
        return next((i + 1 for i in range(stop, len(statement)) if statement[i].depth == statement[start].depth), stop)
    while stop < len(statement) and (
        (statement[start].is_string and statement[stop].is_string)
        or "." in (statement[stop].word, statement[stop - 1].word)
    ):
        stop += 1
    return stop


def _path_in(tokens: Sequence[_Token], connection: duckdb.DuckDBPyConnection) -> str:
    if tokens[0].is_string or tokens[0].word == "(":
        [(path,)] = connection.execute(f"SELECT {''.join(token.text for token in tokens)}").fetchall()
        return str(path)
    name = "".join(token.text.strip().strip('"') for token in tokens)
    return "/dev/stdout" if name.lower() == "stdout" else name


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
