"""ZDT1 and DTLZ2 as a user writes them in numpy: a row a solution in, a column an objective out."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
from pymoo.core.problem import Problem

from benchmarks.targets import Sample
from mobench import problems
from mobench.indicators import hypervolume

Columns = tuple[np.ndarray, ...]


def zdt1(X: np.ndarray) -> Columns:
    g = 1 + 9 / (X.shape[1] - 1) * X[:, 1:].sum(axis=1)
    return X[:, 0], g * (1 - np.sqrt(X[:, 0] / g))


def dtlz2(X: np.ndarray) -> Columns:
    radius = 1 + ((X[:, 2:] - 0.5) ** 2).sum(axis=1)
    up, around = X[:, 0] * (np.pi / 2), X[:, 1] * (np.pi / 2)
    flat = radius * np.cos(up)
    return flat * np.cos(around), flat * np.sin(around), radius * np.sin(up)


class Function(NamedTuple):
    name: str
    columns: Callable[[np.ndarray], Columns]
    n_var: int
    n_obj: int
    divisions: int
    """Of Das and Dennis's directions: the most that give no more than 100."""

    def compiled(self) -> Problem:
        sizes = {"n_obj": self.n_obj} if self.n_obj > 2 else {}
        return getattr(problems, self.name)(n_var=self.n_var, **sizes)

    def hypervolumes(self, fronts: Iterable[np.ndarray]) -> Sample:
        """Both true fronts span 0 to 1 in each objective."""
        return Sample.of([hypervolume(front, (1.1,) * self.n_obj) for front in fronts])


ZDT1 = Function("ZDT1", zdt1, n_var=30, n_obj=2, divisions=99)
DTLZ2 = Function("DTLZ2", dtlz2, n_var=12, n_obj=3, divisions=12)


class NumpyProblem(Problem):
    def __init__(self, function: Function) -> None:
        super().__init__(n_var=function.n_var, n_obj=function.n_obj, xl=0.0, xu=1.0)
        self.columns = function.columns

    def _evaluate(self, X: np.ndarray, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        out["F"] = np.column_stack(self.columns(X))
