"""What the encodings share: a current solution and a candidate, each written out in full."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pymoo.core.problem import Problem

from mobench.compiling.arrays import Floats
from mobench.compiling.compilation import kernel
from mobench.compiling.primitives import copy_into
from mobench.errors import InputError
from mobench.modelling.kernels import Kernels


class Space(NamedTuple):
    low: Floats
    high: Floats
    whole: bool
    free: NDArray[np.uint32]
    """The variables whose bounds differ."""
    per_log: float
    """1 / log(1 - p), where a mutation picks each variable with the probability p."""
    any_picked: float
    """The probability that it picks at least one of the free."""
    mutation_eta: int
    crossover_eta: float
    scratch: NDArray[np.uint32]
    spreads: Floats
    draws: Floats
    """Scratch for SBX: two places for each crossed variable."""


class Variables(NamedTuple):
    current: NDArray[Any]
    candidate: NDArray[Any]
    space: Space


def new_space(low: Floats, high: Floats, whole: bool, etas: tuple[int, float] = (0, 0.0)) -> Space:
    free = np.flatnonzero(low < high).astype(np.uint32)
    log = math.log1p(-min(0.5, 1 / len(low)))
    scratch, (spreads, draws) = np.zeros(len(low) + 1, np.uint32), np.zeros((2, 2 * len(low)))
    picked = -math.expm1(len(free) * log)
    return Space(low, high, whole, free, 1 / log, picked, *etas, scratch, spreads, draws)


def bounds_of(problem: Problem, largest: float) -> tuple[Floats, Floats]:
    name = type(problem).__name__
    if not problem.has_bounds():
        raise InputError(f"{name} has no bounds; give it xl and xu")
    try:
        low, high = (np.full(problem.n_var, bound, dtype=float) for bound in problem.bounds())
    except (TypeError, ValueError):
        raise InputError(f"{name}: xl and xu must each be 1 or {problem.n_var} numbers") from None
    for i in np.flatnonzero(~((-largest <= low) & (low <= high) & (high <= largest))):
        raise InputError(
            f"{name}: x[{i}] is to be from {low[i]:g} to {high[i]:g}; "
            f"give bounds with xl <= xu, of a size up to {largest:g}"
        )
    return low, high


@kernel
def skipped(space: Space, share: float, rng: np.random.Generator) -> int:
    """How many variables a mutation passes over before it picks one: a geometric number.

    A `share` of 1 gives the whole distribution, and `any_picked` the part that picks a variable.
    """
    return int(math.log(1.0 - share * rng.random()) * space.per_log)


@kernel
def coins(rng: np.random.Generator) -> int:
    """53 random bits."""
    return int(rng.random() * 2**53)


@kernel
def export(work: Variables, x: Any) -> None:
    copy_into(x, work.candidate)


@kernel
def commit(work: Variables) -> None:
    copy_into(work.current, work.candidate)


@kernel
def load(work: Variables, x: Any) -> None:
    for i in range(len(work.current)):
        work.current[i] = work.candidate[i] = x[i]


@kernel
def _unevaluated(work: Variables, objectives: Floats) -> float:
    return math.nan


def new_kernels(
    restart: Callable[..., None],
    propose: Callable[..., None],
    cross: Callable[..., None],
    mutate: Callable[..., None] | None,
) -> Kernels:
    return Kernels(restart, propose, _unevaluated, export, commit, load, None, cross, mutate)
