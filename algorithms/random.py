"""Random search: the floor that every algorithm should clear."""

from typing import Any

import numpy as np
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem

from mobench.annealing import RESTART, Annealer, Position, Step, kernel


class RandomSearch(Annealer):
    """Evaluates independent random solutions: the floor that every algorithm should clear.

    It runs on the annealers' loop and takes their options, but no temperature has any effect.
    """

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.units = "raw"  # so that no walk samples the scales

    def _encoding(self, problem: Problem) -> Any:
        return super()._encoding(problem) if self.sampling is None else None

    def _operators(self, problem: Problem) -> tuple[Any, Any]:
        if self.sampling is None:
            return super()._operators(problem)
        return self.sampling, Mutation()  # it makes no move, so it asks for no mutation

    @staticmethod
    @kernel
    def steer(position: Position, progress: float, state: Any, rng: np.random.Generator) -> int:
        return RESTART

    @staticmethod
    @kernel
    def accept(step: Step, state: Any, rng: np.random.Generator) -> bool:
        return False
