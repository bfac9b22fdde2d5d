"""Serafini's annealer: one chain whose weights drift."""

import math
from collections.abc import Mapping
from typing import Any, ClassVar, NamedTuple

import numpy as np
from pymoo.core.problem import Problem

from mobench.annealing import (
    Annealer,
    Floats,
    Step,
    cooled_metropolis,
    kernel,
    parameters,
    random_weights,
    redraw,
)

RULES = ("chebyshev", "weighted-sum", "product", "weak", "composite")
_CHEBYSHEV, _WEIGHTED_SUM, _PRODUCT, _WEAK, _COMPOSITE = range(len(RULES))


class Direction(NamedTuple):
    weights: Floats
    drift: float
    rule: int
    product_share: float


@kernel
def _drift(direction: Direction, rng: np.random.Generator) -> None:
    """Add U(-drift, drift) to each weight, clip to [0, 1] and divide by the sum."""
    weights, total = direction.weights, 0.0
    for j in range(len(weights)):
        weights[j] = min(1.0, max(0.0, weights[j] + direction.drift * (2 * rng.random() - 1)))
        total += weights[j]
    if total == 0:
        redraw(weights, rng)
        return
    for j in range(len(weights)):
        weights[j] /= total


@kernel
def _cost(step: Step, weights: Floats, rule: int) -> float:
    cost = math.inf if rule == _WEAK else 0.0
    for j in range(len(step.delta)):
        change = weights[j] * step.delta[j]
        if rule == _CHEBYSHEV:
            cost = max(cost, change)
        elif rule == _WEAK:
            cost = min(cost, change)
        else:
            cost += max(0.0, change) if rule == _PRODUCT else change
    return cost


class Serafini(Annealer):
    """One annealing chain whose weights drift at random.

    Serafini (1992): P = min(1, exp(-C / T)), with a cost C of the weighted changes lambda_j d_j.

    Args:
        drift: the most that a weight changes in one step.
        rule: C is their greatest ("chebyshev"), their sum ("weighted-sum"), the sum of those above
            0 ("product") or their least ("weak"). "composite" mixes the last two probabilities.
        product_share: the product rule's share in the composite.
        options: those of `Annealer`.
    """

    temperatures = (0.03, 0.001)
    smooths = True
    ranges: ClassVar[Mapping[str, Any]] = {
        "initial_temperature": {"low": 1e-5, "high": 1.0, "log": True},
        "final_temperature": {
            "low": 1e-4,
            "high": 1.0,
            "log": True,
            "times": "initial_temperature",
        },
        "drift": {"low": 0.001, "high": 0.5, "log": True},
        "rule": RULES,
    }

    def __init__(
        self,
        drift: float = 0.05,
        *,
        rule: str = "chebyshev",
        product_share: float = 0.5,
        **options: Any,
    ) -> None:
        super().__init__(**options)
        self.drift = parameters.share("drift", drift)
        self.rule = parameters.choice("rule", rule, RULES)
        self.product_share = parameters.share("product_share", product_share)

    def new_state(self, problem: Problem, rng: np.random.Generator) -> Direction:
        weights = random_weights(1, problem.n_obj, rng)[0]
        return Direction(weights, self.drift, RULES.index(self.rule), self.product_share)

    @staticmethod
    @kernel
    def accept(step: Step, state: Direction, rng: np.random.Generator) -> bool:
        _drift(state, rng)
        rule = state.rule
        if rule == _COMPOSITE:
            rule = _PRODUCT if rng.random() < state.product_share else _WEAK
        return cooled_metropolis(_cost(step, state.weights, rule), step, step.progress, rng)
