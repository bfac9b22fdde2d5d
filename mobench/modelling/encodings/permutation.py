"""Permutations: a move is a swap, an insertion or an inversion, and the crossover keeps order."""

from typing import Any

import numpy as np
from pymoo.core.problem import Problem

from mobench.compiling.compilation import kernel
from mobench.compiling.primitives import copy_into
from mobench.modelling.encodings.workspace import Space, Variables, new_kernels, new_space
from mobench.modelling.permutations import first_value, inherit, rearrange, shuffle, two_places

TYPE = np.int64


def space(problem: Problem) -> Space:
    low = np.full(problem.n_var, float(first_value(problem)))
    return new_space(low, low + problem.n_var - 1, whole=True)


@kernel
def _restart(work: Variables, rng: np.random.Generator) -> None:
    shuffle(work.candidate, rng)
    for i in range(len(work.candidate)):
        work.candidate[i] += int(work.space.low[0])


@kernel
def _propose(work: Variables, rng: np.random.Generator) -> None:
    copy_into(work.candidate, work.current)
    rearrange(work.candidate, rng)


@kernel
def _cross(
    work: Variables, one: Any, other: Any, first: Any, second: Any, rng: np.random.Generator
) -> None:
    """As pymoo's `OrderCrossover`, whose stretch has at least two values."""
    i, j = two_places(len(one), rng)
    start, stop = min(i, j), max(i, j) + 1
    inherit(other, one, start, stop, work.space.scratch, first)
    inherit(one, other, start, stop, work.space.scratch, second)


KERNELS = new_kernels(_restart, _propose, _cross, None)
