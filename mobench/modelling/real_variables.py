"""Which of a problem's variables are real, and those of a solution as a row of numbers."""

from typing import Any

import numpy as np
from pymoo.core.problem import Problem
from pymoo.core.variable import Real

from mobench.compiling.arrays import Floats
from mobench.errors import InputError
from mobench.modelling.encodings import real
from mobench.modelling.encodings.workspace import Space, Variables
from mobench.modelling.operators import encoding_of
from mobench.search.solutions import is_numeric, mixed_variables


def has_real_variables(problem: Problem, sampling: Any = None, mutation: Any = None) -> bool:
    """Whether any are real. Beside a user's moves, only a problem that says so counts."""
    if (variables := mixed_variables(problem)) is not None:
        return any(isinstance(variable, Real) for variable in variables.values())
    if mutation is not None or callable(getattr(problem, "operators", None)):
        floats = np.dtype(problem.vtype or object).kind == "f"
        if not floats and not hasattr(problem, "encoding"):
            return False
    try:
        return hasattr(problem, "xl") and encoding_of(problem, sampling, mutation) == "real"
    except InputError:
        return False


class RealPart:
    """The real variables of solutions that are rows of floats, or dictionaries of mixed ones."""

    def __init__(self, space: Space, names: list[Any] | None = None, share: float = 1.0) -> None:
        self.work = Variables(np.zeros(len(space.low)), np.zeros(len(space.low)), space)
        self.names, self.share = names, share
        """`share` is theirs among all the variables."""

    def load(self, X: Any) -> bool:
        """Make those of `X` the current ones, if it has them."""
        if self.names is not None and isinstance(X, dict):
            X = np.array([X[name] for name in self.names], dtype=float)
        fits = is_numeric(X) and X.dtype.kind == "f" and X.shape == self.work.current.shape
        if fits:
            self.work.current[:] = X
        return fits

    def replaced_in(self, X: Any) -> Floats | dict[Any, Any]:
        """A solution like `X`, with the candidate's."""
        if self.names is None:
            return self.work.candidate.copy()
        return {**X, **dict(zip(self.names, self.work.candidate, strict=True))}


def real_part(problem: Problem, sampling: Any) -> RealPart | None:
    """None where there are no real variables, or the problem has moves of its own."""
    if callable(getattr(problem, "operators", None)) or not has_real_variables(problem, sampling):
        return None
    if (variables := mixed_variables(problem)) is None:
        try:
            return RealPart(real.space(problem))
        except InputError:
            return None
    names = [name for name, variable in variables.items() if isinstance(variable, Real)]
    low, high = np.array([variables[name].bounds for name in names], dtype=float).T.copy()
    return RealPart(real.space_between(low, high), names, len(names) / len(variables))
