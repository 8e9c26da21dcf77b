"""Every SQL statement, one to a file. Values are bound as $parameters."""

from functools import cache
from importlib.resources import files


@cache
def statement(file: str, /, **names: str) -> str:
    """The text of `{file}.sql`. `names` fill the {places} of a statement that cannot bind them."""
    text = files(__name__).joinpath(*f"{file}.sql".split("/")).read_text(encoding="utf-8")
    return text.format(**names) if names else text
