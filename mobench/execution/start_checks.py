"""Starting solutions, given as a `sampling`: typed for the problem's variables, and checked."""

from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np
from pymoo.core import variable
from pymoo.core.individual import Individual
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from mobench.errors import InputError, unknown
from mobench.modelling.permutations import first_value
from mobench.search.starts import own_option

_TYPES = {"real": float, "integer": int, "permutation": int, "binary": bool}


def are_starts(sampling: object) -> bool:
    return isinstance(sampling, list | tuple | np.ndarray) and not isinstance(sampling, Population)


def starts_for(problem: Problem, given: Any, encoding: str | None, repaired: bool = False) -> Any:
    """What pymoo takes as a sampling. Of rows that will be `repaired`, only the form is checked."""
    if len(given) and all(isinstance(one, Individual) for one in given):
        return Population.create(*given)
    if not len(given):
        raise InputError("sampling has no starting solution; give one, or leave it out")
    if not any(isinstance(one, list | tuple | np.ndarray | str | Mapping) for one in given):
        given = [[value] for value in given] if problem.n_var == 1 else [given]
    if hasattr(problem, "operators") and not hasattr(problem, "encoding"):
        encoding = _sampled_encoding(problem)
    solutions = []
    for place, start in enumerate(given, start=1):
        try:
            solutions.append(_solution(problem, start, encoding, repaired))
        except (ValueError, InputError) as error:
            raise InputError(f"sampling: starting solution {place}: {error}") from None
    if isinstance(solutions[0], dict):
        return Population.new(X=solutions)
    return np.array(solutions)


def _sampled_encoding(problem: Any) -> str | None:
    """The bounds say nothing of what a problem's own operators expect, but its samples do."""
    sampling = problem.operators()[0]
    if callable(sampling):
        sampling = sampling(problem, 1, random_state=np.random.default_rng(0)).get("X")
    kinds = {"f": "real", "i": "integer", "u": "integer", "b": "binary"}
    return kinds.get(np.asarray(sampling).dtype.kind)


def _solution(problem: Any, start: Any, encoding: str | None, repaired: bool) -> Any:
    if isinstance(start, str):
        if not hasattr(problem, "parse_solution"):
            raise ValueError(f"{type(problem).__name__} has no parse_solution to read a text with")
        start = problem.parse_solution(str(start))
    if getattr(problem, "vars", None) is not None:
        return _named(problem.vars, start)
    if not isinstance(start, list | tuple | np.ndarray):
        raise ValueError(f"it must be a list of {problem.n_var} values, not {start!r}")
    if problem.n_var > 0 and len(start) != problem.n_var:
        raise ValueError(f"it has {len(start)} values, and the problem {problem.n_var} variables")
    numeric = all(isinstance(value, Real | np.bool_) for value in start)
    if encoding not in _TYPES or (not numeric and hasattr(problem, "operators")):
        kept = numeric or isinstance(start, np.ndarray)
        return np.asarray(start) if kept else np.fromiter(start, dtype=object)
    if not numeric or not np.isfinite(row := np.array(start, dtype=float)).all():
        raise ValueError("its values must be finite numbers")
    if fault := _fault(problem, row, encoding):
        if repaired:
            return np.asarray(start)
        raise ValueError(fault)
    return np.array(start, dtype=_type(problem, encoding))


def _type(problem: Problem, encoding: str) -> Any:
    """A problem's own operators may be compiled for the type that it states."""
    stated = hasattr(problem, "operators") and problem.vtype is not None
    return problem.vtype if stated else _TYPES[encoding]


def _fault(problem: Problem, row: np.ndarray, encoding: str) -> str | None:
    if encoding == "permutation":
        own = hasattr(problem, "operators")
        first = int(row.min() == 1 and np.all(problem.xl != 0)) if own else first_value(problem)
        whole = np.array_equal(np.sort(row), first + np.arange(len(row)))
        return None if whole else f"it is no permutation of {first} to {first + len(row) - 1}"
    if encoding != "real" and (fractional := row[row != np.round(row)]).size:
        return f"{fractional[0]:g} is not a whole number"
    bounds = (0, 1) if encoding == "binary" else (problem.xl, problem.xu)
    low, high = (
        np.broadcast_to(missing if bound is None else bound, row.shape)
        for bound, missing in zip(bounds, (-np.inf, np.inf), strict=True)
    )
    for at in np.flatnonzero((row < low) | (row > high)):
        return f"value {at + 1} is {row[at]:g}, outside its bounds {low[at]:g} to {high[at]:g}"
    return None


def _named(variables: Mapping[str, Any], start: Any) -> dict[str, Any]:
    if not isinstance(start, Mapping):
        raise ValueError(f"it must be a table of {', '.join(map(str, variables))}, not {start!r}")
    for name in start:
        if name not in variables:
            raise ValueError(unknown("variable", str(name), list(map(str, variables))))
    if missing := [str(name) for name in variables if name not in start]:
        raise ValueError(f"it has no value for {', '.join(missing)}")
    return {name: _value(name, kind, start[name]) for name, kind in variables.items()}


def _value(name: str, kind: Any, value: Any) -> Any:
    if isinstance(kind, variable.Choice | variable.Binary):
        options = list(getattr(kind, "options", (False, True)))
        value = own_option(options, value)
        if value not in options:
            raise ValueError(f"{name} must be one of {options}, not {value!r}")
        return options[options.index(value)]
    if not isinstance(kind, variable.Real | variable.Integer):
        return value
    whole = isinstance(kind, variable.Integer)
    bounds: Any = kind.bounds
    low = -np.inf if bounds[0] is None else bounds[0]
    high = np.inf if bounds[1] is None else bounds[1]
    if not isinstance(value, Real) or not low <= float(value) <= high or (whole and value % 1):
        number = "a whole number" if whole else "a number"
        raise ValueError(f"{name} must be {number} from {low} to {high}, not {value!r}")
    return round(value) if whole else float(value)
