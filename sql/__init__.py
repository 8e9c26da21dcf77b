"""The queries worth reading, one file to a subject. Each follows a `-- name:` line, and binds values as $parameters."""

import re
from collections.abc import Callable
from functools import cache
from importlib.resources import files
from typing import Any, TypeAlias

Query: TypeAlias = Callable[..., list[tuple[Any, ...]]]  # runs SQL on the working or the published database


def statement(path: str) -> str:
    """The statement that `subject/name` names, such as `checks/curves_are_concave`."""
    subject, name = path.split("/")
    return _statements(subject)[name]


@cache
def _statements(subject: str) -> dict[str, str]:
    text = files(__name__).joinpath(f"{subject}.sql").read_text(encoding="utf-8")
    _, *names_and_texts = re.split(r"(?m)^-- name: (\w+)\s*\n", text)
    return dict(zip(names_and_texts[::2], names_and_texts[1::2], strict=True))


def has_table(query: Query, name: str) -> bool:
    """A file that was published in an earlier format lacks the newer tables, until the next run."""
    return bool(query("FROM duckdb_tables() WHERE table_name = $name", name=name))
