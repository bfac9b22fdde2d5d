"""All that the compiler would build into a function: its code, its helpers and their constants."""

import functools
import hashlib
import sys
from collections.abc import Callable, Iterator
from enum import Enum, EnumMeta
from pathlib import Path
from types import BuiltinFunctionType, CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
from numba.core.registry import cpu_target

from mobench import errors
from mobench.tracing import bytecode
from mobench.tracing.digests import digest
from mobench.tracing.origins import is_library, top

MARK = "__mobench_counts_references__"
"""The attribute of a `jitable` (True) or a `kernel` (False). A pickled copy keeps it."""

_LIBRARIES = sys.stdlib_module_names | {"numba", "numpy"}
_LARGEST_CONSTANT = 10**6
"""Bytes. numba refers to a larger array by its address."""
_SETTINGS = ("OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE", "BOUNDSCHECK", "DEBUG_NRT")
_CONSTANTS = (
    *(bool, int, float, complex, str, bytes, slice, range, type(None), type(...)),
    *(np.generic, np.dtype, np.ufunc, BuiltinFunctionType, type(np.sum)),
)


def _home(function: FunctionType) -> str:
    return top(str(function.__globals__.get("__name__")))


def _is_builtin(module: str) -> bool:
    """Whether numba has its own code for it. A user's file may bear a standard module's name."""
    return top(module) in _LIBRARIES and is_library(module)


def _is_our_error(value: Any) -> bool:
    """Compiled code raises it by its name, which means the same in every process."""
    is_error = isinstance(value, type) and issubclass(value, Exception)
    return is_error and value.__module__ == errors.__name__


def is_fixed(value: Any) -> bool:
    """Whether it is a function or a module that cannot change while the process lives."""
    if isinstance(value, ModuleType):
        return _is_builtin(value.__name__) or top(value.__name__) == "mobench"
    if not isinstance(value, FunctionType):
        return False
    made = "<" in value.__code__.co_qualname
    return _is_builtin(_home(value)) or (_home(value) == "mobench" and not made)


def globals_of(function: FunctionType) -> list[str]:
    names = dict.fromkeys(chain[0] for chain in bytecode.read(function.__code__).chains)
    return [name for name in names if name in function.__globals__]


def attributes_of(module: ModuleType, code: CodeType) -> list[str]:
    """Those that the code may take: it can hold the module in a variable."""
    return [name for name in dict.fromkeys(_names(code)) if name in vars(module)]


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def body_of(value: Any) -> FunctionType | None:
    """The function under `njit`, `vectorize`, `guvectorize` or `cfunc`."""
    kinds = ("CPUDispatcher", "DUFunc", "GUFunc", "CFunc")
    known = top(type(value).__module__) == "numba" and type(value).__name__ in kinds
    return value.__wrapped__ if known else None


def overloads_of(function: FunctionType) -> list[Any]:
    """What `numba.extending` compiles in place of the function's own body."""
    if MARK in vars(function):
        return []
    cpu_target.typing_context.refresh()
    known = cpu_target.typing_context._lookup_global(function)
    found = [getattr(one, "_overload_func", one) for one in getattr(known, "templates", ())]
    return [one for one in found if not one.__qualname__.startswith("register_jitable.")]


