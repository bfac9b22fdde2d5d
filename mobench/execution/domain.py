"""Which solutions are valid for a problem. pymoo evaluates any, and an invalid one may well win."""

import math
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np
from pymoo.core import variable
from pymoo.core.problem import Problem

from mobench.compiling.arrays import Floats
from mobench.modelling.kernels import OffersKernels

_ROUNDING = 1e-9
"""By what share of its range a variable may pass a bound."""

_NOT_A_NUMBER = "a variable that is not a finite number", "look for a division by 0 in an operator"
_OUTSIDE = (
    "a solution outside the problem's bounds",
    "widen xl and xu, or give the algorithm a repair that clips to them",
)
_FRACTION = (
    "fractions for whole-number variables",
    "give the algorithm repair=RoundingRepair(), from pymoo.operators.repair.rounding, "
    "or operators for whole numbers",
)
_DISORDER = (
    "a solution that is not a permutation",
    "give the algorithm operators for permutations, such as PermutationRandomSampling, "
    "OrderCrossover and InversionMutation",
)
_UNDECLARED = (
    "a solution outside the problem's `vars`",
    "give the algorithm operators for mixed variables, such as pymoo's MixedVariableMating",
)


class InvalidSolution(RuntimeError):
    """An algorithm made a solution that its problem does not have."""


class Domain:
    """All that a problem states about its variables. Nothing is guessed from the bounds."""

    def __init__(self, problem: Problem) -> None:
        self._unchecked = isinstance(problem, OffersKernels) and not hasattr(problem, "encoding")
        self._vars = getattr(problem, "vars", None)
        self._kind = None if self._unchecked or self._vars else _stated_kind(problem)
        self._size = problem.n_var
        low, high = _bound(problem.xl, -math.inf), _bound(problem.xu, math.inf)
        self._first = 1 if np.all(low == 1) else 0
        if self._kind == "binary":
            low, high = np.maximum(low, 0), np.minimum(high, 1)
        self._low, self._high = low, high
        self._least, self._most = _widened(low, high)

    def check(self, solutions: Sequence[Any] | np.ndarray) -> None:
        """Raise `InvalidSolution` for the first fault."""
        if self._unchecked or not len(solutions):
            return
        if self._vars:
            for solution in solutions:
                _check_mixed(self._vars, solution)
            return
        X = _as_numbers(solutions)
        if X is None or X.shape[1:] != (self._size,):
            return
        if self._kind == "permutation":  # pymoo's flow shop has bounds that no permutation keeps
            self._check_permutations(X)
            return
        if not (inside := (self._least <= X) & (self._most >= X)).all():
            row, column = np.argwhere(~inside)[0]
            value = X[row, column]
            if not math.isfinite(value):
                raise _invalid(_NOT_A_NUMBER, f"x[{column}] is {value}")
            low, high = (np.broadcast_to(b, self._size)[column] for b in (self._low, self._high))
            raise _invalid(_OUTSIDE, f"x[{column}] is {value}, not from {low:.15g} to {high:.15g}")
        if self._kind and (fractional := np.rint(X) != X).any():
            row, column = np.argwhere(fractional)[0]
            raise _invalid(_FRACTION, f"x[{column}] is {X[row, column]}")

    def _check_permutations(self, X: Floats) -> None:
        order = np.arange(self._first, self._first + self._size)
        for x in X[(np.sort(X) != order).any(axis=1)]:
            unused = set(order.tolist())
            for column, value in enumerate(x.tolist()):
                if value not in unused:
                    rule = f"where each of {order[0]} to {order[-1]} must stand once"
                    again = " again" if value in order else ""
                    raise _invalid(_DISORDER, f"x[{column}] is {value:.15g}{again}, {rule}")
                unused.remove(value)


def _invalid(fault: tuple[str, str], detail: str) -> InvalidSolution:
    return InvalidSolution(f"the algorithm made {fault[0]}: {detail}; {fault[1]}")


