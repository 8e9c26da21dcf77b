"""TOML files checked against a model, with errors that name the key and the remedy."""

import tomllib
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from aircap.errors import AircapError, suggestion
from aircap.home.decoding import UNICODE, decode
from aircap.names.limits import MAX_COUNT

MAX_BYTES = 20_000_000


Count = Annotated[int, Field(ge=0, le=MAX_COUNT, strict=True)]


class TomlTable(BaseModel):
    """A table of keys. An unknown key is an error that suggests the nearest one."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, keys: Any) -> Any:
        known = [field.alias or name for name, field in cls.model_fields.items()]
        require_known(keys if isinstance(keys, Mapping) else (), known)
        return keys

    @classmethod
    def of(cls, keys: Mapping[str, Any]) -> Self:
        try:
            return cls.model_validate(keys)
        except ValidationError as error:
            raise AircapError(_explain(error)) from None


def require_known(keys: Iterable[object], known: Collection[str]) -> None:
    for key in keys:
        if key not in known:
            raise AircapError(f'unknown key "{key}"; {suggestion(str(key), known)}')


def is_toml(path: Path) -> bool:
    return path.suffix.lower() == ".toml"


def read_toml(path: Path) -> dict[str, Any]:
    try:
        if path.stat().st_size > MAX_BYTES:
            raise AircapError(f"the file is over the limit of {MAX_BYTES // 10**6} MB")
        if (text := decode(path.read_bytes(), UNICODE)) is None:
            raise AircapError("the text is not UTF-8; save the file as UTF-8")
        return tomllib.loads(text.content)
    except OSError as error:
        raise AircapError(f"cannot be read: {error.strerror}") from None
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise AircapError(f"not valid TOML: {error}") from None


def _explain(error: ValidationError) -> str:
    first = error.errors()[0]
    place = ""
    for part in first["loc"]:
        if isinstance(part, int):
            place += f" item {part + 1}"
        elif not part.startswith(("<", "[")):  # not the tag of a union's member
            place += f".{part}" if place else part
    if first["type"] == "value_error":
        return f"{place}: {first['ctx']['error']}".removeprefix(": ")
    if first["type"] == "missing":
        return f"{place} is missing"
    expected = first["msg"].replace("Input should be", "expected").replace("a valid integer", "a whole number")
    return f"{place} is {str(first['input'])!r:.60}; {expected[0].lower()}{expected[1:]}".replace("'", '"')
