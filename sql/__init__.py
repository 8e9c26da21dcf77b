"""The queries worth reading, in a folder for each subject and a file for each step.

Each follows a `-- name:` line, and binds values as $parameters.
"""

import re
from collections.abc import Callable
from functools import cache
from importlib.resources import files
from typing import TypeAlias

from aircap.named_rows import Row

Query: TypeAlias = Callable[..., list[Row]]  # runs SQL on the working or the published database


def statement(path: str) -> str:
    """The statement that a file and a name stand for, such as `capacity/curves/curves_are_concave`."""
    file, name = path.rsplit("/", 1)
    return _statements(file)[name]


@cache
def _statements(file: str) -> dict[str, str]:
    text = files(__name__).joinpath(*f"{file}.sql".split("/")).read_text(encoding="utf-8")
    _, *names_and_texts = re.split(r"(?m)^-- name: (\w+)\s*\n", text)
    return dict(zip(names_and_texts[::2], names_and_texts[1::2], strict=True))
