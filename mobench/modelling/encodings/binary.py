"""Binary variables: each of n bits flips with the probability 1 / n, and crossover is uniform."""

from typing import Any

import numpy as np
from pymoo.core.problem import Problem

from mobench.compiling.compilation import kernel
from mobench.compiling.primitives import copy_into
from mobench.modelling.encodings import integer
from mobench.modelling.encodings.workspace import (
    Space,
    Variables,
    bounds_of,
    coins,
    new_kernels,
    new_space,
    skipped,
)

TYPE = np.bool_


def space(problem: Problem) -> Space:
    low, high = np.zeros(problem.n_var), np.ones(problem.n_var)
    if problem.has_bounds():
        least, most = bounds_of(problem, np.inf)
        low, high = low + (least >= 1), high - (most <= 0)
    return new_space(low, high, whole=True)


@kernel
def _flip(space: Space, x: Any, at: int, rng: np.random.Generator) -> None:
    while at < len(space.free):
        x[space.free[at]] = not x[space.free[at]]
        at += 1 + skipped(space, 1.0, rng)


@kernel
def _mutate(work: Variables, x: Any, rng: np.random.Generator) -> None:
    _flip(work.space, x, skipped(work.space, 1.0, rng), rng)


@kernel
def _propose(work: Variables, rng: np.random.Generator) -> None:
    """A mutation, given that it flips a bit."""
    copy_into(work.candidate, work.current)
    _flip(work.space, work.candidate, skipped(work.space, work.space.any_picked, rng), rng)


@kernel
def _cross(
    work: Variables, one: Any, other: Any, first: Any, second: Any, rng: np.random.Generator
) -> None:
    bits = 0
    for i in range(len(one)):
        bits = bits >> 1 if i & 31 else coins(rng)
        exchanged = (one[i] != other[i]) & (bits & 1 == 1)
        first[i], second[i] = one[i] != exchanged, other[i] != exchanged


KERNELS = new_kernels(integer.restart, _propose, _cross, _mutate)
