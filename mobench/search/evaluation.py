"""Evaluates rows of variables, without the cost of a pymoo `Individual` for each."""

import math
from typing import Any, NamedTuple

import numpy as np
from pymoo.core.evaluator import Evaluator
from pymoo.core.individual import Individual, calc_cv
from pymoo.core.problem import Problem

from mobench.compiling.arrays import Floats
from mobench.search.solutions import boxed

_USUAL = ["F", "G", "H"]
_NO_VIOLATION = np.zeros(1)
_SUMMED = {"scale": None, "pow": None, "func": np.sum}


class Evaluated(NamedTuple):
    points: Floats
    violations: Floats
    """pymoo's `CV`. It is infinite where an objective is not finite, or a constraint is NaN."""
    outputs: dict[str, np.ndarray]
    """All else that the problem gave, by row: `G`, `H` and its own keys."""


_record = tuple.__new__  # a third of the time that a named tuple's constructor takes


class QuickEvaluator(Evaluator):
    """pymoo's evaluator, which also takes rows."""

    def eval_rows(self, problem: Problem, X: np.ndarray, algorithm: Any = None) -> Evaluated:
        """Evaluate the rows in one call of the problem, and count them."""
        evaluated = self._score(problem, X, algorithm)
        self.n_eval += len(X)
        return evaluated

    def take_rows(
        self, X: np.ndarray, points: Floats, violations: Floats, spent: int, failed: int
    ) -> None:
        """Count what compiled code has evaluated. The rows are its archive's new members."""
        self.n_eval += spent

    def _score(self, problem: Problem, X: np.ndarray, algorithm: Any) -> Evaluated:
        wanted = self.evaluate_values_of
        if wanted == _USUAL and not self._is_watched(problem):
            wanted = None  # pymoo then makes no empty `G` and `H`, which is a fifth of its time
        outputs = problem.evaluate(
            X.copy(), return_values_of=wanted, return_as_dictionary=True, algorithm=algorithm
        )
        points = outputs.pop("F")
        if not outputs and len(points) == 1 and math.isfinite(sum(points.tolist()[0])):
            return _record(Evaluated, (points, _NO_VIOLATION.copy(), outputs))
        return _scored(points, outputs)

    def _is_watched(self, problem: Problem) -> bool:
        return problem.callback is not None

    def _eval(self, problem: Problem, pop: Any, evaluate_values_of: Any, **kwargs: Any) -> None:
        members = pop.tolist()  # a list is walked several times quicker than a population
        rows = [individual.X for individual in members]
        X = np.array(rows) if rows and isinstance(rows[0], np.ndarray | list) else boxed(rows)
        out = problem.evaluate(
            X, return_values_of=evaluate_values_of, return_as_dictionary=True, **kwargs
        )
        for key, values in out.items():
            if key == "F":
                for individual, point in zip(members, values, strict=True):
                    individual.F = point.copy()
            elif values is not None and values.size:
                pop.set(key, values.reshape(len(members), -1) if key == "CV" else values)
        unconstrained = not problem.has_constraints() and "CV" not in out
        for individual in members:
            individual.evaluated.update(out)
            if unconstrained:
                individual.CV = np.zeros(1)


def takes_rows(evaluator: Any) -> bool:
    """False for a user's own evaluator, or one with a callback: those must see individuals."""
    altered = not vars(evaluator).keys().isdisjoint(("eval", "_eval"))
    return "eval_rows" in vars(type(evaluator)) and not altered and not evaluator.callback


def joined(parts: list[Evaluated]) -> Evaluated:
    """Several calls' results as one. An output that some lack is left out."""
    if len(parts) == 1:
        return parts[0]
    points, violations, outputs = zip(*parts, strict=True)
    keys = [key for key in outputs[0] if all(key in some for some in outputs)]
    shared = {key: _stacked([some[key] for some in outputs]) for key in keys}
    return Evaluated(np.concatenate(points), np.concatenate(violations), shared)


def _stacked(parts: list[np.ndarray]) -> np.ndarray:
    if len({part.shape[1:] for part in parts}) == 1:
        return np.concatenate(parts)
    return boxed([row for part in parts for row in part])


def _scored(points: Floats, out: dict[str, Any]) -> Evaluated:
    outputs = {key: values for key, values in out.items() if values.size}
    violations = violations_of(outputs, len(points))
    if not (np.isfinite(points).all() and (violations < math.inf).all()):
        violations[~np.isfinite(points).all(axis=1) | np.isnan(violations)] = math.inf
    return Evaluated(np.ascontiguousarray(points), violations, outputs)


def violations_of(outputs: dict[str, Any], rows: int) -> Floats:
    """pymoo's `CV`: the problem's own, or what passes the tolerances in `G` and `H`."""
    if "CV" in outputs:
        return np.array(outputs["CV"].reshape(rows, -1)[:, 0], dtype=float)
    violations, config = np.zeros(rows), Individual.default_config()
    for name, kind in (("G", "cv_ieq"), ("H", "cv_eq")):
        if name not in outputs:
            continue
        if _SUMMED.items() <= config[kind].items():
            values = abs(outputs[name]) if name == "H" else outputs[name]
            violations += np.maximum(0.0, values - config[kind].get("eps", 0.0)).sum(axis=1)
        else:
            violations += [calc_cv(**{name: row}, config=config) for row in outputs[name]]
    return violations
