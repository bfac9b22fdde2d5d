"""A run on any pymoo problem: a sampling gives the starts, and a mutation the neighbours."""

from collections.abc import Callable
from typing import Any

import numpy as np
from pymoo.core.individual import Individual
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from mobench.annealing.real_moves import Strides, forget_step, real_move
from mobench.annealing.saved_solutions import for_objects, with_shelves
from mobench.annealing.search import Search
from mobench.annealing.starts import Starts
from mobench.compiling.arrays import Floats
from mobench.modelling.kernels import Kernels
from mobench.modelling.real_variables import RealPart
from mobench.modelling.smoothing import smoother_for
from mobench.search.populations import Unrepaired
from mobench.search.solutions import boxed, copied, is_numeric, same

# A per-variable mutation changes nothing about one time in three, which would waste an evaluation.
_REDRAWS = 50


class MutationWorkspace:
    """Solutions are never changed in place here: operators and the problem are given copies."""

    def __init__(
        self, problem: Problem, sampling: Any, mutation: Any, repair: Any, smoothing: bool
    ) -> None:
        self.problem: Any = problem
        self.mutation, self.repair = mutation, repair or Unrepaired()
        self.starts = Starts(problem, sampling, repair)
        self.current: Any = np.empty(0)
        self.candidate: Any = self.current
        self.smoother = smoother_for(problem) if smoothing else None
        self.reals: RealPart | None = None
        """The variables that take adaptive steps, where the user has given no mutation."""

    def restart(self, rng: np.random.Generator) -> None:
        self.take(self.starts.draw(rng))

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

    def real_move(self, given: tuple[Strides, np.random.Generator]) -> None:
        reals, (strides, rng) = self.reals, given
        if reals and rng.random() < reals.share and reals.load(self.current):
            real_move(reals.work, given)
            moved = self.population(reals.replaced_in(self.current))
            self.candidate = self.repair(self.problem, moved, random_state=rng)[0].X
            if not same(self.candidate, self.current):
                return
            forget_step(strides)
        self.propose(rng)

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


MUTATION_KERNELS = Kernels._make(getattr(MutationWorkspace, name, None) for name in Kernels._fields)


class OperatorSearch(Search):
    work: MutationWorkspace

    def _real_move(self) -> Callable[[Any, Any], None] | None:
        return MutationWorkspace.real_move if self.work.reals else None

    def _adapted(self) -> int:
        return len(self.work.reals.work.current) if self.work.reals else 0

    def _candidate(self) -> Population:
        return self.work.population(self.work.candidate)

    def _take(self, X: Any) -> None:
        """From the first solution that is no row of numbers, all are kept whole, as objects."""
        self.work.take(X)
        X, here = self.work.candidate, self.walk.position
        if here.solution.dtype == object or (is_numeric(X) and X.shape == here.solution.shape):
            return
        here = here._replace(solution=for_objects(here.solution[None])[0])
        self.walk = self.walk._replace(position=here)
        self.archive.solutions = for_objects(self.archive.solutions)
        self.annealer.state = with_shelves(
            self.annealer.state, lambda shelf: for_objects(shelf.solutions)
        )
