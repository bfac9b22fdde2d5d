"""Whose code a module is: a library's, which is known by its version, or the user's."""

import functools
import re
import sys
import sysconfig
from pathlib import Path
from types import ModuleType
from typing import Any

PLUGIN_PREFIX = "mobench_plugin_"
"""A file that a study names is a module of this prefix, its stem and a digest of its text."""

_PLUGIN_NAME = re.compile(rf"({PLUGIN_PREFIX}\w*)_[0-9a-f]{{12}}")
_HEAP_TYPE = 1 << 9
_STANDARD = Path(sysconfig.get_path("stdlib"))


def top(module: str) -> str:
    return module.partition(".")[0]


def steady(module: str) -> str:
    """A module's name without what changes with a comment."""
    return _PLUGIN_NAME.sub(r"\1", module) if module.startswith(PLUGIN_PREFIX) else module


def is_library(module: str) -> bool:
    """For a module that is imported. Code from nowhere is the user's."""
    if top(module) == "mobench":
        return True
    if module == "__main__" or module.startswith(PLUGIN_PREFIX):
        return False
    for name in (module, top(module)):
        if place := place_of(sys.modules.get(name)):
            return is_installed(place)
    return top(module) in sys.stdlib_module_names


def is_made_up(owner: type) -> bool:
    """A class from `exec`, `type` or `make_dataclass` can bear the name of a standard module."""
    in_python = owner.__flags__ & _HEAP_TYPE and owner.__module__ in ("abc", "builtins", "types")
    return bool(in_python) and look_up(owner.__module__, owner.__qualname__) is not owner


def place_of(module: ModuleType | None) -> str | None:
    """Its file, or the folder of a package that has none."""
    names = getattr(module, "__dict__", {})
    return names.get("__file__") or next(iter(names.get("__path__") or ()), None)


@functools.cache
def is_installed(file: str) -> bool:
    """An editable installation is not: its files change while its version stays."""
    path = Path(file)
    return not {"site-packages", "dist-packages"}.isdisjoint(path.parts) or (
        path.is_relative_to(_STANDARD)
    )


def look_up(module: str, qualified_name: str) -> Any:
    """What the name stands for now, or None. No descriptor is called."""
    found: Any = sys.modules.get(module)
    for name in filter(None, qualified_name.split(".")):
        found = getattr(found, "__dict__", {}).get(name)
    return found
