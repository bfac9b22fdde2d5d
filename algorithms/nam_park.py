"""Nam and Park's annealer: only a dominated move is ever refused."""

import math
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
    parameters,
    redraw,
)

RULES = ("minimum", "maximum", "random", "self", "average", "fixed")
_MINIMUM, _MAXIMUM, _RANDOM, _SELF, _AVERAGE, _FIXED = range(len(RULES))


class Chains(NamedTuple):
    rule: int
    chains: int
    current: Integers
    weights: Floats
    """For the random rule a fresh vector; for the self rule, 1 over each objective's scale."""


@kernel
def _cost(step: Step, state: Chains, rng: np.random.Generator) -> float:
    if state.rule == _FIXED:
        return 1.0
    if state.rule == _RANDOM:
        redraw(state.weights, rng)
    cost = math.inf if state.rule == _MINIMUM else 0.0
    for j in range(len(step.delta)):
        if state.rule == _MINIMUM:
            cost = min(cost, step.delta[j])
        elif state.rule == _MAXIMUM:
            cost = max(cost, step.delta[j])
        else:
            cost += state.weights[j] * (step.before[j] if state.rule == _SELF else step.delta[j])
    return cost


class NamPark(Annealer):
    """Independent annealing chains that take every move but a dominated one.

    Nam and Park (2000). A dominated move is taken with P = min(1, exp(-C / T)). Each chain has an
    equal share of the budget, a random start and the whole range of temperatures.

    Args:
        rule: the cost C. The "minimum", "maximum" or "average" of the changes d_j; their "random"
            weighted sum; "self", the sum of the current objectives; or "fixed", which is 1.
        chains: how many.
        options: those of `Annealer`.
    """

    temperatures = (3e-4, 3e-6)
    smooths = True
    ranges: ClassVar[Mapping[str, Any]] = {
        "initial_temperature": {"low": 1e-5, "high": 1.0, "log": True},
        "final_temperature": {
            "low": 1e-4,
            "high": 1.0,
            "log": True,
            "times": "initial_temperature",
        },
        "chains": {"low": 1, "high": 100, "log": True},
        "rule": RULES,
    }

    def __init__(self, rule: str = "average", *, chains: int = 3, **options: Any) -> None:
        super().__init__(**options)
        self.rule = parameters.choice("rule", rule, RULES)
        self.chains = parameters.count("chains", chains)

    def new_state(self, problem: Problem, rng: np.random.Generator) -> Chains:
        weights = np.full(problem.n_obj, 1.0 if self.rule == "self" else 1 / problem.n_obj)
        return Chains(RULES.index(self.rule), self.chains, np.zeros(1, dtype=np.int64), weights)

    @staticmethod
    @kernel
    def steer(position: Position, progress: float, state: Chains, rng: np.random.Generator) -> int:
        if state.rule == _SELF:
            for j in range(len(state.weights)):
                state.weights[j] = 1 / position.scale[j]
        chain = min(int(progress * state.chains), state.chains - 1)
        if chain <= state.current[0]:
            return STAY
        state.current[0] = chain
        return RESTART

    @staticmethod
    @kernel
    def accept(step: Step, state: Chains, rng: np.random.Generator) -> bool:
        better, worse = False, False
        for j in range(len(step.delta)):
            better |= step.delta[j] < 0
            worse |= step.delta[j] > 0
        if better or not worse:
            return True
        chain_progress = max(0.0, step.progress * state.chains - state.current[0])
        return cooled_metropolis(_cost(step, state, rng), step, chain_progress, rng)
