"""Operators for pymoo's mixed variables, where a solution is a dictionary.

Numbers are bred as they are in an array: by SBX and polynomial mutation, with the same indices.
An option of a `Choice` reaches the problem as the very object that it listed.
"""

import math
from typing import Any

import numpy as np
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.sampling import Sampling
from pymoo.core.variable import Binary, Choice, Integer, Real, Variable, get
from pymoo.operators.crossover.sbx import cross_sbx
from pymoo.operators.mutation.pm import mut_pm

from mobench.compiling.arrays import Floats
from mobench.errors import InputError
from mobench.search.solutions import boxed, same

_CROSSOVER_ETA, _MUTATION_ETA, _INTEGER_ETA = 15.0, 20.0, 3.0
_REDRAWS = 50


def check_variables(problem: Any) -> None:
    for name, variable in problem.vars.items():
        if fault := _fault(variable):
            raise InputError(f"variable {name!r} of {type(problem).__name__} {fault}")


def _fault(variable: Any) -> str | None:
    if not isinstance(variable, Variable):
        return "must be a Real, Integer, Binary or Choice from pymoo.core.variable"
    if isinstance(variable, Choice):
        listed = hasattr(variable.options, "__getitem__") and not isinstance(variable.options, dict)
        return None if listed and len(_options(variable)) else "needs a list of options=[...]"
    if isinstance(variable, Real | Integer):
        low, high = variable.bounds
        if low is None or high is None or not -math.inf < low <= high < math.inf:
            return f"has the bounds {variable.bounds}; give it finite bounds=(low, high)"
        if isinstance(variable, Integer) and (low % 1 or high % 1):
            return f"has the bounds {variable.bounds}; an Integer needs whole numbers"
    return None


def _options(variable: Any) -> Any:
    return variable.options


def _draw(variable: Any, rng: np.random.Generator) -> Any:
    if isinstance(variable, Choice):  # its own `sample` turns [1, "a"] into ["1", "a"]
        return _options(variable)[rng.integers(len(_options(variable)))]
    return variable.sample(random_state=rng)


def _is_fixed(variable: Any) -> bool:
    if isinstance(variable, Choice):
        return len(_options(variable)) == 1
    return isinstance(variable, Real | Integer) and variable.lb == variable.ub


def _bounds(variables: list[Any]) -> tuple[Floats, Floats]:
    low, high = np.array([variable.bounds for variable in variables], dtype=float).T
    return low, high


def _typed(variable: Any, value: float) -> Any:
    """NumPy's numbers, as pymoo hands them to a problem."""
    low, high = variable.bounds
    if isinstance(variable, Integer):
        return np.int64(min(max(round(value), low), high))
    return np.float64(min(max(value, low), high))


class MixedSampling(Sampling):
    """Draws each variable on its own."""

    def _do(self, problem: Any, count: int, /, *args: Any, **kwargs: Any) -> Any:  # type: ignore[override]
        variables, rng = problem.vars.items(), kwargs["random_state"]
        return [{name: _draw(variable, rng) for name, variable in variables} for _ in range(count)]


class MixedMutation(Mutation):
    """Changes each variable with the probability `prob_var`, and always at least one."""

    def _do(self, problem: Any, X: Any, *args: Any, random_state: Any = None, **kwargs: Any) -> Any:  # type: ignore[override]
        children = boxed([dict(solution) for solution in X])
        free = [pair for pair in problem.vars.items() if not _is_fixed(pair[1])]
        if not free:
            return children
        share = self.get_prob_var(problem, size=(len(X), 1))  # type: ignore[no-untyped-call]
        chosen = random_state.random((len(X), len(free))) < share
        idle = np.flatnonzero(~chosen.any(axis=1))
        chosen[idle, random_state.integers(len(free), size=len(idle))] = True
        for row, column in np.argwhere(chosen):
            name, variable = free[column]
            children[row][name] = _moved(variable, children[row][name], random_state)
        return children


def _moved(variable: Any, value: Any, rng: np.random.Generator) -> Any:
    if isinstance(variable, Binary):
        return np.bool_(not value)
    for _ in range(_REDRAWS):
        if isinstance(variable, Real | Integer):
            other = _polynomial(variable, value, rng)
            if other != value:
                break
        elif not same(other := _draw(variable, rng), value):
            break
    return other


def _polynomial(variable: Any, value: Any, rng: np.random.Generator) -> Any:
    whole = isinstance(variable, Integer)
    eta = np.array([_INTEGER_ETA if whole else _MUTATION_ETA])
    start = np.array([[value]], dtype=float)
    step = mut_pm(start, *_bounds([variable]), eta, np.ones(1), False, random_state=rng) - start
    size = float(step[0, 0])
    if whole and abs(size) < 1:  # rounding would undo most steps in a short range
        size = float(np.sign(size))
    return _typed(variable, start[0, 0] + size)


class MixedCrossover(Crossover):
    """SBX on the numbers, and a uniform crossover on the rest."""

    def __init__(self, prob: float = 0.9) -> None:
        super().__init__(2, 2, prob=prob)  # type: ignore[no-untyped-call]

    def do(
        self,
        problem: Problem,
        pop: Any,
        parents: Any = None,
        *args: Any,
        random_state: Any = None,
        **kwargs: Any,
    ) -> Any:
        # pymoo's own `do` takes each solution for a row of `n_var` columns.
        rng = np.random.default_rng(random_state)
        matings = pop if parents is None else [pop[mating] for mating in parents]
        pairs = [(dict(one.X), dict(other.X)) for one, other in matings]
        crossed = rng.random(len(pairs)) < _probability(self, len(pairs))
        if crossed.any():
            _recombine(problem, [pairs[row] for row in np.flatnonzero(crossed)], rng)
        return Population.new(X=[pair[side] for side in range(2) for pair in pairs])


def _probability(operator: Any, count: int) -> Any:
    return get(operator.prob, size=count)


def _recombine(problem: Any, pairs: list[Any], rng: np.random.Generator) -> None:
    variables = problem.vars
    reals = {name: v for name, v in variables.items() if isinstance(v, Real)}
    integers = {name: v for name, v in variables.items() if isinstance(v, Integer)}
    for group, eta in ((reals, _CROSSOVER_ETA), (integers, _INTEGER_ETA)):
        if group:
            _simulated_binary(group, eta, pairs, rng)
    rest = [name for name in variables if name not in reals and name not in integers]
    for row, column in np.argwhere(rng.random((len(pairs), len(rest))) < 0.5):
        (one, other), name = pairs[row], rest[column]
        one[name], other[name] = other[name], one[name]


def _simulated_binary(
    variables: dict[Any, Any], eta: float, pairs: list[Any], rng: np.random.Generator
) -> None:
    names, kinds = list(variables), list(variables.values())
    X = np.array([[[one[name] for name in names] for one in pair] for pair in pairs], dtype=float)
    X, half = X.swapaxes(0, 1), np.full((len(pairs), 1), 0.5)
    Y = cross_sbx(X, *_bounds(kinds), np.full_like(half, eta), half, half, random_state=rng)
    for side, row, column in np.argwhere(X != Y):
        pairs[row][side][names[column]] = _typed(kinds[column], Y[side, row, column])
