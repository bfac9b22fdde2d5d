"""Kernels for any pymoo problem: a sampling gives the starts, and a mutation the neighbours."""

from typing import Any

import numpy as np
from pymoo.core.individual import Individual
from pymoo.core.initialization import Initialization
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.repair import NoRepair

from mobench.compiling.arrays import Floats
from mobench.modelling.kernels import Kernels
from mobench.modelling.smoothing import smoother_for
from mobench.search.solutions import boxed, copied, same
from mobench.search.starts import copied_individual, starting_population

# A per-variable mutation changes nothing about one time in three, which would waste an evaluation.
_REDRAWS = 50


class MutationWorkspace:
    """Solutions are never changed in place here: operators and the problem are given copies."""

    def __init__(
        self, problem: Problem, sampling: Any, mutation: Any, repair: Any, smoothing: bool
    ) -> None:
        self.problem: Any = problem
        self.mutation, self.repair = mutation, repair or NoRepair()
        self.initialization = Initialization(sampling, repair=repair)
        self.given, self.starts = starting_population(sampling, problem), 0
        self.current: Any = np.empty(0)
        self.candidate: Any = self.current
        self.smoother = smoother_for(problem) if smoothing else None

    def restart(self, rng: np.random.Generator) -> None:
        # Where the sampling is a list of solutions, they are taken in turn.
        if self.given is not None:
            start = copied_individual(self.given[self.starts % len(self.given)], self.problem)
            self.initialization.sampling = Population.create(start)
        starts = self.initialization.do(self.problem, 1, random_state=rng)
        self.take(starts[self.starts % len(starts)].X)
        self.starts += 1

    def take(self, X: Any) -> None:
        """Make a copy of `X` the candidate."""
        numbers = isinstance(X, list | tuple) and all(map(np.isscalar, X))
        self.candidate = np.array(X) if numbers else copied(X, self.problem)

    def population(self, X: Any) -> Population:
        """One individual, with a copy of `X`."""
        return boxed([Individual(X=copied(X, self.problem))]).view(Population)

    def propose(self, rng: np.random.Generator) -> None:
        for _ in range(_REDRAWS):
            moved = self.mutation(self.problem, self.population(self.current), random_state=rng)
            self.candidate = self.repair(self.problem, moved, random_state=rng)[0].X
            if not same(self.candidate, self.current):
                return

    def evaluate(self, objectives: Floats) -> float:
        raise TypeError("pymoo evaluates the candidate, between ask and tell")

    def export(self, solution: np.ndarray) -> None:
        if solution.dtype == object:
            solution[0] = self.candidate
        else:
            solution[:] = self.candidate

    def commit(self) -> None:
        self.current = self.candidate

    def load(self, solution: np.ndarray) -> None:
        whole = solution.dtype == object
        self.current = solution[0] if whole else solution.astype(self.current.dtype)
        self.candidate = self.current

    def smooth(self, objectives: Floats, smoothed: Floats) -> None:
        smoothed[:] = objectives
        if self.smoother:
            smoothed[:] = self.smoother(self.candidate[None], objectives[None])[0]


MUTATION_KERNELS = Kernels(*(getattr(MutationWorkspace, name, None) for name in Kernels._fields))
