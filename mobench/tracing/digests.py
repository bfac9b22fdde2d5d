"""A digest of a value, with all the user's code that it reaches and the data that this reads.

Unlike a pickle it is the same in every process, and unlike a name it changes with every edit.
"""

import hashlib
import importlib
import importlib.util
import marshal
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import PurePath
from types import BuiltinFunctionType, CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

import numpy as np

from mobench.tracing import bytecode
from mobench.tracing.origins import is_installed, is_library, is_made_up, look_up, steady, top
from mobench.tracing.states import class_attributes, is_own_generator, parts_of

_PLAIN = {bool, int, float, complex, bytes, type(None)}
_READS_ANY_GLOBAL = {"globals", "eval", "exec"}


class Place(NamedTuple):
    """An attribute of a module, or of a class or function in it."""

    module: str
    owner: str
    name: str


class _Mark(bytes):
    """Tells structure from data."""


def digest(value: Any) -> str:
    return Tracer().digest(value)


class Tracer:
    """Remembers what its digests have reached.

    Args:
        has_source: whether a module of the user's is compared by its source. Its functions and
            classes then count by name, and the data that they read are listed in `bindings`.
            All other code of the user's counts by its bytecode, together with its data.
        folder: paths count from here, so that a study's folder may move.
    """

    def __init__(
        self, has_source: Callable[[str], bool] = lambda module: False, folder: str = ""
    ) -> None:
        self._has_source, self._folder = has_source, folder
        self.modules: set[str] = set()
        """Those of the user's."""
        self.libraries: set[str] = set()
        self.bindings: dict[Place, Any] = {}
        self.generators: list[Any] = []
        """Random generators other than the global ones."""

    def digest(self, value: Any) -> str:
        return self._digest(value, {})

    def _digest(self, value: Any, seen: dict[int, tuple[int, Any]]) -> str:
        """With a stack of its own, since a graph or a linked list can be of any depth."""
        result, waiting = hashlib.sha256(), [value]
        while waiting:
            item = waiting.pop()
            kind = type(item)
            if kind is _Mark:
                result.update(len(item).to_bytes(8) + item)
            elif kind in _PLAIN or kind is str:
                result.update(marshal.dumps(self._moved(item) if kind is str else item, 2))
            elif id(item) in seen:
                result.update(b"again %d;" % seen[id(item)][0])
            else:
                if kind not in (tuple, frozenset):  # which Python may or may not share
                    seen[id(item)] = len(seen), item
                parts = self._parts(item, seen)
                result.update(b"%a of %d;" % (kind.__name__, len(parts)))
                waiting += reversed(parts)
        return result.hexdigest()[:16]

    def _moved(self, text: str) -> str:
        inside = self._folder and text.startswith(self._folder)
        return "\0" + text[len(self._folder) :] if inside else text

    def _parts(self, value: Any, seen: dict[int, tuple[int, Any]]) -> list[Any]:
        kind = type(value)
        if kind in (list, tuple):
            plain = set(map(type, value)) <= _PLAIN
            return [_Mark(marshal.dumps(value, 2))] if plain else list(value)
        if kind is dict:
            return [list(value), list(value.values())]
        if issubclass(kind, set | frozenset):
            own = [] if kind in (set, frozenset) else [kind, getattr(value, "__dict__", None)]
            return [*own, *sorted(self._member(member, seen) for member in value)]
        if kind in (np.ndarray, np.memmap) or issubclass(kind, np.generic):
            return _array(np.asarray(value))
        if issubclass(kind, PurePath):
            return [str(value)]
        if kind is FunctionType:
            return self._function(value)
        if kind is CodeType:
            return [bytecode.read(value).digest]
        if issubclass(kind, type):
            return self._class(value)
        if issubclass(kind, ModuleType):
            return self._module(value)
        if kind is BuiltinFunctionType and value.__module__:
            self._is_users(value.__module__)
        if is_own_generator(value):
            self.generators.append(value)
        return parts_of(value)

    def _member(self, member: Any, seen: dict[int, tuple[int, Any]]) -> str:
        """What one member of a set has reached must not bear on the next: their order is chance."""
        known = len(seen)
        found = self._digest(member, seen)
        while len(seen) > known:
            seen.popitem()
        return found

    def _is_users(self, module: str) -> bool:
        library = is_library(module)
        (self.libraries if library else self.modules).add(top(module) if library else module)
        return not library

    def _stands_at(self, module: str, name: str, value: object) -> bool:
        found = look_up(module, name)
        return self._has_source(module) and getattr(found, "__func__", found) is value

    def _function(self, function: FunctionType) -> list[Any]:
        # A decorator copies __module__ and __qualname__, but not these.
        module, name = str(function.__globals__.get("__name__")), function.__code__.co_qualname
        own = {key: getattr(function, key) for key in ("__defaults__", "__kwdefaults__")}
        cells = list(_cell_contents(function))
        if not self._is_users(module):
            made = [own, cells, function.__code__] if "<" in name else []
            return [module, name, *made]
        own |= {key: value for key, value in vars(function).items() if not key.startswith("__")}
        if self._stands_at(module, name, function):
            self.bindings |= {Place(module, name, k): v for k, v in own.items() if v is not None}
            return [steady(module), name, cells, self._globals(function)]
        home = str(function.__module__), function.__qualname__
        if self._stands_at(*home, function):  # a decorator's wrapper
            self.bindings |= {Place(*home, k): v for k, v in own.items() if v is not None}
        return [function.__code__, own, cells, self._globals(function)]

    def _globals(self, function: FunctionType) -> list[Any]:
        reading, names = bytecode.read(function.__code__), function.__globals__
        found = [part for chain in reading.chains for part in self._read(names, chain)]
        module = sys.modules.get(names.get("__name__", ""))
        if any(chain[0] in _READS_ANY_GLOBAL for chain in reading.chains):
            found.append(module)
        for wanted in reading.imports:
            found += self._imported(wanted, names.get("__package__"))
        return found

    def _read(self, names: dict[str, Any], chain: tuple[str, ...]) -> list[Any]:
        """Of a module, only the attribute that is taken counts."""
        name, module = chain[0], str(names.get("__name__"))
        if name not in names or (name.startswith("__") and name.endswith("__")):
            return []
        value = names[name]
        taken = chain[1:] and not chain[1].startswith("__")
        if isinstance(value, ModuleType) and taken and self._is_users(value.__name__):
            return self._read(vars(value), chain[1:])
        if self._has_source(module) and getattr(sys.modules[module], "__dict__", None) is names:
            self.bindings[Place(module, "", name)] = value
            return []
        return [name, value]

    def _imported(self, wanted: bytecode.Import, package: str | None) -> list[Any]:
        """An import within a function. A library's can wait; the user's module is needed now."""
        with suppress(Exception, SystemExit):  # the run will meet the fault, if it gets there
            name = importlib.util.resolve_name(wanted.module, package)
            if top(name) not in sys.modules:
                spec = importlib.util.find_spec(top(name))
                if spec is None or top(name) in sys.stdlib_module_names:
                    return []
                if is_installed(spec.origin or next(iter(spec.submodule_search_locations or ()))):
                    self.libraries.add(top(name))
                    return []
            elif not self._is_users(top(name)):
                return []
            module = __import__(name, fromlist=wanted.names or ["__name__"])
            self._is_users(name)
            taken = [part for one in wanted.names for part in self._read(vars(module), (one,))]
            return taken if wanted.names else [module]
        return []

    def _class(self, owner: type) -> list[Any]:
        module, name = str(owner.__module__), owner.__qualname__
        if not self._is_users(module) and not is_made_up(owner):
            # pymoo's wrappers make a class with the wrapped object's among its bases.
            return [module, name, look_up(module, name) is owner or owner.__bases__]
        attributes = dict(sorted(class_attributes(owner)))
        if self._stands_at(module, name, owner):
            self.bindings |= {Place(module, name, key): v for key, v in attributes.items()}
            return [steady(module), name, owner.__bases__, type(owner)]
        return [name, owner.__bases__, type(owner), attributes]

    def _module(self, module: ModuleType) -> list[Any]:
        """Any attribute may be read of a module that is handed about."""
        if module.__name__ == "__main__" or not self._is_users(module.__name__):
            return [module.__name__]
        names = vars(module)
        read = [part for name in sorted(names) for part in self._read(names, (name,))]
        return [steady(module.__name__), *read]


def _array(array: np.ndarray) -> list[Any]:
    if array.dtype.hasobject or array.dtype.names:
        return [str(array.dtype), array.shape, array.ravel().tolist()]
    content = np.ascontiguousarray(array).reshape(-1).view(np.uint8) if array.size else b""
    return [array.dtype.str, array.shape, hashlib.sha256(content).digest()]  # type: ignore[arg-type]


def _cell_contents(function: FunctionType) -> Iterator[Any]:
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # not assigned yet
            yield cell.cell_contents
