"""Copies and compares solutions: arrays of numbers, dictionaries of mixed variables, or objects."""

import copy
import types
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
from pymoo.core.problem import Problem
from pymoo.core.variable import Choice

from mobench.errors import InputError

_ATOMS = (str, bytes, int, float, complex, types.NoneType)
_SHARED = (type, types.FunctionType, types.BuiltinFunctionType, types.ModuleType, np.ufunc, Problem)
_CONTAINERS = (list, dict, set, np.ndarray)


def is_numeric(X: Any) -> bool:
    return isinstance(X, np.ndarray) and X.dtype.kind in "biuf"


def mixed_variables(problem: Problem | None) -> Mapping[Any, Any] | None:
    """What the problem gave pymoo as `vars`."""
    variables = getattr(problem, "vars", None)
    return variables if isinstance(variables, Mapping) else None


def blank_solutions(problem: Problem | None, rows: int, dtype: Any = None) -> np.ndarray:
    """Rows of zeros. By default they are floats, but of its `vtype` for a problem with kernels."""
    if dtype is None and hasattr(problem, "kernels"):
        dtype = getattr(problem, "vtype", None)
    return np.zeros((rows, max(1, getattr(problem, "n_var", 1))), dtype=dtype)


def boxed(values: Sequence[Any]) -> np.ndarray:
    """A row of objects, where `np.array` would unpack those that are sequences."""
    return np.fromiter(values, dtype=object, count=len(values))


def copied(X: Any, problem: Problem | None = None) -> Any:
    """A copy that no change to `X` reaches. The problem and its options keep their identity."""
    if is_numeric(X):
        return X.copy()
    if isinstance(X, dict) and problem is None:
        # Any other value may be an option of a `Choice`, which its problem knows by identity.
        own = {name: part for name, part in X.items() if isinstance(part, _CONTAINERS)}
        return X | copy.deepcopy(own)
    shared: dict[int, Any] = {id(problem): problem}
    if isinstance(X, dict) and (variables := mixed_variables(problem)):
        chosen = (part for name, part in X.items() if isinstance(variables.get(name), Choice))
        shared |= {id(option): option for option in chosen}
        shared |= {id(part): part for part in X.values() if isinstance(part, np.number | np.bool_)}
    try:
        return copy.deepcopy(X, shared)
    except (TypeError, RecursionError) as error:
        raise InputError(
            f"a solution cannot be copied ({error}); give the class of its variables a "
            "`__deepcopy__` that copies what the operators change and shares the rest"
        ) from error


def same(one: Any, other: Any) -> bool:
    if is_numeric(one) and is_numeric(other):
        return np.array_equal(one, other)
    return one is other or key(one) == key(other)


def key(X: Any) -> Hashable:
    """Equal for solutions of equal content. One whose content cannot be read equals no other."""
    if is_numeric(X):
        return bytes(X.tobytes())
    try:
        if isinstance(X, dict):
            return frozenset((name, _content(part, {})) for name, part in X.items())
        return _content(X, {})
    except Exception:
        return object()


def _content(value: Any, met: dict[int, tuple[int, Any]]) -> object:
    """`met` numbers the changeable values so far, to end cycles, and keeps their ids in use."""
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, _ATOMS):
        return type(value), value
    if isinstance(value, _SHARED) or type(value) is object:
        return id(value)
    if isinstance(value, tuple):
        return type(value), tuple(_content(part, met) for part in value)
    if id(value) in met:
        return "again", met[id(value)][0]
    met[id(value)] = len(met), value
    if isinstance(value, np.ndarray):
        return value.shape, tuple(_content(part, met) for part in value.ravel().tolist())
    if type(value) in (set, frozenset):
        return frozenset(_content(part, met.copy()) for part in value)
    if type(value) in (list, dict):
        parts = value.items() if isinstance(value, dict) else value
        return type(value), tuple(_content(part, met) for part in parts)
    # What `copy` and `pickle` rebuild an instance from: arguments, state, elements and items.
    arguments_and_state, contents = (recipe := value.__reduce_ex__(4))[1:3], recipe[3:5]
    elements = tuple(tuple(part or ()) for part in contents)
    return type(value), _content((arguments_and_state, elements), met)


def fits(X: Any, rows: np.ndarray) -> bool:
    """Whether the array can hold these variables unchanged."""
    try:
        X = np.asarray(X)
        return X.shape == rows.shape and bool((X.astype(rows.dtype) == X).all())
    except (TypeError, ValueError):
        return False
