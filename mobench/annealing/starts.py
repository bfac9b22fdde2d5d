"""An annealer's starts, where a pymoo sampling or a list of solutions gives them."""

from typing import Any

import numpy as np
from pymoo.core.initialization import Initialization
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from mobench.search.copies import private_copy
from mobench.search.starts import copied_individual, starting_population


class Starts:
    def __init__(self, problem: Problem, sampling: Any, repair: Any = None) -> None:
        self.problem, self.initialization = problem, Initialization(sampling, repair=repair)
        self.given, self.drawn = starting_population(sampling, problem), 0

    def examples(self) -> list[Any]:
        """The given solutions, or one from a copy of the sampling, which may have a memory."""
        if self.given is not None:
            return [start.X for start in self.given]
        twin = Starts(self.problem, private_copy(self.initialization.sampling))
        return [twin.draw(np.random.default_rng(0))]

    def draw(self, rng: np.random.Generator) -> Any:
        """The variables of the next start. Given solutions are taken in turn."""
        if self.given is not None:
            start = copied_individual(self.given[self.drawn % len(self.given)], self.problem)
            self.initialization.sampling = Population.create(start)
        starts = self.initialization.do(self.problem, 1, random_state=rng)
        self.drawn += 1
        return starts[(self.drawn - 1) % len(starts)].X
