"""Starting solutions that the user gives in place of a sampling."""

import copy
import numbers
from typing import Any

import numpy as np
from pymoo.core.individual import Individual
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.variable import Choice

from mobench.errors import InputError
from mobench.search import parameters
from mobench.search.solutions import boxed, copied, mixed_variables, same

_ROWS = (list, tuple, np.ndarray)


def checked_sampling(sampling: Any) -> Any:
    """An operator, starting solutions, or None."""
    if not isinstance(sampling, _ROWS):
        return parameters.operator("sampling", sampling)
    if len(sampling) == 0:
        raise InputError("sampling has no solutions; give at least one, or leave it out")
    return sampling


def starting_population(sampling: Any, problem: Problem) -> Population | None:
    """Copies of the given solutions, or None where the sampling is an operator."""
    if not isinstance(sampling, _ROWS):
        return None
    if all(isinstance(one, Individual) for one in sampling):
        starts = boxed([copied_individual(one, problem) for one in sampling]).view(Population)
    else:
        starts = Population.new(X=[copied(X, problem) for X in _solutions(sampling, problem)])
    for name, variable in (mixed_variables(problem) or {}).items():
        if isinstance(variable, Choice):
            for start in starts:
                start.X[name] = own_option(variable.options, start.X[name])
    return starts


def own_option(options: Any, value: Any) -> Any:
    """`minimize` and a study copy the algorithm, and with it the options in its starts."""
    if any(option is value for option in options):
        return value
    return next((option for option in options if same(option, value)), value)


def copied_individual(individual: Individual, problem: Problem) -> Individual:
    twin = copy.copy(individual)
    twin.X, twin.F = copied(individual.X, problem), copy.copy(individual.F)
    twin.data, twin.evaluated = dict(individual.data), set(individual.evaluated or ())
    return twin


def _solutions(given: Any, problem: Problem) -> list[Any]:
    if variables := mixed_variables(problem):
        if all(isinstance(X, dict) and X.keys() >= variables.keys() for X in given):
            return list(given)
        raise InputError(f"each solution in sampling must be a dictionary of {list(variables)}")
    if not all(isinstance(row, _ROWS) for row in given):
        given = [[value] for value in given] if problem.n_var == 1 else [given]
    for row in given:
        if problem.n_var > 0 and len(row) != problem.n_var:
            raise InputError(
                f"a solution in sampling has {len(row)} variables, but {type(problem).__name__} "
                f"has {problem.n_var}; give one row a solution"
            )
    if isinstance(given, np.ndarray):
        return list(given)
    if all(isinstance(value, numbers.Real | np.bool_) for row in given for value in row):
        return [np.array(row) for row in given]
    return [boxed(row) for row in given]
