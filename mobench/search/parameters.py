"""Checks for parameters, made where an algorithm is constructed."""

import contextlib
import functools
import inspect
from collections.abc import Callable, Collection, Iterable, Sequence
from numbers import Integral, Real
from typing import Any, TypeVar

import numpy as np
from pymoo.core.crossover import Crossover
from pymoo.core.duplicate import DuplicateElimination
from pymoo.core.infill import InfillCriterion
from pymoo.core.mutation import Mutation
from pymoo.core.repair import Repair
from pymoo.core.sampling import Sampling
from pymoo.core.selection import Selection
from pymoo.core.survival import Survival

from mobench.errors import InputError, unknown

Value = TypeVar("Value")

ROLES: dict[str, type] = {
    "sampling": Sampling,
    "crossover": Crossover,
    "mutation": Mutation,
    "selection": Selection,
    "survival": Survival,
    "repair": Repair,
    "mating": InfillCriterion,
    "eliminate_duplicates": DuplicateElimination,
}


def parameter_defaults(factory: Callable[..., Any]) -> dict[str, Any]:
    """The keywords of a constructor and their defaults, following `**kwargs` into base classes."""
    return dict(_defaults(factory))


@functools.lru_cache(maxsize=256)
def _defaults(factory: Callable[..., Any]) -> dict[str, Any]:
    chain = [factory]
    if isinstance(factory, type):
        chain = [
            vars(base)["__init__"] for base in factory.__mro__[:-1] if "__init__" in vars(base)
        ]
    defaults: dict[str, Any] = {}
    for function in chain:
        parameters = inspect.signature(function).parameters.values()
        for parameter in parameters:
            named = parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY)
            if named and parameter.name != "self":
                defaults.setdefault(parameter.name, parameter.default)
        if not any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters):
            break
    return defaults


def inherited_defaults(factory: type) -> dict[str, Any]:
    """Those of a class and of all its bases, which a subclass may set without passing them on."""
    defaults: dict[str, Any] = {}
    for base in factory.__mro__:
        defaults |= {k: v for k, v in parameter_defaults(base).items() if k not in defaults}
    return defaults


def check_keywords(factory: type, keywords: Iterable[str]) -> None:
    """For a constructor: refuse a misspelt keyword, which pymoo's would silently ignore."""
    _check_among(inherited_defaults(factory), keywords)


def check_call(factory: Callable[..., Any], keywords: Iterable[str]) -> None:
    """For a caller: refuse a keyword that `factory` does not take."""
    _check_among(parameter_defaults(factory), keywords)


def _check_among(known: Collection[str], keywords: Iterable[str]) -> None:
    for keyword in keywords:
        if keyword not in known:
            raise InputError(unknown("parameter", keyword, known))


def _is_number(value: Any) -> bool:
    real = isinstance(value, Real) and not isinstance(value, bool)
    return real and bool(abs(value) < 1e300)


def share(name: str, value: float) -> float:
    if not _is_number(value) or not 0 <= value <= 1:
        raise InputError(f"{name} must be a number from 0 to 1, not {value!r}")
    return float(value)


def positive(name: str, value: float) -> float:
    if not _is_number(value) or value <= 0:
        raise InputError(f"{name} must be a number above 0, not {value!r}")
    return float(value)


def count(name: str, value: int, least: int = 1) -> int:
    whole = _is_number(value) and (isinstance(value, Integral) or value == int(value))
    if not whole or value < least:
        raise InputError(f"{name} must be a whole number, at least {least}, not {value!r}")
    return int(value)


def flag(name: str, value: bool) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{name} must be true or false, not {value!r}")
    return value


def choice(name: str, value: str, choices: Sequence[str]) -> str:
    if value not in choices:
        raise InputError(f"{name}: {unknown('value', value, choices)}")
    return value


def optional(check: Callable[[str, Value], Value], name: str, value: Value | None) -> Value | None:
    return None if value is None else check(name, value)


def operator(name: str, value: Any) -> Any:
    """A pymoo operator of the kind `name`, or for a sampling also starting solutions."""
    if name == "sampling" and isinstance(value, list | tuple):
        return _as_array(value)
    if value is None or (name == "sampling" and isinstance(value, np.ndarray)):
        return value
    wanted = f"{name} must be a pymoo operator"
    if isinstance(value, type):
        raise InputError(f"{wanted}, not its class; write {value.__name__}()")
    if not hasattr(value, "do"):
        raise InputError(
            f"{wanted}, not {value!r}; in a study file write "
            '{ name = "module.Class", params = { ... } }, with a module that can be imported, '
            'or with name = "file.py:Class"'
        )
    check_role(name, value)
    return value


def check_role(name: str, value: object) -> None:
    """Refuse one kind of pymoo operator in the place of another."""
    roles = [role for role, base in ROLES.items() if isinstance(value, base)]
    if name in ROLES and roles and name not in roles:
        raise InputError(
            f"{name} must be a pymoo operator of the kind {ROLES[name].__name__}, "
            f"but {type(value).__name__} is a {ROLES[roles[0]].__name__}; give it as {roles[0]}"
        )


def _as_array(solutions: Sequence[Any]) -> np.ndarray:
    """A matrix where they are rows of numbers, and otherwise one object a solution."""
    with contextlib.suppress(ValueError):
        if (matrix := np.array(solutions)).dtype.kind in "biuf":
            return matrix
    return np.fromiter(solutions, dtype=object)
