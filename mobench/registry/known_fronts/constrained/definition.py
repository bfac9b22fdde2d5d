"""Evaluating pymoo's own definition of a problem, so that no formula is written twice."""

from typing import Any

import numpy as np
from pymoo.core.problem import Problem


def evaluate(problem: Any, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Objectives and constraints, a row each; where either is undefined, the row is infeasible."""
    out: dict[str, Any] = {"G": np.zeros(len(rows))}
    with np.errstate(all="ignore"):
        problem._evaluate(rows, out)
    objectives, constraints = np.asarray(out["F"]), np.column_stack([out["G"]])
    undefined = np.isnan(constraints) | ~np.isfinite(objectives.sum(axis=1, keepdims=True))
    return objectives, np.where(undefined, np.inf, constraints)


def feasible_objectives(problem: Any, rows: np.ndarray, tolerance: float = 1e-9) -> np.ndarray:
    """The objectives, with NaN for an infeasible row."""
    objectives, constraints = evaluate(problem, rows)
    return np.where(constraints.max(axis=1, keepdims=True) <= tolerance, objectives, np.nan)


def same_space(problem: Problem, stock: Problem) -> bool:
    """Whether the sizes and bounds are still those for which the front holds."""
    return all(
        np.array_equal(getattr(problem, name), getattr(stock, name))
        for name in ("n_var", "n_obj", "n_ieq_constr", "n_eq_constr", "xl", "xu")
    )
