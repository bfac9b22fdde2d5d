"""MOSA: independent annealing chains, each on a fixed weighted sum."""

from collections.abc import Mapping
from typing import Any, ClassVar, NamedTuple

import numpy as np
from pymoo.core.problem import Problem

from mobench.annealing import (
    RESTART,
    STAY,
    Annealer,
    Floats,
    Integers,
    Position,
    Step,
    cooled_metropolis,
    kernel,
    larger,
    parameters,
    spread_weights,
)


class Chains(NamedTuple):
    weights: Floats
    current: Integers


class MOSA(Annealer):
    """Independent annealing chains, each on a fixed weighted sum of the objectives.

    Ulungu, Teghem, Fortemps and Tuyttens (1999): P = min(1, exp(-sum_j lambda_j d_j / T)). Each
    chain has an equal share of the budget, a random start and the whole range of temperatures.

    Args:
        chains: how many weight vectors.
        options: those of `Annealer`.
    """

    temperatures = (0.1, 0.0033)
    smooths = True
    ranges: ClassVar[Mapping[str, Any]] = {
        "initial_temperature": {"low": 1e-5, "high": 1.0, "log": True},
        "final_temperature": {
            "low": 1e-4,
            "high": 1.0,
            "log": True,
            "times": "initial_temperature",
        },
        "chains": {"low": 2, "high": 100, "log": True},
    }

    def __init__(self, chains: int = 5, **options: Any) -> None:
        super().__init__(**options)
        self.chains = parameters.count("chains", chains)

    def new_state(self, problem: Problem, rng: np.random.Generator) -> Chains:
        return Chains(spread_weights(self.chains, problem.n_obj, rng), np.zeros(1, dtype=np.int64))

    @staticmethod
    @kernel
    def steer(position: Position, progress: float, state: Chains, rng: np.random.Generator) -> int:
        chain = min(int(progress * len(state.weights)), len(state.weights) - 1)
        if chain <= state.current[0]:
            return STAY
        state.current[0] = chain
        return RESTART

    @staticmethod
    @kernel
    def accept(step: Step, state: Chains, rng: np.random.Generator) -> bool:
        chain, cost = state.current[0], 0.0
        for j in range(len(step.delta)):
            cost += state.weights[chain, j] * step.delta[j]
        chain_progress = larger(step.progress * len(state.weights) - chain, 0.0)
        return cooled_metropolis(cost, step, chain_progress, rng)
