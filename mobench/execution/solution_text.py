"""Writes solutions as text for the store, whatever their variables are."""

import dataclasses
import enum
import json
import re
import types
from collections.abc import Iterable, Mapping, Set
from typing import Any

import numpy as np

_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")
_NAMED = (type, types.FunctionType, types.BuiltinFunctionType, types.ModuleType, np.ufunc)


def as_text(problem: Any, solutions: Iterable[Any]) -> tuple[str, ...]:
    """The problem's `format_solution` of each solution, or else JSON. It never raises."""
    return tuple(_text(problem, solution) for solution in solutions)


def _text(problem: Any, solution: Any) -> str:
    if not hasattr(problem, "format_solution"):
        return _json(solution)
    try:
        return str(problem.format_solution(solution))
    except Exception as error:
        return _storable(f"{_json(solution)} (format_solution raised {_described(error)})")


def _storable(text: str) -> str:
    return text.encode(errors="backslashreplace").decode()


def _json(solution: Any) -> str:
    if isinstance(solution, np.ndarray) and solution.dtype.char in "?bBhHiIlLqQefd":
        return json.dumps(solution.tolist())
    try:
        return _storable(json.dumps(_plain(solution, set()), ensure_ascii=False))
    except Exception:
        return json.dumps(_described(solution))


def _plain(value: Any, met: set[int]) -> Any:
    """What JSON can hold. `met` names the values that enclose this one, to end a cycle."""
    if isinstance(value, enum.Enum):
        return f"{type(value).__name__}.{value.name}"
    if isinstance(value, np.ndarray | np.generic):
        value = float(value) if isinstance(value, np.floating) else value.tolist()
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, _NAMED):
        return value.__name__
    if id(value) in met:
        return "..."
    met.add(id(value))
    plain = _parts(value, met)
    met.remove(id(value))
    return plain


def _parts(value: Any, met: set[int]) -> Any:
    if isinstance(value, Mapping):
        return {_key(_plain(key, met)): _plain(part, met) for key, part in value.items()}
    if isinstance(value, Set):
        return sorted((_plain(part, met) for part in value), key=json.dumps)
    if isinstance(value, list | tuple):
        return [_plain(part, met) for part in value]
    if dataclasses.is_dataclass(value):
        fields = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    elif getattr(type(value), "__repr__", None) is object.__repr__:
        state: Any = object.__getstate__(value)  # with slots, a pair of dictionaries
        groups = state if isinstance(state, tuple) else (state,)
        fields = {name: part for group in groups for name, part in (group or {}).items()}
    else:
        return _described(value)
    return {type(value).__name__: _plain(fields, met)}


def _key(plain: Any) -> str:
    return plain if isinstance(plain, str) else json.dumps(plain)


def _described(value: Any) -> str:
    try:
        return _ADDRESS.sub("", repr(value))
    except Exception:
        return f"<{type(value).__name__}>"
