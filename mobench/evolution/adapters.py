"""A rule's `select` and `survive` as pymoo operators, to work beside the user's own."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.selection import Selection
from pymoo.core.survival import Survival

from mobench.compiling.arrays import Floats
from mobench.compiling.compilation import compiled
from mobench.evolution.breeding import CarefulMating
from mobench.evolution.rules import Members
from mobench.evolution.survival import make_steps
from mobench.search.archive import scores

_WHOLE = ("rank", "niche")
"""The keys that pymoo's own operators use as indices."""


def show_fitness(individuals: Sequence[Any], names: Sequence[str], fitness: Floats) -> None:
    """Put it where pymoo's selections and users' callbacks look for it."""
    for name, column in zip(names, fitness.T.tolist(), strict=True):
        for individual, value in zip(individuals, column, strict=True):
            individual.data[name] = int(value) if name in _WHOLE and value < math.inf else value


def _members(pop: Population, names: Sequence[str]) -> Members:
    values = [[one.data.get(name) for name in names] for one in pop.tolist()]
    fitness = np.array(values, dtype=float).reshape(len(pop), len(names))
    return Members(*scores(pop), np.where(np.isnan(fitness), math.inf, fitness))


def _nobody(algorithm: Any) -> Members:
    fitness = np.empty((0, len(algorithm.fitness_names)))
    return Members(np.empty((0, algorithm.problem.n_obj)), np.empty(0), fitness)


def _step(algorithm: Any, name: str) -> Callable[..., Any]:
    step: Callable[..., Any] = getattr(make_steps(algorithm.rule()), name)
    return compiled(step) if algorithm.compiles_rule else step


class RuleSelection(Selection):
    def __init__(self, algorithm: Any = None) -> None:
        super().__init__()
        self.algorithm = algorithm

    def compile(self) -> None:
        """Now, so that no run's clock includes it."""
        owner = self.algorithm
        _step(owner, "parents")(_nobody(owner), 0, 2, owner.state, owner.random_state)

    def _do(
        self, problem: Any, pop: Any, n_select: int, n_parents: int, *args: Any, **kwargs: Any
    ) -> Any:
        owner = self.algorithm
        members, rng = _members(pop, owner.fitness_names), kwargs["random_state"]
        return _step(owner, "parents")(members, int(n_select), int(n_parents), owner.state, rng)


class RuleSurvival(Survival):
    def __init__(self, algorithm: Any = None) -> None:
        super().__init__(filter_infeasible=False)
        self.algorithm = algorithm

    def compile(self) -> None:
        owner = self.algorithm
        _step(owner, "survivors")(_nobody(owner), 0, 0, 0, 0, owner.state, owner.random_state)

    def _do(self, problem: Any, pop: Any, *args: Any, n_survive: Any = None, **kwargs: Any) -> Any:
        owner = self.algorithm
        members, rng = _members(pop, owner.fitness_names), kwargs["random_state"]
        size = min(len(owner.pop), len(pop)) if owner.is_initialized else 0
        places = int(n_survive if owner.is_initialized else min(n_survive, owner.pop_size))
        rows = _step(owner, "survivors")(
            members, size, size, len(pop) - size, places, owner.state, rng
        )
        show_fitness(pop[rows].tolist(), owner.fitness_names, members.fitness[rows])
        return pop[rows]


class OneChildEach(CarefulMating):
    """Child i comes of mating i, so none is dropped, not even a copy."""

    def do(  # type: ignore[override]
        self, problem: Problem, pop: Any, n_offsprings: int, **kwargs: Any
    ) -> Any:
        parents = self.selection(problem, pop, n_offsprings, self.crossover.n_parents, **kwargs)
        children = self._do(problem, pop, n_offsprings, parents, **kwargs)[:n_offsprings]
        return self.repair(problem, children, **kwargs)
