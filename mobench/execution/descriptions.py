"""An operator, or any other parameter, as a short text that is the same in every process."""

import functools
import inspect
import re
from collections.abc import Iterable, Mapping
from enum import Enum
from typing import Any

import numpy as np
from pymoo.core.variable import Variable

from mobench.search.parameters import inherited_defaults

ADDRESS = re.compile(r"\b0x[0-9a-fA-F]{6,}")

_DEPTH = 4
_MOST_ITEMS = 12


def describe(value: Any, depth: int = _DEPTH) -> str:
    """Such as `SBX(eta=20, repair=RoundingRepair())`."""
    if isinstance(value, Variable):
        return describe(value.value, depth)
    if isinstance(value, np.ndarray) and value.size > _MOST_ITEMS:
        return f"array{value.shape}"
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Enum):
        return str(value.name)
    if isinstance(value, bool | int | float | str | None):
        return repr(value)
    if not depth:
        return "..."
    if isinstance(value, list | tuple | set | frozenset | Mapping):
        return _collection(value, depth - 1)
    if isinstance(value, functools.partial):
        return call(describe(value.func, depth - 1), value.keywords, value.args, depth - 1)
    if isinstance(name := getattr(value, "__name__", None), str):
        return name.strip("<>")
    if not hasattr(value, "__dict__") and not ADDRESS.search(text := repr(value)):
        return text
    shown = {name: one for name, one in settings_of(value).items() if one is not None}
    return call(type(value).__name__, shown, depth=depth - 1)


def call(
    name: str, keywords: Mapping[str, Any], arguments: Iterable[Any] = (), depth: int = _DEPTH
) -> str:
    named = (f"{key}={describe(value, depth)}" for key, value in keywords.items())
    return f"{name}({', '.join([*(describe(value, depth) for value in arguments), *named])})"


def settings_of(thing: object) -> dict[str, Any]:
    """The attributes that are pymoo variables, or are named after a constructor's parameter."""
    held, kind = getattr(thing, "__dict__", {}), type(thing)
    settings: dict[str, Any] = {k: one for k, one in held.items() if isinstance(one, Variable)}
    for name in keywords_of(kind):
        if stored := next((key for key in (name, f"_{name}") if key in held), None):
            settings[name] = held[stored]
    if isinstance(settings.get("name"), str) and settings["name"] == kind.__name__:
        del settings["name"]
    return settings


def keywords_of(kind: type) -> dict[str, Any]:
    """With their defaults. What only a base class requires is no setting of this class."""
    try:
        own, defaults = inspect.signature(kind).parameters, inherited_defaults(kind)
    except (TypeError, ValueError):  # a compiled class may have no signature
        return {}
    empty = inspect.Parameter.empty
    return {name: one for name, one in defaults.items() if name in own or one is not empty}


def _collection(items: Any, depth: int) -> str:
    if len(items) > _MOST_ITEMS:
        return f"{type(items).__name__}({len(items)})"
    if isinstance(items, Mapping):
        pairs = (f"{describe(key, depth)}: {describe(one, depth)}" for key, one in items.items())
        return "{" + ", ".join(pairs) + "}"
    texts = [describe(item, depth) for item in items]
    if isinstance(items, set | frozenset):
        return "{" + ", ".join(sorted(texts)) + "}"
    return "[" + ", ".join(texts) + "]"