def _stated_kind(problem: Any) -> str | None:
    """One of "permutation", "binary" and "integer", or None where any number will do."""
    if (encoding := getattr(problem, "encoding", None)) is not None:
        return encoding if encoding in ("permutation", "binary", "integer") else None
    if callable(getattr(problem, "operators", None)):
        sampling, *_ = problem.operators()
        draws = getattr(sampling, "_do", None)
        if _pymoo_name(draws) == "PermutationRandomSampling._do":
            return "permutation"
    else:
        bases = {_pymoo_name(base) for base in type(problem).__mro__}
        if bases & {"TravelingSalesman", "FlowshopScheduling"}:
            return "permutation"
        if "ZDT5" in bases:
            return "binary"
    try:
        kind = np.dtype(problem.vtype or float).kind
    except TypeError:
        return None
    return {"b": "binary", "i": "integer", "u": "integer"}.get(kind)


def _pymoo_name(thing: Any) -> str | None:
    return thing.__qualname__ if getattr(thing, "__module__", "").startswith("pymoo.") else None


def _bound(given: Any, missing: float) -> Floats:
    if given is None or isinstance(given, Mapping):
        return np.array(missing)
    bound = np.asarray(given, dtype=float)
    return np.where(np.isnan(bound), missing, bound)


def _widened(low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """With room for rounding, and finite, so that one comparison also refuses NaN and infinity."""
    largest = np.finfo(float).max
    with np.errstate(all="ignore"):
        room = _ROUNDING * np.nan_to_num(high - low, posinf=1.0)
        least, most = low - room - 1e-15 * abs(low), high + room + 1e-15 * abs(high)
    return np.maximum(least, -largest), np.minimum(most, largest)


def _as_numbers(solutions: Sequence[Any] | np.ndarray) -> Floats | None:
    """None where the variables are other objects, of which nothing is known."""
    if not isinstance(solutions[0], np.ndarray | list):
        return None
    try:
        X = np.asarray(solutions)
    except ValueError:
        return None
    numeric = X.dtype.kind in "biuf" or all(isinstance(x, Real | np.bool_) for x in X.flat)
    return X.astype(float, copy=False) if numeric else None


def _check_mixed(declared: Mapping[str, Any], solution: Any) -> None:
    if not isinstance(solution, Mapping):
        raise _invalid(_UNDECLARED, f"it is of type {type(solution).__name__}, not a dictionary")
    for name, kind in declared.items():
        if name not in solution:
            raise _invalid(_UNDECLARED, f"it has no {name!r}")
        if wanted := _unmet(kind, solution[name]):
            raise _invalid(_UNDECLARED, f"{name!r} is {solution[name]}, not {wanted}")


def _unmet(kind: Any, value: Any) -> str | None:
    """What the value should be, if it is not."""
    if isinstance(kind, variable.Choice):
        options: Any = kind.options
        known = any(_same(value, option) for option in options)
        return None if known else f"one of {list(options)}"
    number = isinstance(value, Real | np.bool_) and math.isfinite(value)
    if isinstance(kind, variable.Binary):
        return None if number and value in (0, 1) else "True or False"
    if not isinstance(kind, variable.Real | variable.Integer):
        return None
    bounds: Any = kind.bounds
    low = -math.inf if bounds[0] is None else bounds[0]
    high = math.inf if bounds[1] is None else bounds[1]
    room = _ROUNDING * (high - low if high - low < math.inf else 1)
    whole = isinstance(kind, variable.Integer)
    if number and low - room <= value <= high + room and not (whole and value % 1):
        return None
    return f"a {'whole ' if whole else ''}number from {low} to {high}"


def _same(value: Any, option: Any) -> bool:
    """pymoo copies solutions, so an option that has no equality of its own is known by its type.

    NumPy turns a number into text where it draws from options of which some are text.
    """
    if value is option or (isinstance(value, str) and value == str(option)):
        return True
    equality: object = type(option).__eq__
    if equality is object.__eq__:
        return type(value) is type(option)
    try:
        return bool(np.all(value == option))
    except (TypeError, ValueError):
        return False
