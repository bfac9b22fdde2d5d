"""Builds the operators that a study file writes as `{ name = "module.Class", params = {...} }`."""

import importlib
import importlib.util
import inspect
import re
import sys
from pathlib import Path
from types import ModuleType
from typing import Any

from mobench.errors import InputError, unknown
from mobench.registry.files import import_file
from mobench.registry.names import describe
from mobench.search.parameters import check_call, check_role

_IN_FILE = re.compile(r"(.+\.py):(\w+)")
_IN_MODULE = re.compile(r"([A-Za-z_]\w*(?:\.\w+)*)[.:](\w+)")


def resolve(value: Any, folder: Path) -> Any:
    """The value with each such table built, at any depth. One with none is returned as it is."""
    return _Tables(folder).resolve(value)


class _Tables:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.files: dict[str, ModuleType] = {}

    def resolve(self, value: Any) -> Any:
        if type(value) is dict:
            if (factory := self._named_by(value)) is not None:
                return _build(factory, self.resolve(value.get("params", {})))
            items = {key: self.resolve(item) for key, item in value.items()}
            return value if all(items[key] is value[key] for key in value) else items
        if type(value) in (list, tuple):
            pairs = [(item, self.resolve(item)) for item in value]
            same = all(old is new for old, new in pairs)
            return value if same else type(value)(new for _, new in pairs)
        return value

    def _named_by(self, table: dict[Any, Any]) -> Any:
        """The class that a table names, or None if it is plain data."""
        name = table.get("name")
        if not table.keys() <= {"name", "params"}:
            return None
        if not isinstance(name, str):
            return name if inspect.isclass(name) else None
        try:
            if match := _IN_FILE.fullmatch(name):
                return _class_in(self._file(match[1]), match[2], match[1])
            match = _IN_MODULE.fullmatch(name)
            return _installed(match[1], match[2]) if match else None
        except InputError:
            raise
        except (Exception, SystemExit) as error:
            raise InputError(f"{name} cannot be loaded: {describe(error)}") from error

    def _file(self, name: str) -> ModuleType:
        if name not in self.files:
            self.files[name] = import_file(self.folder / name)
        return self.files[name]


def _installed(module: str, attribute: str) -> Any:
    """Outside pymoo, a dotted name is data unless it leads to a class that works with pymoo."""
    package = module.partition(".")[0]
    if package == "pymoo":
        return _class_in(importlib.import_module(module), attribute, module)
    if not attribute[0].isupper():
        return None
    if package not in sys.modules and importlib.util.find_spec(package) is None:
        return None
    try:
        found = getattr(importlib.import_module(module), attribute, None)
    except ModuleNotFoundError as error:
        if f"{module}.".startswith(f"{error.name}."):
            return None
        raise
    if not inspect.isclass(found):
        return None
    from_pymoo = any(base.__module__.startswith("pymoo.") for base in found.__mro__)
    return found if from_pymoo or hasattr(found, "do") else None


def _class_in(module: ModuleType, attribute: str, place: str) -> Any:
    found = getattr(module, attribute, None)
    if inspect.ismodule(found):
        raise InputError(f"{place}.{attribute} is a module; name a class in it")
    if not callable(found):
        classes = [name for name, one in vars(module).items() if inspect.isclass(one)]
        raise InputError(f"{place} has an {unknown('class', attribute, classes)}")
    return found


def _build(factory: Any, params: Any) -> Any:
    name = factory.__name__
    if not isinstance(params, dict):
        raise InputError(f"{name}: params must be a table, not {params!r}")
    if not inspect.isclass(factory) and not params:
        return factory  # a function, such as a tournament's comparison
    try:
        check_call(factory, params)
        for key, value in params.items():
            check_role(key, value)
        return factory(**params)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except (Exception, SystemExit) as error:
        raise InputError(f"{name} refuses its params: {describe(error)}") from error
