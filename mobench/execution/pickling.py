"""cloudpickle, with what a notebook's problems and algorithms need beyond it."""

import functools
import io
import pickle
import pkgutil
import sys
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from dataclasses import dataclass, field
from types import FunctionType
from typing import Any

import cloudpickle
from pymoo.core.problem import Problem

from mobench.execution.resources import remade
from mobench.tracing import bytecode
from mobench.tracing.digests import digest
from mobench.tracing.origins import look_up
from mobench.tracing.states import global_generator

CACHED = type(functools.cache(int))
_RUNNERS = ("starmap", "client")
_namespaces: dict[int, dict[str, Any]] = {}


@dataclass(frozen=True)
class Call:
    """Is made where its pickle is opened, and gives way to its result."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...] = ()
    keywords: dict[str, Any] = field(default_factory=dict)

    def __reduce__(self) -> tuple[Any, ...]:
        return functools.partial(self.function, **self.keywords), self.arguments


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: Any) -> Any:
        kind = type(value)
        if kind is FunctionType and id(value.__globals__) not in self.globals_ref:
            names = value.__globals__
            known = {
                key: names[key] for key in ("__name__", "__file__", "__package__") if key in names
            }
            self.globals_ref[id(names)] = Call(_namespace, (id(names), known))
        if name := global_generator(value):
            return pkgutil.resolve_name, (name,)
        if kind is CACHED and not _is_importable(value):
            return _cached, (value.__wrapped__, value.cache_parameters())
        if kind.__name__ == "CPUDispatcher":  # numba reuses any copy of this uuid, globals and all
            states = value._reduce_states() | {"uuid": digest(value)}
            return Call(kind._rebuild, keywords=states).__reduce__()
        if _loses_parts(value):
            return object.__new__, (kind,), vars(value)
        reduced = remade(value) or super().reducer_override(value)
        if kind is FunctionType and reduced is not NotImplemented:
            read = (chain[0] for chain in bytecode.read(value.__code__).chains)
            names, (_, slots) = value.__globals__, reduced[2]
            slots["__globals__"] |= {name: names[name] for name in read if name in names}
        return reduced


def _is_importable(function: Any) -> bool:
    module = function.__module__
    by_value = module == "__main__" or module in cloudpickle.list_registry_pickle_by_value()
    return not by_value and look_up(module, function.__qualname__) is function


def _cached(function: Any, parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)


def _loses_parts(value: Any) -> bool:
    """pymoo drops from a pickle what it expects to be of no use after a run."""
    kind = type(value)
    if not getattr(getattr(kind, "__getstate__", None), "__module__", "").startswith("pymoo."):
        return False
    if issubclass(kind, Problem):
        return bool(getattr(value, "exclude_from_serialization", None))
    return not issubclass(kind, type) and any(name in vars(value) for name in _RUNNERS)


def _namespace(key: int, known: dict[str, Any]) -> dict[str, Any]:
    """Functions that shared their globals in a notebook share them in a run."""
    return _namespaces.setdefault(key, known)


def forget_namespaces() -> None:
    _namespaces.clear()


def dumps(value: Any, by_value: Iterable[str] = ()) -> bytes:
    """The classes and functions of the modules named travel whole, as those of `__main__` do."""
    registered = cloudpickle.list_registry_pickle_by_value()
    with ExitStack() as stack, io.BytesIO() as file:
        for name in set(by_value) & sys.modules.keys() - registered - {"__main__"}:
            cloudpickle.register_pickle_by_value(sys.modules[name])
            stack.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
        _Pickler(file).dump(value)
        return file.getvalue()


def for_child_processes(pickler: Any, value: Any) -> Any:
    """A `reducer_override` by which `multiprocessing` can pass on what arrived whole."""
    if isinstance(value, FunctionType | type):
        module = sys.modules.get(value.__module__)
        found = functools.reduce(
            lambda at, name: getattr(at, name, None), value.__qualname__.split("."), module
        )
        if found is not value:
            return pickle.loads, (cloudpickle.dumps(value),)
    return NotImplemented
