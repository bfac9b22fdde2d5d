"""The parts of an object that can bear on a result."""

import copyreg
import random
import sys
from collections.abc import Iterator
from enum import Enum
from functools import cached_property, partial
from types import MappingProxyType, MethodType
from typing import Any

import numpy as np

from mobench.tracing.origins import top

# Their objects are handles on the machine, whose state differs from process to process.
_RESOURCES = {
    *("_ctypes", "_queue", "_thread", "_weakrefset", "asyncio", "concurrent", "ctypes"),
    *("distributed", "ipykernel", "IPython", "logging", "multiprocessing", "os", "queue"),
    *("socket", "sqlite3", "subprocess", "tempfile", "threading", "tqdm", "weakref"),
}
_MADE_BY_PYTHON = {"__slotnames__", "_abc_impl"}


def is_resource(value: object) -> bool:
    return top(str(type(value).__module__)) in _RESOURCES


def global_generator(value: object) -> str | None:
    """Where to find it, if it is one that each run seeds afresh."""
    if value is np.random.mtrand._rand:
        return "numpy.random.mtrand:_rand"
    return "random:_inst" if value is random._inst else None


def is_own_generator(value: object) -> bool:
    kinds = np.random.Generator | np.random.RandomState | random.Random
    return issubclass(type(value), kinds) and not global_generator(value)


def is_unseeded(generator: object) -> bool:
    """Only numpy's `Generator` can tell: the system gives it 128 bits, as hardly a user does."""
    sequence = getattr(getattr(generator, "bit_generator", None), "seed_seq", None)
    entropy = getattr(sequence, "entropy", None)
    return isinstance(entropy, int) and entropy >= 2**96


def class_attributes(owner: type) -> Iterator[tuple[str, Any]]:
    """Without what Python, `enum` and `dataclasses` derive from the rest."""
    for name, value in list(vars(owner).items()):
        special = name.startswith("_") and name.endswith("_")
        derived = special and (name.startswith("__") or issubclass(owner, Enum))
        code = hasattr(type(value), "__get__")
        slot = type(value).__name__ in ("member_descriptor", "getset_descriptor", "_tuplegetter")
        if name not in _MADE_BY_PYTHON and not slot and (code or not derived):
            yield name, value


def parts_of(value: Any) -> list[Any]:
    """For anything but plain data, functions, classes and modules."""
    kind, own = type(value), _attributes(value)
    if name := global_generator(value):
        return [name]
    if is_resource(value) or (kind is np.random.Generator and is_unseeded(value)):
        return [kind]
    if isinstance(value, Enum):
        return [kind, value.name, value.value]
    if isinstance(value, MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, staticmethod | classmethod):
        return [kind, value.__func__]
    if isinstance(value, partial):
        return [kind, value.func, value.args, value.keywords]
    if isinstance(value, property):
        return [value.fget, value.fset]
    if isinstance(value, cached_property):
        return [kind, value.func]
    if isinstance(value, MappingProxyType):
        return [dict(value)]
    if isinstance(value, np.vectorize):
        return [kind, *(own.get(name) for name in ("pyfunc", "otypes", "signature", "excluded"))]
    if "__wrapped__" in own and top(kind.__module__) in ("numba", "functools"):
        return [kind, own["__wrapped__"], _compiler_options(value)]
    if (pandas := sys.modules.get("pandas")) and (table := _table(value, pandas)):
        return [kind, *table]
    if any(base.__module__ == "pymoo.core.problem" for base in kind.__mro__):
        return [kind, problem_state(value)]
    return _as_pickled(value)


def _attributes(value: object) -> dict[str, Any]:
    try:
        return dict(object.__getattribute__(value, "__dict__"))
    except (AttributeError, TypeError, ValueError):
        return {}


def _compiler_options(function: Any) -> str:
    """Such as fastmath, and the types where they were declared and not met by chance."""
    builder = getattr(function, "gufunc_builder", None) or getattr(function, "_dispatcher", None)
    options = getattr(builder or function, "targetoptions", None) or {}
    frozen = getattr(function, "_frozen", False) or not getattr(function, "_can_compile", True)
    types = getattr(function, "types", None) or getattr(function, "signatures", None)
    declared = [types if frozen else None, getattr(function, "_sig", None)]
    settings = {key: sorted(v) if isinstance(v, set) else v for key, v in options.items()}
    layout = [getattr(builder, "signature", None), getattr(function, "locals", None)]
    return ascii([sorted(settings.items()), declared, layout])


def _table(value: Any, pandas: Any) -> list[Any] | None:
    """The pickle of a table changes with how it was made, and with what was looked up in it."""
    if isinstance(value, pandas.DataFrame):
        return [value.columns, [column for _, column in value.items()], value.attrs]
    if isinstance(value, pandas.Series):
        return [value.name, value.index, _dtype(value), value.to_numpy()]
    if isinstance(value, pandas.Index):
        return [list(value.names), _dtype(value), value.to_numpy()]
    return None


def _dtype(column: Any) -> list[Any]:
    kind = column.dtype
    return [str(kind), getattr(kind, "categories", None), getattr(kind, "ordered", None)]


def problem_state(problem: Any) -> Any:
    """With what pymoo leaves out of a pickle, and without the fronts that it has cached."""
    keeps_own = any(
        "__getstate__" in vars(base) and top(base.__module__) not in ("pymoo", "builtins")
        for base in type(problem).__mro__
    )
    state = problem.__getstate__() if keeps_own else _attributes(problem)
    if not isinstance(state, dict) or not isinstance(state.get("cache"), dict):
        return state
    state = dict(state)
    cache = {
        key: value
        for key, value in state.pop("cache").items()
        if not (isinstance(key, str) and hasattr(type(problem), key))
    }
    return state | ({"cache": cache} if cache else {})


def _as_pickled(value: Any) -> list[Any]:
    reducer = copyreg.dispatch_table.get(type(value))
    try:
        reduced = reducer(value) if reducer else value.__reduce_ex__(4)
    except Exception:
        return [type(value), _attributes(value)]
    if isinstance(reduced, str):
        return [type(value), getattr(value, "__module__", None), reduced]
    return [type(value), *(list(part) if isinstance(part, Iterator) else part for part in reduced)]
