"""Puts one move to an acceptance rule many times, to compare with a probability by hand."""

import math
from types import SimpleNamespace

import numpy as np
import pytest

from mobench.annealing import Annealer, Position, Step
from mobench.search.front import new_front

TRIALS = 6000


class Greedy(Annealer):
    """A user's rule, which knows nothing of step sizes or constraints."""

    @staticmethod
    def accept(step, state, rng):
        return step.delta.sum() <= 0


def step(before, after, first=10.0, last=10.0, progress=0.0):
    before, after = np.array(before, dtype=float), np.array(after, dtype=float)
    return Step(before, after, after - before, progress, False, first, last, math.log(last / first))


def position(objectives, archive=(), solution=-1):
    """Solutions have one variable; an archived one's is its row."""
    size, k = len(archive), len(objectives)
    points = np.array(archive, dtype=float).reshape(size, k)
    front = new_front(k, size)
    front.points[:], front.size[0], front.violation[0] = points, size, 0
    here = np.array([float(solution)]), np.array(objectives, dtype=float), np.zeros(1)
    return Position(*here, np.ones(k), front, np.arange(size, dtype=float)[:, None])


def state_of(annealer, objectives=2):
    return annealer.new_state(SimpleNamespace(n_obj=objectives, n_var=1), np.random.default_rng(0))


def acceptance(annealer, move, state):
    rng, taken = np.random.default_rng(1), 0
    arrays = [(field, field.copy()) for field in state if isinstance(field, np.ndarray)]
    for _ in range(TRIALS):
        for field, original in arrays:
            field[...] = original
        taken += bool(annealer.accept(move, state, rng))
    return taken / TRIALS


def about(probability):
    """Within four standard errors, and so exactly at 0 and 1."""
    return pytest.approx(probability, abs=4 * math.sqrt(probability * (1 - probability) / TRIALS))
