"""Pareto simulated annealing: a sample of solutions whose weights push them apart."""

import math
from collections.abc import Mapping
from typing import Any, ClassVar, NamedTuple

import numpy as np
from pymoo.core.problem import Problem

from mobench import InputError
from mobench.annealing import (
    RESTART,
    Annealer,
    Floats,
    Integers,
    Position,
    Shelf,
    Step,
    cooled_metropolis,
    kernel,
    larger,
    new_shelf,
    parameters,
    redraw,
    set_aside,
    take_up,
)

_LEAST_WEIGHT = 0.001
_MEMBER, _TURNS = range(2)


class Sample(NamedTuple):
    members: Shelf
    weights: Floats
    clock: Integers
    factors: Floats
    """1 / alpha and alpha."""


@kernel
def _closest_rival(points: Floats, member: int, scale: Floats) -> int:
    """The nearest member that is better in one objective and worse in another, or -1."""
    closest, least = -1, math.inf
    for other in range(len(points)):
        better, worse, distance = False, False, 0.0
        for j in range(len(scale)):
            difference = (points[other, j] - points[member, j]) * (1 / scale[j])
            better |= difference < 0
            worse |= difference > 0
            distance += difference * difference
        distance = distance if better & worse else math.inf
        closest = other if distance < least else closest
        least = distance if distance < least else least
    return closest


@kernel
def _repel(sample: Sample, member: int, rival: int) -> None:
    """Stress the objectives in which the member already leads."""
    points, weights, total = sample.members.points, sample.weights[member], 0.0
    for j in range(len(weights)):
        factor = sample.factors[int(points[member, j] <= points[rival, j])]
        weights[j] = larger(_LEAST_WEIGHT, weights[j] * factor)
        total += weights[j]
    for j in range(len(weights)):
        weights[j] /= total


class PSA(Annealer):
    """Anneals a sample of solutions in turn, each on a weighted sum that repels its neighbour.

    Czyzak and Jaszkiewicz (1998): P = min(1, exp(-sum_j lambda_j d_j / T)).

    Args:
        sample_size: how many solutions.
        alpha: the factor by which a weight grows or shrinks in a turn.
        options: those of `Annealer`.
    """

    temperatures = (1e-4, 1e-6)
    smooths = True
    tracks_solution = True
    ranges: ClassVar[Mapping[str, Any]] = {
        "initial_temperature": {"low": 1e-5, "high": 1.0, "log": True},
        "final_temperature": {
            "low": 1e-4,
            "high": 1.0,
            "log": True,
            "times": "initial_temperature",
        },
        "sample_size": {"low": 2, "high": 100, "log": True},
        "alpha": {"low": 1.0, "high": 1.5},
    }

    def __init__(self, sample_size: int = 5, *, alpha: float = 1.05, **options: Any) -> None:
        super().__init__(**options)
        self.sample_size = parameters.count("sample_size", sample_size)
        self.alpha = parameters.positive("alpha", alpha)
        if alpha < 1:
            raise InputError(f"alpha must be at least 1, not {alpha!r}")

    def new_state(self, problem: Problem, rng: np.random.Generator) -> Sample:
        members = new_shelf(problem, self.sample_size)
        clock = np.zeros(2, dtype=np.int64)
        return Sample(
            members, np.ones_like(members.points), clock, np.array([1 / self.alpha, self.alpha])
        )

    def turns(self, state: Sample) -> tuple[Shelf, Integers]:
        return state.members, state.clock

    @staticmethod
    @kernel
    def steer(position: Position, progress: float, state: Sample, rng: np.random.Generator) -> int:
        clock, size = state.clock, len(state.weights)
        assert state.weights.shape[1] == state.members.points.shape[1] == len(position.objectives)
        assert len(position.scale) == len(position.objectives)  # so that the loops are unrolled
        set_aside(state.members, clock[_MEMBER], position)
        member = clock[_MEMBER] + 1 if clock[_MEMBER] + 1 < size else 0
        clock[_MEMBER] = member
        clock[_TURNS] += 1
        if clock[_TURNS] < size:
            return RESTART
        rival = _closest_rival(state.members.points, member, position.scale)
        if rival < 0 or clock[_TURNS] < 2 * size:  # the first sweep
            redraw(state.weights[member], rng)
        else:
            _repel(state, member, rival)
        return take_up(state.members, member, position)

    @staticmethod
    @kernel
    def accept(step: Step, state: Sample, rng: np.random.Generator) -> bool:
        cost = 0.0
        for j in range(len(step.delta)):
            cost += state.weights[state.clock[_MEMBER], j] * step.delta[j]
        return cooled_metropolis(cost, step, step.progress, rng)
