"""A private copy of a function and of all that it reaches, for the compiler.

numba remembers what it has made of each helper, with the values that its globals had then. It has
never seen the copies, so it builds in the values of today.
"""

from collections.abc import Callable
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any, cast

import numba
import numpy as np

from mobench.compiling import reach

_REACH = "__mobench_digest__"


def snapshot(function: Callable[..., Any], digest: str) -> Any:
    """The digest goes into the copies' names: machine code is linked by name."""
    return _Snapshot(digest).of(function, None)


def lasting_digest(function: FunctionType) -> str | None:
    """That of a copy or of a fixed function, if it vouches for the code in every process."""
    if _REACH in vars(function):
        return cast(str | None, vars(function)[_REACH])
    return _vouching(reach.fixed_reach(function)) if reach.is_fixed(function) else None


def _vouching(found: reach.Reach) -> str | None:
    return found.digest if found.storable else None


class _Snapshot:
    def __init__(self, digest: str) -> None:
        self.digest = digest
        self.copies: dict[Any, Any] = {}

    def of(self, value: Any, code: CodeType | None) -> Any:
        if reach.is_fixed(value):
            return value
        if id(value) in self.copies:
            return self.copies[id(value)]
        if isinstance(value, FunctionType):
            return value if reach.overloads_of(value) else self._function(value)
        if isinstance(value, ModuleType) and code:
            return self.copies.get((value, code)) or self._module(value, code)
        if isinstance(value, tuple):
            return tuple.__new__(type(value), [self.of(item, code) for item in value])
        if isinstance(value, np.ndarray):
            return self.copies.setdefault(id(value), value.copy(order="K"))
        body = reach.body_of(value)
        return self._decorated(value, body) if body and not reach.is_fixed(body) else value

    def _function(self, function: FunctionType) -> FunctionType:
        copy = self.copies[id(function)] = self._empty(function)
        vars(copy)[reach.MARK] = vars(function).get(reach.MARK, True)
        vars(copy)[_REACH] = _vouching(reach.Reach(function))
        return self._filled(copy, function)

    def _empty(self, function: FunctionType) -> FunctionType:
        # The cache imports a function's module as it loads, and a notebook cannot be imported.
        cells = tuple(CellType() for _ in function.__closure__ or ())
        copy = FunctionType(function.__code__, {"__name__": __name__}, closure=cells)
        copy.__defaults__, copy.__kwdefaults__ = function.__defaults__, function.__kwdefaults__
        copy.__qualname__ = f"{function.__qualname__}_{self.digest}"
        return copy

    def _filled(self, copy: FunctionType, function: FunctionType) -> FunctionType:
        code = function.__code__
        for name in reach.globals_of(function):
            if name != "__name__":
                copy.__globals__[name] = self.of(function.__globals__[name], code)
        for cell, original in zip(copy.__closure__ or (), function.__closure__ or (), strict=True):
            cell.cell_contents = self.of(original.cell_contents, code)
        copy.__defaults__ = self.of(function.__defaults__, code)
        return copy

    def _module(self, module: ModuleType, code: CodeType) -> ModuleType:
        copy = self.copies[module, code] = ModuleType(module.__name__)
        vars(copy)["__getattr__"] = lambda name: getattr(module, name)
        for name in reach.attributes_of(module, code):
            vars(copy)[name] = self.of(vars(module)[name], code)
        return copy

    def _decorated(self, value: Any, body: FunctionType) -> Any:
        empty, types = self._empty(body), reach.declared_types(value)
        if not hasattr(value, "py_func"):
            copy = _decorator(value, types)(self._filled(empty, body))
            return self.copies.setdefault(id(value), copy)
        # Made before its body is filled in, which may call it.
        copy = self.copies[id(value)] = type(value)(empty, value.locals, value.targetoptions)
        self._filled(empty, body)
        for signature in types:
            copy.compile(signature)
        copy.disable_compile(bool(types))
        return copy


def _decorator(value: Any, types: list[Any]) -> Any:
    """What made this `cfunc`, `guvectorize` or `vectorize`."""
    if hasattr(value, "_sig"):
        compiler = value._compiler
        return numba.cfunc(value._sig, locals=compiler.locals, **compiler.targetoptions)
    if builder := getattr(value, "gufunc_builder", None):
        options = builder.targetoptions | {"writable_args": builder.writable_args}
        return numba.guvectorize(*([types] if types else []), builder.signature, **options)
    return numba.vectorize(types, identity=value.identity, **value._dispatcher.targetoptions)
