"""Fills pymoo populations directly: `Population.set` costs more than a compiled evaluation."""

from typing import Any

import numpy as np
from pymoo.core.individual import Individual
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.repair import NoRepair

from mobench.compiling.arrays import Floats


def new_population(X: np.ndarray) -> Population:
    """As `Population.new(X=X)`."""
    blank = vars(Individual())
    population = np.empty(len(X), dtype=object)
    for row, variables in enumerate(X):
        individual = population[row] = Individual.__new__(Individual)
        individual.__dict__ = blank | {"data": {}, "evaluated": set()}
        individual.X = variables.copy()
    return population.view(Population)


def evaluated_population(
    X: np.ndarray, points: Floats, violations: Floats, outputs: list[dict[str, Any]]
) -> Population:
    """Individuals as pymoo's evaluator leaves them. `outputs` has one item a row, or none."""
    population = new_population(X)
    members = population.tolist()
    for member, point, violation in zip(members, points, violations[:, None], strict=True):
        member.F, member.CV, member.evaluated = point.copy(), violation.copy(), {"F", "G", "H"}
    for member, own in zip(members, outputs, strict=False):
        member.set_by_dict(**{key: value for key, value in own.items() if key != "CV"})
        member.evaluated.update(own)
    return population


class Unrepaired(NoRepair):
    """pymoo's `NoRepair` still reads and writes every individual."""

    def do(self, problem: Problem, pop: Population, **kwargs: Any) -> Population:
        return pop
