"""Fills pymoo populations directly: `Population.set` costs more than a compiled evaluation."""

from typing import Any

import numpy as np
from pymoo.core.evaluator import Evaluator
from pymoo.core.individual import Individual
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.repair import NoRepair

from mobench.search.solutions import boxed


def new_population(X: np.ndarray) -> Population:
    """As `Population.new(X=X)`."""
    blank = vars(Individual())
    population = np.empty(len(X), dtype=object)
    for row, variables in enumerate(X):
        individual = population[row] = Individual.__new__(Individual)
        individual.__dict__ = blank | {"data": {}, "evaluated": set()}
        individual.X = variables.copy()
    return population.view(Population)


class Unrepaired(NoRepair):
    """pymoo's `NoRepair` still reads and writes every individual."""

    def do(self, problem: Problem, pop: Population, **kwargs: Any) -> Population:
        return pop


class QuickEvaluator(Evaluator):
    """pymoo's evaluator, with a short cut for a problem that has only objectives."""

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
                pop.set(key, values)
        unconstrained = not problem.has_constraints() and "CV" not in out
        for individual in members:
            individual.evaluated.update(out)
            if unconstrained:
                individual.CV = np.zeros(1)
