"""A rule's `select` and `survive` as pymoo operators, to work beside the user's own."""

import copy
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.selection import Selection
from pymoo.core.survival import Survival

from mobench.compiling.arrays import Floats
from mobench.compiling.compilation import compiled
from mobench.errors import InputError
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


class _OfRule:
    algorithm: Any

    def __setattr__(self, name: str, value: Any) -> None:
        """pymoo's operators have settings, such as `func_comp`, which would do nothing here."""
        if name != "algorithm" and "algorithm" in vars(self):
            raise InputError(
                f"{type(self.algorithm).__name__}'s own selection and survival have no `{name}`; "
                "pass pymoo's operator as `selection` or `survival`, and set it there"
            )
        super().__setattr__(name, value)

    def _owner(self, problem: Problem) -> Any:
        """The algorithm, or a private copy where the operator is used without it."""
        if not hasattr(self.algorithm, "rule_state"):
            twin: Any = copy.copy(self.algorithm)
            self.algorithm = twin
            twin.pop_size = twin.pop_size or twin.defaults(problem).pop_size
            twin.n_offsprings = twin.n_offsprings or twin.pop_size
            twin.rule_state = twin.new_state(problem, np.random.default_rng(0))
        return self.algorithm

    def _apply(self, name: str, problem: Problem, members: Members, sizes: Any, rng: Any) -> Any:
        owner = self._owner(problem)
        step = getattr(make_steps(owner._rule()), name)
        step = compiled(step) if owner.compiles_rule else step
        return step(members, *map(int, sizes), owner.rule_state, rng)

    def _nobody(self, problem: Problem) -> Members:
        fitness = np.empty((0, len(self.algorithm.fitness_names)))
        return Members(np.empty((0, problem.n_obj)), np.empty(0), fitness)


class RuleSelection(_OfRule, Selection):
    def __init__(self, algorithm: Any) -> None:
        super().__init__()
        self.algorithm = algorithm

    def compile(self, problem: Problem) -> None:
        """Now, so that no run's clock includes it."""
        self._apply("parents", problem, self._nobody(problem), (0, 2), np.random.default_rng(0))

    def _do(  # type: ignore[override]
        self, problem: Any, pop: Any, n_select: int, n_parents: int, *args: Any, **kwargs: Any
    ) -> Any:
        members, sizes = _members(pop, self.algorithm.fitness_names), (n_select, n_parents)
        return self._apply("parents", problem, members, sizes, kwargs["random_state"])


class RuleSurvival(_OfRule, Survival):
    def __init__(self, algorithm: Any) -> None:
        super().__init__(filter_infeasible=False)
        self.algorithm = algorithm

    def compile(self, problem: Problem) -> None:
        self._apply("survivors", problem, self._nobody(problem), [0] * 4, np.random.default_rng(0))

    def _do(self, problem: Any, pop: Any, *args: Any, n_survive: Any = None, **kwargs: Any) -> Any:
        owner = self._owner(problem)
        size = min(len(owner.pop), len(pop)) if owner.is_initialized else 0
        if not size and owner is kwargs.get(
            "algorithm", self
        ):  # pymoo would keep all of many starts
            n_survive = min(n_survive, owner.pop_size)
        members, sizes = (
            _members(pop, owner.fitness_names),
            (size, size, len(pop) - size, n_survive),
        )
        rows = self._apply("survivors", problem, members, sizes, kwargs["random_state"])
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