class Reach:
    """A digest of what a function reaches now, and a quick test of whether that has changed."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.storable = True
        """False if the compiler may see more than the digest does, or builds in an address."""
        self._root = function
        self._checks: list[Callable[[], bool]] = []
        self._seen: dict[Any, int] = {}
        facts = "\n".join(self._facts(function, None))
        self.digest = hashlib.sha256(facts.encode()).hexdigest()[:16]

    def changed(self) -> bool:
        return bool(self._checks) and not all(check() for check in self._checks)

    def _facts(self, value: Any, code: CodeType | None) -> Iterator[str]:
        if isinstance(value, FunctionType):
            yield from self._function(value)
        elif isinstance(value, ModuleType):
            yield from self._module(value, code)
        elif isinstance(value, tuple):
            yield f"{type(value).__name__} {getattr(value, '_fields', len(value))}"
            for item in value:
                yield from self._facts(item, code)
        elif body := body_of(value):
            self.storable &= type(value).__name__ != "CFunc"
            yield _settings(value)
            yield from self._function(body)
        else:
            yield self._leaf(value)

    def _function(self, function: FunctionType) -> Iterator[str]:
        if _is_builtin(_home(function)):
            yield digest(function)
        elif is_fixed(function) and function is not self._root:
            reach = fixed_reach(function)
            self.storable &= reach.storable
            yield reach.digest
        elif function in self._seen:
            yield f"again {self._seen[function]}"
        else:
            self._seen[function] = len(self._seen)
            yield from self._body(function)

    def _body(self, function: FunctionType) -> Iterator[str]:
        code, names = function.__code__, globals_of(function)
        if _home(function) != "mobench":
            self._watch(vars(function).get, MARK)
            for name in ("__code__", "__defaults__", "__kwdefaults__"):
                self._watch(functools.partial(getattr, function), name)
            for cell in function.__closure__ or ():
                self._watch(functools.partial(getattr, cell), "cell_contents")
            for name in {chain[0] for chain in bytecode.read(code).chains}:
                self._watch(function.__globals__.get, name)
        yield f"{bytecode.read(code).digest} {vars(function).get(MARK)} {names}"
        cells = tuple(cell.cell_contents for cell in function.__closure__ or ())
        defaults = function.__defaults__, tuple((function.__kwdefaults__ or {}).items())
        values = tuple(function.__globals__[name] for name in names)
        yield from self._facts((defaults, cells, values), code)
        if overloads := overloads_of(function):
            self.storable &= _home(function) == "mobench"  # ours reach nothing else
            yield digest(overloads)

    def _module(self, module: ModuleType, code: CodeType | None) -> Iterator[str]:
        if _is_builtin(module.__name__) or code is None or (module, code) in self._seen:
            yield module.__name__
            return
        self._seen[module, code] = len(self._seen)
        self.storable &= "__getattr__" not in vars(module)
        for name in attributes_of(module, code):
            if not is_fixed(module):
                self._watch(vars(module).get, name)
            yield name
            yield from self._facts(vars(module)[name], code)

    def _leaf(self, value: Any) -> str:
        if isinstance(value, np.ndarray | np.void):
            content = value.tobytes()
            self.storable &= len(content) <= _LARGEST_CONSTANT
            self._checks.append(lambda: value.tobytes() == content)
            return f"{value.dtype} {value.flags.c_contiguous} {digest(value)}"
        if isinstance(value, Enum | EnumMeta):
            kind: Any = value if isinstance(value, EnumMeta) else type(value)
            return digest(
                [repr(value), {name: one.value for name, one in kind.__members__.items()}]
            )
        if isinstance(value, type) and issubclass(value, tuple):
            named = [getattr(value, name, None) for name in ("_fields", "_field_defaults")]
            return digest([value.__qualname__, named])
        if isinstance(value, numba.types.Type) or _is_our_error(value):
            return repr(value)
        owner = value if isinstance(value, type) else getattr(value, "_defn", None)
        library = _is_builtin(str(getattr(owner, "__module__", None)))
        if library and not isinstance(value, type):  # one of numba's intrinsics
            return digest(owner)
        self.storable &= library or isinstance(value, _CONSTANTS)
        return digest(value)

    def _watch(self, read: Callable[[str], Any], name: str) -> None:
        value = read(name)
        self._checks.append(lambda: read(name) is value)


fixed_reach = functools.cache(Reach)


@functools.cache
def compiler_digest() -> str:
    """Of this package, whose code generators no function reaches by name, and numba's settings.

    numba's own key has none of these, so a draft would be loaded where speed is wanted.
    """
    sources = map(Path.read_bytes, sorted(Path(__file__).parent.glob("*.py")))
    settings = [getattr(numba.config, name) for name in _SETTINGS]
    return hashlib.sha256(b"".join(sources) + repr(settings).encode()).hexdigest()[:16]


def _settings(value: Any) -> str:
    """Options such as fastmath, and the types where they were declared and not met by chance."""
    parts = ("gufunc_builder", "_dispatcher", "_compiler")
    owners = [value, *(getattr(value, part, None) for part in parts)]
    names = ("targetoptions", "locals", "identity", "_sig", "writable_args")
    options = [_ordered(getattr(owner, name, None)) for owner in owners for name in names]
    layout = getattr(owners[1], "signature", None)
    return f"{type(value).__name__} {options} {layout} {declared_types(value)}"


def _ordered(value: Any) -> Any:
    if isinstance(value, dict):
        return sorted((key, _ordered(item)) for key, item in value.items())
    return sorted(value) if isinstance(value, set) else value


def declared_types(value: Any) -> list[Any]:
    if hasattr(value, "gufunc_builder"):
        return [] if value.is_dynamic else list(value.gufunc_builder._sigs)
    if getattr(value, "_frozen", False):
        return [result.signature for result in value._dispatcher.overloads.values()]
    return [] if getattr(value, "_can_compile", True) else list(value.nopython_signatures)
