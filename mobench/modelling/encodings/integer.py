"""Whole numbers: the real variables' operators with an index of 3, and rounded."""

import numpy as np
from pymoo.core.problem import Problem

from mobench.compiling.compilation import kernel
from mobench.compiling.primitives import random_index
from mobench.errors import InputError
from mobench.modelling.encodings import real
from mobench.modelling.encodings.workspace import (
    Space,
    Variables,
    bounds_of,
    new_kernels,
    new_space,
)

TYPE = np.int64


def space(problem: Problem) -> Space:
    low, high = bounds_of(problem, 1e15)  # floats hold each whole number up to there
    low, high = np.ceil(low), np.floor(high)
    for i in np.flatnonzero(low > high):
        raise InputError(f"{type(problem).__name__}: the bounds of x[{i}] hold no whole number")
    return new_space(low, high, whole=True, etas=(3, 3.0))


@kernel
def restart(work: Variables, rng: np.random.Generator) -> None:
    low, high = work.space.low, work.space.high
    for i in range(len(low)):
        work.candidate[i] = int(low[i]) + random_index(int(high[i] - low[i]) + 1, rng)


@kernel
def propose(work: Variables, rng: np.random.Generator) -> None:
    """A function of its own, because annealers put adaptive steps in place of the real one."""
    real.propose(work, rng)


KERNELS = new_kernels(restart, propose, real.cross, real.mutate)
