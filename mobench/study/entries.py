"""The forms in which Python may give a study its problems and algorithms."""

import glob
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

_KEYS_OF_ONE_TABLE = {"name", "file", "fronts"}
_INSTANCE_FILES = {".csv", ".dat", ".json", ".ods", ".toml", ".tsv", ".txt", ".xls", ".xlsx"}


def as_tables(given: Any, *, may_be_file: bool) -> Any:
    """Tables, from a list or a dictionary by label. Anything else is left to be refused."""
    if isinstance(given, Mapping):
        if _KEYS_OF_ONE_TABLE & given.keys():
            return given
        return [_labelled(label, _table(item, may_be_file)) for label, item in given.items()]
    several = isinstance(given, Iterable) and not isinstance(given, str | set | frozenset | type)
    if several:
        return [_table(item, may_be_file) for item in given]
    return (
        [_table(given, may_be_file)]
        if hasattr(given, "n_obj") or hasattr(given, "setup")
        else given
    )


def _table(item: Any, may_be_file: bool) -> Any:
    if isinstance(item, Mapping):
        return dict(item)
    if isinstance(item, str | PathLike):
        text = str(item)
        is_instance = Path(text).suffix.lower() in _INSTANCE_FILES or glob.has_magic(text)
        is_code = ".py:" in text or text.endswith(".py")
        is_file = not is_code and (is_instance or not isinstance(item, str))
        return {"file" if may_be_file and is_file else "name": text}
    return {"name": item}


def _labelled(label: Any, table: dict[str, Any]) -> dict[str, Any]:
    if table.get("label", label) != label:
        raise ValueError(f"{label!r} has the label {table['label']!r} too; keep one")
    return table | {"label": label}


def title(name: Any) -> str:
    """Of a name, a class or an instance."""
    if isinstance(name, str):
        return name
    return (name if isinstance(name, type) else type(name)).__name__
