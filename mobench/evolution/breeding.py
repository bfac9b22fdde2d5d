"""Keeps a genetic algorithm's population sound, among objects and failed evaluations."""

import math
from typing import Any

import numpy as np
from pymoo.core.mating import Mating
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from mobench.search.solutions import boxed, is_numeric
from mobench.search.starts import copied_individual


class CarefulMating(Mating):
    """pymoo's mating, on copies of parents that hold objects.

    pymoo copies only the array, so an operator that edits an object would edit the parent too.
    """

    def __init__(self, mating: Mating) -> None:
        vars(self).update(vars(mating))

    def _do(  # type: ignore[override]
        self,
        problem: Problem,
        pop: Any,
        n_offsprings: int,
        parents: Any = None,
        random_state: Any = None,
        **kwargs: Any,
    ) -> Any:
        kwargs["random_state"] = random_state
        if len(pop) and not is_numeric(pop[0].X):
            if parents is None:
                matings = math.ceil(n_offsprings / self.crossover.n_offsprings)
                each = self.crossover.n_parents
                parents = self.selection(problem, pop, matings, n_parents=each, **kwargs)
            twins = [copied_individual(one, problem) for mating in parents for one in mating]
            parents = boxed(twins).reshape(len(parents), -1).view(Population)
        return super()._do(problem, pop, n_offsprings, parents, **kwargs)  # type: ignore[no-untyped-call]


class FailedLast:
    """A survival that never sees a failed evaluation. Those only fill the places that are left."""

    def __init__(self, survival: Any) -> None:
        self.survival = survival

    def __getattr__(self, name: str) -> Any:
        return getattr(self.survival, name)

    def do(
        self, problem: Problem, pop: Any, *args: Any, n_survive: Any = None, **kwargs: Any
    ) -> Any:
        failed = np.array([individual.CV[0] == math.inf for individual in pop], dtype=np.bool_)
        places = len(pop) if n_survive is None else n_survive
        sound = pop[~failed]
        if len(sound):
            count = min(places, len(sound))
            sound = self.survival.do(problem, sound, *args, n_survive=count, **kwargs)
        # The newest first, so that a population in which all have failed still moves on.
        return Population.merge(sound, pop[failed][::-1][: max(0, places - len(sound))])
