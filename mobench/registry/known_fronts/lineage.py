"""Tells whether a problem is still the pymoo test problem that it descends from.

The problem is never evaluated: a sample could miss a change, and the user's code may be slow.

A subclass may rename, set the constructor's parameters, and add methods and attributes. It loses
the front if it overrides another method than an `_evaluate` that only passes its arguments on, or
has other bounds, constraints or attributes.
"""

import contextlib
import inspect
from collections.abc import Hashable
from typing import Any

import numpy as np
from pymoo.core.problem import Problem

from mobench.registry.known_fronts.front import NoFront
from mobench.registry.known_fronts.own import replaces
from mobench.registry.known_fronts.passing import only_watches
from mobench.registry.stock_problems import is_compiled_form

_PACKAGES = tuple(f"pymoo.problems.{name}." for name in ("multi", "many", "single", "dynamic"))
_HARMLESS = {
    *("name", "ideal_point", "nadir_point", "pareto_set", "_calc_pareto_set", "_abc_impl"),
    *("cache", "callback", "data", "elementwise_func", "elementwise_runner", "strict"),
    *("exclude_from_serialization", "replace_nan_values_by", "requires_kwargs"),
}
_FRAME = ("n_var", "n_obj", "n_ieq_constr", "n_eq_constr", "xl", "xu")


def ancestor(problem: Problem) -> type | None:
    """The nearest of its classes that is a whole test problem of pymoo's, or its compiled form."""
    for base in type(problem).__mro__:
        if is_compiled_form(base):
            return base
        if base.__module__.startswith(_PACKAGES):
            return base if getattr(base, "_evaluate", None) is not Problem._evaluate else None
    return None


def original(problem: Problem, stock: type) -> Any:
    """A new `stock` with the problem's parameters; `NoFront` if the problem differs from it."""
    methods = [name for name in dir(stock) if not name.startswith("__") and name not in _HARMLESS]
    changed = [name for name in methods if replaces(problem, name, stock)]
    if changed == ["_evaluate"] and only_watches(problem, stock):
        changed = []
    twin = None if changed else _rebuilt(problem, stock)
    if twin is not None:
        frame = (*_FRAME, "data") if is_compiled_form(stock) else _FRAME
        names = state(twin) if stock.__module__.startswith(_PACKAGES[:2]) else frame
        changed = [
            n for n in names if _value(getattr(problem, n, None)) != _value(getattr(twin, n))
        ]
    if changed:
        raise NoFront(
            f"it differs from pymoo's {stock.__name__} in {', '.join(changed)}, so that front may "
            "not be its own; define _calc_pareto_front, or give a reference_front"
        )
    return twin


def state(problem: Problem) -> dict[str, Hashable]:
    """The attributes that can bear on its front."""
    return {name: _value(value) for name, value in vars(problem).items() if name not in _HARMLESS}


def _value(value: Any) -> Hashable:
    if isinstance(value, Problem):  # a wrapped problem has a check of its own
        return Problem
    if inspect.isroutine(value):
        return value.__module__, value.__qualname__
    if isinstance(value, np.ndarray | list | tuple):
        return tuple(map(_value, value.tolist() if isinstance(value, np.ndarray) else value))
    return value if isinstance(value, Hashable) else repr(value)


def _rebuilt(problem: Any, stock: type) -> Any:
    """None where the attributes do not tell how it was built."""
    known = _parameters(problem)
    own = inspect.signature(stock).parameters
    keywords = {name: known[name] for name in own if name in known}
    try:
        twin = stock(**keywords)
    except TypeError:
        return None
    except Exception as error:
        raise NoFront(f"its attributes are not those of any {stock.__name__} ({error})") from error
    for name in _base_parameters(stock):  # those that pass through **kwargs
        if name in known and _value(known[name]) != _value(getattr(twin, name, None)):
            with contextlib.suppress(Exception):
                twin = stock(**keywords, **{name: known[name]})
                keywords[name] = known[name]
    if stock.__name__ == "ZDT5":  # which is meant for bits, and declares real numbers
        twin.vtype = problem.vtype
    return twin


def _base_parameters(stock: type) -> list[str]:
    bases = [base for base in stock.__mro__[1:] if base.__module__.startswith(_PACKAGES)]
    names = (name for base in bases for name in inspect.signature(base).parameters)
    return [name for name in dict.fromkeys(names) if name not in _FRAME[2:]]


def _parameters(problem: Any) -> dict[str, Any]:
    """Its attributes, and the parameters that some problems keep under other names."""
    from pymoo.problems.multi.ctp import CTP, g_multimodal
    from pymoo.problems.multi.dascmop import DASCMOP
    from pymoo.problems.multi.sympart import SYMPARTRotated

    known = dict(vars(problem))
    if isinstance(problem, DASCMOP):
        triplet = (problem.eta, problem.zeta, problem.gamma)
        level = problem.difficulty if problem.difficulty > 0 else triplet
        known |= dict.fromkeys(("difficulty", "difficulty_factors"), level)
    if isinstance(problem, CTP):
        known["option"] = "multimodal" if known.get("calc_g") is g_multimodal else "linear"
    if isinstance(problem, SYMPARTRotated):
        known |= {"length": problem.a, "v_dist": problem.b, "h_dist": problem.c, "angle": problem.w}
    return known
