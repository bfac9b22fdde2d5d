"""Evaluates rows of variables, without the cost of a pymoo `Individual` for each."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from pymoo.core.evaluator import Evaluator
from pymoo.core.individual import Individual, calc_cv
from pymoo.core.problem import Problem

from mobench.compiling.arrays import Floats
from mobench.errors import InputError
from mobench.search.overrides import overrides
from mobench.search.solutions import boxed, fits

_SUMMED = {"scale": None, "pow": None, "func": np.sum}


class Evaluated(NamedTuple):
    points: Floats
    violations: Floats
    """pymoo's `CV`. It is infinite where an objective is not finite, or a constraint is NaN."""
    outputs: dict[str, np.ndarray]
    """All else that the problem gave, by row: `G`, `H` and its own keys."""


Scoring = Callable[[], tuple[Floats, Floats, dict[str, np.ndarray]]]
"""Evaluates rows that it already holds, and returns the fields of `Evaluated`."""


class QuickEvaluator(Evaluator):
    """pymoo's evaluator, which also takes rows."""

    def eval_rows(self, problem: Problem, X: np.ndarray, algorithm: Any = None) -> Evaluated:
        """Evaluate the rows in one call of the problem, and count them.

        If the problem repairs them, by giving `out["X"]`, that is written into `X`.
        """
        return Evaluated(*self._counted(X, self._scoring(problem, X, algorithm))())

    def eval_again(
        self,
        problem: Problem,
        X: np.ndarray,
        into: tuple[Floats, Floats],
        note: Callable[[dict[str, np.ndarray]], None],
        algorithm: Any,
    ) -> Scoring:
        """A function that evaluates and counts the one row that stands in `X` when it is called.

        It is for a loop that would feel the cost of `eval_rows`. It writes the objectives and the
        violation `into` two arrays, gives any other outputs to `note`, and leaves it to the loop
        to see that an evaluation has failed.
        """
        evaluate: Any = problem.evaluate
        wanted, (point, violation) = self._wanted(problem), into
        number: Any = violation.data  # a memoryview is written in a third of the time

        def score() -> tuple[Floats, Floats, dict[str, np.ndarray]]:
            outputs = evaluate(
                X.copy(), return_values_of=wanted, return_as_dictionary=True, algorithm=algorithm
            )
            point[...], number[0] = outputs.pop("F"), 0.0
            if outputs:
                outputs = _others(outputs, X)
                violation[...] = violations_of(outputs, 1)
                note(outputs)
            return point, violation, outputs

        return self._counted(X, score)

    def take_rows(
        self, X: np.ndarray, points: Floats, violations: Floats, spent: int, failed: int
    ) -> None:
        """Count what compiled code has evaluated. The rows are its archive's new members."""
        self.n_eval += spent

    def _counted(self, X: np.ndarray, score: Scoring) -> Scoring:
        rows = len(X)

        def counted() -> tuple[Floats, Floats, dict[str, np.ndarray]]:
            evaluated = score()
            self.n_eval += rows
            return evaluated

        return counted

    def _scoring(self, problem: Problem, X: np.ndarray, algorithm: Any) -> Scoring:
        options = {"return_values_of": self._wanted(problem), "return_as_dictionary": True}
        return lambda: _scored(problem.evaluate(X.copy(), algorithm=algorithm, **options), X)

    def _wanted(self, problem: Problem) -> list[Any] | None:
        """With None, pymoo makes no empty `G` and `H`, which take a fifth of its time.

        A callback may count on them, and pymoo's wrappers of problems do.
        """
        seen = self._is_watched(problem) or overrides(problem, Problem, ("evaluate", "do"))
        usual = self.evaluate_values_of == ["F", "G", "H"] and not seen
        return None if usual else self.evaluate_values_of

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


def _others(outputs: dict[str, Any], X: np.ndarray) -> dict[str, np.ndarray]:
    """The outputs that are not empty. As in pymoo, one named X replaces the variables."""
    if "X" in outputs:
        if not fits(outputs["X"], X):
            raise InputError(
                f'out["X"] must have the shape and the type, {X.dtype}, of the variables'
            )
        X[...] = outputs["X"]
        outputs["X"] = X.copy()
    return {key: values for key, values in outputs.items() if values.size}


def _scored(outputs: dict[str, Any], X: np.ndarray) -> Evaluated:
    points, outputs = np.ascontiguousarray(outputs.pop("F")), _others(outputs, X)
    if not outputs and len(points) == 1 and math.isfinite(sum(points.tolist()[0])):
        return Evaluated(points, np.zeros(1), outputs)
    violations = violations_of(outputs, len(points))
    mark_failures(points, violations)
    return Evaluated(points, violations, outputs)


def mark_failures(points: Floats, violations: Floats) -> None:
    """Make the violation infinite where an objective is not finite, or the violation is NaN."""
    if not (np.isfinite(points).all() and violations.max(initial=0) < math.inf):
        violations[~np.isfinite(points).all(axis=1) | np.isnan(violations)] = math.inf


def violations_of(outputs: dict[str, Any], rows: int) -> Floats:
    """pymoo's `CV`: the problem's own, or what passes the tolerances in `G` and `H`."""
    if "CV" in outputs:
        return np.array(outputs["CV"].reshape(rows, -1)[:, 0], dtype=float)
    violations = np.zeros(rows)
    for name, kind in (("G", "cv_ieq"), ("H", "cv_eq")):
        if name not in outputs:
            continue
        config = Individual.default_config()
        if _SUMMED.items() <= config[kind].items():
            values = abs(outputs[name]) if name == "H" else outputs[name]
            violations += np.maximum(0.0, values - config[kind].get("eps", 0.0)).sum(axis=1)
        else:
            violations += [calc_cv(**{name: row}, config=config) for row in outputs[name]]
    return violations
