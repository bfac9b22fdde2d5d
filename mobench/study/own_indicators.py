"""The `indicators` of a study: mobench's by name, and the user's own functions."""

import functools
import inspect
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from mobench import indicators
from mobench.errors import InputError
from mobench.registry.names import function_in_file
from mobench.results.catalogue import COMPUTED, OwnIndicators, indicator_name, known_indicator


class Chosen(NamedTuple):
    names: list[str]
    own: OwnIndicators


def chosen_in(entries: Sequence[Any] | None, folder: Path) -> Chosen:
    """A file is looked for relative to `folder`."""
    names, own = [], dict[str, Any]()
    for entry in entries or ():
        function = function_in_file(entry, folder) if _is_in_file(entry) else entry
        name = function if isinstance(function, str) else _name(function)
        if isinstance(function, str) or _is_ours(function, name):
            names.append(indicator_name(name))
            continue
        _check(function, name)
        name = f"own_{name}" if _is_taken(name) else name
        if own.setdefault(name, function) is not function:
            raise InputError(f"two functions are called {name}; give each its own __name__")
        names.append(name)
    return Chosen(list(dict.fromkeys(names)), own)


def _is_in_file(entry: object) -> bool:
    return isinstance(entry, str) and entry.rpartition(":")[0].endswith(".py")


def _is_ours(function: object, name: str) -> bool:
    return _is_taken(name) and getattr(indicators, name, None) is function


def _is_taken(name: str) -> bool:
    return known_indicator(name) is not None or name.lower() in (its.name for its in COMPUTED)


def _name(function: Any) -> str:
    if isinstance(function, functools.partial) and not hasattr(function, "__name__"):
        return _name(function.func)
    return " ".join(str(getattr(function, "__name__", type(function).__name__)).strip("<>").split())


def _check(function: Any, name: str) -> None:
    try:
        inspect.signature(function).bind("front", "reference")
    except TypeError:
        raise InputError(f"{name} must be a function of (front, reference)") from None
    except ValueError:  # compiled code may have no signature
        pass
    if not isinstance(getattr(function, "higher_is_better", False), bool):
        raise InputError(f"{name}.higher_is_better must be True or False")
