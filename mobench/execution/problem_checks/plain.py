"""The rules for a problem that Python evaluates."""

from collections.abc import Callable
from typing import Any

import numpy as np

from mobench.compiling.arrays import Floats
from mobench.execution.domain import Domain, InvalidSolution
from mobench.execution.inspection import Broken
from mobench.execution.problem_checks import comparing
from mobench.execution.problem_checks.comparing import AS_IN_A_RUN, require_same, scores, shown
from mobench.modelling.kernels import OffersKernels
from mobench.modelling.operators import guessed_encoding, operators_for
from mobench.search.solutions import boxed, copied, is_numeric

_PAIRS = 5
"""Few, as an evaluation may be slow."""

_NOT_COMPILED = (
    "It has no compiled form to compare. For one, subclass mobench.modelling.FunctionProblem."
)
_SET_ASIDE = (
    "Its kernels are not used, as it has a callback, or replaces a method that they would bypass."
)


def offspring(problem: Any, pairs: int) -> list[Any]:
    """Random starts, their children and those mutated, by the operators that a study supplies."""
    rng, (sampling, mutation, crossover) = np.random.default_rng(0), operators_for(problem)
    starts = sampling.do(problem, crossover.n_parents * pairs, random_state=rng)
    found = _valid(problem, starts)
    children = crossover.do(problem, starts.reshape(pairs, -1), random_state=rng)
    found += _valid(problem, children)
    return found + _valid(problem, mutation.do(problem, children, random_state=rng))


def _valid(problem: Any, population: Any) -> list[Any]:
    solutions = [copied(individual.X, problem) for individual in population]
    for x in solutions:
        require_valid(problem, x)
    return solutions


def require_valid(problem: Any, x: Any, origin: str = "an operator") -> None:
    try:
        if isinstance(problem, OffersKernels):
            problem.checked([x])
        Domain(problem).check([x])
    except (InvalidSolution, ValueError) as error:
        fault = str(error).removeprefix("the algorithm made ").partition("; give the algorithm")[0]
        raise Broken(f"{origin} made x = {shown(x)}: {fault}") from None


class PlainTrial:
    heading = "a plain pymoo problem"

    def __init__(self, problem: Any) -> None:
        self.problem = problem
        self.remarks = [_SET_ASIDE if isinstance(problem, OffersKernels) else _NOT_COMPILED]

    def rules(self) -> dict[str, Callable[[], None]]:
        return {
            "has valid starts, moves and crossovers": self._breeds,
            "evaluates, and leaves the solution as it is": self._evaluates,
            "repeats its values": self._repeats,
            "gives the same values in a batch": self._batches,
        }

    def _breeds(self) -> None:
        self.solutions = offspring(self.problem, _PAIRS)
        self.remarks += filter(None, [guessed_encoding(self.problem)])

    def _evaluates(self) -> None:
        self.values = self._one_by_one()
        self.remarks += comparing.remarks_on(self.values)

    def _repeats(self) -> None:
        ways = {"at first": self.values, "later": self._one_by_one()}
        require_same(self.solutions, ways, AS_IN_A_RUN, "draw no random numbers in an evaluation")

    def _batches(self) -> None:
        together = scores(self.problem, self._rows(self.solutions))
        require_same(self.solutions, {"alone": self.values, "among others": together}, AS_IN_A_RUN)

    def _one_by_one(self) -> Floats:
        return np.vstack(list(map(self._alone, self.solutions)))

    def _alone(self, x: Any) -> Floats:
        X = self._rows([x])
        with comparing.blaming_solution(x):
            values = scores(self.problem, X)
        if is_numeric(x):
            comparing.require_unchanged(x, X[0])
        return values

    def _rows(self, solutions: list[Any]) -> np.ndarray:
        """Copies, in the form in which pymoo's evaluator would pass them."""
        copies = [copied(x, self.problem) for x in solutions]
        return np.array(copies) if isinstance(copies[0], np.ndarray | list) else boxed(copies)
